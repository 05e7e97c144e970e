"""Frames that were rendered ahead, sent from a bare timer.

At 60 frames a second the processor's caches are cold at each wake-up, so what a frame costs is
mostly how much code it runs. Here that is a few lines.
"""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from .beat import Beat
from .pipeline import Frame


class Shot(NamedTuple):
    """A frame, the moment that it is for, and the longest that the next may wait."""

    moment: float
    frame: Frame
    patience: float


class Reel:
    """Plays all its shots but the last, which is left to the frame loop."""

    def __init__(
        self, beat: Beat, send: Callable[[bytes], bool], on_end: Callable[[], None]
    ) -> None:
        """`send` returns false for a frame that would have to wait, which ends the playing."""
        self.shots: deque[Shot] = deque()
        self.last: Shot | None = None
        """The last shot that was played since `play`."""
        self.sent = 0
        self._beat = beat
        self._send = send
        self._tell: Callable[[Frame], None] | None = None
        self._on_end = on_end
        self._slot = 0
        self._shown = b""
        self._lateness = 0.0

    def play(self, shown: Frame, period: float, tell: Callable[[Frame], None] | None) -> None:
        """Go on from the frame that the strip has, and tell of each if someone is watching."""
        self.last, self.sent = None, 0
        self._shown, self._tell, self._lateness = shown.data, tell, period / 2
        self._slot = self._beat.add(self.shots[0].moment, self._tick)

    def stop(self) -> None:
        """Play no more."""
        self._beat.remove(self._slot, self._tick)

    def take(self, now: float, period: float) -> Shot | None:
        """Return the shot for about now, if there is one, and drop those before it."""
        while self.shots:
            if now - (shot := self.shots.popleft()).moment < period / 2:
                return shot
        return None

    def _tick(self, now: float) -> None:
        shots = self.shots
        moment, frame, _ = shots[0]
        is_new = frame.data != self._shown
        is_late = now - moment > self._lateness
        if len(shots) == 1 or is_late or (is_new and not self._send(frame.data)):
            self._on_end()
            return
        self.last, self._shown = shots.popleft(), frame.data
        self.sent += is_new
        self._slot = self._beat.add(shots[0].moment, self._tick)
        if self._tell:
            self._tell(frame)
