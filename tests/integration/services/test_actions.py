"""paint, show_level, alert, and the errors of all actions."""

from itertools import pairwise

from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.script import Script
import pytest

from tests.integration.rig import BLACK, BLUE, GREEN, RED, WHITE, make_group

PAINT, LEVEL, ALERT = "pixel_strip.paint", "pixel_strip.show_level", "pixel_strip.alert"
SET_EFFECT = "pixel_strip.set_effect"


@pytest.mark.parametrize(
    "colors",
    [
        [[255, 0, 0], [0, 0, 255]],
        [["255", "0", " 0"], [0.0, 0, "255.0"]],
        ["#FF0000", " #00f "],
        ["ff0000", "0000FF"],
        ["RED", " Blue"],
        ["[255, 0, 0]", "(0,0,255)"],
        [[255, 0, 0, 0], "0, 0, 255"],
        "red, blue",
        "rgb(255, 0, 0), RGB(0 0 255)",
        ["0xFF0000", "0 0 255"],
    ],
)
async def test_colors_as_people_and_templates_write_them(add_strip, colors):
    strip = await add_strip(led_count=3)
    assert (await strip.do(PAINT, colors=colors, mode=" Repeat")).pixels == [RED, BLUE, RED]


@pytest.mark.parametrize("color", ["Light Sky-Blue", [135, 206, 250], "135,206,250"])
async def test_one_color_alone_is_what_the_light_would_show(add_strip, color):
    strip = await add_strip("sk6812_rgbw", 3)
    plain = await strip.on(color_name="lightskyblue")
    assert (await strip.do(PAINT, colors=color)).pixels == plain.pixels


async def test_a_gradient_at_the_lights_brightness(add_strip):
    strip = await add_strip("hd108", 5, dimming_curve="linear")
    await strip.on(brightness=51)
    await strip.off()
    light = (await strip.do(PAINT, colors=["red", "lime", "blue"])).lights() / 0.2
    expected = [(1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 1, 1), (0, 0, 1)]
    assert light.ravel() == pytest.approx(sum(expected, ()), abs=1e-3)
    assert (strip.state().state, strip.state().attributes["effect"]) == ("on", "picture")
    assert "picture" in strip.state().attributes["effect_list"]


async def test_pixels_keep_the_others(add_strip):
    strip = await add_strip(led_count=4)
    assert (await strip.do(PAINT, colors=[RED], mode="pixels")).pixels == [RED, BLACK, BLACK, BLACK]
    await strip.on(rgb_color=BLUE)
    assert (await strip.do(PAINT, colors=[RED], mode="pixels", first_led="2")).pixels == [
        BLUE,
        RED,
        BLUE,
        BLUE,
    ]
    await strip.off()
    assert (await strip.do(PAINT, colors=[GREEN], mode="pixels", first_led=4)).pixels == [
        BLUE,
        RED,
        BLUE,
        GREEN,
    ]
    assert (await strip.do(PAINT, colors=[WHITE], mode="repeat", first_led=3)).pixels == [
        BLUE,
        RED,
        WHITE,
        WHITE,
    ]
    assert (await strip.reconfigure(led_count=5)).pixels == [BLUE, RED, WHITE, WHITE, BLACK]


async def test_pixels_count_along_the_segment(add_strip):
    strip = await add_strip(led_count=5)
    part = await strip.add_segment("Part", 2, 4, reverse=True)
    frame = await strip.do(PAINT, part, colors=[RED, GREEN], mode="pixels")
    assert frame.pixels == [BLACK, BLACK, GREEN, RED, BLACK]


async def test_a_color_for_each_of_many_leds(add_strip):
    strip = await add_strip(led_count=900)
    colors = [RED, GREEN, BLUE] * 300
    assert (await strip.do(PAINT, colors=colors, mode="pixels")).pixels == colors


async def test_a_level_with_its_last_led_partly_lit(add_strip):
    strip = await add_strip(led_count=10)
    frame = await strip.do(LEVEL, level="35.0", color="red")
    assert frame.pixels[:3] + frame.pixels[4:] == [RED] * 3 + [BLACK] * 6
    assert frame.light(4) == pytest.approx((0.184, 0, 0), abs=0.001)  # half as bright to the eye
    assert (await strip.do(LEVEL, level=0, background="blue")).pixels == [BLUE] * 10
    assert (await strip.do(LEVEL, level=100)).pixels == [WHITE] * 10


@pytest.mark.parametrize("is_lit", [True, False])
async def test_an_alert_leaves_the_segment_as_it_was(add_strip, clock, is_lit):
    strip = await add_strip(led_count=3)
    await strip.on(await strip.add_segment("Top", 3, 3), rgb_color=GREEN)
    before = await (strip.on(rgb_color=BLUE, brightness=20) if is_lit else strip.off())
    state = strip.state()
    assert (await strip.do(ALERT, color="red", duration="10", style="Solid")).pixels == [RED] * 3
    assert (await strip.after(clock, 5)).pixels == [RED] * 3
    assert (await strip.after(clock, 5)).pixels == before.pixels
    assert strip.state() is state


async def test_a_command_during_an_alert_holds_afterwards(add_strip, clock):
    strip = await add_strip(led_count=1)
    await strip.do(ALERT, duration=10, style="solid")
    assert (await strip.on(rgb_color=BLUE)).pixels == [RED]
    assert (await strip.after(clock, 10)).pixels == [BLUE]


@pytest.mark.parametrize("ending", ["duration 0", "reload"])
async def test_an_alert_can_end_early_and_never_sticks(add_strip, ending):
    strip = await add_strip(led_count=1)
    await strip.do(ALERT, duration=1000, style="solid")
    strip.wire.mark()
    await (strip.reload() if ending == "reload" else strip.do(ALERT, duration=0))
    assert {frame.pixels[0] for frame in strip.frames()} == {BLACK}


@pytest.mark.parametrize(("style", "flashes"), [("pulse", 5), ("blink", 10)])
async def test_the_rhythm_of_an_alert(add_strip, clock, style, flashes):
    strip = await add_strip(led_count=1)
    await strip.do(ALERT, style=style)
    for _ in range(130):
        await strip.after(clock, 0.04)
    lit = [False, *(frame.light(1)[0] > 0.5 for frame in strip.frames())]
    assert sum(after and not before for before, after in pairwise(lit)) == flashes


async def test_the_caller_is_credited(hass, add_strip):
    strip, context = await add_strip(), Context()
    data = {"entity_id": strip.light, "level": 5}
    await hass.services.async_call(
        "pixel_strip", "show_level", data, blocking=True, context=context
    )
    assert strip.state().context is context


@pytest.mark.parametrize(
    ("action", "data", "message"),
    [
        (PAINT, {"colors": ["red", "blurple"]}, "'blurple' is not a color"),
        (PAINT, {"colors": [[256, 0, 0]]}, r"\[256, 0, 0\] is not a color"),
        (PAINT, {"colors": [[1, 2]]}, r"\[1, 2\] is not a color"),
        (PAINT, {"colors": ["x" * 10**6]}, "^.{,50} is not a color"),
        (PAINT, {"colors": []}, "list of colors is empty"),
        (PAINT, {"colors": " "}, "list of colors is empty"),
        (PAINT, {"colors": ["red"] * 4}, "4 colors, but light.short has only 3"),
        (PAINT, {"colors": ["red"] * 2, "first_led": 3}, "2 colors, but light.short has only 1"),
        (PAINT, {"colors": ["red"], "first_led": 4}, "first LED is 4"),
        (PAINT, {"colors": ["red"], "first_led": 1.5}, "first_led must be a whole number"),
        (PAINT, {"colors": ["red"], "mode": "level"}, "gradient, repeat, pixels"),
        (
            PAINT,
            {"colors": ["red"], "transition": 6554},
            "transition must be from 0 to 6553 seconds",
        ),
        (
            LEVEL,
            {"level": "unavailable"},
            "level must be a number from 0 to 100, not 'unavailable'",
        ),
        (LEVEL, {"level": "nan"}, "level must be a number"),
        (LEVEL, {"level": 10**400}, "level must be a number"),
        (LEVEL, {"level": True}, "level must be a number"),
        (LEVEL, {"level": 5, "background": None}, "None is not a color"),
        (ALERT, {"duration": -1}, "duration must be from 0 to 3600 seconds"),
        (ALERT, {"duration": "02:00:00"}, "duration must be from 0 to 3600 seconds"),
        (ALERT, {"duration": "soon"}, "like 00:00:05, not 'soon'"),
        (ALERT, {"duration": True}, "duration must be"),
        (ALERT, {"duration": {"days": 10**12}}, "duration must be"),
        (ALERT, {"brightness_pct": 101}, "brightness_pct must be a number from 0 to 100"),
        (ALERT, {"color": 16711680}, "16711680 is not a color"),
        (PAINT, {}, "at least one color, or a palette"),
        (PAINT, {"palette": "plaid"}, "cannot be 'plaid'.*ocean"),
        (PAINT, {"palette": "ocean", "colors": "red"}, "not both"),
        (ALERT, {"style": "strobe"}, "pulse, blink, solid"),
        (SET_EFFECT, {"effect": "disco"}, "no effect 'disco'"),
        (SET_EFFECT, {"effect": "fire", "speed": 0}, "speed must be a number"),
        (SET_EFFECT, {"effect": "fire", "colors": ["red"] * 33}, "at most 32 colors, not 33"),
    ],
)
async def test_a_mistake_is_named_and_changes_no_light(add_strip, action, data, message):
    strip = await add_strip()
    lights = [strip.light, await strip.add_segment("Short", 1, 3)]
    with pytest.raises(ServiceValidationError, match=message):
        await strip.do(action, lights, **data)
    assert await strip.settle() is None
    assert [strip.state(light).state for light in lights] == ["off", "off"]


@pytest.mark.parametrize(
    ("text", "color"), [("800000", (128, 0, 0)), ("000080", (0, 0, 128)), ("000000", BLACK)]
)
async def test_a_hex_color_that_a_template_turns_into_a_number(hass, add_strip, text, color):
    strip = await add_strip(led_count=1)
    wanted = await strip.on(rgb_color=color)
    await strip.on(rgb_color=GREEN)
    step = {"action": PAINT, "data": {"entity_id": strip.light, "colors": f"{{{{ '{text}' }}}}"}}
    await Script(hass, cv.SCRIPT_SCHEMA([step]), "Test", "test").async_run(context=Context())
    assert (await strip.settle()).pixels == wanted.pixels


@pytest.mark.parametrize(
    "duration", ["00:01:40", "0:01:40.0", {"minutes": 1, "seconds": 40}, "100 s"]
)
async def test_a_time_as_home_assistant_writes_it(add_strip, clock, duration):
    strip = await add_strip(led_count=1)
    await strip.do(ALERT, duration=duration, style="solid")
    assert [(await strip.after(clock, seconds)).pixels for seconds in (90, 10)] == [[RED], [BLACK]]


@pytest.mark.parametrize(("level", "lit"), [(100.4, 10), (-1, 0), ("40 %", 4), ("40%", 4)])
async def test_a_level_as_sensors_give_it(add_strip, level, lit):
    frame = await (await add_strip()).do(LEVEL, level=level)
    assert frame.pixels == [WHITE] * lit + [BLACK] * (10 - lit)


@pytest.mark.parametrize(
    ("action", "data"),
    [
        (PAINT, {"palette": " Lava", "mode": "pixels"}),
        (LEVEL, {"level": 100}),
        (ALERT, {"style": "solid"}),
        (SET_EFFECT, {"effect": "rainbow"}),
    ],
)
async def test_every_action_takes_a_brightness(add_strip, action, data):
    strip = await add_strip("hd108", 3, dimming_curve="linear")
    await strip.on(brightness=1)
    frame = await strip.do(action, brightness_pct="60 %", **data)
    assert frame.lights().max() == pytest.approx(0.6, abs=0.001)
    await strip.off()
    assert not (await strip.do(action, brightness_pct=0, **data)).lights().any()


async def test_an_action_reaches_segments_through_nested_groups(hass, add_strip, caplog):
    strip = await add_strip(led_count=3)
    first, second = [await strip.add_segment(f"Part {led}", led, led) for led in (1, 2)]
    hass.states.async_set("light.other_make", "on", {"entity_id": "light.outer"})
    inner = await make_group(hass, "inner", [first, "light.other_make"])
    outer = await make_group(hass, "outer", [inner, second, first])
    assert (await strip.do(ALERT, outer, style="solid")).pixels == [RED, RED, BLACK]
    assert "not currently available" not in caplog.text


async def test_an_action_that_reaches_no_segment_says_so(hass, add_strip):
    strip = await add_strip()
    hass.states.async_set("light.other_make", "on")
    for target in (await make_group(hass, "others", ["light.other_make"]), "light.typo"):
        with pytest.raises(ServiceValidationError, match="has no Pixel Strip segment"):
            await strip.do(ALERT, target)
    assert (await strip.do(ALERT, "all", style="solid")).pixels == [RED] * 10


async def test_a_group_gives_no_way_around_a_permission(hass, add_strip, hass_admin_user):
    strip = await add_strip()
    group = await make_group(hass, "mine", [strip.light])
    hass_admin_user.groups = []
    hass_admin_user.mock_policy({"entities": {"entity_ids": {group: True}}})
    with pytest.raises(Unauthorized):
        await hass.services.async_call(
            "pixel_strip",
            "alert",
            {"entity_id": group},
            blocking=True,
            context=Context(user_id=hass_admin_user.id),
        )
