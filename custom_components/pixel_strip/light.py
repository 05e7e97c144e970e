"""One light for each segment."""

from dataclasses import replace
from typing import Any, cast, override

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_FLASH,
    ATTR_RGB_COLOR,
    ATTR_RGBW_COLOR,
    ATTR_RGBWW_COLOR,
    ATTR_TRANSITION,
    EFFECT_OFF,
    FLASH_LONG,
    FLASH_SHORT,
    ColorMode,
    LightEntity,
    LightEntityFeature,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import SIGNAL_SEGMENTS, PixelStripConfigEntry, StripCoordinator
from .entity import StripEntity
from .model.devices import device_info
from .model.light_state import EFFECT_PICTURE, MAX_KELVIN, MIN_KELVIN, LightState, Shade
from .render.alerts import AlertStyle
from .render.effects import EFFECTS
from .render.layers import Span
from .services import parsing

PARALLEL_UPDATES = 0

FLASH_SECONDS = {FLASH_SHORT: 1, FLASH_LONG: 10}
COLOR_MODES = {3: ColorMode.RGB, 4: ColorMode.RGBW, 5: ColorMode.RGBWW}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelStripConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a light for each segment, now and when one is added. Core removes them."""
    coordinator = entry.runtime_data
    added: set[str] = set()

    @callback
    def add_new_lights() -> None:
        for segment_id in entry.subentries:
            if segment_id not in added:
                added.add(segment_id)
                light = SegmentLight(coordinator, segment_id)
                async_add_entities([light], config_subentry_id=segment_id)

    add_new_lights()
    signal = SIGNAL_SEGMENTS.format(entry.entry_id)
    entry.async_on_unload(async_dispatcher_connect(hass, signal, add_new_lights))


class SegmentLight(StripEntity, LightEntity):
    """Reports its target, once, however long the way there."""

    _attr_name = None
    _attr_translation_key = "segment"
    _attr_min_color_temp_kelvin = MIN_KELVIN
    _attr_max_color_temp_kelvin = MAX_KELVIN
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )

    def __init__(self, coordinator: StripCoordinator, segment_id: str) -> None:
        super().__init__(coordinator)
        self.segment_id = segment_id
        self.colors = coordinator.stack.stylist.colors
        self._color_mode = COLOR_MODES[self.colors.channels]
        if self._color_mode is ColorMode.RGBWW:
            # Core takes these for the two white LEDs whenever it converts a colour.
            self._attr_min_color_temp_kelvin = coordinator.settings.options.warm_kelvin
            self._attr_max_color_temp_kelvin = coordinator.settings.options.cold_kelvin
        self._attr_supported_color_modes = {self._color_mode, ColorMode.COLOR_TEMP}
        self._attr_unique_id = segment_id
        self._attr_device_info = device_info(segment_id)
        self._report(self.target)

    @property
    def target(self) -> LightState:
        """Return what the light is set to."""
        return self.coordinator.state(self.segment_id)

    @property
    def span(self) -> Span:
        """Return where the segment lies."""
        return self.coordinator.segments[self.segment_id].span

    @callback
    def async_set(self, state: LightState, transition: float | None) -> None:
        """Fade to a new target."""
        self.coordinator.async_set(self.segment_id, state, transition)
        self._report(state)
        self.async_write_ha_state()

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        shade = _shade(kwargs)
        if ATTR_FLASH in kwargs:
            self._flash(kwargs[ATTR_FLASH], shade)
            return
        before, now = self.target, self.coordinator.stack.now()
        state = before.turned_on(now, brightness=kwargs.get(ATTR_BRIGHTNESS), shade=shade)
        if ATTR_EFFECT in kwargs:
            effect = parsing.effect(kwargs[ATTR_EFFECT], has_picture=before.picture is not None)
            state = state.with_effect(effect, before, now)
        self.async_set(state, kwargs.get(ATTR_TRANSITION))

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        if ATTR_FLASH in kwargs:
            self._flash(kwargs[ATTR_FLASH], None)
        self.async_set(replace(self.target, is_on=False), kwargs.get(ATTR_TRANSITION))

    @override
    async def async_will_remove_from_hass(self) -> None:
        # A disabled light could never be switched off again.
        if self.registry_entry and self.registry_entry.disabled:
            self.coordinator.async_set(self.segment_id, replace(self.target, is_on=False), None)

    def _flash(self, length: str, shade: Shade | None) -> None:
        shade = self.target.shade if shade is None else shade
        self.coordinator.stack.alert(
            self.segment_id, shade, AlertStyle.PULSE, FLASH_SECONDS[length]
        )

    def _report(self, state: LightState) -> None:
        self._attr_is_on = state.is_on
        self._attr_brightness = state.brightness
        # A scene leaves out an effect of `None`, and so would not end a running one.
        self._attr_effect = state.effect or EFFECT_OFF
        self._attr_effect_list = [
            EFFECT_OFF,
            *EFFECTS,
            *([EFFECT_PICTURE] if state.picture else []),
        ]
        if isinstance(state.shade, int):
            self._attr_color_mode = ColorMode.COLOR_TEMP
            self._attr_color_temp_kelvin = state.shade
            return
        self._attr_color_mode = self._color_mode
        color = self.colors.fit(state.shade)
        if self._color_mode is ColorMode.RGBWW:
            self._attr_rgbww_color = cast("tuple[int, int, int, int, int]", color)
        elif self._color_mode is ColorMode.RGBW:
            self._attr_rgbw_color = cast("tuple[int, int, int, int]", color)
        else:
            self._attr_rgb_color = cast("tuple[int, int, int]", color)


def _shade(command: dict[str, Any]) -> Shade | None:
    if ATTR_COLOR_TEMP_KELVIN in command:
        return min(max(int(command[ATTR_COLOR_TEMP_KELVIN]), MIN_KELVIN), MAX_KELVIN)
    colors = (command.get(key) for key in (ATTR_RGBWW_COLOR, ATTR_RGBW_COLOR, ATTR_RGB_COLOR))
    return next((tuple(color) for color in colors if color), None)
