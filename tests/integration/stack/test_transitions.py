"""Which fades a command begins, and how colour moves through them."""

from homeassistant.util.color import color_temperature_to_rgb
import numpy as np
import pytest

from benchmarks.light import lightness
from tests.integration.rig import BLACK, BLUE, RED, WHITE

LEVEL = "pixel_strip.show_level"


def percent(frame, led=1):
    return float(lightness(np.array(max(frame.light(led)))))


def hue(frame, led=1):
    return np.array(frame.light(led)) / max(frame.light(led))


@pytest.mark.parametrize("chip", ["hd108", "ucs8904", "ws2805"])
@pytest.mark.parametrize("brightness", [(3, 255), (255, 3), (255, 255)])
async def test_a_fade_between_whites_goes_evenly_through_whites(add_strip, clock, chip, brightness):
    strip = await add_strip(chip, 1)
    middle = await strip.on(color_temp_kelvin=round(2 / (1 / 2000 + 1 / 6500)), brightness=255)
    await strip.on(color_temp_kelvin=2000, brightness=brightness[0])
    await strip.on(color_temp_kelvin=6500, brightness=brightness[1], transition=6000)
    assert hue(await strip.after(clock, 3000)) == pytest.approx(hue(middle), abs=0.02)


async def test_a_wake_up_light_is_warm_at_first(add_strip, clock):
    strip = await add_strip("hd108", 1)
    await strip.on(color_temp_kelvin=2000, brightness_pct=1)
    await strip.on(color_temp_kelvin=6500, brightness_pct=100, transition=1800)
    green = hue(await strip.after(clock, 180))[1]
    assert green < (color_temperature_to_rgb(2200)[1] / 255) ** 2.2


@pytest.mark.parametrize("is_on_top", [False, True])
async def test_color_moves_evenly_from_a_dim_one(add_strip, clock, is_on_top):
    strip = await add_strip("hd108", 2)
    await strip.on(rgb_color=RED, brightness=3)
    light = await strip.add_segment("Top", 1, 1) if is_on_top else None
    await strip.on(light, rgb_color=BLUE, brightness=255, transition=6000)
    assert hue(await strip.after(clock, 3000)) == pytest.approx((1, 0, 1), abs=0.01)


@pytest.mark.parametrize("dark", ["off", "black"])
async def test_a_dark_end_has_no_say_in_the_hue(add_strip, clock, dark):
    strip = await add_strip("hd108", 1)
    await strip.on(rgb_color=RED)
    await (strip.off() if dark == "off" else strip.on(rgb_color=BLACK))
    await strip.on(rgb_color=BLUE, transition=1000)
    frame = await strip.after(clock, 100)
    assert (tuple(hue(frame)), percent(frame)) == ((0, 0, 1), pytest.approx(10, abs=0.2))


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {}),
        ("light.turn_on", {"color_temp_kelvin": 5000, "transition": 0.5}),
        ("light.turn_on", {"effect": "color_loop"}),
        ("pixel_strip.paint", {"colors": ["blue"]}),
    ],
)
async def test_a_command_without_a_brightness_leaves_its_fade_running(
    add_strip, clock, action, data
):
    strip = await add_strip("hd108", 1)
    await strip.on(color_temp_kelvin=3000, brightness=255, transition=1500)
    await strip.after(clock, 150)
    await strip.do(action, **data)
    assert percent(await strip.after(clock, 600)) == pytest.approx(50, abs=0.3)


async def test_a_brightness_alone_leaves_a_color_fade_running(add_strip, clock):
    strip = await add_strip("hd108", 1)
    await strip.on(rgb_color=RED)
    await strip.on(rgb_color=BLUE, transition=2000)
    await strip.after(clock, 500)
    assert percent(await strip.on(brightness=51)) == pytest.approx(20, abs=0.1)
    assert hue(await strip.after(clock, 500)) == pytest.approx((1, 0, 1), abs=0.01)


async def test_naming_the_target_again_takes_the_new_transition(add_strip):
    strip = await add_strip(led_count=1)
    await strip.on(rgb_color=RED, brightness=1)
    await strip.on(rgb_color=BLUE, brightness=255, transition=2000)
    assert (await strip.on(rgb_color=BLUE, brightness=255)).pixels == [BLUE]


async def test_a_lower_target_in_a_fade_in_is_not_overshot(add_strip, clock):
    strip = await add_strip("hd108", 1)
    await strip.on(transition=1000)
    await strip.after(clock, 100)
    await strip.on(brightness=51, transition=1000)
    assert percent(await strip.after(clock, 500)) == pytest.approx(15, abs=0.2)


@pytest.mark.parametrize(
    ("first", "second", "start"), [(0.9, 1000, 1), (50, 1000, 100), (0.9, 9, 100)]
)
async def test_a_long_fade_starts_where_a_nearly_finished_one_would_end(
    hass, add_strip, first, second, start
):
    strip = await add_strip("hd108", 1)
    await strip.on(rgb_color=BLUE)
    # As two steps of an automation.
    for data in (
        {"rgb_color": RED, "brightness_pct": 1, "transition": first},
        {"rgb_color": WHITE, "brightness_pct": 100, "transition": second},
    ):
        await hass.services.async_call(
            "light", "turn_on", {"entity_id": strip.light, **data}, blocking=True
        )
    frame = await strip.settle()
    assert percent(frame) == pytest.approx(start, abs=1)
    assert np.argmax(frame.light(1)) == (0 if start == 1 else 2)


async def test_a_flash_keeps_to_its_brightness(add_strip, clock):
    strip = await add_strip("hd108", 1)
    await strip.on(flash="long", brightness=51)
    peak = max([percent(await strip.after(clock, 0.05)) for _ in range(40)])
    assert 18 < peak <= 20.01


async def test_a_bar_travels_up_and_down_also_when_interrupted(add_strip, clock):
    strip = await add_strip(led_count=10)

    def lit(frame):
        return sum(percent(frame, led) for led in range(1, 11)) / 10

    await strip.do(LEVEL, level=0)
    await strip.do(LEVEL, level=100, transition=4000)
    frame = await strip.after(clock, 2400)
    assert (frame.pixels[:5], frame.pixels[7:]) == ([WHITE] * 5, [BLACK] * 3)
    await strip.do(LEVEL, level=20, transition=4000)
    frame = await strip.after(clock, 2000)
    assert (frame.pixels[:3], lit(frame)) == ([WHITE] * 3, pytest.approx(40, abs=0.5))


async def test_a_bar_on_a_dark_light_grows_from_nothing(add_strip, clock):
    strip = await add_strip(led_count=10)
    await strip.do(LEVEL, level=100)
    await strip.off()
    await strip.do(LEVEL, level=60, transition=4000)
    assert (await strip.after(clock, 1900)).lights().any(axis=1).tolist() == [True] * 3 + [
        False
    ] * 7


@pytest.mark.parametrize(
    ("action", "data"), [(LEVEL, {"level": 0}), ("pixel_strip.paint", {"colors": ["black"]})]
)
async def test_a_bare_turn_on_never_leaves_a_dark_picture(add_strip, action, data):
    strip = await add_strip(led_count=2)
    await strip.on(rgb_color=RED)
    await strip.do(action, **data)
    assert (await strip.on(brightness=255)).pixels == [BLACK] * 2, "dimming is no turning on"
    await strip.off()
    assert (await strip.on()).pixels == [RED] * 2
    assert (await strip.on(effect="picture")).pixels == [BLACK] * 2
    assert (await strip.on()).pixels == [RED] * 2
