"""Estimate a strip's power, and add it up to energy."""

import asyncio
from collections.abc import Callable

from homeassistant.core import HomeAssistant, callback

from ..storage.store import StripStore

REPORT_SECONDS = 10
# A still picture is reported sooner, but at most this often, however many commands arrive.
STILL_REPORT_SECONDS = 1
# The energy total alone is saved at most this often, so as not to wear out an SD card.
SAVE_SECONDS = 300
_JOULES_PER_KWH = 3.6e6


class Meter:
    """Adds up the energy of every frame, but reports to the sensors only now and then."""

    def __init__(
        self, hass: HomeAssistant, store: StripStore, on_report: Callable[[], None]
    ) -> None:
        self.watts = 0.0
        self._loop = hass.loop
        self._store = store
        self._on_report = on_report
        self._accumulated_at = self._saved_at = self._loop.time()
        self._reported_at = self._accumulated_at - STILL_REPORT_SECONDS
        self._reported_watts = 0.0
        self._timer: asyncio.TimerHandle | None = None

    @property
    def energy_kwh(self) -> float:
        """Return the energy up to the last frame or report."""
        return self._store.energy_kwh

    @callback
    def measure(self, watts: float, *, moving: bool) -> None:
        """Record the power that the strip draws from now on."""
        self._accumulate_energy()
        self.watts = watts
        if not moving and watts != self._reported_watts:
            self._schedule_report(self._reported_at + STILL_REPORT_SECONDS)
        elif not self._timer and watts:
            self._schedule_report(self._reported_at + REPORT_SECONDS)

    @callback
    def stop(self) -> None:
        """Add the energy used so far, set the power to 0, and stop reports until the next frame."""
        self._accumulate_energy()
        self.watts = self._reported_watts = 0.0
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _accumulate_energy(self) -> None:
        now = self._loop.time()
        self._store.energy_kwh += self.watts * (now - self._accumulated_at) / _JOULES_PER_KWH
        self._accumulated_at = now

    def _schedule_report(self, when: float) -> None:
        if self._timer:
            if self._timer.when() <= when:
                return
            self._timer.cancel()
        self._timer = self._loop.call_at(when, self._on_timer)

    def _on_timer(self) -> None:
        self._accumulate_energy()
        self._timer = None
        self._reported_at, self._reported_watts = self._accumulated_at, self.watts
        if self.watts:
            self._schedule_report(self._reported_at + REPORT_SECONDS)
        if self._reported_at - self._saved_at >= SAVE_SECONDS:
            self._saved_at = self._reported_at
            self._store.update_strip(energy_kwh=self.energy_kwh)
        self._on_report()
