"""A strip's matrices, as a screen shows them from the front."""

from collections.abc import Mapping
from math import ceil
from typing import Any

import numpy as np

from ..playback.pipeline import Frame
from ..render.shape import Indices, Shape
from .preview import Mask, Preview

# The limit for all matrices together. Above it, only every nth row and column is sent.
MAX_CELLS = 64 * 64
MAX_PANELS = 8


class Panels:
    """The card's pictures of a strip's matrices, one for each distinct matrix.

    LEDs that the user may not see are drawn dark.
    """

    def __init__(self, preview: Preview, shapes: Mapping[str, Shape], visible: Mask) -> None:
        """Find the matrices among `shapes`, which are keyed by their lights' entity ids."""
        lights: dict[object, str] = {}
        for light, x in shapes.items():
            if x.wiring:
                lights.setdefault((x.start, x.stop, x.skip, x.leds_per_pixel, x.wiring), light)
        views = {light: shapes[light].front_view() for light in [*lights.values()][:MAX_PANELS]}
        step = max(ceil((sum(view.size for view in views.values()) / MAX_CELLS) ** 0.5), 1)
        self._views: dict[str, Indices] = {x: view[::step, ::step] for x, view in views.items()}
        self._preview = preview
        self._visible = visible

    def __bool__(self) -> bool:
        return bool(self._views)

    def layout(self) -> list[dict[str, Any]]:
        """Return each panel's light and size."""
        return [
            {"entity_id": light, "columns": view.shape[1], "rows": len(view)}
            for light, view in self._views.items()
        ]

    def colors(self, frame: Frame) -> bytes:
        """Return red, green and blue for every cell, panel by panel and row by row."""
        cells = (view.ravel() for view in self._views.values())
        return b"".join(
            self._preview.picture(frame, leds, np.take(self._visible, leds)).tobytes()
            for leds in cells
        )
