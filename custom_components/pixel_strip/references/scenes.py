"""Lets a scene's palette and speed go with its effect, in whichever order core sends the three."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from homeassistant.components.homeassistant.scene import DATA_PLATFORM
from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    ATTR_STATE,
    CONF_ENTITIES,
    EVENT_CALL_SERVICE,
    SERVICE_TURN_ON,
    STATE_ON,
    Platform,
)
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.signal_type import SignalTypeFormat

from ..const import DOMAIN
from ..model.light_state import LightState
from ..model.targets import called_entities, with_light_groups_expanded
from ..model.tuning import TuningChange

# Says that a person has chosen a scene that turns an entity on. It is formatted with the entity's
# id. Core itself does not call a light that is already as the scene wants it.
SIGNAL_PERSONS_SCENE = SignalTypeFormat[Context](f"{DOMAIN}_scene_{{}}")

# A scene sends all its calls at once. The steps of a script that follow it have its context too.
SCENE_SECONDS = 1
_TUNED_FIELDS = "tunings", "next_tuning", "preset", "effect_started"


class EarlyTuning(NamedTuple):
    """A palette or speed that a scene has sent ahead of its call to the light."""

    change: TuningChange
    before: LightState
    after: LightState


@dataclass
class Scene:
    """A scene that is being applied."""

    ends_at: float
    entity_ids: set[str]
    """Its entities that it has not called yet."""
    early_tunings: dict[str, EarlyTuning] = field(default_factory=dict)
    """By the light's subentry id."""

    def note_tuning(self, key: str, tuning: EarlyTuning) -> None:
        """Record a change of a light's tuning, together with any that came before it."""
        if first := self.early_tunings.get(key):
            tuning = EarlyTuning(first.change.then(tuning.change), first.before, tuning.after)
        self.early_tunings[key] = tuning

    def undo_tuning(self, key: str, state: LightState) -> tuple[LightState, TuningChange]:
        """Return a light's state from before its early tuning, and the change to make again."""
        if not (tuning := self.early_tunings.pop(key, None)):
            return state, TuningChange()
        is_same_look = (tuning.after.effect, tuning.after.shade) == (state.effect, state.shade)
        if is_same_look and state.presets is tuning.before.presets:
            fields = {name: getattr(tuning.before, name) for name in _TUNED_FIELDS}
            state = replace(state, **fields)
        return state, tuning.change


_SCENES: HassKey[dict[str, Scene]] = HassKey(f"{DOMAIN}_scenes")


@callback
def async_setup_scenes(hass: HomeAssistant) -> None:
    """Listen for the calls that apply a scene."""
    scenes = hass.data[_SCENES] = {}

    @callback
    def on_call(event: Event) -> None:
        if event.data.get(ATTR_DOMAIN) != Platform.SCENE or not (wanted := _states_of(hass, event)):
            return
        now = hass.loop.time()
        for key in [key for key, scene in scenes.items() if scene.ends_at < now]:
            del scenes[key]
        ids = with_light_groups_expanded(hass, set(wanted))
        scenes[event.context.id] = Scene(now + SCENE_SECONDS, set(ids))
        if event.context.user_id:
            lit = {entity_id for entity_id, state in wanted.items() if state in (STATE_ON, True)}
            for entity_id in with_light_groups_expanded(hass, lit):
                async_dispatcher_send(hass, SIGNAL_PERSONS_SCENE.format(entity_id), event.context)

    hass.bus.async_listen(EVENT_CALL_SERVICE, on_call)


@callback
def async_claim_scene(hass: HomeAssistant, context: Context | None, entity_id: str) -> Scene | None:
    """Return the scene that a call to an entity comes from. A scene calls each entity once."""
    scene = hass.data[_SCENES].get(context.id) if context else None
    if not scene or hass.loop.time() > scene.ends_at or entity_id not in scene.entity_ids:
        return None
    scene.entity_ids.remove(entity_id)
    return scene


def _states_of(hass: HomeAssistant, event: Event) -> dict[str, Any]:
    """Return the state, by entity, that a call to one of the scene actions asks for."""
    service, data = event.data.get(ATTR_SERVICE), event.data.get(ATTR_SERVICE_DATA, {})
    if service == "apply":
        return {
            str(entity_id).lower(): wanted.get(ATTR_STATE) if isinstance(wanted, dict) else wanted
            for entity_id, wanted in data.get(CONF_ENTITIES, {}).items()
        }
    if service != SERVICE_TURN_ON or not (platform := hass.data.get(DATA_PLATFORM)):
        return {}
    return {
        entity_id: wanted.state
        for scene_id in called_entities(hass, Platform.SCENE, data)
        if (scene := platform.entities.get(scene_id))
        for entity_id, wanted in scene.scene_config.states.items()
    }
