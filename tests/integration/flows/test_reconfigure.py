"""Changing a strip: reconfigure and options."""

import pytest

from tests.integration.rig import BLACK, BLUE, RED, Strip, answer, choose, error, shown
from tests.support import wire
from tests.support.bus import FakeBus

EIGHT_BITS = {"dithering", "lowest_code"}
EVERY_CHIP = {"default_transition", "dimming_curve", "color_order", "max_fps", "max_current_ma"} | {
    "red_percent",
    "green_percent",
    "blue_percent",
    "channel_ma",
    "volts",
    "supply",
    "supply_delay",
    "supply_hold",
}


async def test_a_whole_strip_segment_follows_the_length_and_the_name(add_strip):
    strip = await add_strip(led_count=4)
    await strip.on(await strip.add_segment("End", 3, 4), rgb_color=BLUE)
    await strip.on(rgb_color=RED)
    frame = await strip.reconfigure(name="Desk", led_count=6)
    assert frame.pixels == [RED, RED, BLUE, BLUE, RED, RED]
    assert all(frame.pixels[:4] == [RED, RED, BLUE, BLUE] for frame in strip.frames())
    assert (strip.light, strip.state().name, strip.entry.title) == ("light.strip", "Desk", "Desk")


async def test_leds_dropped_from_the_end_go_dark(add_strip):
    strip = await add_strip(led_count=5)
    await strip.on(rgb_color=RED)
    strip.wire.mark()
    await strip.reconfigure(led_count=3)
    assert [frame.pixels for frame in strip.frames()][:2] == [[RED] * 3 + [BLACK] * 2, [RED] * 3]


async def test_segments_that_no_longer_fit_are_named(hass, add_strip):
    strip = await add_strip(led_count=10)
    await strip.add_segment("Near", 1, 4)
    await strip.add_segment("Far", 5, 9)
    form = await strip.reconfigure_form(led_count=6)
    assert (error(form), shown(form)["led_count"]) == ("segments_do_not_fit", 6)
    assert form["description_placeholders"] == {"segments": "Far", "led_count": "6"}

    menu = await answer(hass, form, led_count=9)
    await strip.add_segment("Added meanwhile", 10, 10)
    assert error(await choose(hass, menu, "finish")) == "segments_do_not_fit"
    assert strip.entry.data["led_count"] == 10


async def test_moving_to_another_bus_darkens_the_old_one(add_strip, bus):
    other = FakeBus(bus.folder, "spidev1.0")
    strip = await add_strip(led_count=2)
    await strip.on(rgb_color=RED)
    assert (await strip.reconfigure(device=other.device)).pixels == [BLACK] * 2
    assert wire.decode("hd107s", other.transfers())[0].pixels == [RED] * 2


async def test_a_virtual_strip_moves_to_real_leds_with_its_lights(hass, bus):
    strip = await Strip.add(hass, "virtual", chip="hd107s", led_count=2)
    await strip.on(rgb_color=RED)
    outputs = await choose(hass, await strip.reconfigure_form(), "user")
    menu = await answer(hass, await choose(hass, outputs, "spi"))
    await choose(hass, menu, "finish")
    strip.wire = bus
    assert (await strip.settle()).pixels == [RED] * 2


async def test_another_chip_drops_the_old_chips_options_and_keeps_the_rest(add_strip):
    strip = await add_strip("hd107s", 2, color_order="rbg", clock_khz=20_000, max_current_ma=500)
    await strip.do("pixel_strip.paint", colors=["white", "red"])
    await strip.on(rgb_color=(255, 255, 255))
    wire_end, strip.wire = strip.wire, None
    await strip.reconfigure(chip="sk6812_rgbw")
    strip.wire = wire_end
    assert (await strip.on()).pixels == [(0, 0, 0, 255)] * 2
    assert (await strip.on(effect="picture")).pixels == [(255, 255, 255, 0), (255, 0, 0, 0)]
    assert strip.entry.options["max_current_ma"] == 500

    await strip.do("pixel_strip.paint", colors=["white", "red"])
    strip.wire = None
    await strip.reconfigure(chip="ws2812b")
    strip.wire = wire_end
    assert (await strip.on()).pixels == [(255, 255, 255), RED]


@pytest.mark.parametrize(
    ("output", "chip", "special"),
    [
        ("spi", "hd108", {"clock_khz", "dimming", "response"}),
        ("spi", "ws2801", {"clock_khz", *EIGHT_BITS}),
        ("spi", "hd105", {"white_kelvin", *EIGHT_BITS}),
        ("spi", "ws2805", {"warm_kelvin", "cold_kelvin", *EIGHT_BITS}),
        ("spi", "ws2816", set()),
        ("virtual", "hd108", {"dimming", "response"}),
    ],
)
async def test_options_show_only_what_applies(hass, bus, output, chip, special):
    strip = await Strip.add(hass, output, chip=chip, led_count=1)
    form = await hass.config_entries.options.async_init(strip.entry.entry_id)
    names = {
        str(name) for part in form["data_schema"].schema.values() for name in part.schema.schema
    }
    assert names == special | EVERY_CHIP


@pytest.mark.parametrize(
    ("name", "value", "limits"),
    [
        ("clock_khz", 15_001, ("100", "15000")),
        ("lowest_code", 33, ("1", "32")),
        ("max_fps", 241, ("1", "240")),
        ("max_current_ma", -1, ("0", "1000000")),
        ("channel_ma", 0, ("0.1", "10000")),
        ("default_transition", 6554, ("0", "6553")),
        ("volts", "nan", ("1", "60")),
    ],
)
async def test_an_option_out_of_range_is_named_and_the_form_keeps_the_rest(
    add_strip, name, value, limits
):
    strip = await add_strip("sk9822")
    before = dict(strip.entry.options)
    form = await strip.options_form(red_percent=70, **{name: value})
    assert error(form) == f"{name}_range"
    assert tuple(form["description_placeholders"].values()) == limits
    assert shown({"data_schema": form["data_schema"].schema["color"].schema})["red_percent"] == 70
    sections = form["data_schema"].schema
    assert [title for title in sections if not sections[title].options["collapsed"]] == list(
        form["errors"]
    )
    assert strip.entry.options == before
