"""The stand-in for the kernel driver behaves as the other tests assume."""

from concurrent.futures import ThreadPoolExecutor, wait
import errno
import os
from pathlib import Path

import pytest
import spidev

from tests.support.bus import FakeBus


@pytest.fixture
def fake(tmp_path, monkeypatch):
    monkeypatch.setenv("FAKE_SPI_DIR", str(tmp_path / "dev"))
    return FakeBus(tmp_path / "dev", "spidev3.0")


@pytest.fixture
def device(fake):
    device = spidev.SpiDev(3, 0)
    device.max_speed_hz = 8_000_000
    yield device
    fake.heal()
    device.close()


def test_transfers_are_recorded_since_the_mark(fake, device):
    device.writebytes2(b"before")
    fake.mark()
    device.mode = 3
    device.writebytes2(b"after")
    assert [(t.hz, t.mode, t.data) for t in fake.transfers()] == [(8_000_000, 3, b"after")]


def test_dev_lists_the_devices(fake):
    assert list(Path("/dev").glob("spidev*")) == [Path(fake.device)]
    fake.unplug()
    assert not list(Path("/dev").glob("spidev*"))


def test_a_message_must_fit_the_buffer(fake, device):
    with pytest.raises(OSError, match=os.strerror(errno.EMSGSIZE)):
        os.write(device.fileno(), bytes(4097))
    fake.set_bufsiz(5000)
    assert os.write(device.fileno(), bytes(4097)) == 4097
    assert Path("/sys/module/spidev/parameters/bufsiz").read_text() == "5000\n"


def test_opening_can_be_denied(fake):
    fake.deny()
    with pytest.raises(PermissionError):
        spidev.SpiDev(3, 0)


def test_transfers_can_fail(fake, device):
    fake.fail()
    with pytest.raises(OSError, match=os.strerror(errno.EIO)):
        device.writebytes2(b"lost")
    fake.fail(False)
    device.writebytes2(b"sent")
    assert [t.data for t in fake.transfers()] == [b"sent"]


def test_transfers_can_be_slow(fake, device):
    fake.delay(30)
    device.writebytes2(b"first")
    device.writebytes2(b"second")
    first, second = fake.transfers()
    assert second.seconds - first.seconds >= 0.03


def test_a_transfer_can_hang(fake, device):
    fake.hang()
    with ThreadPoolExecutor() as pool:
        writing = pool.submit(device.writebytes2, b"late")
        still_writing = wait([writing], timeout=0.05).not_done
        fake.hang(False)
    assert still_writing
    assert [t.data for t in fake.transfers()] == [b"late"]
