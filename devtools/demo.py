"""Run Home Assistant with a virtual Pixel Strip, for this computer only."""

import argparse
from contextlib import suppress
from pathlib import Path
import shutil
import signal
import sys

from homeassistant.const import RESTART_EXIT_CODE, SERVER_PORT, __version__ as release

from . import config_folder, demo_content
from .client import Client, RefusedError
from .server import PortBusyError, Server, StartError, free_port

USERNAME = PASSWORD = "demo"  # noqa: S105 - it is printed, and works on loopback only
# A folder per release, because Home Assistant cannot read a later one's storage.
DEFAULT_FOLDER = Path(__file__).parent.parent / ".demo" / release
# Marker files. An interrupted first start leaves `UNFINISHED` behind, and the next start redoes it.
READY, UNFINISHED = ".demo-ready", ".demo-unfinished"

# The files that the UI's editors write to.
EDITABLE_FILES = {"automations.yaml": "[]\n", "scenes.yaml": "[]\n", "scripts.yaml": "{}\n"}
CONFIGURATION = """\
history:

automation: !include automations.yaml
scene: !include scenes.yaml
script: !include scripts.yaml
"""


def print_progress(message: str) -> None:
    """Print a progress message in the style of the shell scripts."""
    print(f"==> {message}", file=sys.stderr)


def create_folder(folder: Path) -> None:
    """Create a new configuration folder. Refuse a path that holds other files."""
    if (folder / UNFINISHED).exists():
        shutil.rmtree(folder)
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise StartError(f"{folder} is not the demo's. Give --config a new or empty folder.")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / UNFINISHED).touch()
    config_folder.prepare(folder, CONFIGURATION)
    for name, content in EDITABLE_FILES.items():
        (folder / name).write_text(content)


def set_up(server: Server) -> None:
    """Create the demo's user, and add its strips and dashboard."""
    client = Client(server.url)
    print_progress("Creating a user")
    client.onboard("Demo", USERNAME, PASSWORD)
    client.wait_until_running()
    print_progress("Adding virtual strips, their segments and a dashboard")
    demo_content.add_demo_content(client)
    with suppress(RefusedError):  # nothing here depends on a country, so it need not be asked for
        issue = {"domain": "homeassistant", "issue_id": "country_not_configured"}
        client.command("repairs/ignore_issue", **issue, ignore=True)
    (server.folder / UNFINISHED).rename(server.folder / READY)


def serve(server: Server) -> None:
    """Run until Home Assistant is stopped."""
    is_new = not (server.folder / READY).exists()
    if is_new:
        create_folder(server.folder)
    config_folder.link_integration(server.folder)
    server.output.unlink(missing_ok=True)
    print_progress(f"Starting Home Assistant {release}")
    server.start()
    if is_new:
        set_up(server)

    print(
        f"\n  Open      {server.url}\n  Username  {USERNAME}\n  Password  {PASSWORD}\n\n"
        f"Your changes are kept in {server.folder}; delete it to start afresh.\n"
        f"The log is {server.output}.\nPress Ctrl-C to stop.",
        flush=True,
    )
    while (status := server.process.wait()) == RESTART_EXIT_CODE:
        print_progress("Restarting Home Assistant")
        server.start()
    if status:
        raise StartError(f"Home Assistant ended with status {status}. See {server.output}.")


def port_number(text: str) -> int:
    """Parse the value of --port."""
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text} is not a port from 0 to 65535")
    return int(text)


def main() -> None:
    """Run the demo until Ctrl-C."""
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument(
        "--port",
        type=port_number,
        default=SERVER_PORT,
        help="%(default)s by default; 0 takes any free one",
    )
    parser.add_argument(
        "--config",
        type=Path,
        default=DEFAULT_FOLDER,
        metavar="FOLDER",
        help="where it keeps its settings; in .demo/ by default",
    )
    arguments = parser.parse_args()
    # Treat all of these signals like Ctrl-C, so that Home Assistant is always stopped too.
    for signal_number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(signal_number, signal.default_int_handler)

    try:
        server = Server(arguments.config.absolute(), free_port(arguments.port))
        try:
            serve(server)
        finally:
            server.stop()
    except KeyboardInterrupt:
        print_progress("Stopped")
    except PortBusyError as error:
        sys.exit(f"error: {error}. Choose another with --port, or any free one with --port 0.")
    except (StartError, TimeoutError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
