"""The parts of WLED's JSON API that streaming to it needs."""

import asyncio
from dataclasses import dataclass
import json
import re
from typing import Any

import aiohttp

from .address import Address
from .base import OutputError

DEFAULT_PORT = 80
REQUEST_SECONDS = 3
_LONGEST_PAGE = 256 * 1024
_WHITE_CAPABILITY = 2


@dataclass(frozen=True)
class Info:
    """What a WLED says of itself."""

    mac: str
    ip: str
    name: str
    led_count: int
    has_white: bool
    uptime: int
    current_limit: int


class WledApi:
    """One WLED's web server."""

    def __init__(self, session: aiohttp.ClientSession, address: Address) -> None:
        self._session = session
        self.address = address

    async def info(self) -> Info:
        """Ask the device who it is."""
        page = await self._request("GET", "/json/info")
        mac, count = _dig(page, "mac"), _dig(page, "leds.count")
        if not (re.fullmatch("[0-9a-fA-F]{12}", str(mac)) and isinstance(count, int)):
            raise OutputError("not_wled", f"{self.address} does not answer like WLED")
        return Info(
            mac=bytes.fromhex(str(mac)).hex(":"),
            ip=str(_dig(page, "ip") or ""),
            name=str(_dig(page, "name") or "WLED"),
            led_count=count,
            has_white=bool(_number(page, "leds.lc") & _WHITE_CAPABILITY),
            uptime=_number(page, "uptime"),
            current_limit=_number(page, "leds.maxpwr"),
        )

    async def advice(self, info: Info) -> list[str]:
        """Return the settings that would dim or hide a streamed picture, and what to set them to.

        They are named as on WLED's own pages, which are in English only.
        """
        state = await self._request("GET", "/json/state")
        config = await self._request("GET", "/json/cfg")
        live = _dig(config, "if.live")
        sync = "Config → Sync Interfaces →"
        wanted = {
            f"{sync} Force max brightness: on": _dig(live, "maxbri") is False,
            f"{sync} Disable realtime gamma correction: on": _dig(live, "no-gc") is False,
            f"{sync} Use main segment only: off": _dig(live, "mso") is True,
            f"{sync} Realtime LED offset: 0": _number(live, "offset") != 0,
            f"{sync} DMX start address: 1": _number(live, "dmx.addr") >= 3,
            "Config → LED & Hardware → Enable automatic brightness limiter: off": (
                info.current_limit > 0 or _number(config, "hw.led.maxpwr") > 0
            ),
            "Live data override: off (restart WLED to end it)": _number(state, "lor") != 0,
        }
        return [setting for setting, spoils in wanted.items() if spoils]

    async def set_state(self, **state: bool) -> None:
        """Change the device's state."""
        await self._request("POST", "/json/state", state)

    async def _request(self, method: str, path: str, body: dict[str, bool] | None = None) -> Any:
        """Return a page's JSON, or `None` if it has none: a settings PIN can lock pages."""
        url = self.address.url(path)
        try:
            async with (
                asyncio.timeout(REQUEST_SECONDS),
                self._session.request(method, url, json=body, allow_redirects=False) as reply,
            ):
                page = b""
                while len(page) < _LONGEST_PAGE and (part := await reply.content.readany()):
                    page += part
            return json.loads(page) if reply.ok else None
        except ValueError, RecursionError, aiohttp.ClientResponseError:
            return None
        except (aiohttp.ClientError, OSError) as error:
            reason = str(error) or "no answer"
            raise OutputError("cannot_connect", f"cannot reach {self.address}: {reason}") from error


def _dig(page: Any, path: str) -> Any:
    for key in path.split("."):
        page = page.get(key) if isinstance(page, dict) else None
    return page


def _number(page: Any, path: str) -> int:
    value = _dig(page, path)
    return value if isinstance(value, int) else 0
