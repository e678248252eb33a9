"""The Learn page: the course and the method in words, or one stage of a lesson."""

from collections.abc import Mapping

import streamlit as st

from hcdhz.figures.median import illustrated_method
from hcdhz.lessons.course import NAMES, Place, lesson, linked_place, titles
from hcdhz.lessons.lesson import Lesson, read_lesson
from hcdhz.player.assets import asset
from hcdhz.player.cue import stage_cue
from hcdhz.player.markup import styles
from hcdhz.player.publishing import known_site
from hcdhz.player.tools import lesson_tools
from hcdhz.scene import Scene, SceneError
from hcdhz.scene.editing import Editing
from hcdhz.scene.file import decode
from hcdhz.scene.link import from_link
from hcdhz.scene.opening import Upload, contents_of
from hcdhz.ui.address import show_in_address_bar
from hcdhz.ui.choices import choices_of
from hcdhz.ui.component import Handlers, mount
from hcdhz.ui.explore.controls import mount_tools
from hcdhz.ui.explore.player import lesson_player, run_with_progress
from hcdhz.ui.learn.profile import profile_stage
from hcdhz.ui.state import current_scene, editing, open_on_explore, opening_link, set_scene, tell

_MOST_BYTES = 500_000  # of a lesson's file, whose text a route must take too


def current_place() -> Place | None:
    """None on the page of contents. A session's first place comes from its link."""
    if "lesson-place" not in st.session_state:
        wanted = st.query_params.get("lesson")
        st.session_state["lesson-place"], complaints = linked_place(wanted, opening_link()) if wanted else (None, [])
        if wanted and complaints != list(editing().notices):
            # The link has been read as a scene for Explore, and what was said of that does not apply here.
            set_scene(current_scene())
            tell(complaints)
            st.rerun()
    place: Place | None = st.session_state["lesson-place"]
    return place


def show_place_in_address_bar(place: Place | None) -> None:
    """Each stage, and the list, is an entry in the browser's history. No address opens a lecturer's own lesson."""
    entry = place.entry if place else ""
    choices_of().set("lesson", *([entry] if place and place.name in NAMES else []))
    show_in_address_bar(place.scene if place else current_scene(), entry, _return_to)


def _return_to(address: Mapping[str, str]) -> None:
    name, _, stage = address["entry"].rpartition(".")
    if (name in NAMES or name in _own_lessons()) and int(stage) <= len(lesson(name, _own_lessons()).stages):
        scene, complaints = from_link(address["link"])
        _go(name, int(stage) - 1, None if complaints else scene)
    else:
        _go(None)


def contents() -> None:
    course, method = st.columns([1, 2.6], gap="large")
    with course:
        parts = {"parts": titles(_own_lessons(), "Yours"), "mostBytes": _MOST_BYTES}
        handlers: Handlers = {"lesson": lambda place: _go(*place), "lesson-file": _open_file}
        html, css = asset("markup/lesson-list.html"), styles("controls", "tools")
        mount("lessons/component.js", "lesson-list", html, css, parts, handlers)
    with method, st.container(width=900):
        st.markdown(illustrated_method(), unsafe_allow_html=True, anchors=False)  # none of it is a user's


def stage_view(place: Place) -> None:
    name, number, scene = place
    whole = lesson(name, _own_lessons())
    stage, cue = whole.stages[number], stage_cue(whole, number)

    def edited(keys: Mapping[str, str]) -> None:
        now = st.session_state["lesson-place"]
        changed = Editing(now.scene).edited(keys).without_boxes()
        _go(now.name, now.number, changed.scene)
        tell(changed.notices)

    def turned(number: int) -> None:
        if number in range(cue.count):
            _go(name, number)

    if st.session_state.pop("to-explore", False):
        open_on_explore(scene)
    tools = lesson_tools(whole, place, known_site())
    tools["lesson"]["text"] = st.session_state.get(f"text of {name}", "")
    handlers: Handlers = {
        "lesson": lambda place: _go(*place),
        "explore": lambda _: st.session_state.update({"to-explore": True}),  # a handler cannot change the page
    }
    mount_tools(tools, handlers)
    if stage.show == "profile":
        profile_stage(scene, cue, on_edit=edited, on_turn=turned)
    else:
        lesson_player(run_with_progress(scene), cue, {"edit": edited, "turn": turned})


def _go(name: str | None, number: int = 0, scene: Scene | None = None) -> None:
    tell([])
    if scene is None:
        choices_of().set("hide")
    place = name and Place(name, number, scene or lesson(name, _own_lessons()).stages[number].scene)
    st.session_state["lesson-place"] = place


def _own_lessons() -> dict[str, Lesson]:
    lessons: dict[str, Lesson] = st.session_state.setdefault("own-lessons", {})
    return lessons


def _open_file(upload: Upload) -> None:
    """A file that is opened again replaces the lesson of its title."""
    try:
        opened = read_lesson(contents := contents_of(upload))
    except SceneError as error:
        tell([f"{upload['name']} was not opened. {error}"])
    else:
        name = f"own: {opened.title}"
        _own_lessons()[name], st.session_state[f"text of {name}"] = opened, decode(contents)
        _go(name)
