"""Frames that are rendered ahead of their time."""

import asyncio
from itertools import groupby

import pytest

from benchmarks.scenes import running, side_by_side, strip as settings_of
from custom_components.pixel_strip.outputs.virtual import VirtualOutput
from custom_components.pixel_strip.playback import renderer as rendering
from custom_components.pixel_strip.playback.renderer import Renderer, Statistics

pytestmark = pytest.mark.usefixtures("fast_machine")

PERIOD = 1 / 60


def moving_strip(hass, led_count=30):
    """Return a stack in motion, a renderer for it, and the number of a far later frame."""
    settings = settings_of(led_count)
    stack = running(settings, side_by_side(led_count, 2), "fire")
    renderer = Renderer(hass, settings, VirtualOutput(), Statistics())
    return stack, renderer, round(hass.loop.time() / PERIOD) + 60_000


async def test_frames_rendered_ahead_equal_those_rendered_on_time(hass):
    stack, renderer, far = moving_strip(hass)
    runs = [await renderer.render_ahead(stack, (far + n) * PERIOD, PERIOD) for n in range(32)]
    assert sorted(map(len, runs)) == list(range(1, 33)), "all end at the same beat"
    for shot in max(runs, key=len):
        assert shot.frame.data == (await renderer.render(stack, shot.moment)).frame.data


async def test_a_slow_machine_renders_one_and_then_none_ahead(hass, monkeypatch):
    monkeypatch.setattr(rendering, "MAX_SECONDS_A_TURN", 0)
    stack, renderer, far = moving_strip(hass)
    runs = [await renderer.render_ahead(stack, (far + n) * PERIOD, PERIOD) for n in range(3)]
    assert list(map(len, runs)) == [1, 0, 0]


@pytest.mark.parametrize("led_count", [30, 10_000])
async def test_none_is_rendered_for_a_moment_that_has_passed(hass, led_count):
    stack, renderer, _ = moving_strip(hass, led_count)
    assert await renderer.render_ahead(stack, hass.loop.time() - PERIOD, PERIOD) == []


async def test_each_strip_has_a_turn_of_the_event_loop_to_itself(hass, monkeypatch):
    events, render_run = [], Renderer._render_run
    monkeypatch.setattr(
        Renderer, "_render_run", lambda *given: events.append("run") or render_run(*given)
    )
    strips = [moving_strip(hass) for _ in range(8)]
    runs = asyncio.gather(
        *(r.render_ahead(stack, far * PERIOD, PERIOD) for stack, r, far in strips)
    )
    while not runs.done():
        events.append("other work")
        await asyncio.sleep(0)
    assert [len(list(run)) for event, run in groupby(events) if event == "run"] == [1] * 8
