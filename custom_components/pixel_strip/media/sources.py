"""Get an image from the media library or from an entity, and decode it to an animation."""

import asyncio
from collections.abc import Iterable
from pathlib import Path, PurePath
from typing import Any

from homeassistant.components import media_source
from homeassistant.const import STATE_UNAVAILABLE, Platform
from homeassistant.core import HomeAssistant, split_entity_id
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.entity_component import DATA_INSTANCES
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER
from ..model.errors import quote, validation_error
from ..render.animations import Animation
from ..render.images import MAX_BYTES, Fit, ImageError, read_animation
from ..render.shape import Grid

SOURCE_DOMAINS = (Platform.CAMERA, Platform.IMAGE, Platform.MEDIA_PLAYER)
FETCH_TIMEOUT_SECONDS = 10

# Images are decoded one at a time, because a large one takes hundreds of megabytes.
_DECODE_LOCK: HassKey[asyncio.Lock] = HassKey(f"{DOMAIN}_decoding")


async def async_read_media(hass: HomeAssistant, id_or_path: str) -> bytes:
    """Return the bytes of a file in the media library. The file must be on this machine."""
    media_id = (
        id_or_path
        if media_source.is_media_source_id(id_or_path)
        else _media_id_for_path(hass, id_or_path)
    )
    try:
        media = await media_source.async_resolve_media(hass, media_id, None)
        data = await hass.async_add_executor_job(_read_file, media.path) if media.path else None
    # Core's local media source raises `AssertionError` for a file of unknown type.
    except (HomeAssistantError, OSError, ValueError, AssertionError) as error:
        raise validation_error("media_missing", name=file_name(media_id)) from error
    if data is None:
        raise validation_error("media_not_local", name=file_name(media_id))
    return data


def file_name(media_id: str) -> str:
    """Return a media id's file name, quoted for an error message."""
    return quote(media_id.rpartition("/")[2])


async def async_read_entity(hass: HomeAssistant, entity_id: str) -> bytes | None:
    """Return an entity's picture, or `None` if it has none. Raise if the fetch fails."""
    domain = split_entity_id(entity_id)[0]
    component, state = hass.data[DATA_INSTANCES].get(domain), hass.states.get(entity_id)
    entity: Any = component and component.get_entity(entity_id)
    if not (entity and state) or state.state == STATE_UNAVAILABLE:
        raise validation_error("source_unavailable", name=entity_id)
    try:
        async with asyncio.timeout(FETCH_TIMEOUT_SECONDS):
            picture = await _async_fetch_picture(hass, domain, entity)
    except Exception as error:
        # The fetch runs another integration's code, which may raise anything.
        LOGGER.debug("%s gave no picture", entity_id, exc_info=True)
        raise validation_error("source_unavailable", name=entity_id) from error
    # Core returns nothing for a download that fails, just as for an entity without a picture.
    if not picture and _claims_picture(domain, entity):
        raise validation_error("source_unavailable", name=entity_id)
    return picture or None


async def async_decode_image(
    hass: HomeAssistant, data: bytes, name: str, grids: Iterable[Grid], fit: Fit
) -> dict[Grid, Animation]:
    """Decode an image to an animation for each size of matrix."""
    try:
        async with hass.data.setdefault(_DECODE_LOCK, asyncio.Lock()):
            return {
                grid: await hass.async_add_executor_job(read_animation, data, grid, fit)
                for grid in set(grids)
            }
    except ImageError as error:
        raise validation_error(error.key, name=name, **error.placeholders) from error


def _media_id_for_path(hass: HomeAssistant, id_or_path: str) -> str:
    """Return the media id for a file's path.

    The path is written as for a camera snapshot or a notification, or relative to the library.
    """
    if "://" not in id_or_path:
        path = PurePath(id_or_path)
        for name, folder in hass.config.media_dirs.items():
            for root in (f"/media/{name}", folder, ""):
                if path.is_relative_to(root):
                    identifier = f"{name}/{path.relative_to(root)}"
                    return media_source.generate_media_source_id(media_source.DOMAIN, identifier)
    raise validation_error("media_not_local", name=quote(id_or_path))


async def _async_fetch_picture(hass: HomeAssistant, domain: str, entity: Any) -> bytes | None:
    picture: bytes | None
    if domain == Platform.CAMERA:
        # The camera component is loaded by now. Importing it at the top of the file would require
        # its libraries even in homes that have no camera.
        from homeassistant.components.camera import async_get_image  # noqa: PLC0415

        picture = (await async_get_image(hass, entity.entity_id)).content
    elif domain == Platform.IMAGE:
        picture = await entity.async_image()
    elif entity.entity_picture:
        picture, _ = await entity.async_get_media_image()
    else:
        picture = None
    return picture


def _claims_picture(domain: str, entity: Any) -> bool:
    if domain != Platform.IMAGE:
        return domain == Platform.CAMERA or bool(entity.entity_picture and entity.media_image_hash)
    url = entity.image_url
    return bool(url) if url is None or isinstance(url, str) else entity.state is not None


def _read_file(path: Path) -> bytes:
    """Read a file, but only up to one byte past the size limit, which shows that it is too big."""
    with path.open("rb") as file:
        return file.read(MAX_BYTES + 1)
