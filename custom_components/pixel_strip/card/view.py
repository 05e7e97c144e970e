"""What one user may see of the strip that a light belongs to."""

from base64 import b64encode
from typing import Any
from weakref import WeakKeyDictionary

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..coordinator import PixelStripConfigEntry, StripCoordinator
from .panels import Panels
from .preview import Preview

_PREVIEWS: HassKey[WeakKeyDictionary[StripCoordinator, Preview]] = HassKey(f"{DOMAIN}_previews")


class View:
    """The status, layout and colours of a strip, as far as one user may see them.

    A view is valid until the strip, a registry or the user changes. Only its colours change with
    each frame.
    """

    def __init__(self, hass: HomeAssistant, user: User, entity_id: str) -> None:
        self.entry: PixelStripConfigEntry | None = None
        self._coordinator: StripCoordinator | None = None
        self._user = user
        if not self._may_read(entity_id):
            self._fields: dict[str, Any] = {"status": "forbidden"}
            return
        self.entry = strip_of(hass, entity_id)
        self._fields = {"status": "unavailable" if self.entry else "missing"}
        if self.entry and self.entry.state is ConfigEntryState.LOADED:
            self._read_layout(hass, self.entry.runtime_data)

    def fields(self) -> dict[str, Any]:
        """Return the status and, as far as they are known, the layout and the colours."""
        coordinator = self._coordinator
        if not (coordinator and coordinator.available and coordinator.frame):
            return self._fields
        coordinator.watched_at = coordinator.hass.loop.time()
        colors = self._preview.colors(coordinator.frame) * self._visible
        live = {"status": "live", "colors": b64encode(colors.tobytes()).decode()}
        if self._panels:
            live["panel_colors"] = b64encode(self._panels.colors(coordinator.frame)).decode()
        return self._fields | live

    def _read_layout(self, hass: HomeAssistant, coordinator: StripCoordinator) -> None:
        registry = er.async_get(hass)
        segments, private, shapes = [], [], {}
        for key, shape in coordinator.shapes.items():
            light = registry.async_get_entity_id(Platform.LIGHT, DOMAIN, key)
            if not self._may_read(light):
                # Hide its LEDs even where another segment covers them, because its colours would
                # show through during a fade or an alert.
                private.append(shape)
            elif light:
                shapes[light] = shape
                bar = {"entity_id": light, "first_led": shape.start + 1, "last_led": shape.stop}
                gaps = [[gap.start + 1, gap.stop] for gap in shape.skip]
                segments.append(bar | {"skip": gaps} if gaps else bar)
        self._coordinator = coordinator
        self._preview = _preview_of(hass, coordinator)
        visible = self._preview.leds_outside(private)
        self._visible = self._preview.cells_within(visible)
        self._panels = Panels(self._preview, shapes, visible)
        self._fields |= {
            "led_count": coordinator.settings.led_count,
            "segments": segments,
            "panels": self._panels.layout(),
            "partial": bool(private),
        }

    def _may_read(self, entity_id: str | None) -> bool:
        """Return whether the user may read a light. A new segment briefly has no entity id."""
        permissions = self._user.permissions
        return permissions.access_all_entities(POLICY_READ) or (
            entity_id is not None and permissions.check_entity(entity_id, POLICY_READ)
        )


def strip_of(hass: HomeAssistant, entity_id: str) -> PixelStripConfigEntry | None:
    """Return the strip that a light belongs to."""
    light = er.async_get(hass).async_get(entity_id)
    if light and (light.platform, light.domain) == (DOMAIN, Platform.LIGHT):
        return hass.config_entries.async_get_entry(light.config_entry_id or "")
    return None


def _preview_of(hass: HomeAssistant, coordinator: StripCoordinator) -> Preview:
    previews = hass.data.setdefault(_PREVIEWS, WeakKeyDictionary())
    if coordinator not in previews:
        settings, layer_factory = coordinator.settings, coordinator.stack.layer_factory
        previews[coordinator] = Preview(settings.encoder, settings.led_count, layer_factory)
    return previews[coordinator]
