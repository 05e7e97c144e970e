"""Network addresses, as people type them."""

from contextlib import suppress
from ipaddress import IPv6Address
import re
from typing import NamedTuple

from yarl import URL

from .base import OutputError

_MAX_LENGTH = 2048
_HOST_NAME = re.compile(r"(?=.{1,254}$)([\w-]{1,63}\.)*[\w-]{1,63}\.?", re.ASCII)


class Address(NamedTuple):
    """A host name or IP address, and a port."""

    host: str
    port: int

    @classmethod
    def parse(cls, typed: str, default_port: int) -> Address:
        """Read a name, an address or a pasted URL, each with or without a port."""
        typed = typed.strip()
        with suppress(ValueError):
            return cls(str(IPv6Address(typed)), default_port)
        if len(typed) <= _MAX_LENGTH:
            with suppress(ValueError):
                url = URL(typed if "://" in typed else f"//{typed}")
                host = url.raw_host or ""
                port = default_port if url.explicit_port is None else url.explicit_port
                if port and (_HOST_NAME.fullmatch(host) or IPv6Address(host)):
                    return cls(host, port)
        raise OutputError("invalid_host", "not a host name, IP address or URL")

    def url(self, path: str = "/") -> URL:
        """Return the address of a page on this host."""
        return URL.build(scheme="http", host=self.host, port=self.port, path=path)

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"
