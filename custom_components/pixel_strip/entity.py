"""The base classes of a strip's entities, and a helper that adds entities for subentries."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import override

from homeassistant.core import Context, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.signal_type import SignalTypeFormat

from .coordinator import SIGNAL_AVAILABILITY, SIGNAL_LIGHT, SIGNAL_SEGMENTS, StripCoordinator
from .model.command import Command
from .model.content import Image, Text
from .model.devices import device_info
from .model.errors import validation_error
from .model.light_state import LightState
from .model.tuning import TuningChange
from .references.scenes import EarlyTuning, async_claim_scene
from .render.shape import Shape
from .stack.alerts import MAX_WAITING, Message
from .stack.transitions import Transition


@callback
def async_add_for_each(
    coordinator: StripCoordinator,
    subentry_type: str,
    create: Callable[[StripCoordinator, str], Entity],
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add an entity for each subentry of a type, including subentries that are added later.

    Core removes an entity when its subentry is deleted.
    """
    entry = coordinator.entry
    added: set[str] = set()

    @callback
    def add_new() -> None:
        for key, subentry in entry.subentries.items():
            if key not in added and subentry.subentry_type == subentry_type:
                added.add(key)
                async_add_entities([create(coordinator, key)], config_subentry_id=key)

    add_new()
    signal = SIGNAL_SEGMENTS.format(entry.entry_id)
    entry.async_on_unload(async_dispatcher_connect(coordinator.hass, signal, add_new))


class StripEntity(Entity):
    """An entity of a strip. It is available while the strip's output works."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(self, coordinator: StripCoordinator) -> None:
        self.coordinator = coordinator

    @property
    @override
    def available(self) -> bool:
        return self.coordinator.available

    @property
    def command(self) -> Command:
        """Return the origin of the call that this entity is handling."""
        return Command(self._context, self.hass.loop.time())

    @override
    async def async_added_to_hass(self) -> None:
        self._async_write_state_on(SIGNAL_AVAILABILITY)

    @callback
    def _async_write_state_on(self, signal: SignalTypeFormat[()]) -> None:
        strip_signal = signal.format(self.coordinator.entry.entry_id)
        self.async_on_remove(
            async_dispatcher_connect(self.hass, strip_signal, self.async_write_ha_state)
        )


class SegmentEntity(StripEntity):
    """An entity that shows part of one light's target state, and follows every change of it."""

    def __init__(self, coordinator: StripCoordinator, segment_id: str) -> None:
        super().__init__(coordinator)
        self.segment_id = segment_id
        self._attr_device_info = device_info(segment_id)

    @property
    def target(self) -> LightState:
        """Return the state that the light is set to."""
        return self.coordinator.state(self.segment_id)

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._update_attributes(self.target)
        signal = SIGNAL_LIGHT.format(self.segment_id)
        self.async_on_remove(async_dispatcher_connect(self.hass, signal, self._on_target_changed))

    @callback
    def async_set(self, state: LightState, transition: Transition) -> None:
        """Fade to a new target, with the context of the call to this entity."""
        self.coordinator.async_set(self.segment_id, state, transition, self.command)

    @callback
    def async_tune(self, change: TuningChange) -> None:
        """Change the speed or palette, with the context of the call to this entity."""
        before = self.target
        tuned = before.tuned(change, self.coordinator.stack.now())
        if self.command.is_by_person:
            tuned = replace(tuned, owner=None)
        self.coordinator.async_adjust(self.segment_id, tuned, self._context)
        if scene := async_claim_scene(self.hass, self._context, self.entity_id):
            scene.note_tuning(self.segment_id, EarlyTuning(change, before, self.target))

    @property
    def shape(self) -> Shape:
        """Return the shape of the light, which says where it lies on the strip."""
        return self.coordinator.shapes[self.segment_id]

    def require_room_in_queue(self) -> None:
        """Refuse a message for a segment on which the most are waiting."""
        if self.coordinator.stack.is_queue_full(self.segment_id):
            raise validation_error("too_many_messages", light=self.entity_id, most=MAX_WAITING)

    @callback
    def async_queue(
        self,
        content: Text | Image,
        command: Command,
        repeat: int = 1,
        brightness: int = 255,
        fade_seconds: float | None = None,
    ) -> None:
        """Show a message in its turn, unless a later command has ended the alerts."""
        coordinator, key = self.coordinator, self.segment_id
        if brightness and command.number > coordinator.command_order(key).end_of_alerts:
            if fade_seconds is None:
                fade_seconds = coordinator.settings.options.default_transition
            message = Message(content, repeat, brightness, fade_seconds, command.number)
            coordinator.stack.queue(key, message)
            coordinator.supply.on_command(command)

    @abstractmethod
    def _update_attributes(self, state: LightState) -> bool:
        """Set the attributes from a target state. Return whether to write the entity's state."""

    @callback
    def _on_target_changed(self, context: Context | None) -> None:
        if self._update_attributes(self.target):
            if context:
                self.async_set_context(context)
            self.async_write_ha_state()
