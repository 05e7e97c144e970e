"""The dialog that adds or edits a segment."""

from typing import Any, override

from homeassistant.config_entries import ConfigEntry, SubentryFlowResult
import probatio

from ..const import CONF_SWEEP, SUBENTRY_SEGMENT
from ..model.segments import NO_SWEEP
from ..render.shape import Direction
from .fields import TranslatedChoice
from .shape_flow import ShapeFlow
from .shape_form import ShapeForm


def segment_form(entry: ConfigEntry) -> ShapeForm:
    """Return the fields of a segment."""
    sweep = probatio.Optional(CONF_SWEEP, default=NO_SWEEP)
    return ShapeForm(entry, layout={sweep: TranslatedChoice(CONF_SWEEP, (NO_SWEEP, *Direction))})


class SegmentFlow(ShapeFlow):
    """Adds or edits a segment in a single form."""

    KIND = SUBENTRY_SEGMENT

    @override
    def _form(self) -> ShapeForm:
        return segment_form(self._get_entry())

    @override
    async def _async_submit(self, name: str, data: dict[str, Any]) -> SubentryFlowResult:
        return self._save(name, data)
