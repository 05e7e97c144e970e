"""Decides when a strip's files are written, and tries again after a failure."""

import asyncio
from collections.abc import Callable
from datetime import datetime
from math import inf

from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later

from ..const import DOMAIN
from .backups import async_is_backup_running
from .strip_files import StripFiles

RETRY_SECONDS = 300


class SaveScheduler:
    """Runs one save of a strip's files at a time."""

    def __init__(
        self, hass: HomeAssistant, files: StripFiles, on_saved: Callable[[], None]
    ) -> None:
        self.has_failed = False
        """Whether the last save left something unwritten, as on a full disk."""
        self._hass = hass
        self._files = files
        self._on_saved = on_saved
        self._lock = asyncio.Lock()
        self._due_at = inf
        self._cancel_timer: CALLBACK_TYPE | None = None
        self._is_closed = False

    @callback
    def save_within(self, seconds: float) -> None:
        """Save after this long at the latest. Asking again never puts a save off."""
        due_at = self._hass.loop.time() + seconds
        if self._hass.is_stopping:
            # No timer would fire any more.
            self._start()
        elif due_at < self._due_at and not self._is_closed:
            self._stop_timer()
            job = HassJob(self._on_timer, cancel_on_shutdown=True)
            self._due_at, self._cancel_timer = due_at, async_call_later(self._hass, seconds, job)

    async def async_save(self) -> None:
        """Save now. The save is completed even if the caller is cancelled."""
        if not self._is_closed:
            await asyncio.shield(self._start())

    async def async_close(self, *, can_wait_for_backup: bool) -> None:
        """Save for the last time. After a reload, the files belong to the next scheduler."""
        self._is_closed = True
        await asyncio.shield(self._start(can_wait_for_backup=can_wait_for_backup))

    @callback
    def _on_timer(self, _now: datetime) -> None:
        self._start()

    def _start(self, *, can_wait_for_backup: bool = True) -> asyncio.Task[None]:
        self._stop_timer()
        can_wait = can_wait_for_backup and not self._hass.is_stopping
        return self._hass.async_create_task(self._async_save(can_wait), f"{DOMAIN} save")

    async def _async_save(self, can_wait_for_backup: bool) -> None:
        async with self._lock:
            is_backup_running = can_wait_for_backup and async_is_backup_running(self._hass)
            is_complete = await self._files.async_write(is_backup_running=is_backup_running)
        # While Home Assistant stops, core holds our writes back and makes them at the very end.
        if self._hass.is_stopping or self._is_closed:
            return
        if not is_complete:
            self.save_within(RETRY_SECONDS)
        if not is_backup_running:
            self.has_failed = not is_complete
        self._on_saved()

    def _stop_timer(self) -> None:
        if self._cancel_timer:
            self._cancel_timer()
        self._due_at, self._cancel_timer = inf, None
