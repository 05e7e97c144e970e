"""Switch a strip's power supply with its light."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field
from typing import Any

from homeassistant.const import (
    ATTR_ENTITY_ID,
    SERVICE_TURN_OFF,
    SERVICE_TURN_ON,
    STATE_OFF,
    STATE_ON,
    STATE_UNAVAILABLE,
)
from homeassistant.core import (
    CALLBACK_TYPE,
    CoreState,
    Event,
    EventStateChangedData,
    HomeAssistant,
    callback,
    split_entity_id,
)
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER
from ..model.settings import Options

# A plug in the cloud can take long to answer, and the light must not wait for ever.
TIMEOUT_SECONDS = 5


@dataclass
class _Outlet:
    """What the strips on one entity share."""

    switching: asyncio.Lock = field(default_factory=asyncio.Lock)
    strips: set[Supply] = field(default_factory=set)


_OUTLETS: HassKey[defaultdict[str, _Outlet]] = HassKey(f"{DOMAIN}_outlets")


class Supply:
    """On before any light, and off after a while of dark. If it fails, the light shows anyway."""

    def __init__(self, hass: HomeAssistant, options: Options, on_ready: Callable[[], None]) -> None:
        """`on_ready` is called when the strip has got power, and so has lost its picture."""
        self._hass = hass
        self._options = options
        self._entity_id = options.supply
        self._on_ready = on_ready
        self._outlet = hass.data.setdefault(_OUTLETS, defaultdict(_Outlet))[options.supply]
        self.is_needed = True
        """Until the strip has been dark for its hold."""
        self.is_ready = True
        self._is_wanted = False
        self._is_failing = False
        self._tasks: set[asyncio.Task[None]] = set()
        self._starting: asyncio.Task[None] | None = None
        self._hold: asyncio.TimerHandle | None = None
        self._unsubscribe: CALLBACK_TYPE | None = None

    @callback
    def start(self) -> None:
        """Follow the entity."""
        self.is_ready = self._state() != STATE_OFF
        self._outlet.strips.add(self)
        self._unsubscribe = async_track_state_change_event(
            self._hass, self._entity_id, self._on_state
        )

    @callback
    def stop(self) -> None:
        """Leave the supply as it is."""
        self._outlet.strips.discard(self)
        self._end_hold()
        for task in self._tasks:
            task.cancel()
        self._starting = None
        if self._unsubscribe:
            self._unsubscribe()
            self._unsubscribe = None

    @callback
    def want(self) -> bool:
        """Ask for power. Return whether the light can show now, or must wait for `on_ready`."""
        self._is_wanted = self.is_needed = True
        self._end_hold()
        if (state := self._state()) == STATE_UNAVAILABLE:
            self._log_failure("it is missing or unavailable")
            return True
        if not self._starting and (state != STATE_ON or not self.is_ready):
            self._starting = self._run(self._async_power_up(switch=True))
        return self.is_ready or self._is_failing

    @callback
    def rest(self) -> None:
        """Note that the strip is dark."""
        self._is_wanted = False
        if not self._hold and self.is_needed:
            self._hold = self._hass.loop.call_later(self._options.supply_hold, self._on_hold_ended)

    def _on_hold_ended(self) -> None:
        self._hold = None
        self.is_needed = False
        strips = self._outlet.strips
        if not any(x.is_needed for x in strips) and self._state() not in (
            STATE_OFF,
            STATE_UNAVAILABLE,
        ):
            for strip in strips:
                strip.is_ready = False
            self._run(self._async_call(SERVICE_TURN_OFF))

    @callback
    def _on_state(self, event: Event[EventStateChangedData]) -> None:
        old, state = event.data["old_state"], self._state()
        was = old.state if old else STATE_UNAVAILABLE
        if state == STATE_OFF:
            self.is_ready = False
            # Whoever switches it off under a lit strip may be at the wires, so wait for a command.
            if self._is_wanted and was not in (STATE_ON, STATE_OFF):
                self.want()
        elif state == STATE_ON != was and not self._starting:
            self.is_needed = True
            self._starting = self._run(self._async_power_up(switch=False))

    async def _async_power_up(self, *, switch: bool) -> None:
        if switch:
            await self._async_call(SERVICE_TURN_ON)
        await asyncio.sleep(self._options.supply_delay)
        self._starting = None
        self.is_ready = True
        self._on_ready()

    async def _async_call(self, service: str) -> None:
        domain, data = split_entity_id(self._entity_id)[0], {ATTR_ENTITY_ID: self._entity_id}
        try:
            async with self._outlet.switching, asyncio.timeout(TIMEOUT_SECONDS):
                await self._hass.services.async_call(domain, service, data, blocking=True)
        except Exception as error:  # noqa: BLE001 - another integration may raise anything
            self._log_failure(str(error) or type(error).__name__)
        else:
            self._is_failing = False

    def _log_failure(self, reason: str) -> None:
        # While Home Assistant starts, the entity may be yet to come.
        if not self._is_failing and self._hass.state is CoreState.running:
            self._is_failing = True
            LOGGER.warning("The supply %s cannot be switched: %s", self._entity_id, reason)

    def _state(self) -> str:
        state = self._hass.states.get(self._entity_id)
        return state.state if state else STATE_UNAVAILABLE

    def _end_hold(self) -> None:
        if self._hold:
            self._hold.cancel()
            self._hold = None

    def _run(self, job: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        # Not eagerly: the entity's own event would come before the caller has noted the task.
        task = self._hass.async_create_background_task(job, f"{DOMAIN} supply", eager_start=False)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task
