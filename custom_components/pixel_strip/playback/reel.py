"""Frames that were rendered ahead, sent from a bare timer.

At 60 frames a second the processor's caches are cold at each wake-up, so what a frame costs is
mostly how much code it runs. Here that is a few lines.
"""

from collections import deque
from collections.abc import Callable
from itertools import islice, pairwise

from ..outputs import Output, Sender
from .beat import Beat
from .pipeline import Frame
from .renderer import Shot

# In periods. A frame that is late still goes out, unless the next is about due.
_MAX_LATENESS = 0.9


class Reel:
    """Plays shots until the last, or one that is late or must wait. That is the frame loop's."""

    def __init__(
        self,
        beat: Beat,
        output: Output,
        on_sent: Callable[[], float],
        on_end: Callable[[], None],
    ) -> None:
        """`on_sent` returns by when the output needs a frame again, even if none is new."""
        self.shots: deque[Shot] = deque()
        self.last: Shot | None = None
        """The last shot that was played since `play`."""
        self._beat = beat
        self._output = output
        self._senders: deque[Sender] = deque()
        """One for each shot that differs from the one before."""
        self._tell: Callable[[Frame], None] | None = None
        self._on_sent = on_sent
        self._on_end = on_end
        self._slots: list[int] = []
        self._shown = b""
        self._lateness = self._resend_at = 0.0

    def play(
        self, shown: Frame, period: float, resend_at: float, tell: Callable[[Frame], None] | None
    ) -> None:
        """Go on from the frame that the strip has, and tell of each if someone is watching."""
        self.last, self._shown, self._tell = None, shown.data, tell
        self._lateness, self._resend_at = _MAX_LATENESS * period, resend_at
        frames = [shown.data, *(shot.frame.data for shot in self.shots)][:-1]
        changes = [n for n, (old, new) in enumerate(pairwise(frames)) if new != old]
        self._senders = deque(self._output.prepare([frames[n + 1] for n in changes]))
        # All timers are set now, while that code is in the caches.
        last = [*changes, len(self.shots) - 1][len(self._senders)]
        self._slots = [self._beat.add(x.moment, self._tick) for x in islice(self.shots, last + 1)]

    def stop(self) -> None:
        """Play no more."""
        for slot in self._slots:
            self._beat.remove(slot, self._tick)

    def take(self, now: float, period: float) -> Shot | None:
        """Return the shot for about now, if there is one, and drop those before it."""
        while self.shots:
            if now - (shot := self.shots.popleft()).moment < period / 2:
                return shot
        return None

    def _tick(self, now: float) -> None:
        shots = self.shots
        moment, frame, _ = shots[0]
        if len(shots) == 1 or now - moment > self._lateness or not self._show(frame.data, now):
            self._on_end()
            return
        self.last = shots.popleft()
        if self._tell:
            self._tell(frame)

    def _show(self, data: bytes, now: float) -> bool:
        if data == self._shown:
            return now < self._resend_at
        if not (self._senders and self._senders.popleft()()):
            return False
        self._shown, self._resend_at = data, self._on_sent()
        return True
