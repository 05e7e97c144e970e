"""What the demo starts out with: a virtual strip, its segments and a dashboard."""

from typing import Any

from .client import Client
from .strip import Strip

DASHBOARD = "pixel-strip"
SEGMENTS = {"Shelf": (1, 24), "Desk": (37, 54), "Window": (67, 90)}


def furnish(client: Client) -> None:
    """Add the strip and its dashboard to a new Home Assistant, and turn some light on."""
    strip = Strip.add(client, "virtual", name="Demo strip", chip="hd107s", led_count=90)
    segments = {name: strip.add_segment(name, *leds) for name, leds in SEGMENTS.items()}
    # The colour is for its tile, which looks off in white.
    client.call("light.turn_on", strip.light, rgb_color=[0, 200, 150], brightness=255)
    client.call("light.turn_on", strip.light, effect="aurora")
    client.call("light.turn_on", segments["Desk"], color_temp_kelvin=2700, brightness=200)

    client.command(
        "lovelace/dashboards/create",
        url_path=DASHBOARD,
        title="Pixel Strip",
        icon="mdi:led-strip-variant",
    )
    view = _view(strip.light, list(segments.values()))
    client.command("lovelace/config/save", url_path=DASHBOARD, config={"views": [view]})
    client.command("frontend/set_system_data", key="core", value={"default_panel": DASHBOARD})


def _view(whole_strip: str, segments: list[str]) -> dict[str, Any]:
    card = {
        "type": "custom:pixel-strip-card",
        "entity": whole_strip,
        "title": "Demo strip",
        "grid_options": {"columns": "full"},
    }
    return {
        "title": "Pixel Strip",
        "type": "sections",
        "max_columns": 2,
        "sections": [
            {"type": "grid", "column_span": 2, "cards": [card]},
            _tiles("Whole strip", [whole_strip], ["light-brightness", "light-color-temp"]),
            _tiles("Segments", segments, ["light-brightness"]),
        ],
    }


def _tiles(heading: str, lights: list[str], features: list[str]) -> dict[str, Any]:
    tile = {
        "type": "tile",
        "features": [{"type": feature} for feature in features],
        "grid_options": {"columns": "full"},
    }
    tiles = [tile | {"entity": light} for light in lights]
    return {"type": "grid", "cards": [{"type": "heading", "heading": heading}, *tiles]}
