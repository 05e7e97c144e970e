"""The firmware's host build, run through scripts/bridge, and what it has put on the wire."""

from contextlib import contextmanager, suppress
from dataclasses import dataclass
import os
from pathlib import Path
import socket
import subprocess

from devtools.bridge import KEY, SCRIPT
from devtools.server import free_port
from devtools.waiting import until
from tests.support.bus import read_transfers

ROOT = Path(__file__).parents[2]
NATIVE = ROOT / "tests/firmware/native"
TIMEOUT = 20  # seconds; only a failing test waits so long


@dataclass
class Bridge:
    process: subprocess.Popen
    host: str
    port: int
    capture: Path
    log: Path

    @property
    def url(self):
        return (
            f"ws://[{self.host}]:{self.port}/"
            if ":" in self.host
            else f"ws://{self.host}:{self.port}/"
        )

    def transfers(self):
        return read_transfers(self.capture)

    def wire(self):
        return [transfer.data for transfer in self.transfers()]

    def is_listening(self):
        assert self.process.poll() is None, self.log.read_text()
        with suppress(ConnectionRefusedError), socket.create_connection((self.host, self.port)):
            return True
        return False


@contextmanager
def running_bridge(folder, *options, host="127.0.0.1", capture=None, environment=None):
    """Run the sanitized build, and fail unless it ends cleanly: no crash, no report, no leak."""
    port = free_port()
    capture, log = capture or folder / f"wire-{port}", folder / f"log-{port}"
    command = [SCRIPT, "--sanitize", "--key", KEY, "--capture", capture]
    command += ["--host", host, "--port", str(port), *options]
    with log.open("w") as output:
        process = subprocess.Popen(
            command, stdout=output, stderr=output, env=os.environ | (environment or {})
        )
    try:
        bridge = Bridge(process, host, port, capture, log)
        until(bridge.is_listening, "the bridge to listen")
        yield bridge
        process.terminate()
        assert process.wait(TIMEOUT) == 0, log.read_text()
    finally:
        process.kill()
        process.wait()
