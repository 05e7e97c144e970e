"""Works out from a stack of layers when the strip goes dark, without drawing a frame."""

from math import inf

import numpy as np

from .compose import Stack
from .layers import Layer


def lit_until(stack: Stack, led_count: int) -> float:
    """Return the time after which the stack lights no LED: infinity if it stays lit."""
    result = -inf
    # For each LED, the time from which a black layer hides what lies beneath it.
    hidden_from = None
    for layer in reversed(stack):
        until = _layer_lit_until(layer)
        if hidden_from is not None:
            until = min(until, hidden_from[layer.shape.leds].max())
        if (result := max(result, until)) == inf:
            break
        if layer.level and layer.until == inf:
            hidden_from = np.full(led_count, inf) if hidden_from is None else hidden_from
            opaque_at = layer.level_fade.end if layer.level_fade else -inf
            hidden_from[layer.shape.leds] = np.minimum(hidden_from[layer.shape.leds], opaque_at)
    return float(result)


def _layer_lit_until(layer: Layer) -> float:
    until = layer.until
    if not layer.level:
        until = min(until, layer.level_fade.end) if layer.level_fade else -inf
    try:
        if not layer.look.is_dark:
            return until
        fade = layer.color_fade
        fades_from_light = fade and not all(look.is_dark for _, look in fade.origin)
    except Exception:  # noqa: BLE001 - such a layer is not drawn either, and `compose` logs it
        return -inf
    return min(until, fade.end) if fade and fades_from_light else -inf
