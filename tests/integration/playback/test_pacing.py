"""When the next frame is due."""

import pytest

from custom_components.pixel_strip.playback.pacing import Pacer

PERIOD = 1 / 60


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
