"""No preset is lost, wherever a migration or a save is cut off. A backup opens whole."""

from contextlib import suppress
from io import BytesIO
from itertools import count
from pathlib import Path
from random import Random
import shutil
import tarfile
from threading import Timer

from PIL import Image
import pytest
from websockets.exceptions import WebSocketException

from devtools.waiting import until
from tests.support import store_process, wire

FIXTURES = Path(__file__).parent.parent / "fixtures"
DESK, HALL = "01MA8HVE06CB54V5M4PA0MC4FM", "01MA931JK96HBQECMTQ317CVEQ"


def copy_of(release, folder):
    shutil.copytree(FIXTURES / f"storage-{release}", folder / ".storage")
    return folder


@pytest.mark.parametrize(("release", "entry_id"), [("0.1.0", DESK), ("0.2.0", HALL)])
def test_a_migration_that_is_killed_at_any_step_is_completed(tmp_path, release, entry_id):
    (whole,), _ = store_process.run(copy_of(release, tmp_path / "whole"), entry_id)
    assert len(whole["states"]) > 4
    for step in count(1):
        folder = copy_of(release, tmp_path / str(step))
        _, was_killed = store_process.run(folder, entry_id, kill_at=step)
        assert store_process.run(folder, entry_id)[0] == [whole], step
        assert not list(folder.glob(".storage/pixel_strip/**/tmp*"))
        if not was_killed:
            break
    assert step > 30


def test_a_save_that_is_killed_at_any_step_leaves_the_old_presets_or_the_new(tmp_path):
    saves = [("A", 1), ("B", 2), ("A", 3)]
    store_process.run(migrated := copy_of("0.2.0", tmp_path / "migrated"), HALL)
    stages, _ = store_process.run(shutil.copytree(migrated, tmp_path / "whole"), HALL, saves)
    assert [len(stage["presets"]) for stage in stages] == [2, 3, 4, 4]
    for step in count(1):
        folder = shutil.copytree(migrated, tmp_path / str(step))
        completed, was_killed = store_process.run(folder, HALL, saves, kill_at=step)
        (found,), _ = store_process.run(folder, HALL)
        allowed = stages[max(len(completed) - 1, 0) : len(completed) + 1]
        assert found["presets"] in [stage["presets"] for stage in allowed], step
        if not was_killed:
            break
    assert step > 30


def add_panel(home):
    strip = home.add_strip(led_count=64)
    strip.edit_segment(strip.light, columns=8)
    return strip


def save_color(home, strip, number):
    """Save an image of one colour as a preset that is named by its number."""
    Image.new("RGB", (8, 8), (255, number % 256, number // 256)).save(home.folder / "media/a.png")
    home.call("pixel_strip.show_image", strip.light, media="a.png", transition=0)
    home.call("pixel_strip.save_preset", strip.light, name=f"Number {number}")


def our_repairs(home):
    issues = home.command("repairs/list_issues")["issues"]
    return [issue for issue in issues if issue["domain"] == "pixel_strip"]


def test_a_restored_backup_opens_whole(start_home, tmp_path):
    def pixels():
        return wire.decode("hd107s", home.bus.transfers()[-1:])[0].pixels

    home = start_home()
    strip = add_panel(home)
    save_color(home, strip, 0)
    # Core writes its own files with a delay, and a backup does not wait for those.
    home.restart()
    save_color(home, strip, 255)
    home.call("light.turn_on", strip.light, rgb_color=(0, 0, 255), transition=0)
    home.command("backup/generate", agent_ids=["backup.local"])
    until(lambda: home.command("backup/info")["state"] == "idle", "the backup")
    home.stop()

    (backup,) = (home.folder / "backups").glob("*.tar")
    with tarfile.open(backup) as outer:
        (member,) = (x for x in outer if x.name.endswith("homeassistant.tar.gz"))
        packed = BytesIO(outer.extractfile(member).read())
    with tarfile.open(fileobj=packed) as inner:
        inner.extractall(tmp_path, [x for x in inner if "/.storage" in x.name], filter="data")
    shutil.rmtree(home.folder / ".storage")
    shutil.copytree(tmp_path / "data/.storage", home.folder / ".storage")

    home.start()
    until(lambda: pixels() == [(0, 0, 255)] * 64, "the last colour")
    for name, color in (("Number 0", (255, 0, 0)), ("Number 255", (255, 255, 0))):
        home.call("light.turn_on", strip.light, effect=name, transition=0)
        until(lambda color=color: pixels() == [color] * 64, name)
    assert not our_repairs(home)


@pytest.mark.soak
def test_20_kills_of_home_assistant_while_presets_are_saved(start_home, seed):
    home, dice, saved = start_home(), Random(seed), set()
    strip = add_panel(home)
    home.restart()
    for _ in range(20):
        (timer := Timer(dice.uniform(0.05, 0.6), home.kill)).start()
        with suppress(OSError, WebSocketException):
            while True:
                save_color(home, strip, number := dice.randrange(50))
                saved.add(f"Number {number}")
        timer.join()
        home.start()
        strip.wait_until_available()
        assert saved <= set(home.state(strip.light)["attributes"]["effect_list"])
        assert not our_repairs(home)
    assert len(saved) > 10
