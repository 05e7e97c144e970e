"""An image's source entity that is renamed or deleted. The supply's tests cover the supply."""

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_component import DATA_INSTANCES
from homeassistant.setup import async_setup_component
import pytest

from tests.integration.disk import repairs
from tests.integration.rig import BLUE, GREEN, RED, until
from tests.integration.sources import Photo


@pytest.fixture
async def photo(hass):
    assert await async_setup_component(hass, "image", {})
    photo = Photo(hass)
    photo.entity_id, photo.color, photo._attr_unique_id = "image.art", RED, "art"
    await hass.data[DATA_INSTANCES]["image"].async_add_entities([photo])
    return photo


@pytest.fixture
async def panel(add_strip, photo):
    strip = await add_strip(led_count=1)
    await strip.segment_form(strip.light, columns=1)
    await strip.do("pixel_strip.show_image", source="image.art")
    await strip.do("pixel_strip.save_preset", name="Art")
    return strip


async def test_a_rename_is_followed_in_the_light_and_its_presets(hass, panel, photo, clock):
    er.async_get(hass).async_update_entity("image.art", new_entity_id="image.cover")
    await panel.reload()
    for effect, color in (("Art", GREEN), ("picture", BLUE)):
        await panel.on(effect=effect)
        photo.change(color)
        await until(lambda color=color: clock.jump(0.1) or panel.frames()[-1].pixels == [color])
    assert not repairs(hass)


@pytest.mark.parametrize("is_deleted", [True, False])
async def test_a_repair_names_a_source_that_is_gone_while_it_is_used(hass, panel, is_deleted):
    if is_deleted:
        er.async_get(hass).async_remove("image.art")
    else:
        er.async_get(hass).async_update_entity(
            "image.art", disabled_by=er.RegistryEntryDisabler.USER
        )
    await panel.on(rgb_color=GREEN)
    assert repairs(hass) == {"missing_entities": "- `image.art`"}
    await panel.do("pixel_strip.delete_preset", name="Art")
    assert not repairs(hass)
