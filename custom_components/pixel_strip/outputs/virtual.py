"""A strip that exists on the dashboard alone."""

from typing import override

from .base import Output


class VirtualOutput(Output):
    """Takes every frame and sends it nowhere."""

    @override
    async def open(self) -> None:
        pass

    @override
    async def send(self, frame: bytes) -> None:
        pass

    @override
    def send_at_once(self, frame: bytes) -> bool:
        return True

    @override
    async def close(self) -> None:
        pass
