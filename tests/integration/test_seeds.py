"""The ids that Home Assistant makes in a test follow from the test's seed."""

import pytest

from tests.support.ids import seed_ids


async def ids_of_a_new_strip(hass, add_strip, seed):
    with pytest.MonkeyPatch.context() as monkeypatch:
        seed_ids(monkeypatch, seed)
        strip = await add_strip()
        await strip.add_segment("Before", 1, 2)
        await strip.reload()
        await strip.add_segment("After", 3, 4)
    ids = [strip.entry.entry_id, *strip.entry.subentries]
    await hass.config_entries.async_remove(strip.entry.entry_id)
    return ids


async def test_ids_repeat_with_their_seed_and_stay_unique_across_a_reload(hass, add_strip):
    first, again, other = [await ids_of_a_new_strip(hass, add_strip, seed) for seed in (1, 1, 2)]
    assert first == again == sorted(first)
    assert len({*first, *other}) == 8
