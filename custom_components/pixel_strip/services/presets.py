"""The actions that save and delete presets."""

from homeassistant.const import ATTR_NAME
from homeassistant.core import ServiceCall

from ..const import MAX_NAME_LENGTH
from ..light import SegmentLight
from ..model.errors import quote, validation_error
from ..model.names import built_in_effect, find_preset
from ..stack.transitions import Transition
from .action import Action

MAX_PRESETS = 50


async def _save_preset(lights: list[SegmentLight], call: ServiceCall) -> None:
    raw_name = call.data[ATTR_NAME]
    name = " ".join(str(raw_name).split()) if isinstance(raw_name, str | int | float) else ""
    if not (
        0 < len(name) <= MAX_NAME_LENGTH and name.replace("\N{ZERO WIDTH JOINER}", "").isprintable()
    ):
        raise validation_error("invalid_preset_name", most=MAX_NAME_LENGTH)
    if built_in_effect(name):
        raise validation_error("preset_name_taken", name=name)
    for light in lights:
        state = light.target
        if not state.effect:
            raise validation_error("nothing_to_save", light=light.entity_id)
        if len(state.presets) >= MAX_PRESETS and not find_preset(name, state):
            raise validation_error("too_many_presets", light=light.entity_id, most=MAX_PRESETS)

    for light in lights:
        state = light.target
        if old_name := find_preset(name, state):
            state = state.without_preset(old_name)
        light.coordinator.async_set(
            light.segment_id, state.saved_as(name), Transition(), call.context
        )


async def _delete_preset(lights: list[SegmentLight], call: ServiceCall) -> None:
    raw_name = call.data[ATTR_NAME]
    found = [(light, name) for light in lights if (name := find_preset(raw_name, light.target))]
    if not found:
        raise validation_error("unknown_preset", value=quote(raw_name))
    for light, name in found:
        state = light.target.without_preset(name)
        light.coordinator.async_set(light.segment_id, state, Transition(), call.context)


ACTIONS = {
    "save_preset": Action(_save_preset, required=(ATTR_NAME,)),
    "delete_preset": Action(_delete_preset, required=(ATTR_NAME,)),
}
