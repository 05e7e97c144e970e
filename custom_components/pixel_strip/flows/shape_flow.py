"""The base of the segment and input dialogs: a form for a shape, previewed on the real strip."""

from abc import abstractmethod
from typing import Any, ClassVar, override

from homeassistant.config_entries import (
    SOURCE_USER,
    ConfigSubentryFlow,
    SubentryFlowResult,
    UnknownEntry,
    UnknownSubEntry,
)
from homeassistant.const import CONF_NAME
from homeassistant.core import callback

from ..const import CONF_FIRST_LED, CONF_LAST_LED, CONF_LED_COUNT, DOMAIN
from .fields import FormError, FormErrors, check_name, check_room
from .preview import async_end_previews
from .shape_form import ShapeForm

type _Input = dict[str, Any] | None


class ShapeFlow(ConfigSubentryFlow):
    """Asks for a name and a shape, and passes them to the subclass's `_async_submit`."""

    KIND: ClassVar[str]
    IS_ONLY_FORM: ClassVar[bool] = True

    @abstractmethod
    def _form(self) -> ShapeForm:
        """Return the form's fields."""

    @abstractmethod
    async def _async_submit(self, name: str, data: dict[str, Any]) -> SubentryFlowResult:
        """Continue with the validated answers: save them, or show the next form."""

    async def async_step_user(self, user_input: _Input = None) -> SubentryFlowResult:
        """Add a subentry."""
        if result := self._abort_if_outdated():
            return result
        whole_strip = {CONF_FIRST_LED: 1, CONF_LAST_LED: self._get_entry().data[CONF_LED_COUNT]}
        return await self._async_shape_step(user_input, whole_strip)

    async def async_step_reconfigure(self, user_input: _Input = None) -> SubentryFlowResult:
        """Edit a subentry."""
        if result := self._abort_if_outdated():
            return result
        subentry = self._get_reconfigure_subentry()
        return await self._async_shape_step(
            user_input, {CONF_NAME: subentry.title, **subentry.data}
        )

    @callback
    @override
    def async_remove(self) -> None:
        async_end_previews(self.hass, self.flow_id)

    def _abort_if_outdated(self) -> SubentryFlowResult | None:
        """End the dialog if the strip is full, or if what it edits has been deleted."""
        try:
            if self.source == SOURCE_USER:
                check_room(self._get_entry(), self.KIND)
            else:
                self._get_reconfigure_subentry()
        except FormError as error:
            return self.async_abort(reason=error.key, description_placeholders=error.placeholders)
        except UnknownEntry, UnknownSubEntry:
            return self.async_abort(reason="deleted")
        return None

    async def _async_shape_step(
        self, answers: _Input, values: dict[str, Any]
    ) -> SubentryFlowResult:
        form, form_errors = self._form(), FormErrors()
        if answers is not None:
            values = form.flat(answers)
            with form_errors:
                data = form.check(values)
                return await self._async_submit(check_name(data.pop(CONF_NAME)), data)
        return self.async_show_form(
            step_id=self.source,
            data_schema=self.add_suggested_values_to_schema(
                form.schema(values), form.nested(values)
            ),
            errors=form_errors.errors,
            description_placeholders={"led_count": str(form.led_count), **form_errors.placeholders},
            last_step=self.IS_ONLY_FORM,
            preview=DOMAIN,
        )

    def _save(self, name: str, data: dict[str, Any]) -> SubentryFlowResult:
        if self.source == SOURCE_USER:
            return self.async_create_entry(title=name, data=data)
        return self.async_update_and_abort(
            self._get_entry(), self._get_reconfigure_subentry(), title=name, data=data
        )
