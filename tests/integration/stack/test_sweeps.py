"""Sweeps, which turn a segment on or off along its length."""

from itertools import pairwise

from homeassistant.exceptions import ServiceValidationError
import pytest

from tests.integration.rig import BLACK, BLUE, GREEN, RED, WHITE, until

SECONDS = 1000


def levels(frame):
    return [max(frame.light(led)) for led in range(1, len(frame.pixels) + 1)]


@pytest.fixture
async def strip(add_strip):
    return await add_strip(led_count=20, max_fps=240)


@pytest.fixture
def later(strip, clock):
    async def later(share):
        await strip.after(clock, share * SECONDS)
        strip.wire.mark()
        return (await until(strip.frames))[-1] if share < 1 else await strip.after(clock, 6)

    return later


@pytest.mark.parametrize(
    ("direction", "order"),
    [
        ("forward", list(range(20))),
        (" Backward", list(range(19, -1, -1))),
        ("outward", list(range(10, 20))),
        ("inward", list(range(10))),
    ],
)
async def test_the_edge_is_soft_and_travels_one_way(strip, later, direction, order):
    await strip.do("pixel_strip.sweep_on", direction=direction, color=WHITE, transition=SECONDS)
    assert strip.state().state == "on"
    seen = [
        [levels(frame)[led] for led in order] for frame in [await later(0.19) for _ in range(5)]
    ]
    assert (seen[2][0], seen[2][-1]) == (1, 0)
    for now in seen:
        assert now == sorted(now, reverse=True)
        assert 1 <= sum(0 < level < 1 for level in now) <= 2
    assert all(sum(before) < sum(after) for before, after in pairwise(seen))
    assert (await later(1)).pixels == [WHITE] * 20

    await strip.do("pixel_strip.sweep_off", direction=direction, transition=SECONDS)
    assert strip.state().state == "off"
    half = levels(await later(0.5))
    assert (half[order[0]], half[order[-1]]) == (0, 1)
    assert (await later(1)).pixels == [BLACK] * 20


async def test_plain_commands_travel_step_by_step_over_what_is_beneath(strip, later):
    stairs = await strip.add_segment("Stairs", 1, 18, leds_per_pixel=3, sweep="backward")
    await strip.on(rgb_color=BLUE)
    await strip.on(stairs, rgb_color=RED, transition=SECONDS)
    pixels = (await later(0.5)).pixels
    assert all(len(set(pixels[led : led + 3])) == 1 for led in range(0, 18, 3))
    assert (pixels[0], pixels[17]) == (BLUE, RED)
    await later(1)

    # A change of colour is no turning on.
    await strip.on(stairs, rgb_color=GREEN, transition=SECONDS)
    assert len(set((await later(0.5)).pixels[:18])) == 1
    await later(1)
    await strip.do("switch.turn_off", strip.entity("switch"))
    assert strip.frames()[-1].pixels == [BLACK] * 20


async def test_a_new_color_sweeps_over_the_old(strip, later):
    await strip.on(rgb_color=BLUE)
    await strip.do("pixel_strip.sweep_on", color="red", transition=SECONDS)
    pixels = (await later(0.5)).pixels
    assert (pixels[0], pixels[-1]) == (RED, BLUE)


async def test_a_sweep_uncovers_a_picture_or_an_effect(strip, later):
    await strip.do("pixel_strip.paint", colors=[RED, GREEN], mode="repeat")
    await strip.off()
    await strip.do("pixel_strip.sweep_on", transition=SECONDS)
    pixels = (await later(0.5)).pixels
    assert (pixels[:4], pixels[-4:]) == ([RED, GREEN] * 2, [BLACK] * 4)

    await strip.on(effect="rainbow", brightness=255)
    await strip.do("pixel_strip.sweep_off", transition=SECONDS)
    pixels = (await later(0.5)).pixels
    assert pixels[:4] == [BLACK] * 4
    assert len(set(pixels[-4:])) == 4


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("pixel_strip.sweep_on", {"direction": "backward"}),
        ("pixel_strip.sweep_off", {"direction": "inward"}),
        ("light.turn_off", {}),
        ("light.turn_on", {"brightness": 100, "rgb_color": GREEN}),
    ],
)
async def test_what_interrupts_a_sweep_starts_from_what_is_shown(strip, later, action, data):
    await strip.do("pixel_strip.sweep_on", color=RED, transition=SECONDS)
    before = levels(await later(0.5))
    await strip.do(action, transition=SECONDS, **data)
    assert levels(await later(0)) == pytest.approx(before, abs=0.02)


async def test_a_long_sweep_carries_on_through_a_reload_and_a_new_shape(strip, later):
    await strip.do("pixel_strip.sweep_on", color=RED, transition=SECONDS)
    await later(0.3)
    back = {"direction": "backward", "color": GREEN, "brightness_pct": 100}
    await strip.do("pixel_strip.sweep_on", transition=SECONDS, **back)
    before = await later(0.2)
    await strip.reload()
    assert levels(await later(0)) == pytest.approx(levels(before), abs=0.02)
    assert (before.pixels[0], before.pixels[10], before.pixels[-1]) == (RED, BLACK, GREEN)

    await strip.segment_form(strip.light, last_led=10)
    assert (await later(1)).pixels == [GREEN] * 10 + [BLACK] * 10


async def test_forward_follows_reverse_and_a_matrix_sweeps_by_columns(strip, later):
    await strip.segment_form(strip.light, reverse=True, columns=10, serpentine=False)
    await strip.do("pixel_strip.sweep_on", color=RED, transition=SECONDS)
    pixels = (await later(0.5)).pixels
    assert pixels[:10] == pixels[10:]
    assert (pixels[0], pixels[9]) == (BLACK, RED)


async def test_the_limit_holds_in_a_sweep(strip, later):
    await strip.set_options(max_current_ma=100, channel_ma=20)
    await strip.do("pixel_strip.sweep_on", color=WHITE, transition=SECONDS)
    frame = await later(0.6)
    assert 80 < 20 * sum(sum(frame.light(led)) for led in range(1, 21)) <= 100


async def test_a_wrong_direction_is_named(strip):
    with pytest.raises(ServiceValidationError, match="sideways"):
        await strip.do("pixel_strip.sweep_on", direction="sideways")
    assert strip.state().state == "off"
