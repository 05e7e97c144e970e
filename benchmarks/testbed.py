"""Runs a real Home Assistant for the benchmarks, with a fake SPI bus as slow as a real one."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
import os
from pathlib import Path
from tempfile import TemporaryDirectory
import time

from devtools import config_folder
from devtools.bridge import KEY, running_bridge
from devtools.client import Client
from devtools.server import Server, free_port
from devtools.strip import Strip
from devtools.usage import cpu_seconds
from tests.support.bus import FakeBus

SECONDS = 5
ROUNDS = 3


def share_of_a_core(pid: int) -> float:
    """Return the share of a core that a process uses over the next few seconds."""
    time.sleep(0.5)
    cpu, start = cpu_seconds(pid), time.monotonic()
    time.sleep(SECONDS)
    return (cpu_seconds(pid) - cpu) / (time.monotonic() - start)


def frame_rate(bus: FakeBus, frame_bytes: int = 0) -> float:
    """Return the frames a second since the bus was marked. Split frames need `frame_bytes`."""
    transfers = bus.transfers()[:-1]
    frames = sum(len(t.data) for t in transfers[:-1]) / (frame_bytes or len(transfers[0].data))
    return frames / (transfers[-1].seconds - transfers[0].seconds)


@dataclass
class Testbed:
    """A running Home Assistant, with a logged-in client, its SPI bus and any bridges."""

    server: Server
    client: Client
    bus: FakeBus
    exit_stack: ExitStack

    @property
    def pid(self) -> int:
        """Return Home Assistant's process id."""
        return self.server.process.pid

    def add_spi(self, led_count: int, chip: str = "hd107s") -> Strip:
        """Add a strip on the bus."""
        answers = {"chip": chip, "led_count": led_count, "device": self.bus.device}
        return Strip.add(self.client, "spi", name="Local", **answers)

    def start_bridge(self, number: int, capture: Path = Path(os.devnull)) -> int:
        """Start a bridge, and return its port."""
        port, mac = free_port(), f"02:00:00:00:00:{number:02}"
        log = self.server.folder / f"bridge{number}.log"
        self.exit_stack.enter_context(running_bridge(port, capture, log, "--mac", mac))
        return port

    def add_bridge(self, port: int, chip: str, led_count: int, host: str) -> Strip:
        """Add a strip on a bridge."""
        answers = {"chip": chip, "led_count": led_count, "host": host, "port": port, "key": KEY}
        return Strip.add(self.client, "bridge", name=str(port), **answers)

    def start_rainbow(self, *strips: Strip) -> None:
        """Start the effect that the benchmarks share."""
        lights = [strip.light for strip in strips]
        self.client.call("light.turn_on", lights, effect="rainbow", brightness=255, transition=0)


@contextmanager
def running_testbed() -> Iterator[Testbed]:
    """Run a Home Assistant that has no strips yet."""
    with ExitStack() as exit_stack:
        folder = Path(exit_stack.enter_context(TemporaryDirectory()))
        (media := folder / "media").mkdir()
        config_folder.prepare(folder, f"homeassistant:\n  media_dirs:\n    local: {media}\n")
        config_folder.link_integration(folder)
        bus = FakeBus(folder / "dev")
        fake = {"LD_PRELOAD": os.environ["FAKE_SPIDEV"], "FAKE_SPI_DIR": str(bus.folder)}
        server = Server(folder, free_port(), fake)
        exit_stack.callback(server.stop)
        server.start()
        client = Client(server.url)
        client.onboard("Benchmark", "benchmark", "benchmark")
        client.wait_until_running()
        yield Testbed(server, client, bus, exit_stack)
