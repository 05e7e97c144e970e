"""The frame loop of a running strip, while its picture moves."""

import pytest

from custom_components.pixel_strip.playback.renderer import Renderer
from tests.integration.rig import BLUE, until

pytestmark = pytest.mark.usefixtures("fast_machine")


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
