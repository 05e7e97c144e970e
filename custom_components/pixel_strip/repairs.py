"""The repairs, which tell the user of the problems that only they can solve."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any
import zlib

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import SOURCE_REAUTH, ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.storage import STORAGE_DIR
import probatio

from .const import DOMAIN
from .outputs import OutputError
from .storage.store import StorageProblems

# The keys of the output errors that become a repair.
REPAIRS = (
    "buffer_too_small",
    "bus_without_dma",
    "protocol_too_new",
    "protocol_too_old",
    "spidev_missing",
    "too_long_for_bridge",
)
PORT_IN_USE = "port_in_use"
WLED_SETTINGS = "wled_settings"
MAX_LISTED = 20


def markdown_list(settings: Sequence[str]) -> str:
    """Return a Markdown list."""
    return "\n".join(f"- {setting}" for setting in settings)


@callback
def async_report_status(hass: HomeAssistant, entry: ConfigEntry, error: OutputError | None) -> None:
    """Raise the repair or re-authentication that an error calls for, and withdraw outdated ones."""
    if error and error.key in REPAIRS:
        _create_issue(hass, entry, "output", error.key, error.placeholders)
    else:
        _delete_issue(hass, entry, "output")

    if error is None:
        for flow in list(entry.async_get_active_flows(hass, {SOURCE_REAUTH})):
            hass.config_entries.flow.async_abort(flow["flow_id"])
    elif error.key == "wrong_key":
        entry.async_start_reauth(hass)


@callback
def async_report_advice(hass: HomeAssistant, entry: ConfigEntry, settings: Sequence[str]) -> None:
    """Raise a repair that lists the WLED settings that spoil the picture, or delete it if none."""
    if settings:
        _create_issue(hass, entry, "advice", WLED_SETTINGS, {"settings": markdown_list(settings)})
    else:
        _delete_issue(hass, entry, "advice")


@callback
def async_report_ports(hass: HomeAssistant, entry: ConfigEntry, ports: set[int]) -> None:
    """Raise a repair that lists the ports that inputs cannot listen on, or delete it if none."""
    if ports:
        _create_issue(
            hass, entry, "ports", PORT_IN_USE, {"port": ", ".join(map(str, sorted(ports)))}
        )
    else:
        _delete_issue(hass, entry, "ports")


@callback
def async_report_storage(hass: HomeAssistant, entry: ConfigEntry, found: StorageProblems) -> None:
    """Raise a repair for each kind of problem with the strip's files, and delete outdated ones."""

    def paths(files: list[Path]) -> list[str]:
        return [light_of(file) + str(file.relative_to(hass.config.config_dir)) for file in files]

    def light_of(file: Path) -> str:
        subentry = entry.subentries.get(file.name.partition(".")[0])
        return f"{subentry.title}: " if subentry else ""

    presets = [
        f"{entry.subentries[light].title}: {name}"
        for light, name in found.unreadable_presets
        if light in entry.subentries
    ]
    _report_list(hass, entry, "damaged_files", paths(found.damaged_copies[::-1]))
    _report_list(hass, entry, "unreadable_files", paths(found.read_only_files))
    _report_list(hass, entry, "unreadable_presets", presets)
    _report_list(hass, entry, "cannot_write", [STORAGE_DIR] if found.cannot_write else [])


@callback
def async_report_missing(hass: HomeAssistant, entry: ConfigEntry, entity_ids: list[str]) -> None:
    """Raise a repair that lists the entities that the strip needs but lacks, or delete it."""
    _report_list(hass, entry, "missing_entities", entity_ids)


@callback
def async_delete_all(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Delete the repairs of a strip that is removed or disabled."""
    _delete_issues(hass, entry, "")


class CheckAgainFlow(RepairsFlow):
    """A repair dialog that reads a WLED's settings again when the user asks for it.

    The user has to ask, because the settings are not read while the WLED shows light.
    """

    def __init__(self, entry_id: str) -> None:
        self._entry_id = entry_id

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        """Show the settings that are wrong."""
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Check the settings again, and show those that are still wrong."""
        if user_input is not None:
            await self.hass.config_entries.async_reload(self._entry_id)
        if not (issue := ir.async_get(self.hass).async_get_issue(DOMAIN, self.issue_id)):
            return self.async_create_entry(data={})
        return self.async_show_form(
            step_id="confirm",
            data_schema=probatio.Schema({}),
            errors=None if user_input is None else {"base": "still_wrong"},
            description_placeholders=issue.translation_placeholders,
        )


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the dialog for a WLED's settings, which is the only repair that has a dialog."""
    return CheckAgainFlow(data["entry_id"])


def _report_list(hass: HomeAssistant, entry: ConfigEntry, key: str, items: Sequence[str]) -> None:
    """Raise a repair that lists some items, or delete it if there are none."""
    # Each list has an id of its own, so that ignoring one problem does not hide the next.
    topic = f"{key}_{zlib.crc32(repr(items).encode()):08x}"
    _delete_issues(hass, entry, key, keep=f"{topic}_{entry.entry_id}")
    if items:
        # As code, a user's names are not read as Markdown.
        lines = ["`{}`".format(" ".join(x.replace("`", "'").split())) for x in items[:MAX_LISTED]]
        more = ["\N{HORIZONTAL ELLIPSIS}"] * (len(items) > MAX_LISTED)
        _create_issue(hass, entry, topic, key, {"items": markdown_list(lines + more)})


def _create_issue(
    hass: HomeAssistant, entry: ConfigEntry, topic: str, key: str, placeholders: dict[str, str]
) -> None:
    ir.async_create_issue(
        hass,
        DOMAIN,
        f"{topic}_{entry.entry_id}",
        is_fixable=key == WLED_SETTINGS,
        data={"entry_id": entry.entry_id},
        severity=ir.IssueSeverity.ERROR if key in REPAIRS else ir.IssueSeverity.WARNING,
        translation_key=key,
        # The name needs no escaping: it appears only in the title, which is not read as Markdown.
        translation_placeholders={"name": entry.title, **placeholders},
    )


def _delete_issue(hass: HomeAssistant, entry: ConfigEntry, topic: str) -> None:
    ir.async_delete_issue(hass, DOMAIN, f"{topic}_{entry.entry_id}")


def _delete_issues(hass: HomeAssistant, entry: ConfigEntry, prefix: str, keep: str = "") -> None:
    for domain, issue_id in list(ir.async_get(hass).issues):
        is_match = issue_id.startswith(prefix) and issue_id.endswith(entry.entry_id)
        if domain == DOMAIN and is_match and issue_id != keep:
            ir.async_delete_issue(hass, DOMAIN, issue_id)
