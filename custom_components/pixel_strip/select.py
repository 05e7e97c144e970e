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
from .model.tuning import PALETTE_CUSTOM, PALETTE_DEFAULT, TuningChange
from .render.palettes import PALETTES

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelStripConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a select for each segment."""
    async_add_for_each(entry.runtime_data, SUBENTRY_SEGMENT, PaletteSelect, async_add_entities)


class PaletteSelect(SegmentEntity, SelectEntity):
    """The palette of a segment's effect. If set while no effect shows, it applies to the next."""

    _attr_entity_category = EntityCategory.CONFIG
    _attr_translation_key = "palette"
    _attr_options = [PALETTE_DEFAULT, *PALETTES, PALETTE_CUSTOM]  # noqa: RUF012

    def __init__(self, coordinator: StripCoordinator, segment_id: str) -> None:
        super().__init__(coordinator, segment_id)
        self._attr_unique_id = f"{segment_id}_palette"
        self._attr_current_option = None
        self._update_attributes(self.target)

    @override
    async def async_select_option(self, option: str) -> None:
        self.async_tune(TuningChange(palette=option))

    @override
    def _update_attributes(self, state: LightState) -> bool:
        before, palette = self.current_option, state.tuning.palette or PALETTE_DEFAULT
        self._attr_current_option = palette if isinstance(palette, str) else PALETTE_CUSTOM
        return self._attr_current_option != before
