"""Strips for the benchmarks, built from the integration's own parts."""

from io import BytesIO
from itertools import pairwise

from PIL import Image

from custom_components.pixel_strip.model.light_state import LightState
from custom_components.pixel_strip.model.settings import Settings
from custom_components.pixel_strip.playback.pipeline import Pipeline
from custom_components.pixel_strip.render.compose import Stack
from custom_components.pixel_strip.render.shape import Shape
from custom_components.pixel_strip.stack.layer_factory import LayerFactory

from .timing import Job

LONG_TEXT = "Long enough to scroll \N{FIRE} " * 40


def animated_icon() -> bytes:
    """Return a GIF of a gradient that turns, at 50 frames a second."""
    first, *others = (Image.linear_gradient("L").rotate(10 * n).resize((32, 32)) for n in range(36))
    first.save(file := BytesIO(), "GIF", append_images=others, duration=20, loop=0)
    return file.getvalue()


def strip(led_count: int, chip: str = "hd107s", **options: object) -> Settings:
    """Return a strip whose current limit, 2 mA an LED, dims most pictures."""
    data = {"output": "virtual", "chip": chip, "led_count": led_count}
    return Settings.read(data, {"max_current_ma": 2 * led_count} | options)


def side_by_side(led_count: int, segments: int) -> list[Shape]:
    """Cut a strip into equal segments."""
    return [
        Shape(*ends) for ends in pairwise(led_count * n // segments for n in range(segments + 1))
    ]


def running(settings: Settings, shapes: list[Shape], effect: str | None) -> Stack:
    """Return layers that all run one effect."""
    return showing(settings, shapes, LightState(is_on=True, effect=effect))


def showing(settings: Settings, shapes: list[Shape], state: LightState) -> Stack:
    """Return layers that all have one state."""
    layer_factory = LayerFactory(settings, clock_offset=0)
    return tuple(layer_factory.layer(str(n), shape, state) for n, shape in enumerate(shapes))


def whole_frames(settings: Settings, segments: int, effect: str) -> Job:
    """Return a job that renders, limits and encodes the next frame at 60 a second."""
    pipeline = Pipeline(settings)
    stack = running(settings, side_by_side(settings.led_count, segments), effect)
    frame_numbers = iter(range(2**62))
    return lambda: pipeline.render(stack, next(frame_numbers) / 60)
