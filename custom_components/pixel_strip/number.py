"""The speed of each segment's effect."""

from typing import override

from homeassistant.components.number import NumberEntity, NumberMode
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import SUBENTRY_SEGMENT
from .coordinator import PixelStripConfigEntry, StripCoordinator
from .entity import SegmentEntity, async_add_for_each
from .model.errors import require_finite
from .model.light_state import MAX_SPEED, MIN_SPEED, LightState
from .model.tuning import TuningChange

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelStripConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a number for each segment."""
    async_add_for_each(entry.runtime_data, SUBENTRY_SEGMENT, SpeedNumber, async_add_entities)


class SpeedNumber(SegmentEntity, NumberEntity):
    """The speed of a segment's effect. If set while no effect shows, it applies to the next one."""

    _attr_entity_category = EntityCategory.CONFIG
    _attr_translation_key = "speed"
    _attr_mode = NumberMode.BOX
    _attr_native_min_value = _attr_native_step = MIN_SPEED
    _attr_native_max_value = MAX_SPEED

    def __init__(self, coordinator: StripCoordinator, segment_id: str) -> None:
        super().__init__(coordinator, segment_id)
        self._attr_unique_id = f"{segment_id}_speed"

    @override
    async def async_set_native_value(self, value: float) -> None:
        require_finite("speed", value, MIN_SPEED, MAX_SPEED)
        self.async_tune(TuningChange(speed=value))

    @override
    def _update_attributes(self, state: LightState) -> bool:
        before, self._attr_native_value = self.native_value, float(state.tuning.speed)
        return self._attr_native_value != before
