"""What is written to disk, and when."""

import asyncio
import shutil

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
import pytest

from custom_components.pixel_strip.backup import async_post_backup, async_pre_backup
from custom_components.pixel_strip.render.effects import EFFECTS
from custom_components.pixel_strip.services import presets
from tests.integration.disk import (
    data_of,
    full_disk,
    image_files,
    light_file,
    repairs,
    snapshot,
    stored_files,
    strip_file,
    written_since,
)
from tests.integration.rig import BLUE, GREEN, RED, until
from tests.integration.sources import add_source


async def save(strip, name, light=None):
    await strip.do("pixel_strip.save_preset", light, name=name)


async def test_steady_changes_reach_the_disk_with_few_writes(hass, add_strip, clock):
    strip, writes = await add_strip(), 0
    for second in range(1, 61):
        before = snapshot(hass)
        await strip.on(brightness=second)
        await strip.after(clock, 1)
        await hass.async_block_till_done()
        writes += len(written_since(hass, before))
        if second > 15:
            assert data_of(light_file(strip, "state"))["brightness"] >= second - 15
    assert writes <= 7


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {"rgb_color": RED, "brightness": 9}),
        ("light.turn_on", {"color_temp_kelvin": 3000, "brightness": 9, "transition": 45}),
        ("light.turn_on", {"effect": "fire"}),
        ("light.turn_off", {"transition": 45}),
        ("pixel_strip.set_effect", {"effect": "comet", "speed": 3, "colors": [RED, BLUE]}),
        ("pixel_strip.paint", {"colors": [RED, BLUE]}),
        ("pixel_strip.show_level", {"level": 30}),
        ("pixel_strip.show_text", {"text": "12:00"}),
        ("pixel_strip.alert", {}),
        ("pixel_strip.save_preset", {"name": "Same"}),
    ],
)
@pytest.mark.parametrize("reload", [False, True])
async def test_a_command_that_changes_nothing_writes_nothing(
    hass, panel, clock, action, data, reload
):
    await panel.on(effect="rain")
    await panel.do(action, **data)
    await panel.after(clock, 50)
    if reload:
        await panel.reload()
    await hass.async_block_till_done()
    before = snapshot(hass)
    await panel.do(action, **data)
    await panel.after(clock, 11)
    await hass.async_block_till_done()
    assert not written_since(hass, before)


async def test_no_command_writes_100_kb_however_much_is_stored(hass, panel, clock, show_noise):
    colors = [[200 + number, 201, 202] for number in range(32)]
    for effect in EFFECTS:
        await panel.do("pixel_strip.set_effect", effect=effect, colors=colors)
    await show_noise(1, frames=200)
    for number in range(49):
        await save(panel, f"{number}" + "\N{FIRE}" * 98)
        await panel.do("pixel_strip.show_text", text=f"{number}" + "\N{FIRE}" * (20 * number + 9))
    for action, data in (("save_preset", {"name": "Last"}), ("show_text", {"text": "12:01"})):
        before = snapshot(hass)
        await panel.do(f"pixel_strip.{action}", **data)
        await panel.after(clock, 11)
        await hass.async_block_till_done()
        assert 0 < sum(file.stat().st_size for file in written_since(hass, before)) < 50_000
    assert written_since(hass, before) == [light_file(panel, "state")]


async def test_an_image_is_written_once_and_goes_when_nothing_names_it(
    hass, panel, clock, show_noise
):
    other = await panel.add_segment("Other", 1, 256, columns=16, serpentine=False)
    pixels = await show_noise(1)
    await save(panel, "A")
    before = snapshot(hass)
    await save(panel, "B")
    await show_noise(1, other)
    await save(panel, "C", other)
    await panel.off(other)
    await panel.reload()
    (image,) = image_files(hass)
    assert image not in written_since(hass, before)

    await panel.do("pixel_strip.paint", colors=[RED])
    await panel.do("pixel_strip.delete_preset", name="A")
    await panel.remove_segment(other)
    await panel.reload()
    assert (await panel.on(effect="B")).pixels == pixels
    await panel.do("pixel_strip.paint", colors=[RED])
    await panel.do("pixel_strip.delete_preset", name="B")
    assert {file.suffix for file in stored_files(hass)} == {".state", ".presets"} | {
        strip_file(panel).suffix
    }


async def test_a_followed_image_is_written_only_at_a_stop(hass, panel, clock):
    photo = await add_source(hass, "image", "art", RED)
    await panel.do("pixel_strip.show_image", source="image.art")
    await save(panel, "Art")
    before = snapshot(hass)
    photo.change(GREEN)
    await until(lambda: clock.jump(0.1) or panel.frames()[-1].pixels[0] == GREEN)
    await panel.after(clock, 30)
    assert not written_since(hass, before)
    photo.color = OSError("gone")
    assert (await panel.reload()).pixels[0] == GREEN


async def test_saving_is_refused_beyond_the_limit_of_images(panel, show_noise, monkeypatch):
    other = await panel.add_segment("Other", 1, 256, columns=16, serpentine=False)
    for number in range(3):
        await show_noise(number)
        await save(panel, f"Noise {number}")
    monkeypatch.setattr(presets, "MAX_IMAGE_MEGABYTES", 2.5 * 768 / 1e6)
    await panel.reload()
    await save(panel, "The same again")
    await show_noise(3, other)
    with pytest.raises(ServiceValidationError, match="MB of images"):
        await save(panel, "More", other)
    await show_noise(3)
    await save(panel, "Noise 0")
    await panel.on(effect="fire")
    await save(panel, "No image")
    assert panel.state().attributes["effect_list"][-5:] == [
        *(f"Noise {number}" for number in range(3)),
        "The same again",
        "No image",
    ]


async def test_a_preset_is_saved_even_if_its_caller_is_cancelled(hass, add_strip):
    strip = await add_strip()
    await strip.on(effect="fire")
    call = hass.async_create_task(save(strip, "Cosy"))
    await until(lambda: strip.state().attributes["effect"] == "Cosy")
    call.cancel()
    await asyncio.wait([call])
    await hass.async_block_till_done()
    assert list(data_of(light_file(strip, "presets"))) == ["Cosy"]


@pytest.mark.parametrize("with_image", [False, True])
async def test_a_full_disk_is_reported_loses_nothing_and_is_retried(
    hass, panel, clock, show_noise, with_image
):
    pixels = await show_noise(1)
    await save(panel, "Kept")
    await (show_noise(2) if with_image else panel.on(effect="fire"))
    with full_disk(), pytest.raises(HomeAssistantError, match="could not be written"):
        await save(panel, "New")
    assert list(data_of(light_file(panel, "presets"))) == ["Kept"]
    assert list(repairs(hass)) == ["cannot_write"]
    await panel.after(clock, 301)
    await hass.async_block_till_done()
    assert list(data_of(light_file(panel, "presets"))) == ["Kept", "New"]
    assert not repairs(hass)
    await panel.reload()
    assert (await panel.on(effect="Kept")).pixels == pixels


@pytest.mark.parametrize("images_first", [False, True])
async def test_a_backup_opens_whole_whatever_happens_while_it_runs(
    hass, panel, clock, show_noise, tmp_path, images_first
):
    def copy(images):
        for file in stored_files(hass):
            if (file.parent.name == "images") == images:
                (target := backup / file.relative_to(storage)).parent.mkdir(0o755, True, True)
                shutil.copy(file, target)

    storage, backup = strip_file(panel).parent, tmp_path / "backup"
    await show_noise(1)
    await save(panel, "Image")
    pixels = await show_noise(2)
    await async_pre_backup(hass)
    copy(images=images_first)
    await show_noise(3)
    await save(panel, "Image")
    await panel.after(clock, 11)
    await hass.async_block_till_done()
    copy(images=not images_first)
    await async_post_backup(hass)
    assert len(image_files(hass)) == 1

    async with panel.unloaded():
        shutil.rmtree(storage)
        shutil.copytree(backup, storage)
    assert panel.frames()[-1].pixels == pixels
    assert "Image" in panel.state().attributes["effect_list"]
    assert not repairs(hass)


async def test_a_backup_that_never_ends_holds_images_back_for_an_hour(
    hass, panel, clock, show_noise
):
    await async_pre_backup(hass)
    await show_noise(1)
    await save(panel, "Image")
    assert (image_files(hass), repairs(hass)) == ([], {})
    await panel.after(clock, 3601)
    await hass.async_block_till_done()
    assert list(data_of(light_file(panel, "presets"))) == ["Image"]


async def test_files_of_a_segment_that_was_deleted_while_unloaded_go(hass, panel, show_noise):
    await show_noise(1)
    await save(panel, "Image")
    async with panel.unloaded():
        (light_file(panel, "state").parent / "tmpk2j3h4").write_text("half a wri")
        hass.config_entries.async_remove_subentry(panel.entry, panel.segment_id(panel.light))
    assert stored_files(hass) == [strip_file(panel)]


async def test_a_reload_on_a_full_disk_loses_nothing(hass, panel, clock):
    await panel.on(effect="fire")
    with full_disk():
        with pytest.raises(HomeAssistantError, match="could not be written"):
            await save(panel, "New")
        await panel.set_options(max_fps=30)
    assert (panel.state().attributes["effect"], list(repairs(hass))) == ("New", ["cannot_write"])
    await panel.after(clock, 301)
    await hass.async_block_till_done()
    assert (list(data_of(light_file(panel, "presets"))), repairs(hass)) == (["New"], {})


async def test_a_reload_during_a_backup_leaves_the_images_alone(hass, panel, show_noise):
    await show_noise(1)
    await async_pre_backup(hass)
    before = image_files(hass)
    pixels = await show_noise(2)
    assert ((await panel.reload()).pixels, image_files(hass)) == (pixels, before)
    await async_post_backup(hass)
    assert len({*before, *image_files(hass)}) == 2


async def test_a_running_display_is_written_every_five_minutes(hass, panel, clock):
    writes = 0
    for page in range(70):
        before = snapshot(hass)
        await panel.do("pixel_strip.show_text", text=page)
        await panel.after(clock, 6)
        await hass.async_block_till_done()
        writes += any(str(file).endswith(".state") for file in written_since(hass, before))
    assert writes == 2
    await panel.off()
    await panel.after(clock, 11)
    await hass.async_block_till_done()
    assert data_of(light_file(panel, "state"))["picture"]["text"] == "69"
