"""Entities with a picture, built on Home Assistant's own classes."""

from io import BytesIO
import logging
from uuid import uuid4

from aiohttp import web
from homeassistant.components.image import ImageEntity
from homeassistant.components.media_player import MediaPlayerEntity
from homeassistant.helpers.entity_component import DATA_INSTANCES
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from PIL import Image

# Core logs a traceback on a machine without libturbojpeg, which no test needs.
logging.getLogger("homeassistant.components.camera.img_util").disabled = True


def encoded(image, kind="PNG", **options):
    image.save(file := BytesIO(), kind, **options)
    return file.getvalue()


class Source:
    _attr_should_poll = False
    color = None
    fetches = 0

    async def picture(self):
        self.fetches += 1
        if isinstance(self.color, Exception):
            raise self.color
        return self.color and encoded(Image.new("RGB", (40, 40), self.color))


class Photo(Source, ImageEntity):
    async def async_image(self):
        return await self.picture()

    def change(self, color):
        self.color, self._attr_image_last_updated = color, dt_util.utcnow()
        self.async_write_ha_state()


class Player(Source, MediaPlayerEntity):
    _attr_state = "playing"

    @property
    def media_image_hash(self):
        return self.color and str(hash(self.color))

    async def async_get_media_image(self):
        return await self.picture(), "image/png"

    def change(self, color):
        self.color = color
        self.async_write_ha_state()

    def play(self, state="playing", volume=0.5):
        self._attr_state, self._attr_volume_level = state, volume
        self.async_write_ha_state()


def _camera():
    from homeassistant.components.camera import Camera  # noqa: PLC0415

    class Door(Source, Camera):
        async def async_camera_image(self, width=None, height=None):
            return await self.picture()

        def change(self, color):
            self.color = color

    return Door()


async def _add(hass, domain, name, entity):
    entity.entity_id = f"{domain}.{name}"
    for needed in ("homeassistant", domain):
        assert await async_setup_component(hass, needed, {})
    await hass.data[DATA_INSTANCES][domain].async_add_entities([entity])


async def add_source(hass, domain, name, color):
    entity = {"image": lambda: Photo(hass), "media_player": Player, "camera": _camera}[domain]()
    entity.color = color
    await _add(hass, domain, name, entity)
    return entity


class Served:
    """Core itself downloads this picture, from a server that can fail."""

    _attr_should_poll = False
    status, failures = 200, 0

    async def serve(self, _request):
        self.failures += self.status != 200
        body = encoded(Image.new("RGB", (40, 40), self.color))
        return web.Response(status=self.status, body=body, content_type="image/png")

    def change(self, color):
        self.color = color
        url = color and f"{self.address}?{uuid4().hex}"
        self._attr_image_url = self._attr_media_image_url = url
        self._cached_image, self._attr_image_last_updated = None, dt_util.utcnow()
        self.async_write_ha_state()


class ServedPhoto(Served, ImageEntity):
    pass


class ServedPlayer(Served, MediaPlayerEntity):
    _attr_state = "playing"


async def add_served_source(hass, start_server, domain, color):
    entity = ServedPhoto(hass) if domain == "image" else ServedPlayer()
    app = web.Application()
    app.router.add_get("/", entity.serve)
    entity.address = (await start_server(app)).make_url("/")
    await _add(hass, domain, "served", entity)
    entity.change(color)
    return entity
