"""The server side of the dashboard card: it serves `frontend/` and the card's commands."""

from hashlib import sha256
from pathlib import Path

from homeassistant.components import frontend
from homeassistant.components.http import StaticPathConfig
from homeassistant.core import HomeAssistant

from ..const import DOMAIN
from .editing import async_register_editing
from .websocket_api import async_register_commands

MODULES = Path(__file__).parent.parent / "frontend"


async def async_setup_card(hass: HomeAssistant) -> None:
    """Make every page of the frontend load the card."""
    async_register_commands(hass)
    async_register_editing(hass)
    if frontend.DOMAIN not in hass.config.components:
        return
    # The folder's URL holds a hash of the source, because browsers cache a module for a month and a
    # query string would not reach the module's imports.
    folder_url = f"/{DOMAIN}/{await hass.async_add_executor_job(_fingerprint)}"
    await hass.http.async_register_static_paths([StaticPathConfig(folder_url, str(MODULES))])
    frontend.add_extra_js_url(hass, f"{folder_url}/main.js")


def _fingerprint() -> str:
    source = b"".join(path.read_bytes() for path in sorted(MODULES.glob("*.js")))
    return sha256(source).hexdigest()[:12]
