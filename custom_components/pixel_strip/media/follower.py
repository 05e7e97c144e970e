"""Keep a light's image up to date with the entity that it came from."""

import asyncio
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from homeassistant.const import ATTR_ENTITY_PICTURE, Platform
from homeassistant.core import Event, EventStateChangedData, State, callback, split_entity_id
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.event import async_track_state_change_event

from ..const import DOMAIN, LOGGER
from ..coordinator import StripCoordinator
from ..model.content import Image
from ..render.animations import Animation
from ..render.images import Fit
from ..render.shape import Grid
from .sources import async_decode_image, async_read_entity

# A camera is polled, as it does not say when its picture changes.
POLL_SECONDS = 10
RETRY_SECONDS = 5
MIN_FETCH_INTERVAL_SECONDS = 0.5


class _FollowedImage(NamedTuple):
    source: str
    fit: Fit
    grid: Grid


class ImageFollower:
    """Fetches a source entity's new pictures, but only while the light is on and shows them."""

    def __init__(self, coordinator: StripCoordinator, segment_id: str) -> None:
        self._coordinator = coordinator
        self._hass = coordinator.hass
        self._segment_id = segment_id
        self._following: _FollowedImage | None = None
        self._task: asyncio.Task[None] | None = None

    @callback
    def update(self, *_signal_args: object) -> None:
        """Start or stop following, after a change of the light's state or shape."""
        if (followed := self._image_to_follow()) != self._following:
            self.stop()
            if followed:
                self._following = followed
                self._task = self._hass.async_create_background_task(
                    self._follow(followed), f"{DOMAIN} image", eager_start=False
                )

    @callback
    def stop(self) -> None:
        """Stop following the entity."""
        if self._task:
            self._task.cancel()
        self._following = self._task = None

    def _image_to_follow(self) -> _FollowedImage | None:
        state = self._coordinator.state(self._segment_id)
        image = state.shown_picture
        if not (state.is_on and isinstance(image, Image) and image.source):
            return None
        return _FollowedImage(
            image.source, image.fit, self._coordinator.shapes[self._segment_id].grid
        )

    async def _follow(self, followed: _FollowedImage) -> None:
        changed = asyncio.Event()

        @callback
        def on_state(event: Event[EventStateChangedData]) -> None:
            if _picture_version(event.data["old_state"]) != _picture_version(
                event.data["new_state"]
            ):
                changed.set()

        is_camera = split_entity_id(followed.source)[0] == Platform.CAMERA
        unsubscribe = async_track_state_change_event(self._hass, followed.source, on_state)
        try:
            while True:
                changed.clear()
                is_current = await self._refresh(followed)
                await asyncio.sleep(MIN_FETCH_INTERVAL_SECONDS)
                wait = POLL_SECONDS if is_camera else None
                with suppress(TimeoutError):
                    async with asyncio.timeout(wait if is_current else RETRY_SECONDS):
                        await changed.wait()
        finally:
            unsubscribe()

    async def _refresh(self, followed: _FollowedImage) -> bool:
        """Show the entity's picture, or black if it has none. Return whether that succeeded.

        After a failure, the last picture stays.
        """
        source, fit, grid = followed
        try:
            data = await async_read_entity(self._hass, source)
            animation = (
                (await async_decode_image(self._hass, data, source, [grid], fit))[grid]
                if data
                else Animation.black()
            )
        except ServiceValidationError as error:
            LOGGER.debug("The last picture of %s stays: %s", source, error)
            return False
        image = self._coordinator.state(self._segment_id).shown_picture
        if isinstance(image, Image) and image.animation != animation:
            self._coordinator.async_repaint(self._segment_id, replace(image, animation=animation))
        return True


def _picture_version(state: State | None) -> object:
    """Return a value that changes with the picture, but not with a player's position or volume."""
    return state and (state.state, state.attributes.get(ATTR_ENTITY_PICTURE))
