"""Build the release archive that HACS installs. The same files always give the same bytes."""

import argparse
import json
from pathlib import Path
import stat
import sys
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from .config_folder import INTEGRATION

PROJECT = Path(__file__).parent.parent


def contents() -> dict[str, Path]:
    """Return the files by their name in the archive, which HACS unpacks as the integration."""
    files = {"LICENSE": PROJECT / "LICENSE"}
    for path in INTEGRATION.rglob("*"):
        name = path.relative_to(INTEGRATION)
        if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in name.parts):
            files[name.as_posix()] = path
    return files


def build(folder: Path) -> Path:
    """Write the archive into a folder, under the name that hacs.json promises."""
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / str(json.loads((PROJECT / "hacs.json").read_text())["filename"])
    with ZipFile(target, "w") as archive:
        for name, path in sorted(contents().items()):
            member = ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            member.external_attr = (stat.S_IFREG | 0o644) << 16
            archive.writestr(member, path.read_bytes(), ZIP_DEFLATED)
    return target


def main() -> None:
    """Build the archive and print its path."""
    parser = argparse.ArgumentParser(prog="scripts/package", description=__doc__)
    parser.add_argument(
        "--output", type=Path, default=PROJECT / "dist", metavar="FOLDER", help="dist/ by default"
    )
    parser.add_argument("--tag", help="fail unless this git tag names the manifest's version")
    arguments = parser.parse_args()
    version = json.loads((INTEGRATION / "manifest.json").read_text())["version"]
    if arguments.tag not in (None, version, f"v{version}"):
        sys.exit(f"error: the tag is {arguments.tag}, but manifest.json has version {version}")
    print(build(arguments.output))


if __name__ == "__main__":
    main()
