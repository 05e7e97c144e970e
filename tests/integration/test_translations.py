"""Every text that the code can ask for is there, with the placeholders that it is given."""

import ast
import json
from pathlib import Path
import re

from homeassistant.util.yaml import load_yaml_dict
import pytest

from custom_components import pixel_strip
from custom_components.pixel_strip import repairs
from custom_components.pixel_strip.config_flow import PixelStripConfigFlow
from custom_components.pixel_strip.const import (
    Dimming,
    DimmingCurve,
    Dithering,
    Encoding,
    ResponseKind,
)
from custom_components.pixel_strip.render.alerts import AlertStyle
from custom_components.pixel_strip.render.effects import EFFECTS
from custom_components.pixel_strip.render.images import Fit
from custom_components.pixel_strip.render.palettes import PALETTES
from custom_components.pixel_strip.render.shape import Corner, Direction
from custom_components.pixel_strip.sensor import SENSORS
from custom_components.pixel_strip.services.pictures import PAINT_MODES
from custom_components.pixel_strip.services.registration import ACTIONS
from tests.integration.texts import TEXTS, placeholders

FOLDER = Path(pixel_strip.__file__).parent
ICONS = json.loads((FOLDER / "icons.json").read_text())
SERVICES = load_yaml_dict(FOLDER / "services.yaml")
FORM_ERRORS = (
    TEXTS["config"]["error"]
    | TEXTS["config_subentries"]["segment"]["error"]
    | {"too_many_segments": TEXTS["config_subentries"]["segment"]["abort"]["too_many_segments"]}
    | TEXTS["config_subentries"]["input"]["error"]
    | {"too_many_inputs": TEXTS["config_subentries"]["input"]["abort"]["too_many_inputs"]}
    | TEXTS["options"]["error"]
)


def raised(*names):
    """Return the keys that the source passes to these callables, with their placeholders."""
    found = []
    for file in FOLDER.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in names:
                key = node.args[0]
                given = {keyword.arg for keyword in node.keywords}
                keys = [key.body, key.orelse] if isinstance(key, ast.IfExp) else [key]
                found += [(key.value, given) for key in keys if isinstance(key, ast.Constant)]
    return found


def test_errors_of_forms_and_outputs():
    errors = raised("OutputError", "FormError")
    for key, given in errors:
        assert placeholders(FORM_ERRORS[key]) <= given, key
    assert {key for key in FORM_ERRORS if not key.endswith("_range")} <= {key for key, _ in errors}


def test_errors_of_actions():
    errors = raised("validation_error") + [
        (key, given | {"name"}) for key, given in raised("ImageError")
    ]
    errors += [("presets_not_written", {"light"})]
    for key, given in errors:
        assert placeholders(TEXTS["exceptions"][key]["message"]) == given, key
    assert set(TEXTS["exceptions"]) == {key for key, _ in errors}


def test_repairs():
    given = dict(raised("OutputError")) | {repairs.WLED_SETTINGS: {"settings"}}
    given[repairs.PORT_IN_USE] = {"port"}
    lists = re.findall(r'_report_list\(hass, entry, "(\w+)"', (FOLDER / "repairs.py").read_text())
    given |= {key: {"items"} for key in lists}
    others = repairs.PORT_IN_USE, repairs.WLED_SETTINGS
    assert set(TEXTS["issues"]) == {*repairs.REPAIRS, *others, *lists}
    for key, text in TEXTS["issues"].items():
        assert placeholders(text["title"]) == {"name"}
        body = text["fix_flow"]["step"]["confirm"] if "fix_flow" in text else text
        assert placeholders(body["description"]) <= given[key], "a user's text would be Markdown"


def test_every_step_with_a_text_exists():
    assert all(
        hasattr(PixelStripConfigFlow, f"async_step_{step}") for step in TEXTS["config"]["step"]
    )


@pytest.mark.parametrize("action", ACTIONS)
def test_actions_and_their_fields(action):
    fields = set(map(str, ACTIONS[action].schema))
    text = TEXTS["services"][action]
    assert set(SERVICES[action]["fields"]) == set(text["fields"]) == fields
    assert all(part["name"] and part["description"] for part in (text, *text["fields"].values()))
    assert re.fullmatch("mdi:[a-z-]+", ICONS["services"][action]["service"])
    for field in SERVICES[action]["fields"].values():
        if select := field["selector"].get("select"):
            assert select["options"] == list(
                TEXTS["selector"][select["translation_key"]]["options"]
            )


def test_choices_effects_and_sensors():
    assert {key: list(selector["options"]) for key, selector in TEXTS["selector"].items()} == {
        "alert_style": list(AlertStyle),
        "direction": list(Direction),
        "start_corner": list(Corner),
        "sweep": ["none", *Direction],
        "encoding": list(Encoding),
        "fit": list(Fit),
        "dimming": list(Dimming),
        "dimming_curve": list(DimmingCurve),
        "dithering": list(Dithering),
        "response": list(ResponseKind),
        "effect": list(EFFECTS),
        "palette": list(PALETTES),
        "paint_mode": list(PAINT_MODES),
    }
    effects = TEXTS["entity"]["light"]["segment"]["state_attributes"]["effect"]["state"]
    assert set(effects) == {"off", "picture", *EFFECTS}
    assert list(TEXTS["entity"]["select"]["palette"]["state"]) == ["default", *PALETTES, "custom"]
    assert set(TEXTS["entity"]["sensor"]) == {sensor.translation_key for sensor in SENSORS}
