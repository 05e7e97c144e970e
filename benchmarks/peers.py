"""The other Python drivers, each with a bus that does nothing."""

from importlib import import_module
import logging
import sys
from types import SimpleNamespace
from typing import Any
from unittest.mock import MagicMock, patch

import numpy as np
from numpy.typing import NDArray

from .timing import Job


class _Bus:
    """Stands in for `busio.SPI` and `spidev.SpiDev`, at the cost of an empty call."""

    def __init__(self, *_: object, **__: object) -> None:
        pass

    def write(self, _data: object) -> None:
        pass

    def try_lock(self, *_: object, **__: object) -> bool:
        return True

    writebytes2 = write
    configure = unlock = open = try_lock


def _load(module: str) -> Any:
    hardware: dict[str, object] = dict.fromkeys(
        ("adafruit_bitbangio", "board", "circuitpython_typing", "digitalio", "microcontroller"),
        MagicMock(),
    )
    hardware["microcontroller.pin"] = SimpleNamespace(spiPorts=[(0, None, None, None)])
    hardware["busio"] = SimpleNamespace(SPI=_Bus)
    hardware["spidev"] = SimpleNamespace(SpiDev=_Bus)
    with patch.dict(sys.modules, hardware):
        return import_module(module)


def apa102_pi(pixels: NDArray[np.uint8]) -> Job:
    """Return a job that sets each pixel and shows them. The driver has no faster way."""
    logging.disable(logging.DEBUG)  # it turns debug logging on for the whole process
    strip = _load("apa102_pi.driver.apa102").APA102(len(pixels), global_brightness=31)
    colors = pixels.tolist()

    def show() -> None:
        for led, (red, green, blue) in enumerate(colors):
            strip.set_pixel(led, red, green, blue)
        strip.show()

    return show


def dotstar(pixels: NDArray[np.uint8]) -> Job:
    """Return a job that assigns all pixels at once and shows them."""
    strip = _load("adafruit_dotstar").DotStar(None, None, len(pixels), auto_write=False)
    return _assign_and_show(strip, pixels)


def neopixel_spi(pixels: NDArray[np.uint8]) -> Job:
    """Return a job that assigns all pixels at once and shows them."""
    strip = _load("neopixel_spi").NeoPixel_SPI(_Bus(), len(pixels), auto_write=False)
    return _assign_and_show(strip, pixels)


def rpi5_ws2812(pixels: NDArray[np.uint8]) -> Job:
    """Return a job that calls the driver's NumPy encoder with bytes already in wire order."""
    driver = _load("rpi5_ws2812.ws2812").WS2812SpiDriver(0, 0, len(pixels))
    return lambda: driver.write(pixels)


def _assign_and_show(strip: Any, pixels: NDArray[np.uint8]) -> Job:
    colors = list(map(tuple, pixels.tolist()))

    def show() -> None:
        strip[:] = colors
        strip.show()

    return show
