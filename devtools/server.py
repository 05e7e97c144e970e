"""Starts and stops a Home Assistant process."""

from collections.abc import Mapping
import os
from pathlib import Path
import socket
import subprocess
import sys

from .client import Client
from .config_folder import LOOPBACK, listen_on_loopback
from .waiting import until

START_SECONDS = 180
STOP_SECONDS = 60


class StartError(Exception):
    """Home Assistant did not come up."""


class PortBusyError(StartError):
    """Something else listens on the port."""


def free_port(wanted: int = 0) -> int:
    """Return the wanted port if it is free, or any free port for 0."""
    try:
        with socket.create_server((LOOPBACK, wanted)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        raise PortBusyError(f"Cannot use port {wanted}: {os.strerror(error.errno or 0)}") from error


class Server:
    """Runs Home Assistant on loopback from a configuration folder, as often as it is asked to."""

    def __init__(self, folder: Path, port: int, environment: Mapping[str, str] = {}) -> None:
        self.folder = folder
        self.port = port
        self.url = f"http://{LOOPBACK}:{port}"
        self.environment = {**os.environ, **environment}
        self.output = folder / "output.log"
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def process(self) -> subprocess.Popen[bytes]:
        """The process that was started last."""
        assert self._process, "Home Assistant was never started"
        return self._process

    @property
    def is_running(self) -> bool:
        """Whether the process is alive."""
        return self._process is not None and self._process.poll() is None

    def start(self) -> None:
        """Start the process, and return once it serves its frontend."""
        # Check the port first: if it is busy, Home Assistant starts its recovery mode, which
        # listens on every interface.
        listen_on_loopback(self.folder, free_port(self.port))
        options = ["--config", ".", "--skip-pip", "--log-no-color"]
        with self.output.open("ab") as output:
            self._process = subprocess.Popen(
                # Without -P, the working folder would come first in the search for modules.
                [sys.executable, "-P", "-m", "homeassistant", *options],
                cwd=self.folder,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                process_group=0,  # Ctrl-C must reach it once, through `stop`
            )
        until(self._is_serving, "Home Assistant to start", START_SECONDS)

    def stop(self) -> None:
        """Shut Home Assistant down cleanly, if it is running."""
        if not self.is_running:
            return
        self.process.terminate()
        try:
            self.process.wait(STOP_SECONDS)
        finally:
            self.kill()

    def kill(self) -> None:
        """End the process as a power cut would."""
        self.process.kill()
        self.process.wait()

    def log(self) -> str:
        """Return everything that Home Assistant has printed, over all of its starts."""
        return self.output.read_text(errors="replace") if self.output.exists() else ""

    def _is_serving(self) -> bool:
        if not self.is_running:
            last_lines = "\n".join(self.log().splitlines()[-20:])
            raise StartError(f"Home Assistant ended while starting:\n{last_lines}")
        return Client(self.url).answers("/manifest.json")
