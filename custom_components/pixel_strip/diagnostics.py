"""A strip's diagnostics, for bug reports."""

from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.const import CONF_HOST, CONF_MAC
from homeassistant.core import HomeAssistant

from .const import CONF_KEY, CONF_SENDER
from .coordinator import PixelStripConfigEntry

TO_REDACT = {CONF_HOST, CONF_KEY, CONF_MAC, CONF_SENDER}


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: PixelStripConfigEntry
) -> dict[str, Any]:
    """Return the settings, the segments from the bottom up, and the inputs' and output's status."""
    coordinator = entry.runtime_data
    output = asdict(coordinator.player.statistics)
    if output["last_error"] and (host := coordinator.settings.address.host):
        output["last_error"] = output["last_error"].replace(host, "the host")
    return {
        "settings": async_redact_data(entry.data, TO_REDACT),
        "options": asdict(coordinator.settings.options),
        "segments": [
            {**entry.subentries[key].data, **_light_diagnostics(entry, key)}
            for key in coordinator.segments
        ],
        "inputs": [
            async_redact_data(entry.subentries[key].data, TO_REDACT)
            | {"is_on": coordinator.state(key).is_on, **listener.details()}
            for key, listener in coordinator.inputs.listeners.items()
        ],
        "supply": coordinator.supply.state,
        "output": {
            "available": coordinator.available,
            "frame_bytes": coordinator.settings.encoder.frame_bytes,
            **coordinator.player.output_details,
            **output,
        },
    }


def _light_diagnostics(entry: PixelStripConfigEntry, segment_id: str) -> dict[str, Any]:
    state = entry.runtime_data.state(segment_id)
    fields = {name: getattr(state, name) for name in ("is_on", "brightness", "shade", "effect")}
    return fields | {"tuning": asdict(state.tuning), "presets": len(state.presets)}
