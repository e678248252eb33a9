"""The instrument as a Streamlit component, and running a scene for it with progress shown."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from hcdhz import engine
from hcdhz.cache import Progress
from hcdhz.player.cue import TABS, Cue
from hcdhz.player.formula_bar import formula_bar
from hcdhz.player.markup import player_css, player_html
from hcdhz.player.packing import Json, compact_json
from hcdhz.player.payload import payload
from hcdhz.player.publishing import known_site
from hcdhz.player.reading import reading_payload
from hcdhz.player.rows import picker_payload
from hcdhz.player.tools import share_payload
from hcdhz.scene import Scene
from hcdhz.show.comparison import Comparison, run_scene
from hcdhz.ui.choices import choices_of
from hcdhz.ui.component import Handlers, mount
from hcdhz.ui.internals import katex_url
from hcdhz.ui.state import edit, editing
from hcdhz.ui.waiting import say_if_interpreted

_QUIET_SECONDS = 0.4


def run_with_progress(scene: Scene) -> Comparison:
    """The session keeps its own, since one that the clock cut short would come out otherwise a second time.

    So it also stays on the interpreted engine until its scene changes.
    """
    comparison: Comparison | None = st.session_state.get("comparison")
    with _progress_bar() as progress, engine.interpreting(engine.compiling() is not None):
        if comparison is None or comparison.scene != scene:
            comparison = st.session_state["comparison"] = run_scene(scene, progress)
    say_if_interpreted(comparison)
    return comparison


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """Drawing the bar is also where Streamlit can stop the work, when the tab closes or a setting changes."""
    place = st.container(key="progress").empty()
    due = time.perf_counter() + _QUIET_SECONDS

    def progress(doing: str, done: float) -> None:
        nonlocal due
        if time.perf_counter() > due:
            place.progress(done, doing)
            due = time.perf_counter() + 0.2

    yield progress
    place.empty()


def editable_bar() -> Json:
    return formula_bar(editing()) | {"katex": katex_url()}


def instrument(comparison: Comparison) -> None:
    """The whole instrument, on the session's scene."""
    choices = choices_of()

    def looked(look: Json) -> None:
        choices.set("row", *([str(look["row"] + 1)] if look["row"] else []))
        choices.set("tab", *([look["tab"]] if look["tab"] != TABS[0] else []))

    row = choices.whole("row", 1, len(comparison.scene.methods), 1)["value"]
    look = {"row": row - 1, "tab": TABS[choices.one("tab", TABS)["index"]]}
    _mount("player", comparison, None, {"bar": editable_bar(), "look": look}, {"edit": edit, "look": looked})


def lesson_player(comparison: Comparison, cue: Cue, handlers: Handlers) -> None:
    """A lesson's stage. Its events are `edit`, with the changed keys, and `turn`, with the stage to go to."""
    bar = {"reading": reading_payload(comparison.scene), "katex": katex_url()}
    _mount("lesson-player", comparison, cue, {"bar": bar}, handlers)


def _mount(key: str, comparison: Comparison, cue: Cue | None, beside: Json, handlers: Handlers) -> None:
    drawn, text = st.session_state.get("player-payload", (None, ""))
    if drawn != (wanted := (comparison.scene, comparison.interpreted, cue)):
        with engine.interpreting(comparison.interpreted):
            text = compact_json(payload(comparison, cue))
        st.session_state["player-payload"] = wanted, text
    data = {"json": text, "picker": picker_payload(), "share": share_payload(comparison.scene, known_site()), **beside}
    mount("component.js", key, player_html(), player_css(), data, handlers)
