"""The `Home` class, which the other system tests use."""

import json

import pytest

from devtools.client import RefusedError
from devtools.config_folder import DOMAIN, installed_path
from devtools.flows import CONFIG_FLOW, walk
from devtools.waiting import until

FAULTY_FLOW = f'''
from homeassistant.config_entries import ConfigFlow

class Flow(ConfigFlow, domain="{DOMAIN}"):
    async def async_step_user(self, user_input=None):
        self.hass.loop.call_soon(lambda: 1 / 0)
        open(__file__).close()
        return self.async_abort(reason="faulty")
'''


def test_a_crash_and_a_blocking_call_are_noticed(start_home, tmp_path):
    faulty = installed_path(tmp_path)
    faulty.mkdir(parents=True)
    manifest = {"domain": DOMAIN, "name": "Faulty", "version": "1.0.0", "config_flow": True}
    (faulty / "manifest.json").write_text(json.dumps(manifest))
    (faulty / "__init__.py").touch()
    (faulty / "config_flow.py").write_text(FAULTY_FLOW)
    home = start_home(tmp_path)

    with pytest.raises(RefusedError, match="faulty"):
        walk(home, CONFIG_FLOW, {"handler": DOMAIN}, {})
    home.stop()

    with pytest.raises(AssertionError, match=r"(?s)blocking call to open.*ZeroDivisionError"):
        home.check_log()


def test_a_refused_form_gives_its_errors(home):
    strip = home.add_strip(led_count=10)
    with pytest.raises(RefusedError, match="last_led"):
        strip.add_segment("Too long", 5, 11)
    assert strip.lights() == {strip.light}


def test_options_reach_the_bus(home):
    strip = home.add_strip()
    strip.set_options(clock_khz=8000)
    home.call("light.turn_on", strip.light)
    assert until(lambda: any(t.hz == 8_000_000 for t in home.bus.transfers()), "the new clock")


def test_a_strip_can_be_reconfigured_reloaded_and_removed(home):
    strip = home.add_strip(led_count=10)
    strip.reconfigure(led_count=20)
    end = strip.add_segment("End", 11, 20)
    strip.reload()
    assert strip.lights() == {strip.light, end}
    strip.remove()
    assert not strip.lights()


def test_a_killed_home_starts_again_with_its_recorder(start_home):
    home = start_home(recorder=True)
    home.restart()  # saves the login
    first_pid = home.pid

    home.kill()
    assert not home.answers("/api/config")
    home.start()

    assert home.pid != first_pid
    assert "recorder" in home.get("/api/config")["components"]
    assert "could not validate that the sqlite3 database" in home.log()
