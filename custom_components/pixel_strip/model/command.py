"""Who gave a command, and when."""

from dataclasses import dataclass, field
from itertools import count

from homeassistant.core import Context

# A ULID, such as the id of a context, begins with its time in this many characters.
_ULID_TIME = 10


@dataclass(frozen=True)
class Command:
    """The origin of a command to a light."""

    context: Context | None
    given_at: float
    """The event loop's time of the call. One that fetches an image takes effect later."""
    number: int = field(default_factory=count(1).__next__)
    """The call's place in the order of all commands. Two calls may have the same time."""

    @property
    def is_by_person(self) -> bool:
        """Return whether a user gave it, and not an automation."""
        return bool(self.context and self.context.user_id)

    def began_before(self, ulid: str) -> bool:
        """Return whether its context is older than a ULID. All steps of a script share one."""
        return bool(self.context and self.context.id[:_ULID_TIME] < ulid[:_ULID_TIME])
