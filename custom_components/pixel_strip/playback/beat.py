"""One timer for all the strips whose next frames fall on the same moment."""

import asyncio
from collections.abc import Callable

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton

from ..const import DOMAIN

# Moments that were added up in different ways differ in their last digits.
_SLOTS_PER_SECOND = 5000

type _Job = Callable[[float], None]
"""Takes the time."""


class Beat:
    """Like the event loop's `call_at`, at a fraction of its cost for each further caller."""

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self._loop = loop
        self._slots: dict[int, tuple[asyncio.TimerHandle, list[_Job]]] = {}

    def add(self, moment: float, job: _Job) -> int:
        """Call a job at about that moment. Return the slot that `remove` needs."""
        slot = round(moment * _SLOTS_PER_SECOND)
        if waiting := self._slots.get(slot):
            waiting[1].append(job)
        else:
            self._slots[slot] = self._loop.call_at(moment, self._run, slot), [job]
        return slot

    def remove(self, slot: int, job: _Job) -> None:
        """Undo `add`, unless the job has run."""
        timer, jobs = self._slots.get(slot, (None, []))
        if timer and job in jobs:
            jobs.remove(job)
            if not jobs:
                timer.cancel()
                del self._slots[slot]

    def _run(self, slot: int) -> None:
        now = self._loop.time()
        for job in self._slots.pop(slot)[1]:
            job(now)


@singleton(f"{DOMAIN}_beat")
@callback
def async_get_beat(hass: HomeAssistant) -> Beat:
    """Return the one that all strips share."""
    return Beat(hass.loop)
