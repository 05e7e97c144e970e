"""The reel, which sends the frames that were rendered ahead."""

from collections import deque
from itertools import pairwise

from custom_components.pixel_strip.outputs.virtual import VirtualOutput
from custom_components.pixel_strip.playback.beat import Beat
from custom_components.pixel_strip.playback.pipeline import Frame
from custom_components.pixel_strip.playback.reel import Reel
from custom_components.pixel_strip.playback.renderer import Shot
from tests.integration.rig import until


async def test_a_motion_that_stands_still_does_not_hold_up_a_resend(hass, clock):
    first, ended, sent = hass.loop.time() + 1000, [], []
    moments = [first + 100 * number for number in range(6)]
    old, new = Frame(b"old", None, 0), Frame(b"new", None, 0)

    def on_sent():
        sent.append(hass.loop.time())
        return sent[-1] + 250

    reel = Reel(Beat(hass.loop), VirtualOutput(), on_sent, lambda: ended.append(reel.last))
    reel.shots = deque(Shot(moment, old if moment == first else new, 0) for moment in moments)
    reel.play(old, 100, first + 50, None)
    for before, moment in pairwise([first - 1000, *moments[:5]]):
        clock.jump(moment - before)
        await until(lambda: ended or (reel.last and reel.last.moment == moment))  # noqa: B023
    reel.stop()
    assert (len(sent), [shot.moment for shot in ended]) == (1, [moments[3]])
