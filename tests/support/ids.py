"""Repeatable ids for config entries and subentries. A segment's id seeds its effects."""

from itertools import count
from random import Random

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.util.ulid import bytes_to_ulid

FIRST_MILLISECOND = 1_800_000_000_000


def seed_ids(monkeypatch, seed):
    """Give new entries and subentries ULIDs that follow from the seed, each later than the last."""
    random, milliseconds = Random(seed), count(FIRST_MILLISECOND)

    def supply_id(cls, field):
        init = cls.__init__

        def init_with_id(self, **fields):
            if not fields.get(field):
                fields[field] = bytes_to_ulid(next(milliseconds).to_bytes(6) + random.randbytes(10))
            init(self, **fields)

        monkeypatch.setattr(cls, "__init__", init_with_id)

    # Patching `ulid_now` would miss the subentries, whose dataclass took it when it was defined.
    supply_id(ConfigEntry, "entry_id")
    supply_id(ConfigSubentry, "subentry_id")
