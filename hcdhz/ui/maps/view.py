"""The Maps page's choice of map, and the component that shows it."""

import math
from contextlib import suppress
from typing import Any

import streamlit as st

from hcdhz.answers.maps import KINDS, mapped_methods
from hcdhz.figures.maps.sheet import WIDE_FROM
from hcdhz.methods import Method, spelling_of
from hcdhz.methods.directions import named_rules
from hcdhz.player.assets import asset
from hcdhz.player.sliders import OF_METHODS, sliders_payload
from hcdhz.scene import Scene, SceneError
from hcdhz.scene.changes import changed
from hcdhz.scene.link import to_link
from hcdhz.scene.window import Window
from hcdhz.study.analysis.scores import COUNTS
from hcdhz.study.maps.grid import ALL_SETTINGS
from hcdhz.study.maps.verdict import FIRST
from hcdhz.ui.choices import choices_of
from hcdhz.ui.component import Handlers, mount
from hcdhz.ui.state import current_scene, edit, open_on_explore

TITLES = {
    "ends": "Where it ends",
    "winners": "Who is first",
    "restart": "σ × threshold",
    "delta": "σ × δ",
    "verdict": "Whole collection",
}
# Seconds of refining, after which the page asks before it goes on.
_BUDGET, _COLLECTIONS_BUDGET = 30, 120


def chosen_map(scene: Scene) -> dict[str, str]:
    choices = choices_of()
    if choices.segment("map", TITLES)["default"] is None:
        choices.set("map", "ends" if scene.objective().n == 2 else "restart")
    with st.container(horizontal=True, vertical_alignment="center", key="map-choice"):
        kind = st.segmented_control(
            "Map",
            required=True,
            format_func=TITLES.__getitem__,
            label_visibility="collapsed",
            **choices.segment("map", TITLES),
        )
        own, method = {row.name: row for row in mapped_methods(scene)}, FIRST
        if kind == "ends":
            method = own[_pick("Method", "of", list(own), "{}")]
        if kind == "verdict":
            rivals = own | {rule.name: Method(rule) for rule in named_rules() if rule.name not in own}
            method = rivals[_pick("Rival", "against", [name for name in rivals if name != FIRST.name], "against {}")]
        measure = _pick("Count", "by", list(COUNTS), "by {}")
    return {"kind": str(kind), "method": spelling_of(method), "measure": measure}


def _pick(label: str, key: str, options: list[str], wording: str) -> str:
    tied = choices_of().one(key, options)
    return str(st.selectbox(label, format_func=wording.format, label_visibility="collapsed", width=160, **tied))


def chosen_window(scene: Scene, kind: str) -> Window | None:
    """None leaves it to the map. A window lasts until the plane is another, or the start is moved out of it."""
    window: Window | None = choices_of().read("zoom", _read_window, None)
    now = _subject(scene, kind), scene.x0
    subject, start = st.session_state.get("map-framed", now)
    st.session_state["map-framed"] = now
    if window and subject == now[0] and (start == scene.x0 or KINDS[kind] != "x0" or _holds_start(window, scene)):
        return window
    choices_of().set("zoom")
    return None


def _read_window(texts: list[str]) -> Window:
    with suppress(ValueError, TypeError):
        window = Window(*map(float, texts[-1].split(",")))
        if all(0 < length < math.inf for length in window.size):
            return window
    raise ValueError("It must be four numbers: left, right, bottom and top.")


def _holds_start(window: Window, scene: Scene) -> bool:
    x, *others = scene.start().tolist()
    return len(others) == 1 and window.left <= x <= window.right and window.bottom <= others[0] <= window.top


def map_view(scene: Scene, choice: dict[str, str], window: Window | None) -> None:
    """A click on a cell opens its run on Explore. On the whole collection's map it sets the sliders."""
    on_collection, subject = choice["kind"] == "verdict", _subject(scene, choice["kind"])

    def framed(event: dict[str, Any]) -> None:
        if event["subject"] == subject:
            edges = ",".join(f"{edge:.15g}" for edge in event["window"])
            choices_of().set("zoom", *([] if tuple(event["window"]) == ALL_SETTINGS else [edges]))

    def opened(keys: dict[str, str]) -> None:
        with suppress(SceneError):
            open_on_explore(changed(current_scene(), keys))

    data = {
        "question": {"link": to_link(scene), **choice},
        "sliders": sliders_payload(scene, OF_METHODS if on_collection else None),
        "subject": subject,
        "window": window,
        "opens": not on_collection,
        "square": KINDS[choice["kind"]] == "x0",
        "wideFrom": WIDE_FROM,
        "budget": _COLLECTIONS_BUDGET if on_collection else _BUDGET,
    }
    style = asset("markup/sliders.css") + asset("maps/maps.css")
    handlers: Handlers = {"edit": edit, "open": opened, "frame": framed}
    mount("maps/component.js", "maps", asset("maps/maps.html"), style, data, handlers)


def _subject(scene: Scene, kind: str) -> str:
    """Moving a constant rewrites the lines above the formula, and it is still the same plane."""
    return f"f = {scene.formula.strip().splitlines()[-1]}" if KINDS[kind] == "x0" else kind
