"""A supply that a relay or a plug switches."""

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
import pytest

from tests.integration.disk import repairs
from tests.integration.rig import BLACK, GREEN, RED, Strip, choose, error, filled, our_log, until
from tests.integration.supply.plug import PLUG, is_dark
from tests.support.streams import ddp, free_udp_port, send


async def test_it_is_on_before_the_light_and_off_after_the_hold(strip, plug, clock):
    await strip.on(rgb_color=RED)
    await strip.after(clock, 18)
    assert (plug.calls, is_dark(strip), strip.state().state) == (["on"], True, "on")
    assert (await strip.after(clock, 2)).pixels == [RED]
    await strip.off()
    await strip.after(clock, 90)
    assert (await strip.on()).pixels == [RED], "no wait while it is still on"
    await strip.after(clock, 200)
    await strip.on(rgb_color=BLACK)
    await strip.after(clock, 90)
    assert plug.calls == ["on"]
    await strip.after(clock, 10)
    assert plug.calls == ["on", "off"]


async def test_a_fade_and_an_alert_are_shown_whole(strip, plug, clock):
    await strip.on(rgb_color=RED, transition=40)
    assert 0 < (await strip.after(clock, 20)).light(1)[0] < 0.005
    assert (await strip.after(clock, 20)).light(1)[0] == pytest.approx(0.184, abs=0.02)
    await strip.off()
    await strip.after(clock, 100)

    await strip.do("pixel_strip.alert", duration=8, style="solid")
    assert [(await strip.after(clock, x)).pixels for x in (20, 6, 2)] == [[RED], [RED], [BLACK]]


async def test_a_light_that_is_taken_back_meanwhile_lets_it_go_again(strip, plug, clock):
    await strip.on()
    await strip.off()
    for seconds in (20, 100):
        await strip.after(clock, seconds)
    assert (plug.calls, is_dark(strip)) == (["on", "off"], True)


@pytest.mark.parametrize("fault", ["missing", "unavailable", "fails", "hangs"])
async def test_the_lights_work_without_it_and_the_log_says_so_once(
    hass, strip, plug, clock, caplog, fault
):
    if fault == "missing":
        hass.states.async_remove(PLUG)
    elif fault == "unavailable":
        plug.set(fault)
    elif fault == "fails":
        plug.error = HomeAssistantError("No answer")
    else:
        plug.answers.clear()
    await strip.on(rgb_color=RED)
    await strip.after(clock, 5)
    assert (await strip.after(clock, 20)).pixels == [RED]
    await strip.off()
    assert (await strip.on()).pixels == [RED]
    await strip.after(clock, 5)
    assert [PLUG in record.getMessage() for record in our_log(caplog)] == [True]


async def test_a_plug_that_reports_late_does_not_blank_the_strip(strip, plug, clock):
    plug.reports = False
    await strip.on(rgb_color=RED)
    await strip.after(clock, 20)
    await strip.on(brightness=255)
    assert [frame.pixels for frame in strip.frames()] == [[RED]]


async def test_switched_on_by_hand_under_a_dark_strip_it_goes_off_after_the_hold(
    strip, plug, clock
):
    plug.set("on")
    for seconds in (20, 90):
        await strip.after(clock, seconds)
    assert plug.calls == []
    await strip.after(clock, 10)
    assert plug.calls == ["off"]


async def test_a_restart_does_not_click_and_a_plug_that_comes_late_is_switched(strip, plug, clock):
    await strip.on(rgb_color=RED)
    await strip.after(clock, 20)
    strip.wire.mark()
    await strip.reload()
    assert (plug.calls, {frame.pixels[0] for frame in strip.frames()}) == (["on"], {RED})
    plug.set("unavailable")
    await strip.reload()
    plug.set("off")
    await until(lambda: plug.calls == ["on", "on"])


async def test_two_strips_share_one(hass, strip, plug, clock):
    other = await Strip.add(hass, "virtual", name="Other", chip="hd107s", led_count=1)
    await other.set_options(supply=PLUG, supply_delay=0, supply_hold=0, default_transition=0)
    await strip.on()
    await strip.after(clock, 20)
    await other.on()
    await other.off()
    await strip.after(clock, 500)
    assert plug.calls == ["on"]

    await strip.off()
    plug.answers.clear()
    await strip.after(clock, 100)
    await other.on()  # while the plug is on its way off
    plug.answers.set()
    await until(lambda: plug.calls == ["on", "off", "on"] and strip.state(PLUG).state == "on")


async def test_the_color_check_has_power(hass, strip, plug, clock):
    await choose(hass, await strip.reconfigure_form(), "check")
    await until(lambda: plug.calls == ["on"])
    await plug.after(clock, 20)
    await until(lambda: not is_dark(strip))


async def test_the_option_is_kept_can_be_cleared_and_is_no_entity_of_ours(strip):
    await strip.set_options(supply_hold=5)
    assert strip.entry.options["supply"] == PLUG
    assert error(await strip.options_form(supply=strip.light)) == "own_supply"
    await strip.set_options(supply=None)
    assert (await strip.on(rgb_color=RED)).pixels == [RED]


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_off", {"transition": 30}),
        ("light.turn_off", {"flash": "long"}),
        ("light.turn_on", {"rgb_color": BLACK, "effect": "breathe"}),
        ("pixel_strip.show_level", {"level": 0}),
        ("pixel_strip.alert", {"duration": 0}),
        ("pixel_strip.alert", {"color": "black"}),
    ],
)
async def test_what_gives_no_light_does_not_switch_it_on(strip, plug, action, data):
    await strip.do(action, **data)
    await strip.reload()
    assert plug.calls == []


async def test_a_light_that_a_black_one_covers_needs_none(strip, plug, clock):
    await strip.on(await strip.add_segment("Cover", 1, 1), rgb_color=BLACK)
    await strip.on(rgb_color=RED)
    assert plug.calls == []


async def test_a_stream_needs_it_only_while_it_is_not_black(strip, plug, clock, loopback):
    await strip.add_input(port=(port := free_udp_port()), timeout=0)
    assert plug.calls == []
    send(ddp([GREEN]), port)
    await until(lambda: plug.calls == ["on"])
    assert (await strip.after(clock, 20)).pixels == [GREEN]
    send(ddp([BLACK]), port)
    await until(lambda: strip.frames()[-1].pixels == [BLACK])
    await strip.after(clock, 100)
    assert plug.calls == ["on", "off"]


async def test_it_goes_off_also_while_the_output_is_down(strip, plug, clock):
    await strip.do("pixel_strip.alert", duration=30)
    await strip.after(clock, 20)
    strip.wire.fail()
    await strip.becomes("unavailable")
    await strip.after(clock, 131)
    assert plug.calls == ["on", "off"]


@pytest.mark.parametrize("fault", ["unavailable", "fails"])
async def test_it_goes_off_later_if_it_could_not_after_the_hold(lit, plug, clock, fault):
    await lit.off()
    if fault == "fails":
        plug.error = HomeAssistantError("No answer")
    else:
        plug.set(fault)
    await lit.after(clock, 101)
    plug.error = None
    plug.set("on")
    await lit.after(clock, 61 if fault == "fails" else 0)
    assert lit.state(PLUG).state == "off"


async def test_a_call_that_failed_is_repeated_by_the_next_command(strip, plug, clock):
    plug.error = HomeAssistantError("No answer")
    await strip.on()
    await strip.after(clock, 20)
    await strip.after(clock, 11)
    assert (plug.calls, strip.sensor("power").state) == (["on"], "0.0")
    plug.error = None
    await strip.on(brightness=255)
    await strip.after(clock, 11)
    assert (strip.state(PLUG).state, strip.sensor("power").state) == ("on", "0.3")


@pytest.mark.parametrize("way", ["delete", "disable", "another supply", "no supply"])
async def test_it_goes_off_after_the_hold_without_its_last_strip(hass, lit, plug, clock, way):
    if way == "delete":
        await hass.config_entries.async_remove(lit.entry.entry_id)
    elif way == "disable":
        await hass.config_entries.async_set_disabled_by(
            lit.entry.entry_id, ConfigEntryDisabler.USER
        )
    else:
        await lit.set_options(supply="switch.other" if way == "another supply" else None)
    await plug.after(clock, 90)
    assert plug.calls == []
    await plug.after(clock, 11)
    assert plug.calls == ["off"]
    plug.set("on")
    await plug.after(clock, 500)
    await plug.after(clock, 500)
    assert plug.calls == ["off"], "it is no longer ours to switch"


@pytest.mark.parametrize(("is_deleted", "calls"), [(True, ["off"]), (False, [])])
async def test_a_stop_during_the_last_hold_switches_it_off(hass, lit, plug, is_deleted, calls):
    if is_deleted:
        await hass.config_entries.async_remove(lit.entry.entry_id)
    await hass.async_stop()
    assert plug.calls == calls


@pytest.mark.parametrize("ending", ["finish", "close"])
async def test_it_goes_off_after_a_color_check(hass, strip, plug, clock, ending):
    menu = await choose(hass, await strip.reconfigure_form(), "check")
    await plug.after(clock, 20)
    if ending == "finish":
        await choose(hass, menu, "finish")
    else:
        hass.config_entries.flow.async_abort(menu["flow_id"])
    await plug.after(clock, 90)
    assert plug.calls == ["on"]
    await plug.after(clock, 11)
    assert plug.calls == ["on", "off"]


async def test_a_dark_strip_that_loads_first_leaves_a_lit_one_its_power(hass, lit, plug, restart):
    dark = await Strip.add(hass, "virtual", name="Dark", chip="hd107s", led_count=1)
    await dark.set_options(supply=PLUG, supply_hold=0)
    await restart(dark, lit)
    assert plug.calls == []


async def test_a_rename_is_followed_also_past_an_open_dialog(hass, lit, plug, clock):
    menu = await lit.reconfigure_form(name="Shelf")
    plug.rename("switch.renamed")
    await lit.settle()
    await choose(hass, menu, "finish")
    await lit.settle()
    assert (lit.entry.options["supply"], plug.calls, repairs(hass)) == ("switch.renamed", [], {})
    assert {frame.pixels[0] for frame in lit.frames()} == {RED}
    await lit.off()
    await lit.after(clock, 101)
    assert lit.state("switch.renamed").state == "off"


async def test_a_repair_names_a_supply_that_is_gone(hass, strip, plug):
    plug.set("unavailable")
    await strip.settle()
    assert not repairs(hass)
    er.async_get(hass).async_remove(PLUG)
    hass.states.async_remove(PLUG)
    await strip.settle()
    assert repairs(hass) == {"missing_entities": f"- `{PLUG}`"}
    await strip.set_options(supply=None)
    assert not repairs(hass)


async def test_a_plug_that_accepts_off_and_stays_on_is_told_again(lit, plug, clock):
    plug.reports = False
    await lit.off()
    await lit.after(clock, 101)
    plug.reports = True
    for _ in range(3):
        await lit.after(clock, 61)
    assert (plug.calls, plug.state) == (["off", "off"], "off")


async def test_a_rename_is_followed_during_the_last_hold(hass, lit, plug, clock):
    await hass.config_entries.async_remove(lit.entry.entry_id)
    plug.rename("switch.renamed")
    await plug.after(clock, 101)
    assert plug.state == "off"


async def test_a_rename_is_followed_during_a_color_check(hass, strip, plug, clock):
    menu = await choose(hass, await strip.reconfigure_form(), "check")
    await plug.after(clock, 20)
    plug.rename("switch.renamed")
    await hass.async_block_till_done()
    await choose(hass, menu, "saw_red")
    await plug.after(clock, 200)
    assert (plug.calls, plug.state) == (["on"], "on")


async def test_the_color_check_leaves_a_plug_alone_that_is_no_longer_the_supply(hass, strip, plug):
    menu = await strip.reconfigure_form()
    await strip.set_options(supply=None)
    await choose(hass, menu, "check")
    await hass.async_block_till_done()
    assert plug.calls == []


async def test_a_rename_is_followed_past_open_options(hass, lit, plug):
    flows = hass.config_entries.options
    form = await flows.async_init(lit.entry.entry_id)
    plug.rename("switch.renamed")
    await lit.settle()
    await flows.async_configure(form["flow_id"], filled(form, {}))
    await lit.settle()
    assert lit.entry.options["supply"] == "switch.renamed"


@pytest.mark.parametrize("by_way_of", ["unavailable", "unknown"])
@pytest.mark.parametrize("minutes_away", [0, 5])
async def test_a_plug_that_returns_on_from_its_last_off_is_told_again(
    hass, lit, plug, clock, minutes_away, by_way_of
):
    plug.reports = False
    await hass.config_entries.async_remove(lit.entry.entry_id)
    await plug.after(clock, 101)
    plug.reports = True
    plug.set("unavailable")
    for _ in range(minutes_away):
        await plug.after(clock, 61)
    plug.set(by_way_of)
    plug.set("on")
    await plug.after(clock, 61)
    assert plug.state == "off"


@pytest.mark.parametrize("by_hand", [False, True])
async def test_a_message_that_has_ended_does_not_come_back_with_the_power(
    lit, plug, clock, by_hand
):
    await lit.reconfigure(led_count=10)
    await lit.segment_form(lit.light, first_led=1, last_led=10, columns=2)
    await plug.after(clock, 30)
    await lit.off()
    await lit.do("pixel_strip.alert", duration=1)
    await lit.do("pixel_strip.show_text", text="", background="red", repeat=1)
    await plug.after(clock, 200)
    assert plug.state == "off"
    if by_hand:
        plug.set("on")
    else:
        await lit.on(rgb_color=(0, 255, 0))
    for _ in range(30):
        await plug.after(clock, 1)
        await lit.settle()
        assert not any(red for red, _, _ in lit.frames()[-1].pixels)


async def test_a_message_follows_an_alert_that_still_waits_for_power(lit, plug, clock):
    await lit.reconfigure(led_count=10)
    await lit.segment_form(lit.light, first_led=1, last_led=10, columns=2)
    await lit.off()
    for _ in range(2):
        await plug.after(clock, 200)
    await lit.do("pixel_strip.alert", duration=3, style="solid")
    await plug.after(clock, 10)
    await lit.do("pixel_strip.show_text", text="", background="blue", repeat=1)
    await plug.after(clock, 11)
    assert set((await lit.settle()).pixels) == {(255, 0, 0)}
    assert set((await lit.after(clock, 4)).pixels) == {(0, 0, 255)}
