"""The state machine of one supply, which all strips that name its entity share.

| From | When | To |
|---|---|---|
| Off | A strip needs light, or the plug is switched on while a strip names it | Starting |
| Starting | The plug has answered, and the delay has passed | On, or holding |
| On | No strip needs light | Holding |
| On | The plug drops out and returns off | Starting |
| Holding | A strip needs light | On |
| Holding | The hold has passed | Off |
| Off | The plug refuses to turn off, or still reports on after a minute | Holding |
| Any | Someone else switches the plug off | Off by hand if in use, or else off |
| Any | Someone else calls an action to turn it off | Told off if in use, or else off |
| Told off | The plug reports off. After the hold, we tell it to as well | Off by hand |
| Told off | Someone turns it on, it returns on from a drop-out, or a command allows it | On |
| Off by hand | The plug is switched on, or a command allows it | Starting, or off |
"""

from datetime import datetime
from enum import StrEnum, auto
from math import inf

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import STATE_OFF, STATE_ON, STATE_UNAVAILABLE
from homeassistant.core import CALLBACK_TYPE, Context, HassJob, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later
from homeassistant.util.ulid import ulid_now

from ..const import CONF_SUPPLY, DOMAIN
from ..model.command import Command
from ..model.off_by_hand import OffByHand
from .plug import Plug
from .records import Demand, SwitchedOff

# How long after an attempt that did not work the plug is told again to turn off.
RETRY_OFF_SECONDS = 60
_LOADING = (
    ConfigEntryState.UNLOAD_IN_PROGRESS,
    ConfigEntryState.NOT_LOADED,
    ConfigEntryState.SETUP_IN_PROGRESS,
)


class SupplyState(StrEnum):
    """The states of a supply."""

    OFF = auto()
    STARTING = auto()
    ON = auto()
    HOLDING = auto()
    TOLD_OFF = auto()
    """Off by hand, but the plug has not reported it. The call may fail, so the strips stay lit."""
    OFF_BY_HAND = auto()


class SupplyController:
    """Turns a supply on before any light, and off after a while of dark.

    If the plug cannot be switched on, the supply counts as on, so that the lights still work.
    Without demands it switches nothing after the last hold, but remembers "off by hand".
    """

    def __init__(self, hass: HomeAssistant, entity_id: str) -> None:
        self.plug = Plug(hass, entity_id, self._on_report, self._on_foreign_call, self._on_switched)
        self.state = SupplyState.OFF
        self.demands: dict[object, Demand] = {}
        """By entry id or colour check. A strip's stays through a reload, as its picture does."""
        self._hass = hass
        self._powered_at = self._hold_until = self._retry_at = -inf
        self._switched_off = SwitchedOff()
        self._was_left_lit = False
        """Whether a strip with a light on has left since the supply was last off."""
        self._cancel_timer: CALLBACK_TYPE | None = None
        self._is_closed = False

    @property
    def is_off(self) -> bool:
        """Return whether the supply is off, by hand or not."""
        return self.state in (SupplyState.OFF, SupplyState.OFF_BY_HAND)

    @property
    def off_by_hand(self) -> OffByHand:
        """Return what a strip has to store for `restore`."""
        if self.state is SupplyState.TOLD_OFF:
            return OffByHand.UNCONFIRMED
        return OffByHand.YES if self.state is SupplyState.OFF_BY_HAND else OffByHand.NO

    @callback
    def join(self, key: object) -> Demand:
        """Return a strip's demand, which may be a new one."""
        # A plug that has not reported yet counts as on, so that a restart blanks no lit strip.
        if not self.demands and self.state is SupplyState.OFF and self.plug.reported != STATE_OFF:
            self._powered_at = self._hass.loop.time()
            self._enter(SupplyState.HOLDING)
        return self.demands.setdefault(key, Demand())

    @callback
    def restore(self, off_by_hand: OffByHand) -> None:
        """Take what a strip has stored. A plug that reports on is believed."""
        if off_by_hand is not OffByHand.NO and self.plug.reported != STATE_ON:
            is_sure = off_by_hand is OffByHand.YES or self.plug.reported == STATE_OFF or self.is_off
            self.plug.cancel_request()
            self._enter(SupplyState.OFF_BY_HAND if is_sure else SupplyState.TOLD_OFF)

    @callback
    def leave(self, key: object) -> None:
        """Remove a demand. Its hold still runs."""
        if demand := self.demands.pop(key, None):
            dark_since = max(min(demand.lit_until, self._hass.loop.time()), self._powered_at)
            self._hold_until = max(self._hold_until, dark_since + demand.hold)
            self._was_left_lit |= demand.has_light_on and not self.is_off
            self.update()

    @callback
    def on_command(self, command: Command, *, turns_on: bool) -> None:
        """Take a command that turns a light on, changes a lit one, or starts an alert."""
        if self.state is SupplyState.OFF_BY_HAND:
            if self._switched_off.is_ended_by(command, turns_on=turns_on):
                self._enter(SupplyState.OFF)
                self.update()
        elif self.state is SupplyState.TOLD_OFF:
            if self._switched_off.is_ended_by(command, turns_on=turns_on):
                self.plug.switch(on=True)
                # The command's demand follows in a moment, so it is too early to update.
                self._enter(SupplyState.ON, until=self._hass.loop.time() + 1)
        elif self.state is SupplyState.ON:
            if (turns_on or command.is_by_person) and self.plug.reported != STATE_ON:
                self.plug.switch(on=True)
            self._ensure_plug_is_on()

    @callback
    def update(self) -> None:
        """Take the step that the demands and the time call for."""
        if self._is_closed:
            return
        now = self._hass.loop.time()
        lit_until = max((x.lit_until for x in self.demands.values()), default=-inf)
        if self.state is SupplyState.OFF:
            if any(now < x.wanted_until for x in self.demands.values()):
                self._start()
        elif self.state is SupplyState.TOLD_OFF:
            self._update_told_off(now)
        elif self.state in (SupplyState.ON, SupplyState.HOLDING):
            if now < lit_until:
                if self.state is SupplyState.HOLDING:
                    self._ensure_plug_is_on()
                self._enter(SupplyState.ON, until=lit_until)
            elif now < (off_at := self._end_of_hold()):
                self._enter(SupplyState.HOLDING, until=off_at)
            else:
                self.plug.switch(on=False)
                self._enter(SupplyState.OFF, until=now + RETRY_OFF_SECONDS)

    async def async_shut_down(self) -> None:
        """End the last hold early if no strip is left, as nothing would end it after a restart."""
        if not (self.demands or self.is_off):
            self.plug.switch(on=False)
            self.close()
            await self.plug.async_wait()

    @callback
    def close(self) -> None:
        """Stop following the plug, and leave it as it is."""
        if not self._is_closed:
            self._is_closed = True
            self._set_timer(inf)
            self.plug.stop()

    def _start(self) -> None:
        self.plug.switch(on=True)
        # An unavailable plug may well be on, and there is no answer to wait for.
        is_unavailable = self.plug.reported == STATE_UNAVAILABLE
        self._enter(SupplyState.ON if is_unavailable else SupplyState.STARTING)
        if is_unavailable:
            self.update()

    def _ensure_plug_is_on(self) -> None:
        if not (self.plug.is_believed_on or self._is_closed):
            self.plug.switch(on=True)

    def _end_of_hold(self) -> float:
        holds = (max(x.lit_until, self._powered_at) + x.hold for x in self.demands.values())
        # A strip that is still loading may be lit, and must not lose its power for a moment.
        is_strip_loading = any(
            entry.options.get(CONF_SUPPLY) == self.plug.entity_id
            and entry.entry_id not in self.demands
            and entry.state in _LOADING
            for entry in self._hass.config_entries.async_entries(DOMAIN, include_disabled=False)
        )
        soon = self._hass.loop.time() + 1 if is_strip_loading else -inf
        return max(self._hold_until, self._retry_at, soon, *holds)

    def _on_report(self, previous: str, switched_off_by: Context | None) -> None:
        reported = self.plug.reported
        self._retry_at = -inf
        if switched_off_by:
            self._switched_off = SwitchedOff(self._hass.loop.time(), ulid_now(), switched_off_by)
        if self.is_off:
            if reported == STATE_ON and self.demands:
                self._wait_for_power()
            elif reported == STATE_ON and previous != STATE_OFF and self._is_turning_off:
                self._enter(SupplyState.HOLDING)
            elif reported == STATE_ON or (reported == STATE_OFF and self.state is SupplyState.OFF):
                self._enter(SupplyState.OFF)
        elif self.state is SupplyState.TOLD_OFF:
            if reported == STATE_OFF:
                self._enter(SupplyState.OFF_BY_HAND)
            # An "on" straight after "off" may be the late report of a call from before.
            elif reported == STATE_ON and previous != STATE_OFF:
                self._enter(SupplyState.ON)
        elif switched_off_by:
            self.plug.cancel_request()
            self._enter(SupplyState.OFF_BY_HAND if self._is_in_use() else SupplyState.OFF)
        elif reported == STATE_OFF:
            self._enter(SupplyState.OFF)
        elif previous == STATE_UNAVAILABLE and self.state is SupplyState.ON:
            self._ensure_plug_is_on()
        self._notify()
        self.update()

    def _on_foreign_call(self, on: bool, context: Context) -> None:
        now = self._hass.loop.time()
        if not on:
            self._switched_off = SwitchedOff(now, ulid_now(), context)
        # Core passes over an unavailable plug, so such a call only tells us what someone wants.
        is_reachable = self.plug.reported != STATE_UNAVAILABLE
        if on and is_reachable and not self.demands and now >= self._hold_until:
            # No strip is left, so the plug is its owner's, and we stop trying to turn it off.
            self._enter(SupplyState.OFF)
        elif self.state is SupplyState.TOLD_OFF:
            if on and is_reachable:
                self._enter(SupplyState.ON)
        elif not (on or self.is_off):
            self.plug.cancel_request()
            if self._is_in_use():
                is_off = self.plug.is_surely_off
                self._enter(SupplyState.OFF_BY_HAND if is_off else SupplyState.TOLD_OFF)
            elif is_reachable:
                self._enter(SupplyState.OFF, until=now + RETRY_OFF_SECONDS)
        self.update()

    def _update_told_off(self, now: float) -> None:
        reported = self.plug.reported
        # A plug that has never reported our "on" has no "off" to report either.
        sure_at = self._switched_off.at + RETRY_OFF_SECONDS
        due_at = sure_at if reported == STATE_OFF else self._end_of_hold()
        if now < due_at:
            self._set_timer(due_at)
        elif reported == STATE_OFF:
            self._enter(SupplyState.OFF_BY_HAND)
        elif reported != STATE_UNAVAILABLE:
            # The call may have failed, and the plug must not stay on for good.
            self.plug.switch(on=False)
            self._retry_at = now + RETRY_OFF_SECONDS
            self._set_timer(self._retry_at)

    def _is_in_use(self) -> bool:
        now = self._hass.loop.time()
        return self._was_left_lit or any(
            x.has_light_on or now < x.wanted_until for x in self.demands.values()
        )

    def _on_switched(self, on: bool, succeeded: bool) -> None:
        if self._is_closed:
            return
        if self.state is SupplyState.STARTING:
            self._wait_for_power()
        elif self.state is SupplyState.TOLD_OFF:
            if succeeded and not on and self.plug.reported != STATE_ON:
                self._enter(SupplyState.OFF_BY_HAND)
        elif self._is_turning_off and not (on or succeeded) and self._may_still_be_on():
            self._retry_at = self._hass.loop.time() + RETRY_OFF_SECONDS
            self._enter(SupplyState.HOLDING)
        self.update()

    @property
    def _is_turning_off(self) -> bool:
        """Return whether we still wait for the plug to go off. Only then has "off" a timer."""
        return self.state is SupplyState.OFF and self._cancel_timer is not None

    def _may_still_be_on(self) -> bool:
        is_gone = not self._hass.states.get(self.plug.entity_id)
        return self.plug.reported != STATE_OFF and not (is_gone and not self.demands)

    def _wait_for_power(self) -> None:
        delay = max((x.delay for x in self.demands.values()), default=0)
        self._enter(SupplyState.STARTING, until=self._hass.loop.time() + delay)

    @callback
    def _on_timer(self, _now: datetime) -> None:
        self._cancel_timer = None
        if self.state is SupplyState.STARTING:
            self._powered_at = self._hass.loop.time()
            self._enter(SupplyState.ON)
        elif self.state is SupplyState.OFF and self.plug.reported == STATE_ON:
            self._enter(SupplyState.HOLDING)
        elif self.state is SupplyState.OFF and self._may_still_be_on():
            self._set_timer(self._hass.loop.time() + RETRY_OFF_SECONDS)
        self.update()

    def _enter(self, state: SupplyState, until: float = inf) -> None:
        """Change the state, with a timer if it lasts only `until` a time."""
        previous, self.state = self.state, state
        self._was_left_lit &= not self.is_off
        if state is SupplyState.ON:
            self._retry_at = -inf
        if previous is SupplyState.TOLD_OFF:
            self._powered_at = self._hass.loop.time()
        self._set_timer(until)
        if state is not previous:
            self._notify()

    def _set_timer(self, when: float) -> None:
        if self._cancel_timer:
            self._cancel_timer()
            self._cancel_timer = None
        if when != inf:
            job = HassJob(self._on_timer, cancel_on_shutdown=True)
            self._cancel_timer = async_call_later(self._hass, when - self._hass.loop.time(), job)

    def _notify(self) -> None:
        for demand in list(self.demands.values()):
            demand.on_change()
