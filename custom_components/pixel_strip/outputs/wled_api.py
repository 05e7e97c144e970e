"""The parts of WLED's JSON API that streaming to it needs."""

import asyncio
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus
import json
import re
from typing import Any

import aiohttp

from .address import Address
from .base import OutputError

DEFAULT_PORT = 80
REQUEST_SECONDS = 3
# WLED answers 503 while its one JSON buffer is in use.
_BUSY_PAUSES = (0, 0.1, 0.2, 0.4, 0.8)
_LONGEST_PAGE = 256 * 1024
_WHITE_CAPABILITY = 2


@dataclass(frozen=True)
class Info:
    """The facts that a WLED reports about itself."""

    mac: str
    ip: str
    name: str
    led_count: int
    has_white: bool
    is_live: bool
    uptime: int
    current_limit: int


class WledApi:
    """One WLED's web server."""

    def __init__(self, session: aiohttp.ClientSession, address: Address) -> None:
        self._session = session
        self.address = address

    async def info(self) -> Info:
        """Return the device's identity and capabilities."""
        page = await self._request("GET", "/json/info")
        mac, count = nested_value(page, "mac"), nested_value(page, "leds.count")
        if not (re.fullmatch("[0-9a-fA-F]{12}", str(mac)) and isinstance(count, int)):
            raise OutputError("not_wled", f"{self.address} does not answer like WLED")
        return Info(
            mac=bytes.fromhex(str(mac)).hex(":"),
            ip=str(nested_value(page, "ip") or ""),
            name=str(nested_value(page, "name") or "WLED"),
            led_count=count,
            has_white=bool(number(page, "leds.lc") & _WHITE_CAPABILITY),
            is_live=nested_value(page, "live") is True,
            uptime=number(page, "uptime"),
            current_limit=number(page, "leds.maxpwr"),
        )

    async def state(self) -> Any:
        """Return the device's state."""
        return await self._request("GET", "/json/state")

    async def config(self) -> Any:
        """Return WLED's settings. Before version 16, reading them from flash can glitch LEDs."""
        return await self._request("GET", "/json/cfg")

    async def lock(self) -> None:
        """Lift WLED's time-out, so that it keeps our picture while Home Assistant restarts."""
        await self._request("POST", "/json/state", {"live": True})

    async def switch_off(self) -> None:
        """End realtime mode and switch WLED off."""
        # A transition would show WLED's own effect, and a notification would switch off its group.
        state = {"on": False, "tt": 0, "live": False, "udpn": {"nn": True}}
        await self._request("POST", "/json/state", state)

    async def _request(self, method: str, path: str, body: object = None) -> Any:
        """Return a page's JSON, or `None` if it has none: a settings PIN can lock pages."""
        for pause in _BUSY_PAUSES:
            await asyncio.sleep(pause)
            status, page = await self._fetch(method, path, body)
            if status != HTTPStatus.SERVICE_UNAVAILABLE:
                with suppress(ValueError, RecursionError):
                    # WLED cuts its name at 32 bytes, also inside a character.
                    return json.loads(page.decode(errors="ignore")) if status < 300 else None
                return None
        raise OutputError("wled_busy", f"{self.address} is too busy to answer")

    async def _fetch(self, method: str, path: str, body: object) -> tuple[int, bytes]:
        url, page = self.address.url(path), b""
        try:
            async with (
                asyncio.timeout(REQUEST_SECONDS),
                self._session.request(method, url, json=body, allow_redirects=False) as reply,
            ):
                while len(page) < _LONGEST_PAGE and (part := await reply.content.readany()):
                    page += part
        except ValueError, aiohttp.ClientResponseError:
            return HTTPStatus.BAD_GATEWAY, b""
        except (aiohttp.ClientError, OSError) as error:
            reason = str(error) or "no answer"
            raise OutputError("cannot_connect", f"cannot reach {self.address}: {reason}") from error
        return reply.status, page


def nested_value(page: Any, path: str) -> Any:
    """Return the value at a dotted path, or `None`."""
    for key in path.split("."):
        page = page.get(key) if isinstance(page, dict) else None
    return page


def number(page: Any, path: str) -> int:
    """Return the whole number at a dotted path, or 0."""
    value = nested_value(page, path)
    return value if isinstance(value, int) else 0
