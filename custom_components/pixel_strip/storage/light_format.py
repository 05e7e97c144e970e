"""A light's state and its fades as JSON, in the store's newest format."""

from dataclasses import asdict
import time
from typing import Any

import numpy as np
import probatio

from ..model.light_state import EFFECT_PICTURE, NEXT_EFFECT, LightState, LongFades, Preset, Tuning
from ..render.effects import EFFECTS
from ..render.fades import Amount, Fade, Visibility
from ..render.palettes import PALETTES
from ..render.shape import Direction
from .content_format import CONTENT, write_content
from .values import COLOR, SHADE, SHARE, SPEED, number, pack, record, several, unpack


def write_light(state: LightState) -> dict[str, Any]:
    """Return a state as it is stored."""
    return vars(state) | {
        "tunings": {effect: asdict(tuning) for effect, tuning in state.tunings.items()},
        "picture": write_content(state.picture),
        "presets": {
            name: vars(preset) | {"picture": write_content(preset.picture)}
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


_TIME = number(-1e18, 1e18)
_PALETTE = probatio.Maybe(probatio.Any(several(COLOR, 1), probatio.In(tuple(PALETTES))))
_EFFECT = probatio.In((EFFECT_PICTURE, *EFFECTS))
_TUNING = record(Tuning, speed=SPEED, palette=_PALETTE, shade=SHADE)
_PRESET = record(_read_preset, effect=_EFFECT, speed=SPEED, palette=_PALETTE, picture=CONTENT)
_LIGHT = probatio.Schema(
    {
        "is_on": bool,
        "brightness": number(1, 255, int),
        "shade": SHADE,
        "effect": probatio.Maybe(_EFFECT),
        "effect_started": _TIME,
        "tunings": {probatio.Optional(key): _TUNING for key in (*EFFECTS, NEXT_EFFECT)},
        "picture": CONTENT,
        "presets": {probatio.Optional(str): _PRESET},
        "preset": probatio.Maybe(str),
    },
    required=True,
)
_AMOUNT = probatio.Any(probatio.All(str, lambda text: unpack(text, 1)[0]), SHARE)
_SCHEDULE = {"start": _TIME, "end": _TIME, "sweep": probatio.Maybe(probatio.Coerce(Direction))}
_VISIBILITY = probatio.All(several(_AMOUNT, 2, 2), Visibility._make)
_MIX = several(probatio.ExactSequence([_AMOUNT, read_light]), 1)
_FADES = probatio.Schema(
    {
        "level": probatio.Maybe(record(_read_fade, origin=_VISIBILITY, **_SCHEDULE)),
        "color": probatio.Maybe(record(_read_fade, origin=_MIX, **_SCHEDULE)),
    },
    required=True,
)
