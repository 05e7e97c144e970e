"""A strip on the local bus, through the real `spidev` module."""

import asyncio
import logging
import sys
import threading
import time
from unittest.mock import patch

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import importlib, issue_registry as ir
from homeassistant.requirements import RequirementsNotFound
import pytest

from custom_components.pixel_strip.playback import connect
from custom_components.pixel_strip.playback.pipeline import Pipeline
from tests.integration.clock import advance
from tests.integration.disk import stored_files
from tests.integration.rig import (
    BLACK,
    BLUE,
    RED,
    Strip,
    answer,
    error,
    open_form,
    our_log,
    shown,
    until,
)
from tests.support.bus import FakeBus

TYPED = {"name": "Desk", "chip": "hd107s", "led_count": 10, "device": "/dev/spidev0.0"}


async def submit(hass, **changes):
    return await answer(hass, await open_form(hass, "spi"), **TYPED | changes)


async def test_mode_and_clock(add_strip, bus):
    strip = await add_strip()
    await strip.on()
    assert (bus.transfers()[-1].mode, bus.transfers()[-1].hz) == (0, 4_000_000)
    await strip.set_options(clock_khz=12_000)
    assert bus.transfers()[-1].hz == 12_000_000


@pytest.mark.parametrize(("chip", "led_count"), [("apa102", 1200), ("hd108", 600)])
async def test_a_chain_longer_than_the_kernels_buffer_lights_whole(add_strip, bus, chip, led_count):
    strip = await add_strip(chip, led_count)
    assert (await strip.on(rgb_color=BLUE)).lights().tolist() == [[0, 0, 1]] * led_count
    assert len(bus.transfers()) == 2


@pytest.mark.parametrize(("chip", "led_count"), [("ws2812b", 1000), ("ws2801", 2000)])
async def test_a_frame_that_may_not_pause_is_one_transfer(add_strip, bus, chip, led_count):
    bus.set_bufsiz(65536)
    strip = await add_strip(chip, led_count)
    assert (await strip.on(rgb_color=RED)).pixels == [RED] * led_count
    assert len(bus.transfers()) == 1


@pytest.mark.parametrize(("chip", "seconds"), [("hd107s", 5), ("gs8208", 0.25)])
async def test_a_still_picture_is_resent_and_not_rendered(add_strip, clock, chip, seconds):
    strip = await add_strip(chip)
    await strip.on(rgb_color=RED)
    rendered, sent = strip.statistics.frames_rendered, len(strip.frames())
    assert (await strip.after(clock, seconds)).pixels == [RED] * 10
    assert len(strip.frames()) > sent
    assert strip.statistics.frames_rendered == rendered


async def test_big_frames_are_rendered_in_one_thread_that_ends_with_the_strip(
    add_strip, monkeypatch
):
    strip = await add_strip(led_count=20_000, clock_khz=40_000)
    threads, render = [], Pipeline.render
    monkeypatch.setattr(
        Pipeline,
        "render",
        lambda *a, **k: threads.append(threading.current_thread()) or render(*a, **k),
    )
    for color in (RED, BLUE, RED):
        assert (await strip.on(rgb_color=color)).pixels == [color] * 20_000
    (thread,) = set(threads)
    await strip.hass.config_entries.async_unload(strip.entry.entry_id)
    await until(lambda: not thread.is_alive())


async def test_the_form_offers_the_devices_but_never_the_boot_flash(hass, bus):
    for name in ("spidev10.0", "spidev1.0"):
        FakeBus(bus.folder, name)
    form = await open_form(hass, "spi")
    assert form["data_schema"].schema["device"].config["options"] == [
        "/dev/spidev0.0",
        "/dev/spidev1.0",
    ]
    assert shown(form) == {"device": "/dev/spidev0.0"}


async def test_without_a_device_the_form_says_how_to_turn_spi_on(hass, bus):
    bus.unplug()
    assert error(await open_form(hass, "spi")) == "no_spi_device"


@pytest.mark.parametrize("typed", [" /dev/spidev0.0 ", "spidev0.0", "/DEV/SPIDEV0.0", "0.0"])
async def test_a_device_as_people_type_it(hass, bus, typed):
    strip = await Strip.finish(hass, await submit(hass, device=typed, chip=" HD107S"), bus)
    assert (strip.entry.data["device"], strip.state().state) == ("/dev/spidev0.0", "off")


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ({"device": "/dev/spidev7.0"}, "no_spi_device"),
        ({"device": "/dev/spidev10.0"}, "boot_flash"),
        ({"device": "/dev/null"}, "not_spi_device"),
        ({"device": "/dev/\0"}, "not_spi_device"),
        ({"led_count": 0}, "led_count_range"),
        ({"led_count": 20_001}, "led_count_range"),
        ({"name": " "}, "invalid_name"),
        ({"chip": "ws2812b", "led_count": 3000}, "too_long_for_spi"),
    ],
)
async def test_bad_input_is_named_and_kept(hass, bus, typed, key):
    flash = FakeBus(bus.folder, "spidev10.0")
    form = await submit(hass, **typed)
    assert (error(form), shown(form)) == (key, TYPED | typed)
    assert bus.transfers() == flash.transfers() == []
    assert (await answer(hass, form, **TYPED))["step_id"] == "ready"


async def test_a_link_is_followed(hass, bus, tmp_path):
    (tmp_path / "Flash").symlink_to("/dev/spidev10.0")
    (tmp_path / "Strip").symlink_to("/dev/spidev0.0")
    assert error(await submit(hass, device=str(tmp_path / "Flash"))) == "boot_flash"
    strip = await Strip.finish(hass, await submit(hass, device=str(tmp_path / "Strip")), bus)
    assert (await strip.on(rgb_color=RED, transition=0)).pixels == [RED] * 10


async def test_no_permission(hass, bus):
    bus.deny()
    assert error(await submit(hass)) == "no_permission"


async def test_one_strip_a_bus(hass, bus):
    FakeBus(bus.folder, "spidev0.1")
    first, second = await submit(hass), await submit(hass, device="/dev/spidev0.1")
    await Strip.finish(hass, first, bus)
    form = await answer(hass, second, next_step_id="finish")
    assert (error(form), form["description_placeholders"]) == ("bus_in_use", {"strip": "Desk"})
    assert error(await answer(hass, form)) == "bus_in_use"


async def test_spidev_is_installed_on_demand_and_a_failure_is_explained(hass, bus):
    hass.config.skip_pip = False
    failure = RequirementsNotFound("pixel_strip", ["spidev"])
    with patch.object(connect, "async_process_requirements", side_effect=failure) as install:
        assert error(await submit(hass)) == "spidev_missing"
        assert install.call_args.args[2] == ["spidev>=3.8"]
        assert (await Strip.add(hass, "virtual", chip="hd108", led_count=1)).state().state == "off"


async def test_spidev_gone_after_an_update_raises_a_repair(hass, add_strip, monkeypatch):
    strip = await add_strip()
    hass.data[importlib.DATA_IMPORT_CACHE].clear()
    monkeypatch.delitem(sys.modules, "spidev")
    monkeypatch.setattr(sys, "path", [])
    await strip.reload()
    monkeypatch.undo()
    assert [issue.translation_key for issue in ir.async_get(hass).issues.values()] == [
        "spidev_missing"
    ]


@pytest.mark.parametrize(("chip", "fit"), [("ws2812b", 155), ("sk6812", 329), ("ws2801", 1365)])
async def test_the_form_says_how_many_leds_fit_the_buffer(hass, bus, chip, fit):
    form = await submit(hass, chip=chip, led_count=fit + 1)
    assert error(form) == "buffer_too_small"
    assert form["description_placeholders"] == {"fit": str(fit), "line": "spidev.bufsiz=65536"}
    strip = await Strip.finish(hass, await answer(hass, form, led_count=fit), bus)
    assert (await strip.on(rgb_color=RED, transition=0)).pixels == [RED] * fit


async def test_a_buffer_that_shrank_raises_a_repair_and_sends_nothing(hass, add_strip, bus):
    bus.set_bufsiz(65536)
    strip = await add_strip("ws2812b", 300)
    bus.set_bufsiz(4096)
    bus.mark()
    await strip.reload()
    (issue,) = ir.async_get(hass).issues.values()
    assert issue.translation_key == "buffer_too_small"
    assert issue.translation_placeholders == {
        "name": "Strip",
        "fit": "155",
        "line": "spidev.bufsiz=65536",
    }
    assert (strip.state().state, bus.transfers()) == ("unavailable", [])
    bus.set_bufsiz(65536)
    await strip.becomes("off")
    assert not ir.async_get(hass).issues


@pytest.mark.parametrize(
    ("model", "chip", "lines"),
    [
        ("Raspberry Pi 3 Model B Plus Rev 1.3\0", "ws2812b", "core_freq=250"),
        ("Model\t\t: Raspberry Pi 4 Model B Rev 1.4", "hd105", "core_freq=500\ncore_freq_min=500"),
        ("Raspberry Pi Compute Module 4 Rev 1.0", "p9823", "core_freq=500\ncore_freq_min=500"),
        ("Raspberry Pi 4 Model B Rev 1.4", "hd108", None),
        ("Raspberry Pi 5 Model B Rev 1.0", "ws2812b", None),
    ],
)
async def test_one_wire_on_a_pi_3_or_4_mentions_the_core_clock(hass, bus, model, chip, lines):
    bus.model.write_text(model)
    menu = await submit(hass, chip=chip)
    assert menu["step_id"] == ("ready_core_clock" if lines else "ready")
    assert menu["description_placeholders"].get("lines") == lines


@pytest.mark.parametrize("number", range(1, 7))
async def test_one_wire_is_refused_on_a_bus_without_dma(hass, bus, number):
    bus.model.write_text("Raspberry Pi 4 Model B")
    device = FakeBus(bus.folder, f"spidev{number}.0").device
    assert error(await submit(hass, chip="ws2812b", device=device)) == "bus_without_dma"
    assert (await submit(hass, chip="ws2801", device=device))["step_id"] == "ready"
    bus.model.write_text("Raspberry Pi 5 Model B")
    strip = await Strip.finish(hass, await submit(hass, chip="ws2812b", device=device), None)
    bus.model.write_text("Raspberry Pi 400")
    await strip.reload()
    assert [x.translation_key for x in ir.async_get(hass).issues.values()] == ["bus_without_dma"]


async def test_a_failing_bus_recovers_with_one_line_down_and_one_up(add_strip, bus, caplog, clock):
    strip = await add_strip()
    bus.fail()
    await strip.on(rgb_color=BLUE)
    await strip.becomes("unavailable")
    assert strip.sensor("power").state == "unavailable"
    for _ in range(8):  # some retries
        await advance(clock, 0.25)
    bus.heal()
    await strip.becomes("on", clock)
    assert [frame.pixels for frame in strip.frames()] == [[BLUE] * 10]
    assert [record.levelno for record in our_log(caplog)] == [logging.WARNING, logging.INFO]


async def test_a_bus_that_is_missing_at_start_is_picked_up(add_strip, bus):
    strip = await add_strip()
    await strip.on(rgb_color=BLUE)
    bus.unplug()
    await strip.reload()
    assert strip.state().state == "unavailable"
    bus.plug()
    await strip.becomes("on")
    assert strip.frames()[0].pixels == [BLUE] * 10


async def test_a_hung_bus_takes_one_thread_and_recovers(hass, add_strip, bus, clock):
    strip = await add_strip()
    bus.hang()
    await hass.services.async_call("light", "turn_on", {"entity_id": strip.light, "rgb_color": RED})
    for _ in range(20):
        await advance(clock, 2)
    assert strip.state().state == "unavailable"
    assert sum("spidev0.0" in thread.name for thread in threading.enumerate()) == 1
    bus.heal()
    await strip.becomes("on")
    assert strip.frames()[-1].pixels == [RED] * 10


async def test_on_a_slow_bus_the_newest_picture_wins(hass, add_strip, bus):
    strip = await add_strip(led_count=1, dimming="pwm_only", dimming_curve="linear")
    bus.delay(100)
    bus.mark()
    started = time.monotonic()
    for level in range(1, 101):
        await hass.services.async_call(
            "light", "turn_on", {"entity_id": strip.light, "brightness": level}, blocking=True
        )
        await asyncio.sleep(0.001)
    transfers_meanwhile = (time.monotonic() - started) / 0.1
    assert (await strip.settle()).pixels == [(100, 100, 100)]
    assert len(strip.frames()) <= transfers_meanwhile + 3


async def test_a_bug_in_the_frame_loop_is_reported_and_retried(add_strip):
    strip = await add_strip()
    with patch.object(Pipeline, "render", side_effect=RuntimeError("on purpose")):
        await strip.on(rgb_color=RED)
        await strip.becomes("unavailable")
    await strip.becomes("on")
    assert strip.frames()[-1].pixels == [RED] * 10


async def test_disabling_turns_the_strip_dark_and_enabling_brings_it_back(hass, add_strip):
    strip = await add_strip()
    await strip.on(rgb_color=RED)
    await hass.config_entries.async_set_disabled_by(strip.entry.entry_id, ConfigEntryDisabler.USER)
    assert strip.frames()[-1].pixels == [BLACK] * 10
    await hass.config_entries.async_set_disabled_by(strip.entry.entry_id, None)
    assert (await strip.settle()).pixels == [RED] * 10


async def test_removing_turns_the_strip_dark_and_leaves_nothing(hass, add_strip):
    strip = await add_strip()
    await strip.on(rgb_color=RED)
    await hass.config_entries.async_remove(strip.entry.entry_id)
    assert strip.frames()[-1].pixels == [BLACK] * 10
    assert not stored_files(hass)
    await until(lambda: not any("spidev" in thread.name for thread in threading.enumerate()))
    assert (await add_strip()).state().state == "off"
