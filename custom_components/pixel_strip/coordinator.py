"""The coordinator of one running strip: its lights' states, and the status of its output."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, Context, HassJob, HassJobType, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.event import async_call_later
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.signal_type import SignalTypeFormat

from . import repairs
from .const import DOMAIN, LOGGER
from .model.command import Command
from .model.content import Content
from .model.devices import async_register_devices
from .model.inputs import Input, read_inputs
from .model.light_state import LightState
from .model.off_by_hand import OffByHand
from .model.segments import Segment, read_segments
from .model.settings import Settings
from .outputs import OutputError
from .playback.live_inputs import LiveInputs
from .playback.meter import Meter
from .playback.pipeline import Frame
from .playback.player import Player
from .render.shape import Shape
from .stack.builder import StackBuilder
from .stack.command_order import CommandOrder
from .stack.transitions import Transition
from .storage.store import StripStore
from .supply.controller import SupplyState
from .supply.gate import SupplyGate
from .supply.registry import async_note_first_load

type PixelStripConfigEntry = ConfigEntry[StripCoordinator]

# These signals are formatted with an entry id, so that a listener outlives a reload.
SIGNAL_AVAILABILITY = SignalTypeFormat[()](f"{DOMAIN}_availability_{{}}")
SIGNAL_INPUTS = SignalTypeFormat[()](f"{DOMAIN}_inputs_{{}}")
SIGNAL_FRAME = SignalTypeFormat[()](f"{DOMAIN}_frame_{{}}")
SIGNAL_METER = SignalTypeFormat[()](f"{DOMAIN}_meter_{{}}")
SIGNAL_SEGMENTS = SignalTypeFormat[()](f"{DOMAIN}_segments_{{}}")
SIGNAL_SOURCES = SignalTypeFormat[()](f"{DOMAIN}_sources_{{}}")
SIGNAL_SWITCHED = SignalTypeFormat[Context | None](f"{DOMAIN}_switched_{{}}")
# This signal is formatted with a subentry id.
SIGNAL_LIGHT = SignalTypeFormat[Context | None](f"{DOMAIN}_light_{{}}")

_COMMAND_ORDERS: HassKey[dict[str, CommandOrder]] = HassKey(f"{DOMAIN}_command_orders")

# How long set-up waits for the output, so that a healthy strip's lights start out available.
FIRST_TRY_SECONDS = 2
WATCH_TIMEOUT_SECONDS = 1
PREVIEW_LINGER_SECONDS = 0.3


class StripCoordinator:
    """Takes the lights' new states from the entities, and passes them to the store and stack."""

    def __init__(
        self, hass: HomeAssistant, entry: PixelStripConfigEntry, store: StripStore
    ) -> None:
        self.hass = hass
        self.entry = entry
        self.settings = Settings.of(entry)
        self.segments: dict[str, Segment] = {}
        """The segments by subentry id, from the bottom of the stack up."""
        self.shapes: dict[str, Shape] = {}
        """All lights' shapes by subentry id, from the bottom up: segments, then inputs."""
        self.enabled_lights: set[str] = set()
        """The subentry ids of the lights that have an entity."""
        self.available = False
        self.is_stopping = False
        self.frame: Frame | None = None
        """The frame that the strip shows, as far as we know."""
        self.watched_at = -inf
        """The loop time at which a card last read the frame."""
        self.player = Player(hass, self.settings, self)
        self.meter = Meter(hass, store, lambda: self._send_signal(SIGNAL_METER))
        self.supply = SupplyGate(hass, entry.entry_id, self.settings.led_count, self.player)
        self.stack = StackBuilder(hass.loop, self.settings, self.supply)
        fade_out_seconds = self.settings.options.default_transition
        self.inputs = LiveInputs(hass, self.stack, fade_out_seconds, self._on_input_status)
        self.supply.restart_since = self.stack.restart_since
        self.stack.held_back_since = self.supply.held_back_since
        self.supply.has_light_on = lambda: bool(self.lights_on)
        self.supply.on_change = self._on_supply_change
        self._unique_id_at_setup = entry.unique_id
        self.store = store
        store.on_problems = self._report_storage_problems
        self._frame_signal = SIGNAL_FRAME.format(entry.entry_id)
        self._is_output_down = False
        self._is_paused = False

    async def async_start(self) -> None:
        """Show the stored picture. An output that is not there yet is retried in the background."""
        self.async_apply_subentries()
        is_first_load = async_note_first_load(self.hass, self.entry.entry_id)
        off_by_hand = self.store.strip.supply_off_by_hand if is_first_load else OffByHand.NO
        self.supply.start(self.stack.build(), self.settings.options, off_by_hand)
        self.player.start()
        with suppress(TimeoutError):
            async with asyncio.timeout(FIRST_TRY_SECONDS):
                await self.player.async_wait_for_first_try()

    async def async_stop(self) -> None:
        """Close the output and save. LEDs that stay in use go on showing the lights' targets."""
        self.is_stopping = True
        self.inputs.stop()
        await self._async_stop_player(dark_from=self._count_leds_still_in_use())
        self.supply.stop()
        if self.entry.disabled_by and self.store.strip.supply_off_by_hand is OffByHand.NO:
            # It will not see what happens to its supply from now on.
            self.store.update_strip(supply_off_by_hand=OffByHand.UNKNOWN)
        for key in self.shapes:
            self.store.set_light(key, self.state(key), self.stack.long_fades(key))
        await self.store.async_close()

    async def async_pause_output(self) -> None:
        """Turn the strip dark and free the output for a colour check. Commands are remembered."""
        self._is_paused = True
        self.supply.set_paused(paused=True)
        await self._async_stop_player(dark_from=0)
        self.frame = None
        self._send_signal(SIGNAL_FRAME)
        self._send_signal(SIGNAL_METER)

    @callback
    def async_resume_output(self) -> None:
        """Show the lights again after a colour check."""
        if self._is_paused and not self.is_stopping:
            self._is_paused = False
            self.supply.set_paused(paused=False)
            self.player.start()

    @callback
    def async_apply_subentries(self) -> None:
        """Apply the entry's segments and inputs. Those that did not change are not touched."""
        segments, inputs = read_segments(self.entry), read_inputs(self.entry)
        changed = {key: new for key, new in segments.items() if new != self.segments.get(key)}
        async_register_devices(self.hass, self.entry, self.settings, {**changed, **inputs})
        self.segments = _in_stack_order(segments)
        parts: dict[str, Segment | Input] = {**self.segments, **_in_stack_order(inputs)}
        self.shapes = {key: part.shape for key, part in parts.items()}
        self.store.delete_lights_except(self.shapes)
        for key in self.shapes:
            if not (state := self.store.state(key)) and key in inputs:
                self.store.set_light(key, state := LightState(is_on=True), None)
            self.store.set_equivalent(key, self._in_strip_colors(state or LightState()))
        self._report_storage_problems()
        self.stack.set_layout(self.shapes, inputs, self.state, self.store.fades)
        self.inputs.update({} if self.is_stopping else inputs)
        self._send_signal(SIGNAL_SWITCHED, None)
        self._send_signal(SIGNAL_SEGMENTS)

    def state(self, segment_id: str) -> LightState:
        """Return a light's target state."""
        return self.store.state(segment_id) or LightState()

    @callback
    def async_preview(self, shape: Shape) -> CALLBACK_TYPE:
        """Show where a shape lies on the strip. Return a function that ends the preview."""
        self.stack.start_preview(token := object(), shape)

        @callback
        def end() -> None:
            # A form subscribes again after each change. The delay keeps the strip from blinking.
            job = HassJob(
                lambda _now: self.stack.end_preview(token),
                job_type=HassJobType.Callback,
                cancel_on_shutdown=True,
            )
            async_call_later(self.hass, PREVIEW_LINGER_SECONDS, job)

        return end

    @property
    def is_watched(self) -> bool:
        """Return whether a dashboard card is showing the strip."""
        return self.hass.loop.time() - self.watched_at < WATCH_TIMEOUT_SECONDS

    @property
    def lights_on(self) -> list[str]:
        """Return the subentry ids of the lights that are on."""
        return [key for key in self.shapes if self.state(key).is_on]

    @callback
    def async_set(
        self, segment_id: str, state: LightState, transition: Transition, command: Command
    ) -> None:
        """Give a light a new target, and fade to it from what it shows."""
        before = self.state(segment_id)
        if resolved := self.command_order(segment_id).resolve(command, before, state, transition):
            state, transition = resolved
            if not state.is_on or (command.is_by_person and state.owner == before.owner):
                state = replace(state, owner=None)
            self._set_state(segment_id, state, transition, command.context)
            if state.is_on:
                self.supply.on_command(command, turns_on=not before.is_on)

    def command_order(self, segment_id: str) -> CommandOrder:
        """Return the order of a light's commands. It lasts through reloads, as a slow one may."""
        return self.hass.data.setdefault(_COMMAND_ORDERS, {}).setdefault(segment_id, CommandOrder())

    @callback
    def async_adjust(self, segment_id: str, state: LightState, context: Context | None) -> None:
        """Change a light's speed, palette or presets. That is no request for light."""
        self._set_state(segment_id, state, Transition(), context)

    @callback
    def async_repaint(self, segment_id: str, picture: Content) -> None:
        """Fade to a followed entity's new picture, without writing an entity state or a file."""
        state = self.state(segment_id).repainted(picture, self.stack.now())
        self.store.set_repainted(segment_id, state)
        self.stack.fade(segment_id, state, Transition(self.settings.options.default_transition))

    @callback
    def on_frame(self, frame: Frame, *, moving: bool) -> None:
        """Pass the frame that the strip now shows to the meter and to the frame's listeners."""
        milliamps = frame.milliamps if self.supply.draws_power else 0
        self.meter.measure(milliamps * self.settings.options.volts / 1000, moving=moving)
        if frame is not self.frame:
            self.frame = frame
            async_dispatcher_send(self.hass, self._frame_signal)

    @callback
    def on_status(self, error: OutputError | None) -> None:
        """Update the availability and the repairs. Log an outage once, and its end once."""
        if error and not self._is_output_down:
            LOGGER.warning("%r is unavailable, and will be retried: %s", self.entry.title, error)
            self.meter.stop()
        elif not error and self._is_output_down:
            LOGGER.info("%r is available again", self.entry.title)
        self._is_output_down = error is not None
        repairs.async_report_status(self.hass, self.entry, error)
        if self.available != self.player.working:
            self.available = self.player.working
            self._send_signal(SIGNAL_AVAILABILITY)

    @callback
    def on_advice(self, settings: Sequence[str]) -> None:
        """Raise or delete the repair that lists the device settings that spoil the picture."""
        repairs.async_report_advice(self.hass, self.entry, settings)

    def _set_state(
        self, segment_id: str, state: LightState, transition: Transition, context: Context | None
    ) -> None:
        if transition.seconds is None:
            transition = replace(transition, seconds=self.settings.options.default_transition)
        before = self.state(segment_id)
        state = self._in_strip_colors(state.with_next_tuning_used())
        if state.is_on != before.is_on and not transition.sweep and segment_id in self.segments:
            transition = replace(transition, sweep=self.segments[segment_id].sweep)
        self.stack.fade(segment_id, state, transition)
        self.store.set_light(segment_id, state, self.stack.long_fades(segment_id))
        async_dispatcher_send(self.hass, SIGNAL_LIGHT.format(segment_id), context)
        if state.is_on != before.is_on:
            self._send_signal(SIGNAL_SWITCHED, context)
        if state.is_on and not before.is_on and segment_id not in self.segments:
            # An input that someone turns on is theirs again, and no longer waits for All lights.
            waiting = [key for key in self.store.strip.switched_off if key != segment_id]
            self.store.update_strip(switched_off=waiting)
        if state.image_sources != before.image_sources:
            self._send_signal(SIGNAL_SOURCES)

    def _in_strip_colors(self, state: LightState) -> LightState:
        """Return the state with the colours that the light reports, and that a scene sends back."""
        return state.with_colors_converted(self.stack.layer_factory.colors.to_strip_color)

    def _on_supply_change(self) -> None:
        self.store.update_strip(0, supply_off_by_hand=self.supply.off_by_hand)
        if self.supply.state is SupplyState.OFF:
            # After a crash, a light that is still stored as on would switch the supply on.
            self.store.save_soon()

    def _on_input_status(self) -> None:
        repairs.async_report_ports(self.hass, self.entry, self.inputs.blocked_ports)
        self._send_signal(SIGNAL_INPUTS)

    def _report_storage_problems(self) -> None:
        repairs.async_report_storage(self.hass, self.entry, self.store.problems)

    def _count_leds_still_in_use(self) -> int:
        """Count the LEDs that the entry will still drive after this coordinator has stopped.

        Stopping is the last chance to turn the other LEDs dark.
        """
        new = Settings.of(self.entry)
        is_same_device = self.entry.unique_id == self._unique_id_at_setup
        is_same_chain = is_same_device and new.chip == self.settings.chip
        return new.led_count if is_same_chain and not self.entry.disabled_by else 0

    async def _async_stop_player(self, dark_from: int) -> None:
        stack = self.stack.final_stack(dark_from) if self.supply.is_open else ()
        await self.player.async_stop(stack, release=dark_from == 0)
        self.meter.stop()

    def _send_signal[*Values](self, signal: SignalTypeFormat[*Values], *values: *Values) -> None:
        async_dispatcher_send(self.hass, signal.format(self.entry.entry_id), *values)


def _in_stack_order[Part: (Segment, Input)](parts: dict[str, Part]) -> dict[str, Part]:
    """Sort segments or inputs from the bottom of the stack up, which is the longest first.

    The sort is stable, so of two with the same length the newer is on top.
    """
    return dict(sorted(parts.items(), key=lambda item: -item[1].shape.length))
