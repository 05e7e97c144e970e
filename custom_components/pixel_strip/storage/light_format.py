"""The stored formats of a light's state, its presets and its long fades.

Each reader raises one of `FORMAT_ERRORS`, and takes JSON that has passed `with_file_fields`.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
import time
from typing import Any

import numpy as np
import probatio

from ..model.light_state import EFFECT_PICTURE, LightState, LongFades, Preset
from ..model.tuning import PALETTE_DEFAULT, Tuning, TuningChange
from ..render.effects import EFFECTS
from ..render.fades import Amount, Fade, Visibility
from ..render.palettes import PALETTES
from ..render.shape import Direction
from .content_format import CONTENT, ImageFiles, with_file_fields, write_content
from .image_files import ImageReader
from .values import (
    BYTES,
    COLOR,
    FORMAT_ERRORS,
    SHADE,
    SHARE,
    SPEED,
    light_from_bytes,
    light_to_bytes,
    number,
    pack_bytes,
    record,
    tuple_of,
)


def write_state(state: LightState, files: ImageFiles) -> dict[str, Any]:
    """Return a light's state as JSON, without its presets."""
    return {
        "is_on": state.is_on,
        "brightness": state.brightness,
        "shade": state.shade,
        "effect": state.effect,
        "effect_started": float(state.effect_started),
        "tunings": {
            effect: {"speed": float(tuning.speed), "palette": tuning.palette, "shade": tuning.shade}
            for effect, tuning in state.tunings.items()
        },
        "next_tuning": {"speed": state.next_tuning.speed, "palette": state.next_tuning.palette},
        "custom_colors": state.custom_colors,
        "picture": write_content(state.picture, files),
        "preset": state.preset,
        "owner": state.owner,
    }


def read_state(stored: Any, presets: Mapping[str, Preset]) -> LightState:
    """Return a stored state, with the light's presets added."""
    state: LightState = _STATE(stored)
    # A machine without a battery clock can wake up in the past.
    state = replace(state, presets=presets, effect_started=min(time.time(), state.effect_started))
    if state.preset is None:
        if state.effect == EFFECT_PICTURE and not state.picture:
            raise ValueError("the picture is missing")
        return state
    # The presets are in another file, which may be newer than the state or unreadable.
    if state.preset in presets:
        return replace(state, effect=presets[state.preset].effect)
    if state.effect == EFFECT_PICTURE:
        # Without its picture the light would show its plain colour, which nobody asked for.
        return replace(state, is_on=False, effect=None, preset=None)
    return replace(state, preset=None)


def readable_parts(stored: dict[str, Any], read_image: ImageReader) -> dict[str, Any]:
    """Return a stored state without the tunings and the last picture that cannot be read."""

    def is_readable(read: Callable[[Any], object], part: Any) -> bool:
        try:
            read(with_file_fields(part, read_image))
        except FORMAT_ERRORS:
            return False
        return True

    tunings = {k: x for k, x in {**stored["tunings"]}.items() if is_readable(_TUNINGS, {k: x})}
    picture = stored["picture"] if is_readable(CONTENT, stored["picture"]) else None
    return stored | {"tunings": tunings, "picture": picture}


def write_preset(preset: Preset, files: ImageFiles) -> dict[str, Any]:
    """Return a preset as JSON."""
    return {
        "effect": preset.effect,
        "speed": float(preset.speed),
        "palette": preset.palette,
        "picture": write_content(preset.picture, files),
        "shade": preset.shade,
    }


def read_preset(stored: Any) -> Preset:
    """Return a stored preset."""
    preset: Preset = _PRESET(stored)
    if (preset.effect == EFFECT_PICTURE) != bool(preset.picture):
        raise ValueError("the picture is missing")
    return preset


def write_fades(fades: LongFades, files: ImageFiles) -> dict[str, Any]:
    """Return a light's long fades as JSON."""
    level, color = fades.level, fades.color
    shares = [
        [_write_amount(weight), write_state(state, files)]
        for weight, state in (color.origin if color else ())
    ]
    return {
        "level": level and _write_fade(level, list(map(_write_amount, level.origin))),
        "color": color and _write_fade(color, shares),
    }


def read_fades(stored: Any) -> LongFades:
    """Return a light's stored long fades."""
    fades: LongFades = _FADES(stored)
    return fades


def _write_amount(amount: Amount) -> float | str:
    if isinstance(amount, np.ndarray):
        return pack_bytes(light_to_bytes(amount.clip(0, 1)))
    return min(max(float(amount), 0), 1)


def _write_fade(fade: Fade[Any], origin: object) -> dict[str, Any]:
    return {"origin": origin, "start": fade.start, "end": fade.end, "sweep": fade.sweep}


def _read_fade(origin: Any, start: float, end: float, sweep: Direction | None) -> Fade[Any]:
    if start >= end:
        raise ValueError("the fade ends before it starts")
    return Fade(origin, start, end, sweep).shifted(min(time.time() - start, 0))


_TIME = number(-1e18, 1e18)
_PALETTE = probatio.Maybe(probatio.Any(tuple_of(COLOR, 1), probatio.In(tuple(PALETTES))))
_EFFECT = probatio.In((EFFECT_PICTURE, *EFFECTS))
_TUNING = record(Tuning, speed=SPEED, palette=_PALETTE, shade=SHADE)
_TUNINGS = probatio.Schema({probatio.Optional(key): _TUNING for key in EFFECTS})
_PRESET = record(
    Preset,
    effect=_EFFECT,
    speed=SPEED,
    palette=_PALETTE,
    picture=CONTENT,
    shade=probatio.Maybe(SHADE),
)
_NEXT_TUNING = record(
    TuningChange, speed=probatio.Maybe(SPEED), palette=probatio.Any(PALETTE_DEFAULT, _PALETTE)
)
_STATE = record(
    LightState,
    is_on=bool,
    brightness=number(1, 255, int),
    shade=SHADE,
    effect=probatio.Maybe(_EFFECT),
    effect_started=_TIME,
    tunings=_TUNINGS,
    next_tuning=_NEXT_TUNING,
    custom_colors=probatio.Maybe(tuple_of(COLOR, 1)),
    picture=CONTENT,
    preset=probatio.Maybe(str),
    owner=probatio.Maybe(str),
)
_AMOUNT = probatio.Any(probatio.All(BYTES, lambda data: light_from_bytes(data, 1)[0]), SHARE)
_SCHEDULE = {"start": _TIME, "end": _TIME, "sweep": probatio.Maybe(probatio.Coerce(Direction))}
_VISIBILITY = probatio.All(tuple_of(_AMOUNT, 2, 2), Visibility._make)
_SHARES = tuple_of(probatio.ExactSequence([_AMOUNT, lambda stored: read_state(stored, {})]), 1)
_FADES = record(
    LongFades,
    level=probatio.Maybe(record(_read_fade, origin=_VISIBILITY, **_SCHEDULE)),
    color=probatio.Maybe(record(_read_fade, origin=_SHARES, **_SCHEDULE)),
)
