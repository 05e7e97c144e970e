"""Live inputs, read from their subentries."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_PORT, CONF_PROTOCOL, CONF_TIMEOUT

from ..const import (
    CONF_CHANNELS_PER_UNIVERSE,
    CONF_ENCODING,
    CONF_FIRST_CHANNEL,
    CONF_PIXEL_FORMAT,
    CONF_SENDER,
    CONF_UNIVERSE,
    SUBENTRY_INPUT,
    Encoding,
    PixelFormat,
)
from ..inputs import PROTOCOLS
from ..inputs.subscription import Subscription
from ..render.shape import Shape
from .segments import read_shape

INPUT_DEFAULTS: dict[str, Any] = {
    CONF_SENDER: "",
    CONF_FIRST_CHANNEL: 1,
    CONF_UNIVERSE: 1,
    CONF_CHANNELS_PER_UNIVERSE: 510,
    CONF_PIXEL_FORMAT: PixelFormat.RGB.value,
    CONF_ENCODING: Encoding.SRGB.value,
    CONF_TIMEOUT: 2.5,
}


@dataclass(frozen=True)
class Input:
    """A live input: a part of the strip that shows a stream. Comparisons ignore its name."""

    name: str = field(compare=False)
    shape: Shape
    subscription: Subscription
    encoding: Encoding


def read_inputs(entry: ConfigEntry) -> dict[str, Input]:
    """Return the inputs by subentry id, the oldest first."""
    return {
        key: read_input(subentry.title, subentry.data)
        for key, subentry in entry.subentries.items()
        if subentry.subentry_type == SUBENTRY_INPUT
    }


def read_input(name: str, stored: Mapping[str, Any]) -> Input:
    """Return the input for a subentry's data, which its form has already checked."""
    data, shape = {**INPUT_DEFAULTS, **stored}, read_shape(stored)
    subscription = Subscription(
        protocol=PROTOCOLS[data[CONF_PROTOCOL]],
        port=data[CONF_PORT],
        size=shape.grid.size * len(data[CONF_PIXEL_FORMAT]),
        sender=data[CONF_SENDER],
        skipped=data[CONF_FIRST_CHANNEL] - 1,
        universe=data[CONF_UNIVERSE],
        channels_per_universe=data[CONF_CHANNELS_PER_UNIVERSE],
        timeout=data[CONF_TIMEOUT],
    )
    return Input(name, shape, subscription, Encoding(data[CONF_ENCODING]))
