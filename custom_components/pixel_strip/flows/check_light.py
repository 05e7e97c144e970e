"""Lights LEDs for the colour check, on a strip whose settings are not saved yet."""

import asyncio
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant
from homeassistant.helpers.event import async_call_later
import numpy as np

from ..chips import CHANNEL_LETTERS
from ..const import CONF_COLOR_ORDER, CONF_LOWEST_CODE, CONF_RESPONSE, Dithering, ResponseKind
from ..coordinator import StripCoordinator
from ..model.command import Command
from ..model.settings import Settings
from ..playback.player import Player
from ..render.layers import Calibration, Layer
from ..render.looks import Plain
from ..render.shape import Shape
from ..supply.gate import SupplyGate
from ..supply.registry import async_leave_supplies
from .draft import Draft

# A tenth of one channel on five LEDs is about 10 mA, which any supply can give.
LEVEL = 0.1
MAX_LIT_LEDS = 5
# The check ends after this time, as a browser that closes or disconnects never ends its dialog.
ABANDONED_SECONDS = 600


class LitLeds(NamedTuple):
    """Some LEDs and the channels to light on them, counted in the order of the wire.

    They are lit at `code` if one is given, and otherwise at `LEVEL`.
    """

    shape: Shape
    channels: list[int]
    code: int | None = None


class CheckLight:
    """Lights single channels through the real output, without knowing their colours."""

    def __init__(self, hass: HomeAssistant, draft: Draft) -> None:
        self._hass = hass
        self._draft = draft
        self._entry = draft.entry
        # The check treats all of the chip's outputs as channels, and sends each code unchanged.
        chip = replace(draft.settings.chip, unused_outputs=0)
        as_wired = {
            CONF_COLOR_ORDER: CHANNEL_LETTERS[: chip.channels],
            CONF_LOWEST_CODE: 1,
            CONF_RESPONSE: ResponseKind.LINEAR,
            "dithering": Dithering.OFF,
        }
        self._settings = replace(Settings.read(draft.data, draft.options | as_wired), chip=chip)
        self._player = Player(hass, self._settings)
        self._supply = SupplyGate(hass, self, self._settings.led_count, self._player)
        self._cancel_timer: CALLBACK_TYPE | None = None
        # The lock is needed because a dialog can close while a step still waits for the output.
        self._lock = asyncio.Lock()

    async def async_show(self, *lit: LitLeds) -> None:
        """Light some LEDs. Raise if the output does not work."""
        async with self._lock:
            # The check asks for power first, so that the supply stays on while it takes over.
            options = Settings.read(self._draft.data, self._draft.merged_options()).options
            self._supply.start(tuple(map(self._layer, lit)), options)
            self._supply.on_command(Command(None, self._hass.loop.time()), turns_on=True)
            if coordinator := self._coordinator():
                await coordinator.async_pause_output()
            if self._cancel_timer:
                self._cancel_timer()
            else:
                self._player.start()
            job = HassJob(self._async_on_abandoned, cancel_on_shutdown=True)
            self._cancel_timer = async_call_later(self._hass, ABANDONED_SECONDS, job)
        await self._player.async_wait_for_first_try()
        if self._player.error:
            raise self._player.error

    async def async_turn_off(self) -> None:
        """Turn the strip dark, and release the output."""
        async with self._lock:
            if self._cancel_timer:
                self._cancel_timer()
                self._cancel_timer = None
            await self._player.async_stop((), release=True)

    async def async_end(self) -> None:
        """Release the output, and let the strip's own lights show again."""
        await self.async_turn_off()
        if coordinator := self._coordinator():
            coordinator.async_resume_output()
        self._supply.stop()
        async_leave_supplies(self._hass, self)

    def _layer(self, lit: LitLeds) -> Layer:
        tint = np.zeros((self._settings.chip.channels, 1), np.float32)
        tint[lit.channels] = self._settings.encoder.light_of(lit.code) if lit.code else LEVEL
        return Layer(lit.shape, Calibration(np.ones_like(tint)), Plain.of(tint))

    async def _async_on_abandoned(self, _now: datetime) -> None:
        await self.async_end()

    def _coordinator(self) -> StripCoordinator | None:
        if self._entry and self._entry.state is ConfigEntryState.LOADED:
            coordinator: StripCoordinator = self._entry.runtime_data
            return coordinator
        return None
