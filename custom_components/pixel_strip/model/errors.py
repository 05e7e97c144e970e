"""The translated errors with which commands refuse bad input."""

import reprlib

from homeassistant.exceptions import ServiceValidationError

from ..const import DOMAIN


def validation_error(key: str, **placeholders: object) -> ServiceValidationError:
    """Return a translated error."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


def quote(value: object) -> str:
    """Keep a value short, and on one line, for a message."""
    return reprlib.repr(str(value) if isinstance(value, str) else value)
