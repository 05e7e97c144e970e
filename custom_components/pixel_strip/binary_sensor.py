"""A binary sensor for each live input, which tells whether data is arriving."""

from typing import override

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import SUBENTRY_INPUT
from .coordinator import SIGNAL_INPUTS, PixelStripConfigEntry, StripCoordinator
from .entity import StripEntity, async_add_for_each
from .model.devices import device_info

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelStripConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a sensor for each input."""
    async_add_for_each(entry.runtime_data, SUBENTRY_INPUT, ReceivingSensor, async_add_entities)


class ReceivingSensor(StripEntity, BinarySensorEntity):
    """On while an input receives data, even if its light is off or the strip is unreachable."""

    _attr_translation_key = "receiving"

    def __init__(self, coordinator: StripCoordinator, input_id: str) -> None:
        super().__init__(coordinator)
        self._input_id = input_id
        self._attr_unique_id = f"{input_id}_receiving"
        self._attr_device_info = device_info(input_id)

    @property
    @override
    def available(self) -> bool:
        listener = self.coordinator.inputs.listeners.get(self._input_id)
        return bool(listener and not listener.port_error)

    @property
    @override
    def is_on(self) -> bool:
        return self.coordinator.inputs.listeners[self._input_id].is_receiving

    @override
    async def async_added_to_hass(self) -> None:
        self._async_write_state_on(SIGNAL_INPUTS)
