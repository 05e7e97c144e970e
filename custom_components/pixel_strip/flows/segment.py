"""Add or edit a segment."""

from typing import Any

from homeassistant.config_entries import SOURCE_USER, ConfigSubentryFlow, SubentryFlowResult
from homeassistant.const import CONF_NAME
from homeassistant.helpers.selector import BooleanSelector, TextSelector
import probatio

from ..const import (
    CONF_FIRST_LED,
    CONF_LAST_LED,
    CONF_LED_COUNT,
    CONF_MIRROR,
    CONF_REVERSE,
    MAX_SEGMENTS,
)
from .fields import Complaint, FormError, Number, check_name, check_numbers


class SegmentFlow(ConfigSubentryFlow):
    """One form, for a new segment and for an existing one."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Add a segment."""
        entry = self._get_entry()
        if len(entry.subentries) >= MAX_SEGMENTS:
            return self.async_abort(
                reason="too_many_segments", description_placeholders={"most": str(MAX_SEGMENTS)}
            )
        return self._form(
            user_input, {CONF_FIRST_LED: 1, CONF_LAST_LED: entry.data[CONF_LED_COUNT]}
        )

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Edit a segment."""
        segment = self._get_reconfigure_subentry()
        return self._form(user_input, {CONF_NAME: segment.title, **segment.data})

    def _form(self, answers: dict[str, Any] | None, current: dict[str, Any]) -> SubentryFlowResult:
        led_count = self._get_entry().data[CONF_LED_COUNT]
        fields = {
            probatio.Required(CONF_NAME): TextSelector(),
            probatio.Required(CONF_FIRST_LED): Number(1, led_count),
            probatio.Required(CONF_LAST_LED): Number(1, led_count),
            probatio.Optional(CONF_REVERSE, default=False): BooleanSelector(),
            probatio.Optional(CONF_MIRROR, default=False): BooleanSelector(),
        }
        complaint = Complaint()
        if answers is not None:
            with complaint:
                return self._save(check_numbers(fields, answers))
        return self.async_show_form(
            step_id=self.source,
            data_schema=self.add_suggested_values_to_schema(
                probatio.Schema(fields), answers or current
            ),
            errors=complaint.errors,
            description_placeholders={"led_count": str(led_count), **complaint.placeholders},
        )

    def _save(self, data: dict[str, Any]) -> SubentryFlowResult:
        name = check_name(data.pop(CONF_NAME))
        if data[CONF_FIRST_LED] > data[CONF_LAST_LED]:
            raise FormError("backwards_range")
        if self.source == SOURCE_USER:
            return self.async_create_entry(title=name, data=data)
        return self.async_update_and_abort(
            self._get_entry(), self._get_reconfigure_subentry(), title=name, data=data
        )
