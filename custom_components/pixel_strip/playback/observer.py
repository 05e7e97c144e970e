"""Who hears from a player."""

from collections.abc import Sequence
from typing import Protocol

from ..outputs import OutputError
from .pipeline import Frame


class PlayerObserver(Protocol):
    """The coordinator, as a player sees it."""

    @property
    def is_watched(self) -> bool:
        """Return whether every frame of a motion is wanted, and not just a few a second."""

    def on_frame(self, frame: Frame, *, moving: bool) -> None:
        """Take the picture that the strip now has."""

    def on_status(self, error: OutputError | None) -> None:
        """Learn that the output has failed, has failed in another way, or works."""

    def on_advice(self, settings: Sequence[str]) -> None:
        """Learn which of the device's own settings would spoil the picture."""

    def on_power(self, dark_at: float) -> None:
        """Learn that all light since that moment has waited for the supply. Show it anew."""
