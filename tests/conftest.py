"""What all suites share."""

import os
import subprocess


def pytest_configure(config):
    # Each worker gets a loopback of its own, so that two never race for a port.
    if hasattr(config, "workerinput") and os.environ.get("PRIVATE_NETWORK"):
        os.unshare(os.CLONE_NEWNET)
        for command in ("link set lo up", "route add 239.255.0.0/16 dev lo src 127.0.0.1"):
            subprocess.run(["ip", *command.split()], check=True)
