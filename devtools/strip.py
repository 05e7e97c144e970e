"""A strip in a running Home Assistant, managed through its dialogs."""

from dataclasses import dataclass
from typing import Any, Self

from .client import Client
from .config_folder import DOMAIN
from .flows import CONFIG_FLOW, OPTIONS_FLOW, SUBENTRY_FLOW, walk
from .waiting import until

ENTRIES = "/api/config/config_entries/entry"


@dataclass
class Strip:
    """A strip's config entry. `light` is the entity id of the segment that was created with it."""

    client: Client
    entry_id: str
    light: str

    @classmethod
    def add(cls, client: Client, output: str, **answers: Any) -> Self:
        """Add a strip, and wait for its light."""
        done = walk(client, CONFIG_FLOW, {"handler": DOMAIN}, answers, (output, "finish"))
        strip = cls(client, done["result"]["entry_id"], light="")
        (strip.light,) = until(strip.lights, "the strip's first light")
        strip.wait_until_available()
        return strip

    def add_segment(self, name: str, first_led: int, last_led: int, **answers: Any) -> str:
        """Add a segment, and return its light."""
        return self._add("segment", name=name, first_led=first_led, last_led=last_led, **answers)

    def add_input(self, name: str, protocol: str, **answers: Any) -> str:
        """Add a live input, and return its light."""
        return self._add("input", name=name, protocol=protocol, **answers)

    def edit_segment(self, light: str, **answers: Any) -> None:
        """Change some of a segment's fields, and keep the others."""
        start = {"handler": [self.entry_id, "segment"], "subentry_id": self._subentries()[light]}
        walk(self.client, SUBENTRY_FLOW, start, answers)

    def set_options(self, **answers: Any) -> None:
        """Change some options, and keep the others."""
        walk(self.client, OPTIONS_FLOW, {"handler": self.entry_id}, answers)
        self.wait_until_available()

    def reconfigure(self, **answers: Any) -> None:
        """Change some of what was asked when the strip was added."""
        walk(self.client, CONFIG_FLOW, {"handler": DOMAIN, "entry_id": self.entry_id}, answers)
        self.wait_until_available()

    def reload(self) -> None:
        """Unload the strip and set it up again."""
        self.client.post(f"{ENTRIES}/{self.entry_id}/reload")
        self.wait_until_available()

    def remove(self) -> None:
        """Delete the strip."""
        self.client.delete(f"{ENTRIES}/{self.entry_id}")

    def lights(self) -> set[str]:
        """Return the entity ids of all its segments."""
        return {light for light in self._subentries() if light.startswith("light.")}

    def entity(self, domain: str, light: str | None = None) -> str:
        """Return the one entity of a domain that belongs to `light`, or else to the strip."""
        subentries = self._subentries()
        (found,) = (
            entity_id
            for entity_id, subentry in subentries.items()
            if entity_id.startswith(f"{domain}.") and subentry == subentries.get(light or "")
        )
        return found

    def wait_until_available(self) -> None:
        """Wait until the entry is loaded and all of its lights are available."""
        until(self._is_available, "the strip's lights to be available")

    def _add(self, kind: str, **answers: Any) -> str:
        before = self.lights()
        walk(self.client, SUBENTRY_FLOW, {"handler": [self.entry_id, kind]}, answers)
        (light,) = until(lambda: self.lights() - before, f"the new {kind}'s light")
        self.wait_until_available()
        return light

    def _subentries(self) -> dict[str, str | None]:
        return {
            entity["entity_id"]: entity["config_subentry_id"]
            for entity in self.client.command("config/entity_registry/list")
            if entity["config_entry_id"] == self.entry_id
        }

    def _is_available(self) -> bool:
        entry = self.client.command("config_entries/get_single", entry_id=self.entry_id)
        states = (self.client.state(light).get("state") for light in self.lights())
        return entry["config_entry"]["state"] == "loaded" and set(states) <= {"on", "off"}
