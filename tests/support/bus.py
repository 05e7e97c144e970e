"""Reads the transfers that fake_spidev.c has recorded, and switches its faults on and off."""

from dataclasses import dataclass
from pathlib import Path
import struct

RECORD_HEAD = struct.Struct("<QIII")


@dataclass(frozen=True)
class Transfer:
    """One unbroken burst of bytes. `seconds` is its start on the monotonic clock."""

    seconds: float
    hz: int
    mode: int
    data: bytes


def read_transfers(path: Path, offset: int = 0) -> list[Transfer]:
    """Return the whole records in a capture file, from a byte offset on."""
    with path.open("rb") as capture:
        capture.seek(offset)
        transfers = []
        while len(head := capture.read(RECORD_HEAD.size)) == RECORD_HEAD.size:
            nanoseconds, hz, mode, length = RECORD_HEAD.unpack(head)
            if len(data := capture.read(length)) < length:
                break  # still being written
            transfers.append(Transfer(nanoseconds / 1e9, hz, mode, data))
        return transfers


class FakeBus:
    """A device that /dev shows while FAKE_SPI_DIR names `folder`."""

    def __init__(self, folder: Path, name: str = "spidev0.0") -> None:
        self.folder = folder
        self.device = f"/dev/{name}"
        self.capture = folder / name
        folder.mkdir(parents=True, exist_ok=True)
        self.plug()
        self.mark()

    def mark(self) -> None:
        """Forget the transfers so far."""
        self._offset = 0
        if self.capture.exists():
            # Not the file's size, which may fall inside a record that is being written.
            records = read_transfers(self.capture)
            self._offset = sum(RECORD_HEAD.size + len(record.data) for record in records)

    def transfers(self) -> list[Transfer]:
        """Return the transfers since `mark`."""
        return read_transfers(self.capture, self._offset) if self.capture.exists() else []

    def plug(self) -> None:
        """Make the device appear."""
        self.capture.touch()

    def unplug(self) -> None:
        """Make the device vanish, and its transfers with it."""
        self.capture.unlink()
        self.mark()

    def fail(self, on: bool = True) -> None:
        """Make transfers fail with EIO."""
        self._switch("fail", on)

    def deny(self, on: bool = True) -> None:
        """Make opening fail with EACCES."""
        self._switch("denied", on)

    def hang(self, on: bool = True) -> None:
        """Block transfers until this is switched off."""
        self._switch("hang", on)

    def delay(self, milliseconds: int) -> None:
        """Make each transfer take this much longer."""
        self._fault("delay").write_text(f"{milliseconds}\n")

    def heal(self) -> None:
        """Switch every fault off."""
        for fault in ("fail", "denied", "delay", "hang"):
            self._switch(fault, on=False)

    def set_bufsiz(self, size: int) -> None:
        """Set the kernel's limit for all devices. `spidev` itself reads it once per process."""
        (self.folder / "bufsiz").write_text(f"{size}\n")

    def _fault(self, name: str) -> Path:
        return self.capture.with_name(f"{self.capture.name}.{name}")

    def _switch(self, fault: str, on: bool) -> None:
        if on:
            self._fault(fault).touch()
        else:
            self._fault(fault).unlink(missing_ok=True)
