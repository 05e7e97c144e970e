"""The interface through which a player reports its frames and its output's status."""

from collections.abc import Sequence
from typing import Protocol

from ..outputs import OutputError
from .pipeline import Frame


class PlayerObserver(Protocol):
    """Receives a player's reports. The coordinator implements this."""

    @property
    def is_watched(self) -> bool:
        """Return whether `on_frame` should get every frame of a motion, not just a few a second."""

    def on_frame(self, frame: Frame, *, moving: bool) -> None:
        """Receive the frame that the strip now shows."""

    def on_status(self, error: OutputError | None) -> None:
        """Handle a new output status: a failure, a different failure, or `None` if it works."""

    def on_advice(self, settings: Sequence[str]) -> None:
        """Receive the list of the device's own settings that would spoil the picture."""
