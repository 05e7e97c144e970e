"""Time-outs, in the real program with a clock that only the test moves."""

from contextlib import closing
import subprocess

import pytest

from tests.firmware.peer import ACCEPTED, PING, PONG, REQUEST, DatagramPeer, packet
from tests.firmware.program import NATIVE, running_bridge


def set_clock(file, ms):
    draft = file.with_suffix(".new")
    draft.write_text(str(ms))
    draft.replace(file)


@pytest.fixture(scope="module")
def preload(tmp_path_factory):
    library = tmp_path_factory.mktemp("clock") / "frozen_clock.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, NATIVE / "frozen_clock.c"], check=True)
    return library


@pytest.fixture(params=[1000, 2**32 - 5000], ids=["after boot", "as millis() wraps"])
def clock(request, tmp_path):
    set_clock(tmp_path / "clock", request.param)
    return tmp_path / "clock"


@pytest.fixture
def bridge(tmp_path, preload, clock):
    environment = {"LD_PRELOAD": str(preload), "FROZEN_CLOCK": str(clock)}
    environment["ASAN_OPTIONS"] = "verify_asan_link_order=0"
    with running_bridge(tmp_path, environment=environment) as bridge:
        yield bridge


@pytest.fixture
def advance(bridge, clock, connect):
    def advance(ms):
        set_clock(clock, int(clock.read_text()) + ms)
        # The loop sleeps while its clock stands still. A visitor wakes it.
        visitor = connect(bridge).upgrade()
        assert answers(visitor)
        visitor.close()

    return advance


def answers(peer):
    peer.write(packet(b"there?", PING))
    return peer.receive(PONG) == b"there?"


def test_a_login_is_welcome_for_ten_seconds(advance, peer):
    peer.upgrade()
    advance(9_999)
    assert answers(peer)
    assert peer.log_in() == ACCEPTED


def test_pings_do_not_extend_the_time_to_log_in(advance, peer):
    peer.upgrade()
    advance(9_000)
    assert answers(peer)
    advance(1_000)
    assert peer.close_code() == 1008


def test_a_stalled_request_is_dropped_and_the_owner_is_not(advance, peer, owner):
    peer.write(REQUEST[:-1])
    advance(10_000)
    assert peer.is_hung_up()
    assert owner.can_show(b"x")


def test_datagrams_keep_an_owner(advance, peer):
    with closing(DatagramPeer(peer.become_owner(version=2))) as channel:
        for _ in range(3):
            advance(29_999)
            assert channel.has_been_heard()
    assert answers(peer)


def test_pings_keep_an_owner_and_silence_ends_it(bridge, advance, owner):
    for _ in range(3):
        advance(29_999)
        assert answers(owner)
    advance(30_000)
    assert owner.close_code() == 1008
    advance(2_000)
    assert owner.is_hung_up()
    assert bridge.wire() == []
