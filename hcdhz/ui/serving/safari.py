"""The middleware that puts static/safari.js ahead of Streamlit's own scripts, which Streamlit has no option for."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hcdhz.player.assets import script

# A page that lacks this is sent as it is.
_FIRST_SCRIPT = b'<script type="module" crossorigin src='


class OlderSafari:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "GET" or not _asks_for_a_page(scope):
            return await self._app(scope, receive, send)
        asked = MutableHeaders(scope=scope)
        for name in ("accept-encoding", "if-none-match", "if-modified-since", "range"):
            del asked[name]  # so that the whole text comes, as it is
        held: list[Message] = []

        async def hold(message: Message) -> None:
            held.append(message)

        await self._app(scope, receive, hold)
        start, *parts = held
        ahead = f'<script type="module">{script("safari.js")}</script>'.encode()
        body = b"".join(part.get("body", b"") for part in parts).replace(_FIRST_SCRIPT, ahead + _FIRST_SCRIPT, 1)
        MutableHeaders(scope=start)["content-length"] = str(len(body))
        await send(start)
        return await send({"type": "http.response.body", "body": body})


def _asks_for_a_page(scope: Scope) -> bool:
    """A download asks in the same words, but its name has a suffix."""
    return "text/html" in Headers(scope=scope).get("accept", "") and "." not in scope["path"].rpartition("/")[2]
