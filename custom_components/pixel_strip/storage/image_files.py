"""The files that hold a strip's images. Each is written once, and named by its content.

Large painted pictures and long texts are kept in the same way. All methods block.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
import re
from typing import Any, NamedTuple
import zlib

from homeassistant.helpers.json import json_bytes
from homeassistant.util.file import write_utf8_file_atomic
from homeassistant.util.json import json_loads_object

_NAME_LENGTH = 32
_NAME = re.compile(f"[0-9a-f]{{{_NAME_LENGTH}}}")

type ImageReader = Callable[[str], dict[str, Any]]
"""Returns the fields that an image file holds, given the file's name."""


class ImageFile(NamedTuple):
    """The content of one file before compression: a line of JSON, and then binary data."""

    header: bytes
    data: bytes

    @classmethod
    def of(cls, fields: dict[str, Any]) -> ImageFile:
        """Return the file that holds some fields. At most one of them may be `bytes`."""
        binary = next((key for key, value in fields.items() if isinstance(value, bytes)), "")
        others = {key: value for key, value in fields.items() if key != binary}
        return cls(json_bytes(others | {"binary": binary}) + b"\n", fields.get(binary, b""))

    @property
    def name(self) -> str:
        """Return the file's name, which is a hash of its content."""
        digest = sha256(self.header)
        digest.update(self.data)
        return digest.hexdigest()[:_NAME_LENGTH]


def image_names_in(content: bytes) -> set[str]:
    """Return all that looks like an image file's name. This also works on a damaged file."""
    return set(_NAME.findall(content.decode("latin-1")))


class ImageFolder:
    """The folder of a strip's image files."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def names(self) -> set[str]:
        """Return the names of the image files that exist."""
        return {file.name for file in self.path.glob("*") if _NAME.fullmatch(file.name)}

    def read(self, name: str) -> dict[str, Any]:
        """Return the fields that a file holds. Raise `ValueError` if it is missing or damaged."""
        if not _NAME.fullmatch(name):
            raise ValueError("this is not the name of an image file")
        path = self.path / name
        try:
            with suppress(zlib.error):
                header, _, data = zlib.decompress(path.read_bytes()).partition(b"\n")
                if ImageFile(header + b"\n", data).name == name:
                    fields: dict[str, Any] = json_loads_object(header)
                    binary = fields.pop("binary")
                    return fields | {binary: data} if binary else fields
            # Free the name, so that the same image can be written again.
            path.replace(self.path.with_name(f"{name}.damaged"))
        except OSError as error:
            raise ValueError("the image file cannot be read") from error
        raise ValueError("the image file is damaged")

    def write(self, name: str, file: ImageFile) -> None:
        """Write a file completely or not at all. Raise `OSError` or core's `WriteError`."""
        self.path.mkdir(parents=True, exist_ok=True)
        content = zlib.compress(file.header + file.data)
        write_utf8_file_atomic(str(self.path / name), content, mode="wb")

    def delete_all_but(self, names: Iterable[str]) -> None:
        """Delete the image files that are no longer named."""
        for name in self.names().difference(names):
            with suppress(OSError):
                (self.path / name).unlink()
