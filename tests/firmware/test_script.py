"""scripts/bridge, as a person or a test suite uses it."""

import subprocess

import pytest

from devtools.bridge import KEY, SCRIPT
from devtools.server import free_port
from devtools.waiting import until
from tests.firmware.program import TIMEOUT, Bridge


def run(*options):
    return subprocess.run(
        [SCRIPT, *options], capture_output=True, text=True, timeout=TIMEOUT, check=False
    )


def test_it_listens_on_its_address_alone(bridge, connect):
    bridge.host = "127.0.0.2"
    with pytest.raises(ConnectionRefusedError):
        connect(bridge)


def test_it_listens_on_ipv6(start_bridge, connect):
    assert connect(start_bridge(host="::1")).become_owner().can_show(b"x")


def test_it_can_be_killed_by_its_pid_and_started_again_on_the_same_port(tmp_path, connect):
    port, capture, log = free_port(), tmp_path / "wire", tmp_path / "log"
    command = [SCRIPT, "--sanitize", "--port", str(port), "--key", KEY, "--capture", capture]
    for picture in (b"first", b"second"):
        with log.open("w") as output, subprocess.Popen(command, stderr=output) as process:
            try:
                bridge = Bridge(process, "127.0.0.1", port, capture, log)
                until(bridge.is_listening, "the bridge to listen")
                owner = connect(bridge).become_owner()
                assert owner.can_show(picture)
            finally:
                process.kill()
        assert owner.is_hung_up()
    assert bridge.wire() == [b"first", b"second"]


def test_it_fails_when_the_port_is_taken(bridge):
    result = run(
        "--sanitize", "--key", KEY, "--capture", bridge.capture, "--port", str(bridge.port)
    )
    assert result.returncode == 1
    assert "Address already in use" in result.stdout


def test_it_fails_when_it_cannot_capture(tmp_path):
    capture = tmp_path / "missing/wire"
    result = run("--sanitize", "--key", KEY, "--capture", capture, "--port", str(free_port()))
    assert result.returncode == 1
    assert f"{capture}: No such file" in result.stderr


@pytest.mark.parametrize(
    "option",
    [
        ["--key", "fifteen letters"],
        ["--capture", ""],
        ["--port", "0"],
        ["--port", "65536"],
        ["--host", "localhost"],
        ["--mac", "02:00:00"],
        ["--max-frame", "1k"],
        ["--port"],
        ["--colour"],
    ],
    ids=" ".join,
)
def test_a_bad_option_is_named(tmp_path, option):
    result = run("--key", KEY, "--capture", tmp_path / "wire", *option)
    assert result.returncode == 1
    assert option[0] in result.stderr


def test_help_shows_the_usage():
    assert run("--help").stdout.startswith("Usage: scripts/bridge")
