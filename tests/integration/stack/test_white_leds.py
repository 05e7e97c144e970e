"""A colour looks the same with one or two white LEDs as with none."""

from homeassistant.util.color import color_temperature_to_rgb
from hypothesis import given, settings, strategies as st
import numpy as np
import pytest

from custom_components.pixel_strip.model.settings import Settings
from custom_components.pixel_strip.render.effects import EFFECTS
from custom_components.pixel_strip.stack.colors import Colors
from tests.integration.rig import error

PINK = (255, 192, 203)


def linear(color):
    srgb = np.array(color) / 255
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def hue(light):
    """Return the hue with the white LEDs added: a neutral one, or 2700 and 6500 K by mireds."""
    rgb, whites = np.array(light[:3]), sum(light[3:])
    tone = 1
    if len(light) == 5 and whites:
        tone = linear(color_temperature_to_rgb(whites / (light[3] / 2700 + light[4] / 6500)))
    seen = rgb + whites * tone
    return seen / seen.max()


def colors_of(chip):
    return Colors(Settings.read({"output": "virtual", "chip": chip, "led_count": 1}, {}))


@settings(max_examples=300)
@given(chip=st.sampled_from(["hd105", "ws2805"]), color=st.tuples(*[st.integers(0, 255)] * 3))
def test_any_color_keeps_its_hue_and_its_level(chip, color):
    light = colors_of(chip).lights([color, (255, 255, 255)])[:, 0]
    assert light.max() == pytest.approx(linear(color).max(), rel=1e-5)
    if max(color) > 100:  # below, core's rounding decides
        # A tinted white has another hue in sRGB at each level, which its LEDs do not have.
        error = 0.05 if chip == "ws2805" else 0.03
        assert hue(light) == pytest.approx(hue(linear(color)), abs=error)


@settings(max_examples=200)
@given(
    chip=st.sampled_from(["sk6812", "hd105", "ws2805"]),
    values=st.lists(st.integers(0, 255), min_size=3, max_size=5),
)
def test_any_values_are_light_on_any_strip(chip, values):
    light = colors_of(chip).light(tuple(values))
    assert light.min() >= 0
    assert light.max() == pytest.approx(linear(max(values)), rel=1e-5)


@pytest.mark.parametrize("chip", ["hd105", "ucs8904", "ws2805", "fw1906"])
@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {"color_name": "pink"}),
        ("light.turn_on", {"hs_color": (349.5, 24.7)}),
        ("pixel_strip.paint", {"colors": ["pink"]}),
        ("pixel_strip.show_level", {"level": 100, "color": "pink"}),
        ("pixel_strip.show_level", {"level": 0, "background": PINK}),
        ("pixel_strip.set_effect", {"effect": "breathe", "colors": ["pink"]}),
        ("pixel_strip.alert", {"color": "pink", "style": "solid"}),
    ],
)
async def test_pink_is_pink_from_every_way_in(add_strip, chip, action, data):
    light = (await (await add_strip(chip, 1)).do(action, **data)).light(1)
    assert hue(light) == pytest.approx(linear(PINK), abs=0.02)
    assert light[3] > 0


async def test_a_gradient_through_pastels(add_strip):
    strip = await add_strip("ucs8904", 3)
    middle = (await strip.do("pixel_strip.paint", colors=["red", "white"])).light(2)
    assert hue(middle) == pytest.approx((1, 0.25, 0.25), abs=0.001)


@pytest.mark.parametrize("chip", ["sk6812", "ws2805"])
async def test_a_pastel_survives_a_change_of_chip(add_strip, chip):
    strip = await add_strip("hd105", 1)
    await strip.on(rgb_color=PINK)
    await strip.do("pixel_strip.paint", colors=[PINK])
    wire_end, strip.wire = strip.wire, None
    await strip.reconfigure(chip=chip)
    strip.wire = wire_end
    for effect in ("picture", "off"):
        assert hue((await strip.on(effect=effect)).light(1)) == pytest.approx(
            linear(PINK), abs=0.02
        )


@pytest.mark.parametrize(
    "values",
    [
        (0, 0, 0, 255),
        (255, 255, 255, 0),
        (255,) * 4,
        (0, 0, 0, 255, 255),
        (255, 255, 255, 0, 0),
        (255,) * 5,
    ],
)
async def test_full_channels_stay_as_given(add_strip, values):
    chip, key = ("hd105", "rgbw_color") if len(values) == 4 else ("ws2805", "rgbww_color")
    assert (await (await add_strip(chip, 1)).on(**{key: values})).pixels == [values]


async def test_two_whites_mix_by_mireds_and_rgb_corrects_beyond_them(add_strip):
    strip = await add_strip("fw1906", 1, warm_kelvin=2500, cold_kelvin=5000)
    for kelvin, whites in {2500: (255, 0), 3125: (153, 102), 5000: (0, 255)}.items():
        assert (await strip.on(color_temp_kelvin=kelvin)).pixels == [(0, 0, 0, *whites)]
    red, _, blue, warm, cold = (await strip.on(color_temp_kelvin=2100)).pixels[0]
    assert min(red, warm) > 0 == blue == cold
    red, _, blue, warm, cold = (await strip.on(color_temp_kelvin=9000)).pixels[0]
    assert min(blue, cold) > 0 == red == warm
    assert strip.state().attributes["color_temp_kelvin"] == 9000


async def test_five_channels_run_every_effect_and_are_stored(add_strip):
    strip = await add_strip("ws2805", 8)
    for effect in EFFECTS:
        assert (await strip.on(effect=effect, rgbww_color=(9, 0, 0, 40, 255))).lights().any()
    before = await strip.do("pixel_strip.paint", colors=[(0, 0, 0, 255, 0), (0, 0, 0, 0, 255)])
    assert (before.pixels[0], before.pixels[-1]) == ((0, 0, 0, 0, 255), (0, 0, 0, 255, 0))
    assert not before.lights()[:, :3].any()
    assert (await strip.reload()).pixels == before.pixels
    assert strip.state().attributes["rgbww_color"] == (9, 0, 0, 40, 255)


async def test_the_options_of_two_whites_are_checked(add_strip):
    strip = await add_strip("fw1906", 1)
    assert error(await strip.options_form(warm_kelvin=6500)) == "whites_swapped"
    assert error(await strip.options_form(color_order="rgbww")) == "invalid_color_order"
    await strip.set_options(color_order=" X C W R G B")
    assert strip.entry.options["color_order"] == "xcwrgb"
