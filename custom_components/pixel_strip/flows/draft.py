"""A strip that a dialog has checked and not yet saved."""

from dataclasses import dataclass, field, replace
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentryData
from homeassistant.core import HomeAssistant, callback

from ..const import CONF_LED_COUNT, CONF_RESPONSE, SUBENTRY_SEGMENT, ResponseKind
from ..model.settings import Options, Segment, Settings, read_segments, segment_data
from ..render.layers import Span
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
            data=segment_data(Span(0, self.data[CONF_LED_COUNT])),
            subentry_type=SUBENTRY_SEGMENT,
            title=self.title,
            unique_id=None,
        )

    def require_segments_fit(self) -> None:
        """Refuse a length that would cut a segment off."""
        led_count = self.data[CONF_LED_COUNT]
        if names := [s.name for s in self._segments().values() if s.span.stop > led_count]:
            raise FormError("segments_do_not_fit", segments=", ".join(names), led_count=led_count)

    @callback
    def async_update_entry(self, hass: HomeAssistant) -> None:
        """Save the draft over its entry."""
        assert self.entry
        segments = self._segments()
        # The entry goes first: the running strip must never see a segment longer than itself.
        hass.config_entries.async_update_entry(
            self.entry,
            title=self.title,
            data=self.data,
            options=self.options,
            unique_id=self.unique_id,
        )
        for segment_id, segment in segments.items():
            hass.config_entries.async_update_subentry(
                self.entry,
                self.entry.subentries[segment_id],
                title=segment.name,
                data=segment_data(segment.span),
            )

    def _segments(self) -> dict[str, Segment]:
        """Return the segments to be. One over the whole strip follows its length and name."""
        assert self.entry
        segments = read_segments(self.entry)
        for segment_id, segment in segments.items():
            if segment.span.length == self.entry.data[CONF_LED_COUNT]:
                name = self.title if segment.name == self.entry.title else segment.name
                span = replace(segment.span, stop=self.data[CONF_LED_COUNT])
                segments[segment_id] = Segment(name, span)
        return segments
