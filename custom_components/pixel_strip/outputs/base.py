"""The interface of every output."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf


class OutputError(Exception):
    """An output cannot do its job. The message is for logs; the key names a translated text."""

    def __init__(self, key: str, message: str, **placeholders: object) -> None:
        super().__init__(message)
        self.key = key
        self.placeholders = {name: str(value) for name, value in placeholders.items()}


@dataclass(frozen=True, kw_only=True)
class Signal:
    """What a strip's frames need of an SPI port."""

    clock_hz: int
    """The clock to aim at. The real one may be slower, but never faster."""
    least_clock_hz: int
    """Above 0 for one-wire chips, whose timing the clock makes."""
    may_pause: bool
    gap_us: int
    frame_bytes: int
    leds_within: Callable[[int], int]
    """How many LEDs fit in a frame of so many bytes."""

    @property
    def frame_seconds(self) -> float:
        """Return how long a frame takes on the wire."""
        return 8 * self.frame_bytes / self.clock_hz


class Output(ABC):
    """A port for frames. It can be opened again after `close`.

    Every method returns in bounded time, and raises `OutputError` alone.
    """

    resend_seconds: float = 5
    """How long a still picture may go unsent."""
    max_fps: float = inf

    def __init__(self) -> None:
        self.on_lost: Callable[[OutputError], None] = lambda _error: None
        """Called when an open output fails between two frames."""
        self.on_advice: Callable[[Sequence[str]], None] = lambda _settings: None
        """Called with the settings of the device's own that would spoil the picture."""

    @abstractmethod
    async def open(self) -> None:
        """Take the device. The strip keeps its picture."""

    @abstractmethod
    async def send(self, frame: bytes) -> None:
        """Send a frame, and return when there is room for the next."""

    @abstractmethod
    async def close(self) -> None:
        """Free all that `open` took, also if it failed half-way. This never raises."""

    async def flush(self) -> None:  # noqa: B027
        """Wait until every frame sent has reached the strip."""

    async def give_back(self) -> None:  # noqa: B027
        """Tell the device that no more frames will come, so that it stays dark."""
