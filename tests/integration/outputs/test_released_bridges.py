"""Today's integration says to a released bridge what the released integration said."""

from aiohttp import web
import pytest

from devtools.bridge import KEY
from tests.integration.rig import RED, Strip, answer, error, open_form, until
from tests.support.conversations import conversations

pytestmark = pytest.mark.usefixtures("loopback")


@pytest.fixture
def old_bridge(aiohttp_server):
    """Starts a server that plays the bridge's part of one conversation on each connection."""

    async def start(version, *titles):
        waiting, heard = list(titles), []

        async def play(request):
            socket = web.WebSocketResponse()
            await socket.prepare(request)
            for speaker, message in conversations(version)[waiting.pop(0)] if waiting else ():
                if speaker == "bridge":
                    await socket.send_bytes(message)
                else:
                    heard.append((await socket.receive()).data)
            await socket.receive()
            return socket

        app = web.Application()
        app.router.add_get("/", play)
        port = (await aiohttp_server(app)).port
        return {"host": "127.0.0.1", "port": port, "key": KEY, "led_count": 2}, heard

    return start


@pytest.mark.parametrize(
    ("version", "chip"), [(1, "hd107s"), (1, "ws2801"), (1, "sk6812"), (2, "hd107s"), (2, "sk6812")]
)
async def test_each_protocol(hass, old_bridge, version, chip):
    answers, heard = await old_bridge(version, "probe", chip)
    strip = await Strip.add(hass, "bridge", chip=chip, **answers)
    await strip.on(rgb_color=RED, transition=0)
    said = [*conversations(version)["probe"], *conversations(version)[chip]]
    expected = [message for speaker, message in said if speaker == "client"]
    await until(lambda: len(heard) == len(expected))
    assert (heard, strip.state().state) == (expected, "on")
    await hass.config_entries.async_unload(strip.entry.entry_id)  # or the server waits for it


async def test_its_refusal_is_understood(hass, old_bridge):
    answers, _ = await old_bridge(1, "wrong key")
    form = await answer(hass, await open_form(hass, "bridge"), name="A", chip="hd107s", **answers)
    assert error(form) == "wrong_key"
