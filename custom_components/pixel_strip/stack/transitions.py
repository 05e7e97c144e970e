"""Decide which fades a command begins, and which it leaves running."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..model.light_state import LongFades
from ..render.color import to_lightness
from ..render.fades import LONG_FADE_SECONDS, Amount, Fade, Visibility
from ..render.layers import Layer
from ..render.pictures import PicturePattern
from ..render.shape import Direction
from .layer_factory import LayerFactory

# People set a long fade's starting point with one command, and send the next without waiting.
# So a long fade treats an earlier fade that ends within this time as finished.
NEARLY_OVER_SECONDS = 1
# A look counts as darker than another that is this many times as bright.
_DARKER = 1.2


@dataclass(frozen=True)
class Transition:
    """How a command wants its change to fade.

    A brightness or colour that the command sets gets a new fade, even if its target is unchanged.
    """

    seconds: float | None = None
    """The length of the fade. `None` stands for the strip's default."""
    sets_brightness: bool = False
    sets_color: bool = False
    sweep: Direction | None = None


def seconds_skipped(transition: Transition) -> float:
    """Return how soon a running fade has to end, for a new one to treat it as finished."""
    return NEARLY_OVER_SECONDS if (transition.seconds or 0) >= LONG_FADE_SECONDS else 0


def fade_to_target(layer: Layer, target: Layer, now: float, transition: Transition) -> Layer:
    """Return the layer with the fades that lead from what it shows to a target."""
    seconds, sweep = transition.seconds or 0, transition.sweep
    changes_level = transition.sets_brightness or target.level != layer.level
    changes_look = transition.sets_color or target.look != layer.look
    if not (changes_level or changes_look):
        return layer
    replaced = (changes_level and layer.level_fade, changes_look and layer.color_fade)
    if ends := [x.end for x in replaced if x and now < x.end <= now + seconds_skipped(transition)]:
        if layer.level or target.level:
            layer = layer.skipped(now, to=max(ends))
        else:
            # It is nearly off already. To skip the rest would uncover the light beneath at once.
            changes_level = False
    level_seconds_left = layer.level_fade.end - now if layer.level_fade else 0
    is_capped = layer.is_capped(now)
    layer = layer.with_cap_fixed(now) if is_capped else layer
    settled = layer.settled(now)
    if changes_level:
        layer = replace(layer, level_fade=settled.level_fade)
        is_dark = not layer.is_showing(now)
        least = (
            0 if seconds or transition.sets_color else _seconds_to_darken(layer, target.level, now)
        )
        layer = layer.dimmed_to(target.level, now, max(seconds, least), sweep)
    else:
        is_dark = not layer.is_showing(now)
        if is_capped:
            # The fade that held the level down is being replaced, so the level rises with the new.
            layer = layer.dimmed_to(layer.level, now, max(seconds, level_seconds_left))

    look = target.look
    if is_dark:
        # A dark layer takes its new look at once, with no colour fade. Only a bar grows from empty.
        if not (transition.sets_color and isinstance(look, PicturePattern) and look.is_bar):
            return replace(layer, look=look, color_fade=None)
        return replace(layer, look=look.emptied(), color_fade=None).changed_to(look, now, seconds)
    if changes_look:
        return replace(layer, color_fade=settled.color_fade).changed_to(look, now, seconds, sweep)
    return layer


def _seconds_to_darken(layer: Layer, level: float, now: float) -> float:
    """Return how long an instant rise must take, so that the look that is leaving cannot flash."""
    fade = layer.color_fade
    if not (fade and 0 < fade.end - now < LONG_FADE_SECONDS and layer.is_showing(now)):
        return 0
    with suppress(Exception):  # A look that cannot be drawn must not stop a command.
        target, *leaving = (look.draw(now - layer.epoch).max() for look in layer.looks(now))
        is_rising = np.any(layer.visibility(now).lightness < to_lightness(np.array(level)))
        if is_rising and max(leaving) > _DARKER * target:
            return fade.end - now
    return 0


def long_fades(layer: Layer, now: float, layer_factory: LayerFactory) -> LongFades | None:
    """Return the layer's fades that are long enough to resume after a restart."""
    # A fade that is over still counts while it caps the other.
    if layer.capped_until <= now + LONG_FADE_SECONDS:
        layer = layer.settled(now + LONG_FADE_SECONDS)
    level, color, offset = layer.level_fade, layer.color_fade, layer_factory.clock_offset
    if not (level or color):
        return None
    try:
        origin = tuple(
            (weight, layer_factory.state_for_look(look, now))
            for weight, look in (color.origin if color else ())
        )
    except Exception:  # noqa: BLE001 - a look that cannot be drawn must not prevent a save
        origin, color = (), None
    return LongFades(
        level.shifted(offset) if level else None,
        color.starting_from(origin).shifted(offset) if color else None,
    )


def resume_long_fades(
    layer: Layer, key: str, fades: LongFades, layer_factory: LayerFactory
) -> Layer:
    """Return the layer with the fades that `long_fades` returned before a restart."""

    def fit_to_shape(amount: Amount) -> Amount:
        """Average a sweep's per-pixel amounts if the segment's size has changed since."""
        return amount if np.size(amount) == layer.shape.grid.size else float(np.mean(amount))

    offset = -layer_factory.clock_offset
    if level := fades.level:
        visibility = Visibility(*map(fit_to_shape, level.origin))
        layer = replace(layer, level_fade=level.starting_from(visibility).shifted(offset))
    if color := fades.color:
        shares = tuple(
            (fit_to_shape(weight), layer_factory.look(key, layer.shape, state))
            for weight, state in color.origin
        )
        layer = replace(layer, color_fade=color.starting_from(shares).shifted(offset))
    return layer


def restart_since(layer: Layer, since: float, now: float) -> Layer:
    """Return the layer with its fades and its look restarted now, if they began since `since`."""

    def restarted[Origin](fade: Fade[Origin] | None) -> Fade[Origin] | None:
        return fade.shifted(now - fade.start) if fade and fade.start >= since else fade

    delay = now - layer.epoch if layer.epoch >= since else 0
    return replace(
        layer,
        level_fade=restarted(layer.level_fade),
        color_fade=restarted(layer.color_fade),
        epoch=layer.epoch + delay,
        until=layer.until + delay,
    )
