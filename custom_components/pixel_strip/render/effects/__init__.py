"""Effects: pure functions from a canvas and a time in seconds to light."""

from .catalog import EFFECTS, Effect
from .pattern import EffectPattern

__all__ = ["EFFECTS", "Effect", "EffectPattern"]
