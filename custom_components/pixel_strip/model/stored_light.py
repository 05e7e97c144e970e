"""A light's state as JSON, in the store's newest format."""

from base64 import b64decode, b64encode
from dataclasses import asdict
import time
from typing import Any
import zlib

import numpy as np
import probatio

from ..render.color import Light
from ..render.effects import EFFECTS
from ..render.pictures import Picture, PictureMode
from .light_state import (
    EFFECT_PICTURE,
    MAX_KELVIN,
    MAX_SPEED,
    MIN_KELVIN,
    MIN_SPEED,
    LightState,
    Tuning,
)

# What reading raises for data of any other shape.
DAMAGE = (
    probatio.Invalid,
    LookupError,
    OverflowError,
    TypeError,
    ValueError,
    zlib.error,
)


def _number(least: float, most: float, kind: type = float) -> probatio.All[Any]:
    return probatio.All(probatio.Coerce(kind), probatio.Range(least, most))


_COLOR = probatio.All([_number(0, 255, int)], probatio.Length(3, 5), probatio.Coerce(tuple))
_SHADE = probatio.Any(_COLOR, _number(MIN_KELVIN, MAX_KELVIN, int))
_TUNING = {
    "speed": _number(MIN_SPEED, MAX_SPEED),
    "palette": probatio.Maybe(probatio.All([_COLOR], probatio.Length(1), probatio.Coerce(tuple))),
    "shade": _SHADE,
}
_PICTURE = {
    "mode": probatio.Coerce(PictureMode),
    "level": _number(0, 1),
    "channels": probatio.In((3, 4, 5)),
    "colors": str,
}
_LIGHT = probatio.Schema(
    {
        "is_on": bool,
        "brightness": _number(1, 255, int),
        "shade": _SHADE,
        "effect": probatio.In((None, EFFECT_PICTURE, *EFFECTS)),
        "effect_started": _number(-1e18, 1e18),
        "tunings": {probatio.Optional(effect): _TUNING for effect in EFFECTS},
        "picture": probatio.Maybe(_PICTURE),
    },
    required=True,
)


def write_light(state: LightState) -> dict[str, Any]:
    """Return a state as it is stored."""
    picture = state.picture and {
        "mode": state.picture.mode,
        "level": state.picture.level,
        "channels": len(state.picture.colors),
        "colors": pack(state.picture.colors),
    }
    tunings = {effect: asdict(tuning) for effect, tuning in state.tunings.items()}
    return vars(state) | {"tunings": tunings, "picture": picture}


def read_light(stored: Any) -> LightState:
    """Return a stored state, or raise one of `DAMAGE`."""
    light = _LIGHT(stored)
    if light["picture"]:
        light["picture"] = _read_picture(**light["picture"])
    elif light["effect"] == EFFECT_PICTURE:
        raise ValueError("the picture is missing")
    light["tunings"] = {effect: Tuning(**tuning) for effect, tuning in light["tunings"].items()}
    # A machine without a battery clock can wake up in the past.
    light["effect_started"] = min(time.time(), light["effect_started"])
    return LightState(**light)


def _read_picture(mode: PictureMode, level: float, channels: int, colors: str) -> Picture:
    light = unpack(colors, channels)
    if mode is PictureMode.LEVEL and light.shape[1] != 2:
        raise ValueError("a level has two colours")
    return Picture(mode, light, level)


def pack(light: Light) -> str:
    """Return values from 0 to 1 as text."""
    return b64encode(zlib.compress(light.astype("<f4").tobytes())).decode()


def unpack(text: str, rows: int) -> Light:
    """Return what `pack` was given."""
    light = np.frombuffer(zlib.decompress(b64decode(text)), "<f4").reshape(rows, -1)
    if not 0 <= light.min() <= light.max() <= 1:
        raise ValueError("the light is out of range")
    return light.astype(np.float32)
