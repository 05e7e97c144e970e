"""The look that shows a live input's frame."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..const import Encoding
from ..model.inputs import Input
from ..render.color import SRGB_TO_LINEAR, Light, from_srgb_and_white
from ..render.looks import Still
from .colors import Colors


@dataclass(frozen=True, eq=False)
class StreamedFrame(Still):
    """One frame of a live input, as the bytes that arrived. It is decoded only if it is shown."""

    values: bytes
    source: Input
    colors: Colors

    @cached_property
    def _light(self) -> Light:
        codes = np.frombuffer(self.values, np.uint8).reshape(self.source.shape.grid.size, -1).T
        if self.source.encoding is Encoding.LINEAR:
            light = np.divide(codes, 255, dtype=np.float32, order="C")
        elif len(codes) == 3:
            light = SRGB_TO_LINEAR.take(codes)
        else:
            light = from_srgb_and_white(codes[:3] / 255, codes[3:] / 255)
        return self.colors.to_strip_channels(light)

    @property
    def is_dark(self) -> bool:
        """Return whether all values are 0."""
        return not self.values.strip(b"\0")

    def draw(self, now: float) -> Light:
        """Return the light of each pixel."""
        return self._light
