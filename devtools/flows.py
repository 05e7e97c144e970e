"""Fills in Home Assistant's dialogs through the API."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import requests

from .client import Client, RefusedError
from .waiting import until

CONFIG_FLOW = "/api/config/config_entries/flow"
OPTIONS_FLOW = "/api/config/config_entries/options/flow"
SUBENTRY_FLOW = "/api/config/config_entries/subentries/flow"
MAX_STEPS = 25

type Step = dict[str, Any]


def walk(
    client: Client,
    path: str,
    start: Mapping[str, Any],
    answers: Mapping[str, Any],
    menu_choices: Sequence[str] = ("finish",),
) -> Step:
    """Walk a flow to its end, and return the last step.

    Each form gets the answers that it asks for and keeps its other values. Each menu gets the
    first of `menu_choices` that it offers. An error or an abort raises `RefusedError`.
    """
    unused = set(answers)
    step: Step = client.post(path, start)
    flow = f"{path}/{step['flow_id']}"
    try:
        for _ in range(MAX_STEPS):
            if step.get("errors"):
                raise RefusedError(step["errors"])
            match step["type"]:
                case "form":
                    step = client.post(flow, _fill(step["data_schema"] or [], answers, unused))
                case "menu":
                    step = client.post(flow, {"next_step_id": _choose(step, menu_choices)})
                case "progress" | "progress_done":
                    step = until(lambda: _step_after_progress(client, flow), "the flow's task")
                case "abort" if not step["reason"].endswith("_successful"):
                    raise RefusedError(step["reason"])
                case _:
                    assert not unused, f"No form asked for {sorted(unused)}"
                    return step
        raise AssertionError(f"The flow does not end: {step}")
    finally:
        with suppress(requests.RequestException):  # a flow that has ended is gone already
            client.delete(flow)


def _fill(
    schema: list[dict[str, Any]], answers: Mapping[str, Any], unused: set[str]
) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for field in schema:
        name = field["name"]
        prefilled = (field.get("description") or {}).get("suggested_value")
        if field.get("type") == "expandable":
            values[name] = _fill(field["schema"], answers, unused)
        elif (value := answers.get(name, prefilled)) is not None:
            values[name] = value
        unused.discard(name)
    return values


def _choose(menu: Step, choices: Sequence[str]) -> str:
    offered = [choice for choice in choices if choice in menu["menu_options"]]
    assert offered, f"The menu offers {menu['menu_options']}, and none of {choices}"
    return offered[0]


def _step_after_progress(client: Client, flow: str) -> Step | None:
    step: Step = client.get(flow)
    return None if step["type"] == "progress" else step
