"""The UDP sockets, one for each port that any input uses."""

import asyncio
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from itertools import batched
import socket

from .packet import Protocol
from .receiver import Receiver

_ANY_ADDRESS = "0.0.0.0"  # noqa: S104
_LONGEST_DATAGRAM = 65_535
_RECEIVE_BUFFER = 1 << 20
# Linux's default limit on the groups that one socket joins.
_GROUPS_PER_SOCKET = 20

# Reading a port takes at most this share of the event loop's time. The kernel drops the packets
# that are not read.
MAX_LOOP_SHARE = 0.25
LONGEST_READ_SECONDS = 0.001
_WAKE_UP_SECONDS = 0.0001
_BURST_SECONDS = 0.1


class Ports:
    """Opens a port for its first receiver, and closes it after its last."""

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self._loop = loop
        self._open: dict[int, _Port] = {}

    def probe(self, number: int) -> None:
        """Raise `OSError` if the port could not be used."""
        if number not in self._open:
            _bind(number).close()

    def add(self, receiver: Receiver) -> None:
        """Pass every packet on the receiver's port to it from now on, or raise `OSError`."""
        subscription = receiver.subscription
        if subscription.port not in self._open:
            self._open[subscription.port] = _Port(self._loop, subscription.port)
        self._open[subscription.port].receivers.setdefault(subscription.protocol, []).append(
            receiver
        )

    def remove(self, receiver: Receiver) -> None:
        """Stop passing packets to a receiver, and close its port if no other uses it."""
        subscription = receiver.subscription
        receivers = self._open[subscription.port].receivers
        receivers[subscription.protocol].remove(receiver)
        if not any(receivers.values()):
            self._open.pop(subscription.port).close()


def join_groups(groups: Iterable[str]) -> ExitStack:
    """Join multicast groups until the returned stack is closed, or raise `OSError`."""
    with ExitStack() as members:
        for batch in batched(groups, _GROUPS_PER_SOCKET, strict=False):
            member = members.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            for group in batch:
                request = socket.inet_aton(group) + socket.inet_aton(_ANY_ADDRESS)
                member.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, request)
        return members.pop_all()


class _Port:
    """One open UDP port. It reads many datagrams at a wake-up, where asyncio would read one."""

    def __init__(self, loop: asyncio.AbstractEventLoop, number: int) -> None:
        self.receivers: dict[Protocol, list[Receiver]] = {}
        self._loop = loop
        self._socket = _bind(number)
        self._next_read_at = 0.0
        self._resume_timer: asyncio.TimerHandle | None = None
        self._listen()

    def close(self) -> None:
        if self._resume_timer:
            self._resume_timer.cancel()
        self._loop.remove_reader(self._socket)
        self._socket.close()

    def _listen(self) -> None:
        self._loop.add_reader(self._socket, self._read)

    def _read(self) -> None:
        clock = self._loop.time
        started = now = clock()
        with suppress(OSError):
            while now < started + LONGEST_READ_SECONDS:
                datagram, origin = self._socket.recvfrom(_LONGEST_DATAGRAM)
                for protocol, receivers in self.receivers.items():
                    packet = protocol.parse(datagram)
                    for receiver in receivers:
                        receiver.take(packet, origin, now)
                now = clock()
        # Cap the time counted: any more went to another thread, or to a pause of the process.
        spent = min(now - started, 2 * LONGEST_READ_SECONDS) + _WAKE_UP_SECONDS
        self._next_read_at = (
            max(self._next_read_at, started - _BURST_SECONDS) + spent / MAX_LOOP_SHARE
        )
        if self._next_read_at > now:
            self._loop.remove_reader(self._socket)
            self._resume_timer = self._loop.call_at(self._next_read_at, self._listen)


def _bind(number: int) -> socket.socket:
    # SO_REUSEADDR stays off, because of two programs on one port only one would get the packets.
    with ExitStack() as opened:
        udp = opened.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        udp.setblocking(False)
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _RECEIVE_BUFFER)
        udp.bind((_ANY_ADDRESS, number))
        opened.pop_all()
    return udp
