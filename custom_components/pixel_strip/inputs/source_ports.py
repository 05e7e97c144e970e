"""Tells two DDP programs on one machine apart by their source ports.

A port stands for a program only once it has repeated, as WLED opens a new one for each frame.
"""

from collections import deque

_FRAMES_KEPT = 8
_MAX_PORTS = 64
# Among more ports than this, one repeat is taken for chance: a system reuses ports at random.
_FEW_PORTS = 4

type _Origin = tuple[str, int]


class SourcePorts:
    """Remembers where the last frames came from."""

    def __init__(self) -> None:
        self._frames = deque[_Origin](maxlen=_FRAMES_KEPT)
        self._last_offsets: dict[_Origin, int] = {}
        self._repeated: dict[_Origin, None] = {}

    def is_alone(self, origin: _Origin) -> bool:
        """Return false if some other program goes on sending each frame from a new port."""
        return not self._are_many or self._frames[-1] == self._frames[-2] == origin

    @property
    def _are_many(self) -> bool:
        return len(self._last_offsets) > _FEW_PORTS

    def has_repeated(self, origin: _Origin, offset: int) -> bool:
        """Record a packet, and return whether its address and port have sent several frames."""
        if origin in self._repeated:
            return True
        # The packets of one frame come in rising order.
        if origin not in self._frames or offset <= self._last_offsets[origin]:
            self._frames.append(origin)
        self._last_offsets = {key: self._last_offsets.get(key, 0) for key in self._frames}
        self._last_offsets[origin] = offset
        if self._frames.count(origin) < (3 if self._are_many else 2):
            return False
        self._repeated[origin] = None
        if len(self._repeated) > _MAX_PORTS:
            del self._repeated[next(iter(self._repeated))]
        return True
