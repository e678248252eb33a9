"""One visit to the site, in the browser's worker: what Streamlit's session and the routes are to the dashboard."""

import json
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from hcdhz.answers.explore import ANSWERS
from hcdhz.answers.question import Question
from hcdhz.cache import Progress
from hcdhz.lessons.course import Place, lesson, linked_place
from hcdhz.lessons.lesson import read_lesson
from hcdhz.player.cue import stage_cue
from hcdhz.player.formula_bar import formula_bar
from hcdhz.player.packing import Json, compact_json
from hcdhz.player.payload import payload
from hcdhz.player.reading import reading_payload
from hcdhz.player.rows import picker_payload
from hcdhz.player.tools import lesson_tools, scene_tools
from hcdhz.scene import SceneError
from hcdhz.scene.editing import Editing
from hcdhz.scene.file import from_file
from hcdhz.scene.link import page_pairs, to_link
from hcdhz.scene.opening import ACTS
from hcdhz.show.comparison import run_scene

# Seconds between looks at whether the page still waits. A quick answer needs none, and the curves give way at once.
_BETWEEN_LOOKS, _WHILE_IDLE = 0.2, 0.02


class _Unwanted(Exception):
    """The page has asked for something else."""


class Visit:
    def __init__(self, lessons: str) -> None:
        """`lessons` is JSON: the texts of the lecturer's lesson files, by their names in a link."""
        self._own = {name: read_lesson(text.encode()) for name, text in json.loads(lessons).items()}
        self._editing = Editing.of_link("")
        self._stage: Place | None = None  # as it was opened

    def answer(self, route: str, body: str, is_wanted: Callable[[str, float], bool]) -> tuple[str, str]:
        """How it went (answer, refusal or interrupted), and the JSON or the sentence."""
        pause = _WHILE_IDLE if route == "counts" else _BETWEEN_LOOKS
        due = time.perf_counter() + pause

        def progress(doing: str, done: float) -> None:
            nonlocal due
            if time.perf_counter() > due:
                if not is_wanted(doing, done):
                    raise _Unwanted
                due = time.perf_counter() + pause

        try:
            return "answer", compact_json(self._answer(route, body, progress))
        except SceneError as error:
            return "refusal", str(error)
        except _Unwanted:
            return "interrupted", ""

    def _answer(self, route: str, body: str, progress: Progress) -> object:
        if route == "event":
            self._hear(*json.loads(body))
            return self._page()
        if route == "picture":
            cue = self._stage and stage_cue(lesson(self._stage.name, self._own), self._stage.number)
            return payload(run_scene(self._editing.scene, progress), cue, progress)
        return ANSWERS[route](Question.parse(body.encode()), progress)

    def _hear(self, kind: str, value: Any) -> None:
        if kind == "open":
            self._open(value)
        elif kind == "data":
            from_file(value.encode())  # which makes this worker remember its data, for a link that only names them
        else:
            self._editing = ACTS[kind](self._editing, value)
            self._editing = self._editing.without_boxes() if self._stage else self._editing

    def _open(self, link: str) -> None:
        wanted = dict(page_pairs(link)).get("lesson")
        place, complaints = linked_place(wanted, link, self._own) if wanted else (None, [])
        if place:
            stage = place.stage(self._own)
            scene = stage.scene if stage.show == "profile" else place.scene  # only its own picture is stored
            self._stage, self._editing = place, Editing(scene, notices=tuple(complaints))
        else:
            opened = Editing.of_link(link)
            self._stage, self._editing = None, replace(opened, notices=(*complaints, *opened.notices))

    def _page(self) -> Json:
        """All but the picture, which takes longer and may be stored."""
        editing, scene = self._editing, self._editing.scene
        if stage := self._stage:
            bar = {"reading": reading_payload(scene)}
            tools = lesson_tools(lesson(stage.name, self._own), stage._replace(scene=scene))
        else:
            bar, tools = formula_bar(editing), scene_tools(editing)
        return {
            "address": to_link(scene, [("lesson", stage.entry)] if stage else []),
            "notices": editing.notices,
            "bar": bar,
            "tools": tools,
            "picker": picker_payload(),
            "longData": scene.data.key if scene.data and not scene.data.fits_a_link else "",
        }
