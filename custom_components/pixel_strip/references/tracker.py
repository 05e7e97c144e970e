"""Follows the images' source entities through renames, and reports entities that are gone."""

from homeassistant.core import CALLBACK_TYPE, CoreState, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.start import async_at_started

from .. import repairs
from ..coordinator import SIGNAL_SEGMENTS, SIGNAL_SOURCES, StripCoordinator


class ReferenceTracker:
    """Watches one strip's supply, and the sources of the images in its lights and presets."""

    def __init__(self, coordinator: StripCoordinator) -> None:
        self._coordinator = coordinator
        self._hass = coordinator.hass
        self._entity_ids: set[str] = set()
        self._missing: list[str] | None = None
        self._stop_tracking: CALLBACK_TYPE = lambda: None

    @callback
    def start(self) -> None:
        """Watch until the strip is unloaded."""
        hass, entry = self._hass, self._coordinator.entry
        for unsubscribe in (
            hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_registry_update),
            async_dispatcher_connect(hass, SIGNAL_SEGMENTS.format(entry.entry_id), self._track),
            async_dispatcher_connect(hass, SIGNAL_SOURCES.format(entry.entry_id), self._track),
            async_at_started(hass, self._report),
            self._stop,
        ):
            entry.async_on_unload(unsubscribe)
        self._track()

    @callback
    def _stop(self) -> None:
        self._stop_tracking()

    @callback
    def _track(self) -> None:
        coordinator = self._coordinator
        sources = (coordinator.state(key).image_sources for key in coordinator.segments)
        self._entity_ids = {coordinator.settings.options.supply}.union(*sources) - {""}
        self._stop_tracking()
        self._stop_tracking = async_track_state_change_event(
            self._hass, self._entity_ids, self._report
        )
        self._report()

    @callback
    def _on_registry_update(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        coordinator, entity_id = self._coordinator, event.data["entity_id"]
        if event.data["action"] == "update" and (old := event.data.get("old_entity_id")):
            for key in coordinator.segments:
                state = coordinator.state(key)
                if (renamed := state.with_source_renamed(old, entity_id)) != state:
                    coordinator.async_adjust(key, renamed, None)
        elif entity_id in self._entity_ids:
            self._report()

    @callback
    def _report(self, *_cause: object) -> None:
        # While Home Assistant starts or stops, any entity may be absent.
        if self._hass.state is CoreState.running and not self._coordinator.is_stopping:
            missing = sorted(x for x in self._entity_ids if _is_gone(self._hass, x))
            if missing != self._missing:
                self._missing = missing
                repairs.async_report_missing(self._hass, self._coordinator.entry, missing)


def _is_gone(hass: HomeAssistant, entity_id: str) -> bool:
    """Return whether an entity is deleted or disabled. One that is reloading is not."""
    registered = er.async_get(hass).async_get(entity_id)
    return registered.disabled if registered else not hass.states.get(entity_id)
