"""Layers. A layer is a look on a part of the strip, at a brightness."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any, NamedTuple, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from .color import Floats, Light, from_lightness, mix, to_lightness
from .fades import LONG_FADE_SECONDS, Amount, Fade, Share, Shares, Visibility, condensed, merged
from .least_light import StaysLit
from .looks import Look, Plain, White
from .overshoot import capped
from .shape import Direction, Shape


@dataclass(frozen=True, eq=False)
class Calibration:
    """The corrections that a strip applies to every look."""

    balance: Light
    """The white balance, as one column with a factor for each channel."""
    least: float = 0
    """The least light that the chip shows."""
    least_undithered: float = 0
    """The least light that it shows on every LED. Dithering shows less, but only on some."""


class StartPeaks(NamedTuple):
    """For each of a layer's LEDs: its brightest channel, and whether a cap had lowered that."""

    peaks: Floats
    was_capped: NDArray[np.bool_]


class FadeStart(Protocol):
    """What a fading layer's LEDs showed at the last command to a light on them."""

    @property
    def at(self) -> float:
        """Return the time of that command."""

    @property
    def depth(self) -> int:
        """Return how many pictures have to be drawn for `peaks`."""

    def peaks(self, channels: int, led_count: int) -> StartPeaks:
        """Return what the LEDs showed. The arguments are those of the whole strip."""


@dataclass(frozen=True, eq=False)
class Layer:
    """A look at a brightness on a part of the strip, with the fades that lead there."""

    shape: Shape
    calibration: Calibration
    look: Look
    level: float = 1
    """The brightness, as a share of full light. At 0 the layer is off, and transparent."""
    level_fade: Fade[Visibility] | None = None
    color_fade: Fade[Shares] | None = None
    epoch: float = 0
    """The moment at which the layer begins, and from which its look counts its time."""
    until: float = inf
    fade_out_seconds: float = 0
    """How long the layer takes to fade out before it ends at `until`."""
    fade_start: FadeStart | None = None
    """Only a fade that began with the layer hiding all beneath it needs none."""

    def dimmed_to(
        self, level: float, now: float, seconds: float, sweep: Direction | None = None
    ) -> Layer:
        """Return a copy that fades from its current brightness to `level`, where 0 is off."""
        origin, target = self.visibility(now), replace(self, level=level, level_fade=None)
        is_there = not _running(self.level_fade, now) and level == self.level
        if is_there or now + seconds <= now:
            return target
        return replace(target, level_fade=Fade(origin, now, now + seconds, sweep))

    def changed_to(
        self, look: Look, now: float, seconds: float, sweep: Direction | None = None
    ) -> Layer:
        """Return a copy that fades from what it shows now to another look."""
        origin = condensed(self.shares(now))
        # If the two looks are equal, keep the old one, whose tables are already computed.
        look = self.look if look == self.look else look
        is_instant = [shown for _, shown in origin] == [look] or now + seconds <= now
        fade = None if is_instant else Fade(origin, now, now + seconds, sweep)
        return replace(self, look=look, color_fade=fade)

    @property
    def capped_until(self) -> float:
        """Return the time until which the layer's two fades are kept from flashing."""
        return self._capped_between[1] if self._capped_between else -inf

    def is_capped(self, now: float) -> bool:
        """Return whether the level is being held below its schedule, to prevent a flash."""
        return bool(
            np.any(self.visibility(now).lightness != self._scheduled_visibility(now).lightness)
        )

    def with_cap_fixed(self, now: float) -> Layer:
        """Return a copy whose level fades on from its capped value, so that no change can jump."""
        return replace(self, level_fade=Fade(self.visibility(now), now, self._settles_at))

    def skipped(self, now: float, to: float) -> Layer:
        """Return a copy that shows now what this one would show a moment later, and fades on.

        Both fades skip together, as the end of one with the start of the other may be far brighter.
        """
        level, color = _running(self.level_fade, to), _running(self.color_fade, to)
        is_capped = self.is_capped(to)
        if is_capped or _is_short_and_even(level, now):
            end = level.end if level and not is_capped else self._settles_at
            level = Fade(self.visibility(to), now, end)
        if color and (is_capped or _is_short_and_even(color, now)):
            color = Fade(condensed(self.shares(to)), now, color.end)
        return replace(self, level_fade=level, color_fade=color)

    def settled(self, by: float) -> Layer:
        """Return a copy without the fades that have ended at the time `by`."""
        return replace(
            self,
            level_fade=_running(self.level_fade, by),
            color_fade=_running(self.color_fade, by),
        )

    def is_showing(self, now: float) -> bool:
        """Return whether the layer is on, or still fading out."""
        return bool(self.level or _running(self.level_fade, now)) and now < self.until

    def visibility(self, now: float) -> Visibility:
        """Return the layer's opacity and lightness at a moment."""
        scheduled = self._scheduled_visibility(now)
        if not (times := self._capped_between) or now >= times[1]:
            return scheduled
        ends = [(self._scheduled_visibility(at), self.shares(at)) for at in times]
        try:
            return capped((scheduled, self.shares(now)), ends, lambda x: x.draw(now - self.epoch))
        except Exception:  # noqa: BLE001 - a look that cannot be drawn must not stop a command
            return scheduled

    def is_see_through(self, now: float) -> bool:
        """Return whether the layer is fading in or out, so that what lies beneath it shows."""
        is_fading = _running(self.level_fade, now) is not None
        return is_fading and (not self.level or self.fades_from_see_through)

    @cached_property
    def fades_from_see_through(self) -> bool:
        """Return whether what lies beneath the layer showed when its level's fade began."""
        return bool(self.level_fade and np.any(np.less(self.level_fade.origin.opacity, 1)))

    def advanced(self, now: float, to: float) -> Layer:
        """Return a copy whose fades are now where they would be at another time."""
        if self._settles_at <= now:
            return self
        level, color = _running(self.level_fade, to), _running(self.color_fade, to)
        return replace(
            self,
            level_fade=level and level.shifted(now - to),
            color_fade=color and color.shifted(now - to),
        )

    def _scheduled_visibility(self, now: float) -> Visibility:
        target = self._target_visibility
        if not (fade := _running(self.level_fade, now)):
            return target
        origin, progress = fade.origin, fade.progress(now, self.shape)
        return Visibility(
            _interpolate(origin.opacity, target.opacity, progress),
            _interpolate(origin.lightness, target.lightness, progress),
        )

    def shares(self, now: float) -> list[Share]:
        """Return the looks that show, with their weights."""
        if not (fade := _running(self.color_fade, now)):
            return [(1, self.look)]
        progress = fade.progress(now, self.shape)
        fading = [(weight * (1 - progress), look) for weight, look in fade.origin]
        return merged([*fading, (progress, self.look)])

    def looks(self, now: float) -> list[Look]:
        """Return the layer's look, and any looks that it is still fading from."""
        fade = _running(self.color_fade, now)
        return [self.look, *(look for _, look in (fade.origin if fade else ()))]

    def paint(self, strip: Light, now: float) -> None:
        """Paint over what the lower layers have left on the strip."""
        shape = self.shape
        if now < self.epoch:
            return
        if self._settles_at <= now < self.until - self.fade_out_seconds:
            if self.level:
                strip[:, shape.leds] = shape.spread(
                    self._draw(self.look, now, self._tint) * self._tint
                )
        elif self.is_showing(now):
            strip[:, shape.leds] = self._draw_fading(strip[:, shape.leds], now)

    def next_frame_in(self, now: float) -> float:
        """Return the longest that the next frame may wait: 0 in motion, infinity at rest."""
        if not self.is_showing(now):
            return inf
        if now < self.epoch:
            return self.epoch - now
        until_fade_out = max(self.until - self.fade_out_seconds - now, 0)
        if now >= self._settles_at:
            return min(self.look.next_frame_in(now - self.epoch), until_fade_out)
        fades = (_running(self.level_fade, now), _running(self.color_fade, now))
        return min(
            until_fade_out,
            *(fade.next_frame_in(now) for fade in fades if fade),
            *(look.next_frame_in(now - self.epoch) for look in self.looks(now)),
        )

    @cached_property
    def _capped_between(self) -> tuple[float, float] | None:
        """Return the start and end of the change that both fades make together, if they overlap."""
        level, color = self.level_fade, self.color_fade
        if not (level and color) or (start := max(level.start, color.start)) >= min(
            level.end, color.end
        ):
            return None
        # A dimmer has to work during a slow change of colour.
        is_dimmer = level.end - level.start < LONG_FADE_SECONDS <= color.end - start
        return start, level.end if is_dimmer else self._settles_at

    @cached_property
    def _settles_at(self) -> float:
        return max((fade.end for fade in (self.level_fade, self.color_fade) if fade), default=-inf)

    @cached_property
    def _target_visibility(self) -> Visibility:
        return Visibility(float(self.level > 0), float(to_lightness(np.array(self.level))))

    @cached_property
    def _tint(self) -> Light:
        return self._tint_of(self.look, self.level)

    def _tint_of(self, look: Look | None, level: Amount) -> Light:
        """Return white balance times brightness, raised so that a dim light is never black."""
        balance = self.calibration.balance
        peak = (balance * look.draw(0) if isinstance(look, Plain | White) else balance).max().item()
        tint: Light = balance * np.maximum(
            level, self.calibration.least / (peak or inf), dtype=np.float32
        )
        return tint

    @property
    def _least_to_read(self) -> float:
        """Return the least light of a matrix's picture, in which dithering would leave holes."""
        return self.calibration.least_undithered if self.shape.wiring else 0

    def _draw(self, look: Look, now: float, tint: Light) -> Light:
        """Return a look's light, such that what has to show is still lit after the tint."""
        if self._least_to_read and isinstance(look, StaysLit):
            return look.draw_lit(now - self.epoch, tint / np.float32(self._least_to_read))
        return look.draw(now - self.epoch)

    def _draw_fading(self, beneath: Light, now: float) -> Light:
        shares = self.shares(now)
        look = shares[0][1] if len(shares) == 1 else None
        opacity, lightness = self.visibility(now)
        level = np.minimum(from_lightness(np.asarray(lightness / (opacity + 1e-30))), 1)
        tint = self._tint_of(look, level)
        if look:
            light = self._draw(look, now, tint)
        else:
            if all(isinstance(x, StaysLit) for _, x in shares):
                # A mix cuts off at full light, so a raised pixel must not need more than that.
                tint = tint * max(self._least_to_read / (tint.max().item() or inf), 1)
            light = mix(((weight, self._draw(x, now, tint)) for weight, x in shares), even=True)
        light = self.shape.spread(light * tint)

        if now > self.until - self.fade_out_seconds:
            opacity = opacity * (self.until - now) / self.fade_out_seconds
        if isinstance(opacity, np.ndarray):
            opacity = self.shape.spread(opacity[np.newaxis])[0]
        elif opacity == 1:
            return light
        least = self.calibration.least if self.level and isinstance(look, Plain | White) else 0
        mixed = mix(((1 - opacity, beneath), (opacity, light)), least, even=True)
        return np.where(opacity > 0, mixed, beneath) if isinstance(opacity, np.ndarray) else mixed


def _is_short_and_even(fade: Fade[Any] | None, now: float) -> bool:
    return bool(fade and not fade.sweep and fade.end - now < LONG_FADE_SECONDS)


def _interpolate(start: Amount, end: Amount, progress: Amount) -> Amount:
    return cast("Amount", start + (end - start) * progress)


def _running[Origin](fade: Fade[Origin] | None, now: float) -> Fade[Origin] | None:
    return fade if fade and now < fade.end else None
