"""What strips cost a real Home Assistant, each beside the least that the job can cost."""

from math import inf
from statistics import median
import subprocess
import sys
import time

from custom_components.pixel_strip.render.effects import EFFECTS
from devtools.config_folder import LOOPBACK
from devtools.strip import Strip
from devtools.usage import cpu_seconds, resident_megabytes
from devtools.waiting import until

from .house import ROUNDS, House, frame_rate, running_house, share_of_a_core
from .scenes import strip as settings

BRIDGES = 8


def _floor(house: House, *arguments: object) -> float:
    command = [sys.executable, "-m", "benchmarks.floors", *map(str, arguments)]
    with subprocess.Popen(command, env=house.server.environment, stdout=subprocess.PIPE) as loop:
        try:
            assert loop.stdout
            loop.stdout.readline()
            house.bus.mark()
            return share_of_a_core(loop.pid)
        finally:
            loop.kill()


def _beside(ours: list[float], floors: list[float]) -> str:
    ratio = median(load / floor for load, floor in zip(ours, floors, strict=True))
    return f"{median(ours):.1%} of a core, {ratio:.2f} x a bare loop's {median(floors):.1%}"


def _longest_strip(house: House) -> None:
    client = house.client
    small = Strip.add(client, "virtual", name="Small", chip="hd108", led_count=1)  # loads the code
    before = resident_megabytes(house.pid)
    strip = Strip.add(client, "virtual", name="Long", chip="hd108", led_count=20_000)
    for effect in client.state(strip.light)["attributes"]["effect_list"]:
        client.call("light.turn_on", strip.light, effect=effect)
        time.sleep(0.5)
    growth = resident_megabytes(house.pid) - before
    print(f"  20,000 LEDs, after every effect: {growth:.1f} MB more memory")
    strip.remove()
    small.remove()


def _command_to_wire(house: House) -> None:
    strip, delays, empty = house.add_spi(300), [], []
    for brightness in range(100, 160):
        start = time.monotonic()
        house.client.post("/api/services/light/turn_on", {"entity_id": "none"})
        empty.append(time.monotonic() - start)
        time.sleep(0.05)
        house.bus.mark()
        start = time.monotonic()
        command = {"entity_id": strip.light, "brightness": brightness, "transition": 0}
        house.client.post("/api/services/light/turn_on", command)
        delays.append(until(house.bus.transfers, "a frame")[0].seconds - start)
    delay = median(delays)
    print(
        f"  command to wire: {1000 * delay:.1f} ms, {delay / median(empty):.1f} x an empty action"
    )
    strip.remove()


def _local_strip(house: House, led_count: int, clock_khz: int, rounds: int) -> None:
    size = settings(led_count).encoder.frame_bytes
    ours, floors = [], []
    for _ in range(rounds):
        floors.append(_floor(house, "spi", size, 1000 * clock_khz))
        most = frame_rate(house.bus, size)
        strip = house.add_spi(led_count)
        strip.set_options(clock_khz=clock_khz)
        house.rainbow(strip)
        house.bus.mark()
        ours.append(share_of_a_core(house.pid))
        rate = frame_rate(house.bus, size)
        strip.remove()
    print(f"  {led_count:,} LEDs: {rate:.1f} fps ({rate / most:.0%}) on {_beside(ours, floors)}")


def _count(strip: Strip, what: str = "frames_sent") -> int:
    diagnostics = strip.client.get(f"/api/diagnostics/config_entry/{strip.entry_id}")
    return int(diagnostics["data"]["output"][what])


def _matrix(house: House) -> None:
    """Print the worst of all effects, and of scrolling text."""
    client, figures = house.client, {}
    strip = Strip.add(client, "virtual", name="Matrix", chip="hd107s", led_count=64 * 64)
    strip.edit_segment(strip.light, columns=64)
    strip.set_options(max_current_ma=8000, default_transition=0)
    for name in (*(name for name, effect in EFFECTS.items() if effect.duration == inf), "text"):
        if name == "text":
            client.call("pixel_strip.show_text", strip.light, text="Long enough to scroll. " * 40)
            time.sleep(1)
        else:
            client.call("light.turn_on", strip.light, effect=name)
        time.sleep(0.2)
        frames, cpu, start = (
            _count(strip, "frames_rendered"),
            cpu_seconds(house.pid),
            time.monotonic(),
        )
        time.sleep(2)
        frames, seconds = _count(strip, "frames_rendered") - frames, time.monotonic() - start
        figures[name] = frames / seconds, (cpu_seconds(house.pid) - cpu) / seconds
    strip.remove()
    slowest = min(figures, key=lambda name: figures[name][0])
    dearest = max(figures, key=lambda name: figures[name][1])
    print(
        f"  a matrix of 64 by 64: {figures[slowest][0]:.1f} fps or more ({slowest}), "
        f"on up to {figures[dearest][1]:.1%} of a core ({dearest})"
    )


def _many_bridges(house: House) -> None:
    ports = [house.start_bridge(number) for number in range(BRIDGES)]
    ours, floors = [], []
    for _ in range(ROUNDS):
        floors.append(_floor(house, "bridges", settings(500).encoder.frame_bytes, *ports))
        strips = [house.add_bridge(port, "hd107s", 500, LOOPBACK) for port in ports]
        house.rainbow(*strips)
        starts = [(_count(strip), time.monotonic()) for strip in strips]
        ours.append(share_of_a_core(house.pid))
        slowest = min(
            (_count(strip) - frames) / (time.monotonic() - start)
            for strip, (frames, start) in zip(strips, starts, strict=True)
        )
        for strip in strips:
            strip.remove()
    print(f"  {BRIDGES} bridges of 500 LEDs: {slowest:.1f} fps or more on {_beside(ours, floors)}")


def home() -> None:
    """Print memory, delay, and the load of one strip and of many."""
    print("\nIn a real Home Assistant")
    with running_house() as house:
        _longest_strip(house)
        _command_to_wire(house)
        _local_strip(house, 1000, 4000, ROUNDS)
        _local_strip(house, 10_000, 12_000, 1)
        _matrix(house)
        _many_bridges(house)
