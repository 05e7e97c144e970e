from contextlib import ExitStack, closing
import subprocess

import pytest

from devtools.bridge import SCRIPT
from tests.firmware.peer import Peer
from tests.firmware.program import running_bridge
from tests.support.tools import require


@pytest.fixture(scope="session", autouse=True)
def built():
    """Build the firmware, which also installs ESPHome and lays out its sources."""
    result = subprocess.run(
        [SCRIPT, "--build-only", "--sanitize"], capture_output=True, text=True, check=False
    )
    assert "did not build" not in result.stderr, result.stderr
    require(result.returncode == 0, f"ESPHome and a C++ compiler are needed: {result.stderr}")


@pytest.fixture
def start_bridge(tmp_path):
    with ExitStack() as stack:
        yield lambda *options, **where: stack.enter_context(
            running_bridge(tmp_path, *options, **where)
        )


@pytest.fixture
def bridge(start_bridge):
    return start_bridge()


@pytest.fixture
def connect():
    with ExitStack() as stack:
        yield lambda bridge, source=None: stack.enter_context(closing(Peer(bridge, source)))


@pytest.fixture
def peer(bridge, connect):
    return connect(bridge)


@pytest.fixture
def owner(bridge, connect):
    return connect(bridge).become_owner()
