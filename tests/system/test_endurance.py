"""Floods, hangs and crashes in a real Home Assistant. `-s` shows the figures of docs/faults.md."""

from contextlib import closing
import json
import random
import sqlite3
import statistics
import time

import pytest

from devtools.bridge import KEY, running_bridge
from devtools.server import free_port
from devtools.usage import resident_megabytes
from devtools.waiting import until
from tests.support import browser, wire
from tests.support.bus import FakeBus
from tests.support.home import log_records

RED, BLUE = (255, 0, 0), (0, 0, 255)
# Python's allocator and Home Assistant's own caches move this much without any leak.
FLAT_MEGABYTES = 5


def wait_for(bus, pixels):
    def is_shown():
        return (frames := wire.decode("hd107s", bus.transfers()[-4:])) and frames[
            -1
        ].pixels == pixels

    until(is_shown, "the picture")


def our_records(home):
    return [
        record for record in log_records(home.log()) if "[custom_components.pixel_strip]" in record
    ]


def flood(home, light, commands):
    """Send commands as fast as they are answered, a hundred at a time."""
    with home.websocket() as connection:
        for number, data in enumerate(commands, 1):
            call = {"type": "call_service", "domain": "light", "service": "turn_on"}
            connection.send(
                json.dumps({"id": number, **call, "service_data": {"entity_id": light, **data}})
            )
            if number % 100 == 0:
                assert all(json.loads(connection.recv())["success"] for _ in range(100))


def reply_milliseconds(home):
    def once():
        start = time.monotonic()
        home.get("/api/")
        return 1000 * (time.monotonic() - start)

    return statistics.median(once() for _ in range(100))


@pytest.mark.soak
def test_10000_commands_during_an_effect(start_home, seed):
    home, dice = start_home(), random.Random(seed)
    strip = home.add_strip(led_count=300)
    top = strip.add_segment("Top", 1, 299)
    home.call("light.turn_on", strip.light, effect="rainbow")
    effects = home.state(top)["attributes"]["effect_list"]

    def commands(count):
        for _ in range(count - 1):
            color = [dice.randrange(256) for _ in range(3)]
            yield {
                "rgb_color": color,
                "brightness": dice.randint(1, 255),
                "effect": dice.choice(effects),
            }
        yield {"rgb_color": BLUE, "brightness": 255}

    flood(home, top, commands(2000))
    before, start = resident_megabytes(home.pid), time.monotonic()
    flood(home, top, commands(10_000))
    seconds, growth = time.monotonic() - start, resident_megabytes(home.pid) - before
    print(f"10,000 commands in {seconds:.1f} s; memory {growth:+.1f} MB")
    until(
        lambda: wire.decode("hd107s", home.bus.transfers()[-1:])[0].pixels[:299] == [BLUE] * 299,
        "blue",
    )
    assert growth < FLAT_MEGABYTES


@pytest.mark.parametrize("fault", [pytest.param("slow", marks=pytest.mark.soak), "hung"])
def test_a_bad_bus_does_not_hold_home_assistant(start_home, fault):
    home = start_home()
    strip = home.add_strip()
    idle = reply_milliseconds(home)
    home.bus.delay(200) if fault == "slow" else home.bus.hang()
    home.call("light.turn_on", strip.light, effect="rainbow")
    busy = reply_milliseconds(home)
    if fault == "slow":
        home.call("light.turn_on", strip.light, rgb_color=RED)
        wait_for(home.bus, [RED] * 10)
    else:
        until(lambda: home.state(strip.light)["state"] == "unavailable", "the light to go")
    start = time.monotonic()
    home.stop()
    seconds = time.monotonic() - start
    print(f"{fault}: replies in {busy:.1f} ms (idle: {idle:.1f}); stopped in {seconds:.1f} s")
    assert home.server.process.returncode == 0
    assert "still running" not in home.log()


@pytest.mark.soak
def test_100_kills_of_the_bridge_in_mid_frame(start_home, tmp_path, seed):
    home, port, dice = start_home(), free_port(), random.Random(seed)
    capture = FakeBus(tmp_path, "wire")
    with running_bridge(port, capture.capture, tmp_path / "log"):
        # Each frame is 40 ms on the wire and the next is waiting, so there is no between.
        strip = home.add_strip("bridge", led_count=5000, host="127.0.0.1", port=port, key=KEY)
        home.call("light.turn_on", strip.light, effect="rainbow")
        time.sleep(2)
    before, waits = resident_megabytes(home.pid), []
    for _ in range(99):
        capture.capture.write_bytes(b"")
        with running_bridge(port, capture.capture, tmp_path / "log"):
            start = time.monotonic()
            until(capture.transfers, "a frame")
            waits.append(time.monotonic() - start)
            time.sleep(dice.uniform(0.1, 0.3))
    growth = resident_megabytes(home.pid) - before
    with running_bridge(port, capture.capture, tmp_path / "log"):
        until(lambda: home.state(strip.light)["state"] == "on", "the light to come back")
        warnings = len(our_records(home))
        home.call("light.turn_on", strip.light, rgb_color=BLUE)
        wait_for(capture, [BLUE] * 5000)
    print(f"back within {max(waits):.1f} s; {warnings} warnings; memory {growth:+.1f} MB")
    assert warnings == 100
    assert growth < FLAT_MEGABYTES


@pytest.mark.soak
def test_kill_9_brings_back_the_state_of_20_seconds_earlier(start_home):
    home = start_home()
    strip = home.add_strip()
    top = strip.add_segment("Top", 1, 5)
    home.restart()  # so that core has saved the strip itself
    home.call("light.turn_on", strip.light, rgb_color=RED)
    home.call("pixel_strip.paint", top, colors=["blue"])
    time.sleep(20)
    home.kill()
    home.bus.mark()
    home.start()
    wait_for(home.bus, [BLUE] * 5 + [RED] * 5)
    assert len({transfer.data for transfer in home.bus.transfers()}) == 1


def test_a_restart_shows_only_dim_blue(start_home):
    home = start_home()
    strip = home.add_strip()
    home.call("light.turn_on", strip.light, rgb_color=BLUE, brightness=5, transition=0)
    wait_for(home.bus, [(0, 0, 17)] * 10)
    home.bus.mark()
    home.restart()
    strip.wait_until_available()
    frames = wire.decode("hd107s", home.bus.transfers())
    assert {(*frame.pixels, *frame.fields) for frame in frames} == {((0, 0, 17),) * 10 + (1,) * 10}


@pytest.mark.soak
@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: text.replace("brightness", "br\u00efghtness"),
        lambda _: "[1]",
    ],
    ids=["cut off", "garbled", "another shape"],
)
def test_damaged_state_comes_up_off_with_one_warning(start_home, damage):
    home = start_home()
    strip = home.add_strip()
    home.call("light.turn_on", strip.light)
    home.stop()
    (file,) = (home.folder / ".storage/pixel_strip" / strip.entry_id).glob("*.state")
    file.write_text(damage(file.read_text()))
    since = len(home.log())
    home.start()
    strip.wait_until_available()
    assert home.state(strip.light)["state"] == "off"
    records = [record for record in log_records(home.log()[since:]) if "pixel_strip" in record]
    # The loader says at every start that this is a custom integration.
    (record,) = (record for record in records if "[homeassistant.loader]" not in record)
    assert "WARNING" in record


@pytest.mark.soak
def test_ten_minutes_of_an_effect_with_the_card_open(start_home):
    home = start_home(recorder=True)
    strip = home.add_strip("virtual", led_count=1000)
    home.call("light.turn_on", strip.light, effect="aurora")

    def recorded(entities):
        tables = "states join states_meta m using (metadata_id)"
        query = f"select count(*) from {tables} where m.entity_id like ?"
        with closing(sqlite3.connect(home.folder / "home-assistant_v2.db")) as database:
            return database.execute(query, (entities,)).fetchone()[0]

    with browser.open_chromium() as chromium, browser.open_page(chromium, home) as page:
        page.goto(browser.save_dashboard(home, {"type": browser.CARD, "entity": strip.light}))
        page.wait_for_timeout(30_000)
        before, rows = resident_megabytes(home.pid), recorded("light.%")
        page.wait_for_timeout(600_000)
        growth = resident_megabytes(home.pid) - before
        card = page.locator("pixel-strip-card")
        drawn = browser.colors_drawn(card)
        until(lambda: browser.colors_drawn(card) != drawn, "the card to move")
    print(f"10 minutes: memory {growth:+.1f} MB; {recorded('%power')} power states")
    assert 0 < rows == recorded("light.%")
    assert growth < FLAT_MEGABYTES
