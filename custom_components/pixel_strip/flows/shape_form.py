"""The fields of a shape and their checks, which the forms and the card's editor share."""

from collections.abc import Mapping
import re
import reprlib
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_NAME
from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import BooleanSelector, TextSelector
import probatio

from ..const import (
    CONF_COLUMNS,
    CONF_FIRST_LED,
    CONF_LAST_LED,
    CONF_LED_COUNT,
    CONF_LEDS_PER_PIXEL,
    CONF_MIRROR,
    CONF_REVERSE,
    CONF_SERPENTINE,
    CONF_SKIP,
    CONF_START_CORNER,
    CONF_VERTICAL,
)
from ..model.segments import SHAPE_DEFAULTS, read_ranges, read_shape, write_ranges
from ..render.shape import Corner
from .fields import Fields, FormError, Number, TranslatedChoice, check_numbers, without_sections

SECTION_LAYOUT = "layout"
SECTION_MATRIX = "matrix"
MAX_SKIP_LENGTH = 4000

_DASH = re.compile(
    r"\s*(?:[-\u2010-\u2015\u2212\ufe58\ufe63\uff0d~]+|\.{2,}|\u2026|to)\s*", re.IGNORECASE
)
_RANGE = re.compile(r"[0-9]{1,9}(-[0-9]{1,9})?")


class ShapeForm:
    """The form of a shape: its range of LEDs, and collapsed sections of rarely needed fields.

    The answers are stored flat, without the sections.
    """

    def __init__(
        self, entry: ConfigEntry, *, top: Fields | None = None, layout: Fields | None = None
    ) -> None:
        """Build the form. The fields in `top` follow the name; `layout` extends that section."""
        self.led_count: int = entry.data[CONF_LED_COUNT]
        led = Number(1, self.led_count)
        self._top: Fields = {
            probatio.Required(CONF_NAME): TextSelector(),
            **(top or {}),
            probatio.Required(CONF_FIRST_LED): led,
            probatio.Required(CONF_LAST_LED): led,
            _optional(CONF_REVERSE): BooleanSelector(),
            _optional(CONF_MIRROR): BooleanSelector(),
        }
        self._sections: dict[str, Fields] = {
            SECTION_LAYOUT: {
                probatio.Optional(CONF_SKIP): TextSelector(),
                _optional(CONF_LEDS_PER_PIXEL): led,
                **(layout or {}),
            },
            SECTION_MATRIX: {
                probatio.Optional(CONF_COLUMNS): Number(0, self.led_count),
                _optional(CONF_START_CORNER): TranslatedChoice(CONF_START_CORNER, Corner),
                _optional(CONF_SERPENTINE): BooleanSelector(),
                _optional(CONF_VERTICAL): BooleanSelector(),
            },
        }
        self._fields = self._top | self._sections[SECTION_LAYOUT] | self._sections[SECTION_MATRIX]

    def schema(self, values: Mapping[str, Any]) -> probatio.Schema:
        """Return the form's schema. A section is open if a value in it is not the default."""
        sections = {
            probatio.Optional(title): section(
                probatio.Schema(fields),
                {"collapsed": not any(_differs_from_default(key, values) for key in fields)},
            )
            for title, fields in self._sections.items()
        }
        return probatio.Schema(self._top | sections)

    def nested(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return flat values grouped into the form's sections."""
        return {**values} | {
            title: {str(key): values[key] for key in fields if _differs_from_default(key, values)}
            for title, fields in self._sections.items()
        }

    def flat(self, answers: Mapping[str, Any]) -> dict[str, Any]:
        """Return the form's answers without their sections."""
        return without_sections(answers, self._sections)

    def check(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Validate flat values and return them as they are stored, or raise `FormError`."""
        data = check_numbers(self._fields, values)
        first, last = data[CONF_FIRST_LED], data[CONF_LAST_LED]
        if first > last:
            raise FormError("backwards_range")
        data[CONF_SKIP] = write_ranges(_check_skip(data.get(CONF_SKIP, ""), first, last))
        shape = read_shape(data)
        if not shape.length:
            raise FormError("skip_leaves_nothing", skip=data[CONF_SKIP])
        if shape.wiring and shape.length % (row := shape.wiring.columns * shape.leds_per_pixel):
            rows = max(shape.length // row, 1)
            raise FormError(
                "rows_not_whole",
                count=shape.length,
                row=row,
                fewer=rows * row,
                more=(rows + 1) * row,
            )
        return data

    def check_draft(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Like `check`, but for values that no schema has validated, such as a half-filled form."""
        selectors = {str(key): selector for key, selector in self._fields.items()}
        typed = {}
        for name in (CONF_FIRST_LED, CONF_LAST_LED, *SHAPE_DEFAULTS):
            if (value := values.get(name)) not in (None, "") or name not in SHAPE_DEFAULTS:
                try:
                    typed[name] = selectors[name](value)
                except probatio.Invalid as error:
                    raise FormError("incomplete") from error
        return self.check(typed)


def _optional(name: str) -> probatio.Optional:
    return probatio.Optional(name, default=SHAPE_DEFAULTS[name])


def _differs_from_default(key: probatio.Optional, values: Mapping[str, Any]) -> bool:
    value = values.get(str(key))
    if not callable(key.default):
        return bool(value)
    return value is not None and value != key.default()


def _check_skip(typed: str, first: int, last: int) -> tuple[range, ...]:
    if len(typed) > MAX_SKIP_LENGTH:
        raise FormError("skip_too_long", most=MAX_SKIP_LENGTH)
    parts = _DASH.sub("-", " ".join(typed.split())).replace(",", " ").replace(";", " ").split()
    for part in parts:
        if not _RANGE.fullmatch(part):
            raise FormError("invalid_skip", value=reprlib.repr(part))
        (gap,) = read_ranges(part)
        if gap.start + 1 < first or gap.stop > last:
            raise FormError("skip_outside", range=part, first_led=first, last_led=last)
    return tuple(sorted(set(read_ranges(" ".join(parts))), key=lambda gap: (gap.start, gap.stop)))
