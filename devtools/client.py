"""A client for the REST and WebSocket APIs of a running Home Assistant."""

from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
import json
import time
from typing import Any

import requests
from websockets.sync.client import ClientConnection, connect

from .waiting import until

REPLY_SECONDS = 60


class RefusedError(Exception):
    """Home Assistant turned the input down. The argument is the reason that it gave."""


class Client:
    """One user's session. Every call blocks, so it mixes with Playwright's sync API."""

    def __init__(self, url: str) -> None:
        self.url = url
        self._client_id = f"{url}/"
        self._tokens: dict[str, Any] = {}

    @property
    def access_token(self) -> str:
        """A bearer token, renewed when it is about to expire."""
        if time.time() * 1000 > self._tokens["expires"] - 60_000:
            self._request_tokens(
                grant_type="refresh_token", refresh_token=self._tokens["refresh_token"]
            )
        return str(self._tokens["access_token"])

    def browser_tokens(self) -> str:
        """Return what the frontend keeps in `localStorage.hassTokens` after a login."""
        return json.dumps(self._tokens | {"hassUrl": self.url, "clientId": self._client_id})

    def onboard(self, name: str, username: str, password: str) -> None:
        """Create the owner of a new Home Assistant, and log in."""
        owner = {"name": name, "username": username, "password": password, "language": "en"}
        reply = self.post("/api/onboarding/users", owner | {"client_id": self._client_id})
        self._request_tokens(grant_type="authorization_code", code=reply["auth_code"])

    def log_in(self, username: str, password: str) -> None:
        """Log in as the login page does."""
        client = {"client_id": self._client_id}
        start = {"handler": ["homeassistant", None], "redirect_uri": self._client_id}
        flow_id = self.post("/auth/login_flow", client | start)["flow_id"]
        login = {"username": username, "password": password}
        step = self.post(f"/auth/login_flow/{flow_id}", client | login)
        if step.get("errors"):
            raise RefusedError(step["errors"])
        self._request_tokens(grant_type="authorization_code", code=step["result"])

    def wait_until_running(self) -> None:
        """Wait until every integration is set up, which happens after the frontend is served."""
        until(
            lambda: self.answers("/api/config") and self.get("/api/config")["state"] == "RUNNING",
            "Home Assistant to finish starting",
            seconds=180,
        )

    def answers(self, path: str) -> bool:
        """Return whether a page is being served."""
        try:
            self.get(path)
        except requests.RequestException:
            return False
        return True

    def get(self, path: str) -> Any:
        """Return the JSON at a path."""
        return self._request("GET", path)

    def post(self, path: str, body: Any = None) -> Any:
        """Post JSON to a path, and return the reply's JSON."""
        return self._request("POST", path, json=body)

    def delete(self, path: str) -> Any:
        """Delete what is at a path."""
        return self._request("DELETE", path)

    @contextmanager
    def websocket(self) -> Iterator[ClientConnection]:
        """Open an authenticated connection, for a subscription."""
        url = f"{self.url.replace('http', 'ws', 1)}/api/websocket"
        with connect(url, proxy=None, max_size=None) as connection:
            connection.recv(REPLY_SECONDS)
            connection.send(json.dumps({"type": "auth", "access_token": self.access_token}))
            if (reply := json.loads(connection.recv(REPLY_SECONDS)))["type"] != "auth_ok":
                raise RefusedError(reply)
            yield connection

    def command(self, kind: str, /, **fields: Any) -> Any:
        """Send one WebSocket command, and return its result."""
        with self.websocket() as connection:
            connection.send(json.dumps({"id": 1, "type": kind, **fields}))
            reply = json.loads(connection.recv(REPLY_SECONDS))
        if reply["success"]:
            return reply["result"]
        crashed = reply["error"]["code"] == "unknown_error"
        raise (RuntimeError if crashed else RefusedError)(reply["error"])

    def call(self, action: str, entity_id: str | list[str] | None = None, **data: Any) -> None:
        """Perform an action such as `light.turn_on`, and wait for it."""
        domain, service = action.split(".")
        target = {"entity_id": entity_id} if entity_id else {}
        self.command(
            "call_service", domain=domain, service=service, target=target, service_data=data
        )

    def state(self, entity_id: str) -> dict[str, Any]:
        """Return an entity's state and attributes, or an empty dict while it has no state."""
        states = (state for state in self.get("/api/states") if state["entity_id"] == entity_id)
        return next(states, {})

    def _request_tokens(self, **grant: str) -> None:
        tokens = self._request("POST", "/auth/token", data=grant | {"client_id": self._client_id})
        self._tokens |= tokens | {"expires": (time.time() + tokens["expires_in"]) * 1000}

    def _request(self, method: str, path: str, **body: Any) -> Any:
        needs_token = self._tokens and path.startswith("/api/")
        headers = {"Authorization": f"Bearer {self.access_token}"} if needs_token else {}
        with requests.Session() as session:
            session.trust_env = False  # loopback is never behind a proxy
            reply = session.request(
                method, self.url + path, headers=headers, timeout=REPLY_SECONDS, **body
            )
        if reply.status_code == HTTPStatus.BAD_REQUEST:
            raise RefusedError(reply.text)
        reply.raise_for_status()
        return reply.json()
