"""The colour check: light one channel at a time, and let the user say what they see."""

from abc import abstractmethod
from typing import Any, override

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult
from homeassistant.core import callback

from ..const import CONF_COLOR_ORDER, CONF_LOWEST_CODE, DOMAIN, MAX_LOWEST_CODE
from ..render.shape import Shape
from .check_light import MOST_LEDS, CheckLight, LitLeds
from .draft import Draft
from .fields import FormErrors
from .probes import require_free

WIRING_URL = "https://github.com/OWNER/pixel-strip/blob/main/docs/wiring.md"
_WHITES = {3: [], 4: ["saw_white"], 5: ["saw_warm_white", "saw_cold_white"]}
# Nearly all chips light by this code, so it pays to try those below one by one.
_USUAL_CODES = 4

type _Input = dict[str, Any] | None


class ColorCheckSteps(ConfigFlow):
    """The check's menus. Each has `finish`, and each answer is a step."""

    _draft: Draft
    _light: CheckLight | None = None
    _seen = ""
    """The colours seen so far, as letters. When all are in, this is the colour order."""
    _dark_code = 0
    _lit_code: int | None = None
    """With `_dark_code`, the two codes between which the search for the lowest goes on."""
    _findings: dict[str, Any] | None = None

    @abstractmethod
    def _return_to_form(self, form_errors: FormErrors) -> ConfigFlowResult:
        """Show the strip's form again, as it was filled in."""

    async def async_step_check(self, user_input: _Input = None) -> ConfigFlowResult:
        """Start the check, or start it again."""
        self._seen, self._dark_code, self._lit_code = "", 0, None
        return await self.async_step_check_color()

    async def async_step_check_color(self, user_input: _Input = None) -> ConfigFlowResult:
        """Light the next channel on the first few LEDs."""
        chip = self._draft.settings.chip
        colors = ["saw_red", "saw_green", "saw_blue", *_WHITES[chip.channels]]
        place = len(self._seen)
        menu = self.async_show_menu(
            step_id="check_color",
            menu_options=[*colors, "saw_mixed", "saw_nothing", "finish"],
            description_placeholders={"number": str(place + 1), "total": str(len(chip.order))},
        )
        return await self._async_ask(menu, LitLeds(self._first_leds(), [place]))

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

    async_step_saw_warm_white = async_step_saw_white

    async def async_step_saw_cold_white(self, user_input: _Input = None) -> ConfigFlowResult:
        """Note the colder of two whites."""
        return await self._async_saw("c")

    async def async_step_saw_mixed(self, user_input: _Input = None) -> ConfigFlowResult:
        """Explain that the chip is probably another."""
        return self._help("saw_mixed")

    async def async_step_saw_nothing(self, user_input: _Input = None) -> ConfigFlowResult:
        """Give help with the wiring. The LEDs stay lit, to show when it is right."""
        if self._draft.settings.chip.unused_outputs > self._seen.count("x"):
            return await self._async_saw("x")
        return self._help("saw_nothing")

    async def async_step_contradiction(self, user_input: _Input = None) -> ConfigFlowResult:
        """Explain that two channels cannot have one colour."""
        return self._help("contradiction")

    async def async_step_check_lowest(self, user_input: _Input = None) -> ConfigFlowResult:
        """Light the first few LEDs at a very low code, until the lowest that glows is known."""
        if self._lit_code == self._dark_code + 1:
            self._note(CONF_LOWEST_CODE, self._lit_code)
            return await self.async_step_check_end()
        if self._dark_code == MAX_LOWEST_CODE:
            return self._help("saw_nothing")
        menu = self.async_show_menu(
            step_id="check_lowest",
            menu_options=["saw_glow", "saw_dark", "check_end"],
            description_placeholders={"code": str(self._code())},
        )
        places = [self._seen.index(letter) for letter in "rgb"]
        return await self._async_ask(menu, LitLeds(self._first_leds(), places, self._code()))

    async def async_step_saw_glow(self, user_input: _Input = None) -> ConfigFlowResult:
        """Note a code that shows."""
        self._lit_code = self._code()
        return await self.async_step_check_lowest()

    async def async_step_saw_dark(self, user_input: _Input = None) -> ConfigFlowResult:
        """Note a code that does not."""
        self._dark_code = self._code()
        return await self.async_step_check_lowest()

    async def async_step_check_end(self, user_input: _Input = None) -> ConfigFlowResult:
        """Mark the first LED green and the last one red, so that a wrong count shows."""
        led_count = self._draft.settings.led_count
        menu = self.async_show_menu(
            step_id="check_end",
            menu_options=["finish", "edit", "check"],
            description_placeholders={"order": self._seen.upper(), "led_count": str(led_count)},
        )
        first = LitLeds(Shape(0, 1), [self._seen.index("g")])
        last = LitLeds(Shape(led_count - 1, led_count), [self._seen.index("r")])
        return await self._async_ask(menu, first, last)

    async def async_step_edit(self, user_input: _Input = None) -> ConfigFlowResult:
        """Go back to the form."""
        return await self._async_leave_check(FormErrors())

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
        chip = self._draft.settings.chip
        if len(self._seen) < len(chip.order):
            return await self.async_step_check_color()
        self._note(CONF_COLOR_ORDER, self._seen)
        return await (
            self.async_step_check_lowest if chip.is_coarse else self.async_step_check_end
        )()

    def _code(self) -> int:
        """Return the code to try next."""
        dark = self._dark_code
        if self._lit_code:
            return (dark + self._lit_code) // 2
        return dark + 1 if dark < _USUAL_CODES else 2 * dark

    def _first_leds(self) -> Shape:
        return Shape(0, min(self._draft.settings.led_count, MOST_LEDS))

    def _note(self, option: str, value: object) -> None:
        self._findings = (self._findings or {}) | {option: value}
        self._draft.options[option] = value

    def _keep_findings(self, draft: Draft) -> None:
        """Spare a second check to someone who came back only to correct the length."""
        if self._findings and draft.settings.chip is self._draft.settings.chip:
            draft.options |= self._findings
        else:
            self._findings = None

    async def _async_ask(self, menu: ConfigFlowResult, *lit: LitLeds) -> ConfigFlowResult:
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

    def _help(self, step_id: str) -> ConfigFlowResult:
        return self.async_show_menu(
            step_id=step_id,
            menu_options=["check", "edit", "finish"],
            description_placeholders={"wiring_url": WIRING_URL},
        )
