"""The entity that switches a supply: what it reports, and the calls that we make to it."""

import asyncio
from collections.abc import Callable

from homeassistant.const import (
    ATTR_ENTITY_ID,
    EVENT_CALL_SERVICE,
    SERVICE_TURN_OFF,
    SERVICE_TURN_ON,
    STATE_OFF,
    STATE_ON,
    STATE_UNAVAILABLE,
)
from homeassistant.core import (
    CALLBACK_TYPE,
    Context,
    CoreState,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
    split_entity_id,
)
from homeassistant.helpers.event import async_track_state_change_event

from ..const import DOMAIN, LOGGER
from .calls import read_call

# A plug in the cloud can take long to answer, and the light must not wait for ever.
TIMEOUT_SECONDS = 5


class Plug:
    """A relay or a smart plug. It is given one call at a time, and the newest request wins."""

    def __init__(
        self,
        hass: HomeAssistant,
        entity_id: str,
        on_report: Callable[[str, Context | None], None],
        on_foreign_call: Callable[[bool, Context], None],
        on_switched: Callable[[bool, bool], None],
    ) -> None:
        """Follow the entity until `stop`.

        `on_report` gets the previous state and, if someone else switched the plug off, the context.
        `on_foreign_call` gets whether someone else's call is for on, and its context. It may fail.
        `on_switched` gets whether the newest request was for on, and whether it succeeded.
        """
        self.entity_id = entity_id
        self.reported = _state_of(hass.states.get(entity_id))
        """The entity's state. A missing entity counts as unavailable."""
        self.is_believed_on = self.reported == STATE_ON
        """Whether it has reported or accepted "on", and has not dropped out or gone off since."""
        self._hass = hass
        self._on_report = on_report
        self._on_foreign_call = on_foreign_call
        self._on_switched = on_switched
        self._requested: bool | None = None
        self._expects_off = False
        """Whether the next "off" is our own doing. Many plugs report it after the call's end."""
        self._is_failing = False
        self._task: asyncio.Task[None] | None = None
        self._own_context = Context()
        self._listeners = self._listen()

    @property
    def is_surely_off(self) -> bool:
        """Return whether it reports off, and no call of ours is about to change that."""
        return self.reported == STATE_OFF and not (self.is_believed_on or self._task)

    @callback
    def stop(self) -> None:
        """Stop following the entity."""
        while self._listeners:
            self._listeners.pop()()

    @callback
    def rename(self, entity_id: str) -> None:
        """Follow the entity under its new id."""
        self.stop()
        self.entity_id = entity_id
        self._listeners = self._listen()
        self._take_report(self._hass.states.get(entity_id), Context())

    @callback
    def switch(self, *, on: bool) -> None:
        """Switch the plug once any earlier call has ended."""
        self._requested = on
        if not self._task:
            # Not eagerly, so that no callback runs before the caller has finished its own step.
            self._task = self._hass.async_create_background_task(
                self._async_send_requests(), f"{DOMAIN} supply", eager_start=False
            )

    @callback
    def cancel_request(self) -> None:
        """Drop the request that has not been sent yet, if any."""
        self._requested = None

    async def async_wait(self) -> None:
        """Wait until all requests are answered."""
        if self._task:
            await asyncio.wait([self._task])

    def _listen(self) -> list[CALLBACK_TYPE]:
        return [
            async_track_state_change_event(self._hass, self.entity_id, self._on_state_changed),
            self._hass.bus.async_listen(EVENT_CALL_SERVICE, self._on_call),
        ]

    @callback
    def _on_call(self, event: Event) -> None:
        if event.context is not self._own_context:
            on = read_call(self._hass, event, self.entity_id, is_on=self.reported == STATE_ON)
            if on is not None:
                self._expects_off &= not on
                self._on_foreign_call(on, event.context)

    @callback
    def _on_state_changed(self, event: Event[EventStateChangedData]) -> None:
        self._take_report(event.data["new_state"], event.context)

    def _take_report(self, state: State | None, context: Context) -> None:
        previous, self.reported = self.reported, _state_of(state)
        if self.reported == previous:
            return
        was_on = previous == STATE_ON or (previous != STATE_UNAVAILABLE and self.is_believed_on)
        is_by_hand = self.reported == STATE_OFF and was_on and not self._expects_off
        if self.reported in (STATE_ON, STATE_OFF):
            self._expects_off = False
        self.is_believed_on = self.reported == STATE_ON
        self._on_report(previous, context if is_by_hand else None)

    async def _async_send_requests(self) -> None:
        on = succeeded = None
        while self._requested is not None:
            on, self._requested = self._requested, None
            self._expects_off |= not on
            reported_before = self.reported
            succeeded = await self._async_call(SERVICE_TURN_ON if on else SERVICE_TURN_OFF)
            # An "off" that has timed out may still take effect.
            if on or succeeded is False:
                self._expects_off = False
            # A report that came during the call knows better than the call's result.
            if succeeded is not False and self.reported == reported_before:
                self.is_believed_on = on and bool(succeeded)
        self._task = None
        self._on_switched(bool(on), bool(succeeded))

    async def _async_call(self, service: str) -> bool | None:
        """Return whether the call succeeded, or `None` if it timed out."""
        # Core would pass over an unavailable entity without an error.
        if self.reported == STATE_UNAVAILABLE:
            self._log_failure("it is missing or unavailable")
            return False
        domain, data = split_entity_id(self.entity_id)[0], {ATTR_ENTITY_ID: self.entity_id}
        self._own_context = context = Context()
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):
                await self._hass.services.async_call(
                    domain, service, data, blocking=True, context=context
                )
        except Exception as error:  # noqa: BLE001 - another integration may raise anything
            self._log_failure(str(error) or type(error).__name__)
            return None if isinstance(error, TimeoutError) else False
        self._is_failing = False
        return True

    def _log_failure(self, reason: str) -> None:
        # While Home Assistant starts, the entity may be yet to come.
        if not self._is_failing and self._hass.state is CoreState.running:
            self._is_failing = True
            LOGGER.warning("The supply %s cannot be switched: %s", self.entity_id, reason)


def _state_of(state: State | None) -> str:
    return state.state if state else STATE_UNAVAILABLE
