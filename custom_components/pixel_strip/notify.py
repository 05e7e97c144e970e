"""A notify entity for each matrix."""

from typing import override

from homeassistant.components.notify import NotifyEntity, NotifyEntityFeature
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .coordinator import SIGNAL_SEGMENTS, PixelStripConfigEntry, StripCoordinator
from .entity import SegmentEntity
from .model.content import Text, read_text, require_matrix
from .model.light_state import LightState

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelStripConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add an entity when a segment becomes a matrix, and remove it when it no longer is one."""
    coordinator, registry = entry.runtime_data, er.async_get(hass)
    added: set[str] = set()

    @callback
    def update() -> None:
        for key, segment in coordinator.segments.items():
            if not segment.shape.wiring:
                added.discard(key)
                if entity_id := registry.async_get_entity_id(Platform.NOTIFY, DOMAIN, key):
                    registry.async_remove(entity_id)
            elif key not in added:
                added.add(key)
                async_add_entities([MatrixNotify(coordinator, key)], config_subentry_id=key)

    update()
    signal = SIGNAL_SEGMENTS.format(entry.entry_id)
    entry.async_on_unload(async_dispatcher_connect(hass, signal, update))


class MatrixNotify(SegmentEntity, NotifyEntity):
    """Shows each message once, after those that came before it."""

    _attr_name = None
    _attr_supported_features = NotifyEntityFeature.TITLE

    def __init__(self, coordinator: StripCoordinator, segment_id: str) -> None:
        super().__init__(coordinator, segment_id)
        self._attr_unique_id = segment_id

    @override
    async def async_send_message(self, message: str, title: str | None = None) -> None:
        require_matrix(self.shape, self.entity_id, for_text=True)
        heading, body = read_text(title), read_text(message)
        separator = ": " if heading[-1:].isalnum() and body else " "
        if text := read_text(heading + separator + body):
            self.require_room_in_queue()
            self.async_queue(Text(text, None, (0, 0, 0), speed=1), self.command)

    @override
    def _update_attributes(self, state: LightState) -> bool:
        return False
