"""The colour check: light one channel at a time, and let the user say what they see."""

from abc import abstractmethod
from typing import Any, override

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult
from homeassistant.core import callback

from ..const import CONF_COLOR_ORDER, DOMAIN
from ..render.layers import Span
from .check_light import MOST_LEDS, CheckLight
from .draft import Draft
from .fields import Complaint
from .probes import require_free

WIRING_URL = "https://github.com/OWNER/pixel-strip/blob/main/docs/wiring.md"
_COLORS = ("saw_red", "saw_green", "saw_blue", "saw_white")

type _Input = dict[str, Any] | None


class ColorCheckSteps(ConfigFlow):
    """The check's menus. Each has `finish`, and each answer is a step."""

    _draft: Draft
    _light: CheckLight | None = None
    _seen = ""
    """The colours seen so far, as letters. When all are in, this is the colour order."""

    @abstractmethod
    def _return_to_form(self, complaint: Complaint) -> ConfigFlowResult:
        """Show the strip's form again, as it was filled in."""

    async def async_step_check(self, user_input: _Input = None) -> ConfigFlowResult:
        """Start the check, or start it again."""
        self._seen = ""
        return await self.async_step_check_color()

    async def async_step_check_color(self, user_input: _Input = None) -> ConfigFlowResult:
        """Light the next channel on the first few LEDs."""
        settings = self._draft.settings
        channels = settings.chip.channels
        menu = self.async_show_menu(
            step_id="check_color",
            menu_options=[*_COLORS[:channels], "saw_mixed", "saw_nothing", "finish"],
            description_placeholders={"number": str(len(self._seen) + 1), "total": str(channels)},
        )
        lit = Span(0, min(settings.led_count, MOST_LEDS))
        return await self._async_ask(menu, (lit, len(self._seen)))

    async def async_step_saw_red(self, user_input: _Input = None) -> ConfigFlowResult:
        """Note red."""
        return await self._async_saw("r")

    async def async_step_saw_green(self, user_input: _Input = None) -> ConfigFlowResult:
        """Note green."""
        return await self._async_saw("g")

    async def async_step_saw_blue(self, user_input: _Input = None) -> ConfigFlowResult:
        """Note blue."""
        return await self._async_saw("b")

    async def async_step_saw_white(self, user_input: _Input = None) -> ConfigFlowResult:
        """Note white."""
        return await self._async_saw("w")

    async def async_step_saw_mixed(self, user_input: _Input = None) -> ConfigFlowResult:
        """Explain that the chip is probably another."""
        return self._help("saw_mixed")

    async def async_step_saw_nothing(self, user_input: _Input = None) -> ConfigFlowResult:
        """Give help with the wiring. The LEDs stay lit, to show when it is right."""
        return self._help("saw_nothing")

    async def async_step_contradiction(self, user_input: _Input = None) -> ConfigFlowResult:
        """Explain that two channels cannot have one colour."""
        return self._help("contradiction")

    async def async_step_check_end(self, user_input: _Input = None) -> ConfigFlowResult:
        """Mark the first LED green and the last one red, so that a wrong count shows."""
        led_count = self._draft.settings.led_count
        menu = self.async_show_menu(
            step_id="check_end",
            menu_options=["finish", "edit", "check"],
            description_placeholders={"order": self._seen.upper(), "led_count": str(led_count)},
        )
        first = Span(0, 1), self._seen.index("g")
        last = Span(led_count - 1, led_count), self._seen.index("r")
        return await self._async_ask(menu, first, last)

    async def async_step_edit(self, user_input: _Input = None) -> ConfigFlowResult:
        """Go back to the form."""
        return await self._async_leave_check(Complaint())

    @callback
    @override
    def async_remove(self) -> None:
        """Release the output when the dialog ends, in whichever way."""
        if self._light:
            self.hass.async_create_task(self._light.async_end(), f"{DOMAIN} end of colour check")

    async def _async_saw(self, letter: str) -> ConfigFlowResult:
        if letter in self._seen:
            return await self.async_step_contradiction()
        self._seen += letter
        if len(self._seen) < self._draft.settings.chip.channels:
            return await self.async_step_check_color()
        self._draft.options[CONF_COLOR_ORDER] = self._seen
        return await self.async_step_check_end()

    async def _async_ask(self, menu: ConfigFlowResult, *lit: tuple[Span, int]) -> ConfigFlowResult:
        complaint = Complaint()
        with complaint:
            require_free(self.hass, self._draft)
            self._light = self._light or CheckLight(self.hass, self._draft)
            await self._light.async_show(*lit)
            return menu
        return await self._async_leave_check(complaint)

    async def _async_leave_check(self, complaint: Complaint) -> ConfigFlowResult:
        light, self._light = self._light, None
        if light:
            await light.async_end()
        return self._return_to_form(complaint)

    def _help(self, step_id: str) -> ConfigFlowResult:
        return self.async_show_menu(
            step_id=step_id,
            menu_options=["check", "edit", "finish"],
            description_placeholders={"wiring_url": WIRING_URL},
        )
