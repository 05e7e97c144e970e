"""The chips, one row each. docs/chips.md gives the reasons where datasheets disagree."""

from dataclasses import dataclass
from math import inf

from .clocked import P9813, Apa102, Bare, Hd108
from .dimming import Dimmer, GammaPwm, Hybrid, Pwm
from .one_wire import OneWire
from .wire_format import WireFormat

EIGHT_BITS = Pwm(255)


@dataclass(frozen=True)
class Chip:
    """What it takes to drive one kind of LED chip."""

    name: str
    wire: WireFormat
    order: str
    clock_khz: int
    channel_ma: float
    volts: float
    rated_khz: int | None = None
    """The fastest clock, for a chip whose clock is free to choose."""
    pwm: Dimmer = EIGHT_BITS
    hybrid: Dimmer | None = None
    in_series: bool = False
    """Whether the channels share one current, so that white draws no more than red."""
    resend_seconds: float = inf

    @property
    def channels(self) -> int:
        """Return 3 for RGB, 4 for RGBW."""
        return len(self.order)


_APA102_PWM = Pwm(255, gain=31)
_APA102_HYBRID = Hybrid(255, steps=31)


def _apa102(name: str, rated_khz: int, channel_ma: float) -> Chip:
    return Chip(name, Apa102(), "bgr", 4000, channel_ma, 5, rated_khz, _APA102_PWM, _APA102_HYBRID)


# fmt: off
CHIPS = {
    # HD108's three published gain laws agree only from field 15 (a gain of 16) upwards.
    "hd108": Chip("HD108", Hd108(), "rgb", 4000, 17, 5, 40_000,
                  Pwm(65535, gain=32), Hybrid(65535, steps=32, least_gain=16)),
    "hd107s": _apa102("HD107S", 40_000, 20),
    "apa102": _apa102("APA102", 20_000, 24.5),
    "apa107": _apa102("APA107", 30_000, 22),
    "sk9822": _apa102("SK9822", 15_000, 20),
    "ws2801": Chip("WS2801", Bare(gap_us=500), "rgb", 1000, 20, 5, 25_000),
    "p9813": Chip("P9813", P9813(), "bgr", 4000, 20, 5, 15_000),

    # The patterns for 0 and 1, the band in kHz, the reset in us; then order, kHz, mA and volts.
    "hd105":   Chip("HD105",   OneWire("1000", "1110", (2500, 4000), 300), "rgbw", 3200, 12, 12),
    "p9823":   Chip("P9823",   OneWire("1000", "1110", (2000, 2480), 300), "rgb", 2300, 5, 5),
    "ws2811":  Chip("WS2811",  OneWire("1000", "1100", (3000, 3200), 400), "rgb", 3125, 16.5, 12),
    "ws2812b": Chip("WS2812B", OneWire("11000000", "11111000", (5950, 6400), 400),
                    "grb", 6250, 20, 5),
    "ws2815":  Chip("WS2815",  OneWire("1000", "1100", (2630, 3200), 400), "grb", 3125, 15, 12),
    "sk6812":  Chip("SK6812",  OneWire("1000", "1100", (2860, 3330), 300), "grb", 3125, 12, 5),
    "sk6812_rgbw": Chip("SK6812 RGBW", OneWire("1000", "1100", (2860, 3330), 300),
                        "grbw", 3125, 12, 5),
    # GS8208 plays a demo when data stops.
    "gs8208":  Chip("GS8208",  OneWire("1000", "1110", (3160, 3530), 400), "rgb", 3340, 17.5, 12,
                    pwm=GammaPwm(255), in_series=True, resend_seconds=0.25),
    "tm1804":  Chip("TM1804",  OneWire("1000", "1100", (2560, 2860), 300), "rgb", 2700, 20, 12),
    "ucs1903": Chip("UCS1903", OneWire("1000", "1100", (2270, 2780), 300), "rgb", 2500, 17, 12),
}
# fmt: on

# WLED drives the real chips itself, and takes plain bytes. The key says whether it has white.
WLED_CHIPS = {
    False: Chip("WLED RGB", Bare(), "rgb", 0, 20, 5),
    True: Chip("WLED RGBW", Bare(), "rgbw", 0, 20, 5),
}
