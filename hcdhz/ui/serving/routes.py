"""The live routes, which a page asks while the hand is moving. Also Plotly's script, for offline use.

A page's answers are the `ANSWERS` in its module of hcdhz.answers. They lie under /hcdhz as the pages lie under /:
Explore's at /hcdhz/NAME, and the others' at /hcdhz/PAGE/NAME.
"""

import asyncio
from importlib import import_module
from importlib.util import find_spec

import anyio.to_thread
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from hcdhz import engine
from hcdhz.answers.question import Answer, Question
from hcdhz.player.assets import plotly_script
from hcdhz.player.packing import compact_json
from hcdhz.scene import SceneError
from hcdhz.ui.places import PAGES

MOST_BYTES = 1_000_000
# Threads of their own, enough for a class, so that slow answers never keep Streamlit from serving a page.
_THREADS = anyio.CapacityLimiter(128)
# Naming an encoding keeps Streamlit from compressing an answer, which takes longer than the runs do.
_UNCOMPRESSED = {"Content-Encoding": "identity"}


async def _endpoint(request: Request) -> Response:
    if "origin" not in request.headers:  # hosts.py has judged one that is given
        return PlainTextResponse("This route answers only the app's own pages.", 403)
    try:
        return await _respond(request)
    except SceneError as error:
        return PlainTextResponse(str(error), 400)
    except ClientDisconnect:
        return Response(status_code=499)


async def _respond(request: Request) -> Response:
    body = await _read_body(request)
    # The body has been read, so the next message can only be that the browser has gone.
    gone = asyncio.ensure_future(request.receive())

    def progress(doing: str, done: float) -> None:
        if gone.done():
            raise ClientDisconnect

    def work() -> Response:
        answer = _answers(request.path_params.get("page", PAGES[0])).get(request.path_params["name"])
        if answer is None:
            return PlainTextResponse("There is no such route.", 404)
        question = Question.parse(body)
        with engine.interpreting(question.pop("interpreted", False) is True):
            content = answer(question, progress)
        if isinstance(content, dict):
            content = compact_json(content)
        kind = "application/octet-stream" if isinstance(content, bytes) else "application/json"
        return Response(content, media_type=kind, headers=_UNCOMPRESSED)

    try:
        return await anyio.to_thread.run_sync(work, limiter=_THREADS)
    finally:
        gone.cancel()


def _answers(page: str) -> dict[str, Answer]:
    """Imported when first asked for, so that the opening page does not wait for the others' libraries."""
    module = f"hcdhz.answers.{page}"
    return import_module(module).ANSWERS if page in PAGES and find_spec(module) else {}


async def _read_body(request: Request) -> bytes:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > MOST_BYTES:
            raise SceneError(f"A request can have at most {MOST_BYTES:,} bytes.")
    return body


def _plotly(request: Request) -> Response:
    headers = {"Cache-Control": "max-age=86400"} | _UNCOMPRESSED
    return Response(plotly_script(), media_type="text/javascript", headers=headers)


# Under any base path: Streamlit puts server.baseUrlPath before its own routes only.
ROUTES = [
    Route("/{base:path}hcdhz/plotly.min.js", _plotly),
    Route("/{base:path}hcdhz/{name}", _endpoint, methods=["POST"]),
    Route("/{base:path}hcdhz/{page}/{name}", _endpoint, methods=["POST"]),
]
