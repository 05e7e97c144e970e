"""Gather the changes that one action, group or scene makes."""

import asyncio
from collections.abc import Callable

# The lights of a scene or of nested groups are called a few turns of the event loop apart.
# Counting turns rather than time holds a batch together even when the loop is slow.
QUIET_TURNS = 8
# A flood of commands must not hold the picture back.
MAX_TURNS = 200


class Batch:
    """A group of changes with one start time. It calls `on_complete` when no more arrive."""

    def __init__(self, loop: asyncio.AbstractEventLoop, on_complete: Callable[[], None]) -> None:
        self._loop = loop
        self._on_complete = on_complete
        self._next_turn: asyncio.Handle | None = None
        self._start = 0.0
        self._turns = 0
        self._quiet_turns = 0

    @property
    def is_open(self) -> bool:
        """Return whether changes are being gathered."""
        return self._next_turn is not None

    def join(self) -> float:
        """Add a change to the batch, opening one if needed, and return the batch's start time."""
        self._quiet_turns = 0
        if not self._next_turn:
            self._start = self._loop.time()
            self._turns = 0
            self._next_turn = self._loop.call_soon(self._on_loop_turn)
        return self._start

    def _on_loop_turn(self) -> None:
        self._turns += 1
        self._quiet_turns += 1
        if self._quiet_turns < QUIET_TURNS and self._turns < MAX_TURNS:
            self._next_turn = self._loop.call_soon(self._on_loop_turn)
        else:
            self._next_turn = None
            self._on_complete()
