"""Who may talk to the server: one list of hosts for the pages, the websocket and the routes."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from hcdhz.ui.internals import set_option
from hcdhz.ui.serving.listening import is_loopback, is_number

OPTION = "server.allowedHosts"


@dataclass(frozen=True)
class AllowedHosts:
    listed: Sequence[str]  # names, *.suffix or *
    address: str  # where the server listens

    def refusal(self, headers: Headers, is_websocket: bool = False) -> str:
        """Why a request with these headers gets no answer. Empty if it does."""
        host, origin = headers.get("host", ""), headers.get("origin")
        place = host if origin is None else origin.partition("://")[2]
        for name in (host_name(host), host_name(place)):
            if not self._admits(name):
                return _advice(name)
        # A proxy may put its own target in Host. Then the owner's list vouches for the page, or a header that no page
        # can forge does. Browsers send none such with a websocket, where a proxy on this machine is taken on trust.
        name = host_name(place)
        own = (
            place in (host, headers.get("x-forwarded-host", host).partition(",")[0])
            or self._lists(name)
            or headers.get("sec-fetch-site") == "same-origin"
            or (is_websocket and is_loopback(name) and is_loopback(host_name(host)))
        )
        return "" if own else _advice(name)

    def _admits(self, name: str) -> bool:
        """Another site can point its own name at this machine, but it cannot take over a number or localhost."""
        # A class reaches the lecturer's machine by whatever name its network gives it.
        any_name = "*" in self.listed or not (self.listed or is_loopback(self.address))
        return bool(name) and (any_name or is_number(name) or name in ("localhost", self.address) or self._lists(name))

    def _lists(self, name: str) -> bool:
        return any(name.endswith(each[1:]) if each.startswith("*.") else name == each for each in self.listed)


class HostCheck:
    """The middleware that puts every request to the list."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        listed = [host_name(each) for each in st.get_option(OPTION)]
        self._hosts = AllowedHosts(listed, (st.get_option("server.address") or "").lower())
        set_option(OPTION, [])  # Streamlit would apply it again to the websocket alone, and without localhost

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        headers, is_websocket = MutableHeaders(scope=scope), scope["type"] == "websocket"
        if refusal := self._hosts.refusal(headers, is_websocket):
            _tell_the_owner(refusal)
            return await (WebSocketClose(1008) if is_websocket else PlainTextResponse(refusal, 403))(
                scope, receive, send
            )
        if is_websocket and "origin" in headers:
            headers["host"] = headers["origin"].partition("://")[2]  # Streamlit wants the two alike, proxy or not
        return await self._app(scope, receive, send)


def host_name(text: str) -> str:
    """The bare name in an address or a Host header. Empty if there is none."""
    if is_number(text := text.strip()):
        return text
    with suppress(ValueError):
        return (urlsplit(text if "//" in text else f"//{text}").hostname or "").rstrip(".")
    return ""


def _advice(name: str) -> str:
    if not (name and name.isprintable()):
        return "This server answers only its own pages."
    return f"This server does not answer pages from {name}. If that is your proxy, start it with --allow-host {name}"


@lru_cache(maxsize=64)
def _tell_the_owner(refusal: str) -> None:
    """Once for each name. A refused websocket shows nothing but a page that never loads."""
    print(refusal, file=sys.stderr, flush=True)
