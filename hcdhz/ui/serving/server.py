"""Starting the server: its settings, and what it warms up."""

import asyncio
import gc
import os
import runpy
import socket
import threading
import tomllib
from collections.abc import AsyncIterator, Iterator, Mapping, Sequence
from contextlib import asynccontextmanager
from typing import Any

import streamlit as st
import uvicorn

from hcdhz import engine
from hcdhz.scene.model import opening_scene
from hcdhz.ui import internals
from hcdhz.ui.places import APP_ROOT
from hcdhz.ui.serving import hosts
from hcdhz.ui.serving.listening import addresses, keep_accepting

# A link holds a whole formula, escaped.
_LONGEST_REQUEST_HEAD = 1_000_000


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    keep_accepting(asyncio.get_running_loop())
    # Streamlit would lay an advertisement over the scoreboard. In config.toml this would also hide the address.
    internals.set_option("logger.hideWelcomeMessage", True)
    engine.start()
    threading.Thread(target=_warm_up, daemon=True).start()
    yield


def _warm_up() -> None:
    """Have the opening scene ready by the time a browser has loaded the page."""
    try:
        with engine.interpreting(engine.compiling() is not None):
            from hcdhz.player.payload import payload
            from hcdhz.show.comparison import run_scene

            payload(run_scene(opening_scene()))
    finally:
        gc.freeze()  # what is loaded by now stays, so no collection need look at it
        gc.enable()  # the command loads without it


def serve(listener: socket.socket, host: str, base_path: str = "", allowed_hosts: Sequence[str] = ()) -> None:
    port = listener.getsockname()[1]
    options = _options(base_path, allowed_hosts) | {"server.address": host, "server.port": port}
    configured = internals.configure(options)
    app = runpy.run_path(str(APP_ROOT / "app.py"))["app"]
    if not configured:
        listener.close()  # Streamlit's own way to start: slower to answer, and it takes no very long link
        app.run(config=options)
        return
    lines = addresses(host, port, st.get_option("server.baseUrlPath"))
    print("HCDHZ Explorer is at", "\n".join(lines), "\nPress Ctrl+C to stop it.", flush=True)
    config = uvicorn.Config(
        app,
        log_level="warning",
        ws_per_message_deflate=False,
        h11_max_incomplete_event_size=_LONGEST_REQUEST_HEAD,
        timeout_graceful_shutdown=2,
    )
    uvicorn.Server(config).run([listener])


def _options(base_path: str, allowed_hosts: Sequence[str]) -> dict[str, Any]:
    """Streamlit's options. Only its own command reads them from the environment, where a hub puts its hosts."""
    options = dict(_flatten(tomllib.loads((APP_ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))))
    if base_path:
        options["server.baseUrlPath"] = base_path.strip("/")
    if names := [*allowed_hosts, *os.environ.get("STREAMLIT_SERVER_ALLOWED_HOSTS", "").split()]:
        options[hosts.OPTION] = names
    return options


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        yield from _flatten(value, f"{prefix}{name}.") if isinstance(value, dict) else [(prefix + name, value)]
