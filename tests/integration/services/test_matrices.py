"""Text and images, from the action to the wire."""

from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
import numpy as np
from PIL import Image
import pytest

from custom_components.pixel_strip.const import Dithering
from tests.integration.card.test_websocket_api import user_for
from tests.integration.render.test_images import animation
from tests.integration.rig import BLACK, BLUE, GREEN, RED, WHITE, until
from tests.integration.sources import add_served_source, add_source, encoded
from tests.integration.stack.test_shapes import WIRINGS, walk

LONG = "Küche 21 °C, Tür offen"


@pytest.fixture
async def panel(add_strip):
    strip = await add_strip(led_count=64)
    await strip.segment_form(strip.light, columns=8, serpentine=False)
    return strip


@pytest.fixture
def wait_for_color(panel, clock):
    async def wait_for_color(color):
        await until(lambda: clock.jump(0.1) or set(panel.frames()[-1].pixels) == {color})

    return wait_for_color


async def text(panel, words, **data):
    return await panel.do("pixel_strip.show_text", text=words, **data)


async def image(panel, **data):
    return await panel.do("pixel_strip.show_image", **data)


async def test_an_image_is_upright_in_all_wirings(add_strip, media):
    rows = [[RED, GREEN, BLUE], [WHITE, (255, 255, 0), BLACK]]
    file = media("six.png", encoded(Image.fromarray(np.array(rows, np.uint8))))
    strip = await add_strip(led_count=6)
    for corner, serpentine, vertical in WIRINGS:
        wiring = {"start_corner": corner, "serpentine": serpentine, "vertical": vertical}
        await strip.segment_form(strip.light, columns=3, **wiring)
        frame = await image(strip, media=file)
        assert frame.pixels == [rows[y][x] for x, y in walk(3, 2, *wiring.values())]


async def test_text_takes_the_lights_color_and_whatever_a_template_gives(panel, caplog):
    await panel.on(rgb_color=GREEN)
    pixels = (await text(panel, "L", background="blue")).pixels
    assert [x for x in range(8) if pixels[x] == GREEN] == [2]
    assert pixels[48:56] == [BLUE] * 2 + [GREEN] * 4 + [BLUE] * 2
    assert (await text(panel, 7)).pixels == (await text(panel, " 7\n")).pixels != [BLACK] * 64
    assert (await text(panel, None)).pixels == [BLACK] * 64
    caplog.set_level("WARNING")  # pytest could not pass on a log with half a character in it
    await text(panel, "\ud83d")
    await panel.reload()
    assert panel.state().attributes["effect"] == "picture"


async def test_a_scrolling_text_that_is_replaced_keeps_its_place(panel, clock):
    first = (await text(panel, LONG, speed=0.01)).pixels
    moved = (await panel.after(clock, 30)).pixels
    assert moved != first
    again = (await text(panel, LONG, speed=0.01)).pixels
    assert list(map(any, again)) == list(map(any, moved))
    longer = (await text(panel, LONG + "!", speed=0.01)).pixels
    assert list(map(any, longer)) == list(map(any, moved))
    await text(panel, "")
    assert (await text(panel, LONG, speed=0.01)).pixels == first


@pytest.mark.parametrize(
    ("new", "keeps_place"), [(LONG.replace("21", "-3.5"), True), (LONG + "!", False)]
)
async def test_an_alert_keeps_its_place_only_for_new_numbers(panel, clock, new, keeps_place):
    first = (await text(panel, LONG, speed=0.01, duration=99)).pixels
    moved = (await panel.after(clock, 30)).pixels
    shown = (await text(panel, new, speed=0.01, duration=99)).pixels
    assert list(map(any, shown)) == list(map(any, moved if keeps_place else first))


async def test_text_follows_the_lights_colour_and_a_preset_keeps_it(panel):
    await panel.on(rgb_color=GREEN)
    await text(panel, "L")
    await panel.do("pixel_strip.save_preset", name="Green")
    assert set((await panel.on(rgb_color=BLUE, effect="picture")).pixels) == {BLUE, BLACK}
    assert set((await panel.reload()).pixels) == {BLUE, BLACK}
    assert set((await panel.on(effect="Green")).pixels) == {GREEN, BLACK}
    await text(panel, "L", color=RED)
    assert set((await panel.on(rgb_color=BLUE, effect="picture")).pixels) == {RED, BLACK}
    assert set((await panel.on(rgb_color=BLUE)).pixels) == {BLUE}


@pytest.mark.parametrize("chip", ["ws2812b", "sk6812_rgbw", "ws2805", "hd107s"])
@pytest.mark.parametrize("dithering", list(Dithering))
async def test_text_and_pictures_are_lit_at_any_brightness(
    add_strip, bus, clock, media, chip, dithering
):
    bus.set_bufsiz(65536)
    strip = await add_strip(chip, 256, dithering=dithering)
    await strip.segment_form(strip.light, columns=32)
    dark = media("dark.png", encoded(Image.new("RGB", (8, 8), (30, 0, 0))))

    def lit(frame):
        return list(map(any, frame.pixels))

    whole = lit(await text(strip, "🌧️1", color="darkred", icon=dark, brightness_pct=100))
    assert 64 + 20 < sum(whole) < 64 * 2 + 20
    for brightness in (13, 1):
        assert lit(await strip.on(brightness=brightness)) == whole
    await text(strip, "🌧️7", color="darkred", icon=dark, transition=8)
    assert sum(lit(await strip.after(clock, 4))) > 64 + 10
    assert all(lit(await image(strip, media=dark, fit="cover")))
    assert all(lit(await strip.do("pixel_strip.paint", colors=[(30, 0, 0)])))


async def test_an_icon_moves_on_beside_changing_text_and_is_stored(add_strip, clock, media):
    strip = await add_strip(led_count=256)
    await strip.segment_form(strip.light, columns=32, serpentine=False)
    icon = media("once.gif", animation("GIF", [30_000, 30_000]))

    def corners(frame):
        return {frame.pixels[led] for led in (0, 7, 224, 231)}

    assert corners(await text(strip, LONG, icon=icon, color=BLUE)) == {RED}
    assert corners(await strip.after(clock, 40)) == {GREEN}
    for words in (LONG + "!", "1"):
        assert corners(await text(strip, words, icon=icon, color=BLUE)) == {GREEN}
    await strip.do("pixel_strip.save_preset", name="One")
    before = (await strip.after(clock, 40)).pixels
    assert (await strip.reload()).pixels == before
    assert {pixel for led, pixel in enumerate(before) if led % 32 > 7} == {BLUE, BLACK}
    assert corners(await text(strip, "1", icon="")) == {BLACK}
    assert corners(await strip.on(effect="One")) == {RED}


async def test_an_animation_that_plays_once_rests_until_it_is_sent_again(panel, clock, media):
    once = media("once.gif", animation("GIF", [30_000, 30_000]))
    await image(panel, media=once)
    assert set((await panel.after(clock, 70)).pixels) == {GREEN}
    assert set((await panel.reload()).pixels) == {GREEN}
    assert set((await image(panel, media=once)).pixels) == {RED}


@pytest.mark.parametrize("domain", ["image", "media_player"])
async def test_a_server_that_fails_leaves_the_last_picture(
    hass, panel, clock, wait_for_color, loopback, aiohttp_server, domain
):
    art = await add_served_source(hass, aiohttp_server, domain, RED)
    await image(panel, source=art.entity_id)
    art.status = 503
    art.change(GREEN)
    await until(lambda: clock.jump(0.1) or art.failures)
    assert set((await panel.after(clock, 1)).pixels) == {RED}
    art.status = 200
    await panel.after(clock, 8)
    await until(lambda: set(panel.frames()[-1].pixels) == {GREEN})
    art.change(None)
    await wait_for_color(BLACK)


async def test_with_a_duration_it_is_an_alert_that_fades_in_and_out(panel, clock, media):
    await panel.on(rgb_color=BLUE)
    before = panel.state()
    red = media("red.png", encoded(Image.new("RGB", (1, 1), RED)))
    await image(panel, media=red, duration="00:01:40", transition=20)
    for seconds, is_mixed in ((10, True), (40, False), (40, True)):
        pixel = (await panel.after(clock, seconds)).pixels[0]
        assert (pixel[0] > 0, pixel[2] > 0) == (True, is_mixed)
    assert set((await text(panel, "i", color=GREEN, duration=50, transition=20)).pixels) == {
        GREEN,
        BLACK,
    }
    assert set((await panel.after(clock, 50)).pixels) == {BLUE}
    assert panel.state() == before


async def test_an_animation_plays_at_its_pace_also_after_a_reload(panel, clock, media):
    assert set(
        (
            await image(panel, media=media("a.gif", animation("GIF", [30_000, 60_000], loop=0)))
        ).pixels
    ) == {RED}
    assert set((await panel.after(clock, 31)).pixels) == {GREEN}
    assert set((await panel.reload()).pixels) == {GREEN}
    assert set((await panel.after(clock, 60)).pixels) == {RED}


async def test_presets_outlast_a_reload_their_file_and_a_new_shape(panel, media, tmp_path):
    sign = (await text(panel, "Hi", color=RED)).pixels
    await panel.do("pixel_strip.save_preset", name="Sign")
    await image(panel, media=media("blue.png", encoded(Image.new("RGB", (9, 9), BLUE))))
    await panel.do("pixel_strip.save_preset", name="Sky")
    (tmp_path / "blue.png").unlink()
    await panel.reload()
    assert (await panel.on(effect="sign")).pixels == sign
    await panel.segment_form(panel.light, columns=None)
    assert set((await panel.on(effect="sky")).pixels) == {BLUE}
    await panel.on(effect="sign")
    assert panel.state().state == "on"


@pytest.mark.parametrize("typed", [" {folder}/Tür 1.png", "/media/local/Tür 1.png", "Tür 1.png"])
async def test_a_file_by_its_path(panel, media, tmp_path, typed):
    media("Tür 1.png", encoded(Image.new("RGB", (1, 1), BLUE)))
    assert (await image(panel, media=typed.format(folder=tmp_path))).pixels == [BLUE] * 64


async def test_white_leds_and_the_limit(add_strip, media):
    strip = await add_strip("sk6812_rgbw", 4, max_current_ma=40, channel_ma=20)
    await strip.segment_form(strip.light, columns=2)
    frame = await image(strip, media=media("white.png", encoded(Image.new("RGB", (1, 1), WHITE))))
    assert frame.light(1) == pytest.approx((0, 0, 0, 0.5), abs=0.01)


@pytest.mark.parametrize("domain", ["image", "camera", "media_player"])
async def test_a_source_is_followed_while_it_shows(hass, panel, clock, wait_for_color, domain):
    source = await add_source(hass, domain, "it", RED)
    assert set((await image(panel, source=f" {domain.title()}.It")).pixels) == {RED}
    await panel.do("pixel_strip.save_preset", name="Live")
    before = panel.state().last_reported
    source.change(GREEN)
    await wait_for_color(GREEN)
    assert panel.state().last_reported == before

    fetches = source.fetches
    source.change(OSError())
    await until(lambda: clock.jump(1) or source.fetches > fetches + 1)
    assert set(panel.frames()[-1].pixels) == {GREEN}
    source.color = BLUE
    await wait_for_color(BLUE)

    await panel.off()
    fetches = source.fetches
    source.change(WHITE)
    await panel.after(clock, 60)
    await panel.reload()
    assert source.fetches == fetches
    await panel.on()
    await wait_for_color(WHITE)


async def test_a_player_is_asked_only_for_new_art_and_no_art_is_dark(
    hass, panel, clock, wait_for_color
):
    player = await add_source(hass, "media_player", "it", RED)
    await image(panel, source="media_player.it")
    await until(lambda: player.fetches == 2)
    for volume in (0.1, 0.2):
        player.play(volume=volume)
        await panel.after(clock, 20)
    assert player.fetches == 2
    player.change(None)
    await wait_for_color(BLACK)
    await panel.on()
    player.change(GREEN)
    await wait_for_color(GREEN)


@pytest.mark.parametrize(
    "data",
    [{"source": "image.it"}, {"media": {"media_content_id": "media-source://image/image.it"}}],
)
async def test_the_caller_must_be_allowed_to_read_the_source(hass, panel, data):
    source = await add_source(hass, "image", "it", RED)
    for may_read in (False, True):
        user = user_for(hass)
        rights = {panel.light: {"control": True}} | (
            {"image.it": {"read": True}} if may_read else {}
        )
        user.mock_policy({"entities": {"entity_ids": rights}})
        call = (
            "pixel_strip",
            "show_image",
            {"entity_id": panel.light, **data},
            True,
            Context(user.id),
        )
        if may_read:
            await hass.services.async_call(*call)
        else:
            with pytest.raises(Unauthorized):
                await hass.services.async_call(*call)
        assert bool(source.fetches) == (panel.state().state == "on") == may_read


LOCAL = "media-source://media_source/local/"


@pytest.mark.parametrize(
    ("action", "data", "words"),
    [
        ("show_text", {"text": "x" * 1001}, "1001 characters"),
        ("show_text", {"text": "x", "speed": 0}, "speed"),
        ("show_text", {"text": "x", "duration": "soon"}, "duration"),
        ("show_text", {"text": "x", "duration": 1, "repeat": 1}, "not both"),
        *(("show_text", {"text": "x", "repeat": x}, "repeat") for x in (0, 11, 1.5, "nan", None)),
        ("show_text", {"text": "x", "icon": "note.png"}, "'note.png' is broken"),
        ("show_image", {}, "either"),
        ("show_image", {"media": LOCAL + "a.png", "source": "image.it"}, "either"),
        ("show_image", {"media": LOCAL + "note.png"}, "'note.png' is broken"),
        ("show_image", {"media": LOCAL + "gone.png"}, "'gone.png' was not found"),
        ("show_image", {"media": LOCAL + "gone"}, "'gone' was not found"),
        ("show_image", {"media": LOCAL + "../secret.png"}, "not found"),
        ("show_image", {"media": "/media/local/../secret.png"}, "not found"),
        ("show_image", {"media": "/config/www/a.png"}, "no file of the local media library"),
        ("show_image", {"media": "http://127.0.0.1/a.png"}, "No URL is fetched"),
        ("show_image", {"media": LOCAL + "note.png", "fit": "tile"}, "contain, cover"),
        ("show_image", {"source": "sensor.it"}, "no image, camera or media player"),
        ("show_image", {"source": "camera.gone"}, "camera.gone does not exist"),
        ("show_image", {"source": "media_player.it"}, "media_player.it has no picture"),
    ],
)
async def test_a_mistake_is_named_and_changes_nothing(hass, panel, media, action, data, words):
    media("note.png", b"not an image")
    await add_source(hass, "media_player", "it", None)
    with pytest.raises(ServiceValidationError, match=words):
        await panel.do(f"pixel_strip.{action}", **data)
    assert panel.state().state == "off"


async def test_a_strip_or_a_low_matrix_says_so(add_strip):
    strip = await add_strip()
    for action, data in (("show_text", {"text": "x"}), ("show_image", {"source": "image.it"})):
        with pytest.raises(ServiceValidationError, match="is no matrix"):
            await strip.do(f"pixel_strip.{action}", **data)
    await strip.segment_form(strip.light, columns=5)
    with pytest.raises(ServiceValidationError, match="at least 5 rows"):
        await text(strip, "x")


async def test_gradients_and_bars_run_across(panel):
    pixels = (await panel.do("pixel_strip.show_level", level=25, color=RED)).pixels
    assert pixels == ([RED] * 2 + [BLACK] * 6) * 8
    pixels = (await panel.do("pixel_strip.paint", colors=[GREEN, BLUE], first_led=7)).pixels
    assert pixels == ([RED] * 2 + [BLACK] * 4 + [GREEN, BLUE]) * 8
