"""What a supply's controller goes by: the strips' demands, and who last switched it off."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from homeassistant.core import Context

from ..model.command import Command


@dataclass
class Demand:
    """What one strip, or one colour check, needs of its supply. Times are the event loop's."""

    delay: float = 0
    hold: float = 0
    lit_until: float = -inf
    """Until when it shows light. The hold counts from then."""
    wanted_until: float = -inf
    """The same without the end of a fade-out, for which no supply is switched on."""
    has_light_on: bool = False
    """Whether a light's state is on, even if it shows black or waits for a stream."""
    on_change: Callable[[], None] = lambda: None
    """Called when the supply or its plug changes state. It must not call the controller."""


class SwitchedOff(NamedTuple):
    """When someone else switched the supply off, as a loop time and as a ULID, and who."""

    at: float = -inf
    ulid: str = ""
    context: Context | None = None

    def is_ended_by(self, command: Command, *, turns_on: bool) -> bool:
        """Return whether a command allows power, and was given after the switching off."""
        # A script that a person started earlier has their user, but they gave no command since.
        is_new = not (command.began_before(self.ulid) or command.context == self.context)
        return command.given_at >= self.at and (turns_on or (command.is_by_person and is_new))
