"""Put packets together into frames, without trusting a sender to say where one ends."""

import asyncio
from collections.abc import Callable

# The packets of one frame come far closer together than this.
TIMEOUT_SECONDS = 0.025


class FrameAssembler:
    """A frame is whole with its last channel. Where a packet was lost, the old values stay."""

    def __init__(
        self, loop: asyncio.AbstractEventLoop, size: int, on_frame: Callable[[bytes], None]
    ) -> None:
        self._loop = loop
        self._on_frame = on_frame
        self._values = bytearray(size)
        self._last_channel = size
        self._short_end = 0
        self._part = 0, b""
        self._timer: asyncio.TimerHandle | None = None

    def add(self, start: int, data: bytes) -> None:
        """Take some channels' values."""
        if self._timer and start <= self._part[0] and (start, data) != self._part:
            self.finish()
        end = start + len(data)
        self._values[start:end], self._part = data, (start, data)
        if end >= self._last_channel:
            self._last_channel, self._short_end = end, 0
            self._hand_on()
        elif not self._timer:
            self._timer = self._loop.call_later(TIMEOUT_SECONDS, self.finish)

    def finish(self) -> None:
        """Hand on a frame whose last channel has not come, if there is one."""
        if not self._timer:
            return
        end = self._part[0] + len(self._part[1])
        # Once is a lost packet. Twice is a sender with fewer pixels, which need not be waited for.
        if end == self._short_end:
            self._last_channel = end
        self._short_end = end
        self._hand_on()

    def drop(self) -> None:
        """Forget a frame that is not whole."""
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _hand_on(self) -> None:
        self.drop()
        self._on_frame(bytes(self._values))
