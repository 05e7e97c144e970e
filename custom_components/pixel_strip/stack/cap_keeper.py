"""Decide when a command interrupts fades that were capped together."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from ..render.compose import Stack
from ..render.fades import LONG_FADE_SECONDS
from ..render.interrupted_cap import InterruptedCap, Interruption
from ..render.joint_changes import JointChange, joint_changes
from ..render.layers import Layer


class CapKeeper:
    """Carries the cap of a joint change on, until the fades that replace it have ended."""

    def __init__(self, get_lights: Callable[[], Stack]) -> None:
        self._get_lights = get_lights
        self._cap: InterruptedCap | None = None
        self._before = Interruption((), None, -inf)
        self._changes: list[JointChange] = []

    def on_fade(self, old: Layer, new: Layer, now: float) -> None:
        """Note that a light's layer is about to be replaced, in the batch that starts `now`."""
        if self._cap and now >= self._cap.until:
            self._cap = None
        if self._before.at != now:
            lights = self._get_lights()
            self._before = Interruption(
                lights, next(iter(self.layers_over(lights, now)), None), now
            )
            self._changes = joint_changes(lights, now)
        ends = [change.end for change in self._changes if old in change.layers]
        ends += [self._cap.until] if self._cap else []
        if ends:
            # A long fade that goes on beneath a light must show when that light goes off.
            soon = (end for end in ends if end < now + LONG_FADE_SECONDS)
            until = max(new.settles_at, now, *soon)
            self._cap = InterruptedCap(
                new.shape, new.calibration, new.look, 0, until=until, interruption=self._before
            )

    def layers_over(self, lights: Stack, now: float) -> tuple[InterruptedCap, ...]:
        """Return the cap to lay over the lights, if there is one."""
        return (replace(self._cap, lights=lights),) if self._cap and now < self._cap.until else ()
