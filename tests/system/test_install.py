"""The two ways to install: the release archive, and a copy out of a clone."""

import json
import os
from pathlib import Path
import shutil
import subprocess
from zipfile import ZipFile

from awesomeversion import AwesomeVersion
from homeassistant.const import __version__ as release
import pytest

from devtools.config_folder import DOMAIN, INTEGRATION, installed_path
from devtools.waiting import until
from tests.support.tools import require

PROJECT = Path(__file__).parents[2]
HACS = json.loads((PROJECT / "hacs.json").read_text())
FULL_RED_HD107S = b"\xff\x00\x00\xff"


def package(output, *options, project=PROJECT):
    command = [project / "scripts/package", "--output", output, *options]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    output = tmp_path_factory.mktemp("dist")
    built = package(output)
    assert built.stdout == f"{output / HACS['filename']}\n", built.stderr
    return output / HACS["filename"]


@pytest.fixture
def from_archive(archive, tmp_path):
    with ZipFile(archive) as members:
        members.extractall(installed_path(tmp_path / "config"))
    return tmp_path / "config"


@pytest.fixture
def from_clone(tmp_path):
    require(bool(shutil.which("git")) and (PROJECT / ".git").exists(), "needs a git checkout")
    clone = tmp_path / "clone"
    subprocess.run(["git", "clone", "--quiet", "--depth=1", PROJECT.as_uri(), clone], check=True)
    shutil.copytree(installed_path(clone), installed_path(tmp_path / "config"))
    shutil.rmtree(clone)
    return tmp_path / "config"


@pytest.mark.parametrize("route", ["from_archive", "from_clone"])
def test_a_new_installation_lights_a_strip(route, request, start_home):
    folder = request.getfixturevalue(route)
    home = start_home(folder)
    assert not installed_path(folder).resolve().is_relative_to(PROJECT)

    strip = home.add_strip(chip="hd107s", led_count=10)
    home.call("light.turn_on", strip.light, rgb_color=[255, 0, 0], brightness=255, transition=0)

    until(lambda: any(FULL_RED_HD107S * 10 in t.data for t in home.bus.transfers()), "a red frame")
    assert home.state(strip.light)["state"] == "on"


def test_the_archive_is_the_integration_and_its_licence(archive):
    source = {
        path.relative_to(INTEGRATION).as_posix()
        for path in INTEGRATION.rglob("[!.]*.*")
        if path.suffix != ".pyc"
    }
    with ZipFile(archive) as members:
        assert set(members.namelist()) == source | {"LICENSE"}


def test_the_archive_does_not_depend_on_times_modes_or_leftovers(tmp_path):
    copy = tmp_path / "copy"
    for name in ("custom_components", "devtools", "scripts"):
        shutil.copytree(PROJECT / name, copy / name)
    for name in ("LICENSE", "hacs.json"):
        shutil.copy(PROJECT / name, copy)
    package(tmp_path / "first", project=copy).check_returncode()

    manifest = installed_path(copy) / "manifest.json"
    os.utime(manifest, (1e9, 1e9))
    manifest.chmod(0o700)
    manifest.with_name(".manifest.json.swp").touch()
    package(tmp_path / "second", project=copy).check_returncode()

    first, second = (tmp_path / build / HACS["filename"] for build in ("first", "second"))
    assert first.read_bytes() == second.read_bytes()


def test_a_release_tag_must_match_the_manifest(tmp_path):
    version = json.loads((INTEGRATION / "manifest.json").read_text())["version"]
    refused = package(tmp_path, "--tag", "v999.0.0")
    assert refused.returncode == 1
    assert version in refused.stderr
    assert not list(tmp_path.iterdir())
    assert package(tmp_path, "--tag", f"v{version}").returncode == 0


def test_hacs_offers_it_to_this_release():
    assert AwesomeVersion(HACS["homeassistant"]) <= release
    # Only the first folder there would be installed.
    assert [path.parent.name for path in INTEGRATION.parent.glob("*/manifest.json")] == [DOMAIN]


@pytest.mark.skipif(AwesomeVersion(release) < "2026.12.0", reason="no marketplace before 2026.12")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # core's own, on import
def test_the_marketplace_accepts_it(archive, from_archive):
    from homeassistant.components.marketplace.repositories import base, integration  # noqa: PLC0415
    from homeassistant.components.marketplace.utils import validate  # noqa: PLC0415

    for key, value in HACS.items():
        assert validate.REPOSITORY_MANIFEST_VALUES[key](value) == value

    installed = installed_path(from_archive)
    manifest = json.loads((installed / "manifest.json").read_text())
    for key, validator in validate.INTEGRATION_MANIFEST_VALUES.items():
        assert validator(manifest[key]) == manifest[key]
    assert integration._validated_domain(manifest["domain"]) == DOMAIN

    # These two raise what the marketplace would show to the user.
    integration._check_loadable_manifest(installed, DOMAIN)
    with ZipFile(archive) as members:
        base._check_archive_size(members)
