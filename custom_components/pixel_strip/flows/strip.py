"""The forms that describe a strip, both when it is added and when it is reconfigured."""

from collections.abc import Awaitable, Callable, Mapping
from typing import Any, override

from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigEntry, ConfigFlowResult
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_MAC, CONF_NAME, CONF_PORT
from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import (
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
import probatio

from ..chips import CHIPS
from ..const import (
    CONF_CHIP,
    CONF_HAS_WHITE,
    CONF_KEY,
    CONF_LED_COUNT,
    CONF_OUTPUT,
    MAX_LEDS,
    OutputKind,
)
from ..outputs import bridge, spi_host, wled_api
from ..outputs.address import Address
from ..outputs.wled_advice import WledSnapshot
from ..playback.connect import create_wled_api, wled_needs
from ..repairs import markdown_list
from .color_check import ColorCheckSteps
from .draft import Draft, unique_id
from .fields import Choice, Fields, FormError, FormErrors, Number, check_name, check_numbers
from .probes import async_probe_bridge, async_probe_spi, require_free

# Keeps a required field empty. Otherwise the frontend fills in the first chip and 1 LED, which are
# easy to accept by mistake.
_EMPTY = {"suggested_value": ""}

KEY_FIELD: Fields = {
    probatio.Required(CONF_KEY): TextSelector(TextSelectorConfig(type=TextSelectorType.PASSWORD))
}
_HOST_FIELD: Fields = {probatio.Required(CONF_HOST): TextSelector()}
_PORT_FIELD: Fields = {probatio.Optional(CONF_PORT, default=bridge.DEFAULT_PORT): Number(1, 65535)}
_NAME_FIELD: Fields = {probatio.Required(CONF_NAME): TextSelector()}
_COUNT_FIELD: Fields = {probatio.Required(CONF_LED_COUNT, description=_EMPTY): Number(1, MAX_LEDS)}
_CHIP_FIELD: Fields = {
    probatio.Required(CONF_CHIP, description=_EMPTY): Choice(
        {
            key: f"{chip.name} ({chip.sold_as})" if chip.sold_as else chip.name
            for key, chip in sorted(CHIPS.items())
        }
    )
}
_STRIP_FIELDS = _NAME_FIELD | _CHIP_FIELD | _COUNT_FIELD

type _Input = dict[str, Any] | None
type _Probe = Callable[[HomeAssistant, Draft], Awaitable[None]]


class StripSteps(ColorCheckSteps):
    """The steps that set a strip up.

    The user picks an output, fills in its form, may run the colour check, and finishes.
    """

    _wled: tuple[Address, WledSnapshot]

    def __init__(self) -> None:
        self._typed: dict[str, Any] = {}
        """The values that the forms show: the entry's own, overridden by what the user typed."""
        self._form_id = ""
        self._form_fields: Fields = {}

    async def async_step_user(self, user_input: _Input = None) -> ConfigFlowResult:
        """Ask how the strip is connected."""
        return self.async_show_menu(step_id="user", menu_options=list(map(str, OutputKind)))

    async def async_step_reconfigure(self, user_input: _Input = None) -> ConfigFlowResult:
        """Open the form of the strip's output, filled in."""
        entry = self._get_reconfigure_entry()
        self._typed = {CONF_NAME: entry.title, **entry.data}
        output = entry.data[CONF_OUTPUT]
        if output == OutputKind.WLED:  # its form has no port
            address = Address(self._typed[CONF_HOST], self._typed.pop(CONF_PORT))
            self._typed[CONF_HOST] = str(address).removesuffix(f":{wled_api.DEFAULT_PORT}")
        step: Callable[[], Awaitable[ConfigFlowResult]] = getattr(self, f"async_step_{output}")
        return await step()

    async def async_step_spi(self, user_input: _Input = None) -> ConfigFlowResult:
        """Describe a strip on this machine's SPI port."""
        devices = await self.hass.async_add_executor_job(spi_host.list_devices)
        selector = SelectSelector(
            SelectSelectorConfig(
                options=devices, custom_value=True, mode=SelectSelectorMode.DROPDOWN
            )
        )
        fields = {**_STRIP_FIELDS, probatio.Required(CONF_DEVICE): selector}
        if devices:
            self._typed.setdefault(CONF_DEVICE, devices[0])
        elif user_input is None:
            return self._show_form("spi", fields, FormErrors({"base": "no_spi_device"}))
        return await self._async_form_step(
            "spi", OutputKind.SPI, fields, user_input, async_probe_spi
        )

    async def async_step_bridge(self, user_input: _Input = None) -> ConfigFlowResult:
        """Describe a strip on an ESP32 bridge."""
        fields = _STRIP_FIELDS | _HOST_FIELD | KEY_FIELD | _PORT_FIELD
        return await self._async_form_step(
            "bridge", OutputKind.BRIDGE, fields, user_input, async_probe_bridge
        )

    async def async_step_wled(self, user_input: _Input = None) -> ConfigFlowResult:
        """Ask for a WLED's address, and read most of the other settings from the device."""
        form_errors = FormErrors()
        if user_input is not None:
            self._typed |= user_input
            with form_errors:
                address = Address.parse(user_input[CONF_HOST], wled_api.DEFAULT_PORT)
                api = create_wled_api(self.hass, address)
                info = await api.info()
                self._wled = address, WledSnapshot(info, await api.state(), await api.config())
                self._typed = {CONF_NAME: info.name, CONF_LED_COUNT: info.led_count} | self._typed
                return await self.async_step_wled_strip()
        return self._show_form("wled", _HOST_FIELD, form_errors)

    async def async_step_wled_strip(self, user_input: _Input = None) -> ConfigFlowResult:
        """Confirm the name and the length of a WLED's strip."""
        address, snapshot = self._wled
        info = snapshot.info
        known = {
            CONF_HOST: address.host,
            CONF_PORT: address.port,
            CONF_MAC: info.mac,
            CONF_HAS_WHITE: info.has_white,
        }

        async def probe(hass: HomeAssistant, draft: Draft) -> None:
            draft.unique_id = unique_id(OutputKind.WLED, info.mac)
            require_free(hass, draft)
            if draft.data[CONF_LED_COUNT] > info.led_count:
                raise FormError("too_long_for_wled", fit=info.led_count)
            if advice := snapshot.advice(wled_needs(draft.settings)):
                draft.last_step, draft.notice = "ready_wled", {"settings": markdown_list(advice)}
            elif snapshot.limit_ma:
                draft.last_step, draft.notice = "ready_limiter", {"limit": str(snapshot.limit_ma)}

        fields = _NAME_FIELD | _COUNT_FIELD
        return await self._async_form_step(
            "wled_strip", OutputKind.WLED, fields, user_input, probe, known=known
        )

    async def async_step_virtual(self, user_input: _Input = None) -> ConfigFlowResult:
        """Describe a virtual strip, which exists only on the dashboard."""

        async def probe(hass: HomeAssistant, draft: Draft) -> None:
            draft.last_step = "ready_virtual"

        return await self._async_form_step(
            "virtual", OutputKind.VIRTUAL, _STRIP_FIELDS, user_input, probe
        )

    async def async_step_ready(self, user_input: _Input = None) -> ConfigFlowResult:
        """Offer the colour check and, when reconfiguring, a move to another output."""
        is_virtual = self._draft.settings.output is OutputKind.VIRTUAL
        options = ["finish", "check"] if is_virtual else ["check", "finish"]
        return self.async_show_menu(
            step_id=self._draft.last_step,
            menu_options=[*options, "user"] if self._draft.entry else options,
            description_placeholders=self._draft.notice,
        )

    # These steps show the `ready` menu, each with a text of its own.
    async_step_ready_core_clock = async_step_ready_virtual = async_step_ready
    async_step_ready_wled = async_step_ready_limiter = async_step_ready

    async def async_step_finish(self, user_input: _Input = None) -> ConfigFlowResult:
        """Save the strip."""
        draft = self._draft
        form_errors = FormErrors()
        with form_errors:
            if self._light:
                await self._light.async_turn_off()
            # Another dialog may have taken the bus, or added a segment, while this one was open.
            require_free(self.hass, draft)
            if draft.entry:
                draft.require_segments_fit()
                draft.async_update_entry(self.hass)
                return self.async_abort(reason="reconfigure_successful")
            await self.async_set_unique_id(draft.unique_id, raise_on_progress=False)
            return self.async_create_entry(
                title=draft.title,
                description="coarse" if draft.settings.chip.is_coarse else None,
                data=draft.data,
                options=draft.options,
                subentries=[draft.first_segment()],
            )
        return await self._async_leave_check(form_errors)

    @override
    def _return_to_form(self, form_errors: FormErrors) -> ConfigFlowResult:
        return self._show_form(self._form_id, self._form_fields, form_errors)

    async def _async_form_step(
        self,
        step_id: str,
        output: OutputKind,
        fields: Fields,
        answers: _Input,
        probe: _Probe,
        *,
        known: Mapping[str, Any] | None = None,
    ) -> ConfigFlowResult:
        form_errors = FormErrors()
        if answers is not None:
            self._typed |= answers
            with form_errors:
                data = {CONF_OUTPUT: str(output), **(known or {}), **check_numbers(fields, answers)}
                draft = Draft(check_name(data.pop(CONF_NAME)), data, self._entry())
                await probe(self.hass, draft)
                self._keep_check_results(draft)
                self._draft = draft
                return await self.async_step_ready()
        return self._show_form(step_id, fields, form_errors)

    def _show_form(self, step_id: str, fields: Fields, form_errors: FormErrors) -> ConfigFlowResult:
        self._form_id, self._form_fields = step_id, fields
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(probatio.Schema(fields), self._typed),
            errors=form_errors.errors,
            description_placeholders=form_errors.placeholders,
            last_step=False,
        )

    def _entry(self) -> ConfigEntry | None:
        return self._get_reconfigure_entry() if self.source == SOURCE_RECONFIGURE else None
