"""One JSON file of the store. It is never overwritten while it holds what we could not read."""

from contextlib import suppress
from pathlib import Path
from typing import Any
import zlib

from homeassistant.core import HomeAssistant
from homeassistant.helpers.json import json_bytes, json_fragment
from homeassistant.helpers.storage import Store
from homeassistant.util.file import WriteError, write_utf8_file_atomic
from homeassistant.util.json import json_loads_object

from .image_files import image_names_in
from .values import FORMAT_ERRORS

VERSION = 3
_MINOR_VERSION = 1


class JsonFile:
    """A file that core's `Store` writes.

    We read it ourselves, because the `Store` would rewrite an old file before its lights are
    safe in their own files, and would take some kinds of damage for an empty file.
    """

    def __init__(self, hass: HomeAssistant, key: str) -> None:
        self._hass = hass
        self._store = Store[Any](
            hass, VERSION, key, atomic_writes=True, serialize_in_event_loop=False
        )
        self.path = Path(self._store.path)
        self.version = VERSION
        """The version of the file that was read."""
        self.is_read_only = False
        """Whether the file must be left as it is: it is of a later release, or cannot be read."""
        self.is_damaged = False
        """Whether a copy had to be set aside when the file was read."""
        self.is_dirty = False
        """Whether the file is due to be written."""
        self.image_names: set[str] = set()
        """The image files that the file on disk may name."""
        self._data: bytes | None = None

    def read(self) -> dict[str, Any] | None:
        """Return the file's data, or `None` if there is none that we can use. This blocks."""
        try:
            content = self.path.read_bytes()
        except FileNotFoundError:
            return None
        except OSError:
            self.is_read_only = True
            return None
        self.image_names = image_names_in(content)
        with suppress(*FORMAT_ERRORS):
            file: dict[str, Any] = json_loads_object(content)
            if (file["version"], file.get("minor_version", 1)) > (VERSION, _MINOR_VERSION):
                self.is_read_only = True
                return None
            if file["version"] in range(1, VERSION + 1) and isinstance(data := file["data"], dict):
                self.version = file["version"]
                self._data = json_bytes(data) if self.version == VERSION else None
                return data
        self.copy_aside()
        return None

    def copy_aside(self) -> None:
        """Keep a copy of a damaged file beside it, or else make the file read-only. This blocks."""
        try:
            content = self.path.read_bytes()
            # The same damage gets the same name, so a start that is repeated adds no copy.
            copy = f"{self.path}.{zlib.crc32(content):08x}.damaged"
            if not Path(copy).exists():
                write_utf8_file_atomic(copy, content, mode="wb")
        except OSError, WriteError:
            self.is_read_only = True
        else:
            self.is_damaged = self.is_dirty = True

    async def async_write(self, data: bytes) -> bool:
        """Write serialised data, unless the file has it. Return false if that has to be retried."""
        if data == self._data:
            return True
        self._data, names = None, image_names_in(data)
        self.image_names |= names
        with suppress(OSError):
            # As a fragment the data is not indented, which would make it several times as large.
            await self._store.async_save(json_fragment(data))
            # The `Store` only logs a failure, and puts the write off while Home Assistant stops.
            if await self._hass.async_add_executor_job(self._is_on_disk, data):
                self._data, self.image_names, self.version = data, names, VERSION
        return self._data is not None

    async def async_remove(self) -> None:
        """Delete the file."""
        with suppress(OSError):
            await self._store.async_remove()

    def _is_on_disk(self, data: bytes) -> bool:
        return self.path.read_bytes().removesuffix(b"}").rstrip().endswith(b'"data": ' + data)
