"""The conversations between bridge and client that `tests/fixtures` keeps."""

from pathlib import Path

FIXTURES = Path(__file__).parent.parent / "fixtures"


def conversations(version):
    """Return, by title, each conversation's speakers and messages."""
    found = {}
    for line in (FIXTURES / f"bridge-protocol-{version}.txt").read_text().splitlines():
        if line.startswith("["):
            found[line.strip("[]")] = messages = []
        elif line and not line.startswith("#"):
            speaker, _, message = line.partition(" ")
            messages.append((speaker, bytes.fromhex(message)))
    return found
