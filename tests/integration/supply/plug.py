"""A stand-in for a smart plug."""

import asyncio

from homeassistant.helpers import entity_registry as er

from tests.integration.rig import BLACK

PLUG = "switch.plug"


def is_dark(strip):
    return all(frame.pixels == [BLACK] for frame in strip.frames())


class Plug:
    """A smart plug, which can be slow, fail, or report its state late."""

    def __init__(self, hass):
        self.hass, self.calls = hass, []
        self.answers = asyncio.Event()
        self.answers.set()
        self.error = None
        self.reports = True
        registry = er.async_get(hass)
        plug = registry.async_get_or_create("switch", "test", "1", suggested_object_id="plug")
        self.entity_id = plug.entity_id
        self.set("off")

    @property
    def state(self):
        return self.hass.states.get(self.entity_id).state

    def set(self, state, context=None):
        self.hass.states.async_set(self.entity_id, state, context=context)

    def rename(self, entity_id):
        """As in core, the old state goes and the new one comes after the registry's event."""
        old, state = self.entity_id, self.state
        er.async_get(self.hass).async_update_entity(old, new_entity_id=entity_id)
        self.hass.states.async_remove(old)
        self.entity_id = entity_id
        self.set(state)

    def serve(self):
        async def switch(call):
            # As in core, a call to an entity that is missing or unavailable does nothing.
            if call.data["entity_id"] != self.entity_id or self.state == "unavailable":
                return
            self.calls.append(state := call.service.removeprefix("turn_"))
            await self.answers.wait()
            if self.error:
                raise self.error
            if self.reports:
                self.set(state, call.context)

        for service in ("turn_on", "turn_off"):
            self.hass.services.async_register("switch", service, switch)

    async def after(self, clock, seconds):
        """Let time pass where no strip may be loaded."""
        for jump in (seconds, 0):
            await self.hass.async_block_till_done()
            for _ in range(20):
                await asyncio.sleep(0)
            clock.jump(jump)
