"""What all suites share."""

import os
import random
import shlex
import subprocess

from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers
import pytest

RUN_SEED = os.environ.get("TEST_SEED", "0")

# The examples follow from the `seed` fixture alone, and none fails for being slow.
settings.register_profile(
    "seeded",
    database=None,
    deadline=None,
    derandomize=False,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_configure(config):
    # Each worker gets a loopback of its own, so that two never race for a port.
    if hasattr(config, "workerinput") and os.environ.get("PRIVATE_NETWORK"):
        os.unshare(os.CLONE_NEWNET)
        for command in ("link set lo up", "route add 239.255.0.0/16 dev lo src 127.0.0.1"):
            subprocess.run(["ip", *command.split()], check=True)


def pytest_terminal_summary(terminalreporter):
    stats = terminalreporter.stats
    if failures := [*stats.get("failed", ()), *stats.get("error", ())]:
        release = os.environ.get("HA_RELEASE")
        variables = f"TEST_SEED={RUN_SEED}" + (f" HA_RELEASE={release}" if release else "")
        terminalreporter.section(f"the seed was {RUN_SEED}; to repeat a failure")
        for test in dict.fromkeys(report.nodeid for report in failures):
            terminalreporter.line(f"{variables} scripts/test {shlex.quote(test)}")


@pytest.fixture(autouse=True)
def seed(request, monkeypatch):
    """This test's own seed, made from TEST_SEED and its name. `random` and Hypothesis follow it."""
    seed = random.Random(f"{RUN_SEED} {request.node.nodeid}").randrange(1, 2**31)
    random.seed(seed)
    monkeypatch.setattr("hypothesis.core.global_force_seed", seed)  # as --hypothesis-seed does
    # Hypothesis would also draw constants from all modules that earlier tests have imported.
    monkeypatch.setattr(providers, "_get_local_constants", lambda: providers._local_constants)
    return seed
