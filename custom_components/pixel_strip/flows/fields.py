"""The fields and checks that all forms share, and the handling of their errors."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.helpers.selector import (
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import probatio

from ..const import MAX_INPUTS, MAX_NAME_LENGTH, MAX_SEGMENTS, SUBENTRY_INPUT, SUBENTRY_SEGMENT
from ..outputs import OutputError

type Fields = dict[Any, Any]
"""A form's selectors, keyed by the field's name or schema marker."""


class FormError(Exception):
    """An error in what the user entered. The key names a translated text."""

    def __init__(self, key: str, **placeholders: object) -> None:
        super().__init__(key)
        self.key = key
        self.placeholders = {name: str(value) for name, value in placeholders.items()}


@dataclass
class FormErrors:
    """A context manager that catches a `FormError` or `OutputError` for a form to show."""

    errors: dict[str, str] = field(default_factory=dict)
    placeholders: dict[str, str] = field(default_factory=dict)
    place: str = "base"
    """Where the error is shown: `base` for the top of the form, or the name of a section."""

    def __enter__(self) -> None:
        """Start a block whose error, if it raises one, is kept for the form."""

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> bool:
        if not isinstance(error, FormError | OutputError):
            return False
        self.errors = {self.place: error.key}
        self.placeholders = error.placeholders
        return True


class Number(NumberSelector):
    """A number field. The flow checks its limits, as the selector's message is not translated."""

    def __init__(
        self, least: float, most: float, unit: str = "", *, whole: bool = True, slider: bool = False
    ) -> None:
        mode = NumberSelectorMode.SLIDER if slider else NumberSelectorMode.BOX
        config = NumberSelectorConfig(min=least, max=most, step=1 if whole else "any", mode=mode)
        if unit:
            config["unit_of_measurement"] = unit
        super().__init__(config)
        self._limits = least, most
        self._whole = whole

    @override
    def __call__(self, data: Any) -> float:
        number: float = probatio.Coerce(float)(data)
        return number

    def check(self, name: str, number: float) -> float:
        """Return the number, as an integer where it must be one, or raise `<name>_range`."""
        least, most = self._limits
        if not least <= number <= most or (self._whole and number % 1):
            raise FormError(f"{name}_range", least=least, most=most)
        return int(number) if self._whole else number


class Choice(SelectSelector):
    """A dropdown of lower-case values, whose labels need no translation."""

    def __init__(self, labels: Mapping[str, str]) -> None:
        options = [SelectOptionDict(value=value, label=label) for value, label in labels.items()]
        super().__init__(SelectSelectorConfig(options=options, mode=SelectSelectorMode.DROPDOWN))

    @override
    def __call__(self, data: Any) -> Any:
        return super().__call__("_".join(str(data).lower().replace(".", "").split()))


class TranslatedChoice(SelectSelector):
    """A choice among values whose labels come from the translations."""

    def __init__(self, name: str, values: Iterable[str]) -> None:
        super().__init__(SelectSelectorConfig(options=list(map(str, values)), translation_key=name))


def without_sections(answers: Mapping[str, Any], titles: Collection[str]) -> dict[str, Any]:
    """Return a form's answers with the sections flattened, which is how they are stored."""
    values = {name: value for name, value in answers.items() if name not in titles}
    for title in titles:
        if isinstance(part := answers.get(title), dict):
            values |= part
    return values


def check_room(entry: ConfigEntry, kind: str, more: int = 1) -> None:
    """Raise `FormError` if adding `more` subentries of a kind would exceed the strip's limit."""
    count = sum(other.subentry_type == kind for other in entry.subentries.values()) + more
    if kind == SUBENTRY_SEGMENT and count > MAX_SEGMENTS:
        raise FormError("too_many_segments", most=MAX_SEGMENTS)
    if kind == SUBENTRY_INPUT and count > MAX_INPUTS:
        raise FormError("too_many_inputs", most=MAX_INPUTS)


def check_numbers(fields: Fields, answers: Mapping[str, Any]) -> dict[str, Any]:
    """Return the answers to a schema's fields, with its numbers checked."""
    numbers = {
        str(key): selector for key, selector in fields.items() if isinstance(selector, Number)
    }
    return {
        name: numbers[name].check(name, value) if name in numbers else value
        for name, value in answers.items()
    }


def check_name(typed: str) -> str:
    """Return a name on one line, without stray spaces."""
    name = " ".join(typed.split())
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise FormError("invalid_name", most=MAX_NAME_LENGTH)
    return name
