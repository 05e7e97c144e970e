"""Runs LedFx as a process that streams DDP to loopback. It needs a private network."""

from collections.abc import Iterator
from contextlib import contextmanager
import os
from pathlib import Path
import signal
import subprocess

from .client import Client
from .config_folder import LOOPBACK
from .server import free_port
from .waiting import until

GRADIENT = {"type": "gradient", "config": {"gradient_roll": 2}}
EFFECT_PATH = "/api/virtuals/strip/effects"


@contextmanager
def running_ledfx(folder: Path, led_count: int) -> Iterator[tuple[int, Client]]:
    """Run LedFx with one device and no effect. Yield its process id and a client for its API."""
    port = free_port()
    command = [os.environ["LEDFX"], "--offline", "--no-tray", "--host", LOOPBACK, "-p", str(port)]
    quiet = subprocess.DEVNULL
    with subprocess.Popen([*command, "-c", folder], stdout=quiet, stderr=quiet) as process:
        try:
            api = Client(f"http://{LOOPBACK}:{port}")
            until(lambda: api.answers("/api/devices"), "LedFx to start", 120)
            device = {"name": "strip", "ip_address": LOOPBACK, "pixel_count": led_count}
            api.post("/api/devices", {"type": "ddp", "config": device})
            yield process.pid, api
        finally:
            process.send_signal(signal.SIGINT)
