"""Light a draft's strip for the colour check."""

import asyncio
from datetime import datetime

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant
from homeassistant.helpers.event import async_call_later
import numpy as np

from ..const import CONF_COLOR_ORDER
from ..coordinator import StripCoordinator
from ..model.settings import Settings
from ..playback.player import Player
from ..render.layers import Layer, Span
from ..render.looks import Look
from .draft import Draft

# A tenth of one channel on five LEDs is about 10 mA, which any supply can give.
LEVEL = 0.1
MOST_LEDS = 5
# A browser that is closed or loses its connection never ends its dialog.
ABANDONED_SECONDS = 600


class CheckLight:
    """Drives the wire's channels one by one, whatever their colours, through the real output."""

    def __init__(self, hass: HomeAssistant, draft: Draft) -> None:
        self._hass = hass
        self._entry = draft.entry
        self._channels = draft.settings.chip.channels
        as_wired = draft.options | {CONF_COLOR_ORDER: "rgbw"[: self._channels]}
        self._player = Player(hass, Settings.read(draft.data, as_wired))
        self._cancel_timer: CALLBACK_TYPE | None = None
        # A dialog can be closed while its step still waits for the output.
        self._switching = asyncio.Lock()

    async def async_show(self, *lit: tuple[Span, int]) -> None:
        """Light one place on the wire along each span. Raise if the output does not work."""
        async with self._switching:
            if coordinator := self._coordinator():
                await coordinator.async_lend_output()
            tints = np.eye(self._channels, dtype=np.float32) * np.float32(LEVEL)
            self._player.show(tuple(Layer(span, Look(tints[:, [place]])) for span, place in lit))
            if self._cancel_timer:
                self._cancel_timer()
            else:
                self._player.start()
            job = HassJob(self._async_abandoned, cancel_on_shutdown=True)
            self._cancel_timer = async_call_later(self._hass, ABANDONED_SECONDS, job)
        await self._player.async_first_try()
        if self._player.error:
            raise self._player.error

    async def async_darken(self) -> None:
        """Turn the strip dark, and release the output."""
        async with self._switching:
            if self._cancel_timer:
                self._cancel_timer()
                self._cancel_timer = None
            await self._player.async_stop((), give_back=True)

    async def async_end(self) -> None:
        """Release the output, and let the strip's own lights show again."""
        await self.async_darken()
        if coordinator := self._coordinator():
            coordinator.async_take_output_back()

    async def _async_abandoned(self, _now: datetime) -> None:
        await self.async_end()

    def _coordinator(self) -> StripCoordinator | None:
        if self._entry and self._entry.state is ConfigEntryState.LOADED:
            coordinator: StripCoordinator = self._entry.runtime_data
            return coordinator
        return None
