"""The real store on a bare Home Assistant core, in a process that a test can kill at any step."""

import asyncio
from dataclasses import replace
import json
import multiprocessing
import os
from pathlib import Path
import signal
import sys
from types import SimpleNamespace

from homeassistant.core import HomeAssistant

from custom_components.pixel_strip.model.content import Image
from custom_components.pixel_strip.model.light_state import LightState, Preset
from custom_components.pixel_strip.render.animations import Animation
from custom_components.pixel_strip.render.images import Fit
from custom_components.pixel_strip.render.shape import Grid
from custom_components.pixel_strip.storage.light_format import write_preset, write_state
from custom_components.pixel_strip.storage.store import StripStore

FILE_EVENTS = ("open", "os.chmod", "os.mkdir", "os.remove", "os.rename")

# A fork of a process that has done the imports starts in milliseconds.
_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload([__name__])


def run(folder, entry_id, saves=(), kill_at=0):
    """Load a strip, and save image presets, each given as a name and a number.

    The process gets SIGKILL just before its step number `kill_at` on the disk. Return what it held
    after the load and after each save that it completed, and whether it was killed.
    """
    reader, writer = _PROCESSES.Pipe(duplex=False)
    process = _PROCESSES.Process(target=_main, args=(folder, entry_id, saves, kill_at, writer))
    process.start()
    writer.close()
    reports = []
    with reader:
        while True:
            try:
                reports.append(reader.recv())
            except EOFError:
                break
    process.join()
    assert process.exitcode in (0, -signal.SIGKILL)
    return reports, bool(process.exitcode)


def _main(folder, entry_id, saves, kill_at, pipe):
    entries = json.loads(Path(folder, ".storage/core.config_entries").read_text())["data"]
    (entry,) = (entry for entry in entries["entries"] if entry["entry_id"] == entry_id)
    lights = [subentry["subentry_id"] for subentry in entry["subentries"]]

    def count_down(event, _arguments):
        nonlocal kill_at
        if event in FILE_EVENTS and not (kill_at := kill_at - 1):
            os.kill(os.getpid(), signal.SIGKILL)

    async def use_store():
        hass = HomeAssistant(str(folder))
        store = StripStore(hass, SimpleNamespace(entry_id=entry_id, subentries=lights, title=""))
        sys.addaudithook(count_down)
        await store.async_load()
        pipe.send(_contents(store, lights))
        for name, number in saves:
            image = Image(Animation(Grid(1), bytes([number] * 3)), Fit.COVER)
            state = store.state(lights[0]) or LightState()
            presets = {**state.presets, name: Preset("picture", picture=image)}
            state = replace(state, effect="picture", presets=presets, preset=name)
            store.set_light(lights[0], state, None)
            await store.async_save()
            pipe.send(_contents(store, lights))

    asyncio.run(use_store())


def _contents(store, lights):
    problems = store.problems
    assert not any(vars(problems).values())
    states = {key: state for key in lights if (state := store.state(key))}
    return {
        "energy": store.energy_kwh,
        "states": {key: write_state(state, {}) for key, state in states.items()},
        "presets": {
            (key, name): write_preset(preset, {})
            for key, state in states.items()
            for name, preset in state.presets.items()
        },
    }
