"""Measures a live input's delay, lost frames and load, also under a flood of packets."""

from collections.abc import Callable
from itertools import count
import socket
from statistics import median, quantiles
from threading import Event, Thread
import time

from devtools.config_folder import LOOPBACK
from devtools.ledfx import EFFECT_PATH, running_ledfx
from devtools.usage import resident_megabytes
from tests.support import streams, wire

from .testbed import Testbed, frame_rate, running_testbed, share_of_a_core

LED_COUNT = 1000
FPS = 60
FLOOD_RATE = 20_000
PORTS = {"ddp": 4048, "e131": 5568}
RED, BLACK = (255, 0, 0), (0, 0, 0)


def _while_sending[T](
    port: int, bursts: list[list[bytes]], rate: float, measure: Callable[[], T]
) -> tuple[T, list[float]]:
    """Call `measure` while sending bursts. Return its result, and when each burst began."""
    done, times = Event(), list[float]()

    def send() -> None:
        start = time.monotonic()
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            for number in count():
                if done.wait(max(start + number / rate - time.monotonic(), 0)):
                    return
                times.append(time.monotonic())
                for packet in bursts[number % len(bursts)]:
                    sender.sendto(packet, (LOOPBACK, port))

    (thread := Thread(target=send)).start()
    try:
        return measure(), times
    finally:
        done.set()
        thread.join()


def _stream(testbed: Testbed, protocol: str) -> None:
    build = streams.ddp if protocol == "ddp" else streams.e131
    bursts = [build([RED if led == n else BLACK for led in range(LED_COUNT)]) for n in range(500)]
    testbed.bus.mark()
    load, sent = _while_sending(PORTS[protocol], bursts, FPS, lambda: share_of_a_core(testbed.pid))
    time.sleep(3.5)
    frames = reversed(wire.decode("hd107s", testbed.bus.transfers()))
    shown = {frame.pixels.index(RED): frame.seconds for frame in frames if RED in frame.pixels}
    delays = [1000 * (seconds - sent[number]) for number, seconds in shown.items()]
    print(
        f"  {protocol}: {len(shown)} of {len(sent)} frames, {median(delays):.1f} ms from the first "
        f"packet to the wire ({quantiles(delays, n=100)[-1]:.1f} at 99 %), {load:.1%} of a core"
    )


def _flood(testbed: Testbed, name: str, burst: list[bytes]) -> None:
    def answer_time() -> float:
        start = time.monotonic()
        testbed.client.get("/api/")
        time.sleep(0.01)
        return 1000 * (time.monotonic() - start - 0.01)

    def measure() -> tuple[float, float]:
        return share_of_a_core(testbed.pid), median(answer_time() for _ in range(100))

    idle, before = median(answer_time() for _ in range(100)), resident_megabytes(testbed.pid)
    (load, busy), _ = _while_sending(PORTS["ddp"], [burst], FLOOD_RATE / len(burst), measure)
    print(
        f"  {FLOOD_RATE:,} packets of {name} a second: {load:.0%} of a core, the API answers in "
        f"{busy:.1f} ms ({idle:.1f} idle), {resident_megabytes(testbed.pid) - before:.1f} MB more"
    )


def live() -> None:
    """Print the figures for both protocols, and for LedFx itself as the sender."""
    print(f"\nA live input of {LED_COUNT:,} LEDs at {FPS} fps")
    with running_testbed() as testbed:
        strip = testbed.add_spi(LED_COUNT)
        for protocol in PORTS:
            strip.add_input(protocol, protocol)
            _stream(testbed, protocol)
        with running_ledfx(testbed.server.folder / "ledfx", LED_COUNT) as (_, ledfx):
            # At its default speed of 1, LedFx's effect moves only ten times a second.
            ledfx.post(
                EFFECT_PATH, {"type": "gradient", "config": {"gradient_roll": 2, "speed": 10}}
            )
            time.sleep(2)
            testbed.bus.mark()
            time.sleep(3)
            print(f"  from LedFx: {frame_rate(testbed.bus):.1f} fps on the wire")
        _flood(testbed, "garbage", [bytes([n]) * 1400 for n in range(20)])
        frames = (streams.ddp([(n, 0, 0)] * LED_COUNT) for n in range(7))
        _flood(testbed, "pixels", [packet for frame in frames for packet in frame])
