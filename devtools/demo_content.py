"""The demo's initial content: virtual strips, their segments and a dashboard."""

from pathlib import Path
from typing import Any

from .client import Client
from .strip import Strip
from .waiting import until

BLUEPRINTS = Path(__file__).parent.parent / "blueprints" / "automation"
DISPLAY = "pixel_strip/display.yaml"
CARD = "custom:pixel-strip-card"
DASHBOARD = "pixel-strip"
SEGMENTS = {"Shelf": (1, 24), "Desk": (37, 54), "Window": (67, 90)}


def add_demo_content(client: Client) -> None:
    """Add the strip and its dashboard to a new Home Assistant, and turn some light on."""
    strip = Strip.add(client, "virtual", name="Demo strip", chip="hd107s", led_count=90)
    segments = {name: strip.add_segment(name, *leds) for name, leds in SEGMENTS.items()}
    # Set a colour for the strip's tile, because a white tile looks as if the light were off.
    client.call("light.turn_on", strip.light, rgb_color=[0, 200, 150], brightness=255)
    client.call("pixel_strip.paint", strip.light, palette="sunset")
    client.call("pixel_strip.save_preset", strip.light, name="Evening sky")
    client.call("light.turn_on", strip.light, effect="aurora")
    client.call("light.turn_on", segments["Desk"], color_temp_kelvin=2700, brightness=200)

    client.command(
        "lovelace/dashboards/create",
        url_path=DASHBOARD,
        title="Pixel Strip",
        icon="mdi:led-strip-variant",
    )
    view = _view(strip, list(segments.values()))
    view["sections"] += [
        _add_stairs(client),
        _add_display(client, "sensor.demo_strip_estimated_power"),
    ]
    client.command("lovelace/config/save", url_path=DASHBOARD, config={"views": [view]})
    client.command("frontend/set_system_data", key="core", value={"default_panel": DASHBOARD})


def _add_stairs(client: Client) -> dict[str, Any]:
    """Add a staircase of twelve steps with five LEDs each, and return its dashboard section."""
    strip = Strip.add(client, "virtual", name="Stairs", chip="hd107s", led_count=60)
    strip.edit_segment(strip.light, leds_per_pixel=5, sweep="forward")
    strip.set_options(default_transition=2)
    client.call("light.turn_on", strip.light, color_temp_kelvin=2700, brightness=200)

    def button(name: str, icon: str, direction: str, color: str) -> dict[str, Any]:
        tap = {
            "action": "perform-action",
            "perform_action": "pixel_strip.sweep_on",
            "target": {"entity_id": strip.light},
            "data": {"direction": direction, "color": color},
        }
        return {"type": "button", "name": name, "icon": icon, "tap_action": tap}

    return _section(
        "Stairs",
        {"type": CARD, "entity": strip.light},
        _tile(strip.light, "light-brightness"),
        button("Walk up", "mdi:stairs-up", "forward", "orange"),
        button("Walk down", "mdi:stairs-down", "backward", "skyblue"),
    )


def _add_display(client: Client, sensor: str) -> dict[str, Any]:
    """Add a panel of 32 by 8 that shows the time and a sensor, and return its section."""
    strip = Strip.add(client, "virtual", name="Clock", chip="ws2812b", led_count=256)
    strip.edit_segment(strip.light, columns=32, vertical=True)
    blueprint = (BLUEPRINTS / DISPLAY).read_text()
    client.command("blueprint/save", domain="automation", path=DISPLAY, yaml=blueprint)
    use = {"path": DISPLAY, "input": {"light": strip.light, "entities": [sensor]}}
    client.post("/api/config/automation/config/clock", {"alias": "Clock", "use_blueprint": use})
    client.call("light.turn_on", strip.light, rgb_color=[255, 150, 40], brightness=200)
    until(lambda: client.state(strip.light)["attributes"]["effect"] == "picture", "the display")
    notify = {
        "action": "perform-action",
        "perform_action": "notify.send_message",
        "target": {"entity_id": strip.entity("notify", strip.light)},
        "data": {"message": "\N{BASKET} The washing is done"},
    }
    return _section(
        "Matrix",
        {"type": CARD, "entity": strip.light},
        _tile(strip.light, "light-brightness"),
        {"type": "button", "name": "Notify", "icon": "mdi:message-text", "tap_action": notify},
    )


def _view(strip: Strip, segments: list[str]) -> dict[str, Any]:
    whole_strip = strip.light
    card = {
        "type": CARD,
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
            _section(
                "Whole strip",
                _tile(strip.entity("switch"), "toggle", name="All lights"),
                _tile(whole_strip, "light-brightness", "light-color-temp"),
                _tile(strip.entity("select", whole_strip), "select-options", name="Palette"),
                _tile(strip.entity("number", whole_strip), "numeric-input", name="Speed"),
            ),
            _section("Segments", *(_tile(light, "light-brightness") for light in segments)),
        ],
    }


def _section(heading: str, *cards: dict[str, Any]) -> dict[str, Any]:
    return {"type": "grid", "cards": [{"type": "heading", "heading": heading}, *cards]}


def _tile(entity_id: str, *features: str, **options: str) -> dict[str, Any]:
    styles = {"numeric-input": {"style": "buttons"}}
    return {
        "type": "tile",
        "entity": entity_id,
        "features": [{"type": feature, **styles.get(feature, {})} for feature in features],
        "grid_options": {"columns": "full"},
        **options,
    }
