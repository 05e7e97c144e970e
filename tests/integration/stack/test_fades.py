"""Fades and flashes."""

from itertools import pairwise
from random import Random

import numpy as np
import pytest

from tests.integration.rig import BLACK, BLUE, RED, WHITE, until
from tests.support.streams import ddp, free_udp_port, send


def lightness(share):
    """CIE 1976, from 0 to 1."""
    return 1.16 * share ** (1 / 3) - 0.16 if share > 0.008856 else 9.033 * share


async def play(strip, clock, seconds, step):
    """Return all frames of the next seconds."""
    wire_end, strip.wire = strip.wire, None
    for _ in range(round(seconds / step)):
        await strip.after(clock, step)
    strip.wire = wire_end
    return strip.frames()


async def test_a_slow_dim_fade_uses_every_level_and_few_frames(add_strip, clock):
    strip = await add_strip(led_count=1, max_fps=60)
    await strip.on(brightness=26, transition=30)
    before = strip.statistics.frames_rendered
    frames = await play(strip, clock, 30.5, 1 / 60)
    counts = [frame.pixels[0][0] * frame.fields[0] for frame in frames]
    assert counts == sorted(counts)
    assert set(counts) == set(range(1, 92))
    assert strip.statistics.frames_rendered - before < 6 * 91


async def test_no_dip_where_the_field_changes(add_strip, clock):
    strip = await add_strip(led_count=1)
    await strip.on(transition=600)
    frames = await play(strip, clock, 610, 1)
    counts = [frame.pixels[0][0] * frame.fields[0] for frame in frames]
    assert counts == sorted(counts)
    assert {frame.fields[0] for frame in frames} == set(range(1, 32))


async def test_the_longest_fade_is_linear_in_lightness_and_keeps_its_hue(add_strip, clock):
    strip = await add_strip("hd108", 1)
    await strip.on(rgb_color=(255, 128, 0), transition=6553)
    reported = strip.state()
    assert reported.attributes["brightness"] == 255
    for tenth in range(1, 11):
        red, green, _ = (await strip.after(clock, 655.3)).light(1)
        assert lightness(red) == pytest.approx(tenth / 10, abs=0.005)
        assert green / red == pytest.approx(0.216, abs=0.002)
    assert strip.state().last_reported == reported.last_reported


async def test_off_interrupts_a_long_fade_at_once_and_stays_off(add_strip, clock):
    strip = await add_strip("hd108", 1)
    await strip.on(transition=4500)
    shown = (await strip.after(clock, 500)).light(1)[0]
    assert (await strip.off(transition=200)).light(1)[0] == pytest.approx(shown, rel=0.05)
    half = (await strip.after(clock, 100)).light(1)[0]
    assert lightness(half) == pytest.approx(lightness(shown) / 2, rel=0.05)
    for seconds in (100, 5000):
        assert (await strip.after(clock, seconds)).pixels == [BLACK]


async def test_the_same_at_adaptive_lightings_45_seconds(add_strip, clock):
    strip = await add_strip("hd108", 1)
    await strip.on(brightness=50)
    await strip.on(brightness=255, transition=45)
    await strip.after(clock, 5)
    await strip.off(transition=2)
    light = [frame.light(1)[0] for frame in await play(strip, clock, 50, 0.25)]
    assert 0.27 < lightness(light[0]) < 0.35
    assert light == sorted(light, reverse=True)
    assert light[-1] == 0


async def test_a_color_fade_does_not_dip(add_strip, clock):
    strip = await add_strip("hd108", 1)
    await strip.on(rgb_color=RED)
    await strip.on(rgb_color=BLUE, transition=100)
    light = np.array([frame.light(1) for frame in await play(strip, clock, 101, 1)])
    assert light.max(axis=1) == pytest.approx(1, abs=1e-4)
    assert np.abs(np.diff(light, axis=0)).max() < 0.1
    assert light[-1].tolist() == [0, 0, 1]


async def test_fading_out_blends_with_what_lies_beneath(add_strip, clock):
    strip = await add_strip(led_count=2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(rgb_color=BLUE)
    await strip.on(top, rgb_color=RED)
    await strip.off(top, transition=1000)
    assert (await strip.after(clock, 500)).light(1) == pytest.approx((1, 0, 1), abs=0.02)
    assert (await strip.after(clock, 500)).pixels == [BLUE, BLUE]


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {"color_temp_kelvin": 6500}),
        ("light.turn_on", {"effect": "rainbow"}),
        ("pixel_strip.paint", {"colors": ["blue", "lime"]}),
    ],
)
async def test_whites_effects_and_pictures_fade_in_from_what_is_shown(
    add_strip, clock, action, data
):
    strip = await add_strip(led_count=8)
    await strip.on(rgb_color=RED)
    assert (await strip.do(action, transition=6000, **data)).pixels == [RED] * 8
    half = (await strip.after(clock, 3000)).lights()
    assert half[:, 0].min() > 0.2
    assert half[:, 1:].max() > 0.2


async def test_lights_of_one_action_fade_in_step(add_strip, clock):
    strip = await add_strip("hd108", 40)
    parts = [await strip.add_segment(f"Part {led}", led, led) for led in range(1, 41)]
    await strip.on(parts, transition=0.2)
    frames = await play(strip, clock, 0.3, 0.01)
    assert all(len(set(frame.pixels)) == 1 for frame in frames)


async def test_an_instant_command_counts_even_if_a_fade_follows_at_once(hass, add_strip):
    strip = await add_strip(led_count=1)
    await hass.services.async_call(
        "light", "turn_on", {"entity_id": strip.light, "rgb_color": RED}, blocking=True
    )
    assert (await strip.on(rgb_color=BLUE, transition=6000)).pixels == [RED]


async def test_a_fade_in_is_lit_from_its_first_frame(add_strip):
    strip = await add_strip("sk6812", 1)
    assert (await strip.on(rgb_color=BLUE, transition=6000)).pixels == [(0, 0, 1)]


async def test_many_interruptions_stay_smooth_and_cheap(add_strip, clock, seed):
    strip = await add_strip("hd108", 4)
    random = np.random.default_rng(seed)
    shown = await strip.on(rgb_color=WHITE)
    for _ in range(60):
        colors = random.integers(0, 256, (2, 3)).tolist()
        frame = await strip.do("pixel_strip.paint", colors=colors, transition=1000)
        assert np.abs(frame.lights() - shown.lights()).max() < 0.02
        shown = await strip.after(clock, 600)
    (layer,) = strip.entry.runtime_data.player._frames._stack
    assert len(layer.color_fade.origin) <= 5


async def test_the_default_transition_applies_without_one(add_strip, clock):
    strip = await add_strip(led_count=1, default_transition=1000)
    assert (await strip.on()).light(1)[0] < 0.01
    assert (await strip.after(clock, 1000)).pixels == [WHITE]


@pytest.mark.parametrize(("flash", "seconds"), [("short", 1), ("long", 10)])
async def test_a_flash_pulses_and_changes_nothing(add_strip, clock, flash, seconds):
    strip = await add_strip(led_count=1)
    await strip.on(flash=flash, rgb_color=RED)
    light = [frame.light(1)[0] > 0.5 for frame in await play(strip, clock, seconds + 1, 0.05)]
    assert sum(after and not before for before, after in pairwise(light)) == seconds
    assert (strip.frames()[-1].pixels, strip.state().state) == ([BLACK], "off")


async def test_off_with_a_flash_ends_dark(add_strip, clock):
    strip = await add_strip(led_count=1)
    await strip.on(rgb_color=BLUE, brightness=10)
    await strip.off(flash="short")
    assert max(frame.light(1)[2] for frame in await play(strip, clock, 2, 0.05)) > 0.5
    assert strip.frames()[-1].pixels == [BLACK]


async def test_frames_keep_to_max_fps(add_strip, clock):
    strip = await add_strip("hd108", 1, max_fps=2)
    clock.jump(1)
    await strip.on(transition=100)
    assert 15 <= len(await play(strip, clock, 10, 0.1)) <= 30


@pytest.mark.parametrize("chip", ["hd108", "hd105"])
async def test_no_fade_is_brighter_on_its_way_than_at_its_ends(add_strip, clock, seed, chip):
    """Each command comes in the middle of the last one's fade, and must not jump either."""

    def peaks(frame):
        return frame.lights().max(axis=1)

    strip, random = await add_strip(chip, 2), np.random.default_rng(seed)
    shown = await strip.on(brightness=5)
    for _ in range(25):
        values = random.choice([0, 10, 60, 255], 2)
        colors = [[int(value), 0, 0] for value in values]
        percent = int(random.choice([2, 20, 100]))
        srgb = np.where(values > 10, ((values / 255 + 0.055) / 1.055) ** 2.4, values / 255 / 12.92)
        level = ((percent + 17) / 116) ** 3
        ceiling = np.maximum(peaks(shown), srgb * level) * 1.02 + 2e-5
        first = await strip.do(
            "pixel_strip.paint",
            colors=colors,
            mode="pixels",
            brightness_pct=percent,
            transition=999,
        )
        assert peaks(first) == pytest.approx(peaks(shown), rel=0.03, abs=2e-5)
        for _ in range(random.integers(1, 9)):
            shown = await strip.after(clock, 130)
            assert (peaks(shown) <= ceiling).all()


async def test_a_new_colour_does_not_make_a_held_down_level_jump(add_strip, clock):
    strip = await add_strip("hd108", 1)
    night = (await strip.on(brightness=5)).light(1)[0]
    await strip.on(rgb_color=(3, 0, 0), brightness=255, transition=1000)
    assert (await strip.after(clock, 500)).light(1)[0] <= night * 1.02
    assert (await strip.on(rgb_color=RED, transition=500)).light(1)[0] <= night * 1.05
    assert (await strip.after(clock, 500)).pixels[0][0] == 65535


@pytest.mark.parametrize("top_color", [BLACK, (40, 0, 0)])
async def test_a_bright_light_does_not_shine_through_a_dim_one_above(add_strip, clock, top_color):
    strip = await add_strip("hd108", 2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(top, rgb_color=top_color)
    dim = (await strip.on()).light(1)[0]
    for command in (strip.off, strip.on):
        await command([strip.light, top], transition=100)
        frames = await play(strip, clock, 100, 10)
        assert max(max(frame.light(1)) for frame in frames) <= dim * 1.02
        assert any(0.1 < frame.light(2)[0] < 0.5 for frame in frames)


@pytest.mark.parametrize(
    "steps", ["color level", "color jump", "color off level", "slow_level color"]
)
async def test_a_brightness_beside_a_dark_colour_does_not_flash(add_strip, clock, steps):
    strip = await add_strip("hd108", 1)
    night = (await strip.on(brightness=20)).light(1)[0]
    commands = {
        "color": {"rgb_color": (20, 0, 0), "transition": 9},
        "off": {"brightness": 0, "transition": 9},
        "level": {"brightness": 255, "transition": 0.1},
        "jump": {"brightness": 255},
        "slow_level": {"brightness": 255, "transition": 5},
    }
    for step in steps.split():
        await strip.on(**commands[step])
    assert max(frame.light(1)[0] for frame in await play(strip, clock, 10, 0.5)) <= night * 1.3
    assert strip.frames()[-1].light(1)[0] == pytest.approx(0.007, abs=0.0002)


@pytest.mark.parametrize("rises", [False, True])
@pytest.mark.parametrize(("level_seconds", "color_seconds"), [(100, 20), (100, 300), (20, 100)])
@pytest.mark.parametrize("order", [1, -1])
async def test_two_commands_whose_fades_overlap_do_not_flash(
    add_strip, clock, rises, level_seconds, color_seconds, order
):
    strip = await add_strip("hd108", 1)
    (color, level), (new_color, new_level) = [(RED, 20), ((20, 0, 0), 255)][:: 1 if rises else -1]
    await strip.on(rgb_color=color, brightness=level)
    for data in [
        {"brightness": new_level, "transition": level_seconds},
        {"rgb_color": new_color, "transition": color_seconds},
    ][::order]:
        await strip.on(**data)
    light = [frame.light(1)[0] for frame in await play(strip, clock, 50, 10)]
    await strip.on()
    light += [frame.light(1)[0] for frame in await play(strip, clock, 260, 10)]
    assert max(light) < 0.0090
    assert light[-1] == pytest.approx(0.007 if rises else 0.0087, abs=0.0002)


async def test_the_dimmer_works_during_a_slow_change_of_colour(add_strip, clock):
    strip = await add_strip("hd108", 1)
    await strip.on(brightness=20)
    await strip.on(rgb_color=(20, 0, 0), transition=6000)
    await strip.on(brightness=255, transition=1)
    assert (await strip.after(clock, 2)).light(1)[0] > 0.9


@pytest.mark.parametrize("seconds", [95, 120])
@pytest.mark.parametrize("reloads", [False, True])
async def test_a_cap_lasts_as_long_as_the_fade_that_needs_it(add_strip, clock, seconds, reloads):
    strip = await add_strip("hd108", 1)
    await strip.on(rgb_color=RED, brightness=20)
    await strip.on(rgb_color=(20, 0, 0), transition=6000)
    await strip.on(brightness=255, transition=100)
    await strip.after(clock, seconds)
    if reloads:
        await strip.reload()
    await strip.on()
    assert (await strip.after(clock, 20)).light(1)[0] < 0.009
    await strip.on(rgb_color=BLUE, transition=2)
    assert (await strip.after(clock, 3)).light(1)[2] == 1


@pytest.mark.parametrize("beneath", [{"brightness": 0}, {"rgb_color": (20, 0, 0)}])
async def test_two_quick_commands_do_not_uncover_a_bright_light(add_strip, clock, beneath):
    strip = await add_strip("hd108", 2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(top, rgb_color=RED, brightness=25)
    dim = (await strip.on()).light(1)[0]
    await strip.off(top, transition=100)
    await strip.on(transition=100, **beneath)
    assert max(max(frame.light(1)) for frame in await play(strip, clock, 100, 10)) <= dim * 1.02


@pytest.mark.parametrize("steps", ["off off", "off on", "off on off on", "off top", "off off off"])
async def test_an_interrupted_fade_does_not_uncover_a_bright_light(add_strip, clock, steps):
    strip = await add_strip("hd108", 2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(top, rgb_color=RED, brightness=25)
    dim = (await strip.on()).light(1)[0]
    frames = []
    for step in steps.split():
        command = strip.on if step == "on" else strip.off
        await command(top if step == "top" else [strip.light, top], transition=8)
        frames += await play(strip, clock, 3, 0.5)
    frames += await play(strip, clock, 6, 0.5)
    assert max(max(frame.light(1)) for frame in frames) <= dim * 1.02
    assert frames[-1].light(1)[0] == pytest.approx(dim if steps.endswith("on") else 0)


@pytest.mark.parametrize("case", range(12))
async def test_no_commands_let_a_bright_light_shine_through_a_dim_one(add_strip, clock, seed, case):
    """While Top is on or fading out last, nothing else may show on its LED."""
    random = Random(f"{seed} {case}")
    strip = await add_strip("hd108", 3)
    top, other = await strip.add_segment("Top", 1, 1), await strip.add_segment("Other", 3, 3)
    dim = (await strip.on(top, rgb_color=RED, brightness=25)).light(1)[0]
    await strip.off(top)
    frames = await play(strip, clock, 1, 1)
    for _ in range(6):
        seconds = random.choice((3, 8, 20, 60))
        if random.random() < 0.6:
            await strip.on([top, strip.light], transition=seconds)
            light = random.choice((top, strip.light, other))
            frames += await play(strip, clock, random.choice((0.2, 1.5)), 0.1)
            await strip.on(light, brightness=25 if light == top else 255, transition=seconds / 2)
        else:
            await strip.off([strip.light, top], transition=seconds)
            await strip.on(other, brightness=random.randrange(256))
        frames += await play(strip, clock, random.choice((0.5, 2, 6)), 0.5)
    assert max(max(frame.light(1)) for frame in frames) <= dim * 1.02


@pytest.mark.parametrize("brightness", [0, 25])
async def test_a_long_fade_after_a_short_off_uncovers_nothing(add_strip, clock, brightness):
    strip = await add_strip("hd108", 2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(top, rgb_color=RED, brightness=25)
    dim = (await strip.on()).light(1)[0]
    await strip.off([strip.light, top], transition=0.9)
    await strip.on(top, brightness=brightness, transition=60)
    assert max(max(frame.light(1)) for frame in await play(strip, clock, 2, 0.1)) <= dim * 1.02


@pytest.mark.parametrize(("text", "commands"), [("1", 1), ("1", 2), ("A long text", 1)])
async def test_a_dark_background_stays_dark_as_it_fades_out(add_strip, clock, text, commands):
    strip = await add_strip("hd108", 100)
    panel = await strip.add_segment("Panel", 1, 80, columns=8)
    await strip.on()
    await strip.do("pixel_strip.show_text", panel, text=text)
    for _ in range(commands):
        await strip.off([strip.light, panel], transition=8)
        assert {frame.pixels[0] for frame in await play(strip, clock, 3, 0.5)} == {BLACK}


async def test_commands_to_another_light_leave_a_cap_alone(add_strip, clock):
    strip = await add_strip("hd108", 3)
    top, other = await strip.add_segment("Top", 1, 1), await strip.add_segment("Other", 3, 3)
    await strip.on(top, rgb_color=RED, brightness=25)
    dim = (await strip.on()).light(1)[0]
    for _ in range(3):
        await strip.off([strip.light, top], transition=30)
        assert max((await strip.after(clock, 4)).light(1)) <= dim * 1.02
        for brightness in range(1, 18):
            await strip.on(other, brightness=brightness)


async def test_a_light_fades_from_what_shows_through_another(add_strip, clock):
    strip = await add_strip("hd108", 2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(top, rgb_color=RED, brightness=25)
    await strip.on(rgb_color=RED)
    await strip.off(top, transition=800)
    shown = (await strip.after(clock, 500)).light(1)[0]
    assert shown > 0.3
    assert (await strip.off(transition=250)).light(1)[0] == pytest.approx(shown, rel=0.02)


@pytest.mark.parametrize(("before", "start"), [(255, 1), (0, 255)])
async def test_a_long_fade_over_a_light_starts_where_a_short_one_ends(
    add_strip, clock, before, start
):
    strip = await add_strip("hd108", 2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(brightness=before)
    await strip.on(brightness=start, transition=0.9)
    await strip.on(brightness=255, transition=100)
    await strip.on(top, brightness=25, transition=100)
    lights = [frame.light(1)[0] for frame in await play(strip, clock, 101, 5)]
    assert max(lights) == pytest.approx(1 if start == 255 else lights[-1], rel=0.2)


async def test_a_colour_fade_does_not_raise_the_cap_of_a_light_that_goes_off(add_strip, clock):
    strip = await add_strip("hd108", 2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(top, rgb_color=(20, 0, 0))
    await strip.on()
    await strip.on(top, rgb_color=RED, transition=8)
    shown = (await strip.after(clock, 0.5)).light(1)[0]
    await strip.off([strip.light, top], transition=8)
    assert max(max(frame.light(1)) for frame in await play(strip, clock, 8, 0.5)) <= shown * 1.3


async def test_a_capped_led_rises_from_where_it_is(add_strip, clock):
    strip = await add_strip("hd108", 2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(top, rgb_color=RED, brightness=25)
    dim = (await strip.on()).light(1)[0]
    await strip.off([strip.light, top], transition=800)
    await strip.after(clock, 400)
    assert max((await strip.on(transition=500)).light(1)) == pytest.approx(dim, rel=0.05)
    assert (await strip.after(clock, 501)).light(1) == (1, 1, 1)


async def test_an_idle_input_has_no_say_in_a_fade(add_strip, clock, loopback):
    strip, port = await add_strip("hd108", 2), free_udp_port()
    idle = await strip.add_input("Idle", port=free_udp_port())
    short = await strip.add_input("Short", port=port, last_led=1, timeout=0)
    await strip.on(idle, brightness=25)
    await strip.on()
    send(ddp([(20, 0, 0)]), port)
    await until(lambda: strip.frames()[-1].light(1)[1] == 0)
    await strip.off(short)
    assert (await strip.on(short, transition=8)).light(1)[0] > 0.9


@pytest.mark.parametrize(
    "second", [{"brightness": 0}, {"brightness": 25}, {"rgb_color": (9, 0, 0)}]
)
@pytest.mark.parametrize("order", [1, -1])
async def test_a_long_fade_skips_both_parts_of_a_short_one(add_strip, clock, second, order):
    strip = await add_strip("hd108", 1)
    first, then = [(RED, 25), ((20, 0, 0), 255)][::order]
    await strip.on(rgb_color=first[0], brightness=first[1])
    await strip.on(rgb_color=then[0], brightness=then[1], transition=0.9)
    await strip.on(transition=30, **second)
    assert max(frame.light(1)[0] for frame in await play(strip, clock, 1, 0.1)) < 0.012


async def test_a_cap_never_dims_the_upper_lights_own_light(add_strip, clock):
    strip = await add_strip("hd108", 2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(top, rgb_color=(20, 0, 0))
    await strip.off(top)
    await strip.on([strip.light, top], transition=600)
    await strip.after(clock, 200)
    await strip.on(top, rgb_color=RED, transition=3)
    with_light_beneath = (await strip.after(clock, 4)).light(1)[0]
    assert (await strip.off()).light(1)[0] <= with_light_beneath * 1.02


@pytest.mark.parametrize("rises", ["color", "level"])
async def test_a_long_fade_that_skips_one_of_two_fades_does_not_flash(add_strip, clock, rises):
    strip = await add_strip("hd108", 1)
    if rises == "color":
        await strip.on(rgb_color=(20, 0, 0))
        await strip.on(brightness=25, transition=3)
        await strip.on(rgb_color=RED, transition=0.9)
        await strip.on(rgb_color=(9, 0, 0), transition=30)
    else:
        await strip.on(rgb_color=RED, brightness=25)
        await strip.on(rgb_color=(20, 0, 0), transition=3)
        await strip.on(brightness=255, transition=0.9)
        await strip.off(transition=30)
    assert max(frame.light(1)[0] for frame in await play(strip, clock, 4, 0.2)) < 0.012


@pytest.mark.parametrize(("seconds_beneath", "percent", "most"), [(2, 10, 0.25), (0.9, 0, 0.012)])
async def test_a_long_effect_after_a_short_off_does_not_flash(
    add_strip, clock, seconds_beneath, percent, most
):
    strip = await add_strip("hd108", 2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(top, rgb_color=RED, brightness=25)
    await strip.on()
    await strip.off(transition=seconds_beneath)
    await strip.off(top, transition=0.9)
    data = {"effect": "breathe", "brightness_pct": percent, "transition": 60}
    await strip.do("pixel_strip.set_effect", top, **data)
    assert max(max(frame.light(1)) for frame in await play(strip, clock, 2, 0.1)) < most


async def test_a_sweep_goes_on_when_a_colour_fade_is_skipped(add_strip, clock):
    strip = await add_strip()
    await strip.do("pixel_strip.sweep_on", transition=9)
    await strip.on(rgb_color=RED, transition=0.9)
    await strip.on(rgb_color=BLUE, transition=30)
    pixels = (await strip.after(clock, 3)).pixels
    assert (any(pixels[0]), any(pixels[-1])) == (True, False)
