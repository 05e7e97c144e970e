"""What a release stored must open whole in every later one. Never edit or remake a fixture."""

from pathlib import Path
import shutil

import pytest

from devtools.strip import ENTRIES
from devtools.waiting import until
from tests.support import wire
from tests.support.home import Home
from tests.support.streams import ddp, send

FIXTURES = Path(__file__).parent.parent / "fixtures"
RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)


def test_storage_of_0_1_0(tmp_path):
    home = Home(tmp_path)
    shutil.copytree(FIXTURES / "storage-0.1.0", tmp_path / ".storage", dirs_exist_ok=True)
    with home:
        entries = home.get(f"{ENTRIES}?domain=pixel_strip")
        assert {entry["title"]: entry["num_subentries"] for entry in entries} == {
            "Desk": 6,
            "Porch": 1,
            "Stairs": 1,
            "Sketch": 1,
        }
        desk, porch, stairs, sketch = (
            home.get(f"/api/diagnostics/config_entry/{entry['entry_id']}")["data"]
            for entry in entries
        )
        check_the_spi_strip(home, desk)

        # Their bridge and WLED are not here, so these two are unavailable.
        assert (
            porch["settings"].items()
            >= {"output": "bridge", "chip": "sk6812_rgbw", "port": 6590}.items()
        )
        assert (porch["options"]["white_kelvin"], porch["segments"][0]["shade"]) == (
            3000,
            [10, 20, 30, 255],
        )
        assert (
            stairs["settings"].items()
            >= {"output": "wled", "led_count": 25, "has_white": True}.items()
        )
        assert (
            stairs["segments"][0].items()
            >= {"is_on": True, "brightness": 40, "effect": "candle"}.items()
        )
        assert (sketch["settings"]["led_count"], home.state("light.sketch")["state"]) == (
            20_000,
            "off",
        )
        assert home.state("sensor.sketch_estimated_energy")["state"] == "0.0047"
        assert "damaged" not in home.log()


def check_the_spi_strip(home, diagnostics):
    def last_frame():
        return wire.decode("hd108", home.bus.transfers()[-1:], "bgr")[0]

    assert (
        diagnostics["options"].items()
        >= {
            "default_transition": 0,
            "max_fps": 30,
            "max_current_ma": 5000,
            "channel_ma": 18.5,
            "volts": 5.1,
        }.items()
    )
    frame = last_frame()
    assert (home.bus.transfers()[-1].hz, set(frame.fields)) == (8_000_000, {31})
    # Linear dimming, and a white balance of 100, 80 and 60 %.
    base, red, green, blue = (0.2, 0, 0), (1, 0, 0), (0, 0.8, 0), (0, 0, 0.6)
    expected = {3: base, 4: blue, 5: red, 6: red, 7: blue, 8: green, 9: blue, 13: base, 14: base}
    for led, light in expected.items():
        assert frame.light(led) == pytest.approx(light, abs=1e-4), led
    assert frame.light(10)[0] == frame.light(10)[2] == 0 < frame.light(10)[1], (
        "the effect's palette"
    )

    warm = home.state("light.warm")["attributes"]
    assert (warm["color_temp_kelvin"], warm["brightness"]) == (2700, 90)
    assert home.state("light.effect")["attributes"]["effect"] == "breathe"
    assert home.state("light.dark")["state"] == "off"
    home.call("light.turn_on", "light.dark")
    until(
        lambda: last_frame().light(3) == pytest.approx((0, 0.32, 0), abs=1e-4),
        "the dark segment's colour",
    )


def test_storage_of_0_2_0(tmp_path):
    def pixels():
        return wire.decode("hd107s", home.bus.transfers()[-1:])[0].pixels

    def attributes(light):
        return home.state(light)["attributes"]

    home = Home(tmp_path)
    shutil.copytree(FIXTURES / "storage-0.2.0", tmp_path / ".storage", dirs_exist_ok=True)
    with home:
        assert pixels()[:7] == [RED, RED, BLACK, GREEN, GREEN, BLUE, BLUE]
        # An L, on a panel whose chain runs up each column.
        assert pixels()[10:35] == [BLUE] * 5 + [RED] * 5 + [RED, *[BLUE] * 4] * 2 + [BLUE] * 5
        for color in (RED, GREEN):
            until(lambda color=color: pixels()[36:40] == [color] * 4, "the animation")
        assert attributes("light.wake")["rgb_color"] == list(GREEN)

        home.call("light.turn_on", "light.steps", effect="embers")
        assert home.state("select.steps_effect_palette")["state"] == "lava"
        assert home.state("number.steps_effect_speed")["state"] == "2.0"

        send(ddp([RED, GREEN, BLUE]), 4048)
        until(lambda: pixels()[50:52] == [GREEN, BLUE], "the stream")
        assert home.state("light.show")["state"] == "off"
        hall, kitchen = (
            home.get(f"/api/diagnostics/config_entry/{entry['entry_id']}")["data"]
            for entry in home.get(f"{ENTRIES}?domain=pixel_strip")
        )
        assert {"channels": 32, "universes": [7]} in [each["wants"] for each in hall["inputs"]]
        assert "backward" in [segment.get("sweep") for segment in hall["segments"]]

        chosen = {"dithering": "along_strip", "warm_kelvin": 3000, "lowest_code": 2}
        assert kitchen["options"].items() >= chosen.items()
        home.call("switch.turn_on", "switch.kitchen_all_lights")
        assert attributes("light.counter")["rgbww_color"] == [1, 2, 3, 4, 250]
        assert home.state("light.kitchen")["state"] == "off"
        assert "damaged" not in home.log()
