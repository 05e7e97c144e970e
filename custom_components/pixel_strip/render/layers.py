"""Layers: a look on a stretch of the strip, at a brightness."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from .color import Light, from_lightness, mix, to_lightness
from .fades import Fade, Presence, Share, Shares, condensed, merged
from .looks import Look, Plain, White


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of the strip, as a slice, and the way that patterns run along it."""

    start: int
    stop: int
    reverse: bool = False
    mirror: bool = False

    @property
    def length(self) -> int:
        """Return the number of LEDs."""
        return self.stop - self.start

    @property
    def pattern_length(self) -> int:
        """Return the number of LEDs that a pattern draws. A mirror repeats them."""
        return (self.length + 1) // 2 if self.mirror else self.length

    def orient(self, light: Light) -> Light:
        """Lay a pattern's light along the span."""
        if self.reverse:
            light = light[:, ::-1]
        if self.mirror and light.shape[1] > 1:
            # An odd span has one middle LED, which the two halves share.
            light = np.concatenate((light, light[:, self.length // 2 - 1 :: -1]), axis=1)
        return light


@dataclass(frozen=True, eq=False)
class Finish:
    """What a strip does to every look."""

    balance: Light
    """One column: the white balance."""
    least: float = 0
    """The least light that the chip shows."""


@dataclass(frozen=True, eq=False)
class Layer:
    """A look and a level, and the fades that lead to them."""

    span: Span
    finish: Finish
    look: Look
    level: float = 1
    """A share of full light. At 0 the layer is off, and transparent."""
    level_fade: Fade[Presence] | None = None
    color_fade: Fade[Shares] | None = None
    epoch: float = 0
    """The moment from which the look counts its time."""
    until: float = inf

    def dimmed_to(self, level: float, now: float, seconds: float) -> Layer:
        """Return the layer that goes from its brightness now to another, or to off."""
        fade = Fade(self.presence(now), now, now + seconds) if now + seconds > now else None
        return replace(self, level=level, level_fade=fade)

    def changed_to(self, look: Look, now: float, seconds: float) -> Layer:
        """Return the layer that goes from what it shows now to another look."""
        origin = condensed(self.shares(now))
        # The old one of two equal looks has its tables ready.
        look = self.look if look == self.look else look
        is_there = origin == ((1, look),) or now + seconds <= now
        fade = None if is_there else Fade(origin, now, now + seconds)
        return replace(self, look=look, color_fade=fade)

    def settled(self, by: float) -> Layer:
        """Return the layer without the fades that are over by then."""
        return replace(
            self,
            level_fade=_running(self.level_fade, by),
            color_fade=_running(self.color_fade, by),
        )

    def is_showing(self, now: float) -> bool:
        """Return whether the layer is on, or still on its way off."""
        return bool(self.level or _running(self.level_fade, now)) and now < self.until

    def presence(self, now: float) -> Presence:
        """Return how far the layer is on."""
        target = self._presence
        if not (fade := _running(self.level_fade, now)):
            return target
        (cover, glow), onward = fade.origin, fade.progress(now)
        return Presence(
            cover + (target.cover - cover) * onward, glow + (target.glow - glow) * onward
        )

    def shares(self, now: float) -> list[Share]:
        """Return the looks that show, with their weights."""
        if not (fade := _running(self.color_fade, now)):
            return [(1, self.look)]
        onward = fade.progress(now)
        fading = [(weight * (1 - onward), look) for weight, look in fade.origin]
        return merged([*fading, (onward, self.look)])

    def looks(self, now: float) -> list[Look]:
        """Return the looks that have a part in the picture."""
        fade = _running(self.color_fade, now)
        return [self.look, *(look for _, look in (fade.origin if fade else ()))]

    def paint(self, strip: Light, now: float) -> None:
        """Paint over what the lower layers have left on the strip."""
        span = self.span
        if now >= self._settles_at:
            if self.level and now < self.until:
                light = self.look.draw(now - self.epoch) * self._tint
                strip[:, span.start : span.stop] = span.orient(light)
        elif self.is_showing(now):
            beneath = strip[:, span.start : span.stop]
            beneath[:] = self._fading(beneath, now)

    def patience(self, now: float) -> float:
        """Return the longest that the next frame may wait: 0 in motion, infinity at rest."""
        if not self.is_showing(now):
            return inf
        if now >= self._settles_at:
            return min(self.look.patience(now - self.epoch), self.until - now)
        fades = (_running(self.level_fade, now), _running(self.color_fade, now))
        return min(part.patience(now) for part in (*fades, *self.looks(now)) if part)

    @cached_property
    def _settles_at(self) -> float:
        return max((fade.end for fade in (self.level_fade, self.color_fade) if fade), default=-inf)

    @cached_property
    def _presence(self) -> Presence:
        return Presence(float(self.level > 0), float(to_lightness(np.array(self.level))))

    @cached_property
    def _tint(self) -> Light:
        return self._tint_of(self.look, self.level)

    def _tint_of(self, look: Look | None, level: float) -> Light:
        """Return balance and brightness in one. However dim, a light that is on is not dark."""
        balance = self.finish.balance
        peak = (balance * look.draw(0) if isinstance(look, Plain | White) else balance).max().item()
        return balance * np.float32(max(level, self.finish.least / peak) if peak else 0)

    def _fading(self, beneath: Light, now: float) -> Light:
        shares = self.shares(now)
        look = shares[0][1] if len(shares) == 1 else None
        light = look.draw(now) if look else mix(((w, x.draw(now)) for w, x in shares), even=True)
        cover, glow = self.presence(now)
        level = min(float(from_lightness(np.array(glow / cover))), 1) if cover else 0
        light = self.span.orient(light * self._tint_of(look, level))
        if cover == 1:
            return light
        least = self.finish.least if self.level and isinstance(look, Plain | White) else 0
        return mix(((1 - cover, beneath), (cover, light)), least, even=True)


def _running[Origin](fade: Fade[Origin] | None, now: float) -> Fade[Origin] | None:
    return fade if fade and now < fade.end else None
