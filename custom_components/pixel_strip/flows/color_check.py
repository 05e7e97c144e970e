"""The colour check: light one channel at a time, and let the user say what they see."""

from abc import abstractmethod
from typing import Any, override

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult
from homeassistant.core import callback

from ..const import CONF_COLOR_ORDER, CONF_LOWEST_CODE, DOMAIN, MAX_LOWEST_CODE
from ..render.shape import Shape
from .check_light import MAX_LIT_LEDS, CheckLight, LitLeds
from .draft import Draft
from .fields import FormErrors
from .probes import require_free

WIRING_URL = "https://github.com/OWNER/pixel-strip/blob/main/docs/wiring.md"
_WHITES = {3: [], 4: ["saw_white"], 5: ["saw_warm_white", "saw_cold_white"]}
# Nearly all chips glow at this code, so the search tries the codes up to it one by one.
_USUAL_LOWEST_CODE = 4

type _Input = dict[str, Any] | None


class ColorCheckSteps(ConfigFlow):
    """The menus of the colour check. Each answer is a step, and `finish` ends the dialog."""

    _draft: Draft
    _light: CheckLight | None = None
    _seen_colors = ""
    """The colours seen so far, as letters. After the last channel, this is the colour order."""
    _dark_code = 0
    _lit_code: int | None = None
    """The lowest code seen to glow. The search goes on between `_dark_code` and this code."""
    _check_results: dict[str, Any] | None = None

    @abstractmethod
    def _return_to_form(self, form_errors: FormErrors) -> ConfigFlowResult:
        """Show the strip's form again, as it was filled in."""

    async def async_step_check(self, user_input: _Input = None) -> ConfigFlowResult:
        """Start the check, or start it again."""
        self._seen_colors, self._dark_code, self._lit_code = "", 0, None
        return await self.async_step_check_color()

    async def async_step_check_color(self, user_input: _Input = None) -> ConfigFlowResult:
        """Light the next channel on the first few LEDs."""
        chip = self._draft.settings.chip
        colors = ["saw_red", "saw_green", "saw_blue", *_WHITES[chip.channels]]
        channel = len(self._seen_colors)
        menu = self.async_show_menu(
            step_id="check_color",
            menu_options=[*colors, "saw_mixed", "saw_nothing", "finish"],
            description_placeholders={"number": str(channel + 1), "total": str(len(chip.order))},
        )
        return await self._async_light_and_ask(menu, LitLeds(self._first_leds(), [channel]))

    async def async_step_saw_red(self, user_input: _Input = None) -> ConfigFlowResult:
        """Record that the lit channel is red."""
        return await self._async_record_color("r")

    async def async_step_saw_green(self, user_input: _Input = None) -> ConfigFlowResult:
        """Record that the lit channel is green."""
        return await self._async_record_color("g")

    async def async_step_saw_blue(self, user_input: _Input = None) -> ConfigFlowResult:
        """Record that the lit channel is blue."""
        return await self._async_record_color("b")

    async def async_step_saw_white(self, user_input: _Input = None) -> ConfigFlowResult:
        """Record that the lit channel is white."""
        return await self._async_record_color("w")

    async_step_saw_warm_white = async_step_saw_white

    async def async_step_saw_cold_white(self, user_input: _Input = None) -> ConfigFlowResult:
        """Record that the lit channel is the colder of two whites."""
        return await self._async_record_color("c")

    async def async_step_saw_mixed(self, user_input: _Input = None) -> ConfigFlowResult:
        """Explain that the wrong chip was probably chosen."""
        return self._show_help("saw_mixed")

    async def async_step_saw_nothing(self, user_input: _Input = None) -> ConfigFlowResult:
        """Record an unused channel if the chip has one, or else give help with the wiring.

        The LEDs stay lit during the help, so that the user sees when the wiring is right.
        """
        if self._draft.settings.chip.unused_outputs > self._seen_colors.count("x"):
            return await self._async_record_color("x")
        return self._show_help("saw_nothing")

    async def async_step_contradiction(self, user_input: _Input = None) -> ConfigFlowResult:
        """Explain that two channels cannot have the same colour."""
        return self._show_help("contradiction")

    async def async_step_check_lowest(self, user_input: _Input = None) -> ConfigFlowResult:
        """Search for the lowest code that glows, by trying codes on the first few LEDs."""
        if self._lit_code == self._dark_code + 1:
            self._record_option(CONF_LOWEST_CODE, self._lit_code)
            return await self.async_step_check_end()
        if self._dark_code == MAX_LOWEST_CODE:
            return self._show_help("saw_nothing")
        menu = self.async_show_menu(
            step_id="check_lowest",
            menu_options=["saw_glow", "saw_dark", "check_end"],
            description_placeholders={"code": str(self._next_code())},
        )
        channels = [self._seen_colors.index(letter) for letter in "rgb"]
        return await self._async_light_and_ask(
            menu, LitLeds(self._first_leds(), channels, self._next_code())
        )

    async def async_step_saw_glow(self, user_input: _Input = None) -> ConfigFlowResult:
        """Record that the LEDs glow at the code that was tried."""
        self._lit_code = self._next_code()
        return await self.async_step_check_lowest()

    async def async_step_saw_dark(self, user_input: _Input = None) -> ConfigFlowResult:
        """Record that the LEDs stay dark at the code that was tried."""
        self._dark_code = self._next_code()
        return await self.async_step_check_lowest()

    async def async_step_check_end(self, user_input: _Input = None) -> ConfigFlowResult:
        """Mark the first LED green and the last one red, so that a wrong count shows."""
        led_count = self._draft.settings.led_count
        menu = self.async_show_menu(
            step_id="check_end",
            menu_options=["finish", "edit", "check"],
            description_placeholders={
                "order": self._seen_colors.upper(),
                "led_count": str(led_count),
            },
        )
        first = LitLeds(Shape(0, 1), [self._seen_colors.index("g")])
        last = LitLeds(Shape(led_count - 1, led_count), [self._seen_colors.index("r")])
        return await self._async_light_and_ask(menu, first, last)

    async def async_step_edit(self, user_input: _Input = None) -> ConfigFlowResult:
        """Go back to the form."""
        return await self._async_leave_check(FormErrors())

    @callback
    @override
    def async_remove(self) -> None:
        """Release the output when the dialog ends, in whichever way."""
        if self._light:
            self.hass.async_create_task(self._light.async_end(), f"{DOMAIN} end of colour check")

    async def _async_record_color(self, letter: str) -> ConfigFlowResult:
        if letter in self._seen_colors:
            return await self.async_step_contradiction()
        self._seen_colors += letter
        chip = self._draft.settings.chip
        if len(self._seen_colors) < len(chip.order):
            return await self.async_step_check_color()
        self._record_option(CONF_COLOR_ORDER, self._seen_colors)
        return await (
            self.async_step_check_lowest if chip.is_coarse else self.async_step_check_end
        )()

    def _next_code(self) -> int:
        """Return the code to try next."""
        dark = self._dark_code
        if self._lit_code:
            return (dark + self._lit_code) // 2
        return dark + 1 if dark < _USUAL_LOWEST_CODE else 2 * dark

    def _first_leds(self) -> Shape:
        return Shape(0, min(self._draft.settings.led_count, MAX_LIT_LEDS))

    def _record_option(self, option: str, value: object) -> None:
        self._check_results = (self._check_results or {}) | {option: value}
        self._draft.options[option] = value

    def _keep_check_results(self, draft: Draft) -> None:
        """Copy the check's results to a new draft, unless the chip has changed.

        A user who went back only to correct the length then need not repeat the check.
        """
        if self._check_results and draft.settings.chip is self._draft.settings.chip:
            draft.options |= self._check_results
        else:
            self._check_results = None

    async def _async_light_and_ask(self, menu: ConfigFlowResult, *lit: LitLeds) -> ConfigFlowResult:
        form_errors = FormErrors()
        with form_errors:
            require_free(self.hass, self._draft)
            self._light = self._light or CheckLight(self.hass, self._draft)
            await self._light.async_show(*lit)
            return menu
        return await self._async_leave_check(form_errors)

    async def _async_leave_check(self, form_errors: FormErrors) -> ConfigFlowResult:
        light, self._light = self._light, None
        if light:
            await light.async_end()
        return self._return_to_form(form_errors)

    def _show_help(self, step_id: str) -> ConfigFlowResult:
        return self.async_show_menu(
            step_id=step_id,
            menu_options=["check", "edit", "finish"],
            description_placeholders={"wiring_url": WIRING_URL},
        )
