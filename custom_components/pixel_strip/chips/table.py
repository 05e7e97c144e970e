"""The chips, one row each. docs/chips.md gives the reasons where datasheets disagree."""

from dataclasses import dataclass
from math import inf

from .clocked import P9813, Apa102, Bare, Hd108
from .dimming import Field
from .one_wire import OneWire
from .responses import Gamma, Response, Sampled, Saturating
from .wire_format import WireFormat

# Red, green, blue, the (warm) white, the cold white, and an output that drives no LED.
CHANNEL_LETTERS = "rgbwcx"

_8_BITS = Response(255)
_16_BITS = Response(65535)


@dataclass(frozen=True)
class Chip:
    """The wire format, timing and electrical figures of one kind of LED chip."""

    name: str
    wire: WireFormat
    order: str
    clock_khz: int
    channel_ma: float
    volts: float
    sold_as: str = ""
    rated_khz: int | None = None
    """The fastest clock, for a chip whose clock is free to choose."""
    field: Field | None = None
    response: Response = _8_BITS
    measured: Response | None = None
    """A measured response, for a chip that was found to differ from its datasheet."""
    prefers_measured: bool = False
    """Whether a new strip uses the measured response by default."""
    lowest_code: int = 1
    unused_outputs: int = 0
    in_series: bool = False
    """Whether the channels share one current, so that white draws no more than red."""
    resend_seconds: float = inf

    @property
    def channels(self) -> int:
        """Return 3 for RGB, 4 for RGBW, and 5 with two whites."""
        return len(self.order) - self.unused_outputs

    @property
    def has_8_bits(self) -> bool:
        """Return whether its PWM has 8 bits."""
        return self.response.top == 255

    @property
    def is_coarse(self) -> bool:
        """Return whether the chip dims with 8-bit PWM alone, without a brightness field."""
        return self.has_8_bits and not self.field


def _apa102(name: str, rated_khz: int, channel_ma: float, sold_as: str = "") -> Chip:
    return Chip(name, Apa102(), "bgr", 4000, channel_ma, 5, sold_as, rated_khz, Field(31))


# The duty in percent at some codes, as cpldcpu measured it.
_WS2812_DUTY = Sampled({1: 0.04, 8: 0.72, 16: 2.24, 32: 7.59, 64: 20, 128: 45, 255: 94.75})
# The curves of one batch at its highest gain, from tinic/hd108-calibration.
_HD108_CURVES = Saturating(65535, (0, 0.76, 0.55))

# The arguments are the patterns for 0 and 1, the clock range in kHz, and the reset time in us.
_P9823 = OneWire("1000", "1110", (2000, 2480), 300)
_SK6812 = OneWire("1000", "1100", (2860, 3330), 300)
_TM1804 = OneWire("1000", "1100", (2560, 2860), 300)
_UCS1903 = OneWire("1000", "1100", (2270, 2780), 300)
_WS2811 = OneWire("1000", "1100", (3000, 3200), 400)

# The columns are name, wire format, colour order, clock in kHz, mA for each channel, volts, and the
# names that shops use.
# fmt: off
CHIPS = {
    # HD108's three published gain laws agree only from field 15 (a gain of 16) upwards.
    "hd108": Chip("HD108", Hd108(), "rgb", 4000, 17, 5, "NS108", 40_000,
                  Field(32, least_gain=16), _16_BITS, _HD108_CURVES),
    "hd107s": _apa102("HD107S", 40_000, 20, "HD107"),
    "apa102": _apa102("APA102", 20_000, 24.5, "APA102C, DotStar"),
    "apa107": _apa102("APA107", 30_000, 22),
    "sk9822": _apa102("SK9822", 15_000, 20, "DotStar"),
    "ws2801": Chip("WS2801", Bare(gap_us=500), "rgb", 1000, 20, 5, rated_khz=25_000),
    "p9813": Chip("P9813", P9813(), "bgr", 4000, 20, 5, "Grove Chainable LED", 15_000),

    "hd105":   Chip("HD105",   OneWire("1000", "1110", (2500, 4000), 300), "rgbw", 3200, 12, 12),
    "p9823":   Chip("P9823",   _P9823, "rgb", 2300, 5, 5, "P9823F"),
    "apa106":  Chip("APA106",  _P9823, "rgb", 2300, 20, 5, "PL9823"),
    "ws2805":  Chip("WS2805",  _WS2811, "grbwc", 3125, 12, 12, "RGBCCT, RGB+CCT"),
    "ws2811":  Chip("WS2811",  _WS2811, "rgb", 3125, 16.5, 12, "RGB COB, FCOB"),
    "ws2813":  Chip("WS2813",  _WS2811, "grb", 3125, 18, 5, "WS2813B"),
    "ws2814":  Chip("WS2814",  _WS2811, "wrgb", 3125, 20, 12, "WS2814A, RGBW COB"),
    # The WS2812B's V5 batches are dark at codes 1 and 2.
    "ws2812b": Chip("WS2812B", OneWire("11000000", "11111000", (5950, 6400), 400),
                    "grb", 6250, 20, 5, "WS2812, ECO, NeoPixel",
                    measured=_WS2812_DUTY, prefers_measured=True, lowest_code=3),
    "ws2815":  Chip("WS2815",  OneWire("1000", "1100", (2630, 3200), 400),
                    "grb", 3125, 15, 12, "WS2815B"),
    "ws2816":  Chip("WS2816",  OneWire("1000", "1100", (3125, 3200), 400, bits=16),
                    "grb", 3200, 20, 5, "WS2816B, WS2816C", response=_16_BITS),
    "sk6812":  Chip("SK6812",  _SK6812, "grb", 3125, 12, 5, "NeoPixel RGB"),
    "sk6812_rgbw": Chip("SK6812 RGBW", _SK6812, "grbw", 3125, 12, 5, "RGBWW, RGBNW, RGBCW"),
    "sm16703": Chip("SM16703", OneWire("1000", "1110", (3000, 3330), 300),
                    "rgb", 3200, 17, 12, "SM16703P"),
    # GS8208 plays a demo when data stops.
    "gs8208":  Chip("GS8208",  OneWire("1000", "1110", (3160, 3530), 400), "rgb", 3340, 17.5, 12,
                    response=Gamma(255), in_series=True, resend_seconds=0.25),
    "tm1804":  Chip("TM1804",  _TM1804, "rgb", 2700, 20, 12),
    "fw1906":  Chip("FW1906",  _TM1804, "grbcwx", 2700, 18, 24, "RGBCCT COB", unused_outputs=1),
    "ucs1903": Chip("UCS1903", _UCS1903, "rgb", 2500, 17, 12, "UCS1903B, UCS1903N"),
    "ucs2904": Chip("UCS2904", _UCS1903, "rgbw", 2500, 17, 12, "UCS2904B"),
    "ucs8903": Chip("UCS8903", OneWire("1000", "1100", (2270, 2780), 1600, bits=16),
                    "rgb", 2500, 18, 12, response=_16_BITS),
    "ucs8904": Chip("UCS8904", OneWire("1000", "1100", (2270, 2780), 300, bits=16),
                    "rgbw", 2500, 18, 12, "UCS8904B", response=_16_BITS),
}
# fmt: on

# WLED drives the real chips itself, and takes plain bytes. The key says whether it has white.
WLED_CHIPS = {
    False: Chip("WLED RGB", Bare(), "rgb", 0, 20, 5),
    True: Chip("WLED RGBW", Bare(), "rgbw", 0, 20, 5),
}
