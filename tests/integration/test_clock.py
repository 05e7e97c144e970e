"""The clock that the other tests run on."""

import asyncio
import time

import pytest


async def test_a_stall_is_left_out_and_a_jump_is_not(hass, clock):
    await asyncio.sleep(0)
    loop_time, unix_time = hass.loop.time(), time.time()
    time.sleep(0.2)  # noqa: ASYNC251
    await asyncio.sleep(0)
    clock.jump(100)
    assert hass.loop.time() - loop_time == pytest.approx(100, abs=0.02)
    assert time.time() - unix_time == pytest.approx(100, abs=0.02)


async def test_a_sleep_takes_real_time(hass):
    started = time.monotonic()
    await asyncio.sleep(0.05)
    assert time.monotonic() - started >= 0.05
