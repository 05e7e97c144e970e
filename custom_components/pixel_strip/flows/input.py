"""The dialog that adds or edits a live input."""

from ipaddress import IPv4Address
from typing import Any, override

from homeassistant.config_entries import SOURCE_USER, SubentryFlowResult
from homeassistant.const import CONF_NAME, CONF_PORT, CONF_PROTOCOL, CONF_TIMEOUT
from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import TextSelector
import probatio

from ..const import (
    CONF_CHANNELS_PER_UNIVERSE,
    CONF_ENCODING,
    CONF_FIRST_CHANNEL,
    CONF_PIXEL_FORMAT,
    CONF_SENDER,
    CONF_UNIVERSE,
    SUBENTRY_INPUT,
    Encoding,
    PixelFormat,
)
from ..inputs import PROTOCOLS
from ..inputs.e131 import LAST_UNIVERSE, MAX_CHANNELS
from ..model.inputs import INPUT_DEFAULTS, read_input
from ..outputs import OutputError
from ..outputs.address import Address
from ..playback.input_listener import async_get_ports
from .fields import (
    Choice,
    Fields,
    FormError,
    FormErrors,
    Number,
    TranslatedChoice,
    check_numbers,
    without_sections,
)
from .shape_flow import ShapeFlow
from .shape_form import ShapeForm

SECTION_MORE = "more"
MAX_UNIVERSES = 256
MAX_TIMEOUT = 3600


class InputFlow(ShapeFlow):
    """Asks for an input's shape and protocol, and then for the settings of that protocol."""

    KIND = SUBENTRY_INPUT
    IS_ONLY_FORM = False

    _name: str
    _shape_data: dict[str, Any]

    @override
    def _form(self) -> ShapeForm:
        protocol = Choice({"ddp": "DDP", "e131": "E1.31 (sACN)"})
        return ShapeForm(self._get_entry(), top={probatio.Required(CONF_PROTOCOL): protocol})

    @override
    async def _async_submit(self, name: str, data: dict[str, Any]) -> SubentryFlowResult:
        self._name, self._shape_data = name, data
        return await self.async_step_stream()

    async def async_step_stream(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for the sender and for the format of its stream."""
        if result := self._abort_if_outdated():
            return result
        common, rare = self._fields()
        values, form_errors = self._initial_values(), FormErrors()
        if user_input is not None:
            # The strip may have shrunk since the first form, which is the place to mend that.
            with form_errors:
                self._form().check(self._shape_data)
            if form_errors.errors:
                return await self._async_shape_step({CONF_NAME: self._name, **self._shape_data}, {})
            values |= {CONF_SENDER: ""} | without_sections(user_input, [SECTION_MORE])
            with form_errors:
                answers = {str(key): values[key] for key in common | rare}
                return self._save(self._name, self._check(check_numbers(common | rare, answers)))
        more = section(probatio.Schema(rare), {"collapsed": not form_errors.errors})
        schema = probatio.Schema(common | {probatio.Optional(SECTION_MORE): more})
        return self.async_show_form(
            step_id="stream",
            data_schema=self.add_suggested_values_to_schema(
                schema, values | {SECTION_MORE: values}
            ),
            errors=form_errors.errors,
            description_placeholders=form_errors.placeholders,
            last_step=True,
        )

    def _fields(self) -> tuple[Fields, Fields]:
        has_universes = PROTOCOLS[self._shape_data[CONF_PROTOCOL]].group_of
        universes = {
            CONF_UNIVERSE: Number(1, LAST_UNIVERSE),
            CONF_CHANNELS_PER_UNIVERSE: Number(1, MAX_CHANNELS),
        }
        common = {
            CONF_SENDER: TextSelector(),
            CONF_ENCODING: TranslatedChoice(CONF_ENCODING, Encoding),
            **(universes if has_universes else {}),
        }
        rare = {
            CONF_PIXEL_FORMAT: Choice({kind.value: kind.name for kind in PixelFormat}),
            CONF_FIRST_CHANNEL: Number(1, MAX_CHANNELS if has_universes else 2**32),
            CONF_PORT: Number(1, 65535),
            CONF_TIMEOUT: Number(0, MAX_TIMEOUT, "s", whole=False),
        }
        return _optional(common), _optional(rare)

    def _initial_values(self) -> dict[str, Any]:
        protocol = self._shape_data[CONF_PROTOCOL]
        stored = {} if self.source == SOURCE_USER else {**self._get_reconfigure_subentry().data}
        if stored.get(CONF_PROTOCOL) != protocol:
            stored |= {CONF_PORT: PROTOCOLS[protocol].port, CONF_FIRST_CHANNEL: 1}
        return INPUT_DEFAULTS | stored

    def _check(self, answers: dict[str, Any]) -> dict[str, Any]:
        data = self._shape_data | answers | {CONF_SENDER: _check_sender(answers[CONF_SENDER])}
        subscription = read_input(self._name, data).subscription
        if (
            len(subscription.universes) > MAX_UNIVERSES
            or subscription.universes.stop > LAST_UNIVERSE + 1
        ):
            raise FormError(
                "too_many_universes",
                count=len(subscription.universes),
                most=MAX_UNIVERSES,
                last=LAST_UNIVERSE,
            )
        try:
            async_get_ports(self.hass).probe(subscription.port)
        except OSError as error:
            is_taken = not isinstance(error, PermissionError)
            raise FormError(
                "port_in_use" if is_taken else "port_refused", port=subscription.port
            ) from error
        return data


def _optional(fields: Fields) -> Fields:
    return {probatio.Optional(name): selector for name, selector in fields.items()}


def _check_sender(typed: str) -> str:
    """Return the address in what was typed, which may be a pasted URL."""
    try:
        return str(IPv4Address(Address.parse(typed, 1).host)) if typed.strip() else ""
    except (OutputError, ValueError) as error:
        raise FormError("invalid_sender") from error
