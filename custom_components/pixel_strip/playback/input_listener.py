"""Listen for one live input's packets, and retry while its port is taken."""

import asyncio
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton

from ..const import DOMAIN, LOGGER
from ..inputs.ports import Ports, join_groups
from ..inputs.receiver import Receiver
from ..model.inputs import Input

RETRY_SECONDS = 5


@singleton(f"{DOMAIN}_ports")
@callback
def async_get_ports(hass: HomeAssistant) -> Ports:
    """Return the sockets that all strips share."""
    return Ports(hass.loop)


class InputListener:
    """Receives one live input. It passes on each new picture, and `None` to clear the last."""

    def __init__(
        self,
        hass: HomeAssistant,
        source: Input,
        on_picture: Callable[[bytes | None], None],
        on_status: Callable[[], None],
    ) -> None:
        self.source = source
        self.is_receiving = False
        self.port_error: str | None = None
        self._multicast_error: str | None = None
        self._loop = hass.loop
        self._ports = async_get_ports(hass)
        self._on_picture = on_picture
        self._on_status = on_status
        self._receiver = Receiver(
            hass.loop, source.subscription, self._on_frame, self._on_stream_stopped
        )
        self._picture: bytes | None = None
        self._cleanup = ExitStack()
        self._retry: asyncio.TimerHandle | None = None

    @callback
    def start(self) -> None:
        """Listen, and keep trying while the port is taken."""
        was_blocked = self.port_error
        try:
            self._ports.add(self._receiver)
        except OSError as error:
            self.port_error = error.strerror
            self._retry = self._loop.call_later(RETRY_SECONDS, self.start)
        else:
            self.port_error = None
            self._cleanup.callback(self._ports.remove, self._receiver)
            self._join_multicast_groups()
        if bool(self.port_error) != bool(was_blocked):
            name, port = self.source.name, self.source.subscription.port
            if self.port_error:
                LOGGER.warning("%r will retry port %d: %s", name, port, self.port_error)
            else:
                LOGGER.info("%r listens on port %d now", name, port)
            self._on_status()

    @callback
    def stop(self) -> None:
        """Stop listening, without calling the callbacks."""
        if self._retry:
            self._retry.cancel()
        self._cleanup.close()
        self._receiver.close()

    def details(self) -> dict[str, Any]:
        """Return the listener's status for the diagnostics."""
        subscription = self.source.subscription
        return {
            "receiving": self.is_receiving,
            "port_error": self.port_error,
            "multicast_error": self._multicast_error,
            "wants": {"channels": subscription.size, "universes": list(subscription.universes)},
            "heard": self._receiver.statistics.report(self._loop.time()),
        }

    def _join_multicast_groups(self) -> None:
        subscription = self.source.subscription
        if not (group_of := subscription.protocol.group_of):
            return
        try:
            self._cleanup.enter_context(join_groups(map(group_of, subscription.universes)))
            self._multicast_error = None
        except OSError as error:
            # The network may not be up yet. Unicast works meanwhile.
            self._multicast_error = error.strerror
            self._retry = self._loop.call_later(RETRY_SECONDS, self._join_multicast_groups)

    def _on_frame(self, picture: bytes) -> None:
        if picture != self._picture:
            self._picture = picture
            self._on_picture(picture)
        if not self.is_receiving:
            self.is_receiving = True
            self._on_status()

    def _on_stream_stopped(self) -> None:
        if self.source.subscription.timeout:
            self._picture = None
            self._on_picture(None)
        self.is_receiving = False
        self._on_status()
