"""A fault in one light costs only that light, and numbers that are not finite are refused."""

from homeassistant.exceptions import ServiceValidationError
import numpy as np
import pytest

from custom_components.pixel_strip.render import compose
from custom_components.pixel_strip.render.effects import EffectPattern
from custom_components.pixel_strip.services.registration import ACTIONS
from tests.integration.rig import BLACK, BLUE, GREEN, RED, error

NOT_FINITE = ["nan", "inf", "-inf", float("nan")]
VALID = {"level": 1, "effect": "fire", "text": "a", "colors": ["red"], "source": "image.a"}
NUMBER_FIELDS = ("brightness_pct", "transition", "level", "duration", "speed", "first_led", "color")


@pytest.mark.parametrize("value", NOT_FINITE)
async def test_a_speed_that_is_not_finite_is_refused(add_strip, value):
    strip = await add_strip()
    await strip.on(effect="rainbow")
    speed = strip.entity("number", strip.light)
    with pytest.raises(ServiceValidationError):
        await strip.do("number.set_value", speed, value=value)
    assert (strip.state().state, strip.state(speed).state) == ("on", "1.0")


@pytest.mark.parametrize("action", ["turn_on", "turn_off", "toggle"])
async def test_a_transition_that_is_no_number_is_refused(add_strip, loopback, action):
    strip = await add_strip(led_count=1)
    lights = strip.light, await strip.add_input()
    await strip.on(rgb_color=RED)
    for light in lights:
        with pytest.raises(ServiceValidationError, match="transition must be a number"):
            await strip.do(f"light.{action}", light, transition="nan")
        assert strip.state(light).state == "on"


@pytest.mark.parametrize("value", NOT_FINITE)
async def test_no_action_or_form_takes_a_number_that_is_not_finite(add_strip, value):
    strip = await add_strip(led_count=25)
    panel = await strip.add_segment("Panel", 1, 25, columns=5)
    for name, action in ACTIONS.items():
        fields = set(map(str, action.schema))
        for field in fields.intersection(NUMBER_FIELDS):
            data = {key: VALID[key] for key in fields.intersection(VALID)}
            data[field] = [value] * 3 if field == "color" else value
            with pytest.raises(ServiceValidationError, match=f"{field}"):
                await strip.do(f"pixel_strip.{name}", panel, **data)
    assert strip.state(panel).state == "off"
    for option in ("default_transition", "supply_delay", "supply_hold", "volts", "max_fps"):
        assert error(await strip.options_form(**{option: value})) == f"{option}_range"


def fail(*_arguments):
    raise RuntimeError("on purpose")


@pytest.mark.parametrize("methods", [["draw"], ["draw", "next_frame_in"]])
async def test_a_light_that_cannot_be_drawn_leaves_the_others_working(
    add_strip, clock, monkeypatch, caplog, methods
):
    compose._log_once.cache_clear()
    strip = await add_strip(led_count=3)
    broken, other = await strip.add_segment("A", 1, 1), await strip.add_segment("B", 3, 3)
    for method in methods:
        monkeypatch.setattr(EffectPattern, method, fail)
    await strip.on(broken, effect="rainbow")
    assert (await strip.on(other, rgb_color=RED)).pixels == [BLACK, BLACK, RED]
    assert (await strip.on(rgb_color=BLUE)).pixels == [BLUE, BLUE, RED]
    await strip.on(broken, rgb_color=GREEN, transition=20)
    assert (await strip.after(clock, 21)).pixels == [GREEN, BLUE, RED]
    assert caplog.text.count("LEDs 1 to 1 cannot be drawn") == 1


async def test_a_light_that_draws_nan_spoils_neither_the_limit_nor_the_meter(
    add_strip, clock, monkeypatch
):
    strip = await add_strip(led_count=2, max_current_ma=1000)
    broken = await strip.add_segment("A", 1, 1)
    monkeypatch.setattr(EffectPattern, "draw", lambda *_: np.full((3, 1), np.nan, np.float32))
    await strip.on(broken, effect="rainbow")
    assert (await strip.on(rgb_color=RED)).pixels == [BLACK, RED]
    await strip.after(clock, 11)
    assert strip.sensor("power").state == "0.1"
