"""Advice on which WLED settings to change, named as on WLED's English-only pages."""

from typing import Any, NamedTuple

from .wled_api import Info, nested_value, number

_SYNC = "Config → Sync Interfaces →"
_LEDS = "Config → LED & Hardware →"
_NO_OVERRIDE = 255
# The types of output that have both colours and white.
_RGBW_TYPES = (28, 29, 30, 31, 32, 34, 44, 45, 88, 89)


class StripNeeds(NamedTuple):
    """The strip's own settings that WLED's settings must match."""

    has_white: bool
    has_limit: bool


class WledSnapshot(NamedTuple):
    """The info, state and settings read from a WLED. `config` is `None` if a PIN locks it."""

    info: Info
    state: Any
    config: Any

    @property
    def limit_ma(self) -> int:
        """Return WLED's own current limit, overall or summed over its outputs, or 0 if off."""
        limited = (output for output in self._outputs if nested_value(output, "ledma") != 0)
        return (
            self.info.current_limit
            or number(self.config, "hw.led.maxpwr")
            or sum(number(output, "maxpwr") for output in limited)
        )

    def advice(self, needs: StripNeeds) -> list[str]:
        """Return the changes to make to settings that spoil the picture or overload the supply."""
        config, live = self.config, nested_value(self.config, "if.live")
        turns_on, has_preset = nested_value(config, "def.on"), number(config, "def.ps") > 0
        # Our limit cannot protect a WLED that lights up before we reach it.
        limiter_is_redundant = needs.has_limit and turns_on is False and not has_preset
        is_unprotected = not self.limit_ma
        wanted = {
            f"{_SYNC} Force max brightness: on": nested_value(live, "maxbri") is False,
            f"{_SYNC} Disable realtime gamma correction: on": nested_value(live, "no-gc") is False,
            f"{_SYNC} Use main segment only: off": nested_value(live, "mso") is True,
            f"{_SYNC} Realtime LED offset: 0": number(live, "offset") != 0,
            f"{_SYNC} DMX start address: 1": number(live, "dmx.addr") >= 3,
            f"{_LEDS} Enable automatic brightness limiter: off": self.limit_ma
            and limiter_is_redundant,
            f"{_LEDS} Turn LEDs on after power up: off, or else the brightness limiter: on": (
                is_unprotected and turns_on
            ),
            f"{_LEDS} Apply preset at boot: 0, or else the brightness limiter: on": (
                is_unprotected and has_preset
            ),
            f"{_LEDS} Global brightness factor: 100 %": 0 < number(config, "light.scale-bri") < 100,
            f"{_LEDS} Auto-calculate W channel from RGB, and its global override: None": (
                self._calculates_white
            ),
            "Live data override: off (restart WLED to end it)": number(self.state, "lor") != 0,
            "Then reconfigure this strip, as WLED's white channel has come or gone": (
                needs.has_white != self.info.has_white and not self._calculates_white
            ),
        }
        return [setting for setting, is_wrong in wanted.items() if is_wrong]

    @property
    def _outputs(self) -> list[Any]:
        outputs = nested_value(self.config, "hw.led.ins")
        return outputs if isinstance(outputs, list) else []

    @property
    def _calculates_white(self) -> bool:
        override = nested_value(self.config, "hw.led.rgbwm")
        return any(
            number(output, "rgbwm") if override in (None, _NO_OVERRIDE) else override
            for output in self._outputs
            if number(output, "type") in _RGBW_TYPES
        )
