"""Read the fields of actions as people and templates write them, or say what is wrong."""

from contextlib import suppress
from enum import StrEnum
import re
import reprlib

from homeassistant.components.light import EFFECT_OFF
from homeassistant.exceptions import ServiceValidationError
from homeassistant.util.color import color_name_to_rgb

from ..const import DOMAIN
from ..model.light_state import EFFECT_PICTURE
from ..render.color import Color
from ..render.effects import EFFECTS

_HEX = re.compile(r"#?([0-9a-f]{6})|#([0-9a-f]{3})", re.IGNORECASE)
_LONGEST_COLOR = 100


def refusal(key: str, **placeholders: object) -> ServiceValidationError:
    """Return a translated error."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


def number(field: str, value: object, least: float, most: float) -> float:
    """Read a number within limits."""
    if (parsed := _number(value)) is None or not least <= parsed <= most:
        raise refusal("invalid_number", field=field, value=_quote(value), least=least, most=most)
    return parsed


def whole_number(field: str, value: object, least: int, most: int) -> int:
    """Read a whole number within limits."""
    parsed = _number(value)
    if parsed is None or not parsed.is_integer() or not least <= parsed <= most:
        raise refusal(
            "invalid_whole_number", field=field, value=_quote(value), least=least, most=most
        )
    return int(parsed)


def choice[T: StrEnum](field: str, value: object, choices: tuple[T, ...]) -> T:
    """Read one of a few words."""
    for candidate in choices:
        if candidate == _word(value):
            return candidate
    raise refusal("invalid_choice", field=field, value=_quote(value), choices=", ".join(choices))


def effect(value: object, *, has_picture: bool) -> str | None:
    """Read an effect's name. `None` is no effect."""
    # YAML reads an unquoted `off` as false, which core passes on as text.
    if (name := _word(value)) in (EFFECT_OFF, "false", "none"):
        return None
    if name == EFFECT_PICTURE:
        if not has_picture:
            raise refusal("no_picture")
    elif name not in EFFECTS:
        raise refusal("unknown_effect", value=_quote(value), choices=", ".join(EFFECTS))
    return name


def color(value: object) -> Color:
    """Read a list of three to five values, `#rrggbb` or a colour's name."""
    if (parsed := _color(value)) is None:
        raise refusal("invalid_color", value=_quote(value))
    return parsed


def color_list(value: object) -> list[object]:
    """Return the items of a list of colours, still unread. One colour alone is a list of one."""
    if isinstance(value, str) and not _color(value):
        value = [item for item in value.split(",") if item.strip()]
    items = list(value) if isinstance(value, list | tuple) and not _color(value) else [value]
    if not items or value is None:
        raise refusal("no_colors")
    return items


def _color(value: object) -> Color | None:
    if isinstance(value, str) and len(value) <= _LONGEST_COLOR:
        if match := _HEX.fullmatch(value.strip()):
            return tuple(bytes.fromhex(match[1] or "".join(2 * digit for digit in match[2])))
        with suppress(ValueError):
            return tuple(color_name_to_rgb(_word(value).replace("_", "")))
        value = value.strip().strip("[]()").split(",")
    if not isinstance(value, list | tuple) or len(value) not in (3, 4, 5):
        return None
    numbers = [_number(channel) for channel in value]
    valid = tuple(round(n) for n in numbers if n is not None and 0 <= n <= 255)
    return valid if len(valid) == len(value) else None


def _number(value: object) -> float | None:
    if isinstance(value, int | float | str) and not isinstance(value, bool):
        with suppress(ValueError, OverflowError):
            return float(value)
    return None


def _word(value: object) -> str:
    return "_".join(str(value).casefold().replace("-", " ").split())


def _quote(value: object) -> str:
    """Keep a value short, and on one line, for a message."""
    return reprlib.repr(str(value) if isinstance(value, str) else value)
