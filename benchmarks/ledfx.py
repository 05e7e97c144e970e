"""Compares the cost of streaming DDP with LedFx's, after subtracting each one's idle load."""

from collections.abc import Callable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
import json
import socket
from statistics import median
from threading import Thread
import time
from typing import override

from devtools.config_folder import LOOPBACK
from devtools.ledfx import EFFECT_PATH, GRADIENT, running_ledfx
from devtools.strip import Strip

from .testbed import ROUNDS, SECONDS, running_testbed, share_of_a_core

LED_COUNT = 600
DDP_PORT = 4048


class _FakeWled(BaseHTTPRequestHandler):
    """A minimal fake of WLED's web server, which is enough for a strip to stream to it."""

    def do_GET(self) -> None:
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps({"mac": "020000000001", "leds": {"count": LED_COUNT}}).encode())

    do_POST = do_GET  # noqa: N815

    @override
    def log_message(self, format: str, *args: object) -> None:
        pass


class _FrameCounter:
    """Counts the DDP frames that arrive. It polls, as waking it would add to the sender's load."""

    def __init__(self, port: socket.socket) -> None:
        self.frames = 0
        Thread(target=self._count, args=(port,), daemon=True).start()

    def _count(self, port: socket.socket) -> None:
        port.setblocking(False)
        with suppress(OSError):
            while True:
                try:
                    self.frames += port.recv(2000)[0] & 1
                except BlockingIOError:
                    time.sleep(0.05)

    def cost(self, pid: int, start: Callable[[], object], stop: Callable[[], object]) -> float:
        """Return the share of a core that 60 frames a second add."""
        idle = share_of_a_core(pid)
        start()
        before = self.frames
        busy = share_of_a_core(pid)
        rate = (self.frames - before) / (SECONDS + 0.5)
        stop()
        return (busy - idle) * 60 / rate


def beside_ledfx() -> None:
    """Print the load of Pixel Strip and of LedFx, which are measured in turns."""
    with (
        running_testbed() as testbed,
        running_ledfx(testbed.server.folder / "ledfx", LED_COUNT) as (pid, ledfx),
        ThreadingHTTPServer((LOOPBACK, 0), _FakeWled) as web,
        socket.socket(type=socket.SOCK_DGRAM) as port,
    ):
        port.bind((LOOPBACK, DDP_PORT))
        counter = _FrameCounter(port)
        Thread(target=web.serve_forever, daemon=True).start()
        strip = Strip.add(testbed.client, "wled", host=f"{LOOPBACK}:{web.server_port}")
        ours, theirs = [], []
        for _ in range(ROUNDS):
            ours.append(
                counter.cost(
                    testbed.pid,
                    lambda: testbed.start_rainbow(strip),
                    lambda: testbed.client.call("light.turn_off", strip.light, transition=0),
                )
            )
            theirs.append(
                counter.cost(
                    pid,
                    lambda: ledfx.post(EFFECT_PATH, GRADIENT),
                    lambda: ledfx.delete(EFFECT_PATH),
                )
            )
        strip.remove()
        web.shutdown()
    ratio = median(other / own for own, other in zip(ours, theirs, strict=True))
    print(f"\n{LED_COUNT} LEDs over DDP at 60 fps: {median(ours):.1%} of a core")
    print(f"  LedFx takes {median(theirs):.1%}, which is {ratio:.1f} x as much")
