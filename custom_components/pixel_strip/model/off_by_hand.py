"""What a strip stores about its supply."""

from enum import StrEnum, auto


class OffByHand(StrEnum):
    """Whether someone has switched a strip's supply off by hand."""

    NO = auto()
    YES = auto()
    UNCONFIRMED = auto()
    """Someone has told the plug to turn off, and it has not reported that yet."""
    UNKNOWN = auto()
    """Nothing was recorded, as after a migration, damage, or a time of being disabled."""
