"""Run the benchmarks that are named."""

import sys

from .event_loop import event_loop
from .frames import beside_peers, scaling
from .home import home
from .light import light

PARTS = {
    "peers": beside_peers,
    "scaling": scaling,
    "loop": event_loop,
    "home": home,
    "light": light,
}

for part in sys.argv[1:]:
    PARTS[part]()
