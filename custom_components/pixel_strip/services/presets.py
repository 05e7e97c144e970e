"""The actions that save and delete presets. Both return once the change is on disk."""

from homeassistant.const import ATTR_NAME
from homeassistant.core import ServiceCall
from homeassistant.exceptions import HomeAssistantError

from ..const import DOMAIN, MAX_NAME_LENGTH
from ..light import SegmentLight
from ..model.content import animation_of
from ..model.errors import quote, validation_error
from ..model.light_state import LightState
from ..model.names import built_in_effect, find_preset
from .action import Action

MAX_PRESETS = 50
MAX_IMAGE_MEGABYTES = 50


async def _save_preset(lights: list[SegmentLight], call: ServiceCall) -> None:
    name = _read_name(call.data[ATTR_NAME])
    new_states = {light.segment_id: _with_preset(light, name) for light in lights}
    for light in {light.coordinator: light for light in lights}.values():
        before = {key: light.coordinator.state(key) for key in light.coordinator.segments}
        after = {key: new_states.get(key, state) for key, state in before.items()}
        # A strip that already has more may still save what adds nothing.
        if _image_bytes(after) > max(MAX_IMAGE_MEGABYTES * 1e6, _image_bytes(before)):
            raise validation_error(
                "images_too_big", light=light.entity_id, most=MAX_IMAGE_MEGABYTES
            )
    for light in lights:
        light.coordinator.async_adjust(light.segment_id, new_states[light.segment_id], call.context)
    await _async_write(lights)


async def _delete_preset(lights: list[SegmentLight], call: ServiceCall) -> None:
    raw_name, changed = call.data[ATTR_NAME], []
    for light in lights:
        coordinator, key = light.coordinator, light.segment_id
        if name := find_preset(raw_name, light.target.presets):
            coordinator.async_adjust(key, light.target.without_preset(name), call.context)
        elif name := find_preset(raw_name, coordinator.store.unreadable_presets(key)):
            coordinator.store.delete_unreadable_preset(key, name)
        else:
            continue
        changed.append(light)
    if not changed:
        raise validation_error("unknown_preset", value=quote(raw_name))
    await _async_write(changed)


def _read_name(raw_name: object) -> str:
    name = " ".join(str(raw_name).split()) if isinstance(raw_name, str | int | float) else ""
    if not (
        0 < len(name) <= MAX_NAME_LENGTH and name.replace("\N{ZERO WIDTH JOINER}", "").isprintable()
    ):
        raise validation_error("invalid_preset_name", most=MAX_NAME_LENGTH)
    if built_in_effect(name):
        raise validation_error("preset_name_taken", name=name)
    return name


def _with_preset(light: SegmentLight, name: str) -> LightState:
    """Return the light's state with what it shows saved under a name, or say why it cannot be."""
    state, store = light.target, light.coordinator.store
    if not state.effect:
        raise validation_error("nothing_to_save", light=light.entity_id)
    if not store.can_save_presets(light.segment_id):
        raise validation_error("presets_read_only", light=light.entity_id)
    if find_preset(name, store.unreadable_presets(light.segment_id)):
        raise validation_error("preset_unreadable", light=light.entity_id, name=name)
    old_name = find_preset(name, state.presets)
    if len(state.presets) >= MAX_PRESETS and not old_name:
        raise validation_error("too_many_presets", light=light.entity_id, most=MAX_PRESETS)
    state = state.saved_as(name)
    return state.without_preset(old_name) if old_name and old_name != name else state


def _image_bytes(states: dict[str, LightState]) -> int:
    """Return the uncompressed size of the presets' images and icons. Equal images count once."""
    pictures = (preset.picture for state in states.values() for preset in state.presets.values())
    return sum(map(len, {x.pixels for x in map(animation_of, pictures) if x}))


async def _async_write(lights: list[SegmentLight]) -> None:
    stores = {light.coordinator.store: light.entity_id for light in lights}
    for store in stores:
        await store.async_save()
    for store, entity_id in stores.items():
        if store.problems.cannot_write:
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key="presets_not_written",
                translation_placeholders={"light": entity_id},
            )


ACTIONS = {
    "save_preset": Action(_save_preset, required=(ATTR_NAME,)),
    "delete_preset": Action(_delete_preset, required=(ATTR_NAME,)),
}
