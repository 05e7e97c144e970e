"""Messages that wait their turn, from the actions and from the notify entity."""

import asyncio
from itertools import groupby
from unittest.mock import patch

from homeassistant.exceptions import ServiceValidationError
from PIL import Image
import pytest

from custom_components.pixel_strip.services import matrices
from tests.integration.render.test_images import animation
from tests.integration.rig import BLACK, BLUE, GREEN, RED, WHITE
from tests.integration.sources import encoded

LONG = "The washer is done"


@pytest.fixture
async def panel(add_strip):
    strip = await add_strip(led_count=256)
    await strip.segment_form(strip.light, columns=32, serpentine=False)
    return strip


async def say(panel, color, words="Hi", **data):
    return await panel.do("pixel_strip.show_text", text=words, color=color, **{"repeat": 1} | data)


def color_of(frame):
    return tuple(255 * any(channel) for channel in zip(*frame.pixels, strict=True))


async def watch(panel, clock, seconds):
    """Return each colour that shows, with its number of seconds."""
    frames = [await panel.after(clock, 0.5)] + [
        await panel.after(clock, 1) for _ in range(seconds - 1)
    ]
    return [(color, len(list(run))) for color, run in groupby(map(color_of, frames))]


async def test_messages_show_in_turn_and_leave_the_light_as_it_was(panel, clock, media):
    await say(panel, RED, repeat=2)
    await say(panel, BLUE)
    await panel.do(
        "pixel_strip.show_image", media=media("a.gif", animation("GIF", [2000] * 2)), repeat=2
    )
    await panel.do(
        "pixel_strip.show_image",
        media=media("a.png", encoded(Image.new("RGB", (1, 1), WHITE))),
        repeat=1,
    )
    colors, seconds = zip(*await watch(panel, clock, 30), strict=True)
    assert colors == (RED, BLUE, RED, GREEN, RED, GREEN, WHITE, BLACK)
    assert seconds[:-1] == pytest.approx((10, 5, 2, 2, 2, 2, 5), abs=1)
    assert panel.state().state == "off"


async def test_a_long_message_takes_as_long_as_it_needs(panel, clock):
    await say(panel, RED, LONG)
    await say(panel, BLUE, LONG * 2)
    (_, short), (_, long), (last, _) = await watch(panel, clock, 25)
    assert (short, long, last) == (pytest.approx(7.5, abs=1), pytest.approx(14, abs=1), BLACK)


async def test_nothing_shows_between_two_messages_that_fade(panel, clock):
    await panel.on(rgb_color=GREEN)
    for color in (RED, BLUE):
        await say(panel, color, transition=9)
    await panel.after(clock, 4)
    assert {color_of(await panel.after(clock, 0.1)) for _ in range(20)} == {RED, BLUE}


async def test_an_alert_with_a_duration_goes_first_and_the_message_begins_anew(panel, clock):
    await say(panel, RED)
    await say(panel, BLUE)
    await panel.after(clock, 3)
    await panel.do("pixel_strip.alert", color=GREEN, style="solid", duration=4)
    colors, seconds = zip(*await watch(panel, clock, 16), strict=True)
    assert colors == (GREEN, RED, BLUE, BLACK)
    assert seconds[:-1] == pytest.approx((4, 5, 5), abs=1)


@pytest.mark.parametrize("ending", ["text", "alert", "switch"])
async def test_all_are_ended_at_once_also_one_that_is_still_loading(
    hass, panel, clock, media, ending
):
    await say(panel, RED)
    await say(panel, BLUE)
    may_go_on, read = asyncio.Event(), matrices.async_read_media

    async def slowly(*arguments):
        await may_go_on.wait()
        return await read(*arguments)

    with patch.object(matrices, "async_read_media", slowly):
        data = {
            "entity_id": panel.light,
            "media": media("a.gif", animation("GIF", [900])),
            "repeat": 1,
        }
        slow = asyncio.create_task(
            hass.services.async_call("pixel_strip", "show_image", data, True)
        )
        await panel.settle()
        if ending == "switch":
            await panel.do("switch.turn_off", panel.entity("switch"))
        elif ending == "text":
            await panel.do("pixel_strip.show_text", text="", duration=0)
        else:
            await panel.do("pixel_strip.alert", duration=0)
        may_go_on.set()
        await slow
    assert await watch(panel, clock, 12) == [(BLACK, 12)]


async def test_an_eleventh_waiting_message_is_refused(panel, clock):
    for _ in range(11):
        await say(panel, RED, repeat=10)
    for action, target, data in (
        ("pixel_strip.show_text", panel.light, {"text": "x", "repeat": 1}),
        ("notify.send_message", panel.entity("notify", panel.light), {"message": "x"}),
    ):
        with pytest.raises(ServiceValidationError, match="10 messages are already waiting"):
            await panel.do(action, target, **data)
    await panel.after(clock, 51)
    await say(panel, BLUE)
    assert color_of(await panel.after(clock, 500)) == BLUE


async def test_waiting_messages_follow_a_new_shape(panel, clock):
    await say(panel, RED)
    await say(panel, BLUE)
    await panel.segment_form(panel.light, first_led=129, columns=16)
    frame = await panel.after(clock, 7)
    assert (set(frame.pixels[:128]), color_of(frame)) == ({BLACK}, BLUE)
    await panel.segment_form(panel.light, columns=None)
    assert color_of(await panel.settle()) == BLACK


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"message": "Hi"}, "Hi"),
        ({"message": "b\n", "title": "A"}, "A: b"),
        ({"message": "b", "title": "A!"}, "A! b"),
        ({"message": "", "title": "A"}, "A"),
    ],
)
async def test_notify_shows_the_title_and_the_message(panel, clock, data, words):
    await panel.on(rgb_color=BLUE)
    expected = (await say(panel, BLUE, words)).pixels
    await panel.after(clock, 6)
    notify = panel.entity("notify", panel.light)
    assert (await panel.do("notify.send_message", notify, **data)).pixels == expected
    assert set((await panel.after(clock, 6)).pixels) == {BLUE}


async def test_a_message_on_a_black_light_is_white(panel):
    await panel.on(rgb_color=BLACK)
    frame = await panel.do("notify.send_message", panel.entity("notify", panel.light), message="Hi")
    assert color_of(frame) == WHITE


async def test_only_a_matrix_has_a_notify_entity(hass, add_strip):
    strip = await add_strip()
    for columns in (None, 5, None, 2, 5):
        await strip.segment_form(strip.light, columns=columns)
        assert hass.states.async_entity_ids("notify") == ["notify.strip"] * bool(columns)
    await strip.reload()
    with pytest.raises(ServiceValidationError, match="at least 5 rows"):
        await strip.do("notify.send_message", "notify.strip", message="Hi")


async def test_alerts_without_a_colour_follow_the_lights(panel, clock):
    await panel.on(rgb_color=RED)
    await panel.do("pixel_strip.show_text", text="Hi", repeat=1)
    await say(panel, RED)
    await panel.do("pixel_strip.show_text", text="Hi", duration=5)
    await panel.on(rgb_color=BLUE)
    assert [color for color, _ in await watch(panel, clock, 14)] == [BLUE, RED]


async def test_a_waiting_message_lifts_no_alert_over_a_newer_one(panel, clock):
    whole = await panel.add_segment("Whole", 1, 256)
    await panel.do("pixel_strip.show_text", text="A", color=BLUE, duration=20)
    await panel.do("pixel_strip.alert", whole, style="solid", duration=10)
    assert set((await say(panel, GREEN)).pixels) == {RED}


async def test_a_message_does_not_cover_another_lights_alert(panel, clock):
    whole = await panel.add_segment("Whole", 1, 256)
    await say(panel, GREEN)
    await say(panel, BLUE)
    await panel.do("pixel_strip.alert", whole, style="solid", duration=8)
    assert [color for color, _ in await watch(panel, clock, 12)] == [RED, BLUE, BLACK]


async def test_an_icon_moves_on_while_its_alert_is_refreshed(panel, clock, media):
    icon, corners = media("a.gif", animation("GIF", [3000] * 3, loop=0)), []
    for number in range(8):
        await panel.do("pixel_strip.show_text", text=number, icon=icon, duration=5)
        corners.append((await panel.after(clock, 1)).pixels[0])
    assert [color for color, _ in groupby(corners)] == [RED, GREEN, BLUE]
