"""Makes the later of two commands to a light win, however long the earlier one takes."""

from dataclasses import dataclass, replace

from ..model.command import Command
from ..model.light_state import LightState
from .transitions import Transition


@dataclass
class CommandOrder:
    """The number of the newest command that has set each part of one light."""

    on_or_off: int = 0
    brightness: int = 0
    look: int = 0
    alert: int = 0
    end_of_alerts: int = 0

    def resolve(
        self, command: Command, current: LightState, state: LightState, transition: Transition
    ) -> tuple[LightState, Transition] | None:
        """Record a command, and return it without what later ones have set, if anything is left."""
        number = command.number
        sets_look = transition.sets_color and number >= self.look
        sets_brightness = transition.sets_brightness and state.is_on and number >= self.brightness
        self.look = number if sets_look else self.look
        self.brightness = number if sets_brightness else self.brightness
        if number >= self.on_or_off:
            self.on_or_off = number
            return state, transition
        if not (sets_look or sets_brightness):
            return None
        merged = replace(
            state if sets_look else current,
            is_on=current.is_on,
            owner=current.owner,
            brightness=(state if sets_brightness else current).brightness,
        )
        return merged, replace(transition, sets_brightness=False, sets_color=sets_look)

    def claim_alert(self, command: Command, *, ends_all: bool) -> bool:
        """Record a command that starts or ends an alert, and return whether it is the newest."""
        if ends_all:
            self.end_of_alerts = max(self.end_of_alerts, command.number)
        self.alert = max(self.alert, command.number)
        return self.alert == command.number
