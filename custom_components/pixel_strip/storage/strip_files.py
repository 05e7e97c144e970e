"""All files of one strip: how they are loaded, and the order in which they are written."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cache, partial
from pathlib import Path
import shutil
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.json import json_bytes
from homeassistant.helpers.storage import STORAGE_DIR
from homeassistant.util.file import WriteError
import probatio

from ..const import DOMAIN
from ..model.off_by_hand import OffByHand
from .content_format import ImageFiles
from .image_files import ImageFolder, ImageReader
from .json_file import VERSION, JsonFile
from .light_files import PRESETS_SUFFIX, STATE_SUFFIX, LightFiles
from .migrations import split_old_file
from .values import FORMAT_ERRORS, number, record

# The prefix of the temporary file that an atomic write leaves behind if it is interrupted.
_TEMPORARY = "tmp*"


@dataclass(frozen=True)
class StripData:
    """What is stored for a strip as a whole."""

    switched_off: list[str] = field(default_factory=list)
    """The lights that the All lights switch will turn on again."""
    energy_kwh: float = 0.0
    supply_off_by_hand: OffByHand = OffByHand.NO


_STRIP_DATA = record(
    StripData,
    switched_off=[str],
    energy_kwh=number(0, 1e12),
    supply_off_by_hand=probatio.Coerce(OffByHand),
)


class StripFiles:
    """The strip's own file, and a folder with the files of its lights and images."""

    def __init__(self, hass: HomeAssistant, entry_id: str, light_ids: Iterable[str]) -> None:
        self._hass = hass
        self._folder_key = f"{DOMAIN}/{entry_id}"
        self._folder = Path(hass.config.path(STORAGE_DIR, self._folder_key))
        self._images = ImageFolder(self._folder / "images")
        self._images_to_keep: set[str] = set()
        self._files_to_delete: list[JsonFile] = []
        self.strip = StripData()
        self.strip_file = JsonFile(hass, f"{DOMAIN}.{entry_id}")
        self.lights: dict[str, LightFiles] = {}
        self.damaged_copies: list[Path] = []
        """The copies of damaged files, the newest last."""
        for light_id in light_ids:
            self.light(light_id)

    def light(self, light_id: str) -> LightFiles:
        """Return the files of a light, which may be a new one."""
        if light_id not in self.lights:
            self.lights[light_id] = LightFiles(self._hass, f"{self._folder_key}/{light_id}")
        return self.lights[light_id]

    @property
    def json_files(self) -> list[JsonFile]:
        """Return the strip's own file and those of all lights."""
        pairs = ((light.state_file, light.presets_file) for light in self.lights.values())
        return [self.strip_file, *(file for pair in pairs for file in pair)]

    @property
    def is_migrating(self) -> bool:
        """Return whether the strip's file is of an old version, and so still holds the lights."""
        return self.strip_file.version != VERSION

    def load(self) -> None:
        """Read all files. What cannot be read is copied aside or made read-only. This blocks."""
        read_image = cache(self._images.read)
        for light in self.lights.values():
            light.load(read_image)
        self.strip = self._load_strip_file(read_image)
        self.strip_file.is_dirty |= self.is_migrating
        self._delete_leftovers()
        self._find_damaged_copies()
        if self.damaged_copies or any(file.is_read_only for file in self.json_files):
            # We cannot tell which images such a file needs.
            self._images_to_keep = self._images.names()

    def delete_light(self, light_id: str) -> None:
        """Forget a light. Its files go with the next write."""
        light = self.lights.pop(light_id)
        self._files_to_delete += light.state_file, light.presets_file

    async def async_write(self, *, is_backup_running: bool) -> bool:
        """Write the changed files, and delete what is unused. Return whether all was written.

        A backup copies the files one by one. So during one, no image is added or deleted.
        """
        write = partial(self._async_write_file, may_add_images=not is_backup_running)
        is_complete = True
        for light in list(self.lights.values()):
            is_complete &= await write(light.presets_file, light.presets_json)
            is_complete &= await write(light.state_file, light.state_json)
        # Writing over an old version's file completes the migration, so it has to come last.
        if is_complete or not self.is_migrating:
            is_complete &= await write(self.strip_file, lambda _files: asdict(self.strip))
        if not is_backup_running:
            while self._files_to_delete:
                await self._files_to_delete.pop().async_remove()
            names = self._images_to_keep.union(*(file.image_names for file in self.json_files))
            await self._hass.async_add_executor_job(self._images.delete_all_but, names)
        return is_complete

    async def async_delete_all(self) -> None:
        """Delete all of the strip's files."""
        await self.strip_file.async_remove()
        await self._hass.async_add_executor_job(self._delete_folder)

    async def _async_write_file(
        self, file: JsonFile, to_json: Callable[[ImageFiles], Any], *, may_add_images: bool
    ) -> bool:
        """Write a file if it has changed, after the images that it names."""
        if file.is_read_only or not file.is_dirty:
            return True
        # Clear the flag before the write, so that a change that is made meanwhile is written again.
        file.is_dirty = False
        data = await self._hass.async_add_executor_job(
            partial(self._write_images, to_json, may_add_images=may_add_images)
        )
        is_written = data is not None and await file.async_write(data)
        file.is_dirty |= not is_written
        return is_written

    def _load_strip_file(self, read_image: ImageReader) -> StripData:
        file = self.strip_file
        if (stored := file.read()) is not None:
            try:
                if self.is_migrating:
                    self._merge_old_lights(stored, read_image)
                data: StripData = _STRIP_DATA(stored)
            except FORMAT_ERRORS:
                file.copy_aside()
            else:
                return data
        is_new = not (file.is_damaged or file.is_read_only)
        return StripData(supply_off_by_hand=OffByHand.NO if is_new else OffByHand.UNKNOWN)

    def _merge_old_lights(self, stored: dict[str, Any], read_image: ImageReader) -> None:
        for light_id, old in split_old_file(self.strip_file.version, stored).items():
            if light := self.lights.get(light_id):
                is_whole = light.merge(old, read_image)
                # Only a copy of the old file can keep what the light's own files cannot take.
                if not is_whole or light.state_file.is_read_only or light.presets_file.is_read_only:
                    self.strip_file.copy_aside()

    def _delete_leftovers(self) -> None:
        """Delete temporary files, and the files of lights that were deleted while unloaded."""
        leftovers = [*self._folder.glob(_TEMPORARY), *self._images.path.glob(_TEMPORARY)]
        for suffix in (STATE_SUFFIX, PRESETS_SUFFIX):
            leftovers += (x for x in self._folder.glob(f"*{suffix}") if x.stem not in self.lights)
        for path in leftovers:
            with suppress(OSError):
                path.unlink()

    def _find_damaged_copies(self) -> None:
        changed_at = {}
        for path in (*self._folder.glob("*.damaged"), *self._copies_of_strip_file()):
            with suppress(OSError):
                changed_at[path] = path.stat().st_mtime
        self.damaged_copies = sorted(changed_at, key=changed_at.__getitem__)

    def _copies_of_strip_file(self) -> Iterable[Path]:
        path = self.strip_file.path
        return path.parent.glob(f"{path.name}.*.damaged")

    def _write_images(
        self, to_json: Callable[[ImageFiles], Any], *, may_add_images: bool
    ) -> bytes | None:
        """Return the serialised JSON once its images are on disk, or `None` if they are not."""
        files: ImageFiles = {}
        data = json_bytes(to_json(files))
        new_names = files.keys() - self._images.names() if files else set()
        if new_names and not may_add_images:
            return None
        try:
            for name in new_names:
                self._images.write(name, files[name])
        except OSError, WriteError:
            return None
        return data

    def _delete_folder(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
        with suppress(OSError):
            for path in list(self._copies_of_strip_file()):
                path.unlink()
            self._folder.parent.rmdir()  # This fails while another strip has files there.
