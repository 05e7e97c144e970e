"""Finds effects and presets by their names, as people type them."""

from collections.abc import Iterable
import re

from homeassistant.components.light import EFFECT_OFF

from ..render.effects import EFFECTS
from .errors import quote, validation_error
from .light_state import EFFECT_PICTURE, LightState

# Other brands' names for "no effect", which reach us through the scenes of a mixed group. YAML
# reads an unquoted `off` as false, which core passes on as text.
_NO_EFFECT = (EFFECT_OFF, "", "false", "none", "noeffect", "solid", "static", "stop", "stopeffect")


def read_effect(value: object, state: LightState) -> str | None:
    """Read the name of an effect, or of one of the light's presets. `None` is no effect."""
    # Presets come first: a later release may bring an effect of the same name.
    if (name := find_preset(value, state.presets) or built_in_effect(value)) == EFFECT_OFF:
        return None
    if name == EFFECT_PICTURE and not state.picture:
        raise validation_error("no_picture")
    if not name:
        choices = ", ".join((*EFFECTS, *state.presets))
        raise validation_error("unknown_effect", value=quote(value), choices=choices)
    return name


def built_in_effect(value: object) -> str | None:
    """Return the built-in effect that a name stands for, if any."""
    word = normalize_name(value).replace("colour", "color").removeprefix("effect")
    if word in _NO_EFFECT:
        return EFFECT_OFF
    return next((name for name in (*EFFECTS, EFFECT_PICTURE) if normalize_name(name) == word), None)


def find_preset(value: object, names: Iterable[str]) -> str | None:
    """Return the light's preset of that name, in any letter case, if it has one."""
    wanted = " ".join(str(value).casefold().split())
    return next((name for name in names if name.casefold() == wanted), None)


def normalize_name(value: object) -> str:
    """Return a name in lower case, without spaces, dashes and underscores, for comparing."""
    return re.sub(r"[\s_-]", "", str(value).casefold())
