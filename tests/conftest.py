"""What all suites share."""

import os
import subprocess


def pytest_configure(config):
    # Each worker gets a loopback of its own, so that two never race for a port.
    if hasattr(config, "workerinput") and os.environ.get("PRIVATE_NETWORK"):
        os.unshare(os.CLONE_NEWNET)
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
