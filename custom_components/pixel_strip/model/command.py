"""Who gave a command, and when."""

from typing import NamedTuple

from homeassistant.core import Context


class Command(NamedTuple):
    """The origin of a command to a light."""

    context: Context | None
    given_at: float
    """The event loop's time of the call. One that fetches an image takes effect later."""

    @property
    def is_by_person(self) -> bool:
        """Return whether a user gave it, and not an automation."""
        return bool(self.context and self.context.user_id)
