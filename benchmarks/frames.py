"""Measures the cost of a frame, compared with other drivers and as a strip grows."""

import tracemalloc

import numpy as np

from custom_components.pixel_strip.render.effects import EFFECTS

from . import peers
from .scenes import strip, whole_frames
from .timing import Job, microseconds

LED_COUNT = 1000
PIXELS = np.random.default_rng(0).integers(0, 256, (LED_COUNT, 3), np.uint8)


def _encoding(chip: str) -> Job:
    encoder = strip(LED_COUNT, chip, response="measured").encoder
    light = np.ascontiguousarray(PIXELS.T / 255, np.float32)
    return lambda: encoder.pack(encoder.quantize(light))


def _compare(title: str, ours: dict[str, Job], theirs: dict[str, Job]) -> None:
    times = microseconds(ours | theirs)
    print(f"\n{title}")
    for name in theirs:
        print(f"  {name:24}{times[name]:9.1f} us")
    for name in ours:
        ratios = ", ".join(f"{times[peer] / times[name]:.1f} x {peer}" for peer in theirs)
        print(f"  {name:24}{times[name]:9.1f} us   {ratios}")


def beside_peers() -> None:
    """Print how many times as fast Pixel Strip is as each of the other drivers."""
    apa102_pi = {"apa102-pi": peers.apa102_pi(PIXELS)}
    _compare(
        "1,000 pixels to APA102 bytes",
        {"Pixel Strip": _encoding("apa102")},
        apa102_pi | {"DotStar": peers.dotstar(PIXELS)},
    )
    _compare(
        "1,000 pixels to WS2812B bytes",
        {"Pixel Strip": _encoding("ws2812b")},
        {"rpi5-ws2812": peers.rpi5_ws2812(PIXELS), "NeoPixel_SPI": peers.neopixel_spi(PIXELS)},
    )
    _compare(
        "A whole frame of 1,000 LEDs in 8 segments, with a limit, beside encoding alone",
        {effect: whole_frames(strip(LED_COUNT), 8, effect) for effect in EFFECTS},
        apa102_pi,
    )


def _peak_megabytes(led_count: int, segments: int, effect: str) -> float:
    tracemalloc.start()
    whole_frames(strip(led_count), segments, effect)()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def scaling() -> None:
    """Print what ten times the LEDs or segments costs, for the effect that scales worst."""
    print("\nTen times as much, for the worst of all effects")
    for small, large in (
        ((2000, 8), (20_000, 8)),
        ((2000, 25), (2000, 250)),
        ((20_000, 25), (20_000, 250)),
    ):
        slowdown, growth, megabytes = [], [], []
        for effect in EFFECTS:
            times = microseconds(
                {
                    name: whole_frames(strip(led_count), segments, effect)
                    for name, (led_count, segments) in (("small", small), ("large", large))
                }
            )
            slowdown.append(times["large"] / times["small"])
            megabytes.append(_peak_megabytes(*large, effect))
            growth.append(megabytes[-1] / _peak_megabytes(*small, effect))
        print(
            f"  (LEDs, segments) {small} to {large}: {max(slowdown):.1f} x the time, "
            f"{max(growth):.1f} x the memory, {max(megabytes):.1f} MB at its peak"
        )
