"""Run the benchmarks that are named."""

import sys

from .event_loop import event_loop
from .frames import beside_peers, scaling
from .home import home
from .ledfx import beside_ledfx
from .light import light
from .live import live
from .wifi import wifi

PARTS = {
    "light": light,
    "peers": beside_peers,
    "scaling": scaling,
    "loop": event_loop,
    "home": home,
    "ledfx": beside_ledfx,
    "live": live,
    "radio": wifi,
}

for part in sys.argv[1:]:
    PARTS[part]()
