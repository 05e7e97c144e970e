"""When the next frame is due."""

from math import ceil, floor, inf


class Pacer:
    """Holds frames to a top rate, and renders a slow fade only about as often as it changes."""

    # Looking three times for each change of the output leaves no level out.
    LOOKS_PER_CHANGE = 3
    # A sender's clock is not ours, so a stream at our own top rate may be a little faster.
    STREAM_TOLERANCE = 0.97
    # How long after a streamed frame the next one is awaited, in periods and in seconds.
    STREAM_LEAD = 1.5
    STREAM_SECONDS = 0.5

    def __init__(self, max_fps: float) -> None:
        self.period = 1 / max_fps
        self._changed_at = -inf
        self._between_changes = 0.0
        self.earliest = -inf
        """No frame starts before this."""
        self._streamed_at = -inf

    @property
    def earliest_streamed(self) -> float:
        """Return the same for a streamed frame, which may make up for a late one before it."""
        return self.earliest - self.period

    def is_streaming(self, now: float) -> bool:
        """Return whether a stream sets the beat."""
        return now - self._streamed_at < self.STREAM_SECONDS

    def streamed(self, now: float, next_frame_in: float) -> float:
        """Note a streamed frame. Return when to render again, if no other comes."""
        self.earliest = max(self.earliest, now) + self.STREAM_TOLERANCE * self.period
        self._streamed_at = self._changed_at = now
        self._between_changes = 0
        # What moves beside a stream goes out with its frames, rather than in their way.
        return inf if next_frame_in == inf else now + self.STREAM_LEAD * self.period

    def played(self, slot: float, *, changed: bool) -> None:
        """Note that frames in motion have gone out in their slots, up to this one."""
        self.earliest = slot + self.period
        if changed:
            self._changed_at, self._between_changes = slot, self.period

    def next_frame(
        self, now: float, next_frame_in: float, *, commanded: bool, changed: bool
    ) -> float:
        """Note the frame rendered for `now`. Return when to render again, if no command comes."""
        # Counting from the slot rather than from now keeps a timer's lateness from adding up.
        is_on_time = now - self.earliest < self.period / 2
        self.earliest = (self.earliest if is_on_time else now) + self.period
        if next_frame_in <= self.period and not self.is_streaming(now):
            # Motion keeps to a beat that all strips share, so that one wake-up serves them all.
            # After a late frame it takes the earlier beat, or a slow output would get slower.
            beats = self.earliest / self.period
            self.earliest = (
                ceil(beats - 0.001) if commanded else floor(beats + 0.001)
            ) * self.period

        if commanded or changed:
            self._between_changes = 0 if commanded else now - self._changed_at
            self._changed_at = now
        if next_frame_in == inf:
            return inf
        wait = max(self._between_changes, now - self._changed_at) / self.LOOKS_PER_CHANGE
        return now + min(wait, next_frame_in)
