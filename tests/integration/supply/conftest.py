"""A strip of one LED on a plug."""

from homeassistant.core import Context
import pytest

from custom_components.pixel_strip.supply import registry
from tests.integration.rig import RED
from tests.integration.supply.plug import PLUG, Plug


@pytest.fixture
def plug(hass):
    return Plug(hass)


@pytest.fixture
async def strip(add_strip, plug):
    strip = await add_strip(led_count=1, supply=PLUG, supply_delay=20, supply_hold=100)
    plug.serve()
    return strip


@pytest.fixture
async def lit(strip, plug, clock):
    """The strip once it shows red, with the calls and frames so far forgotten."""
    await strip.on(rgb_color=RED)
    assert (await strip.after(clock, 20)).pixels == [RED]
    plug.calls.clear()
    strip.wire.mark()
    return strip


@pytest.fixture
def person(hass_admin_user):
    """Makes a person's context, as each of their calls has a new one."""
    return lambda: Context(user_id=hass_admin_user.id)


@pytest.fixture
def restart(hass):
    """Loads strips one after the other, with nothing left in memory of their supplies."""

    async def restart(*strips):
        for strip in strips:
            await hass.config_entries.async_unload(strip.entry.entry_id)
        for controller in hass.data.pop(registry._CONTROLLERS).values():
            controller.close()
        del hass.data[registry._KNOWN_STRIPS]
        for strip in strips:
            await hass.config_entries.async_setup(strip.entry.entry_id)
            await strip.settle()

    return restart
