"""Files and presets that are damaged, or that a later release has written."""

from pathlib import Path

from homeassistant.exceptions import ServiceValidationError
from hypothesis import given, strategies as st
import pytest

from custom_components.pixel_strip.storage.content_format import with_file_fields
from custom_components.pixel_strip.storage.light_format import read_fades, read_preset, read_state
from custom_components.pixel_strip.storage.values import FORMAT_ERRORS
from tests.integration.disk import (
    data_of,
    editing,
    full_disk,
    image_files,
    light_file,
    repairs,
    stored_files,
    strip_file,
)
from tests.integration.rig import BLUE, RED, our_log

DAMAGE = {
    "cut short": lambda content: content[:-9],
    "empty": lambda _: b"",
    "zeros": lambda content: bytes(len(content)),
    "no text": lambda content: b"\xff" + content,
    "a list": lambda _: b"[]",
    "no version": lambda _: b"{}",
    "version 0": lambda content: content.replace(b'"version": 3', b'"version": 0'),
    "version as text": lambda content: content.replace(b'"version": 3', b'"version": "3"'),
    "data of another type": lambda _: b'{"version": 3, "data": 5}',
}


def file_of(strip, kind):
    return strip_file(strip) if kind == "strip" else light_file(strip, kind)


def presets_of(strip):
    return [name for name in strip.state().attributes["effect_list"] if name[0].isupper()]


@pytest.fixture
async def strip(panel, show_noise):
    """A matrix that shows red, with the presets "Hearth" and "Noise"."""
    await panel.on(effect="fire")
    await panel.do("pixel_strip.save_preset", name="Hearth")
    panel.noise = await show_noise(1)
    await panel.do("pixel_strip.save_preset", name="Noise")
    await panel.do("pixel_strip.paint", colors=[RED])
    return panel


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("kind", ["strip", "state", "presets"])
async def test_a_damaged_file_is_copied_aside_and_costs_only_itself(
    hass, strip, caplog, kind, damage
):
    file = file_of(strip, kind)
    async with strip.unloaded():
        file.write_bytes(damaged := DAMAGE[damage](file.read_bytes()))
    await strip.reload()
    assert strip.state().state == ("off" if kind == "state" else "on")
    assert presets_of(strip) == ([] if kind == "presets" else ["Hearth", "Noise"])
    (copy,) = file.parent.glob("*.damaged")
    assert copy.read_bytes() == damaged
    light, name = "" if kind == "strip" else "Strip: ", copy.relative_to(hass.config.config_dir)
    assert repairs(hass) == {"damaged_files": f"- `{light}{name}`"}
    assert len(image_files(hass)) == 1
    assert [record.levelname for record in our_log(caplog)] == ["WARNING"]

    await hass.config_entries.async_remove(strip.entry.entry_id)
    assert (stored_files(hass), repairs(hass)) == ([], {})


async def test_a_copy_can_be_mended_by_hand(hass, strip):
    file = light_file(strip, "presets")
    async with strip.unloaded():
        file.write_text(file.read_text()[:-1])
    async with strip.unloaded():
        (copy,) = file.parent.glob("*.damaged")
        file.write_text(copy.read_text() + "}")
        copy.unlink()
    assert (await strip.on(effect="Noise")).pixels == strip.noise
    assert not repairs(hass)


async def test_a_damaged_file_that_cannot_be_copied_is_left_alone(hass, strip):
    file = light_file(strip, "presets")
    await hass.config_entries.async_unload(strip.entry.entry_id)
    file.write_bytes(damaged := file.read_bytes()[:-1])
    with full_disk():
        await hass.config_entries.async_setup(strip.entry.entry_id)
    await hass.config_entries.async_unload(strip.entry.entry_id)
    assert file.read_bytes() == damaged


@pytest.mark.parametrize("cause", ["version", "minor_version", "read error"])
@pytest.mark.parametrize("kind", ["strip", "state", "presets"])
async def test_a_file_of_a_later_release_is_left_as_it_is(hass, strip, monkeypatch, kind, cause):
    def read_bytes(path, real=Path.read_bytes):
        if path == file:
            raise OSError(5, "Input/output error")
        return real(path)

    file = file_of(strip, kind)
    async with strip.unloaded():
        original = file.read_text()
        if cause == "read error":
            monkeypatch.setattr(Path, "read_bytes", read_bytes)
        else:
            with editing(file) as content:
                content[cause] += 1
        later = file.read_text()
    assert (await strip.on(rgb_color=BLUE)).pixels[0] == BLUE
    await strip.on(effect="rain")
    if kind == "presets":
        with pytest.raises(ServiceValidationError, match="none can be saved"):
            await strip.do("pixel_strip.save_preset", name="New")
    await strip.reload()
    assert file.read_text() == later
    assert file.name in repairs(hass)["unreadable_files"]

    async with strip.unloaded():
        monkeypatch.setattr(Path, "read_bytes", read_bytes.__defaults__[0])
        file.write_text(original)
    assert (await strip.on(effect="Noise")).pixels == strip.noise
    assert not repairs(hass)


@pytest.mark.parametrize(
    "change",
    [
        {"effect": "of_a_later_release"},
        {"intensity": 80},
        {"palette": "plaid"},
        {"effect": "picture"},
        {"speed": None},
        {"speed": "nan"},
        {"effect": "picture", "picture": {"file": "../../elsewhere"}},
        {"effect": "picture", "picture": {"file": ["a list"]}},
    ],
)
async def test_an_unreadable_preset_costs_only_itself_and_is_kept(hass, strip, change):
    file = light_file(strip, "presets")
    async with strip.unloaded():
        with editing(file) as content:
            content["data"]["Hearth"] |= change
    await strip.do("pixel_strip.save_preset", name="New")
    assert presets_of(strip) == ["Noise", "New"]
    assert data_of(file)["Hearth"] == content["data"]["Hearth"]
    assert repairs(hass) == {"unreadable_presets": "- `Strip: Hearth`"}

    with pytest.raises(ServiceValidationError, match="damaged, or is from a later"):
        await strip.do("pixel_strip.save_preset", name="hearth")
    await strip.do("pixel_strip.delete_preset", name="hearth")
    assert (list(data_of(file)), repairs(hass)) == (["Noise", "New"], {})


async def test_names_in_a_repair_stay_text(hass, strip):
    async with strip.unloaded():
        with editing(light_file(strip, "presets")) as content:
            content["data"]["` [a](b)\n# c"] = None
    assert repairs(hass) == {"unreadable_presets": "- `Strip: ' [a](b) # c`"}


@pytest.mark.parametrize("is_missing", [False, True])
async def test_a_preset_that_has_lost_its_image_returns_with_it(
    hass, strip, show_noise, is_missing
):
    await strip.on(effect="Noise")
    async with strip.unloaded():
        (image,) = image_files(hass)
        image.unlink() if is_missing else image.write_bytes(image.read_bytes()[:-20])
    assert (strip.state().state, presets_of(strip)) == ("off", ["Hearth"])
    assert "Noise" in repairs(hass)["unreadable_presets"]
    assert ("damaged_files" in repairs(hass)) != is_missing
    await show_noise(1)
    await strip.reload()
    assert presets_of(strip) == ["Hearth", "Noise"]


@pytest.mark.parametrize(
    ("light", "picture"),
    [
        ({"brightness": 0}, {}),
        ({"brightness": "inf"}, {}),
        ({"shade": [1, 2]}, {}),
        ({"shade": "red"}, {}),
        ({"effect": "disco"}, {}),
        ({"effect_started": "nan"}, {}),
        ({"picture": None}, {}),
        ({}, {"colors": "AAAA"}),
        ({}, {"colors": "eJwDAAAAAAE="}),  # none
        ({}, {"colors": "eJxjYGBwYACDBnsAA4sBAA=="}),  # brighter than full
        ({}, {"channels": 4}),
        ({}, {"mode": "level"}),
    ],
)
async def test_a_damaged_state_spares_the_other_lights(hass, add_strip, light, picture):
    strip = await add_strip(led_count=2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(rgb_color=BLUE)
    await strip.do("pixel_strip.paint", top, colors=[RED])
    async with strip.unloaded():
        with editing(light_file(strip, "state", top)) as file:
            file["data"]["picture"].update(picture)
            file["data"].update(light)
    assert strip.frames()[-1].pixels == [BLUE, BLUE]
    assert list(repairs(hass)) == ["damaged_files"]


@pytest.mark.parametrize(
    "damage",
    [
        {"picture": {"file": "0" * 32}},
        {"picture": 5},
        {"tunings": {"fire": {"speed": 0}}},
        {"tunings": {"disco": {"speed": 1, "palette": None, "shade": RED}}},
    ],
)
async def test_damage_to_what_a_light_does_not_show_leaves_it_lit(hass, add_strip, damage):
    strip = await add_strip(led_count=1)
    await strip.on(rgb_color=BLUE)
    async with strip.unloaded():
        with editing(light_file(strip, "state")) as file:
            file["data"].update(damage)
    assert (strip.frames()[-1].pixels, list(repairs(hass))) == ([BLUE], ["damaged_files"])


@pytest.mark.parametrize("damage", [{"end": 0}, {"origin": [2, 0]}, {"origin": None}])
async def test_a_damaged_fade_leaves_its_light_at_the_target(add_strip, damage):
    strip = await add_strip(led_count=1)
    assert (await strip.on(rgb_color=RED, transition=1000)).pixels != [RED]
    async with strip.unloaded():
        with editing(light_file(strip, "state")) as file:
            file["data"]["fades"]["level"].update(damage)
    assert strip.frames()[-1].pixels == [RED]


KEYS = st.sampled_from(["effect", "speed", "picture", "file", "level", "origin"])
JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.sampled_from(["fire", "picture", "", 1]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner),
)


@given(JSON)
def test_a_reader_refuses_any_other_json_with_a_known_error(stored):
    def no_image(name):
        raise ValueError(name)

    for read in (read_preset, read_fades, lambda stored: read_state(stored, {})):
        with pytest.raises(FORMAT_ERRORS):
            read(with_file_fields(stored, no_image))
