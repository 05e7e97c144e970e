"""The timer that strips share."""

import asyncio

from custom_components.pixel_strip.playback.beat import Beat
from tests.integration.rig import until


async def test_jobs_of_one_moment_share_a_timer_and_can_leave_it(clock):
    loop = asyncio.get_running_loop()
    beat, moment, timers = Beat(loop), round(loop.time()) + 100, len(loop._scheduled)
    first, second, third, alone = [], [], [], []
    beat.add(moment, first.append)
    slot = beat.add(moment + 1e-9, second.append)
    beat.add(moment - 1e-9, third.append)
    assert len(loop._scheduled) == timers + 1

    beat.remove(slot, second.append)
    beat.remove(beat.add(moment - 1, alone.append), alone.append)
    clock.jump(101)
    await until(lambda: first)
    beat.remove(slot, first.append)
    assert (third, second, alone) == (first, [], [])
