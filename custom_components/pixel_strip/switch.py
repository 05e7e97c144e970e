"""One switch for all of a strip's lights."""

from dataclasses import replace
from typing import Any, override

from homeassistant.components.switch import SwitchEntity
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import SIGNAL_SWITCHED, PixelStripConfigEntry, StripCoordinator
from .entity import StripEntity
from .model.devices import device_info
from .stack.transitions import Transition

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelStripConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the switch to the strip's device."""
    async_add_entities([AllLightsSwitch(entry.runtime_data)])


class AllLightsSwitch(StripEntity, SwitchEntity):
    """Turns all of a strip's lights off or on.

    It is a switch, so that actions on an area's lights leave it alone.
    """

    _attr_translation_key = "all_lights"

    def __init__(self, coordinator: StripCoordinator) -> None:
        super().__init__(coordinator)
        self._attr_unique_id = f"{coordinator.entry.entry_id}_all_lights"
        self._attr_device_info = device_info(coordinator.entry.entry_id)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn on what this switch turned off. If that lights no segment, add the longest."""
        coordinator, store = self.coordinator, self.coordinator.store
        enabled = [key for key in coordinator.shapes if key in coordinator.enabled_lights]
        to_turn_on = [key for key in enabled if key in store.strip.switched_off]
        store.update_strip(switched_off=[])
        if not coordinator.segments.keys() & {*to_turn_on, *coordinator.lights_on}:
            to_turn_on += [key for key in enabled if key in coordinator.segments][:1]
        for key in to_turn_on:
            state = coordinator.state(key).turned_on(coordinator.stack.now())
            coordinator.async_set(key, state, Transition(), self.command)
        coordinator.supply.on_command(self.command)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn every light off, including any that is still fading out, and end the alerts."""
        coordinator, store = self.coordinator, self.coordinator.store
        coordinator.stack.end_alerts()
        # Segments that are on replace those from the last time. Inputs stay until they are back.
        lit, segments = coordinator.lights_on, coordinator.segments
        replaced = {*lit, *(segments if segments.keys() & lit else ())}
        kept = [key for key in store.strip.switched_off if key not in replaced]
        store.update_strip(switched_off=kept + lit)
        for key in coordinator.shapes:
            coordinator.command_order(key).claim_alert(self.command, ends_all=True)
            state = replace(coordinator.state(key), is_on=False)
            coordinator.async_set(key, state, Transition(sets_brightness=True), self.command)

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._attr_is_on = bool(self.coordinator.lights_on)
        signal = SIGNAL_SWITCHED.format(self.coordinator.entry.entry_id)
        self.async_on_remove(async_dispatcher_connect(self.hass, signal, self._on_switched))

    @callback
    def _on_switched(self, context: Context | None) -> None:
        if self.is_on != (is_on := bool(self.coordinator.lights_on)):
            self._attr_is_on = is_on
            if context:
                self.async_set_context(context)
            self.async_write_ha_state()
