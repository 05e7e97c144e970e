"""A config entry, read into typed values with their defaults filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_MAC, CONF_PORT

from ..chips import CHIPS, WLED_CHIPS, Chip, Encoder
from ..const import (
    CONF_CHIP,
    CONF_HAS_WHITE,
    CONF_KEY,
    CONF_LED_COUNT,
    CONF_OUTPUT,
    Dimming,
    DimmingCurve,
    Dithering,
    OutputKind,
    ResponseKind,
)
from ..outputs.address import Address


@dataclass(frozen=True, kw_only=True)
class Options:
    """A strip's options. The field names are the keys that are stored."""

    color_order: str
    clock_khz: int
    channel_ma: float
    volts: float
    lowest_code: int
    response: str
    dithering: str = Dithering.OFF
    dimming: str = Dimming.HYBRID
    dimming_curve: str = DimmingCurve.PERCEPTUAL
    default_transition: float = 0.4
    max_fps: int = 60
    white_kelvin: int = 4000
    warm_kelvin: int = 2700
    cold_kelvin: int = 6500
    red_percent: float = 100
    green_percent: float = 100
    blue_percent: float = 100
    max_current_ma: float = 0
    supply: str = ""
    supply_delay: float = 0.3
    supply_hold: float = 30

    @staticmethod
    def defaults_of(chip: Chip) -> dict[str, Any]:
        """Return the options whose defaults, and whose sensible values, depend on the chip."""
        return {
            "color_order": chip.order,
            "clock_khz": chip.clock_khz,
            "channel_ma": chip.channel_ma,
            "volts": chip.volts,
            "lowest_code": chip.lowest_code,
            # A new strip stores its response. This default keeps an older strip's picture as it
            # was.
            "response": ResponseKind.LINEAR,
        }

    @classmethod
    def read(cls, chip: Chip, stored: Mapping[str, Any]) -> Options:
        """Read the stored options, and fill in the defaults for those that are missing."""
        known = {field.name: stored[field.name] for field in fields(cls) if field.name in stored}
        return cls(**cls.defaults_of(chip) | known)


@dataclass(frozen=True, kw_only=True, repr=False)
class Settings:
    """All the settings of a strip. It has no `repr`, because it holds the bridge's secret key."""

    output: OutputKind
    chip: Chip
    led_count: int
    options: Options
    device: str
    address: Address
    key: str
    mac: str

    @classmethod
    def read(cls, data: Mapping[str, Any], options: Mapping[str, Any]) -> Settings:
        """Read an entry's data and options. Fields that the output does not have stay empty."""
        output = OutputKind(data[CONF_OUTPUT])
        is_wled = output is OutputKind.WLED
        chip = WLED_CHIPS[data[CONF_HAS_WHITE]] if is_wled else CHIPS[data[CONF_CHIP]]
        return cls(
            output=output,
            chip=chip,
            led_count=data[CONF_LED_COUNT],
            options=Options.read(chip, options),
            device=data.get(CONF_DEVICE, ""),
            address=Address(data.get(CONF_HOST, ""), data.get(CONF_PORT, 0)),
            key=data.get(CONF_KEY, ""),
            mac=data.get(CONF_MAC, ""),
        )

    @classmethod
    def of(cls, entry: ConfigEntry) -> Settings:
        """Return the settings of a config entry."""
        return cls.read(entry.data, entry.options)

    @cached_property
    def encoder(self) -> Encoder:
        """Return the strip's encoder, which is created once."""
        options = self.options
        return Encoder(
            self.chip,
            self.led_count,
            options.color_order,
            hybrid=options.dimming == Dimming.HYBRID,
            measured=options.response == ResponseKind.MEASURED,
            lowest_code=options.lowest_code,
            dithered=options.dithering == Dithering.ALONG_STRIP,
        )
