"""One strip: its segments' states, the layers that they make, and the player that shows them."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
import time

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util.signal_type import SignalTypeFormat

from . import issues
from .batch import Batch
from .const import DOMAIN, LOGGER
from .devices import async_register_devices
from .light_state import EFFECT_PICTURE, LightState, Shade
from .meter import Meter
from .outputs import OutputError
from .pipeline import Frame
from .player import Player
from .render.alerts import AlertStyle
from .render.color import Light
from .render.layers import Layer, Span
from .render.looks import Look
from .settings import Segment, Settings, read_segments
from .store import StripStore
from .stylist import Stylist

type PixelStripConfigEntry = ConfigEntry[StripCoordinator]

# Each is formatted with an entry id, so that a listener outlives a reload.
SIGNAL_AVAILABILITY = SignalTypeFormat[()](f"{DOMAIN}_availability_{{}}")
SIGNAL_FRAME = SignalTypeFormat[()](f"{DOMAIN}_frame_{{}}")
SIGNAL_METER = SignalTypeFormat[()](f"{DOMAIN}_meter_{{}}")
SIGNAL_SEGMENTS = SignalTypeFormat[()](f"{DOMAIN}_segments_{{}}")

# How long set-up waits for an output, so that the lights of a healthy one start available.
FIRST_TRY_SECONDS = 2


class StripCoordinator:
    """Puts all that one action, group or scene changes into one frame."""

    def __init__(
        self, hass: HomeAssistant, entry: PixelStripConfigEntry, store: StripStore
    ) -> None:
        self.hass = hass
        self.entry = entry
        self.settings = Settings.of(entry)
        self.segments: dict[str, Segment] = {}
        """By subentry id, from the bottom of the stack up."""
        self.available = False
        self.is_ending = False
        self.frame: Frame | None = None
        """What the strip shows, as far as we know."""
        self.player = Player(hass, self.settings, self)
        self.meter = Meter(hass, store, lambda: self._signal(SIGNAL_METER))
        self._clock_offset = time.time() - hass.loop.time()
        self.stylist = Stylist(
            self.settings, self.player.pipeline.encoder.one_count, self._clock_offset
        )
        self._black = self.stylist.light((0, 0, 0))
        self._device_id = entry.unique_id
        self._store = store
        self._layers: dict[str, Layer] = {}
        self._alerts: dict[str, Layer] = {}
        self._batch = Batch(hass.loop, self._show)
        self._frame_signal = SIGNAL_FRAME.format(entry.entry_id)
        self._is_down = False
        self._is_lent = False

    async def async_start(self) -> None:
        """Show the stored picture. An output that is not there yet is retried in the background."""
        self.async_update_segments()
        self._show()
        self.player.start()
        with suppress(TimeoutError):
            async with asyncio.timeout(FIRST_TRY_SECONDS):
                await self.player.async_first_try()

    async def async_stop(self) -> None:
        """Let go of the output. The strip keeps the lights' targets, as far as it stays in use."""
        self.is_ending = True
        await self._async_stop_player(dark_from=self._leds_that_stay())
        await self._store.async_save()

    async def async_lend_output(self) -> None:
        """Turn the strip dark and leave the output to a colour check. Commands are kept."""
        self._is_lent = True
        await self._async_stop_player(dark_from=0)
        self.frame = None
        self._signal(SIGNAL_FRAME)
        self._signal(SIGNAL_METER)

    @callback
    def async_take_output_back(self) -> None:
        """Show the lights again after a colour check."""
        if self._is_lent and not self.is_ending:
            self._is_lent = False
            self.player.start()

    @callback
    def async_update_segments(self) -> None:
        """Follow the entry's subentries. Segments that did not change are not touched."""
        segments = read_segments(self.entry)
        changed = {key: new for key, new in segments.items() if new != self.segments.get(key)}
        async_register_devices(self.hass, self.entry, self.settings, changed)
        # The sort is stable, so between equals the newer lies on top.
        self.segments = dict(sorted(segments.items(), key=lambda item: -item[1].span.length))
        for kept in (self._store.lights, self._layers, self._alerts):
            for segment_id in kept.keys() - segments.keys():
                del kept[segment_id]
        for segment_id, segment in changed.items():
            if segment_id not in self._layers or self._layers[segment_id].span != segment.span:
                self._layers[segment_id] = Layer(segment.span, self._look(segment_id))
        self._batch.join()
        self._signal(SIGNAL_SEGMENTS)

    def state(self, segment_id: str) -> LightState:
        """Return a light's target."""
        return self._store.lights.get(segment_id) or LightState()

    def canvas(self, segment_id: str) -> Light:
        """Return what a light shows at full brightness, for a picture to be painted over."""
        state = self.state(segment_id)
        if not state.is_on and state.effect != EFFECT_PICTURE:
            return self._black
        pattern = self.stylist.pattern(segment_id, self.segments[segment_id].span, state)
        return pattern.draw(self._batch.join()) if pattern else self.stylist.light(state.shade)

    @callback
    def async_now(self) -> float:
        """Return the Unix time at which the changes of the running action start."""
        return self._batch.join() + self._clock_offset

    @callback
    def async_set(self, segment_id: str, state: LightState, transition: float | None) -> None:
        """Give a light a new target, and fade to it from what it shows."""
        if transition is None:
            transition = self.settings.options.default_transition
        self._store.lights[segment_id] = state
        self._store.async_save_soon()
        self._layers[segment_id] = self._layers[segment_id].faded_to(
            self._look(segment_id), self._batch.join(), transition
        )

    @callback
    def async_alert(self, segment_id: str, shade: Shade, style: AlertStyle, seconds: float) -> None:
        """Lay an alert over everything on a segment's LEDs, in place of its last one."""
        start = self._batch.join()
        look = self.stylist.alert(shade, style, start)
        self._alerts.pop(segment_id, None)
        self._alerts[segment_id] = Layer(
            self.segments[segment_id].span, look, until=start + seconds
        )

    @callback
    def on_frame(self, frame: Frame, *, moving: bool) -> None:
        """Take the picture that the strip now has."""
        self.meter.measure(frame.milliamps * self.settings.options.volts / 1000, moving=moving)
        if frame is not self.frame:
            self.frame = frame
            async_dispatcher_send(self.hass, self._frame_signal)

    @callback
    def on_status(self, error: OutputError | None) -> None:
        """Follow the output, with one log line down and one up."""
        if error and not self._is_down:
            LOGGER.warning("%r is unavailable, and will be retried: %s", self.entry.title, error)
            self.meter.stop()
        elif not error and self._is_down:
            LOGGER.info("%r is available again", self.entry.title)
        self._is_down = error is not None
        issues.async_report_status(self.hass, self.entry, error)
        if self.available != self.player.working:
            self.available = self.player.working
            self._signal(SIGNAL_AVAILABILITY)

    @callback
    def on_advice(self, settings: Sequence[str]) -> None:
        """Pass on which of the device's own settings would spoil the picture."""
        issues.async_report_advice(self.hass, self.entry, settings)

    def _look(self, segment_id: str) -> Look | None:
        return self.stylist.look(segment_id, self.segments[segment_id].span, self.state(segment_id))

    def _show(self) -> None:
        now = self.hass.loop.time()
        self._alerts = {key: alert for key, alert in self._alerts.items() if now < alert.until}
        layers = (self._layers[segment_id] for segment_id in self.segments)
        showing = [layer for layer in layers if layer.look or layer.running_fade(now)]
        self.player.show((*showing, *self._alerts.values()))

    def _leds_that_stay(self) -> int:
        """Count the LEDs that the entry still drives. The rest must be darkened now or never."""
        new = Settings.of(self.entry)
        is_same_chain = (self.entry.unique_id, new.chip) == (self._device_id, self.settings.chip)
        return new.led_count if is_same_chain and not self.entry.disabled_by else 0

    async def _async_stop_player(self, dark_from: int) -> None:
        # With no frames to follow, a fade or an alert would stay frozen half-way.
        layers = (replace(self._layers[segment_id], fade=None) for segment_id in self.segments)
        last = (*layers, Layer(Span(dark_from, self.settings.led_count), Look(self._black)))
        await self.player.async_stop(last, give_back=dark_from == 0)
        self.meter.stop()

    def _signal(self, signal: SignalTypeFormat[()]) -> None:
        async_dispatcher_send(self.hass, signal.format(self.entry.entry_id))
