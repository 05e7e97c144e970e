"""One light for each segment, and one for each live input."""

from dataclasses import replace
from typing import Any, cast, override

from homeassistant.auth.permissions.const import POLICY_CONTROL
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
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import ATTR_OWNER, MAX_TRANSITION, SUBENTRY_INPUT, SUBENTRY_SEGMENT
from .coordinator import SIGNAL_LIGHT, SIGNAL_SEGMENTS, PixelStripConfigEntry, StripCoordinator
from .entity import SegmentEntity, async_add_for_each
from .media.follower import ImageFollower
from .model.command import Command
from .model.content import Image, Shade, Text
from .model.errors import require_finite
from .model.light_state import EFFECT_PICTURE, MAX_KELVIN, MIN_KELVIN, LightState
from .model.names import read_effect
from .model.tuning import TuningChange
from .references.scenes import SIGNAL_PERSONS_SCENE, async_claim_scene
from .render.alerts import AlertPattern, AlertStyle
from .render.effects import EFFECTS
from .render.looks import Look
from .stack.transitions import Transition

PARALLEL_UPDATES = 0

ATTR_BAR_LEVEL = "bar_level"
FLASH_SECONDS = {FLASH_SHORT: 1, FLASH_LONG: 10}
COLOR_MODES = {3: ColorMode.RGB, 4: ColorMode.RGBW, 5: ColorMode.RGBWW}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelStripConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the lights."""
    async_add_for_each(entry.runtime_data, SUBENTRY_SEGMENT, SegmentLight, async_add_entities)
    async_add_for_each(entry.runtime_data, SUBENTRY_INPUT, InputLight, async_add_entities)


class StripLight(SegmentEntity, LightEntity):
    """A light whose state shows a fade's target as soon as the fade begins."""

    _attr_name = None

    def __init__(self, coordinator: StripCoordinator, segment_id: str) -> None:
        super().__init__(coordinator, segment_id)
        self._attr_unique_id = segment_id

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        transition = Transition(_read_transition(kwargs), sets_brightness=True)
        before, change = self._before_scene()
        state = replace(before, is_on=False)
        self.async_set(
            state.tuned_where_different(change, self.coordinator.stack.now()), transition
        )

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.coordinator.enabled_lights.add(self.segment_id)

    @override
    async def async_will_remove_from_hass(self) -> None:
        self.coordinator.enabled_lights.discard(self.segment_id)
        # Turn off a light that is being disabled, because nobody could turn it off afterwards.
        if self.registry_entry and self.registry_entry.disabled:
            self.async_set(replace(self.target, is_on=False), Transition())

    @override
    def _update_attributes(self, state: LightState) -> bool:
        self._attr_is_on = state.is_on
        self._attr_brightness = state.brightness
        return True

    def _before_scene(self) -> tuple[LightState, TuningChange]:
        """Return the target without what the calling scene has tuned already, and that change."""
        scene = async_claim_scene(self.hass, self._context, self.entity_id)
        if not scene:
            return self.target, TuningChange()
        return scene.undo_tuning(self.segment_id, self.target)


class InputLight(StripLight):
    """A live input's light. It shows the input's stream while it is on, and can dim it."""

    _attr_translation_key = SUBENTRY_INPUT
    _attr_color_mode = ColorMode.BRIGHTNESS
    _attr_supported_color_modes = {ColorMode.BRIGHTNESS}  # noqa: RUF012
    _attr_supported_features = LightEntityFeature.TRANSITION

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        brightness = kwargs.get(ATTR_BRIGHTNESS)
        state = self.target.turned_on(self.coordinator.stack.now(), brightness=brightness)
        seconds = _read_transition(kwargs)
        self.async_set(state, Transition(seconds, sets_brightness=brightness is not None))


class SegmentLight(StripLight):
    """A segment's light. It shows a colour, a white, an effect or a picture."""

    _attr_translation_key = SUBENTRY_SEGMENT
    _attr_min_color_temp_kelvin = MIN_KELVIN
    _attr_max_color_temp_kelvin = MAX_KELVIN
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )

    def __init__(self, coordinator: StripCoordinator, segment_id: str) -> None:
        super().__init__(coordinator, segment_id)
        self.colors = coordinator.stack.layer_factory.colors
        self._color_mode = COLOR_MODES[self.colors.channels]
        if self._color_mode is ColorMode.RGBWW:
            # Core takes these limits as the two white LEDs' temperatures when it converts a colour.
            self._attr_min_color_temp_kelvin = coordinator.settings.options.warm_kelvin
            self._attr_max_color_temp_kelvin = coordinator.settings.options.cold_kelvin
        self._attr_supported_color_modes = {self._color_mode, ColorMode.COLOR_TEMP}
        self._update_attributes(self.target)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        shade, brightness = _read_shade(kwargs), kwargs.get(ATTR_BRIGHTNESS)
        if ATTR_FLASH in kwargs:
            self._flash(kwargs[ATTR_FLASH], shade, brightness, self.command)
            return
        # A call that names no look, such as a group's, leaves the scene's effect still to come.
        names_look = shade is not None or ATTR_EFFECT in kwargs
        before, change = self._before_scene() if names_look else (self.target, TuningChange())
        now = self.coordinator.stack.now()
        state = before.turned_on(now, brightness=brightness, shade=shade)
        if ATTR_EFFECT in kwargs:
            effect = read_effect(kwargs[ATTR_EFFECT], before)
            state = state.with_effect(effect, before, now, keeps_shade=shade is not None)
        state = state.tuned_where_different(change, now)
        transition = Transition(
            _read_transition(kwargs),
            sets_brightness=brightness is not None,
            sets_color=names_look,
        )
        self.async_set(state, transition)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await super().async_turn_off(**kwargs)
        # A command to turn off must never switch a supply on, whoever gave it.
        if ATTR_FLASH in kwargs and self.coordinator.supply.is_open:
            self._flash(kwargs[ATTR_FLASH], None, None, replace(self.command, context=None))

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        follower = ImageFollower(self.coordinator, self.segment_id)
        self.async_on_remove(follower.stop)
        strip_signal = SIGNAL_SEGMENTS.format(self.coordinator.entry.entry_id)
        for signal in (str(strip_signal), str(SIGNAL_LIGHT.format(self.segment_id))):
            self.async_on_remove(async_dispatcher_connect(self.hass, signal, follower.update))
        follower.update()
        scene_signal = SIGNAL_PERSONS_SCENE.format(self.entity_id)
        self.async_on_remove(async_dispatcher_connect(self.hass, scene_signal, self._end_ownership))

    def alert_look(self, shade: Shade, style: AlertStyle) -> Look:
        """Return the look of an alert in one colour."""
        return AlertPattern(style, self.coordinator.stack.layer_factory.plain(shade))

    @callback
    def async_alert(
        self,
        shown: Look | Text | Image,
        seconds: float,
        brightness: int,
        command: Command,
        *,
        fade: float = 0,
    ) -> None:
        """Lay an alert over the segment. With no duration it ends all, and if dark, the last."""
        order = self.coordinator.command_order(self.segment_id)
        if not order.claim_alert(command, ends_all=not seconds):
            return
        self.coordinator.stack.alert(self.segment_id, shown, seconds, brightness, fade)
        if seconds and brightness:
            self.coordinator.supply.on_command(command)

    async def _end_ownership(self, context: Context) -> None:
        if not (self.target.owner and self.available and context.user_id):
            return
        user = await self.hass.auth.async_get_user(context.user_id)
        if user and user.permissions.check_entity(self.entity_id, POLICY_CONTROL):
            self.coordinator.async_adjust(
                self.segment_id, replace(self.target, owner=None), context
            )

    def _flash(
        self, length: str, shade: Shade | None, brightness: int | None, command: Command
    ) -> None:
        look = self.alert_look(self.target.shade if shade is None else shade, AlertStyle.PULSE)
        self.async_alert(look, FLASH_SECONDS[length], brightness or 255, command)

    @override
    def _update_attributes(self, state: LightState) -> bool:
        super()._update_attributes(state)
        # Never report `None`: a scene would leave it out, and so would not end a running effect.
        self._attr_effect = state.preset or state.effect or EFFECT_OFF
        extra = {ATTR_OWNER: state.owner, ATTR_BAR_LEVEL: state.bar_level}
        self._attr_extra_state_attributes = {k: x for k, x in extra.items() if x is not None}
        self._attr_effect_list = [
            EFFECT_OFF,
            *EFFECTS,
            *([EFFECT_PICTURE] if state.picture else []),
            *state.presets,
        ]
        if isinstance(state.shade, int):
            self._attr_color_mode = ColorMode.COLOR_TEMP
            self._attr_color_temp_kelvin = state.shade
            return True
        self._attr_color_mode = self._color_mode
        color = state.shade
        if self._color_mode is ColorMode.RGBWW:
            self._attr_rgbww_color = cast("tuple[int, int, int, int, int]", color)
        elif self._color_mode is ColorMode.RGBW:
            self._attr_rgbw_color = cast("tuple[int, int, int, int]", color)
        else:
            self._attr_rgb_color = cast("tuple[int, int, int]", color)
        return True


def _read_shade(command: dict[str, Any]) -> Shade | None:
    if ATTR_COLOR_TEMP_KELVIN in command:
        return min(max(int(command[ATTR_COLOR_TEMP_KELVIN]), MIN_KELVIN), MAX_KELVIN)
    colors = (command.get(key) for key in (ATTR_RGBWW_COLOR, ATTR_RGBW_COLOR, ATTR_RGB_COLOR))
    return next((tuple(color) for color in colors if color), None)


def _read_transition(command: dict[str, Any]) -> float | None:
    seconds: float | None = command.get(ATTR_TRANSITION)
    require_finite(ATTR_TRANSITION, seconds or 0, 0, MAX_TRANSITION)
    return seconds
