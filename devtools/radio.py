"""Simulates a household Wi-Fi link in front of loopback. It needs a private network."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
import fcntl
import os
from pathlib import Path
from random import Random
from select import select
import struct
import subprocess
from threading import Event, Thread
import time

ADDRESS = "127.9.9.9"
"""Packets sent to this address reach 127.0.0.1 over the link, and replies return over it."""

_INTERFACE = "radio"
_TUNSETIFF = 0x400454CA
_TUN_WITHOUT_HEADER = 0x1001
_TCP_WINDOW = 23040  # the firmware's TCP window, in bytes


@dataclass
class Link:
    """A simulated link whose two directions share the air time. Its fields may change in use."""

    round_trip: float = 0.010
    bits_per_second: float = 10e6
    loss: float = 0
    rng: Random = field(default_factory=Random)
    bytes_carried: int = 0
    _stalled_until: float = 0

    def stall(self, seconds: float) -> None:
        """Hold all packets back for a while, as a busy channel or a scanning radio does."""
        self._stalled_until = time.monotonic() + seconds

    def relay(self, device: int, stop: Event) -> None:
        """Carry packets until told to stop."""
        in_flight: deque[tuple[float, bytes]] = deque()
        air_free_at = 0.0
        while not stop.is_set():
            wait = max(in_flight[0][0] - time.monotonic(), 0) if in_flight else 0.05
            if select([device], [], [], wait)[0] and (packet := os.read(device, 2000))[0] >> 4 == 4:
                self.bytes_carried += len(packet)
                start = max(air_free_at, time.monotonic(), self._stalled_until)
                air_free_at = start + 8 * len(packet) / self.bits_per_second
                if self.rng.random() >= self.loss:
                    # Swapping the two addresses leaves every checksum right.
                    mirrored = packet[:12] + packet[16:20] + packet[12:16] + packet[20:]
                    in_flight.append((air_free_at + self.round_trip / 2, mirrored))
            while in_flight and in_flight[0][0] <= time.monotonic():
                os.write(device, in_flight.popleft()[1])


@contextmanager
def radio(link: Link) -> Iterator[Link]:
    """Bring the link up for the duration of the context."""
    if not os.environ.get("PRIVATE_NETWORK"):
        raise RuntimeError("the link would change this machine's own network")
    device, stop = os.open("/dev/net/tun", os.O_RDWR), Event()
    try:
        fcntl.ioctl(
            device, _TUNSETIFF, struct.pack("16sH", _INTERFACE.encode(), _TUN_WITHOUT_HEADER)
        )
        Path(f"/proc/sys/net/ipv4/conf/{_INTERFACE}/route_localnet").write_text("1")
        # lwIP has no selective acknowledgement, which is what hides a loss between Linux hosts.
        Path("/proc/sys/net/ipv4/tcp_sack").write_text("0")
        route = (
            f"route add {ADDRESS} dev {_INTERFACE} table local src 127.0.0.1 window {_TCP_WINDOW}"
        )
        for command in (f"link set {_INTERFACE} up", route):
            subprocess.run(["ip", *command.split()], check=True)
        (thread := Thread(target=link.relay, args=(device, stop))).start()
        try:
            yield link
        finally:
            stop.set()
            thread.join()
    finally:
        os.close(device)
