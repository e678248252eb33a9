"""What the Maps page asks while it is open: more of a map, and what lies in one cell."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from hcdhz.answers.question import Answer, Question
from hcdhz.cache import Progress
from hcdhz.figures.maps.settings import costs_sheet, verdict_sheet
from hcdhz.figures.maps.sheet import MapSheet, drawing
from hcdhz.figures.maps.starts import Lettering, ends_sheet, winners_sheet
from hcdhz.figures.maps.words import place_words, runs_words
from hcdhz.methods import Method
from hcdhz.methods.rows import newcomers
from hcdhz.scene import Scene, SceneError
from hcdhz.scene.keys import with_keys
from hcdhz.scene.window import Window
from hcdhz.study.analysis.scores import COUNTS
from hcdhz.study.analysis.verdict import sentence
from hcdhz.study.maps.basins import MOST_ENDS
from hcdhz.study.maps.framing import opening_window
from hcdhz.study.maps.grid import ALL_SETTINGS, Grid, settings_grid, starts_grid, within_limits
from hcdhz.study.maps.runs import runs_survey
from hcdhz.study.maps.survey import Survey
from hcdhz.study.maps.verdict import FIRST, verdict_grid, verdict_survey

# Each kind of map, and the key of the scene that its rows vary.
KINDS = {"ends": "x0", "winners": "x0", "restart": "restart", "delta": "delta", "verdict": "restart"}
_SIDE = 300  # starts, along a map's shorter side
_FINER = 3
_WIDE = 2


@dataclass(frozen=True)
class MapRequest:
    """The map that a question is about."""

    scene: Scene
    kind: str
    method: Method  # whose ends are shown, or the rival
    measure: str
    window: Window
    wide: bool
    fine: bool

    @classmethod
    def of(cls, question: Question, progress: Progress) -> "MapRequest":
        kind, spelling, measure = (question.text(name) for name in ("kind", "method", "measure"))
        if kind not in KINDS or measure not in COUNTS:
            raise SceneError(f"The maps are {', '.join(KINDS)}, and they count {' or '.join(COUNTS)}.")
        linked, scene = question.scene(), question.changed_scene()
        method = with_keys(scene, {"method": spelling}).methods[0]
        if method in linked.methods:  # the hand may have moved this row's own settings
            method = scene.methods[linked.methods.index(method)]
        elif kind == "verdict":
            method = newcomers([method], scene.methods)[0]
        scene = replace(scene, methods=(method,) if kind == "ends" else mapped_methods(scene))
        wide = question.get("wide") is True
        if question.get("window") is not None:
            window = Window(*question.numbers("window", 4))
        else:
            window = opening_window(linked, _WIDE if wide else 1, progress) if KINDS[kind] == "x0" else ALL_SETTINGS
        window = _rounded(window if KINDS[kind] == "x0" else within_limits(KINDS[kind], window))
        return cls(scene, kind, method, measure, window, wide, question.get("fine") is True)

    @cached_property
    def survey(self) -> Survey:
        if self.kind == "verdict":
            return verdict_survey(
                self.method, self.scene.shared, verdict_grid(self.method, self.scene.shared, self.window)
            )
        return runs_survey(self.scene, self._grid())

    def _grid(self) -> Grid:
        times = _FINER if self.fine else 1
        if KINDS[self.kind] != "x0":
            return settings_grid(self.scene.methods, self.scene.shared, self.kind, self.window, 64 * times)
        side = _SIDE * times
        return starts_grid(self.scene, self.window, (side, side * _WIDE if self.wide else side))

    def sheet(self, lettering: Lettering) -> tuple[MapSheet, Lettering]:
        if self.kind == "ends":
            return ends_sheet(self.scene, self.survey, self.measure, lettering)
        if self.kind == "verdict":
            return verdict_sheet(self.method, self.scene.shared, self.survey, self.measure), lettering
        draw = winners_sheet if self.kind == "winners" else costs_sheet
        return draw(self.scene, self.survey, self.measure), lettering


def _rounded(window: Window) -> Window:
    """To no more digits than a map can show, since it stands in the address."""
    if not all(0 < length < math.inf for length in window.size):
        return window
    across, up = (3 - math.floor(math.log10(length)) for length in window.size)
    return Window(*map(round, window, (across, across, up, up)))


def mapped_methods(scene: Scene) -> tuple[Method, ...]:
    """SciPy's solvers are too slow for a map."""
    return tuple(method for method in scene.methods if method.keeps_trials) or (FIRST,)


def more(question: Question, progress: Progress) -> dict[str, Any]:
    """Run the map for a moment longer, and draw it as it then stands."""
    request, lettering = MapRequest.of(question, progress), _lettering(question)
    size = [min(4000, max(260, length)) for length in question.numbers("size", 2)]
    survey, grid = request.survey, request.survey.grid
    survey.advance(question.whole("milliseconds", 0, 2000) / 1000, lambda: progress("", 0))
    done, total = survey.done, len(grid.order)
    sheet, lettering = request.sheet(lettering)
    drawn = drawing(sheet, *size)
    cells = f"{grid.across.count:,} × {grid.up.count:,} {'starts' if grid.varied == 'x0' else 'settings'}"
    return drawn._asdict() | {
        "description": sheet.description,
        "window": request.window,
        "edges": [grid.across.low, grid.across.high, grid.up.low, grid.up.high],
        "counts": [grid.across.count, grid.up.count],
        "lettering": lettering,
        "finished": done == total,
        "progress": cells if done == total else f"{math.floor(100 * done / total)}% of {cells}",
    }


def cell(question: Question, progress: Progress) -> dict[str, Any]:
    """A sentence on the cell at a point, and the keys of its scene: none, where it has no scene."""
    request, (across, up) = MapRequest.of(question, progress), question.numbers("at", 2)
    grid = request.survey.grid
    place = grid.cell_at(across, math.inf if grid.up.has_off and up > grid.up.high else up)
    if place is None:
        return {"words": "", "keys": None}
    if not grid.allowed[place]:
        return {"words": f"{place_words(grid, place)}: no run, since δ must lie below σ.", "keys": None}
    record = request.survey.record(int(grid.ranks[place]))
    if record is None:
        words = "not run yet"
    elif request.kind == "verdict":
        verdict = record[request.measure].item()
        words = sentence([verdict.duel], [verdict.noise])
    else:
        words = runs_words(request.scene.names, record, request.measure)
    return {"words": f"{place_words(grid, place)}: {words}", "keys": grid.keys(place)}


def _lettering(question: Question) -> Lettering:
    points = question.get("lettering")
    if not isinstance(points, list):
        raise SceneError("lettering must be a list.")
    pairs = (point and Question(point=point).numbers("point", 2) for point in points[:MOST_ENDS])
    return [(pair[0], pair[1]) if pair else None for pair in pairs]


ANSWERS: dict[str, Answer] = {"more": more, "cell": cell}
