"""A strip that a dialog has checked and not yet saved."""

from dataclasses import dataclass, field
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry, ConfigSubentryData
from homeassistant.core import HomeAssistant, callback

from ..const import (
    CONF_FIRST_LED,
    CONF_LAST_LED,
    CONF_LED_COUNT,
    CONF_MIRROR,
    CONF_RESPONSE,
    CONF_REVERSE,
    SUBENTRY_SEGMENT,
    ResponseKind,
)
from ..model.segments import read_shape
from ..model.settings import Options, Settings
from .fields import FormError


def unique_id(output: str, device: object) -> str:
    """Return the id of a bus number or a MAC. One board may run WLED now and the bridge later."""
    return f"{output}-{device}"


@dataclass
class Draft:
    """The entry to be, and the entry that it would replace."""

    title: str
    data: dict[str, Any]
    entry: ConfigEntry | None
    options: dict[str, Any] = field(default_factory=dict)
    unique_id: str | None = None
    last_step: str = "ready"
    """The menu that follows the form, which may carry a notice."""
    notice: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        chip = self.settings.chip
        if self.entry:
            self.options = dict(self.entry.options)
            self.require_segments_fit()
        if not self.entry or Settings.of(self.entry).chip is not chip:
            for stale in Options.defaults_of(chip):
                self.options.pop(stale, None)
            if chip.prefers_measured:
                self.options[CONF_RESPONSE] = ResponseKind.MEASURED.value

    @property
    def settings(self) -> Settings:
        """Return the draft as it would be driven."""
        return Settings.read(self.data, self.options)

    def first_segment(self) -> ConfigSubentryData:
        """Return the segment over all LEDs with which a new strip works at once."""
        return ConfigSubentryData(
            data={
                CONF_FIRST_LED: 1,
                CONF_LAST_LED: self.data[CONF_LED_COUNT],
                CONF_REVERSE: False,
                CONF_MIRROR: False,
            },
            subentry_type=SUBENTRY_SEGMENT,
            title=self.title,
            unique_id=None,
        )

    def require_segments_fit(self) -> None:
        """Refuse a length that would cut a segment off."""
        assert self.entry
        led_count = self.data[CONF_LED_COUNT]
        if names := [
            subentry.title
            for subentry in self.entry.subentries.values()
            if subentry.data[CONF_LAST_LED] > led_count and not self._follows(subentry)
        ]:
            raise FormError("segments_do_not_fit", segments=", ".join(names), led_count=led_count)

    @callback
    def async_update_entry(self, hass: HomeAssistant) -> None:
        """Save the draft over its entry."""
        assert self.entry
        old_title = self.entry.title
        following = list(filter(self._follows, self.entry.subentries.values()))
        # The entry goes first: the running strip must never see a segment longer than itself.
        hass.config_entries.async_update_entry(
            self.entry,
            title=self.title,
            data=self.data,
            options=self.options,
            unique_id=self.unique_id,
        )
        for subentry in following:
            hass.config_entries.async_update_subentry(
                self.entry,
                subentry,
                title=self.title if subentry.title == old_title else subentry.title,
                data={**subentry.data, CONF_LAST_LED: self.data[CONF_LED_COUNT]},
            )

    def _follows(self, subentry: ConfigSubentry) -> bool:
        """Return whether it lies over the whole strip, and can take its new length and name."""
        assert self.entry
        shape, led_count = read_shape(subentry.data), self.data[CONF_LED_COUNT]
        if (shape.start, shape.stop) != (0, self.entry.data[CONF_LED_COUNT]):
            return False
        is_rigid = shape.wiring or any(gap.stop >= led_count for gap in shape.skip)
        return led_count == shape.stop or not is_rigid
