"""Effects in which spots of light run along a dark segment."""

from math import ceil

import numpy as np

from ..color import Floats, Light
from .canvas import Canvas
from .tables import SHARES, STEPS, Steps, ease, glow, look_up, ramp, streak

COMET_SECONDS = 5
CHASE_SECONDS = 2
SCANNER_SECONDS = 6

_MIN_COMET_LEDS = 5
_MAX_COMET_LEDS = 300
_COMET_TAIL = 0.65
_CHASE_LEDS = 10
_CHASE_SPOT = glow(ease((1 - abs(2 * SHARES - 1)) * 1.35 - 0.2))


def _first_step(canvas: Canvas, arrivals: Steps) -> int:
    """Return a step at which the head is on an LED, so that even one LED begins lit."""
    return int(arrivals[int(canvas.phase * canvas.length)])


def _prepare_comet(canvas: Canvas) -> tuple[Light, Steps, int]:
    """Return an LED's light over one cycle, each LED's arrival step, and the starting step."""
    comets = ceil(canvas.length / _MAX_COMET_LEDS)
    spacing = max(canvas.length / comets, _MIN_COMET_LEDS)
    front = max(1.4 / spacing, 0.04)
    # The palette ends before the tail does, where there is still light to show its last colour.
    along = np.where(SHARES > _COMET_TAIL, 0, SHARES / (0.5 * _COMET_TAIL))
    table = look_up(ramp(canvas.colors), along) * streak(front, _COMET_TAIL)
    arrivals = (np.arange(canvas.length) * (STEPS / spacing)).astype(np.intp) % STEPS
    return table, arrivals, _first_step(canvas, arrivals)


def comet(canvas: Canvas, seconds: float) -> Light:
    """Draw a bright head that runs along in a loop, with the palette along its tail."""
    table, arrivals, first = canvas.prepared(_prepare_comet)
    step = (first + int(seconds / COMET_SECONDS * STEPS)) % STEPS
    # Negative steps count from the table's end, where the head is still to come.
    return table.take(step - arrivals, axis=1)


def _chase_lags(canvas: Canvas) -> Steps:
    """Return how many table steps each LED lags behind the start of a spot."""
    first_lit = canvas.phase * min(canvas.length, _CHASE_LEDS)
    spots = (np.arange(canvas.length) + 0.5 - first_lit) / _CHASE_LEDS - 0.5
    return (spots * STEPS).astype(np.intp)


def chase(canvas: Canvas, seconds: float) -> Light:
    """Draw soft spots that move along, each in the next colour."""
    steps = int(seconds / CHASE_SECONDS * STEPS) - canvas.prepared(_chase_lags)
    spot, step = np.divmod(steps, STEPS)
    light: Light = canvas.colors.take(spot % canvas.color_count, axis=1) * _CHASE_SPOT.take(step)
    return light


def _prepare_scanner(canvas: Canvas) -> tuple[Floats, Steps, int]:
    """Return an LED's level over one cycle, each LED's arrival step, and the starting step."""
    # The motion is between a steady pace and a pendulum's: the spot slows to turn, but does not
    # linger.
    sweep = (canvas.position + np.arccos(1 - 2 * canvas.position) / np.pi) / 2
    arrivals = (sweep * (STEPS / 2)).astype(np.intp)
    time_per_led = 0.5 / max(canvas.length, 3)
    levels = streak(front=max(1.2 * time_per_led, 0.04), tail=max(2.5 * time_per_led, 0.25))
    return levels, arrivals, _first_step(canvas, arrivals)


def scanner(canvas: Canvas, seconds: float) -> Light:
    """Draw a spot that sweeps to and fro with an afterglow, and changes colour with each sweep."""
    levels, arrivals, first = canvas.prepared(_prepare_scanner)
    cycles = seconds / SCANNER_SECONDS
    step = (first + int(cycles * STEPS)) % STEPS
    forward = levels.take(step - arrivals)
    backward = levels.take(step - STEPS + arrivals)
    light: Light = canvas.color_at(2 * cycles) * np.maximum(forward, backward)
    return light
