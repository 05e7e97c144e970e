"""Measures the bridge over a simulated household Wi-Fi link."""

from itertools import pairwise
from random import Random
import time

from devtools.radio import ADDRESS, Link, radio
from tests.support.bus import FakeBus

from .testbed import frame_rate, running_testbed

SECONDS = 3
LOSSY_SECONDS = 30
FREEZE_SECONDS = 0.15
STRIPS = {
    "hd107s": (300, 1000, 2000),
    "hd108": (300, 1000, 2000),
    "ws2811": (300, 1000, 2000),
    "sk6812_rgbw": (300, 1000, 2000),
    "ws2812b": (300, 600, 1000),
    "ws2816": (300, 1000),
}
LOSSY_STRIPS = (
    ("hd107s", 300),
    ("ws2812b", 600),
    ("hd108", 1000),
    ("hd108", 2000),
    ("hd108", 2500),
)
STALLS = 3
STALL_SECONDS = 0.8


def wifi() -> None:
    """Print the frame rate by chip and length, and what lost packets and stalls do."""
    print("\nOver a link of 10 Mbit/s with a round trip of 10 ms")
    with radio(Link(rng=Random(1))) as link, running_testbed() as testbed:  # noqa: S311
        wire = FakeBus(testbed.server.folder / "wire", "wire")
        port = testbed.start_bridge(1, wire.capture)

        def stream(
            chip: str, led_count: int, seconds: float, loss: float = 0, stalls: int = 0
        ) -> str:
            strip = testbed.add_bridge(port, chip, led_count, ADDRESS)
            testbed.start_rainbow(strip)
            time.sleep(0.5)
            wire.mark()
            link.bytes_carried, link.loss = 0, loss
            for part in range(stalls + 1):
                link.stall(STALL_SECONDS if part else 0)
                time.sleep(seconds / (stalls + 1))
            link.loss, carried, rate = 0, link.bytes_carried, frame_rate(wire)
            gaps = [b.seconds - a.seconds for a, b in pairwise(wire.transfers())]
            strip.remove()
            return (
                f"  {chip:12}{led_count:5} LEDs: {rate:.1f} fps, "
                f"{carried / len(gaps) / led_count:.1f} bytes an LED, "
                f"{sum(gap > FREEZE_SECONDS for gap in gaps)} freezes, "
                f"{1000 * max(gaps):.0f} ms at most between frames"
            )

        for chip, lengths in STRIPS.items():
            for led_count in lengths:
                print(stream(chip, led_count, SECONDS))
        print(f"With 1 % of the packets lost, for {LOSSY_SECONDS} s")
        for chip, led_count in LOSSY_STRIPS:
            print(stream(chip, led_count, LOSSY_SECONDS, loss=0.01))
        print(f"And with {STALLS} stalls of {STALL_SECONDS} s")
        print(stream(*LOSSY_STRIPS[0], LOSSY_SECONDS, loss=0.01, stalls=STALLS))
