"""scripts/demo, as a newcomer meets it."""

from contextlib import contextmanager, suppress
import os
from pathlib import Path
import re
import signal
import socket
import subprocess

import psutil
import pytest
from websockets.exceptions import ConnectionClosed

from devtools.client import Client
from devtools.waiting import until
from tests.support.home import log_records, require_private_network

DEMO = Path(__file__).parents[2] / "scripts/demo"


@pytest.fixture(autouse=True)
def private_network():
    require_private_network()


class Demo:
    """The script as a terminal's foreground job."""

    def __init__(self, folder, *options):
        self.screen = folder.with_suffix(".screen")
        with self.screen.open("w") as screen:
            self.process = subprocess.Popen(
                [DEMO, "--config", folder, "--port", "0", *options],
                stdout=screen,
                stderr=screen,
                process_group=0,
            )

    @property
    def printed(self):
        return self.screen.read_text()

    def wait_for(self, text):
        until(lambda: text in self.printed or self.process.poll() is not None, text, seconds=180)
        assert text in self.printed

    def log_in(self):
        self.wait_for("Press Ctrl-C")
        shown = dict(re.findall(r"^  (\w+) +(\S+)$", self.printed, re.MULTILINE))
        client = Client(shown["Open"])
        client.log_in(shown["Username"], shown["Password"])
        client.wait_until_running()
        return client

    def home_assistant(self):
        (child,) = psutil.Process(self.process.pid).children()
        return child

    def press_ctrl_c(self):
        os.killpg(self.process.pid, signal.SIGINT)
        return self.process.wait(90)


@contextmanager
def run_demo(folder, *options):
    demo = Demo(folder, *options)
    try:
        yield demo
    finally:
        demo.process.terminate()
        demo.process.wait(90)


def opening_cards(client):
    panel = client.command("frontend/get_system_data", key="core")["value"]["default_panel"]
    (view,) = client.command("lovelace/config", url_path=panel)["views"]
    return [card for section in view["sections"] for card in section["cards"]]


def lights(client):
    return {
        s["entity_id"] for s in client.get("/api/states") if s["entity_id"].startswith("light.")
    }


def logged_errors(folder):
    records = log_records((folder / "output.log").read_text())
    return [record for record in records if re.search("ERROR|CRITICAL|Traceback", record)]


def test_the_demo_opens_on_a_running_effect_and_keeps_changes(tmp_path):
    folder = tmp_path / "demo"
    with run_demo(folder) as demo:
        client = demo.log_in()
        assert "Adding virtual strips" in demo.printed
        assert all(step["done"] for step in client.get("/api/onboarding"))
        assert all(issue["ignored"] for issue in client.command("repairs/list_issues")["issues"])

        card, *others = opening_cards(client)
        tiles = {other["entity"] for other in others if other["type"] == "tile"}
        assert card["type"] == "custom:pixel-strip-card"
        assert client.state(card["entity"])["attributes"]["effect"] == "aurora"
        controls, tiles = tiles - lights(client), tiles & lights(client)
        assert tiles == lights(client)
        assert {client.state(x)["state"] for x in controls} == {"on", "default", "1.0"}
        assert len(tiles) == 6
        assert client.state("light.clock")["attributes"]["effect"] == "picture"
        assert client.state("automation.clock")["state"] == "on"

        server = demo.home_assistant()
        listening = [c for c in server.net_connections("tcp") if c.status == psutil.CONN_LISTEN]
        assert [connection.laddr.ip for connection in listening] == ["127.0.0.1"]

        client.call("light.turn_on", card["entity"], rgb_color=[0, 0, 255])
        assert demo.press_ctrl_c() == 0
        assert not server.is_running()
        assert "Traceback" not in demo.printed
        assert not logged_errors(folder)

    with run_demo(folder) as demo:
        client = demo.log_in()
        assert client.state(card["entity"])["attributes"]["rgb_color"] == [0, 0, 255]
        assert lights(client) == tiles

        with suppress(ConnectionClosed):  # it may be gone before it answers
            client.call("homeassistant.restart")
        demo.wait_for("Restarting")
        client.wait_until_running()
        assert lights(client) == tiles
    assert not logged_errors(folder)


def test_a_first_start_that_was_cut_short_is_made_again(tmp_path):
    with run_demo(tmp_path / "demo") as demo:
        demo.wait_for("Creating a user")
        server = demo.home_assistant()
        assert demo.press_ctrl_c() == 0
        assert not server.is_running()
    with run_demo(tmp_path / "demo") as demo:
        assert len(lights(demo.log_in())) == 6


def test_a_busy_port_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with run_demo(tmp_path / "demo", "--port", str(port)) as demo:
            assert demo.process.wait(90) == 1
    assert f"port {port}" in demo.printed
    assert "--port" in demo.printed
    assert "Traceback" not in demo.printed


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    theirs = tmp_path / "config" / "configuration.yaml"
    theirs.parent.mkdir()
    theirs.write_text("default_config:\n")
    with run_demo(theirs.parent) as demo:
        assert demo.process.wait(90) == 1
    assert "new or empty folder" in demo.printed
    assert list(theirs.parent.iterdir()) == [theirs]
    assert theirs.read_text() == "default_config:\n"
