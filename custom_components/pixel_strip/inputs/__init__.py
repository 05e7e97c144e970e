"""Pixels that other programs stream to us. A protocol is one file, and one row here."""

from .ddp import DDP
from .e131 import E131

PROTOCOLS = {"ddp": DDP, "e131": E131}
