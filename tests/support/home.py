"""A real Home Assistant process, with an SPI bus that only records."""

import os
from pathlib import Path
import re

import ifaddr

from devtools import config_folder
from devtools.client import Client
from devtools.config_folder import DOMAIN
from devtools.server import Server, free_port
from devtools.strip import ENTRIES, Strip
from devtools.waiting import until

from .bus import FakeBus
from .tools import require

USERNAME = PASSWORD = "tester"
RECORD_START = re.compile(r"^(?=\d{4}-\d\d-\d\d \d\d:)", re.MULTILINE)
# Not any folder of that name, which the checkout, and with it every traceback, may lie in.
NAMES_US = re.compile(rf"custom_components/{DOMAIN}|(?<!/){DOMAIN}")
FAULT_PATTERN = re.compile("Traceback|Detected (blocking|that|code)|[Dd]eprecat|never awaited")


def require_private_network() -> None:
    """Skip unless loopback is all there is, so that Home Assistant cannot reach anyone."""
    addresses = {ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips}
    require(
        addresses <= {"127.0.0.1", ("::1", 0, 0)},
        "needs a network with only loopback, which scripts/test makes with `unshare --net`",
    )


def log_records(log: str) -> list[str]:
    """Split a log into records, each with its traceback."""
    return [record for record in RECORD_START.split(log) if record]


def log_faults(log: str) -> list[str]:
    """Return the records that blame the integration for a crash, blocking or a deprecated API."""
    ours = filter(NAMES_US.search, log_records(log))
    return [record for record in ours if FAULT_PATTERN.search(record)]


class Home(Client):
    """Home Assistant in a folder of its own, and its owner's session. `with` starts and stops it.

    It runs the checkout's integration, unless the folder already holds one.
    """

    def __init__(self, folder: Path, *, recorder: bool = False) -> None:
        require_private_network()
        require("FAKE_SPIDEV" in os.environ, "needs the spidev stand-in that scripts/test builds")
        # In a container, the default would be the machine's own /media.
        media = f"homeassistant:\n  media_dirs:\n    local: {folder}/media\n"
        (folder / "media").mkdir(parents=True, exist_ok=True)
        config_folder.prepare(folder, media + ("recorder:\nhistory:\n" if recorder else ""))
        if not config_folder.installed_path(folder).exists():
            config_folder.link_integration(folder)

        self.folder = folder
        self.bus = FakeBus(folder / "dev")
        self.bus.set_bufsiz(4096)
        fake = {"LD_PRELOAD": os.environ["FAKE_SPIDEV"], "FAKE_SPI_DIR": str(self.bus.folder)}
        self.server = Server(folder, free_port(), fake)
        self._is_onboarded = False
        self._log_checked = 0
        super().__init__(self.server.url)

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_):
        self.bus.heal()
        self.stop()
        self.check_log()

    @property
    def pid(self) -> int:
        return self.server.process.pid

    def log(self) -> str:
        return self.server.log()

    def start(self) -> None:
        self.server.start()
        if not self._is_onboarded:
            self.onboard("Tester", USERNAME, PASSWORD)
            self._is_onboarded = True
        self.wait_until_running()
        if "recorder" in self.get("/api/config")["components"]:
            # It goes on starting after the rest, and a test must not stop it half-way.
            until(lambda: not self.command("recorder/info")["backlog"], "the recorder to catch up")

    def stop(self) -> None:
        self.server.stop()

    def kill(self) -> None:
        """End it with SIGKILL. What Home Assistant has not saved yet is lost."""
        self.server.kill()

    def restart(self) -> None:
        self.stop()
        self.start()

    def add_strip(self, output: str = "spi", **answers) -> Strip:
        """Add a strip; by default 10 HD107S LEDs on `self.bus`."""
        defaults = {"name": "Strip", "led_count": 10}
        if output != "wled":
            defaults["chip"] = "hd107s"
        if output == "spi":
            defaults["device"] = self.bus.device
        return Strip.add(self, output, **defaults | answers)

    def reset(self) -> None:
        """Get ready for another test: running, with a sound bus and no strips."""
        self.bus.heal()
        self.bus.plug()
        if not self.server.is_running:
            self.start()
        for entry in self.get(f"{ENTRIES}?domain={DOMAIN}"):
            self.delete(f"{ENTRIES}/{entry['entry_id']}")
        self.bus.mark()

    def check_log(self) -> None:
        """Fail on any fault logged for the integration since the last check."""
        log = self.log()
        found = log_faults(log[self._log_checked :])
        self._log_checked = len(log)
        if found:
            raise AssertionError("The log blames the integration:\n" + "".join(found))
