"""The settings of a strip that a dialog has validated but not yet saved."""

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
    """Return an entry's unique id, made from its output and its bus number or MAC.

    The output is part of it because one board may run WLED now and the bridge later.
    """
    return f"{output}-{device}"


@dataclass
class Draft:
    """The contents of a config entry before it is saved.

    `entry` is the existing entry that is being reconfigured, or `None` for a new strip.
    """

    title: str
    data: dict[str, Any]
    entry: ConfigEntry | None
    options: dict[str, Any] = field(default_factory=dict)
    unique_id: str | None = None
    last_step: str = "ready"
    """The step id of the menu after the form. `notice` holds the placeholders of its text."""
    notice: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        chip = self.settings.chip
        if self.entry:
            self.options = dict(self.entry.options)
            self._options_at_start = self.entry.options
            self.require_segments_fit()
        if not self.entry or Settings.of(self.entry).chip is not chip:
            for stale in Options.defaults_of(chip):
                self.options.pop(stale, None)
            if chip.prefers_measured:
                self.options[CONF_RESPONSE] = ResponseKind.MEASURED.value

    @property
    def settings(self) -> Settings:
        """Return the settings that the strip would run with."""
        return Settings.read(self.data, self.options)

    def first_segment(self) -> ConfigSubentryData:
        """Return a segment over all LEDs, so that a new strip has a light from the start."""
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
        """Raise `FormError` if the new length would cut a segment off."""
        assert self.entry
        led_count = self.data[CONF_LED_COUNT]
        if names := [
            subentry.title
            for subentry in self.entry.subentries.values()
            if subentry.data[CONF_LAST_LED] > led_count and not self._resizes_with_strip(subentry)
        ]:
            raise FormError("segments_do_not_fit", segments=", ".join(names), led_count=led_count)

    @callback
    def async_update_entry(self, hass: HomeAssistant) -> None:
        """Save the draft over its entry."""
        assert self.entry
        old_title = self.entry.title
        resized = list(filter(self._resizes_with_strip, self.entry.subentries.values()))
        # Update the entry first: the running strip must never see a segment longer than itself.
        hass.config_entries.async_update_entry(
            self.entry,
            title=self.title,
            data=self.data,
            options=self.merged_options(),
            unique_id=self.unique_id,
        )
        for subentry in resized:
            hass.config_entries.async_update_subentry(
                self.entry,
                subentry,
                title=self.title if subentry.title == old_title else subentry.title,
                data={**subentry.data, CONF_LAST_LED: self.data[CONF_LED_COUNT]},
            )

    def merged_options(self) -> dict[str, Any]:
        """Apply the dialog's changes to the entry's options, which may have changed meanwhile."""
        if not self.entry:
            return self.options
        before = self._options_at_start
        dropped = before.keys() - self.options.keys()
        if Settings.of(self.entry).chip is not self.settings.chip:
            dropped |= Options.defaults_of(self.settings.chip).keys()
        kept = {key: value for key, value in self.entry.options.items() if key not in dropped}
        changed = {k: x for k, x in self.options.items() if k in dropped or before.get(k) != x}
        return kept | changed

    def _resizes_with_strip(self, subentry: ConfigSubentry) -> bool:
        """Return whether a subentry covers the whole strip and can take its new length and name."""
        assert self.entry
        shape, led_count = read_shape(subentry.data), self.data[CONF_LED_COUNT]
        if (shape.start, shape.stop) != (0, self.entry.data[CONF_LED_COUNT]):
            return False
        has_fixed_length = shape.wiring or any(gap.stop >= led_count for gap in shape.skip)
        return led_count == shape.stop or not has_fixed_length
