"""The translated errors with which commands refuse bad input."""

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
