"""Seeded random events on two strips that share a plug, checked against the supply's rules."""

from random import Random

import pytest

from tests.integration.rig import BLACK, GREEN, RED, Strip
from tests.integration.supply.plug import PLUG

DELAY, HOLD, ALERT_SECONDS = 20, 100, 300


class Home:
    """Acts as people, automations and a plug do, and tracks what the rules then call for."""

    def __init__(self, strips, plug, clock, person, restart, random):
        self.strips, self.plug, self.clock = strips, plug, clock
        self.person, self.restart, self.random = person, restart, random
        self.is_off_by_hand = False
        self.alerts = set()

    @property
    def is_lit(self):
        return bool(self.alerts) or any(strip.state().state == "on" for strip in self.strips)

    async def turn_on(self, strip, context):
        if context or strip.state().state == "off":
            self.is_off_by_hand = False
        await strip.on(context=context, rgb_color=self.random.choice([RED, GREEN]))

    async def turn_off(self, strip, context):
        await strip.off(context=context)

    async def alert(self, strip, context):
        self.is_off_by_hand &= not context
        self.alerts.add(strip)
        await strip.do("pixel_strip.alert", None, context, style="solid", duration=ALERT_SECONDS)

    async def press_the_plugs_button(self, *_):
        if self.plug.state in ("on", "off"):
            self.is_off_by_hand = self.plug.state == "on" and self.is_lit
            self.plug.set("off" if self.plug.state == "on" else "on")

    async def drop_out_or_return(self, *_):
        if self.plug.state != "unavailable":
            self.plug.set("unavailable")
        else:
            self.plug.set(state := self.random.choice(["on", "off"]))
            self.is_off_by_hand &= state == "off"

    async def reload(self, strip, _context):
        self.alerts.discard(strip)
        await strip.reload()

    async def restart_all(self, *_):
        self.alerts.clear()
        await self.restart(*self.random.sample(self.strips, 2))

    async def wait_for_the_delay(self, *_):
        await self.wait(DELAY + 1)
        if self.is_lit and not self.is_off_by_hand and self.strips[0].state().state == "on":
            assert self.strips[0].frames()[-1].pixels != [BLACK]
        await self.wait_for_the_hold()

    async def wait_for_the_hold(self, *_):
        await self.wait(DELAY + 1)
        await self.wait(ALERT_SECONDS + 1)
        self.alerts.clear()
        await self.wait(HOLD + 1)
        assert self.is_lit or self.plug.state != "on"

    async def wait(self, seconds):
        await self.strips[0].after(self.clock, seconds)
        await self.plug.after(self.clock, 0)

    async def step(self):
        events = [self.turn_on, self.turn_off, self.press_the_plugs_button] * 2
        events += [self.alert, self.drop_out_or_return, self.drop_out_or_return, self.reload]
        events += [self.restart_all, self.wait_for_the_delay, self.wait_for_the_hold]
        event, strip = self.random.choice(events), self.random.choice(self.strips)
        context, was_lit = self.random.choice([None, None, self.person()]), self.is_lit
        print(event.__name__, strip.entry.title, "by a person" if context else "")  # noqa: T201
        self.plug.calls.clear()
        await event(strip, context)
        await self.wait(0)

        if self.is_off_by_hand:
            assert not self.plug.calls
            assert all(frame.pixels == [BLACK] for frame in self.strips[0].frames()[-1:])
        elif self.is_lit:
            assert self.plug.state != "off"
            assert "off" not in self.plug.calls
        elif not was_lit:
            assert "on" not in self.plug.calls


@pytest.mark.parametrize("steps", [400, pytest.param(10_000, marks=pytest.mark.soak)])
async def test_the_supply_keeps_its_rules(hass, strip, plug, clock, person, restart, seed, steps):
    other = await Strip.add(hass, "virtual", name="Other", chip="hd107s", led_count=1)
    await other.set_options(supply=PLUG, supply_delay=1, supply_hold=5, default_transition=0)
    home = Home([strip, other], plug, clock, person, restart, Random(seed))
    for _ in range(steps):
        await home.step()
