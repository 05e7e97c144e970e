"""Finds and checks this machine's SPI devices. Every function here blocks."""

from contextlib import suppress
from dataclasses import dataclass
import os
from pathlib import Path
import re

from .base import OutputError, Signal

BUFFER_SIZE_FILE = "/sys/module/spidev/parameters/bufsiz"
# A container may hide the device tree, but a Raspberry Pi's kernel names the board in both.
MODEL_FILES = ("/proc/device-tree/model", "/proc/cpuinfo")

DEFAULT_BUFFER_SIZE = 4096
# The longest DMA transfer of a Raspberry Pi 3 or 4.
LONGEST_TRANSFER = 65532
BUFFER_SIZE_LINE = "spidev.bufsiz=65536"
BOOT_FLASH_BUS = 10
# Of a Raspberry Pi 3 or 4, only SPI0 has DMA. Higher numbers are not the board's own.
BUSES_WITHOUT_DMA = range(1, 7)

# These boards slow their core clock at idle, and SPI with it.
_CORE_CLOCK_LINES = {
    r"Raspberry Pi (Compute Module )?3|Raspberry Pi Zero 2": "core_freq=250",
    r"Raspberry Pi (Compute Module )?4": "core_freq=500\ncore_freq_min=500",
}
_DEVICE = re.compile(r"/dev/spidev(\d{1,5})\.\d{1,3}")


@dataclass(frozen=True)
class Device:
    """An SPI device. A strip has no chip select, so all devices of a bus are the same wires."""

    path: str
    bus: int


def list_devices() -> list[str]:
    """Return the devices that a strip could be connected to."""
    found = (_DEVICE.fullmatch(f"/dev/{name}") for name in os.listdir("/dev"))  # noqa: PTH208
    return sorted(match[0] for match in found if match and int(match[1]) != BOOT_FLASH_BUS)


def tidy_path(typed: str) -> str:
    """Return the path for a typed name such as `spidev0.0`, ignoring capitals and stray spaces.

    Any other name, such as that of a link, is only stripped.
    """
    typed = typed.strip()
    match = re.fullmatch(r"(?:/?dev/)?(?:spidev)?(\d+\.\d+)", typed.replace(" ", ""), re.IGNORECASE)
    return f"/dev/spidev{match[1]}" if match else typed


def resolve(path: str) -> Device:
    """Follow links, and refuse anything that is not safe to write frames to."""
    match = None
    with suppress(ValueError):  # a NUL in the path
        match = _DEVICE.fullmatch(os.path.realpath(path))
    if not match:
        raise OutputError("not_spi_device", f"{path!r} is not an SPI device")
    if int(match[1]) == BOOT_FLASH_BUS:
        raise OutputError("boot_flash", f"{path!r} is the boot flash of a Raspberry Pi 5")
    return Device(match[0], int(match[1]))


def core_clock_lines() -> str | None:
    """Return the lines for `config.txt` without which this board cannot drive one-wire chips."""
    for file in MODEL_FILES:
        with suppress(OSError):
            model = Path(file).read_text(errors="replace")
            for board, lines in _CORE_CLOCK_LINES.items():
                if re.search(board, model):
                    return lines
    return None


def require_unbroken_frames(device: Device, signal: Signal) -> None:
    """Refuse a strip whose frames this machine would send with a pause in them."""
    if signal.least_clock_hz and device.bus in BUSES_WITHOUT_DMA and core_clock_lines():
        raise OutputError("bus_without_dma", f"SPI{device.bus} of this board pauses between bytes")
    if signal.frame_bytes > LONGEST_TRANSFER:
        fit = signal.leds_within(LONGEST_TRANSFER)
        raise OutputError("too_long_for_spi", f"one SPI transfer holds {fit} LEDs", fit=fit)
    if signal.frame_bytes > (size := _buffer_size()):
        fit = signal.leds_within(size)
        raise OutputError(
            "buffer_too_small",
            f"the kernel's SPI buffer holds {fit} LEDs; add {BUFFER_SIZE_LINE} to cmdline.txt",
            fit=fit,
            line=BUFFER_SIZE_LINE,
        )


def _buffer_size() -> int:
    try:
        return int(Path(BUFFER_SIZE_FILE).read_text())
    except OSError, ValueError:
        return DEFAULT_BUFFER_SIZE
