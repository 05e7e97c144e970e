"""The interface of every output."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

type Sender = Callable[[], bool]
"""Sends one frame if that needs no wait, and returns whether it did."""


class OutputError(Exception):
    """An output cannot do its job. The message is for logs; the key names a translated text."""

    def __init__(self, key: str, message: str, **placeholders: object) -> None:
        super().__init__(message)
        self.key = key
        self.placeholders = {name: str(value) for name, value in placeholders.items()}


class Pulses(NamedTuple):
    """How a one-wire chip's values become the wire's bytes."""

    width: int
    """The wire's bits for each bit, and so its bytes for each byte."""
    zero: int
    one: int
    lead_bytes: int
    tail_bytes: int


@dataclass(frozen=True, kw_only=True)
class Signal:
    """The clock, timing and frame size that a strip needs from an SPI port."""

    clock_hz: int
    """The clock to aim at. The real one may be slower, but never faster."""
    least_clock_hz: int
    """The slowest clock that works. It is above 0 only for one-wire chips, which it times."""
    may_pause: bool
    gap_us: int
    frame_bytes: int
    leds_within: Callable[[int], int]
    """How many LEDs fit in a frame of so many bytes."""
    pulses: Pulses | None = None

    @property
    def frame_seconds(self) -> float:
        """Return how long a frame takes on the wire."""
        return 8 * self.frame_bytes / self.clock_hz


class Output(ABC):
    """A destination for frames. It can be opened again after `close`.

    Every method returns in bounded time, and raises only `OutputError`.
    """

    resend_seconds: float = 5
    """How long a still picture may go unsent."""
    max_fps: float = inf
    busy_seconds: float = 0
    """The least time after a frame during which the output cannot accept the next."""
    most_ahead = 32
    """How many frames are worth preparing at once. A power of two, so that strips keep in step."""
    takes_values = False
    """Whether the device makes the pulses itself. Like `max_fps`, this is known after `open`."""

    def __init__(self) -> None:
        self.on_lost: Callable[[OutputError], None] = lambda _error: None
        """Called when an open output fails between two frames."""
        self.on_advice: Callable[[Sequence[str]], None] = lambda _settings: None
        """Called with those of the device's own settings that would spoil the picture."""

    @abstractmethod
    async def open(self) -> None:
        """Open the device. The strip keeps its picture."""

    @abstractmethod
    async def send(self, frame: bytes) -> None:
        """Send a frame. The output must have room for it; see `wait_for_room`."""

    @abstractmethod
    async def close(self) -> None:
        """Free all that `open` acquired, even if it failed half-way. This never raises."""

    @abstractmethod
    def prepare(self, frames: Sequence[bytes]) -> list[Sender]:
        """Return senders for the first few frames of a motion, so that each is cheap to send.

        The senders must be called in order. Sending any other frame invalidates those that are
        left.
        """

    def details(self) -> dict[str, object]:
        """Return facts about the connection for the diagnostics."""
        return {}

    async def wait_for_room(self) -> None:  # noqa: B027
        """Return when the next frame would not have to queue."""

    async def flush(self) -> None:  # noqa: B027
        """Wait until every frame sent has reached the strip."""

    async def release(self) -> None:  # noqa: B027
        """Tell the device that no more frames will come, so that it stays dark."""
