"""A strip's live inputs: one listener for each, whose pictures go to the stack."""

from collections.abc import Callable, Mapping
from functools import partial

from homeassistant.core import HomeAssistant, callback

from ..model.inputs import Input
from ..stack.builder import StackBuilder
from ..stack.streams import StreamedFrame
from .input_listener import InputListener


class LiveInputs:
    """Starts and stops the listeners as inputs are added, edited and removed."""

    def __init__(
        self,
        hass: HomeAssistant,
        stack: StackBuilder,
        fade_out_seconds: float,
        on_status: Callable[[], None],
    ) -> None:
        self.listeners: dict[str, InputListener] = {}
        """By subentry id."""
        self._hass = hass
        self._stack = stack
        self._fade_out_seconds = fade_out_seconds
        self._on_status = on_status

    @property
    def blocked_ports(self) -> set[int]:
        """Return the ports that cannot be listened on."""
        return {x.source.subscription.port for x in self.listeners.values() if x.port_error}

    @callback
    def update(self, inputs: Mapping[str, Input]) -> None:
        """Listen for these inputs. One that has not changed keeps its picture."""
        for key in [key for key, x in self.listeners.items() if x.source != inputs.get(key)]:
            self.listeners.pop(key).stop()
            self._stack.end_stream(key, 0)
        for key in inputs.keys() - self.listeners.keys():
            show = partial(self._on_picture, key)
            self.listeners[key] = InputListener(self._hass, inputs[key], show, self._on_status)
            self.listeners[key].start()
        self._on_status()

    @callback
    def stop(self) -> None:
        """Stop listening, and leave the pictures as they are."""
        for listener in self.listeners.values():
            listener.stop()

    def _on_picture(self, key: str, values: bytes | None) -> None:
        if values is None:
            self._stack.end_stream(key, self._fade_out_seconds)
        else:
            source, colors = self.listeners[key].source, self._stack.layer_factory.colors
            self._stack.stream(key, StreamedFrame(values, source, colors))
