"""Names and limits. The names are stored in users' configurations and never change."""

from enum import StrEnum
import logging
from typing import Final

DOMAIN: Final = "pixel_strip"
LOGGER: Final = logging.getLogger(__package__)

SUBENTRY_INPUT: Final = "input"
SUBENTRY_SEGMENT: Final = "segment"

MAX_INPUTS: Final = 16
MAX_LEDS: Final = 20_000
MAX_LOWEST_CODE: Final = 32
MAX_NAME_LENGTH: Final = 100
MAX_SEGMENTS: Final = 256
MAX_TRANSITION: Final = 6553

ATTR_OWNER: Final = "owner"

CONF_CHIP: Final = "chip"
CONF_HAS_WHITE: Final = "has_white"
CONF_KEY: Final = "key"
CONF_LED_COUNT: Final = "led_count"
CONF_OUTPUT: Final = "output"

CONF_COLUMNS: Final = "columns"
CONF_FIRST_LED: Final = "first_led"
CONF_LAST_LED: Final = "last_led"
CONF_LEDS_PER_PIXEL: Final = "leds_per_pixel"
CONF_MIRROR: Final = "mirror"
CONF_REVERSE: Final = "reverse"
CONF_SERPENTINE: Final = "serpentine"
CONF_SKIP: Final = "skip"
CONF_START_CORNER: Final = "start_corner"
CONF_SWEEP: Final = "sweep"
CONF_VERTICAL: Final = "vertical"

CONF_CHANNELS_PER_UNIVERSE: Final = "channels_per_universe"
CONF_ENCODING: Final = "encoding"
CONF_FIRST_CHANNEL: Final = "first_channel"
CONF_PIXEL_FORMAT: Final = "pixel_format"
CONF_SENDER: Final = "sender"
CONF_UNIVERSE: Final = "universe"

CONF_COLOR_ORDER: Final = "color_order"
CONF_LOWEST_CODE: Final = "lowest_code"
CONF_RESPONSE: Final = "response"
CONF_SUPPLY: Final = "supply"


class OutputKind(StrEnum):
    """How frames reach the strip."""

    SPI = "spi"
    BRIDGE = "bridge"
    WLED = "wled"
    VIRTUAL = "virtual"


class Dimming(StrEnum):
    """Whether brightness drives the chip's 5-bit field."""

    HYBRID = "hybrid"
    PWM_ONLY = "pwm_only"


class DimmingCurve(StrEnum):
    """Whether a brightness value is a share of perceived lightness or of linear light."""

    PERCEPTUAL = "perceptual"
    LINEAR = "linear"


class ResponseKind(StrEnum):
    """How much light the chip's codes are taken to give."""

    LINEAR = "linear"
    MEASURED = "measured"


class Dithering(StrEnum):
    """Whether neighbouring LEDs share a level that lies between two codes."""

    OFF = "off"
    ALONG_STRIP = "along_strip"


class PixelFormat(StrEnum):
    """The channels of one streamed pixel. The value has one letter for each channel."""

    RGB = "rgb"
    RGBW = "rgbw"


class Encoding(StrEnum):
    """Whether a live input's values are sRGB or linear light."""

    SRGB = "srgb"
    LINEAR = "linear"
