"""The config flow: the dialogs of `flows/`, plus a bridge's discovery and re-authentication."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, override

from homeassistant.config_entries import ConfigEntry, ConfigFlowResult, ConfigSubentryFlow
from homeassistant.const import CONF_HOST, CONF_NAME, CONF_PORT
from homeassistant.core import callback
from homeassistant.helpers.device_registry import format_mac
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo
import probatio

from .const import CONF_KEY, DOMAIN, SUBENTRY_INPUT, SUBENTRY_SEGMENT, OutputKind
from .flows.draft import unique_id
from .flows.fields import FormErrors
from .flows.input import InputFlow
from .flows.options import StripOptionsFlow
from .flows.segment import SegmentFlow
from .flows.strip import KEY_FIELD, StripSteps
from .model.settings import Settings
from .playback.connect import create_bridge


class PixelStripConfigFlow(StripSteps, domain=DOMAIN):
    """Adds a strip, or changes one."""

    VERSION = 1

    @staticmethod
    @callback
    @override
    def async_get_options_flow(config_entry: ConfigEntry) -> StripOptionsFlow:
        return StripOptionsFlow()

    @classmethod
    @callback
    @override
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        return {SUBENTRY_SEGMENT: SegmentFlow, SUBENTRY_INPUT: InputFlow}

    @override
    async def async_step_zeroconf(self, discovery_info: ZeroconfServiceInfo) -> ConfigFlowResult:
        """Offer a new bridge, or follow a known one to its new address."""
        if not (mac := discovery_info.properties.get("mac")) or not discovery_info.port:
            return self.async_abort(reason="not_a_bridge")
        address = {CONF_HOST: discovery_info.host, CONF_PORT: discovery_info.port}
        entry = await self.async_set_unique_id(unique_id(OutputKind.BRIDGE, format_mac(mac)))
        # A name or an address that still leads to the bridge stays as the user typed it.
        valid_hosts = {*discovery_info.addresses, discovery_info.hostname.lower().rstrip(".")}
        if entry and entry.data.get(CONF_HOST) in valid_hosts:
            del address[CONF_HOST]
        self._abort_if_unique_id_configured(updates=address, reload_on_update=False)

        name = discovery_info.name.partition(".")[0]
        self.context["title_placeholders"] = {CONF_NAME: name}
        self._typed = {CONF_NAME: name, **address}
        return await self.async_step_bridge()

    async def async_step_reauth(self, entry_data: Mapping[str, Any]) -> ConfigFlowResult:
        """Start re-authentication, because the bridge has refused the stored key."""
        return await self.async_step_reauth_confirm()

    async def async_step_reauth_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the new key."""
        form_errors = FormErrors()
        if user_input is not None:
            entry, key = self._get_reauth_entry(), user_input[CONF_KEY].strip()
            with form_errors:
                await create_bridge(self.hass, replace(Settings.of(entry), key=key)).probe()
                return self.async_update_and_abort(entry, data_updates={CONF_KEY: key})
        return self.async_show_form(
            step_id="reauth_confirm",
            data_schema=self.add_suggested_values_to_schema(probatio.Schema(KEY_FIELD), user_input),
            errors=form_errors.errors,
            description_placeholders=form_errors.placeholders,
        )
