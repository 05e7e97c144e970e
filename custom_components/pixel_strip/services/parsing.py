"""Parse the actions' fields as people and templates write them, or raise a translated error."""

from collections.abc import Collection
from contextlib import suppress
from math import inf, isfinite
import re

from homeassistant.helpers import config_validation as cv
from homeassistant.util.color import color_name_to_rgb
import probatio

from ..const import MAX_NAME_LENGTH
from ..model.errors import quote, validation_error
from ..model.names import normalize_name
from ..render.color import Color

_HEX = re.compile(r"(?:#|0x)?([0-9a-f]{6})|#([0-9a-f]{3})", re.IGNORECASE)
_MAX_COLOR_LENGTH = 100
# Matches one colour in a list that is written as text: all up to a comma outside brackets.
_LISTED_COLOR = re.compile(r"(?:[^,(\[]|[(\[][^()\[\]]{0,50}[)\]]|[(\[])+")


def number(field: str, value: object, least: float, most: float) -> float:
    """Read a number within limits."""
    if (parsed := _try_number(value)) is None or not least <= parsed <= most:
        raise validation_error(
            "invalid_number", field=field, value=quote(value), least=least, most=most
        )
    return parsed


def whole_number(field: str, value: object, least: int, most: int) -> int:
    """Read a whole number within limits."""
    parsed = _try_number(value)
    if parsed is None or not parsed.is_integer() or not least <= parsed <= most:
        raise validation_error(
            "invalid_whole_number", field=field, value=quote(value), least=least, most=most
        )
    return int(parsed)


def percent(field: str, value: object, *, clamp: bool = False) -> float:
    """Read a number from 0 to 100, with or without a percent sign, as a share from 0 to 1."""
    without_sign = value.strip().removesuffix("%") if isinstance(value, str) else value
    if (parsed := _try_number(without_sign)) is not None and (clamp or 0 <= parsed <= 100):
        return min(max(parsed, 0), 100) / 100
    raise validation_error("invalid_number", field=field, value=quote(value), least=0, most=100)


def seconds(field: str, value: object, most: float) -> float:
    """Read a number of seconds, or a time as Home Assistant writes it, such as `00:00:05`."""
    if (
        parsed := _try_number(value.strip().removesuffix("s") if isinstance(value, str) else value)
    ) is None:
        parsed = inf
        with suppress(probatio.Invalid, OverflowError, ValueError):
            parsed = inf if isinstance(value, bool) else cv.time_period(value).total_seconds()
    if not 0 <= parsed <= most:
        raise validation_error("invalid_time", field=field, value=quote(value), most=most)
    return parsed


def choice[T: str](field: str, value: object, choices: Collection[T]) -> T:
    """Read one of the choices, ignoring letter case, spaces, dashes and underscores."""
    for candidate in choices:
        if normalize_name(candidate) == normalize_name(value):
            return candidate
    raise validation_error(
        "invalid_choice", field=field, value=quote(value), choices=", ".join(choices)
    )


def color(value: object) -> Color:
    """Read a list of three to five values, `#rrggbb` or a colour's name."""
    if (parsed := _try_color(value)) is None:
        raise validation_error("invalid_color", value=quote(value))
    return parsed


def color_list(value: object) -> list[object]:
    """Return the unparsed items of a list of colours. A single colour counts as a list of one."""
    if isinstance(value, str) and not _try_color(value):
        value = [item for item in _LISTED_COLOR.findall(value) if item.strip()]
    items = list(value) if isinstance(value, list | tuple) and not _try_color(value) else [value]
    if not items or value is None:
        raise validation_error("no_colors")
    return items


def _try_color(value: object) -> Color | None:
    # A template or YAML turns a hex colour that has only digits into an integer.
    if type(value) is int and (value == 0 or 100_000 <= value <= 999_999):
        value = f"{value:06}"
    if isinstance(value, str) and len(value) <= _MAX_COLOR_LENGTH:
        if match := _HEX.fullmatch(value.strip()):
            return tuple(bytes.fromhex(match[1] or "".join(2 * digit for digit in match[2])))
        with suppress(ValueError):
            return tuple(color_name_to_rgb(normalize_name(value)))
        value = value.lower().strip().removeprefix("rgb").strip(" []()").replace(",", " ").split()
    if not isinstance(value, list | tuple) or len(value) not in (3, 4, 5):
        return None
    numbers = [_try_number(channel) for channel in value]
    valid = tuple(round(n) for n in numbers if n is not None and 0 <= n <= 255)
    return valid if len(valid) == len(value) else None


def _try_number(value: object) -> float | None:
    if isinstance(value, int | float | str) and not isinstance(value, bool):
        with suppress(ValueError, OverflowError):
            parsed = float(value)
            return parsed if isfinite(parsed) else None
    return None


def name(field: str, value: object) -> str:
    """Read a short text on one line."""
    text = " ".join(str(value).split()) if isinstance(value, str | int | float) else ""
    if not (0 < len(text) <= MAX_NAME_LENGTH and text.isprintable()):
        raise validation_error("invalid_name", field=field, most=MAX_NAME_LENGTH)
    return text
