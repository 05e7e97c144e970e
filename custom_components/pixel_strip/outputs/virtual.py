"""The output of a virtual strip, which exists only on the dashboard."""

from collections.abc import Sequence
from typing import override

from .base import Output, Sender


class VirtualOutput(Output):
    """Takes every frame and sends it nowhere."""

    @override
    async def open(self) -> None:
        pass

    @override
    async def send(self, frame: bytes) -> None:
        pass

    @override
    def prepare(self, frames: Sequence[bytes]) -> list[Sender]:
        return [lambda: True] * len(frames)

    @override
    async def close(self) -> None:
        pass
