"""Alerts: a colour that pulses, blinks or stays solid."""

from dataclasses import dataclass
from enum import StrEnum
from math import inf, pi, sin

import numpy as np

from .color import Light, from_lightness
from .looks import Look

# Two flashes a second: more than three can trigger photosensitive seizures.
_BLINK_SECONDS = 0.25


class AlertStyle(StrEnum):
    """How an alert draws attention."""

    PULSE = "pulse"
    BLINK = "blink"
    SOLID = "solid"


@dataclass(frozen=True)
class AlertPattern:
    """The look of an alert. It dips to black, so that a red alert also shows on a red light."""

    style: AlertStyle
    color: Look

    @property
    def is_dark(self) -> bool:
        """Return whether the alert's colour is black."""
        return self.color.is_dark

    def draw(self, now: float) -> Light:
        """Return the alert's light, `now` seconds after its start."""
        match self.style:
            case AlertStyle.PULSE:
                lightness = sin(pi * now) ** 2
            case AlertStyle.BLINK:
                lightness = 1 - now // _BLINK_SECONDS % 2
            case AlertStyle.SOLID:
                lightness = 1
        level = np.minimum(from_lightness(np.full((1, 1), lightness, np.float32)), 1)
        light: Light = self.color.draw(now) * level
        return light

    def next_frame_in(self, now: float) -> float:
        """Return the longest that the next frame may wait."""
        return inf if self.style is AlertStyle.SOLID else 0
