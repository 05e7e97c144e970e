"""Measures what strips cost a real Home Assistant, compared with bare loops that only send."""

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

from .scenes import LONG_TEXT, animated_icon, strip as settings
from .testbed import ROUNDS, Testbed, frame_rate, running_testbed, share_of_a_core

BRIDGES = 8


def _baseline_load(testbed: Testbed, *arguments: object) -> float:
    """Run a bare loop from `floors.py`, and return the share of a core that it uses."""
    command = [sys.executable, "-m", "benchmarks.floors", *map(str, arguments)]
    with subprocess.Popen(command, env=testbed.server.environment, stdout=subprocess.PIPE) as loop:
        try:
            assert loop.stdout
            loop.stdout.readline()
            testbed.bus.mark()
            return share_of_a_core(loop.pid)
        finally:
            loop.kill()


def _format_comparison(ours: list[float], baselines: list[float]) -> str:
    ratio = median(load / baseline for load, baseline in zip(ours, baselines, strict=True))
    return f"{median(ours):.1%} of a core, {ratio:.2f} x a bare loop's {median(baselines):.1%}"


def _longest_strip(testbed: Testbed) -> None:
    client = testbed.client
    small = Strip.add(client, "virtual", name="Small", chip="hd108", led_count=1)  # loads the code
    before = resident_megabytes(testbed.pid)
    strip = Strip.add(client, "virtual", name="Long", chip="hd108", led_count=20_000)
    for effect in client.state(strip.light)["attributes"]["effect_list"]:
        client.call("light.turn_on", strip.light, effect=effect)
        time.sleep(0.5)
    growth = resident_megabytes(testbed.pid) - before
    print(f"  20,000 LEDs, after every effect: {growth:.1f} MB more memory")
    strip.remove()
    small.remove()


def _command_to_wire(testbed: Testbed) -> None:
    strip, delays, empty = testbed.add_spi(300), [], []
    for brightness in range(100, 160):
        start = time.monotonic()
        testbed.client.post("/api/services/light/turn_on", {"entity_id": "none"})
        empty.append(time.monotonic() - start)
        time.sleep(0.05)
        testbed.bus.mark()
        start = time.monotonic()
        command = {"entity_id": strip.light, "brightness": brightness, "transition": 0}
        testbed.client.post("/api/services/light/turn_on", command)
        delays.append(until(testbed.bus.transfers, "a frame")[0].seconds - start)
    delay = median(delays)
    print(
        f"  command to wire: {1000 * delay:.1f} ms, {delay / median(empty):.1f} x an empty action"
    )
    strip.remove()


def _local_strip(testbed: Testbed, led_count: int, clock_khz: int, rounds: int) -> None:
    size = settings(led_count).encoder.frame_bytes
    ours, baselines = [], []
    for _ in range(rounds):
        baselines.append(_baseline_load(testbed, "spi", size, 1000 * clock_khz))
        baseline_rate = frame_rate(testbed.bus, size)
        strip = testbed.add_spi(led_count)
        strip.set_options(clock_khz=clock_khz)
        testbed.start_rainbow(strip)
        testbed.bus.mark()
        ours.append(share_of_a_core(testbed.pid))
        rate = frame_rate(testbed.bus, size)
        strip.remove()
    print(
        f"  {led_count:,} LEDs: {rate:.1f} fps ({rate / baseline_rate:.0%}) "
        f"on {_format_comparison(ours, baselines)}"
    )


def _output_counter(strip: Strip, counter: str = "frames_sent") -> int:
    diagnostics = strip.client.get(f"/api/diagnostics/config_entry/{strip.entry_id}")
    return int(diagnostics["data"]["output"][counter])


def _matrix(testbed: Testbed) -> None:
    """Print the lowest frame rate and the highest load among the effects and scrolling text."""
    client, figures = testbed.client, {}
    strip = Strip.add(client, "virtual", name="Matrix", chip="hd107s", led_count=64 * 64)
    strip.edit_segment(strip.light, columns=64)
    strip.set_options(max_current_ma=8000, default_transition=0)
    (testbed.server.folder / "media" / "icon.gif").write_bytes(animated_icon())
    for name in (*(name for name, effect in EFFECTS.items() if effect.duration == inf), "text"):
        if name == "text":
            client.call("pixel_strip.show_text", strip.light, text=LONG_TEXT, icon="icon.gif")
            time.sleep(1)
        else:
            client.call("light.turn_on", strip.light, effect=name)
        time.sleep(0.2)
        frames, cpu, start = (
            _output_counter(strip, "frames_rendered"),
            cpu_seconds(testbed.pid),
            time.monotonic(),
        )
        time.sleep(2)
        frames, seconds = (
            _output_counter(strip, "frames_rendered") - frames,
            time.monotonic() - start,
        )
        figures[name] = frames / seconds, (cpu_seconds(testbed.pid) - cpu) / seconds
    strip.remove()
    slowest = min(figures, key=lambda name: figures[name][0])
    costliest = max(figures, key=lambda name: figures[name][1])
    print(
        f"  a matrix of 64 by 64: {figures[slowest][0]:.1f} fps or more ({slowest}), "
        f"on up to {figures[costliest][1]:.1%} of a core ({costliest}); "
        f"text with an icon: {figures['text'][0]:.1f} fps on {figures['text'][1]:.1%}"
    )


def _many_bridges(testbed: Testbed) -> None:
    ports = [testbed.start_bridge(number) for number in range(BRIDGES)]
    ours, baselines = [], []
    for _ in range(ROUNDS):
        baselines.append(
            _baseline_load(testbed, "bridges", settings(500).encoder.frame_bytes, *ports)
        )
        strips = [testbed.add_bridge(port, "hd107s", 500, LOOPBACK) for port in ports]
        testbed.start_rainbow(*strips)
        starts = [(_output_counter(strip), time.monotonic()) for strip in strips]
        ours.append(share_of_a_core(testbed.pid))
        slowest = min(
            (_output_counter(strip) - frames) / (time.monotonic() - start)
            for strip, (frames, start) in zip(strips, starts, strict=True)
        )
        for strip in strips:
            strip.remove()
    print(
        f"  {BRIDGES} bridges of 500 LEDs: {slowest:.1f} fps or more "
        f"on {_format_comparison(ours, baselines)}"
    )


def home() -> None:
    """Print memory, delay, and the load of one strip and of many."""
    print("\nIn a real Home Assistant")
    with running_testbed() as testbed:
        _longest_strip(testbed)
        _command_to_wire(testbed)
        _local_strip(testbed, 1000, 4000, ROUNDS)
        _local_strip(testbed, 10_000, 12_000, 1)
        _matrix(testbed)
        _many_bridges(testbed)
