"""The palette of each segment's effect."""

from typing import override

from homeassistant.components.select import SelectEntity
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import SUBENTRY_SEGMENT
from .coordinator import PixelStripConfigEntry, StripCoordinator
from .entity import SegmentEntity, async_add_for_each
from .model.light_state import LightState
from .render.palettes import PALETTES

PARALLEL_UPDATES = 0

OPTION_DEFAULT = "default"
# This option is offered only while an action has given the effect colours of its own.
OPTION_CUSTOM = "custom"


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelStripConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a select for each segment."""
    async_add_for_each(entry.runtime_data, SUBENTRY_SEGMENT, PaletteSelect, async_add_entities)


class PaletteSelect(SegmentEntity, SelectEntity):
    """The palette of a segment's effect. If set while no effect runs, it applies to the next."""

    _attr_entity_category = EntityCategory.CONFIG
    _attr_translation_key = "palette"

    def __init__(self, coordinator: StripCoordinator, segment_id: str) -> None:
        super().__init__(coordinator, segment_id)
        self._attr_unique_id = f"{segment_id}_palette"
        self._attr_current_option = None
        self._update_attributes(self.target)

    @override
    async def async_select_option(self, option: str) -> None:
        if option != self.current_option:
            state, now = self.target, self.coordinator.stack.now()
            palette = None if option == OPTION_DEFAULT else option
            tuned = state.tuned(state.tuning.speed, palette, now)
            self.coordinator.async_adjust(self.segment_id, tuned, self._context)

    @override
    def _update_attributes(self, state: LightState) -> bool:
        before, palette = self.current_option, state.tuning.palette or OPTION_DEFAULT
        custom = [] if isinstance(palette, str) else [OPTION_CUSTOM]
        self._attr_options = [OPTION_DEFAULT, *PALETTES, *custom]
        self._attr_current_option = palette if isinstance(palette, str) else OPTION_CUSTOM
        return self._attr_current_option != before
