"""One card's subscription to the live picture of a strip."""

import asyncio
from typing import Any

from homeassistant.auth import EVENT_USER_UPDATED
from homeassistant.components.websocket_api import ActiveConnection
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..coordinator import SIGNAL_AVAILABILITY, SIGNAL_FRAME, SIGNAL_SEGMENTS
from .view import View

UPDATE_INTERVAL_SECONDS = 1 / 20
# Core does not tell us when a client lags; it only disconnects the client in the end. So the last
# event of each batch asks for a confirmation, and at most two batches are unconfirmed.
BATCH = 10
MAX_UNCONFIRMED = 2 * BATCH


class Watcher:
    """Sends a card the fields of its view that have changed.

    Nothing is queued: a slow client skips pictures and gets the newest.
    """

    def __init__(
        self, hass: HomeAssistant, connection: ActiveConnection, subscription: int, entity_id: str
    ) -> None:
        self._hass = hass
        self._connection = connection
        self._subscription = subscription
        self._entity_id = entity_id
        self._view: View | None = None
        self._sent: dict[str, Any] = {}
        self._unconfirmed = 0
        self._next_update_at = 0.0
        self._timer: asyncio.TimerHandle | None = None
        self._strip_listeners: list[CALLBACK_TYPE] = []
        self._listeners = [
            async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._invalidate_view),
            hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._invalidate_view),
            # A permission may rest on a device's area.
            hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, self._invalidate_view),
            hass.bus.async_listen(EVENT_USER_UPDATED, self._invalidate_view),
        ]
        self._schedule()

    @callback
    def __call__(self) -> None:
        """Stop watching. A connection ends a subscription by calling it."""
        for remove in (*self._listeners, *self._strip_listeners):
            remove()
        if self._timer:
            self._timer.cancel()

    @callback
    def confirm(self) -> None:
        """Record that the card has received a batch."""
        if self._unconfirmed >= BATCH:
            self._unconfirmed -= BATCH
            self._schedule()

    @callback
    def _invalidate_view(self, *_cause: object) -> None:
        self._view = None
        self._schedule()

    @callback
    def _schedule(self) -> None:
        if not self._timer and self._unconfirmed < MAX_UNCONFIRMED:
            self._timer = self._hass.loop.call_at(self._next_update_at, self._update)

    @callback
    def _update(self) -> None:
        self._timer = None
        self._next_update_at = self._hass.loop.time() + UPDATE_INTERVAL_SECONDS
        if not self._view:
            self._view = View(self._hass, self._connection.user, self._entity_id)
            self._listen_to_strip(self._view)
        previous, self._sent = self._sent, self._view.fields()
        if changes := {
            key: value for key, value in self._sent.items() if previous.get(key) != value
        }:
            self._unconfirmed += 1
            if self._unconfirmed % BATCH == 0:
                changes["confirm"] = self._subscription
            self._connection.send_event(self._subscription, changes)

    def _listen_to_strip(self, view: View) -> None:
        while self._strip_listeners:
            self._strip_listeners.pop()()
        if view.entry:
            self._strip_listeners = [
                async_dispatcher_connect(self._hass, signal.format(view.entry.entry_id), listener)
                for signal, listener in (
                    (SIGNAL_FRAME, self._schedule),
                    (SIGNAL_AVAILABILITY, self._schedule),
                    (SIGNAL_SEGMENTS, self._invalidate_view),
                )
            ]
