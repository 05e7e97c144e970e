"""The colour check, answered by someone who looks at the LEDs."""

from contextlib import suppress
from itertools import permutations
import threading

from homeassistant.data_entry_flow import UnknownFlow
import pytest

from tests.integration.rig import (
    BLACK,
    BLUE,
    RED,
    Strip,
    answer,
    choose,
    error,
    look_and_answer,
    open_form,
    shown,
    until,
)
from tests.integration.texts import TEXTS
from tests.support import wire


async def start(hass, chip="hd107s", led_count=20):
    menu = await answer(
        hass, await open_form(hass, "spi"), name="Strip", chip=chip, led_count=led_count
    )
    assert menu["menu_options"] == ["check", "finish"]
    return await choose(hass, menu, "check")


@pytest.mark.parametrize(
    ("chip", "order"),
    [
        *(("hd107s", "".join(order)) for order in permutations("rgb")),
        ("p9813", "rgb"),
        ("hd105", "wbgr"),
        ("ws2816", "brg"),
        ("ws2805", "cwbgr"),
        ("fw1906", "gxbcwr"),
        ("fw1906", "rgbwcx"),
    ],
)
async def test_the_order_follows_from_what_is_seen(hass, bus, chip, order):
    def frames():
        return wire.decode(chip, bus.transfers(), order)

    menu = await look_and_answer(hass, await start(hass, chip), bus, frames)
    assert menu["description_placeholders"] == {"order": order.upper(), "led_count": "20"}
    end = (await until(frames))[-1].lights()
    assert [(led, "rgbw"[channel]) for led, channel in zip(*end.nonzero(), strict=True)] == [
        (0, "g"),
        (19, "r"),
    ]

    strip = await Strip.finish(hass, menu, bus)
    await strip.on(rgb_color=RED, transition=0)
    assert frames()[-1].light(1)[:3] == (1, 0, 0)


async def test_it_is_dim_enough_for_any_supply(hass, bus):
    await start(hass, led_count=1000)
    (frame,) = wire.decode("hd107s", bus.transfers())
    assert 0 < frame.lights().sum() * 20 < 11


@pytest.mark.parametrize(
    ("answers", "step"),
    [
        (["saw_nothing"], "saw_nothing"),
        (["saw_mixed"], "saw_mixed"),
        (["saw_red", "saw_red"], "contradiction"),
    ],
)
async def test_help_and_a_fresh_start(hass, bus, answers, step):
    menu = await start(hass)
    for option in answers:
        menu = await choose(hass, menu, option)
    assert menu["step_id"] == step
    assert "finish" in menu["menu_options"]
    menu = await choose(hass, menu, "check")
    assert menu["description_placeholders"] == {"number": "1", "total": "3"}
    strip = await Strip.finish(hass, await choose(hass, menu, "saw_green"), bus)
    assert "color_order" not in strip.entry.options
    assert strip.frames()[-1].pixels == [BLACK] * 20


@pytest.mark.parametrize(("chip", "options"), [("hd107s", {"color_order": "grb"}), ("hd108", {})])
async def test_correcting_the_length_keeps_the_order_of_the_same_chip(hass, bus, chip, options):
    menu = await start(hass)
    for option in ("saw_green", "saw_red", "saw_blue", "edit"):
        menu = await choose(hass, menu, option)
    assert shown(menu)["led_count"] == 20
    strip = await Strip.finish(hass, await answer(hass, menu, led_count=25, chip=chip), bus)
    assert (strip.entry.data["led_count"], strip.entry.options) == (25, options)


async def test_an_output_that_fails_leads_back_to_the_form(hass, bus):
    bus.fail()
    form = await start(hass)
    assert (error(form), shown(form)["name"]) == ("spi_failed", "Strip")


async def test_under_reconfigure_it_changes_the_order(hass, add_strip, bus):
    def frames():
        return wire.decode("hd107s", bus.transfers(), "rgb")

    strip = await add_strip()
    await strip.on(rgb_color=RED)
    assert frames()[-1].pixels == [BLUE] * 10
    menu = await choose(hass, await strip.reconfigure_form(), "check")
    await choose(hass, await look_and_answer(hass, menu, bus, frames), "finish")
    await strip.settle()
    assert frames()[-1].pixels == [RED] * 10
    assert [BLUE] * 10 not in [frame.pixels for frame in frames()]


@pytest.mark.parametrize("ending", ["closed", "finished", "abandoned"])
async def test_leaving_half_way_restores_the_picture(hass, add_strip, clock, ending):
    strip = await add_strip()
    await strip.on(rgb_color=RED)
    menu = await choose(hass, await strip.reconfigure_form(), "check")
    assert strip.frames()[-1].pixels[5:] == [BLACK] * 5
    assert (strip.entry.runtime_data.frame, strip.sensor("power").state) == (None, "0.0")
    await strip.on(rgb_color=BLUE)
    assert strip.frames() == []

    if ending == "closed":
        hass.config_entries.flow.async_abort(menu["flow_id"])
    elif ending == "finished":
        await choose(hass, menu, "finish")
    else:
        clock.jump(601)
    await until(lambda: strip.frames() and strip.frames()[-1].pixels == [BLUE] * 10)
    assert strip.state().state == "on"


async def test_closing_the_dialog_while_the_check_starts(hass, add_strip, bus):
    strip = await add_strip()
    await strip.on(rgb_color=RED)
    menu = await strip.reconfigure_form()
    bus.delay(50)
    starting = hass.async_create_task(choose(hass, menu, "check"))
    hass.config_entries.flow.async_abort(menu["flow_id"])
    with suppress(UnknownFlow):
        await starting
    await hass.async_block_till_done()
    await until(lambda: strip.frames()[-1].pixels == [RED] * 10)
    assert sum("spidev" in thread.name for thread in threading.enumerate()) == 1


async def test_closing_the_dialog_of_a_new_strip_leaves_it_dark(hass, bus):
    hass.config_entries.flow.async_abort((await start(hass))["flow_id"])
    await hass.async_block_till_done()
    assert wire.decode("hd107s", bus.transfers())[-1].pixels == [BLACK] * 20


@pytest.mark.parametrize("lowest", [1, 3, 7, 16, 21, 32])
async def test_the_lowest_code_follows_from_what_glows(hass, bus, lowest):
    def frames():
        return wire.decode("ws2812b", bus.transfers())

    menu = await look_and_answer(hass, await start(hass, "ws2812b"), bus, frames, lowest - 1)
    menu = await answer(hass, await choose(hass, menu, "edit"), led_count=1)
    strip = await Strip.finish(hass, menu, bus)
    assert (await strip.on(rgb_color=RED, brightness=1, transition=0)).pixels == [(lowest, 0, 0)]


async def test_no_glow_at_any_low_code_gets_help_and_the_step_can_be_skipped(hass, bus):
    def frames():
        return wire.decode("ws2812b", bus.transfers())

    menu = await look_and_answer(hass, await start(hass, "ws2812b"), bus, frames, 40)
    assert menu["step_id"] == "saw_nothing"
    for option in ("check", "saw_green", "saw_red", "saw_blue", "check_end"):
        menu = await choose(hass, menu, option)
    assert "lowest_code" not in (await Strip.finish(hass, menu, bus)).entry.options


@pytest.mark.parametrize(("chip", "told"), [("ws2811", True), ("hd107s", False), ("ws2816", False)])
async def test_the_end_of_set_up_names_dithering_where_it_is_needed(hass, bus, chip, told):
    done = await choose(hass, await start(hass, chip), "finish")
    await hass.async_block_till_done()
    assert (
        "Dithering" in TEXTS["config"]["create_entry"][done["description"] or "default"]
    ) == told
