"""Today's firmware answers a released integration as the released firmware did."""

import pytest

from tests.firmware.peer import ACCEPTED, SENT, login
from tests.support.conversations import conversations

FIRST_RELEASE = conversations(1)


@pytest.mark.parametrize("messages", FIRST_RELEASE.values(), ids=FIRST_RELEASE)
def test_protocol_1(bridge, peer, messages):
    (_, old_hello), (_, old_login), (_, verdict), *rest = messages
    hello = peer.upgrade().hello
    # Only the newest version, the nonce and the firmware's version may differ.
    assert (hello[:5], hello[6:21]) == (old_hello[:5], old_hello[6:21])
    assert hello[5] >= 1
    assert len(hello) >= 37

    if verdict == ACCEPTED:
        assert login(old_hello, role=old_login[2]) == old_login
    peer.send(login(hello, role=old_login[2]) if verdict == ACCEPTED else old_login)
    assert peer.receive() == verdict

    on_the_wire = []
    for (_, frame), (_, acknowledgement) in zip(rest[::2], rest[1::2], strict=True):
        peer.send(frame)
        assert peer.receive() == acknowledgement
        if acknowledgement[3] == SENT and frame[11:]:
            on_the_wire.append(frame[11:])
    assert bridge.wire() == on_the_wire


@pytest.mark.parametrize("chip", ["hd107s", "sk6812"])
def test_protocol_2_puts_the_same_on_the_wire(bridge, peer, chip):
    peer.become_owner(version=2)
    for speaker, message in conversations(2)[chip][3:]:
        if speaker == "client":
            peer.send(message)
        else:
            assert peer.receive() == message
    assert bridge.wire() == [frame[11:] for _, frame in FIRST_RELEASE[chip][3::2]]
