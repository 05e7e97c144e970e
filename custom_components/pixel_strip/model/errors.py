"""The translated errors with which commands refuse bad input."""

from math import isfinite
import reprlib

from homeassistant.exceptions import ServiceValidationError

from ..const import DOMAIN


def validation_error(key: str, **placeholders: object) -> ServiceValidationError:
    """Return the `ServiceValidationError` for a translation key."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


def quote(value: object) -> str:
    """Return a value as short text on one line, for use in a message."""
    return reprlib.repr(str(value) if isinstance(value, str) else value)


def require_finite(field: str, value: float, least: float, most: float) -> None:
    """Refuse NaN and infinity. Core's own checks of a range let NaN through."""
    if not isfinite(value):
        raise validation_error("invalid_number", field=field, value=value, least=least, most=most)
