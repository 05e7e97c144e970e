"""A light's state and its fades as JSON, in the store's newest format."""

from base64 import b64decode, b64encode
from collections.abc import Callable
from dataclasses import asdict
import time
from typing import Any
import zlib

import numpy as np
import probatio

from ..render.color import Light
from ..render.effects import EFFECTS
from ..render.fades import Amount, Fade, Presence
from ..render.palettes import PALETTES
from ..render.pictures import Picture, PictureMode
from ..render.shape import Direction
from .light_state import (
    EFFECT_PICTURE,
    MAX_KELVIN,
    MAX_SPEED,
    MIN_KELVIN,
    MIN_SPEED,
    NEXT_EFFECT,
    LightState,
    LongFades,
    Preset,
    Tuning,
)

# What reading raises for data of any other shape.
DAMAGE = (probatio.Invalid, LookupError, OverflowError, TypeError, ValueError, zlib.error)


def pack(light: Light) -> str:
    """Return values from 0 to 1 as text."""
    return b64encode(zlib.compress(light.astype("<f4").tobytes())).decode()


def unpack(text: str, rows: int) -> Light:
    """Return what `pack` was given."""
    light = np.frombuffer(zlib.decompress(b64decode(text)), "<f4").reshape(rows, -1)
    if not 0 <= light.min() <= light.max() <= 1:
        raise ValueError("the light is out of range")
    return light.astype(np.float32)


def write_light(state: LightState) -> dict[str, Any]:
    """Return a state as it is stored."""
    return vars(state) | {
        "tunings": {effect: asdict(tuning) for effect, tuning in state.tunings.items()},
        "picture": _write_picture(state.picture),
        "presets": {
            name: vars(preset) | {"picture": _write_picture(preset.picture)}
            for name, preset in state.presets.items()
        },
    }


def read_light(stored: Any) -> LightState:
    """Return a stored state, or raise one of `DAMAGE`."""
    light = _LIGHT(stored)
    # A machine without a battery clock can wake up in the past.
    light["effect_started"] = min(time.time(), light["effect_started"])
    state = LightState(**light)
    if state.preset is not None and state.presets[state.preset].effect != state.effect:
        raise ValueError("the preset is of another effect")
    if state.effect == EFFECT_PICTURE and not state.shown_picture:
        raise ValueError("the picture is missing")
    return state


def write_fades(fades: LongFades) -> dict[str, Any]:
    """Return a light's fades as they are stored."""
    level, color = fades.level, fades.color
    return {
        "level": level and _write_fade(level, list(map(_write_amount, level.origin))),
        "color": color
        and _write_fade(color, [[_write_amount(w), write_light(x)] for w, x in color.origin]),
    }


def read_fades(stored: Any) -> LongFades:
    """Return stored fades, or raise one of `DAMAGE`."""
    return LongFades(**_FADES(stored))


def _write_picture(picture: Picture | None) -> dict[str, Any] | None:
    if not picture:
        return None
    return vars(picture) | {"channels": len(picture.colors), "colors": pack(picture.colors)}


def _read_picture(mode: PictureMode, level: float, channels: int, colors: str) -> Picture:
    light = unpack(colors, channels)
    if mode is PictureMode.LEVEL and light.shape[1] != 2:
        raise ValueError("a level has two colours")
    return Picture(mode, light, level)


def _read_preset(**fields: Any) -> Preset:
    preset = Preset(**fields)
    if (preset.effect == EFFECT_PICTURE) != bool(preset.picture):
        raise ValueError("the picture is missing")
    return preset


def _write_amount(amount: Amount) -> float | str:
    return pack(amount.clip(0, 1)) if isinstance(amount, np.ndarray) else amount


def _write_fade(fade: Fade[Any], origin: object) -> dict[str, Any]:
    return {"origin": origin, "start": fade.start, "end": fade.end, "sweep": fade.sweep}


def _read_fade(origin: Any, start: float, end: float, sweep: Direction | None) -> Fade[Any]:
    if start >= end:
        raise ValueError("the fade ends before it starts")
    return Fade(origin, start, end, sweep).shifted(min(time.time() - start, 0))


def _number(least: float, most: float, kind: type = float) -> probatio.All[Any]:
    return probatio.All(probatio.Coerce(kind), probatio.Range(least, most))


def _tuple(item: object, least: int, most: int | None = None) -> probatio.All[Any]:
    return probatio.All([item], probatio.Length(least, most), probatio.Coerce(tuple))


def _record(build: Callable[..., object], **fields: object) -> Callable[[Any], object]:
    schema = probatio.Schema(fields, required=True)
    return lambda stored: build(**schema(stored))


_SHARE = _number(0, 1)
_TIME = _number(-1e18, 1e18)
_SPEED = _number(MIN_SPEED, MAX_SPEED)
_COLOR = _tuple(_number(0, 255, int), 3, 5)
_SHADE = probatio.Any(_COLOR, _number(MIN_KELVIN, MAX_KELVIN, int))
_PALETTE = probatio.Maybe(probatio.Any(_tuple(_COLOR, 1), probatio.In(tuple(PALETTES))))
_EFFECT = probatio.In((EFFECT_PICTURE, *EFFECTS))
_PICTURE = probatio.Maybe(
    _record(
        _read_picture,
        mode=probatio.Coerce(PictureMode),
        level=_SHARE,
        channels=probatio.In((3, 4, 5)),
        colors=str,
    )
)
_TUNING = _record(Tuning, speed=_SPEED, palette=_PALETTE, shade=_SHADE)
_PRESET = _record(_read_preset, effect=_EFFECT, speed=_SPEED, palette=_PALETTE, picture=_PICTURE)
_LIGHT = probatio.Schema(
    {
        "is_on": bool,
        "brightness": _number(1, 255, int),
        "shade": _SHADE,
        "effect": probatio.Maybe(_EFFECT),
        "effect_started": _TIME,
        "tunings": {probatio.Optional(key): _TUNING for key in (*EFFECTS, NEXT_EFFECT)},
        "picture": _PICTURE,
        "presets": {probatio.Optional(str): _PRESET},
        "preset": probatio.Maybe(str),
    },
    required=True,
)
_AMOUNT = probatio.Any(probatio.All(str, lambda text: unpack(text, 1)[0]), _SHARE)
_SCHEDULE = {"start": _TIME, "end": _TIME, "sweep": probatio.Maybe(probatio.Coerce(Direction))}
_PRESENCE = probatio.All(_tuple(_AMOUNT, 2, 2), Presence._make)
_MIX = _tuple(probatio.ExactSequence([_AMOUNT, read_light]), 1)
_FADES = probatio.Schema(
    {
        "level": probatio.Maybe(_record(_read_fade, origin=_PRESENCE, **_SCHEDULE)),
        "color": probatio.Maybe(_record(_read_fade, origin=_MIX, **_SCHEDULE)),
    },
    required=True,
)
