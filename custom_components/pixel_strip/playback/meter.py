"""Estimate a strip's power, and add it up to energy."""

import asyncio
from collections.abc import Callable

from homeassistant.core import HomeAssistant, callback

from ..storage.store import StripStore

REPORT_SECONDS = 10
# A still picture is reported sooner, but at most this often, however many commands arrive.
REST_SECONDS = 1
# The energy total alone is saved at most this often, so as not to wear out an SD card.
SAVE_SECONDS = 300
_JOULES_PER_KWH = 3.6e6


class Meter:
    """Adds up the energy of every frame, but reports to the sensors only now and then."""

    def __init__(self, hass: HomeAssistant, store: StripStore, report: Callable[[], None]) -> None:
        self.watts = 0.0
        self._loop = hass.loop
        self._store = store
        self._report = report
        self._counted_at = self._saved_at = self._loop.time()
        self._reported_at = self._counted_at - REST_SECONDS
        self._reported_watts = 0.0
        self._timer: asyncio.TimerHandle | None = None

    @property
    def energy_kwh(self) -> float:
        """Return the energy up to the last frame or report."""
        return self._store.energy_kwh

    @callback
    def measure(self, watts: float, *, moving: bool) -> None:
        """Record the power that the strip draws from now on."""
        self._count()
        self.watts = watts
        if not moving and watts != self._reported_watts:
            self._report_by(self._reported_at + REST_SECONDS)
        elif not self._timer and watts:
            self._report_by(self._reported_at + REPORT_SECONDS)

    @callback
    def stop(self) -> None:
        """Add the energy used so far, set the power to 0, and stop reports until the next frame."""
        self._count()
        self.watts = self._reported_watts = 0.0
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _count(self) -> None:
        now = self._loop.time()
        self._store.energy_kwh += self.watts * (now - self._counted_at) / _JOULES_PER_KWH
        self._counted_at = now

    def _report_by(self, when: float) -> None:
        if self._timer:
            if self._timer.when() <= when:
                return
            self._timer.cancel()
        self._timer = self._loop.call_at(when, self._on_timer)

    def _on_timer(self) -> None:
        self._count()
        self._timer = None
        self._reported_at, self._reported_watts = self._counted_at, self.watts
        if self.watts:
            self._report_by(self._reported_at + REPORT_SECONDS)
        if self._reported_at - self._saved_at >= SAVE_SECONDS:
            self._saved_at = self._reported_at
            self._store.async_save_soon()
        self._report()
