"""The firmware's host build, run through scripts/bridge, and what it has put on the wire."""

from contextlib import contextmanager, suppress
from dataclasses import dataclass
import os
from pathlib import Path
import socket
import struct
import subprocess
import time
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
SCRIPT = ROOT / "scripts/bridge"
NATIVE = ROOT / "tests/firmware/native"
KEY = "correct-horse-battery"
PATIENCE = 20  # seconds; only a failing test waits so long


class Transfer(NamedTuple):
    start_ns: int
    hz: int
    mode: int
    data: bytes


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
        records, found = self.capture.read_bytes(), []
        while records:
            start_ns, hz, mode, length = struct.unpack_from("<QIII", records)
            found.append(Transfer(start_ns, hz, mode, records[20 : 20 + length]))
            records = records[20 + length :]
        return found

    def wire(self):
        return [transfer.data for transfer in self.transfers()]

    def is_listening(self):
        assert self.process.poll() is None, self.log.read_text()
        with suppress(ConnectionRefusedError), socket.create_connection((self.host, self.port)):
            return True
        return False


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)


def free_port(host="127.0.0.1"):
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    with socket.create_server((host, 0), family=family) as server:
        return server.getsockname()[1]


@contextmanager
def running_bridge(folder, *options, host="127.0.0.1", capture=None, environment=None):
    """Run the sanitized build, and fail unless it ends cleanly: no crash, no report, no leak."""
    port = free_port(host)
    capture, log = capture or folder / f"wire-{port}", folder / f"log-{port}"
    command = [SCRIPT, "--sanitize", "--key", KEY, "--capture", capture]
    command += ["--host", host, "--port", str(port), *options]
    with log.open("w") as output:
        process = subprocess.Popen(
            command, stdout=output, stderr=output, env=os.environ | (environment or {})
        )
    try:
        bridge = Bridge(process, host, port, capture, log)
        wait_until(bridge.is_listening)
        yield bridge
        process.terminate()
        assert process.wait(PATIENCE) == 0, log.read_text()
    finally:
        process.kill()
        process.wait()
