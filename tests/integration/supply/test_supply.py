"""A supply that a relay or a plug switches."""

import asyncio

from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.integration.rig import BLACK, RED, Strip, choose, error, our_log, until

PLUG = "switch.plug"


class Plug:
    """A smart plug, which can be slow, fail, or report its state late."""

    def __init__(self, hass):
        self.hass, self.calls = hass, []
        self.answers = asyncio.Event()
        self.answers.set()
        self.error = None
        self.reports = True
        self.set("off")

    def set(self, state):
        self.hass.states.async_set(PLUG, state)

    def serve(self):
        async def switch(call):
            self.calls.append(state := call.service.removeprefix("turn_"))
            await self.answers.wait()
            if self.error:
                raise self.error
            if self.reports:
                self.set(state)

        for service in ("turn_on", "turn_off"):
            self.hass.services.async_register("switch", service, switch)


@pytest.fixture
def plug(hass):
    return Plug(hass)


@pytest.fixture
async def strip(add_strip, plug):
    strip = await add_strip(led_count=1, supply=PLUG, supply_delay=20, supply_hold=100)
    plug.serve()
    return strip


def is_dark(strip):
    return all(frame.pixels == [BLACK] for frame in strip.frames())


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


async def test_switched_by_hand_it_is_left_until_the_next_command(strip, plug, clock):
    await strip.on(effect="rainbow")
    await strip.after(clock, 20)
    plug.set("off")
    await strip.after(clock, 50)
    assert plug.calls == ["on"]
    await strip.on(rgb_color=RED)
    assert plug.calls == ["on", "on"]

    await strip.off()
    for seconds in (20, 100):
        await strip.after(clock, seconds)
    plug.set("on")
    for seconds in (20, 100):
        await strip.after(clock, seconds)
    assert plug.calls == ["on", "on", "off", "off"]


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
    await asyncio.sleep(0.01)
    clock.jump(20)
    await until(lambda: not is_dark(strip))


async def test_the_option_is_kept_can_be_cleared_and_is_no_entity_of_ours(strip):
    await strip.set_options(supply_hold=5)
    assert strip.entry.options["supply"] == PLUG
    assert error(await strip.options_form(supply=strip.light)) == "own_supply"
    await strip.set_options(supply=None)
    assert (await strip.on(rgb_color=RED)).pixels == [RED]
