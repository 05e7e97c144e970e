"""Frames that are rendered ahead of their time."""

from math import inf

import pytest

from benchmarks.scenes import running, side_by_side, strip as settings_of
from custom_components.pixel_strip.playback import renderer as rendering
from custom_components.pixel_strip.playback.pacing import Pacer
from custom_components.pixel_strip.playback.renderer import Renderer, Statistics
from tests.integration.rig import BLUE, until

PERIOD = 1 / 60


@pytest.fixture(autouse=True)
def fast_machine(monkeypatch):
    monkeypatch.setattr(rendering, "MOST_SECONDS_AHEAD", inf)


async def test_they_equal_those_rendered_on_time(hass):
    settings = settings_of(30)
    stack, renderer = (
        running(settings, side_by_side(30, 2), "fire"),
        Renderer(hass, settings, Statistics()),
    )
    batches = [renderer.render_ahead(stack, slot * PERIOD, PERIOD) for slot in range(600, 616)]
    assert sorted(map(len, batches)) == list(range(1, 17)), "all end at the same beat"
    for shot in max(batches, key=len):
        assert shot.frame.data == (await renderer.render(stack, shot.moment)).frame.data


async def test_a_slow_machine_renders_one_and_then_none_ahead(hass, monkeypatch):
    monkeypatch.setattr(rendering, "MOST_SECONDS_AHEAD", 0)
    settings = settings_of(30)
    stack, renderer = (
        running(settings, side_by_side(30, 1), "fire"),
        Renderer(hass, settings, Statistics()),
    )
    runs = [len(renderer.render_ahead(stack, slot * PERIOD, PERIOD)) for slot in range(3)]
    assert runs == [1, 0, 0]


async def test_a_fade_in_real_time_never_steps_back_and_ends_on_its_target(add_strip):
    strip = await add_strip("hd108", 1, max_fps=60)
    await strip.on(rgb_color=BLUE, transition=0.6)
    await until(lambda: strip.frames()[-1].light(1) == (0, 0, 1))
    light = [frame.light(1)[2] for frame in strip.frames()]
    assert light == sorted(set(light))


async def test_a_bus_that_fails_in_mid_motion_is_noticed(add_strip, bus):
    strip = await add_strip(led_count=3, max_fps=60)
    await strip.on(effect="rainbow")
    await until(lambda: strip.entry.runtime_data.player._reel.sent)
    bus.fail()
    await strip.becomes("unavailable")


async def test_a_command_shows_in_the_next_frame(hass, add_strip):
    strip = await add_strip(led_count=3, max_fps=60)
    await strip.on(effect="rainbow")
    await until(lambda: len(strip.entry.runtime_data.player._reel.shots) > 5)
    await strip.on(rgb_color=BLUE)
    # One may have been on its way, and one may fall due while the action runs.
    assert [frame.pixels for frame in strip.frames()].index([BLUE] * 3) <= 2


def test_strips_that_start_apart_or_stall_come_to_share_a_beat():
    pacers = {start: Pacer(60) for start in (100.001, 100.009, 100.015)}
    for start, pacer in pacers.items():
        pacer.next_frame(start, 0, commanded=True, changed=True)
        assert start + PERIOD <= pacer.earliest
    assert len({pacer.earliest for pacer in pacers.values()}) == 1

    for stalled, pacer in zip((100.162, 100.171, 100.179), pacers.values(), strict=True):
        pacer.next_frame(stalled, 0, commanded=False, changed=True)
        assert stalled < pacer.earliest <= stalled + PERIOD
        assert pacer.earliest / PERIOD == pytest.approx(round(pacer.earliest / PERIOD), abs=1e-6)
