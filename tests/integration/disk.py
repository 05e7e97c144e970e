"""The store's files, on a real disk. The test plugin would keep them in a dictionary."""

from contextlib import contextmanager
import json
from pathlib import Path
from unittest.mock import patch

from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.storage import Store

from custom_components.pixel_strip.const import DOMAIN


class RealStore[T](Store[T]):
    """Core's store, with the methods as they were before the plugin replaced them."""

    _async_write_data = Store._async_write_data
    async_remove = Store.async_remove


def stored_files(hass):
    storage = Path(hass.config.path(".storage"))
    return sorted(file for file in storage.rglob("*") if file.is_file())


def snapshot(hass):
    """Return what tells whether a file has been written: an atomic write makes a new one."""
    return {file: (file.stat().st_ino, file.stat().st_mtime_ns) for file in stored_files(hass)}


def written_since(hass, before):
    return [file for file, stamp in snapshot(hass).items() if before.get(file) != stamp]


def image_files(hass):
    return [file for file in stored_files(hass) if file.parent.name == "images"]


def strip_file(strip):
    return Path(strip.hass.config.path(".storage", f"{DOMAIN}.{strip.entry.entry_id}"))


def light_file(strip, suffix, light=None):
    name = f"{strip.segment_id(light or strip.light)}.{suffix}"
    return Path(strip.hass.config.path(".storage", DOMAIN, strip.entry.entry_id, name))


def data_of(file):
    return json.loads(file.read_text())["data"]


@contextmanager
def editing(file):
    """Yield a file's JSON, and write it back."""
    content = json.loads(file.read_text())
    yield content
    file.write_text(json.dumps(content))


@contextmanager
def full_disk():
    """Fail each write where a full disk does at the latest: when it is flushed."""
    with patch("atomicwrites._proper_fsync", side_effect=OSError(28, "No space left, on purpose")):
        yield


def repairs(hass):
    """Return the list that each of our repairs shows, by its translation key."""
    return {
        issue.translation_key: issue.translation_placeholders.get("items")
        for (domain, _), issue in ir.async_get(hass).issues.items()
        if domain == DOMAIN
    }
