"""Converts versions 1 and 2 of the store, which held all of a strip in one file.

What is damaged passes through unchanged, for the readers to find.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..model.off_by_hand import OffByHand
from ..render.color import SRGB_TO_LINEAR, from_srgb_and_white
from .values import FORMAT_ERRORS, light_from_bytes, light_to_bytes, pack_bytes, unpack_bytes

_DAMAGE = (*FORMAT_ERRORS, AttributeError)


class OldLight(NamedTuple):
    """One light from an old file, as the data of its two files in the current version."""

    state: Any
    presets: Any


def split_old_file(version: int, strip: dict[str, Any]) -> dict[str, OldLight]:
    """Take the lights out of an old file's data, and leave the data of the strip's own file."""
    if version == 1:
        _upgrade_version_1(strip)
    strip["supply_off_by_hand"] = OffByHand.UNKNOWN
    lights, fades = strip.pop("lights"), strip.pop("fades", None)
    if not isinstance(lights, dict):
        raise TypeError("the lights are no object")
    fades = fades if isinstance(fades, dict) else {}
    return {key: _split_light(light, fades.get(key)) for key, light in lights.items()}


def _split_light(light: Any, fades: Any) -> OldLight:
    if not isinstance(light, dict):
        return OldLight(light, {})
    with suppress(*_DAMAGE):
        for _weight, state in fades["color"]["origin"]:
            del state["presets"]
            _upgrade_state(state)
    presets = light.pop("presets", None)
    for preset in presets.values() if isinstance(presets, dict) else ():
        with suppress(*_DAMAGE):
            preset["shade"] = None
            _upgrade_content(preset["picture"])
    _upgrade_state(light)
    return OldLight(light | {"fades": fades}, presets)


def _upgrade_state(state: dict[str, Any]) -> None:
    """Add the new fields, and take the tuning that waits for the next effect out of the others."""
    state.update(next_tuning={"speed": None, "palette": None}, custom_colors=None, owner=None)
    with suppress(*_DAMAGE):
        _upgrade_content(state["picture"])
    with suppress(*_DAMAGE):
        waiting = state["tunings"].pop("next")
        speed = None if waiting["speed"] == 1 else waiting["speed"]
        state["next_tuning"] = {"speed": speed, "palette": waiting["palette"]}


def _upgrade_content(content: dict[str, Any]) -> None:
    """Add the new fields of a text and of an image, whose animation always looped."""
    if "text" in content:
        content["icon"] = None
    elif "pixels" in content:
        content["plays"] = 0


def _upgrade_version_1(strip: dict[str, Any]) -> None:
    """Add the fields of version 2, and mend the RGBW pictures, in which pastels were white."""
    strip["switched_off"] = []
    with suppress(*_DAMAGE):
        for light in strip["lights"].values():
            with suppress(*_DAMAGE):
                light.update(presets={}, preset=None)
                if light["picture"]["channels"] == 4:
                    light["picture"]["colors"] = _restore_pastels(light["picture"]["colors"])


def _restore_pastels(colors: str) -> str:
    light = light_from_bytes(unpack_bytes(colors), 4)
    values = np.searchsorted(SRGB_TO_LINEAR, light)
    # Only pixels that were given as colours hit the table exactly. A white in kelvin was right.
    was_color = (SRGB_TO_LINEAR[values] == light).all(axis=0)
    mended = np.where(was_color, from_srgb_and_white(values[:3] / 255, values[3:] / 255), light)
    return pack_bytes(light_to_bytes(mended))
