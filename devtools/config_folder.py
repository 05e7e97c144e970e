"""Prepares a configuration folder for a Home Assistant that stays off the network."""

import json
from pathlib import Path
from typing import Any

DOMAIN = "pixel_strip"
INTEGRATION = Path(__file__).parent.parent / "custom_components" / DOMAIN
LOOPBACK = "127.0.0.1"

BASE_CONFIGURATION = """\
frontend:

logger:
  default: warning
  logs:
    # No camera or audio is used, so silence the errors about missing ffmpeg and libturbojpeg.
    haffmpeg: critical
    homeassistant.components.camera.img_util: critical

"""


def prepare(folder: Path, more_configuration: str = "") -> None:
    """Fill a new folder, with everything turned off that would reach for the network."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "configuration.yaml").write_text(BASE_CONFIGURATION + more_configuration)
    # The later steps of onboarding would add online weather, radio and speech.
    _write_storage(
        folder, "onboarding", {"done": ["core_config", "analytics", "integration"]}, version=4
    )
    # Discovery multicasts on the chosen adapters. Linux and macOS name loopback differently.
    _write_storage(folder, "core.network", {"configured_adapters": ["lo", "lo0"]})
    # The marketplace adds itself and fetches its catalogue, unless it finds a disabled entry.
    marketplace = {
        "domain": "marketplace",
        "entry_id": "marketplace",
        "title": "Marketplace",
        "source": "system",
        "version": 1,
        "data": {},
        "disabled_by": "user",
    }
    _write_storage(folder, "core.config_entries", {"entries": [marketplace]})


def installed_path(folder: Path) -> Path:
    """Return where the integration belongs in a configuration folder."""
    return folder / "custom_components" / DOMAIN


def link_integration(folder: Path) -> None:
    """Install the integration as a link to the checkout, so each start runs the current code."""
    link = installed_path(folder)
    link.parent.mkdir(exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(INTEGRATION)


def listen_on_loopback(folder: Path, port: int) -> None:
    """Set the web server's address for the next start."""
    _write_storage(folder, "http", {"server_host": [LOOPBACK], "server_port": port})


def _write_storage(folder: Path, key: str, data: dict[str, Any], version: int = 1) -> None:
    """Write a file of Home Assistant's storage. Every release migrates an old format itself."""
    path = folder / ".storage" / key
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"version": version, "key": key, "data": data}))
