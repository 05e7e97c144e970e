"""Keeps a strip's light states, presets and energy total.

Core's restore data will not do: it has no colour for a light that is off, and a power cut
loses up to 15 minutes of it.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
import time
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER
from ..model.light_state import LightState, LongFades
from .save_scheduler import SaveScheduler
from .strip_files import StripData, StripFiles

SAVE_DELAY = 10
# A text that is replaced this often is a running display, which would wear out an SD card.
RUNNING_TEXT_SECONDS = 45
RUNNING_TEXT_SAVE_DELAY = 300
# By entry id, the files that a reload found no way to write, as on a full disk.
_UNWRITTEN: HassKey[dict[str, StripFiles]] = HassKey(f"{DOMAIN}_unwritten")


@dataclass(frozen=True)
class StorageProblems:
    """What the user has to be told about a strip's files."""

    damaged_copies: list[Path]
    """The copies of damaged files, the newest last."""
    read_only_files: list[Path]
    unreadable_presets: list[tuple[str, str]]
    """The subentry id of each one's light, and its name."""
    cannot_write: bool


class StripStore:
    """What a strip keeps, with its lights by subentry id. Each change is written soon after."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.energy_kwh = 0.0
        """The running total. The meter decides when it is worth a write."""
        self.on_problems: Callable[[], None] = lambda: None
        """Called whenever `problems` may have changed."""
        self._hass = hass
        self._entry = entry
        self._text_changed_at: dict[str, float] = {}
        unwritten = hass.data.setdefault(_UNWRITTEN, {}).pop(entry.entry_id, None)
        self._is_loaded = unwritten is not None
        self._files = unwritten or StripFiles(hass, entry.entry_id, entry.subentries)
        self._scheduler = SaveScheduler(hass, self._files, lambda: self.on_problems())  # noqa: PLW0108

    async def async_load(self) -> None:
        """Load all that can be read, and write again what was migrated or damaged."""
        if not self._is_loaded:
            await self._hass.async_add_executor_job(self._files.load)
            if any(file.is_damaged for file in self._files.json_files):
                title = self._entry.title
                LOGGER.warning("Stored data of %r is damaged, and was copied aside", title)
        self.energy_kwh = self.strip.energy_kwh
        await self.async_save()

    @property
    def strip(self) -> StripData:
        """Return what is stored for the strip as a whole."""
        return self._files.strip

    @property
    def problems(self) -> StorageProblems:
        """Return what is wrong with the files."""
        files = self._files
        return StorageProblems(
            files.damaged_copies,
            [file.path for file in files.json_files if file.is_read_only],
            [(key, name) for key, x in files.lights.items() for name in x.unreadable_presets],
            self._scheduler.has_failed,
        )

    def state(self, light_id: str) -> LightState | None:
        """Return a light's state, or `None` if none is stored."""
        light = self._files.lights.get(light_id)
        return light.state if light else None

    def fades(self, light_id: str) -> LongFades | None:
        """Return a light's long fades."""
        return self._files.light(light_id).fades

    def unreadable_presets(self, light_id: str) -> Collection[str]:
        """Return the names of a light's presets that are kept on disk but cannot be shown."""
        return self._files.light(light_id).unreadable_presets

    def can_save_presets(self, light_id: str) -> bool:
        """Return whether the file of a light's presets may be written."""
        return not self._files.light(light_id).presets_file.is_read_only

    @callback
    def set_light(self, light_id: str, state: LightState, fades: LongFades | None) -> None:
        """Store a light's state and long fades."""
        light = self._files.light(light_id)
        before, light.state = light.state or LightState(), state
        was_fading = light.fades and light.fades.end > time.time()
        if state != before or fades or was_fading:
            light.fades = fades
            light.state_file.is_dirty = True
            light.presets_file.is_dirty |= state.presets != before.presets
            self._scheduler.save_within(self._delay_for(light_id, before, state))

    @callback
    def set_equivalent(self, light_id: str, state: LightState) -> None:
        """Replace a light's state with another form of the same, which need not be written."""
        self._files.light(light_id).state = state

    @callback
    def set_repainted(self, light_id: str, state: LightState) -> None:
        """Keep a followed image's new picture. That alone is not worth wearing out a disk for."""
        light = self._files.light(light_id)
        light.state, light.is_repainted = state, True

    @callback
    def delete_unreadable_preset(self, light_id: str, name: str) -> None:
        """Delete a preset that cannot be shown."""
        light = self._files.light(light_id)
        light.unreadable_presets = {k: x for k, x in light.unreadable_presets.items() if k != name}
        light.presets_file.is_dirty = True
        self._scheduler.save_within(SAVE_DELAY)

    @callback
    def delete_lights_except(self, light_ids: Collection[str]) -> None:
        """Delete all that is stored for the lights that no longer exist."""
        for light_id in self._files.lights.keys() - set(light_ids):
            self._files.delete_light(light_id)
            self._scheduler.save_within(SAVE_DELAY)

    @callback
    def update_strip(self, delay: float = SAVE_DELAY, /, **changes: Any) -> None:
        """Change fields of `strip`, and write it within `delay`."""
        if (strip := replace(self.strip, **changes)) != self.strip:
            self._files.strip, self._files.strip_file.is_dirty = strip, True
            self._scheduler.save_within(delay)

    @callback
    def save_soon(self) -> None:
        """Write the changes without the usual delay."""
        self._scheduler.save_within(0)

    async def async_save(self) -> None:
        """Write the changes now."""
        await self._scheduler.async_save()

    async def async_save_all(self) -> None:
        """Write the changes now, and also the followed images and the energy total."""
        self._mark_energy_and_repaints()
        await self._scheduler.async_save()

    async def async_close(self) -> None:
        """Write everything. What cannot be written is handed to the strip's next store."""
        self._mark_energy_and_repaints()
        await self._scheduler.async_close(can_wait_for_backup=not self._entry.disabled_by)
        if any(file.is_dirty and not file.is_read_only for file in self._files.json_files):
            self._hass.data[_UNWRITTEN][self._entry.entry_id] = self._files

    async def async_remove(self) -> None:
        """Delete all of the strip's files."""
        await self._files.async_delete_all()

    def _delay_for(self, light_id: str, before: LightState, state: LightState) -> float:
        if not state.differs_only_in_text(before):
            return SAVE_DELAY
        last, now = self._text_changed_at.get(light_id, -inf), self._hass.loop.time()
        self._text_changed_at[light_id] = now
        return RUNNING_TEXT_SAVE_DELAY if now - last < RUNNING_TEXT_SECONDS else SAVE_DELAY

    def _mark_energy_and_repaints(self) -> None:
        self.update_strip(energy_kwh=self.energy_kwh)
        for light in self._files.lights.values():
            if light.is_repainted and light.state:
                light.is_repainted = False
                light.state_file.is_dirty = True
                light.presets_file.is_dirty |= bool(light.state.presets)
