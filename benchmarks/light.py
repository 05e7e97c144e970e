"""How finely each kind of chip dims, computed from the codes that the pipeline gives it."""

import numpy as np
from numpy.typing import NDArray

from custom_components.pixel_strip.model.content import Shade
from custom_components.pixel_strip.model.light_state import LightState
from custom_components.pixel_strip.model.settings import Settings
from custom_components.pixel_strip.playback.pipeline import Pipeline
from custom_components.pixel_strip.render.shape import Shape

from .scenes import showing, strip, whole_frames
from .timing import microseconds

LED_COUNT = 60
ONE_PERCENT = 3
ALONG_STRIP = {"dithering": "along_strip"}
MEASURED = {"response": "measured"}
KINDS: dict[str, tuple[str, dict[str, str]]] = {
    "16 bits and a field (HD108)": ("hd108", {}),
    "16 bits (WS2816)": ("ws2816", {}),
    "8 bits and a field (HD107S)": ("hd107s", {}),
    "The same, dithered": ("hd107s", ALONG_STRIP),
    "8 bits (SK6812, WLED)": ("sk6812", {}),
    "8 bits, dithered": ("sk6812", ALONG_STRIP),
    "WS2812B": ("ws2812b", MEASURED),
    "WS2812B, dithered": ("ws2812b", MEASURED | ALONG_STRIP),
    "8 bits and a gamma (GS8208)": ("gs8208", {}),
}

_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])

type Values = NDArray[np.float64]


def lightness(share: Values) -> Values:
    """Return CIE L*, from 0 to 100."""
    return np.where(share > 216 / 24389, 116 * np.cbrt(share) - 16, share * 24389 / 27)


def delta_uv(one: Values, other: Values) -> float:
    """Return the distance between two lights of sRGB primaries in CIE u'v'."""
    x, y, z = _TO_XYZ @ np.array([one, other]).T
    return float(np.hypot(*np.diff(np.array([4 * x, 9 * y]) / (x + 15 * y + 3 * z)).ravel()))


def _averages(settings: Settings, shade: Shade) -> Values:
    """Return the strip's mean light at each brightness from 1 to 255."""
    pipeline, shapes = Pipeline(settings), [Shape(0, LED_COUNT)]
    states = (LightState(is_on=True, brightness=step, shade=shade) for step in range(1, 256))
    frames = (pipeline.render(showing(settings, shapes, state), 0) for state in states)
    return np.array([settings.encoder.shown(f.codes).mean(axis=1, dtype=float) for f in frames])


def figures(chip: str, options: dict[str, str]) -> str:
    """Return the cells of one row of the table in docs/chips.md."""
    settings = strip(LED_COUNT, chip, max_current_ma=0, **options)
    levels = _averages(settings, (255, 255, 255))[:, 0]
    largest_step = np.diff(lightness(levels), prepend=0).max()
    warm = _averages(settings, 2700)
    error = max(delta_uv(light, warm[-1]) for light in warm[ONE_PERCENT - 1 :])
    return f"{len(set(levels))} | 1/{1 / levels[0]:,.0f} | {largest_step:.2f} | {error:.3f}"


def light() -> None:
    """Print the table, and what dithering costs."""
    print(f"\n{LED_COUNT} LEDs: steps, dimmest level, largest step in L*, u'v' error of 2700 K")
    for name, kind in KINDS.items():
        print(f"| {name} | {figures(*kind)} |")
    print("\nThe time of a whole frame of `rainbow` with dithering, as a share of that without")
    for chip, options in (("sk6812", {}), ("ws2812b", MEASURED), ("hd107s", {})):
        for count, segments, limit in ((60, 1, 0), (1000, 1, 0), (1000, 8, 0), (1000, 8, 2000)):
            times = microseconds(
                {
                    dithering: whole_frames(
                        strip(count, chip, max_current_ma=limit, dithering=dithering, **options),
                        segments,
                        "rainbow",
                    )
                    for dithering in ("off", "along_strip")
                }
            )
            print(
                f"  {chip:8}{count:5} LEDs, {segments} segments, limit {limit:4}: "
                f"{times['along_strip'] / times['off']:.2f} x {times['off']:.0f} us"
            )
