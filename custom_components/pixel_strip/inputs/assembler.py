"""Assembles packets into frames, without relying on the sender to mark the end of a frame."""

import asyncio
from collections.abc import Callable

# How long an incomplete frame waits. The packets of one frame come far closer together.
TIMEOUT_SECONDS = 0.025


class FrameAssembler:
    """Collects channel values, and emits a frame when its last channel arrives.

    The channels of a lost packet keep their values from the frame before.
    """

    def __init__(
        self, loop: asyncio.AbstractEventLoop, size: int, on_frame: Callable[[bytes], None]
    ) -> None:
        self._loop = loop
        self._on_frame = on_frame
        self._values = bytearray(size)
        self._last_channel = size
        self._incomplete_end = 0
        self._last_packet = 0, b""
        self._timer: asyncio.TimerHandle | None = None

    def add(self, start: int, data: bytes) -> None:
        """Store the values of the channels from `start` on."""
        if self._timer and start <= self._last_packet[0] and (start, data) != self._last_packet:
            self.finish()
        end = start + len(data)
        self._values[start:end], self._last_packet = data, (start, data)
        if end >= self._last_channel:
            self._last_channel, self._incomplete_end = end, 0
            self._emit_frame()
        elif not self._timer:
            self._timer = self._loop.call_later(TIMEOUT_SECONDS, self.finish)

    def finish(self) -> None:
        """Emit the pending frame, if there is one, although its last channel has not arrived."""
        if not self._timer:
            return
        end = self._last_packet[0] + len(self._last_packet[1])
        # One short frame means a lost packet. Two that end at the same channel mean a sender with
        # fewer pixels, so later frames do not wait for the rest.
        if end == self._incomplete_end:
            self._last_channel = end
        self._incomplete_end = end
        self._emit_frame()

    def reset(self, *, keep_values: bool) -> None:
        """Get ready for another stream. A pending frame is not emitted."""
        self._stop_timer()
        self._last_channel, self._incomplete_end = len(self._values), 0
        if not keep_values:
            self._values = bytearray(len(self._values))

    def _stop_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _emit_frame(self) -> None:
        self._stop_timer()
        self._on_frame(bytes(self._values))
