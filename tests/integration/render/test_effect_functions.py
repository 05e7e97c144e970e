"""The effects as functions of place and time, without Home Assistant."""

from colorsys import hsv_to_rgb, rgb_to_hsv
from math import inf
import sys
import tracemalloc

from hypothesis import given, settings, strategies as st
import numpy as np
from PIL import Image
import pytest

from custom_components.pixel_strip.render.color import from_srgb, to_lightness
from custom_components.pixel_strip.render.effects import EFFECTS, EffectPattern
from custom_components.pixel_strip.render.effects.noise import Noise
from custom_components.pixel_strip.render.palettes import PALETTES
from custom_components.pixel_strip.render.shape import Grid
from devtools import gallery

LOOPING = [name for name in EFFECTS if name != "sunrise"]
ORGANIC = ["candle", "fire", "twinkle", "aurora", "plasma", "rain", "ripple"]
TINTED = ["breathe", "twinkle", "comet", "chase", "scanner", "wipe"]
# As docs/effects.md gives them, with one colour.
CYCLES = {
    "rainbow": 12,
    "color_loop": 60,
    "breathe": 6,
    "comet": 5,
    "chase": 2,
    "scanner": 6,
    "wipe": 8,
}
RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
AMBER = (1.0, 0.4, 0.1)
YEAR = 365 * 86400

every_effect = pytest.mark.parametrize("name", EFFECTS)
every_loop = pytest.mark.parametrize("name", LOOPING)


def effect(name, length=30, *, palette=None, color=AMBER, speed=1, seed=7, height=1):
    palette = palette and tuple(map(tuple, from_srgb(palette).T.tolist()))
    return EffectPattern(name, Grid(length, height), color, palette, speed, 0, seed)


def animation(pattern, seconds, fps=20, start=0):
    """Returns light by frame, channel and LED."""
    shape = (len(pattern.light_color), pattern.grid.size)
    moments = (start + np.arange(round(seconds * fps)) / fps).tolist()
    return np.array([np.broadcast_to(pattern.draw(now), shape) for now in moments])


def long_animation(pattern):
    """Returns all of a sunrise, or enough frames of another effect to show its whole range."""
    if pattern.name == "sunrise":
        return animation(pattern, 1810, fps=0.5)
    if pattern.name in ("aurora", "candle"):
        return animation(pattern, 600, fps=1.7)
    return animation(pattern, 120, fps=9.7)


def lightness(frames):
    """Returns how bright each LED looks, by frame."""
    return to_lightness(frames.max(axis=1))


def test_the_effects_and_their_order():
    assert " ".join(EFFECTS) == (
        "rainbow color_loop breathe candle fire twinkle comet chase scanner wipe aurora sunrise"
        " plasma rain ripple"
    )


@every_effect
@settings(max_examples=40)
@given(
    length=st.sampled_from([1, 2, 3, 20_000]) | st.integers(1, 3000),
    channels=st.sampled_from([3, 4, 5]),
    palette=st.none() | st.lists(st.tuples(*[st.integers(0, 255)] * 5), min_size=1, max_size=32),
    speed=st.floats(0.01, 100),
    seed=st.integers(0, 2**32 - 1),
    now=st.floats(-100, 100) | st.floats(0, YEAR),  # a clock that is set back gives negative times
)
def test_light_is_in_range_and_depends_only_on_the_moment(
    name, length, channels, palette, speed, seed, now
):
    palette = palette and tuple(color[:channels] for color in palette)
    used, fresh = (
        effect(name, length, palette=palette, color=(1.0,) * channels, speed=speed, seed=seed)
        for _ in range(2)
    )
    earlier = used.draw(now / 2)
    as_drawn = earlier.copy()
    light = used.draw(now)

    assert light.dtype == np.float32
    assert light.shape in ((channels, length), (channels, 1))
    assert light.min() >= 0
    assert light.max() <= 1
    assert np.array_equal(light, fresh.draw(now))
    assert np.array_equal(earlier, as_drawn)


@every_effect
@pytest.mark.parametrize("length", [1, 2, 3, 30, 144, 20_000])
def test_the_first_moment_is_lit(name, length):
    least = 0.9 if name in ("rainbow", "color_loop", "twinkle", "comet", "chase", "wipe") else 0.01
    for seed in range(12):
        assert effect(name, length, seed=seed).draw(0).max() > least


@every_effect
@pytest.mark.parametrize("length", [1, 2, 3, 30, 144])
def test_every_led_changes_and_gets_near_full(name, length):
    frames = long_animation(effect(name, length))
    assert frames.max(axis=(0, 1)).min() > 0.85
    assert np.ptp(frames, axis=0).max(axis=0).min() > 0.4


@every_loop
@pytest.mark.parametrize("length", [1, 3, 30])
def test_never_dark_for_long(name, length):
    brightest = lightness(animation(effect(name, length), 30)).max(axis=1)
    assert np.lib.stride_tricks.sliding_window_view(brightest, 2 * 20).max(axis=1).min() > 0.05


@every_loop
@pytest.mark.parametrize("length", [1, 3, 30, 144])
@pytest.mark.parametrize("start", [0, 100 * YEAR])  # a year at the highest speed
def test_motion_is_smooth(name, length, start):
    frames = animation(effect(name, length), 8, fps=60, start=start)
    steps = np.abs(np.diff(to_lightness(frames), axis=0)).max(axis=(1, 2))
    assert steps.max() < 0.25
    assert np.mean(steps > 0) > 0.1


@pytest.mark.parametrize("name", ["rainbow", "comet", "chase", "scanner", "wipe"])
def test_motion_is_finer_than_an_led(name):
    one_led = animation(effect(name, 10), CYCLES[name], fps=100)[:, :, 5]
    assert len(np.unique(one_led, axis=0)) > 50


@pytest.mark.parametrize("name", ["rainbow", "comet", "chase"])
def test_motion_is_towards_the_last_led(name):
    pattern = effect(name, 60)
    before, after = pattern.draw(1), pattern.draw(1.2)
    assert min(range(-4, 5), key=lambda by: np.abs(np.roll(before, by, 1) - after).sum()) > 0


@pytest.mark.parametrize(("name", "seconds"), CYCLES.items())
def test_cycle_times(name, seconds):
    pattern = effect(name)
    first = animation(pattern, seconds, fps=5)
    assert animation(pattern, seconds, fps=5, start=1000 * seconds) == pytest.approx(
        first, abs=0.04
    )
    assert np.abs(animation(pattern, seconds, fps=5, start=seconds / 2) - first).max() > 0.5


@every_effect
def test_speed_multiplies_time(name):
    assert np.array_equal(effect(name, speed=4).draw(25), effect(name).draw(100))


@pytest.mark.parametrize("name", ORGANIC)
def test_organic_effects_do_not_repeat(name):
    frames = to_lightness(animation(effect(name, 60), 900, fps=4)).reshape(3600, -1)
    windows = np.lib.stride_tricks.sliding_window_view(frames, 12, axis=0)
    differences = np.abs(windows[40:] - windows[0]).mean(axis=(1, 2))
    assert differences.min() > 0.25 * differences.mean()


def test_bent_noise_is_smooth_all_round_its_loop():
    noise = Noise.drifting("any", 4000, width=30, rate=1)
    bend = np.full(4000, 2, np.float32)
    for seconds in np.arange(0, 130, 0.25).tolist():
        assert np.abs(np.diff(noise.at(seconds, bend))).max() < 0.25


@every_loop
def test_segments_are_not_in_lockstep(name):
    animations = [animation(effect(name, seed=seed), 10, fps=5) for seed in range(4)]
    assert all(np.abs(other - animations[0]).max() > 0.02 for other in animations[1:])


@every_effect
def test_which_effects_take_the_lights_color(name):
    frames = long_animation(effect(name, color=(0.0, 0.0, 1.0)))
    assert (frames[:, :2].max() == 0) == (name in TINTED)


@every_effect
def test_every_color_of_a_palette_shows(name):
    frames = long_animation(effect(name, 144, palette=(RED, GREEN, BLUE)))
    is_pure = (frames > 0.01) & (frames > 0.9 * frames.sum(axis=1, keepdims=True))
    assert is_pure.any(axis=(0, 2)).all()


@every_effect
def test_a_palette_of_32_shows_all_its_hues(name):
    palette = tuple(tuple(round(255 * c) for c in hsv_to_rgb(n / 32, 1, 1)) for n in range(32))
    pattern = effect(name, 144, palette=palette)
    frames = animation(pattern, 1800 if name in (*ORGANIC, "sunrise") else 200, fps=1.1)
    seen = frames.transpose(0, 2, 1).reshape(-1, 3)
    seen = seen[seen.max(axis=1) > 0.01]
    hues = seen / seen.max(axis=1, keepdims=True)
    for color in from_srgb(palette).T:
        assert np.abs(hues - color).max(axis=1).min() < 0.1


@every_effect
def test_a_palette_of_one_color_still_moves(name):
    frames = long_animation(effect(name, palette=(GREEN,)))
    assert frames[:, (0, 2)].max() == 0
    assert np.ptp(frames[:, 1], axis=0).min() > 0.4


def test_rainbow_is_vivid_and_gives_each_hue_room():
    light = effect("rainbow", 360).draw(0)
    assert light.max(axis=0) == pytest.approx(1, abs=1e-5)
    assert not light.min(axis=0).any()
    hues = [rgb_to_hsv(*color)[0] for color in (light.T ** (1 / 2.2)).tolist()]
    counts, _ = np.histogram(hues, bins=6, range=(0, 1))
    assert counts.min() > 30
    assert counts.max() < 90


@pytest.mark.parametrize("color", [AMBER, (*AMBER, 0.0)], ids=["rgb", "rgbw"])
@pytest.mark.parametrize("length", [1, 30])
def test_sunrise_goes_from_a_red_glow_to_warm_white_without_a_dip(color, length):
    pattern = effect("sunrise", length, color=color)
    frames = animation(pattern, 1801, fps=2)
    first, last = frames[0], frames[-1]

    assert ((first[0] > 1 / 255) & (first[0] < 0.02)).all()
    assert not first[1:].any()
    assert np.diff(frames, axis=0).min() > -1e-6
    assert np.diff(lightness(frames), axis=0).max() < 0.002
    assert (last == last[:, :1]).all()
    assert last[0, 0] == pytest.approx(1)
    assert last[0, 0] > last[1, 0] > last[2, 0]
    assert last[-1, 0] > (0.99 if len(color) == 4 else 0.1)
    assert np.array_equal(pattern.draw(YEAR), last)


def test_dark_colors_in_a_palette_do_not_dim_a_sunrise():
    frames = long_animation(
        effect("sunrise", palette=(BLACK, RED, BLACK, (0, 0, 40), GREEN, BLACK))
    )
    assert frames[0].max(axis=0).min() > 1 / 255
    assert np.diff(lightness(frames), axis=0).min() > -1e-6
    assert not effect("sunrise", palette=(BLACK,)).draw(900).any()


def test_only_sunrise_comes_to_rest():
    assert {effect(name).next_frame_in(YEAR) for name in LOOPING} == {0}
    sunrise = effect("sunrise", speed=2)
    assert 0 < sunrise.next_frame_in(899) <= 1
    assert sunrise.next_frame_in(900) == inf


@every_effect
@pytest.mark.parametrize(("length", "most_bytes"), [(100, 50_000), (20_000, 1_000_000)])
def test_a_running_effect_holds_little_memory(name, length, most_bytes):
    white = (1.0,) * 4
    effect(name, length, color=white, seed=1).draw(0)  # builds the tables that segments share
    pattern = effect(name, length, color=white, seed=2)
    tracemalloc.start()
    try:
        animation(pattern, 1, fps=5)
        held, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert held < most_bytes


def test_the_gallery_in_the_docs_is_current(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["gallery", "--output", str(tmp_path)])
    gallery.main()
    page = (gallery.FOLDER.parents[1] / "effects.md").read_text()
    for name in (
        *EFFECTS,
        *(f"matrix_{name}" for name in gallery.MATRIX_EFFECTS),
        *(f"palette_{name}" for name in PALETTES),
    ):
        assert f"(images/effects/{name}.png)" in page
        with (
            Image.open(tmp_path / f"{name}.png") as drawn,
            Image.open(gallery.FOLDER / f"{name}.png") as kept,
        ):
            difference = np.abs(np.asarray(drawn, int) - np.asarray(kept, int))
        assert difference.mean() < 0.5, f"run scripts/gallery: {name} has changed"


def draw_matrix(name, seconds=20, width=16, height=16):
    """Returns how bright each pixel of a matrix looks, by frame, row and column."""
    frames = animation(effect(name, width, height=height), seconds, fps=30)
    return lightness(frames).reshape(-1, height, width)


def downward_drift(frames):
    """Returns by how many rows the changes have moved after a tenth of a second."""
    moving = frames - frames.mean(axis=0)
    return max(range(-3, 4), key=lambda by: (np.roll(moving[:-3], by, 1) * moving[3:]).sum())


@every_effect
@settings(max_examples=15)
@given(
    width=st.integers(1, 70),
    height=st.integers(2, 70),
    channels=st.sampled_from([3, 4, 5]),
    now=st.floats(-100, YEAR),
)
def test_every_effect_fills_any_matrix(name, width, height, channels, now):
    light = effect(name, width, height=height, color=(1.0,) * channels).draw(now)
    assert light.dtype == np.float32
    assert light.shape in ((channels, width * height), (channels, 1))
    assert 0 <= light.min() <= light.max() <= 1


@every_loop
@pytest.mark.parametrize(("width", "height"), [(8, 8), (32, 8), (64, 64)])
def test_on_a_matrix_motion_is_smooth_and_runs_across_or_in_both_directions(name, width, height):
    pattern = effect(name, width, height=height)
    frames = to_lightness(animation(pattern, 1.5, fps=60, start=YEAR)).reshape(90, 3, height, width)
    assert 0 < np.abs(np.diff(frames, axis=0)).max() < 0.3
    assert np.ptp(frames, axis=2).any() == (name in gallery.MATRIX_EFFECTS)


def test_fire_rises_and_rain_falls():
    fire = draw_matrix("fire")
    assert np.diff(fire.mean(axis=(0, 2))).min() >= 0
    assert fire[:, 0].mean() < 0.1
    assert fire[:, -1].mean() > 0.9
    assert downward_drift(fire) < 0 < downward_drift(draw_matrix("rain"))


def test_an_aurora_hangs():
    rows = draw_matrix("aurora").mean(axis=(0, 2))
    assert rows[-1] < 0.1 < rows[0] < rows[5]
