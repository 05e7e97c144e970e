"""Packets as streaming programs build them, from the two specifications."""

from itertools import batched
from pathlib import Path
import socket
import struct


def channels(pixels):
    return bytes(value for pixel in pixels for value in pixel)


def ddp_packet(data, offset=0, *, flags=0x41, kind=0x0B, destination=1, sequence=0):
    timecode = bytes(4) if flags & 0x10 else b""
    header = struct.pack(">4BIH", flags, sequence, kind, destination, offset, len(data))
    return header + timecode + data


def ddp(pixels, *, push="last", first=0, **header):
    parts = list(batched(channels(pixels), 1440, strict=False))
    pushed = {"last": [len(parts) - 1], "all": range(len(parts)), "none": []}[push]
    return [
        ddp_packet(bytes(part), first + 1440 * n, flags=0x40 | (n in pushed), **header)
        for n, part in enumerate(parts)
    ]


def e131_packet(data, universe=1, *, cid=1, priority=100, sequence=0, options=0, code=0, sync=0):
    def layer(body):
        return struct.pack(">H", 0x7000 | len(body) + 2) + body

    dmp = layer(struct.pack(">BBHHHB", 2, 0xA1, 0, 1, len(data) + 1, code) + data)
    framing = struct.pack(">I64sBHBBH", 2, b"test", priority, sync, sequence, options, universe)
    root = struct.pack(">I", 4) + cid.to_bytes(16) + layer(framing + dmp)
    return struct.pack(">HH12s", 16, 0, b"ASC-E1.17") + layer(root)


def e131(pixels, *, size=510, pad=False, first=1, **header):
    parts = batched(channels(pixels), size, strict=False)
    return [
        e131_packet(bytes(part).ljust(512 if pad else 0, b"\xee"), universe, **header)
        for universe, part in enumerate(parts, first)
    ]


def send(packets, port, source="127.0.0.1"):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.bind((source, 0))
        for packet in packets:
            sender.sendto(packet, ("127.0.0.1", port))


def unread_bytes(port):
    """Return how much the kernel holds for the UDP sockets on a port."""
    _, *rows = map(str.split, Path("/proc/thread-self/net/udp").read_text().splitlines())
    return sum(int(row[4].split(":")[1], 16) for row in rows if row[1].endswith(f":{port:04X}"))


def free_udp_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]
