"""Frames that are rendered ahead of their time."""

import asyncio
from collections import deque
from itertools import groupby, pairwise
from math import inf

import pytest

from benchmarks.scenes import running, side_by_side, strip as settings_of
from custom_components.pixel_strip.outputs.virtual import VirtualOutput
from custom_components.pixel_strip.playback import renderer as rendering
from custom_components.pixel_strip.playback.beat import Beat
from custom_components.pixel_strip.playback.pacing import Pacer
from custom_components.pixel_strip.playback.pipeline import Frame
from custom_components.pixel_strip.playback.reel import Reel
from custom_components.pixel_strip.playback.renderer import Renderer, Shot, Statistics
from tests.integration.rig import BLUE, until

PERIOD = 1 / 60


@pytest.fixture(autouse=True)
def fast_machine(monkeypatch):
    monkeypatch.setattr(rendering, "MAX_SECONDS_A_TURN", inf)


def burning(hass, led_count=30):
    """Return a stack in motion, a renderer for it, and a frame's number that is far off."""
    settings = settings_of(led_count)
    stack = running(settings, side_by_side(led_count, 2), "fire")
    renderer = Renderer(hass, settings, VirtualOutput(), Statistics())
    return stack, renderer, round(hass.loop.time() / PERIOD) + 60_000


async def test_they_equal_those_rendered_on_time(hass):
    stack, renderer, far = burning(hass)
    runs = [await renderer.render_ahead(stack, (far + n) * PERIOD, PERIOD) for n in range(32)]
    assert sorted(map(len, runs)) == list(range(1, 33)), "all end at the same beat"
    for shot in max(runs, key=len):
        assert shot.frame.data == (await renderer.render(stack, shot.moment)).frame.data


async def test_a_slow_machine_renders_one_and_then_none_ahead(hass, monkeypatch):
    monkeypatch.setattr(rendering, "MAX_SECONDS_A_TURN", 0)
    stack, renderer, far = burning(hass)
    runs = [await renderer.render_ahead(stack, (far + n) * PERIOD, PERIOD) for n in range(3)]
    assert list(map(len, runs)) == [1, 0, 0]


@pytest.mark.parametrize("led_count", [30, 10_000])
async def test_none_is_rendered_for_a_moment_that_has_passed(hass, led_count):
    stack, renderer, _ = burning(hass, led_count)
    assert await renderer.render_ahead(stack, hass.loop.time() - PERIOD, PERIOD) == []


async def test_each_strip_has_a_turn_of_the_event_loop_to_itself(hass, monkeypatch):
    events, render_run = [], Renderer._render_run
    monkeypatch.setattr(
        Renderer, "_render_run", lambda *given: events.append("run") or render_run(*given)
    )
    strips = [burning(hass) for _ in range(8)]
    runs = asyncio.gather(
        *(r.render_ahead(stack, far * PERIOD, PERIOD) for stack, r, far in strips)
    )
    while not runs.done():
        events.append("other work")
        await asyncio.sleep(0)
    assert [len(list(run)) for event, run in groupby(events) if event == "run"] == [1] * 8


@pytest.mark.parametrize("led_count", [300, 10_000])
async def test_a_slow_wires_next_frame_is_made_while_it_is_busy_and_yields_to_a_command(
    hass, add_strip, monkeypatch, led_count
):
    strip = await add_strip(led_count=led_count, clock_khz=led_count // 3, max_fps=60)
    frames, render_ahead, sent = strip.entry.runtime_data.player._frames, Renderer.render_ahead, []

    def turn_on(**data):
        return hass.services.async_call("light", "turn_on", {"entity_id": strip.light} | data)

    async def interrupted(*given, **named):
        shots = await render_ahead(*given, **named)
        if shots and not frames._output._is_written:
            await turn_on(rgb_color=BLUE)
            await until(frames._has_news)
            sent.append(strip.statistics.frames_sent)
        return shots

    monkeypatch.setattr(Renderer, "render_ahead", interrupted)
    await turn_on(effect="rainbow")
    await until(lambda: sent)
    assert (await strip.settle()).pixels == [BLUE] * led_count
    assert strip.statistics.frames_sent == sent[0] + 1


async def test_a_motion_that_stands_still_does_not_hold_up_a_resend(hass, clock):
    first, ended, sent = hass.loop.time() + 1000, [], []
    moments = [first + 100 * number for number in range(6)]
    old, new = Frame(b"old", None, 0), Frame(b"new", None, 0)

    def on_sent():
        sent.append(hass.loop.time())
        return sent[-1] + 250

    reel = Reel(Beat(hass.loop), VirtualOutput(), on_sent, lambda: ended.append(reel.last))
    reel.shots = deque(Shot(moment, old if moment == first else new, 0) for moment in moments)
    reel.play(old, 100, first + 50, None)
    for before, moment in pairwise([first - 1000, *moments[:5]]):
        clock.jump(moment - before)
        await until(lambda: ended or (reel.last and reel.last.moment == moment))  # noqa: B023
    reel.stop()
    assert (len(sent), [shot.moment for shot in ended]) == (1, [moments[3]])


async def test_a_fade_in_real_time_never_steps_back_and_ends_on_its_target(add_strip):
    strip = await add_strip("hd108", 1, max_fps=60)
    await strip.on(rgb_color=BLUE, transition=0.6)
    await until(lambda: strip.frames()[-1].light(1) == (0, 0, 1))
    light = [frame.light(1)[2] for frame in strip.frames()]
    assert light == sorted(set(light))


async def test_a_bus_that_fails_in_mid_motion_is_noticed(add_strip, bus):
    strip = await add_strip(led_count=3, max_fps=60)
    await strip.on(effect="rainbow")
    await until(lambda: strip.entry.runtime_data.player._frames._reel.last)
    bus.fail()
    await strip.becomes("unavailable")


async def test_a_command_shows_in_the_next_frame(hass, add_strip):
    strip = await add_strip(led_count=3, max_fps=60)
    await strip.on(effect="rainbow")
    await until(lambda: len(strip.entry.runtime_data.player._frames._reel.shots) > 5)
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
