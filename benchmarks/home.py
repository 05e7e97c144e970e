"""What strips cost a real Home Assistant."""

from contextlib import ExitStack
import os
from pathlib import Path
from tempfile import TemporaryDirectory
import time

from devtools import config_folder
from devtools.bridge import KEY, powered_bridge
from devtools.client import Client
from devtools.server import Server, free_port
from devtools.strip import Strip
from devtools.usage import cpu_seconds, resident_megabytes

BRIDGES = 8
SECONDS = 10


def _frames_sent(client: Client, strip: Strip) -> int:
    diagnostics = client.get(f"/api/diagnostics/config_entry/{strip.entry_id}")
    return int(diagnostics["data"]["output"]["frames_sent"])


def _start_bridge(running: ExitStack, folder: Path, number: int) -> int:
    port, mac = free_port(), f"02:00:00:00:00:{number:02}"
    log = folder / f"bridge{number}.log"
    running.enter_context(powered_bridge(port, Path(os.devnull), log, "--mac", mac))
    return port


def _longest_strip(client: Client, pid: int) -> None:
    Strip.add(client, "virtual", name="Small", chip="hd108", led_count=1)  # loads the code
    before = resident_megabytes(pid)
    strip = Strip.add(client, "virtual", name="Long", chip="hd108", led_count=20_000)
    for effect in client.state(strip.light)["attributes"]["effect_list"]:
        client.call("light.turn_on", strip.light, effect=effect)
        time.sleep(0.5)
    growth = resident_megabytes(pid) - before
    print(f"  20,000 LEDs, after every effect: {growth:.1f} MB more memory")
    strip.remove()


def _many_bridges(client: Client, pid: int, ports: list[int]) -> None:
    answers = {"chip": "hd107s", "led_count": 500, "host": config_folder.LOOPBACK, "key": KEY}
    strips = [Strip.add(client, "bridge", name=str(port), port=port, **answers) for port in ports]
    client.call("light.turn_on", [strip.light for strip in strips], effect="rainbow", transition=0)
    starts = [(_frames_sent(client, strip), time.monotonic()) for strip in strips]
    cpu = cpu_seconds(pid)
    time.sleep(SECONDS)
    load = (cpu_seconds(pid) - cpu) / SECONDS
    slowest = min(
        (_frames_sent(client, strip) - frames) / (time.monotonic() - start)
        for strip, (frames, start) in zip(strips, starts, strict=True)
    )
    print(f"  {BRIDGES} bridges of 500 LEDs: {slowest:.1f} fps or more, on {load:.1%} of a core")


def home() -> None:
    """Print the memory of the longest strip, and the load of many bridges."""
    print("\nIn a real Home Assistant")
    with ExitStack() as running:
        folder = Path(running.enter_context(TemporaryDirectory()))
        config_folder.prepare(folder)
        config_folder.link_integration(folder)
        server = Server(folder, free_port())
        running.callback(server.stop)
        server.start()
        client = Client(server.url)
        client.onboard("Benchmark", "benchmark", "benchmark")
        client.wait_until_running()
        _longest_strip(client, server.process.pid)
        ports = [_start_bridge(running, folder, number) for number in range(BRIDGES)]
        _many_bridges(client, server.process.pid, ports)
