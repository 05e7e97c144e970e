"""What the tests of playback share."""

from math import inf

import pytest

from custom_components.pixel_strip.playback import renderer as rendering


@pytest.fixture
def fast_machine(monkeypatch):
    """Lets the renderer finish each run of frames, however long this machine takes."""
    monkeypatch.setattr(rendering, "MAX_SECONDS_A_TURN", inf)
