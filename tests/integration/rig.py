"""Drive a strip as a user does, and read it as its LEDs do."""

import asyncio
from contextlib import asynccontextmanager
import time

from homeassistant.config_entries import SOURCE_RECONFIGURE, SOURCE_USER
from homeassistant.data_entry_flow import FlowResultType, section
from homeassistant.helpers import entity_registry as er

from custom_components.pixel_strip.const import DOMAIN
from custom_components.pixel_strip.model.segments import SHAPE_DEFAULTS
from tests.support import wire

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
WHITE, BLACK = (255, 255, 255), (0, 0, 0)
COLORS = ("red", "green", "blue", "white")
PLACING = ("name", "protocol", "first_led", "last_led")
TIMEOUT = 20  # seconds; only a failing test waits so long


async def until(condition):
    """Return the condition's first true value."""
    start = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - start
        assert waited < TIMEOUT, "it never happened"
        # Most waits are for a few turns of the loop, which need no timer.
        await asyncio.sleep(0 if waited < 0.001 else 0.002)
    return result


def our_log(caplog):
    """Return the integration's own log records."""
    return [record for record in caplog.records if record.name == f"custom_components.{DOMAIN}"]


async def make_group(hass, name, members):
    """Make a light group, as the Helpers page does."""
    flow = await hass.config_entries.flow.async_init("group", context={"source": SOURCE_USER})
    await answer(hass, await choose(hass, flow, "light"), name=name, entities=members)
    await hass.async_block_till_done()
    return f"light.{name}"


async def open_form(hass, output):
    """Start adding a strip, and return the output's form."""
    menu = await hass.config_entries.flow.async_init(DOMAIN, context={"source": SOURCE_USER})
    return await choose(hass, menu, output)


async def choose(hass, menu, option):
    assert menu["type"] is FlowResultType.MENU, menu
    return await answer(hass, menu, next_step_id=option)


async def answer(hass, form, **answers):
    """Submit a form of the config flow, with its other fields as they were filled in."""
    filled = shown(form) if form["type"] is FlowResultType.FORM else {}
    return await hass.config_entries.flow.async_configure(form["flow_id"], filled | answers)


async def look_and_answer(hass, menu, wire_end, frames, dark_up_to=0):
    """Answer the colour check with what the first LED shows, and return its last menu."""
    while menu["step_id"] in ("check_color", "check_lowest"):
        first_led = (await until(frames))[-1].pixels[0]
        if menu["step_id"] == "check_lowest":
            seen = "glow" if min(first_led[:3]) > dark_up_to else "dark"
        else:
            names = COLORS if len(first_led) < 5 else (*COLORS[:3], "warm_white", "cold_white")
            lit = [name for name, value in zip(names, first_led, strict=False) if value]
            (seen,) = lit or ["nothing"]
        wire_end.mark()
        menu = await choose(hass, menu, f"saw_{seen}")
    return menu


def shown(form):
    """Return the values that a form is filled in with."""
    fields = form["data_schema"].schema
    suggested = {str(key): key.description["suggested_value"] for key in fields if key.description}
    return {name: value for name, value in suggested.items() if value != ""}


def filled(form, answers):
    """Return what the frontend sends for a form with these answers, each in its section."""
    answers, sections = dict(answers), {}
    for title, part in form["data_schema"].schema.items():
        if isinstance(part, section):
            names = map(str, part.schema.schema)
            typed = {name: answers.pop(name) for name in names if name in answers}
            sections[str(title)] = _sent(shown({"data_schema": part.schema}) | typed)
    return _sent(shown(form) | answers) | sections


def _sent(values):
    """As in the frontend, a field that is cleared is not sent."""
    return {name: value for name, value in values.items() if value is not None}


def error(form):
    assert form["type"] is FlowResultType.FORM, form
    (key,) = form["errors"].values()
    return key


class Strip:
    """A config entry, and the wire at its far end: anything with `mark` and `transfers`."""

    def __init__(self, hass, entry, wire_end):
        self.hass, self.entry, self.wire = hass, entry, wire_end

    @classmethod
    async def add(cls, hass, output, wire_end=None, name="Strip", **answers):
        menu = await answer(hass, await open_form(hass, output), name=name, **answers)
        return await cls.finish(hass, menu, wire_end)

    @classmethod
    async def finish(cls, hass, menu, wire_end):
        done = await choose(hass, menu, "finish")
        await hass.async_block_till_done()
        return cls(hass, done["result"], wire_end)

    @property
    def light(self):
        """The oldest segment's light."""
        return self.light_of(next(iter(self.entry.subentries)))

    @property
    def statistics(self):
        return self.entry.runtime_data.player.statistics

    def light_of(self, segment_id):
        return er.async_get(self.hass).async_get_entity_id("light", DOMAIN, segment_id)

    def segment_id(self, light):
        return er.async_get(self.hass).async_get(light).config_subentry_id

    def state(self, light=None):
        return self.hass.states.get(light or self.light)

    def entity(self, domain, light=None):
        """Return the id of the entity of a domain beside a light, or on the strip's own device."""
        (found,) = (
            entity.entity_id
            for entity in er.async_entries_for_config_entry(
                er.async_get(self.hass), self.entry.entry_id
            )
            if (entity.domain, entity.config_subentry_id)
            == (domain, light and self.segment_id(light))
        )
        return found

    def sensor(self, key):
        unique_id = f"{self.entry.entry_id}_{key}"
        return self.state(er.async_get(self.hass).async_get_entity_id("sensor", DOMAIN, unique_id))

    def frames(self):
        """Return the frames since the last command, or since `wire.mark`."""
        return wire.decode(self.entry.data["chip"], self.wire.transfers())

    async def settle(self):
        """Wait until the frame loop has done all that is due, and return the last frame, if any."""
        await self.hass.async_block_till_done()
        coordinator = self.entry.runtime_data
        player, frames = coordinator.player, coordinator.player._frames
        for _ in range(3):  # timers that are due fire first
            await asyncio.sleep(0)
        await until(
            lambda: (
                not coordinator.stack._batch._next_turn
                and (not player.working or not (frames._has_news() or frames._sleeper.done()))
                and (not player.working or getattr(player._output, "_is_written", True))
            )
        )
        return sent[-1] if self.wire and (sent := self.frames()) else None

    async def do(self, action, light=None, context=None, **data):
        """Call an action, and return the frame that it leads to."""
        if self.wire:
            self.wire.mark()
        target = {} if action.startswith("scene.apply") else {"entity_id": light or self.light}
        await self.hass.services.async_call(
            *action.split("."), target | data, blocking=True, context=context
        )
        return await self.settle()

    async def on(self, light=None, **data):
        return await self.do("light.turn_on", light, **data)

    async def off(self, light=None, **data):
        return await self.do("light.turn_off", light, **data)

    async def after(self, clock, seconds):
        """Let time pass, and return the newest frame."""
        # A frame that is on its way must not see the jump, or it would time out.
        await self.settle()
        clock.jump(seconds)
        return await self.settle()

    async def segment_form(self, light=None, **answers):
        """Submit the form for a new segment, or for the light's."""
        flows = self.hass.config_entries.subentries
        form = await self._subentry_form("segment", light)
        if form["type"] is not FlowResultType.FORM:
            return form
        result = await flows.async_configure(form["flow_id"], filled(form, answers))
        await self.hass.async_block_till_done()
        return result

    async def add_segment(self, name, first_led, last_led, **more):
        """Return the new light."""
        result = await self.segment_form(name=name, first_led=first_led, last_led=last_led, **more)
        assert result["type"] is FlowResultType.CREATE_ENTRY, result
        await self.settle()
        return self.light_of(list(self.entry.subentries)[-1])

    async def input_form(self, light=None, **answers):
        """Submit both forms for a new live input, or for the light's."""
        flows, result = (
            self.hass.config_entries.subentries,
            await self._subentry_form("input", light),
        )
        first = {key: answers.pop(key) for key in (*SHAPE_DEFAULTS, *PLACING) if key in answers}
        for typed in (first, answers):
            if result["type"] is FlowResultType.FORM and not result["errors"]:
                result = await flows.async_configure(result["flow_id"], filled(result, typed))
        await self.hass.async_block_till_done()
        return result

    async def add_input(self, name="Stream", **answers):
        """Return the new light."""
        result = await self.input_form(name=name, **{"protocol": "ddp"} | answers)
        assert result["type"] is FlowResultType.CREATE_ENTRY, result
        await self.settle()
        return self.light_of(list(self.entry.subentries)[-1])

    async def _subentry_form(self, kind, light):
        context = {"source": SOURCE_USER}
        if light:
            context = {"source": SOURCE_RECONFIGURE, "subentry_id": self.segment_id(light)}
        flows = self.hass.config_entries.subentries
        return await flows.async_init((self.entry.entry_id, kind), context=context)

    async def remove_segment(self, light):
        self.hass.config_entries.async_remove_subentry(self.entry, self.segment_id(light))
        return await self.settle()

    async def options_form(self, **answers):
        """Submit the options, each in its section."""
        flows = self.hass.config_entries.options
        form = await flows.async_init(self.entry.entry_id)
        return await flows.async_configure(form["flow_id"], filled(form, answers))

    async def set_options(self, **answers):
        result = await self.options_form(**answers)
        assert result["type"] is FlowResultType.CREATE_ENTRY, result
        return await self.settle()

    async def reconfigure_form(self, **answers):
        context = {"source": SOURCE_RECONFIGURE, "entry_id": self.entry.entry_id}
        form = await self.hass.config_entries.flow.async_init(DOMAIN, context=context)
        return await answer(self.hass, form, **answers)

    async def reconfigure(self, **answers):
        done = await choose(self.hass, await self.reconfigure_form(**answers), "finish")
        assert done["reason"] == "reconfigure_successful"
        return await self.settle()

    async def reload(self):
        await self.hass.config_entries.async_reload(self.entry.entry_id)
        return await self.settle()

    @asynccontextmanager
    async def unloaded(self):
        """Unload the strip for the block, in which its files can be changed."""
        await self.hass.config_entries.async_unload(self.entry.entry_id)
        yield
        await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.settle()

    async def becomes(self, state, clock=None):
        """Wait for the light's state. Given a clock, skip the pauses between retries."""

        def has_it():
            if (
                clock
                and self.entry.runtime_data.player._task.get_coro().cr_await.__name__ == "sleep"
            ):
                clock.jump(0.5)
            return self.state().state == state

        await until(has_it)
