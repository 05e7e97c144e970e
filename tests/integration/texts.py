"""Check a dialog against the translations. `conftest.py` does so for each one that a test opens."""

import json
from pathlib import Path
import re

from homeassistant.data_entry_flow import FlowResultType, section

from custom_components import pixel_strip
from custom_components.pixel_strip.flows.fields import Number
from custom_components.pixel_strip.flows.input import InputFlow
from custom_components.pixel_strip.flows.options import StripOptionsFlow
from custom_components.pixel_strip.flows.segment import SegmentFlow
from custom_components.pixel_strip.repairs import CheckAgainFlow

TEXTS = json.loads((Path(pixel_strip.__file__).parent / "translations/en.json").read_text())


def placeholders(text):
    return set(re.findall(r"\{(\w+)\}", text))


def check_dialog(flow, result):
    """Fail on a title, field, help text, option, error or placeholder that is missing."""
    texts = {
        StripOptionsFlow: TEXTS["options"],
        SegmentFlow: TEXTS["config_subentries"]["segment"],
        InputFlow: TEXTS["config_subentries"]["input"],
        CheckAgainFlow: TEXTS["issues"]["wled_settings"]["fix_flow"],
    }.get(type(flow), TEXTS["config"])
    if result["type"] is FlowResultType.CREATE_ENTRY:
        return
    if result["type"] is FlowResultType.ABORT:
        needed = [texts["abort"][result["reason"]]]
    else:
        step = texts["step"][result["step_id"]]
        needed = [step["title"], step.get("description", "")]
        needed += [texts["error"][key] for key in (result.get("errors") or {}).values()]
        if result["type"] is FlowResultType.MENU:
            needed += [step["menu_options"][option] for option in result["menu_options"]]
        else:
            needed += _field_texts(result["data_schema"], step, texts["error"])
    assert placeholders(" ".join(needed)) <= set(result["description_placeholders"] or ())


def _field_texts(schema, step, errors):
    for key, selector in schema.schema.items():
        if isinstance(selector, section):
            yield step["sections"][key]["name"]
            yield from _field_texts(selector.schema, step["sections"][key], errors)
        else:
            yield from (step["data"][key], step["data_description"][key])
            assert not isinstance(selector, Number) or f"{key}_range" in errors
