"""The cost of streaming DDP, beside LedFx, with what each uses when idle taken off."""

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

from .house import ROUNDS, SECONDS, running_house, share_of_a_core

LED_COUNT = 600
DDP_PORT = 4048


class _Wled(BaseHTTPRequestHandler):
    """As little of WLED's web server as it takes to be streamed to."""

    def do_GET(self) -> None:
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps({"mac": "020000000001", "leds": {"count": LED_COUNT}}).encode())

    do_POST = do_GET  # noqa: N815

    @override
    def log_message(self, format: str, *args: object) -> None:
        pass


class _Sink:
    """Counts the DDP frames that arrive, now and then: waking it would be billed to the sender."""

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
    """Print both costs. The two take turns."""
    with (
        running_house() as house,
        running_ledfx(house.server.folder / "ledfx", LED_COUNT) as (pid, ledfx),
        ThreadingHTTPServer((LOOPBACK, 0), _Wled) as web,
        socket.socket(type=socket.SOCK_DGRAM) as port,
    ):
        port.bind((LOOPBACK, DDP_PORT))
        sink = _Sink(port)
        Thread(target=web.serve_forever, daemon=True).start()
        strip = Strip.add(house.client, "wled", host=f"{LOOPBACK}:{web.server_port}")
        ours, theirs = [], []
        for _ in range(ROUNDS):
            ours.append(
                sink.cost(
                    house.pid,
                    lambda: house.rainbow(strip),
                    lambda: house.client.call("light.turn_off", strip.light, transition=0),
                )
            )
            theirs.append(
                sink.cost(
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
