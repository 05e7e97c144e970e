"""Lets a scene's palette and speed go with its effect, in whichever order core sends the three."""

from dataclasses import dataclass, field, replace

from homeassistant.const import ATTR_DOMAIN, ATTR_SERVICE, EVENT_CALL_SERVICE, Platform
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..model.light_state import LightState
from ..model.tuning import TuningChange

# A scene sends all its calls at once. The steps of a script that follow it have its context too.
SCENE_SECONDS = 1


@dataclass
class _Scene:
    """A scene that is being applied."""

    ends_at: float
    tuned: dict[str, tuple[LightState, TuningChange]] = field(default_factory=dict)
    """By subentry id: a light's state before the scene tuned it, and what the scene has chosen."""
    has_effect: set[str] = field(default_factory=set)


_SCENES: HassKey[dict[str, _Scene]] = HassKey(f"{DOMAIN}_scenes")


@callback
def async_setup_scenes(hass: HomeAssistant) -> None:
    """Listen for the calls that apply a scene."""
    scenes = hass.data[_SCENES] = {}

    @callback
    def on_call(event: Event) -> None:
        is_scene = event.data.get(ATTR_DOMAIN) == Platform.SCENE
        if is_scene and event.data.get(ATTR_SERVICE) in ("turn_on", "apply"):
            now = hass.loop.time()
            for key in [key for key, scene in scenes.items() if scene.ends_at < now]:
                del scenes[key]
            scenes[event.context.id] = _Scene(now + SCENE_SECONDS)

    hass.bus.async_listen(EVENT_CALL_SERVICE, on_call)


@callback
def async_note_tuning(
    hass: HomeAssistant, context: Context | None, key: str, state: LightState, change: TuningChange
) -> None:
    """Record a change of a light's tuning, if it comes from a scene whose effect may follow."""
    if (scene := _scene_of(hass, context)) and key not in scene.has_effect:
        before, earlier = scene.tuned.get(key, (state, TuningChange()))
        scene.tuned[key] = before, earlier.then(change)


@callback
def async_take_back_tuning(
    hass: HomeAssistant, context: Context | None, key: str, state: LightState
) -> tuple[LightState, TuningChange]:
    """Return a light's state without what a scene has tuned before its effect, and that change."""
    if not (scene := _scene_of(hass, context)):
        return state, TuningChange()
    scene.has_effect.add(key)
    before, change = scene.tuned.pop(key, (state, TuningChange()))
    is_same_light = (before.effect, before.presets) == (state.effect, state.presets)
    if not is_same_light:
        return state, change
    return replace(before, is_on=state.is_on, brightness=state.brightness), change


def _scene_of(hass: HomeAssistant, context: Context | None) -> _Scene | None:
    scene = hass.data[_SCENES].get(context.id) if context else None
    return scene if scene and hass.loop.time() <= scene.ends_at else None
