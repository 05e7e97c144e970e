"""Receives pixels that other programs stream. Each protocol has a file and an entry here."""

from .ddp import DDP
from .e131 import E131

PROTOCOLS = {"ddp": DDP, "e131": E131}
