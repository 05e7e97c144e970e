"""A pytest plugin that keeps the spidev stand-in out of the programs that tests start.

AddressSanitizer refuses to run behind a preloaded library, and the bridge is built with it.
"""

import os


def pytest_collection_finish():
    # No sooner, because the workers of `pytest -n` do need it.
    os.environ.pop("LD_PRELOAD", None)
