"""A live input's light, which behaves like a segment's."""

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.pixel_strip.playback.pacing import Pacer
from tests.integration.rig import BLACK, BLUE, GREEN, RED, WHITE, error, filled, make_group
from tests.support.streams import ddp, ddp_packet

PINK = (255, 192, 203)


async def test_it_lies_over_segments_and_under_alerts_and_obeys_its_light(add_live, clock):
    live = await add_live(last_led=3, options={"default_transition": 10})
    strip = live.strip
    dot = await strip.add_segment("Dot", 1, 1)
    await strip.on([strip.light, dot], rgb_color=BLUE, transition=0)
    assert (strip.state(live.light).state, live.receiving) == ("on", "off")
    assert await live.send(ddp([RED, BLACK, RED])) == [[RED, BLACK, RED, BLUE]]

    frame = await strip.do("pixel_strip.alert", dot, color=WHITE, style="solid", duration=1)
    assert frame.pixels == [WHITE, BLACK, RED, BLUE]
    await strip.after(clock, 1)
    assert 0 < (await strip.on(live.light, brightness=1, transition=0)).light(1)[0] < 0.001
    assert (await strip.off(live.light, transition=0)).pixels == [BLUE] * 4
    assert not await live.send(ddp([GREEN] * 3))
    assert (await strip.on(live.light, brightness=255, transition=0)).pixels[0] == GREEN

    await strip.after(clock, 100)
    assert live.receiving == "off"
    red, green, blue = (await strip.after(clock, 5)).pixels[0]
    assert red == 0 < min(green, blue)
    assert (await strip.after(clock, 6)).pixels == [BLUE] * 4
    assert (await live.send(ddp([GREEN] * 3)))[-1][0] == GREEN


async def test_a_timeout_of_0_holds_the_picture(add_live, clock):
    live = await add_live(timeout=0)
    await live.send(ddp([RED] * 4))
    assert (await live.strip.after(clock, 3600)).pixels == [RED] * 4
    assert live.receiving == "off"


async def test_a_stream_writes_no_state_but_its_start_and_its_end(hass, add_live, clock):
    live = await add_live(timeout=1)
    await live.strip.after(clock, 20)
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    for value in range(40):
        await live.send(ddp([(255, value, 0)] * 4))
        clock.jump(0.1)
    written = [event.data["entity_id"] for event in changes]
    assert written == ["binary_sensor.stream_receiving", "sensor.strip_estimated_power"]
    await live.strip.after(clock, 1)
    assert live.receiving == "off"


async def test_the_switch_groups_and_a_reload(hass, add_live):
    live = await add_live()
    strip, switch = live.strip, live.strip.entity("switch")
    await strip.on(live.light, brightness=77)
    await live.send(ddp([RED] * 4))
    assert (await strip.do("switch.turn_off", switch)).pixels == [BLACK] * 4
    await strip.reload()
    assert strip.state(live.light).state == "off"
    await strip.do("switch.turn_on", switch)
    assert strip.state(live.light).attributes["brightness"] == 77
    assert strip.state().state == "on", "no segment was there to bring back, so the longest came"
    assert (await live.send(ddp([RED] * 4)))[-1][0] != BLACK

    with pytest.raises(ServiceValidationError, match="segment"):
        await strip.do("pixel_strip.paint", live.light, colors=[RED])
    group = await make_group(hass, "room", [live.light, strip.light])
    assert (await strip.do("pixel_strip.alert", group, style="solid")).pixels == [RED] * 4


@pytest.mark.parametrize(("is_taken_over", "state"), [(False, "on"), (True, "off")])
async def test_the_switch_brings_back_an_input_from_before(add_live, is_taken_over, state):
    live = await add_live()
    strip, switch = live.strip, live.strip.entity("switch")
    await strip.do("switch.turn_off", switch)
    await strip.on()
    if is_taken_over:
        await strip.on(live.light)
        await strip.off(live.light)
    await strip.do("switch.turn_off", switch)
    await strip.do("switch.turn_on", switch)
    assert (strip.state().state, strip.state(live.light).state) == ("on", state)


async def test_an_open_dialog_saves_nothing_beyond_a_strip_that_has_shrunk(hass, add_live):
    live, flows = await add_live(10), hass.config_entries.subentries
    form = await live.strip._subentry_form("input", None)
    answers = {"name": "TV", "protocol": "ddp", "first_led": 3}
    form = await flows.async_configure(form["flow_id"], filled(form, answers))
    await live.strip.reconfigure(led_count=5)
    form = await flows.async_configure(form["flow_id"], filled(form, {}))
    assert error(form) == "last_led_range"
    for answers in ({"last_led": 5}, {"port": live.port}):
        form = await flows.async_configure(form["flow_id"], filled(form, answers))
    assert (form["title"], form["data"]["first_led"], form["data"]["last_led"]) == ("TV", 3, 5)


@pytest.mark.parametrize("forms_done", [0, 1])
async def test_the_dialog_of_a_deleted_input_ends(hass, add_live, forms_done):
    live, flows = await add_live(), hass.config_entries.subentries
    form = await live.strip._subentry_form("input", live.light)
    if forms_done:
        form = await flows.async_configure(form["flow_id"], filled(form, {}))
    await live.strip.remove_segment(live.light)
    assert (await flows.async_configure(form["flow_id"], filled(form, {})))["reason"] == "deleted"


async def test_the_shape_and_the_current_limit(add_live):
    options = {"max_current_ma": 30, "channel_ma": 20}
    live = await add_live(7, skip="4", leds_per_pixel=2, reverse=True, options=options)
    await live.send(ddp([RED, GREEN, BLUE]))
    frame = live.strip.frames()[-1]
    hues = [tuple(255 * bool(value) for value in pixel) for pixel in frame.pixels]
    assert hues == [BLUE, BLUE, GREEN, BLACK, GREEN, RED, RED]
    assert 25 < 20 * sum(sum(frame.light(led)) for led in range(1, 8)) <= 30


async def test_a_matrix_takes_its_pixels_row_by_row(add_live):
    live = await add_live(columns=2)
    assert await live.send(ddp([RED, GREEN, BLUE, WHITE])) == [[RED, GREEN, WHITE, BLUE]]


@pytest.mark.parametrize(("encoding", "light"), [("srgb", 0.2158), ("linear", 0.502)])
async def test_encodings(add_live, encoding, light):
    live = await add_live(chip="hd108", encoding=encoding)
    await live.send(ddp([(128, 0, 0)] * 4))
    assert live.strip.frames()[-1].light(1)[0] == pytest.approx(light, abs=0.001)


@pytest.mark.parametrize("chip", ["hd107s", "sk6812_rgbw", "ws2805"])
@pytest.mark.parametrize("color", [PINK, WHITE, (0, 90, 200), (255, 0, 44, 255)])
async def test_a_streamed_color_is_the_commanded_one(add_live, chip, color):
    live = await add_live(chip=chip, pixel_format="rgbw"[: len(color)])
    field = "rgbw_color" if len(color) == 4 else "rgb_color"
    commanded = (await live.strip.on(**{field: color})).light(1)
    await live.strip.off()
    await live.send(ddp([color] * 4))
    assert live.strip.frames()[-1].light(1) == pytest.approx(commanded, abs=0.03)


async def test_inputs_share_a_port_and_channels_also_across_strips(hass, add_live, clock):
    live = await add_live(6, last_led=2)
    strip = live.strip
    await strip.add_input("Same", port=live.port, first_led=3, last_led=4)
    await strip.add_input("Next", port=live.port, first_led=5, first_channel=7)
    other = await type(strip).add(hass, "virtual", name="Other", chip="hd107s", led_count=2)
    await other.add_input("Far", port=live.port)
    pictures = await live.send(ddp([RED, GREEN, BLUE, WHITE]))
    assert pictures == [[RED, GREEN, RED, GREEN, BLUE, WHITE]]
    assert hass.states.get("binary_sensor.far_receiving").state == "on"

    await hass.config_entries.async_remove(other.entry.entry_id)
    await strip.input_form(live.light, name="Renamed")
    assert live.receiving == "on"
    await strip.remove_segment(live.light)
    assert (await live.send(ddp([BLUE] * 4)))[-1] == [BLACK] * 2 + [BLUE] * 4
    assert not ir.async_get(hass).issues


async def test_a_stream_switches_the_supply(hass, add_live, clock):
    await async_setup_component(hass, "input_boolean", {"input_boolean": {"psu": {}}})
    await async_setup_component(hass, "homeassistant", {})
    live = await add_live(options={"supply": "input_boolean.psu", "supply_delay": 5})
    assert [RED] * 4 not in await live.send(ddp([RED] * 4))
    assert hass.states.get("input_boolean.psu").state == "on"
    assert (await live.strip.after(clock, 6)).pixels == [RED] * 4
    await live.send([ddp_packet(bytes(12))])
    await live.strip.after(clock, 31)
    assert hass.states.get("input_boolean.psu").state == "off"


@pytest.mark.parametrize("next_frame_in", [float("inf"), 0], ids=["alone", "beside an effect"])
@pytest.mark.parametrize("rate", [25, 59.9, 60, 60.5])
def test_our_pacing_holds_no_frame_of_a_stream_back(rate, next_frame_in):
    pacer, own_frame_at, frames = Pacer(60), float("inf"), 0
    for number in range(600):
        arrival = number / rate + (0.006 if number % 3 else 0)
        while (now := max(own_frame_at, pacer.earliest)) < arrival:
            own_frame_at = pacer.next_frame(now, next_frame_in, commanded=False, changed=True)
            frames += 1
        assert pacer.earliest_streamed <= arrival
        own_frame_at = pacer.streamed(arrival, next_frame_in)
    assert (frames + 600) / arrival < 62


def test_a_faster_stream_is_held_to_about_the_top_rate():
    pacer, now = Pacer(60), 0
    for _ in range(600):
        pacer.streamed(now := max(now, pacer.earliest_streamed), float("inf"))
    assert 600 / now == pytest.approx(62, abs=0.5)
