"""Runs the bridge's firmware as a process on loopback."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
import subprocess

from .waiting import until

SCRIPT = Path(__file__).parent.parent / "scripts/bridge"
KEY = "correct-horse-battery"


@contextmanager
def running_bridge(
    port: int, capture: Path, log: Path, *options: str, key: str = KEY
) -> Iterator[subprocess.Popen[bytes]]:
    """Run a bridge, and kill it afterwards as a power cut would. Fail if it ends by itself."""
    command = [str(SCRIPT), "--key", key, "--port", str(port), "--capture", str(capture), *options]
    with (
        log.open("w") as output,
        subprocess.Popen(command, stdout=output, stderr=output) as process,
    ):
        try:
            until(lambda: "finished successfully" in log.read_text(), "the bridge to start")
            yield process
            assert process.poll() is None, log.read_text()
        finally:
            process.kill()
