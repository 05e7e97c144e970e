"""The two files of one light: its state, and its presets."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from homeassistant.core import HomeAssistant

from ..model.light_state import LightState, LongFades, Preset
from .content_format import ImageFiles, with_file_fields
from .image_files import ImageReader
from .json_file import JsonFile
from .light_format import (
    read_fades,
    read_preset,
    read_state,
    readable_parts,
    write_fades,
    write_preset,
    write_state,
)
from .migrations import OldLight
from .values import FORMAT_ERRORS

STATE_SUFFIX = ".state"
PRESETS_SUFFIX = ".presets"


class LightFiles:
    """What is stored for one light, and the files that it is stored in."""

    def __init__(self, hass: HomeAssistant, key: str) -> None:
        self.state_file = JsonFile(hass, key + STATE_SUFFIX)
        self.presets_file = JsonFile(hass, key + PRESETS_SUFFIX)
        self.state: LightState | None = None
        self.fades: LongFades | None = None
        self.is_repainted = False
        """Whether `state` has a newer picture of a followed image than the files have."""
        self.unreadable_presets: dict[str, Any] = {}
        """The JSON of presets that are damaged or of a later release. It is saved as it is."""

    def load(self, read_image: ImageReader) -> None:
        """Read both files. This blocks."""
        presets = {}
        for name, stored_preset in (self.presets_file.read() or {}).items():
            if preset := _read_preset(stored_preset, read_image):
                presets[name] = preset
            else:
                self.unreadable_presets[name] = stored_preset
        self.state = LightState(presets=presets) if presets else None
        stored = self.state_file.read()
        if stored is not None and not self._read_state(stored, presets, read_image):
            self.state_file.copy_aside()

    def merge(self, old: OldLight, read_image: ImageReader) -> bool:
        """Add a light from an old version's file to what was loaded. Return whether it was whole.

        Both exist after a migration that was interrupted, and after a downgrade.
        """
        presets = dict(self.state.presets) if self.state else {}
        stored_presets = old.presets if isinstance(old.presets, dict) else {}
        state = old.state
        for old_name, stored in stored_presets.items():
            name = self._add_preset(presets, old_name, stored, read_image)
            if isinstance(state, dict) and old.state.get("preset") == old_name:
                state = state | {"preset": name}
        self.state = LightState(presets=presets) if presets else None
        self.fades = None
        self.state_file.is_dirty = True
        self.presets_file.is_dirty |= bool(stored_presets)
        return self._read_state(state, presets, read_image) and stored_presets is old.presets

    def presets_json(self, files: ImageFiles) -> dict[str, Any]:
        """Return the data of the presets' file. This may run in a thread."""
        presets = (self.state or LightState()).presets
        written = {name: write_preset(preset, files) for name, preset in presets.items()}
        return written | self.unreadable_presets

    def state_json(self, files: ImageFiles) -> dict[str, Any]:
        """Return the data of the state's file. This may run in a thread."""
        state, fades = self.state or LightState(), self.fades
        return write_state(state, files) | {"fades": fades and write_fades(fades, files)}

    def _add_preset(
        self, presets: dict[str, Preset], name: str, stored: Any, read_image: ImageReader
    ) -> str:
        """Add a preset without replacing a different one. Return the name that it has got."""
        preset = _read_preset(stored, read_image)
        existing = {key: write_preset(x, {}) for key, x in presets.items()}
        content = write_preset(preset, {}) if preset else stored
        name = _free_name(name, content, existing | self.unreadable_presets)
        if preset:
            presets[name] = preset
        else:
            self.unreadable_presets[name] = stored
        return name

    def _read_state(self, stored: Any, presets: dict[str, Preset], read_image: ImageReader) -> bool:
        """Read as much of the state and its fades as can be. Return whether both were whole."""
        try:
            fields = {**stored}
            fades = fields.pop("fades")
            readable = readable_parts(fields, read_image)
            self.state = read_state(with_file_fields(readable, read_image), presets)
            self.fades = None if fades is None else read_fades(with_file_fields(fades, read_image))
        except FORMAT_ERRORS:
            return False
        return readable == fields


def _read_preset(stored: Any, read_image: ImageReader) -> Preset | None:
    try:
        return read_preset(with_file_fields(stored, read_image))
    except FORMAT_ERRORS:
        return None


def _free_name(name: str, content: Any, existing: Mapping[str, Any]) -> str:
    """Return the name, or one with a number after it if a different preset has the name."""
    taken = {key.casefold() for key in existing}
    candidates = (name if number == 1 else f"{name} {number}" for number in count(1))
    return next(
        x
        for x in candidates
        if x.casefold() not in taken or (x in existing and existing[x] == content)
    )
