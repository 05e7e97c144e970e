"""One strip's side of its supply: it asks for power, and holds the light back until then."""

from collections.abc import Callable
from math import inf

from homeassistant.const import STATE_OFF
from homeassistant.core import HomeAssistant, callback

from ..model.command import Command
from ..model.off_by_hand import OffByHand
from ..model.settings import Options
from ..render.compose import Stack
from ..render.darkness import lit_until
from ..render.fades import LONG_FADE_SECONDS
from ..stack.builder import StackConsumer
from .controller import SupplyController, SupplyState
from .records import Demand
from .registry import async_get_controller, async_leave_supplies


class SupplyGate:
    """Passes stacks on to the player while the strip has power, and a dark one otherwise.

    Without a supply, it passes everything on.
    """

    def __init__(
        self, hass: HomeAssistant, key: object, led_count: int, player: StackConsumer
    ) -> None:
        """Take the key of the strip's demand: its entry id, or any object for a colour check."""
        self.on_change: Callable[[], None] = lambda: None
        self.has_light_on: Callable[[], bool] = lambda: False
        self.restart_since: Callable[[float], Stack] = lambda _since: self._stack
        """Restarts the fades and alerts that began since a loop time, and returns the stack."""
        self._hass = hass
        self._key = key
        self._led_count = led_count
        self._player = player
        self._controller: SupplyController | None = None
        self._demand = Demand()
        self._stack: Stack = ()
        self._is_paused = False
        self._was_starting = False
        self._waiting_since = hass.loop.time()

    @property
    def state(self) -> SupplyState | None:
        """Return the supply's state, if there is a supply."""
        return self._controller.state if self._controller else None

    @property
    def off_by_hand(self) -> OffByHand:
        """Return what the strip has to store about its supply."""
        return self._controller.off_by_hand if self._controller else OffByHand.NO

    @property
    def is_open(self) -> bool:
        """Return whether light may go to the strip."""
        return self.state in (None, SupplyState.ON, SupplyState.HOLDING, SupplyState.TOLD_OFF)

    @property
    def draws_power(self) -> bool:
        """Return whether the strip has power. It has none while the plug reports off."""
        return not (self._controller and self._controller.plug.reported == STATE_OFF)

    def held_back_since(self) -> float:
        """Return since when the commands wait for power, or infinity if none does."""
        return self._waiting_since if self.state is SupplyState.STARTING else inf

    @callback
    def start(self, stack: Stack, options: Options, off_by_hand: OffByHand = OffByHand.NO) -> None:
        """Join the supply's controller, and show the first stack.

        If `off_by_hand` is not known, the supply of a lit strip is left as it is.
        """
        async_leave_supplies(self._hass, self._key, but=options.supply)
        if options.supply:
            self._controller = async_get_controller(self._hass, options.supply)
            self._demand = demand = self._controller.join(self._key)
            demand.delay, demand.hold = options.supply_delay, options.supply_hold
            self._set_stack(stack)
            if off_by_hand is not OffByHand.UNKNOWN or demand.wanted_until > self._hass.loop.time():
                self._controller.restore(off_by_hand)
            demand.on_change = self._on_supply_change
            self._controller.update()
        self._stack = stack
        self._on_supply_change()

    @callback
    def stop(self) -> None:
        """Stop following the supply. The demand stays, as the strip keeps its picture."""
        self._demand.on_change = lambda: None
        self._controller = None

    @callback
    def set_paused(self, *, paused: bool) -> None:
        """Withdraw the strip's demand during a colour check, or renew it."""
        self._is_paused = paused
        self.show(self._stack)

    @callback
    def on_command(self, command: Command, *, turns_on: bool = False) -> None:
        """Tell the supply of a command that asks for light, and whether a light went on by it."""
        if self._controller:
            self._controller.on_command(command, turns_on=turns_on)

    @callback
    def show(self, stack: Stack) -> None:
        """Show the stack that results from a command."""
        self._update_demand(stack)
        if self.state is not SupplyState.STARTING:
            self._waiting_since = self._hass.loop.time()
        self._player.show(stack if self.is_open else ())

    @callback
    def show_streamed(self, stack: Stack) -> None:
        """Show a stack that differs from the last only in a live input's picture."""
        self._update_demand(stack)
        if self.is_open:
            self._player.show_streamed(stack)

    def _update_demand(self, stack: Stack) -> None:
        demand = self._demand
        before = demand.lit_until, demand.wanted_until
        self._set_stack(stack)
        if self._controller and (demand.lit_until, demand.wanted_until) != before:
            self._controller.update()

    def _set_stack(self, stack: Stack) -> None:
        self._stack = stack
        if self._controller:
            demand, now = self._demand, self._hass.loop.time()
            shown = () if self._is_paused else stack
            until = demand.wanted_until = lit_until(shown, self._led_count)
            if now < until < inf:
                staying = lit_until(tuple(x for x in shown if x.level), self._led_count)
                demand.wanted_until = max(staying, until - LONG_FADE_SECONDS)
            # For a dark strip this is when it went dark, from which the hold counts.
            demand.lit_until = until if until > now else min(demand.lit_until, now)
            demand.has_light_on = self.has_light_on()

    def _on_supply_change(self) -> None:
        if self._was_starting and self.is_open:
            self._set_stack(self.restart_since(self._waiting_since))
            self._waiting_since = self._hass.loop.time()
        self._was_starting = self.state is SupplyState.STARTING
        self.on_change()
        self._player.show(self._stack if self.is_open else ())
