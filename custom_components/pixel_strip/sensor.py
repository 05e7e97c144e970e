"""A strip's estimated power and energy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import UnitOfEnergy, UnitOfPower
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import SIGNAL_METER, PixelStripConfigEntry, StripCoordinator
from .entity import StripEntity
from .model.devices import device_info
from .playback.meter import Meter

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class MeterDescription(SensorEntityDescription):
    """Describes a sensor, and how to read its value from the meter."""

    read: Callable[[Meter], float]


SENSORS = (
    MeterDescription(
        key="power",
        translation_key="power",
        device_class=SensorDeviceClass.POWER,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfPower.WATT,
        suggested_display_precision=1,
        read=lambda meter: round(meter.watts, 2),
    ),
    MeterDescription(
        key="energy",
        translation_key="energy",
        device_class=SensorDeviceClass.ENERGY,
        state_class=SensorStateClass.TOTAL_INCREASING,
        native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
        suggested_display_precision=3,
        read=lambda meter: round(meter.energy_kwh, 4),
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelStripConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the sensors to the strip's device."""
    async_add_entities(MeterSensor(entry.runtime_data, description) for description in SENSORS)


class MeterSensor(StripEntity, SensorEntity):
    """A power or energy sensor. Its value is estimated from the frames, not measured."""

    entity_description: MeterDescription

    def __init__(self, coordinator: StripCoordinator, description: MeterDescription) -> None:
        super().__init__(coordinator)
        self.entity_description = description
        self._attr_unique_id = f"{coordinator.entry.entry_id}_{description.key}"
        self._attr_device_info = device_info(coordinator.entry.entry_id)

    @property
    @override
    def native_value(self) -> float:
        return self.entity_description.read(self.coordinator.meter)

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._async_write_state_on(SIGNAL_METER)
