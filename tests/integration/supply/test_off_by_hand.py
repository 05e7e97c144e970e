"""A supply that someone has switched off under a lit strip."""

import asyncio

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.integration.disk import data_of, light_file, strip_file
from tests.integration.rig import BLACK, GREEN, RED, Strip, choose, until
from tests.integration.sources import add_source
from tests.integration.supply.plug import PLUG
from tests.support.streams import ddp, free_udp_port, send


@pytest.fixture
async def unplugged(lit, plug):
    plug.set("off")
    await lit.settle()
    return lit


async def test_the_strip_is_dark_and_draws_nothing_and_the_disk_knows(unplugged, clock):
    await until(lambda: strip_file(unplugged).exists())
    assert data_of(strip_file(unplugged))["supply_off_by_hand"] == "yes"
    assert (await unplugged.after(clock, 2)).pixels == [BLACK]
    assert (unplugged.state().state, unplugged.sensor("power").state) == ("on", "0.0")


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {"rgb_color": GREEN}),
        ("light.turn_on", {"flash": "short"}),
        ("pixel_strip.alert", {"style": "blink"}),
        ("pixel_strip.paint", {"colors": [GREEN]}),
        ("pixel_strip.set_effect", {"effect": "fire"}),
        ("pixel_strip.sweep_on", {}),
    ],
)
async def test_a_persons_command_ends_it_but_not_an_automations(
    unplugged, plug, clock, person, action, data
):
    await unplugged.do(action, **data)
    await unplugged.after(clock, 500)
    assert plug.calls == []
    await unplugged.do(action, context=person(), **data)
    assert plug.calls == ["on"]
    await until(lambda: data_of(strip_file(unplugged))["supply_off_by_hand"] == "no")


async def test_what_asks_for_no_light_leaves_it_off_even_from_a_person(unplugged, plug, person):
    strip, light = unplugged, unplugged.light
    await strip.on(effect="fire")
    await strip.do("pixel_strip.save_preset", context=person(), name="A")
    await strip.do("pixel_strip.delete_preset", context=person(), name="A")
    await strip.do("number.set_value", strip.entity("number", light), person(), value=2)
    await strip.do("select.select_option", strip.entity("select", light), person(), option="ice")
    await strip.do("pixel_strip.alert", context=person(), duration=0)
    await strip.add_segment("New", 1, 1)
    await strip.set_options(max_fps=30)
    await strip.off(context=person(), flash="long", transition=5)
    assert plug.calls == []


async def test_a_light_that_goes_from_off_to_on_ends_it(unplugged, plug, clock):
    await unplugged.off()
    await unplugged.after(clock, 500)
    await unplugged.do("pixel_strip.alert")
    assert plug.calls == []
    await unplugged.on()
    assert (await unplugged.after(clock, 20)).pixels == [RED]


async def test_a_persons_all_lights_ends_it(unplugged, plug, person):
    # The plug has taken the place of core's actions for switches.
    switch = unplugged.hass.data["switch"].get_entity(unplugged.entity("switch"))
    switch.async_set_context(person())
    await switch.async_turn_on()
    await unplugged.settle()
    assert plug.calls == ["on"]


async def test_switching_it_on_ends_it_and_replays_no_old_alert(unplugged, plug, clock):
    await unplugged.do("pixel_strip.alert", color=GREEN, style="solid")
    await unplugged.after(clock, 60)
    plug.set("on")
    assert (await unplugged.after(clock, 20)).pixels == [RED]
    assert plug.calls == []


async def test_it_lasts_through_outages_reloads_renames_and_restarts(
    unplugged, plug, clock, restart
):
    for state in ("unavailable", "unknown", "off"):
        plug.set(state)
        await unplugged.after(clock, 200)
    unplugged.wire.fail()
    await unplugged.after(clock, 6)
    await unplugged.becomes("unavailable")
    unplugged.wire.heal()
    await unplugged.becomes("on", clock)
    await unplugged.reload()
    plug.rename("switch.renamed")
    await unplugged.settle()
    plug.set("unavailable")
    await restart(unplugged)
    plug.set("off")
    await unplugged.after(clock, 200)
    assert plug.calls == []


async def test_it_is_noticed_while_the_strip_reloads(lit, plug):
    async with lit.unloaded():
        plug.set("off")
        await lit.hass.async_block_till_done()
    assert plug.calls == []


async def test_a_strip_whose_file_is_lost_to_damage_leaves_it_off(unplugged, plug, restart):
    await unplugged.hass.config_entries.async_unload(unplugged.entry.entry_id)
    strip_file(unplugged).write_text("")
    await restart(unplugged)
    assert plug.calls == []


async def test_it_holds_for_all_strips_on_the_plug(hass, unplugged, plug, restart):
    other = await Strip.add(hass, "virtual", name="Other", chip="hd107s", led_count=1)
    await other.on()
    await other.set_options(supply=PLUG)
    await restart(other, unplugged)
    assert plug.calls == []


@pytest.mark.parametrize("color", [RED, BLACK])
async def test_a_followed_image_does_not_end_it_even_if_it_was_black(hass, lit, plug, clock, color):
    await lit.segment_form(lit.light, columns=1)
    photo = await add_source(hass, "image", "art", color)
    await lit.do("pixel_strip.show_image", source="image.art")
    plug.set("off")
    photo.change(GREEN)
    state = lit.entry.runtime_data.state
    await until(
        lambda: clock.jump(0.1) or state(*lit.entry.subentries).picture.animation.pixels[1] == 255
    )
    await lit.settle()
    assert plug.calls == []


async def test_a_slow_command_from_before_does_not_end_it(hass, lit, plug, person):
    await lit.segment_form(lit.light, columns=1)
    photo, is_asked, may_answer = await add_source(hass, "image", "art", RED), [], asyncio.Event()

    async def slowly(real=photo.picture):
        is_asked.append(True)
        await may_answer.wait()
        return await real()

    photo.picture = slowly
    call = asyncio.create_task(lit.do("pixel_strip.show_image", None, person(), source="image.art"))
    await until(lambda: is_asked)
    plug.set("off")
    await hass.async_block_till_done()
    may_answer.set()
    await call
    assert (lit.state().attributes["effect"], plug.calls) == ("picture", [])


async def test_a_color_check_is_a_persons_wish_for_light(hass, unplugged, plug):
    menu = await unplugged.reconfigure_form()
    assert plug.calls == []
    await choose(hass, menu, "check")
    await until(lambda: plug.calls == ["on"])


@pytest.mark.parametrize("states", [["unavailable"], ["unknown"], ["unavailable", "unknown"]])
async def test_a_plug_that_drops_out_and_returns_off_is_turned_on_again(lit, plug, clock, states):
    for state in (*states, "off"):
        plug.set(state)
    await lit.settle()
    assert (plug.state, (await lit.after(clock, 20)).pixels) == ("on", [RED])


async def test_a_plug_that_drops_out_and_returns_on_does_not_blink(lit, plug, clock):
    for state in ("unavailable", "on"):
        plug.set(state)
        await lit.after(clock, 6)
    assert (plug.calls, {frame.pixels[0] for frame in lit.frames()}) == ([], {RED})


async def test_a_plug_that_never_reports_on_can_be_switched_off_by_hand(strip, plug, clock):
    plug.reports = False
    plug.set("unknown")
    await strip.on()
    await strip.after(clock, 20)
    plug.set("off")
    await strip.after(clock, 20)
    assert plug.calls == ["on"]


async def test_the_late_report_of_our_own_off_is_not_taken_for_a_person(lit, plug, clock):
    plug.reports = False
    await lit.on(rgb_color=BLACK)
    await lit.after(clock, 101)
    plug.set("off")
    await lit.on(rgb_color=RED)
    assert plug.calls == ["off", "on"]


async def test_a_stream_after_a_pause_does_not_end_it(strip, plug, clock, loopback):
    await strip.add_input(port=(port := free_udp_port()), timeout=1)
    send(ddp([GREEN]), port)
    await until(lambda: plug.calls == ["on"])
    for seconds in (20, 5):
        await strip.after(clock, seconds)
    plug.set("off")
    send(ddp([RED]), port)
    await until(strip.entry.runtime_data.stack.build)
    await strip.settle()
    assert plug.calls == ["on"]


async def test_a_later_step_of_a_script_from_before_does_not_end_it(lit, plug, clock, person):
    await lit.on(context=(script := person()), rgb_color=RED)
    await lit.after(clock, 5)
    plug.set("off")
    await lit.on(context=script, rgb_color=GREEN)
    assert plug.calls == []


async def test_the_script_that_switched_it_off_does_not_end_it(lit, plug, person):
    for _ in range(2):
        await lit.do("switch.turn_off", PLUG, script := person())
        await lit.on(context=script, rgb_color=GREEN)
    assert plug.calls == ["off", "off"]


@pytest.mark.parametrize("target", [PLUG, "all", f"switch.other, {PLUG.upper()}"])
async def test_a_plug_that_drops_out_while_it_obeys_a_person_stays_off(lit, plug, target):
    plug.reports = False
    await lit.do("switch.turn_off", target)
    plug.set("unavailable")
    await lit.on(rgb_color=GREEN)
    plug.set("off")
    await lit.settle()
    assert "on" not in plug.calls


async def test_calls_that_timed_out_do_not_explain_a_later_off(lit, plug, clock):
    await lit.off()
    plug.answers.clear()
    for seconds in (101, 6):
        await lit.after(clock, seconds)
    await lit.on()
    await lit.after(clock, 6)
    plug.set("off")
    await lit.settle()
    assert plug.calls == ["off", "on"]


async def test_our_own_off_that_comes_after_its_timeout_is_not_a_persons(lit, plug, clock):
    await lit.off()
    plug.answers.clear()
    for seconds in (101, 6):
        await lit.after(clock, seconds)
    await lit.on()
    plug.set("off")
    plug.answers.set()
    await lit.settle()
    assert (plug.state, (await lit.after(clock, 20)).pixels) == ("on", [RED])


async def test_an_action_on_a_plug_of_unknown_state_is_no_drop_out(lit, plug):
    plug.set("unknown")
    await lit.do("switch.turn_off", PLUG)
    assert plug.calls == ["off"]


@pytest.mark.parametrize("with_restart", [False, True])
async def test_it_is_noticed_while_the_strip_is_disabled(hass, lit, plug, restart, with_restart):
    await hass.config_entries.async_set_disabled_by(lit.entry.entry_id, ConfigEntryDisabler.USER)
    plug.set("off")
    await hass.async_block_till_done()
    if with_restart:
        await restart()
    await hass.config_entries.async_set_disabled_by(lit.entry.entry_id, None)
    await lit.settle()
    assert plug.calls == []


async def test_a_strip_that_is_enabled_again_gets_back_what_we_switched_off(hass, lit, plug, clock):
    await hass.config_entries.async_set_disabled_by(lit.entry.entry_id, ConfigEntryDisabler.USER)
    await plug.after(clock, 101)
    await hass.config_entries.async_set_disabled_by(lit.entry.entry_id, None)
    await lit.settle()
    assert plug.calls == ["off", "on"]


async def test_it_belongs_to_the_plug_and_not_to_the_strip(hass, unplugged, plug):
    hass.states.async_set("switch.other", "off")
    await unplugged.set_options(supply="switch.other")
    assert unplugged.entry.runtime_data.supply.state == "starting"
    await unplugged.set_options(supply=PLUG)
    assert plug.calls == []


@pytest.mark.parametrize("has_strip", [False, True])
async def test_it_lasts_when_the_plug_takes_the_id_of_one_that_is_gone(
    hass, unplugged, plug, has_strip
):
    other = await Strip.add(hass, "virtual", name="Other", chip="hd107s", led_count=1)
    hass.states.async_set("switch.old", "off")
    await other.set_options(supply="switch.old")
    if not has_strip:
        await other.set_options(supply=None)
    hass.states.async_remove("switch.old")
    plug.rename("switch.old")
    await unplugged.settle()
    assert (unplugged.entry.options["supply"], plug.calls) == ("switch.old", [])


async def test_a_plug_that_goes_off_with_its_fading_light_is_simply_off(lit, plug):
    await lit.off(transition=9)
    plug.set("off")
    await lit.settle()
    await lit.hass.async_block_till_done()
    assert (plug.calls, data_of(light_file(lit, "state"))["is_on"]) == ([], False)
    await lit.do("pixel_strip.alert")
    assert plug.calls == ["on"]


@pytest.mark.parametrize(("report", "color"), [("on", RED), ("off", BLACK)])
async def test_without_a_record_the_strip_stays_lit_until_the_plug_reports_off(
    hass, lit, plug, clock, restart, report, color
):
    await hass.config_entries.async_unload(lit.entry.entry_id)
    strip_file(lit).write_text("")
    plug.set("unavailable")
    await restart(lit)
    plug.set("unknown")
    await lit.settle()
    assert {frame.pixels[0] for frame in lit.frames()} == {RED}
    plug.set(report)
    assert ((await lit.after(clock, 1)).pixels, plug.calls) == ([color], [])


async def test_without_a_record_a_black_light_is_no_sign_of_it(hass, strip, plug, restart):
    await strip.on(rgb_color=BLACK)
    await hass.config_entries.async_unload(strip.entry.entry_id)
    strip_file(strip).write_text("")
    await restart(strip)
    await strip.on(rgb_color=RED)
    assert plug.calls == ["on"]


@pytest.mark.parametrize(("states", "calls"), [(["off"], []), (["unavailable", "off"], ["on"])])
async def test_a_strip_in_a_long_fade_out_is_lit(lit, plug, states, calls):
    await lit.off(transition=1800)
    for state in states:
        plug.set(state)
    await lit.do("pixel_strip.alert")
    assert plug.calls == calls


@pytest.mark.parametrize("color", [RED, BLACK])
async def test_a_persons_call_counts_before_the_plug_reports(lit, plug, restart, color):
    await lit.on(rgb_color=color)
    plug.reports = False
    await lit.do("switch.turn_off", PLUG)
    plug.set("unavailable")
    await restart(lit)
    plug.set("off")
    await lit.on(rgb_color=GREEN)
    assert plug.calls == ["off"]


async def test_a_light_that_goes_on_before_the_plugs_report_gets_power(lit, plug, clock):
    plug.reports = False
    await lit.do("switch.turn_off", PLUG)
    await lit.off()
    await lit.on()
    assert plug.calls == ["off", "on"]
    for state in ("off", "on"):
        plug.set(state)
    assert (await lit.after(clock, 21)).pixels == [RED]


@pytest.mark.parametrize("state", ["on", "unavailable"])
async def test_a_call_without_effect_leaves_the_strip_lit_and_is_remembered(
    lit, plug, clock, state
):
    plug.reports = False
    plug.set(state)
    await lit.do("switch.turn_off", PLUG)
    await lit.after(clock, 500)
    assert {frame.pixels[0] for frame in lit.frames()} == {RED}
    for report in ("unavailable", "off"):
        plug.set(report)
    assert ((await lit.settle()).pixels, "on" in plug.calls) == ([BLACK], False)


async def test_the_late_report_of_our_own_on_does_not_undo_a_persons_call(strip, plug, clock):
    plug.reports = False
    await strip.on()
    await strip.do("switch.turn_off", PLUG)
    for report in ("on", "unavailable", "off"):
        plug.set(report)
        await strip.after(clock, 21)
    assert plug.calls == ["on", "off"]


@pytest.mark.parametrize(("was_lit", "calls"), [(True, ["off"]), (False, ["off", "on"])])
async def test_it_goes_by_the_strip_at_the_call_and_not_at_the_report(lit, plug, was_lit, calls):
    plug.reports = False
    if not was_lit:
        await lit.off()
    await lit.do("switch.turn_off", PLUG)
    await lit.off()
    plug.set("off")
    await lit.do("pixel_strip.alert")
    assert plug.calls == calls


async def test_a_call_to_turn_it_on_takes_the_call_to_turn_it_off_back(lit, plug):
    plug.reports = False
    for action in ("switch.turn_off", "switch.turn_on"):
        await lit.do(action, PLUG)
    for report in ("unavailable", "off"):
        plug.set(report)
    await lit.settle()
    assert plug.calls == ["off", "on", "on"]


async def test_a_plug_that_ignored_a_persons_call_still_goes_off_after_the_hold(lit, plug, clock):
    plug.reports = False
    await lit.do("switch.turn_off", PLUG)
    plug.reports = True
    await lit.off()
    await lit.after(clock, 101)
    await lit.do("pixel_strip.alert")
    assert (plug.calls, plug.state) == (["off", "off"], "off")


@pytest.mark.parametrize("action", ["switch.turn_on", "switch.toggle"])
async def test_a_call_that_cannot_reach_the_plug_takes_nothing_back(hass, lit, plug, action):
    hass.services.async_register("switch", "toggle", lambda _call: None)
    plug.reports = False
    await lit.do("switch.turn_off", PLUG)
    plug.set("unavailable")
    await lit.do(action, PLUG)
    plug.set("off")
    await lit.settle()
    assert plug.calls == ["off"]


@pytest.mark.parametrize("fault", ["fails", "never reports"])
async def test_the_button_ends_it_for_a_plug_that_never_came_on(strip, plug, clock, fault):
    plug.reports, plug.error = False, HomeAssistantError() if fault == "fails" else None
    await strip.on()
    plug.error = None
    await strip.do("switch.turn_off", PLUG)
    await strip.after(clock, 0 if fault == "fails" else 61)
    for report in ("on", "unavailable", "off"):
        plug.set(report)
        await strip.after(clock, 21)
    assert plug.calls == ["on", "off", "on"]


@pytest.mark.parametrize("report", ["on", "unknown"])
@pytest.mark.parametrize("was_lit", [False, True])
async def test_a_call_that_was_lost_does_not_leave_it_on(hass, lit, plug, clock, was_lit, report):
    if not was_lit:
        await lit.off()
    plug.set("unavailable")
    await lit.do("switch.turn_off", PLUG)
    await hass.config_entries.async_remove(lit.entry.entry_id)
    plug.set(report)
    await plug.after(clock, 101)
    assert plug.state == "off"


async def test_an_off_of_ours_that_was_ignored_does_not_explain_the_button(lit, plug, clock):
    plug.reports = False
    await lit.do("switch.turn_off", PLUG)
    await lit.off()
    await lit.after(clock, 101)
    await lit.do("pixel_strip.alert", duration=100)
    await lit.do("switch.turn_on", PLUG)
    plug.set("off")
    await lit.settle()
    assert plug.calls == ["off", "off", "on"]


async def test_a_plug_that_was_told_off_is_its_owners_after_the_last_hold(hass, lit, plug, clock):
    plug.reports = False
    plug.set("unknown")
    await lit.do("switch.turn_off", PLUG)
    await hass.config_entries.async_remove(lit.entry.entry_id)
    await plug.after(clock, 101)
    plug.calls.clear()
    plug.set("on")
    await plug.after(clock, 500)
    assert plug.calls == []


@pytest.mark.parametrize("state", ["on", "unknown"])
async def test_a_plug_that_was_told_off_is_told_again_until_it_obeys(hass, lit, plug, clock, state):
    plug.reports = False
    plug.set(state)
    await lit.do("switch.turn_off", PLUG)
    plug.error = HomeAssistantError() if state == "unknown" else None
    await hass.config_entries.async_remove(lit.entry.entry_id)
    await plug.after(clock, 101)
    plug.reports, plug.error = True, None
    await plug.after(clock, 61)
    assert plug.state == "off"


async def test_a_plug_that_ignored_its_offs_is_only_turned_on_for_a_light(lit, plug, clock):
    plug.reports = False
    await lit.do("switch.turn_off", PLUG)
    await lit.off()
    await lit.after(clock, 101)
    plug.calls.clear()
    assert ((await lit.on()).pixels, plug.calls) == ([RED], ["on"])


@pytest.mark.parametrize("hangs", [False, True])
async def test_its_owners_call_ends_our_attempts_without_a_strip(hass, lit, plug, clock, hangs):
    plug.reports = False
    if hangs:
        plug.answers.clear()
    await hass.config_entries.async_remove(lit.entry.entry_id)
    await plug.after(clock, 101)
    await hass.services.async_call("switch", "turn_on", {"entity_id": PLUG})
    clock.jump(6)
    await asyncio.sleep(0.01)
    plug.answers.set()
    for _ in range(2):
        await plug.after(clock, 500)
    assert plug.calls == ["off", "on"]
