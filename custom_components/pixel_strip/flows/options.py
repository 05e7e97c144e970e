"""The options form of a strip. It shows only the options that apply to its chip and output."""

from dataclasses import asdict
from itertools import permutations
from typing import Any

from homeassistant.config_entries import ConfigFlowResult, OptionsFlow
from homeassistant.data_entry_flow import section
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import EntitySelector, EntitySelectorConfig, TextSelector
import probatio

from ..chips import CHANNEL_LETTERS, Chip
from ..const import (
    CONF_COLOR_ORDER,
    CONF_SUPPLY,
    DOMAIN,
    MAX_LOWEST_CODE,
    MAX_TRANSITION,
    Dimming,
    DimmingCurve,
    Dithering,
    OutputKind,
    ResponseKind,
)
from ..model.light_state import MAX_KELVIN, MIN_KELVIN
from ..model.settings import Settings
from .fields import Choice, FormError, FormErrors, Number, TranslatedChoice, check_numbers

MIN_CLOCK_KHZ = 100
OPEN_SECTION = "brightness"
SUPPLY_DOMAINS = ["switch", "input_boolean", "light"]


def _color_order(chip: Chip) -> Choice | TextSelector:
    if len(chip.order) > 4:  # a dropdown would have over a hundred orders
        return TextSelector()
    orders = map("".join, permutations(CHANNEL_LETTERS[: len(chip.order)]))
    return Choice({order: order.upper() for order in orders})


def _sections(settings: Settings) -> dict[str, dict[str, Any]]:
    """Return the selectors by section and option."""
    chip = settings.chip
    one_of_two_whites = Number(MIN_KELVIN, MAX_KELVIN, "K") if chip.channels == 5 else None
    percent = Number(0, 100, "%", slider=True)
    has_clock = chip.rated_khz and settings.output is not OutputKind.VIRTUAL
    sections: dict[str, dict[str, Any]] = {
        "brightness": {
            "default_transition": Number(0, MAX_TRANSITION, "s", whole=False),
            "dimming_curve": TranslatedChoice("dimming_curve", DimmingCurve),
            "dimming": TranslatedChoice("dimming", Dimming) if chip.field else None,
            "dithering": TranslatedChoice("dithering", Dithering) if chip.has_8_bits else None,
        },
        "color": {
            "color_order": _color_order(chip),
            "white_kelvin": Number(2000, 10_000, "K") if chip.channels == 4 else None,
            "warm_kelvin": one_of_two_whites,
            "cold_kelvin": one_of_two_whites,
            "red_percent": percent,
            "green_percent": percent,
            "blue_percent": percent,
        },
        "chip": {
            "response": TranslatedChoice("response", ResponseKind) if chip.measured else None,
            "lowest_code": Number(1, MAX_LOWEST_CODE) if chip.has_8_bits else None,
        },
        "power": {
            "max_current_ma": Number(0, 1_000_000, "mA"),
            "channel_ma": Number(0.1, 10_000, "mA", whole=False),
            "volts": Number(1, 60, "V", whole=False),
        },
        "supply": {
            CONF_SUPPLY: EntitySelector(EntitySelectorConfig(domain=SUPPLY_DOMAINS)),
            "supply_delay": Number(0, 30, "s", whole=False),
            "supply_hold": Number(0, 3600, "s", whole=False),
        },
        "signal": {
            "clock_khz": Number(MIN_CLOCK_KHZ, chip.rated_khz or 0, "kHz") if has_clock else None,
            "max_fps": Number(1, 240),
        },
    }
    return {
        title: {name: selector for name, selector in fields.items() if selector}
        for title, fields in sections.items()
        if any(fields.values())
    }


def _check_colors(options: dict[str, Any], settings: Settings) -> None:
    letters = CHANNEL_LETTERS[: len(settings.chip.order)]
    order = options[CONF_COLOR_ORDER] = "".join(options[CONF_COLOR_ORDER].lower().split())
    if sorted(order) != sorted(letters):
        raise FormError("invalid_color_order", letters=letters.upper())
    if settings.chip.channels == 5 and options["warm_kelvin"] >= options["cold_kelvin"]:
        raise FormError("whites_swapped")


def _marker(name: str, value: object) -> probatio.Marker:
    if name == CONF_SUPPLY:
        return probatio.Optional(name, description={"suggested_value": value} if value else None)
    return probatio.Required(name, default=value)


class StripOptionsFlow(OptionsFlow):
    """Edits a strip's options. The form groups them in sections, but they are stored flat."""

    _supply_shown = ""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Show the form, or save it."""
        settings = Settings.of(self.config_entry)
        sections = _sections(settings)
        form_errors = FormErrors()
        if user_input is not None:
            options = dict(self.config_entry.options)
            options.pop(CONF_SUPPLY, None)  # a field that is cleared is not sent
            for title, fields in sections.items():
                form_errors.place = title
                with form_errors:
                    options |= check_numbers(fields, user_input[title])
                    if CONF_COLOR_ORDER in fields:
                        _check_colors(options, settings)
                    if CONF_SUPPLY in user_input[title]:
                        self._check_supply(options)
            # The supply may have been renamed since the form was shown.
            if options.get(CONF_SUPPLY) == self._supply_shown and settings.options.supply:
                options[CONF_SUPPLY] = settings.options.supply
            if not form_errors.errors:
                return self.async_create_entry(data=options)
        else:
            self._supply_shown = settings.options.supply

        current = asdict(settings.options)
        schema = {
            probatio.Required(title): section(
                probatio.Schema({_marker(name, current[name]): fields[name] for name in fields}),
                {"collapsed": title not in (form_errors.errors or (OPEN_SECTION,))},
            )
            for title, fields in sections.items()
        }
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(probatio.Schema(schema), user_input),
            errors=form_errors.errors,
            description_placeholders=form_errors.placeholders,
        )

    def _check_supply(self, options: dict[str, Any]) -> None:
        entity = er.async_get(self.hass).async_get(options[CONF_SUPPLY])
        if entity and entity.platform == DOMAIN:
            raise FormError("own_supply")
