"""The time that Home Assistant sees in a test."""

import asyncio
from math import inf
import time

# The most that one turn of the event loop, or one late wake-up, adds to the time.
LONGEST_TURN_SECONDS = 0.005


class Clock:
    """The event loop's time and Unix time. They can jump ahead, and they leave out stalls.

    Otherwise a busy machine or the garbage collector could stop the process for long enough to
    run out a timeout, or to skip a part of a fade.
    """

    def __init__(self, loop, monkeypatch):
        # The real time at which the clock stops, and what is added to the real time. They are one
        # value, because other threads read them.
        self._limit_and_offset = inf, 0
        select, unix_offset = loop._selector.select, time.time() - time.monotonic()

        def timed_select(timeout):
            self._run_for(inf if timeout is None else timeout + LONGEST_TURN_SECONDS)
            events = select(timeout)
            self._run_for(LONGEST_TURN_SECONDS)
            return events

        monkeypatch.setattr(loop._selector, "select", timed_select)
        monkeypatch.setattr(loop, "time", self._now)
        monkeypatch.setattr(time, "time", lambda: self._now() + unix_offset)

    def jump(self, seconds):
        limit, offset = self._limit_and_offset
        self._limit_and_offset = limit, offset + seconds

    def _now(self):
        limit, offset = self._limit_and_offset
        return min(time.monotonic(), limit) + offset

    def _run_for(self, seconds):
        """Go on from where the clock stands, for at most so long."""
        (limit, offset), now = self._limit_and_offset, time.monotonic()
        self._limit_and_offset = now + seconds, offset - max(now - limit, 0)


async def advance(clock, seconds):
    """Jump ahead, and let the event loop and other threads do what that has made due."""
    clock.jump(seconds)
    await asyncio.sleep(0.01)
    for _ in range(20):  # on a busy machine, that sleep is over in a few turns
        await asyncio.sleep(0)
