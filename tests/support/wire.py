"""What LED chips make of an SPI line, from their datasheets and never from our encoder."""

from dataclasses import dataclass, field
from math import ceil
import re
import struct

import numpy as np

APA102_FAMILY = ("hd107s", "apa102", "apa107", "sk9822")
HD108_GAIN_LAWS = {
    "Super Lighting": lambda gain: gain / 31,
    "Rose": lambda gain: (gain + 1) / 32,
    "Newstar": lambda gain: (gain + 3) / 34,
}
GS8208_GAMMA = 2.2
# What real parts were measured to do: WS2812's duty in percent, and HD108's bends.
WS2812_DUTY = {0: 0, 1: 0.04, 8: 0.72, 16: 2.24, 32: 7.59, 64: 20, 128: 45, 255: 94.75}
HD108_BENDS = (1e-9, 0.76, 0.55)
# Longer than this, a low between two bits may be taken for a reset.
LONGEST_LOW = 5000


@dataclass(frozen=True)
class Timing:
    """A one-wire chip's windows in ns. Lows are held only where its sheets agree on them."""

    order: str
    zero_high: tuple[int, int]
    one_high: tuple[int, int]
    reset_us: int
    zero_low: tuple[int, int] = (550, LONGEST_LOW)
    one_low: tuple[int, int] = (200, LONGEST_LOW)
    bits: int = 8


ONE_WIRE = {
    "hd105": Timing("rgbw", (200, 400), (600, 1800), 200, zero_low=(600, 1800)),
    "p9823": Timing("rgb", (200, 500), (1210, 1510), 200, (1210, 1510), (200, 500)),
    "ws2811": Timing("rgb", (220, 380), (580, 1000), 280),
    "ws2812b": Timing("grb", (250, 380), (750, 950), 300),
    "ws2815": Timing("grb", (220, 380), (580, 840), 280),
    "sk6812": Timing("grb", (200, 400), (600, 750), 80),
    "sk6812_rgbw": Timing("grbw", (200, 400), (600, 750), 80),
    "gs8208": Timing("rgb", (250, 350), (850, 950), 300),
    "tm1804": Timing("rgb", (350, 390), (700, 1000), 40),
    "ucs1903": Timing("rgb", (360, 440), (720, 880), 24),
    "ws2813": Timing("grb", (220, 380), (580, 1000), 280),
    "ws2814": Timing("wrgb", (220, 380), (580, 1000), 350),
    "ws2816": Timing("grb", (200, 320), (520, 800), 280, bits=16),
    "sm16703": Timing("rgb", (200, 400), (800, 1000), 200),
    "apa106": Timing("rgb", (200, 500), (1210, 1510), 50, (1210, 1510), (200, 500)),
    # Their sheets say "about 400 and 850 ns"; these are their relative UCS1903's windows.
    "ucs2904": Timing("rgbw", (360, 440), (720, 880), 24),
    "ucs8903": Timing("rgb", (360, 440), (720, 880), 1500, bits=16),
    "ucs8904": Timing("rgbw", (360, 440), (720, 880), 48, bits=16),
    # W is the warm white, C the cold one, and X an output without an LED.
    "ws2805": Timing("grbwc", (220, 380), (580, 1000), 280),
    "fw1906": Timing("grbcwx", (320, 400), (640, 800), 200),
}
ORDERS = {
    "hd108": "rgb",
    **dict.fromkeys(APA102_FAMILY, "bgr"),
    "ws2801": "rgb",
    "p9813": "bgr",
    **{chip: timing.order for chip, timing in ONE_WIRE.items()},
}


@dataclass
class Frame:
    """`pixels` holds each LED's R, G, B(, W(, C)) values, and `fields` its 5-bit field, if any."""

    chip: str
    seconds: float
    pixels: list[tuple[int, ...]]
    fields: list[int] = field(default_factory=list)

    def light(self, led):
        """Return each channel's share of full light, for an LED counted from 1."""
        values = self.pixels[led - 1]
        if self.chip == "hd108":
            return tuple(v / 65535 * HD108_GAIN_LAWS["Rose"](self.fields[led - 1]) for v in values)
        if self.chip == "gs8208":
            return tuple((v / 255) ** GS8208_GAMMA for v in values)
        if self.chip in ONE_WIRE:
            return tuple(v / (2 ** ONE_WIRE[self.chip].bits - 1) for v in values)
        return tuple(v / 255 * (self.fields[led - 1] / 31 if self.fields else 1) for v in values)

    def lights(self):
        """Return the light of all LEDs, one row each."""
        return np.array([self.light(led + 1) for led in range(len(self.pixels))])

    def measured_lights(self, dark_up_to=0):
        """Return all LEDs' light on a measured chip, from a batch that is dark at low codes."""
        codes = np.array(self.pixels, float)
        codes[codes <= dark_up_to] = 0
        if self.chip == "ws2812b":
            return np.interp(codes, list(WS2812_DUTY), list(WS2812_DUTY.values())) / 94.75
        bends = -np.array(HD108_BENDS)
        gains = HD108_GAIN_LAWS["Rose"](np.array(self.fields))[:, np.newaxis]
        return np.expm1(bends * codes / 65535) / np.expm1(bends) * gains


def channels(chip):
    return len(ORDERS[chip].strip("x"))


def decode(chip, transfers, order=None):
    """Return the whole frames in the transfers, for a strip wired in `order`."""
    order = order or ORDERS[chip]
    places = [order.index(letter) for letter in "rgbwc" if letter in order]
    if chip in ONE_WIRE:
        kind = "H" if ONE_WIRE[chip].bits == 16 else "B"
        sent = [
            (t.seconds, _groups(read_pulses(chip, t.data, t.hz), order, kind), [])
            for t in transfers
        ]
    elif chip == "ws2801":  # it latches on any pause
        sent = [(t.seconds, _groups(t.data, order), []) for t in transfers]
    else:
        sent = _clocked(chip, transfers)
    return [
        Frame(chip, seconds, [tuple(led[place] for place in places) for led in leds], fields)
        for seconds, leds, fields in sent
    ]


def read_pulses(chip, data, hz):
    """Return the bytes that a one-wire chip reads, and fail on any pulse outside its window."""
    timing = ONE_WIRE[chip]
    assert data[0] == 0, "the line must be low before the first bit"
    line = np.unpackbits(np.frombuffer(data, np.uint8)).astype(np.int8)
    edges = np.flatnonzero(np.diff(line, append=0)) + 1
    lengths = np.diff(edges, append=len(line)) * 1e9 / hz
    highs, lows = lengths[::2], lengths[1::2]
    assert lows[-1] >= timing.reset_us * 1000, f"the reset lasts {lows[-1]:.0f} ns"

    def within(times, window):
        return (window[0] <= times) & (times <= window[1])

    ones = within(highs, timing.one_high)
    assert (ones | within(highs, timing.zero_high)).all(), f"highs of {set(highs)} ns"
    lows_fit = np.where(ones, within(lows, timing.one_low), within(lows, timing.zero_low))
    assert lows_fit[:-1].all(), f"lows of {set(lows[:-1])} ns"
    assert len(ones) % 8 == 0
    return np.packbits(ones).tobytes()


def raspberry_pi_clocks(hz):
    """Return what each board gives for a request: its source over an even divider, never more."""
    sources = {"Pi 3": 250e6, "Pi 3 at 400 MHz": 400e6, "Pi 4": 500e6, "Pi 5": 200e6}
    return {board: source / (2 * ceil(source / hz / 2)) for board, source in sources.items()}


def _groups(values, order, kind="B"):
    return list(struct.iter_unpack(f">{len(order)}{kind}", values))


def _clocked(chip, transfers):
    start, layout = (16, ">4H") if chip == "hd108" else (4, "4B")
    led = rb"[\x80-\xff].{%d}" % (struct.calcsize(layout) - 1)
    stream = b"".join(transfer.data for transfer in transfers)
    ends = np.cumsum([len(transfer.data) for transfer in transfers])
    # A frame counts once its tail has begun.
    for frame in re.finditer(rb"\0{%d}((?:%b)++)(?=\0{4})" % (start, led), stream, re.DOTALL):
        words = list(struct.iter_unpack(layout, frame[1]))
        fields = [_field(chip, *word) for word in words]
        seconds = transfers[np.searchsorted(ends, frame.start(1), side="right")].seconds
        yield seconds, [word[1:] for word in words], [] if chip == "p9813" else fields


def _field(chip, head, *values):
    if chip == "hd108":
        assert f"{head:016b}" == "1" + f"{head & 31:05b}" * 3, "the three gains differ"
    elif chip == "p9813":
        inverted = "".join(f"{255 - value:08b}"[:2] for value in values)
        assert f"{head:08b}" == "11" + inverted, "wrong check bits"
    else:
        assert f"{head:08b}".startswith("111")
    return head & 31
