"""Keep a strip's light states and energy total on disk.

Core's restore data will not do: it has no colour for a light that is off, and a power cut
loses up to 15 minutes of it.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store
from homeassistant.util.json import json_loads
import probatio

from ..const import DOMAIN, LOGGER
from ..model.light_state import LightState, LongFades
from .light_format import read_fades, read_light, write_fades, write_light
from .migrations import from_version_1
from .values import DAMAGE

VERSION = 2
SAVE_DELAY = 10

_ENERGY = probatio.All(probatio.Coerce(float), probatio.Range(0, 1e12))
_STRIP = probatio.Schema(
    {"lights": dict, "fades": dict, "switched_off": [str], "energy_kwh": _ENERGY}, required=True
)


class _File(Store[dict[str, Any]]):
    @override
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: dict[str, Any]
    ) -> dict[str, Any]:
        if old_major_version != 1:
            raise NotImplementedError
        return await self.hass.async_add_executor_job(from_version_1, old_data)


class StripStore:
    """What a strip keeps, by subentry id. Change it, then call `async_save_soon`."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.lights: dict[str, LightState] = {}
        self.fades: dict[str, LongFades] = {}
        self.switched_off: list[str] = []
        """The lights that the switch will bring back."""
        self.energy_kwh = 0.0
        self._hass = hass
        self._entry = entry
        self._save_is_due = False
        self._store = _File(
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
        except (*DAMAGE, HomeAssistantError, NotImplementedError, OSError):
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
        self.switched_off = strip["switched_off"]
        is_whole = True
        for segment_id, light in strip["lights"].items():
            try:
                self.lights[segment_id] = read_light(light)
                if fades := strip["fades"].get(segment_id):
                    self.fades[segment_id] = read_fades(fades)
            except DAMAGE:
                is_whole = False
        return is_whole

    def _write(self) -> dict[str, Any]:
        # This runs in a thread. The flag falls first, so a change made meanwhile is saved again.
        self._save_is_due = False
        return {
            "lights": {key: write_light(state) for key, state in self.lights.copy().items()},
            "fades": {key: write_fades(fades) for key, fades in self.fades.copy().items()},
            "switched_off": self.switched_off,
            "energy_kwh": self.energy_kwh,
        }
