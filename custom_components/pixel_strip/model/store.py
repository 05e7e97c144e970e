"""Keep a strip's light states and energy total on disk.

Core's restore data will not do: it has no colour for a light that is off, and a power cut
loses up to 15 minutes of it.
"""

from base64 import b64decode, b64encode
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
import time
from typing import Any
import zlib

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store
from homeassistant.util.json import json_loads
import numpy as np
import probatio

from ..const import DOMAIN, LOGGER
from ..render.effects import EFFECTS
from ..render.pictures import Picture, PictureMode
from .light_state import (
    EFFECT_PICTURE,
    MAX_KELVIN,
    MAX_SPEED,
    MIN_KELVIN,
    MIN_SPEED,
    LightState,
    Tuning,
)

VERSION = 1
SAVE_DELAY = 10

_DAMAGE = (
    probatio.Invalid,
    HomeAssistantError,
    LookupError,
    OverflowError,
    TypeError,
    ValueError,
    zlib.error,
)


def _number(least: float, most: float, kind: type = float) -> probatio.All[Any]:
    return probatio.All(probatio.Coerce(kind), probatio.Range(least, most))


_COLOR = probatio.All([_number(0, 255, int)], probatio.Length(3, 4), probatio.Coerce(tuple))
_SHADE = probatio.Any(_COLOR, _number(MIN_KELVIN, MAX_KELVIN, int))
_TUNING = {
    "speed": _number(MIN_SPEED, MAX_SPEED),
    "palette": probatio.Maybe(probatio.All([_COLOR], probatio.Length(1), probatio.Coerce(tuple))),
    "shade": _SHADE,
}
_PICTURE = {
    "mode": probatio.Coerce(PictureMode),
    "level": _number(0, 1),
    "channels": probatio.In((3, 4)),
    "colors": str,
}
_LIGHT = probatio.Schema(
    {
        "is_on": bool,
        "brightness": _number(1, 255, int),
        "shade": _SHADE,
        "effect": probatio.In((None, EFFECT_PICTURE, *EFFECTS)),
        "effect_started": _number(-1e18, 1e18),
        "tunings": {probatio.Optional(effect): _TUNING for effect in EFFECTS},
        "picture": probatio.Maybe(_PICTURE),
    },
    required=True,
)
_STRIP = probatio.Schema({"lights": dict, "energy_kwh": _number(0, 1e12)}, required=True)


class StripStore:
    """The states by subentry id, and the energy. Change them, then call `async_save_soon`."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.lights: dict[str, LightState] = {}
        self.energy_kwh = 0.0
        self._hass = hass
        self._entry = entry
        self._save_is_due = False
        self._store = Store[dict[str, Any]](
            hass,
            VERSION,
            f"{DOMAIN}.{entry.entry_id}",
            atomic_writes=True,
            serialize_in_event_loop=False,
        )

    async def async_load(self) -> None:
        """Load what is whole. A light whose state is damaged starts off."""
        try:
            await self._hass.async_add_executor_job(self._require_json)
            stored = await self._store.async_load()
            is_whole = stored is None or await self._hass.async_add_executor_job(self._read, stored)
        except (*_DAMAGE, NotImplementedError, OSError):
            is_whole = False
        if not is_whole:
            LOGGER.warning(
                "The stored state of %r is damaged; lights that lost theirs start off",
                self._entry.title,
            )
            await self.async_save()

    @callback
    def async_save_soon(self) -> None:
        """Save within `SAVE_DELAY`. Asking the store again would put the write off each time."""
        if not self._save_is_due:
            self._save_is_due = True
            self._store.async_delay_save(self._write, SAVE_DELAY)

    async def async_save(self) -> None:
        """Save now."""
        await self._store.async_save(await self._hass.async_add_executor_job(self._write))

    async def async_remove(self) -> None:
        """Delete the file."""
        await self._store.async_remove()

    def _require_json(self) -> None:
        # Core would raise a critical repair and advise a backup, which light states do not merit.
        with suppress(FileNotFoundError):
            json_loads(Path(self._store.path).read_bytes())

    def _read(self, stored: dict[str, Any]) -> bool:
        strip = _STRIP(stored)
        self.energy_kwh = strip["energy_kwh"]
        is_whole = True
        for segment_id, light in strip["lights"].items():
            try:
                self.lights[segment_id] = _read_light(light)
            except _DAMAGE:
                is_whole = False
        return is_whole

    def _write(self) -> dict[str, Any]:
        # This runs in a thread. The flag falls first, so a change made meanwhile is saved again.
        self._save_is_due = False
        lights = {key: _write_light(state) for key, state in self.lights.copy().items()}
        return {"lights": lights, "energy_kwh": self.energy_kwh}


def _write_light(state: LightState) -> dict[str, Any]:
    picture = state.picture and {
        "mode": state.picture.mode,
        "level": state.picture.level,
        "channels": len(state.picture.colors),
        "colors": b64encode(zlib.compress(state.picture.colors.astype("<f4").tobytes())).decode(),
    }
    tunings = {effect: asdict(tuning) for effect, tuning in state.tunings.items()}
    return vars(state) | {"tunings": tunings, "picture": picture}


def _read_light(stored: Any) -> LightState:
    light = _LIGHT(stored)
    if light["picture"]:
        light["picture"] = _read_picture(**light["picture"])
    elif light["effect"] == EFFECT_PICTURE:
        raise ValueError("the picture is missing")
    light["tunings"] = {effect: Tuning(**tuning) for effect, tuning in light["tunings"].items()}
    # A machine without a battery clock can wake up in the past.
    light["effect_started"] = min(time.time(), light["effect_started"])
    return LightState(**light)


def _read_picture(mode: PictureMode, level: float, channels: int, colors: str) -> Picture:
    light = np.frombuffer(zlib.decompress(b64decode(colors)), "<f4").reshape(channels, -1)
    if not 0 <= light.min() <= light.max() <= 1:
        raise ValueError("the picture is out of range")
    if mode is PictureMode.LEVEL and light.shape[1] != 2:
        raise ValueError("a level has two colours")
    return Picture(mode, light.astype(np.float32), level)
