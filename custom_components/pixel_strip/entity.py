"""What the strip's entities share."""

from typing import override

from homeassistant.core import callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity import Entity
from homeassistant.util.signal_type import SignalTypeFormat

from .coordinator import SIGNAL_AVAILABILITY, StripCoordinator


class StripEntity(Entity):
    """Available while the strip's output works."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(self, coordinator: StripCoordinator) -> None:
        self.coordinator = coordinator

    @property
    @override
    def available(self) -> bool:
        return self.coordinator.available

    @override
    async def async_added_to_hass(self) -> None:
        self._async_write_state_on(SIGNAL_AVAILABILITY)

    @callback
    def _async_write_state_on(self, signal: SignalTypeFormat[()]) -> None:
        of_strip = signal.format(self.coordinator.entry.entry_id)
        self.async_on_remove(
            async_dispatcher_connect(self.hass, of_strip, self.async_write_ha_state)
        )
