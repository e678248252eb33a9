"""A scene run beforehand on a grid of its sliders' values, as fine as a take-home page has room for."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from hcdhz.cache import no_progress
from hcdhz.methods.numbers import write_number
from hcdhz.player.cue import Cue
from hcdhz.player.packing import Json, script_json
from hcdhz.player.payload import field_payload, follow_radii, runs_payload, stage_payload
from hcdhz.player.sliders import sliders_payload
from hcdhz.player.take_home.pool import Pool
from hcdhz.player.views import views_payload
from hcdhz.scene import Scene, SceneError
from hcdhz.scene.changes import CONSTANT, changed, split_row_key
from hcdhz.scene.window import Window
from hcdhz.show.budget import work
from hcdhz.show.comparison import Comparison, run_on_plane, run_scene
from hcdhz.show.contours import MOVING
from hcdhz.show.framing import with_margin

# The values that are most worth having come first. The rest of a slider's stops follow, spread evenly.
_FIRST = {
    "sigma": ["0.1", "0.9", "0.4", "0.01", "0.2", "0.6", "0.05", "0.3", "0.8", "0.5", "0.7"],
    "delta": ["0.0001", "0.05", "0.3"],
    "restart": ["0.2", "off", "0.5", "0.1", "1", "0.05", "0.3", "0.7"],
}
# How many values each slider gets, relative to the others. δ seldom changes a run.
_SHARES = {"sigma": 3.0, "delta": 0.8, "restart": 1.8}
_CONSTANT_SHARE = 2.5
_BYTES_PER_CELL = 20_000  # bounds the number of cells, and so the wait, even where they share all of their runs
_WORK_PER_BYTE = 200  # in terms: the work is counted and never timed, so a scene always gives the same file
_CLOSE_UPS = 0.15  # of the room
_FEWEST_STEPS_KEPT = 150
_MOST_MISFITS = 3
_FEWEST_CELLS = 8  # if so many like the scene's own would not fit, the others keep only those steps
_NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"


class SliderGrid:
    def __init__(self, scene: Scene, cue: Cue | None, pool: Pool, room: int) -> None:
        """It adds the scene's own setting to the pool, in at most `room` bytes."""
        self._pool, self._room, self._limit = pool, room, pool.size + room
        self._comparison = run_scene(scene)
        self._longest = max(track.result.nit for track in self._comparison.tracks)
        self._base: Json = stage_payload(self._comparison, cue) | {
            "mover": None,
            "sliders": sliders_payload(scene, cue.sliders, cue.starts) if cue else sliders_payload(scene),
        }
        self._words = f"{cue.answer} {cue.text} {cue.question}".replace("−", "-") if cue else ""
        self._sliders: list[Json] = [_with_typed(slider, self._words) for slider in self._base["sliders"]["sliders"]]
        self._own: dict[str, str] = self._base["sliders"]["values"]
        # Pairs of keys, such as δ and σ, of which the first must stay below the second.
        self._ordered = [(low, slider["key"]) for slider in self._sliders for low in slider.get("above", ())]
        self._ordered += [(slider["key"], high) for slider in self._sliders for high in slider.get("below", ())]
        self._axes = {slider["key"]: [self._own[slider["key"]]] for slider in self._sliders}
        self._cells: dict[str, object] = {}
        self._most_steps: int | None = None
        self._fields: list[object] = []
        self._views = self._views_worth_keeping()
        before = pool.size
        self._add_own_cell()
        self._own_size = pool.size - before
        self._add_fields()

    def payload(self) -> Json:
        sliders = [_only_at(self._axes[slider["key"]], slider) for slider in self._sliders]
        base = self._base | {
            "sliders": {"sliders": sliders, "values": self._own, "snap": True},
            "chosen": views_payload(self._comparison, no_progress)["chosen"],
            "fields": self._fields,
        }
        return {"base": base, "axes": list(self._axes), "cells": self._cells}

    def note(self) -> str:
        if self._most_steps:
            return f"To stay small, this page holds only the first {self._most_steps:,} steps of one setting."
        if len(self._cells) > 1:
            return (
                f"This page needs no server: its sliders snap to {len(self._cells)} settings that were run beforehand."
            )
        return "This scene is too heavy to hold other settings, so its sliders are fixed." if self._axes else ""

    def _views_worth_keeping(self) -> list[str]:
        """Beside the opening one. The surface needs Plotly, and a large view would starve the sliders."""
        names = [offer["name"] for offer in views_payload(self._comparison)["offered"] if offer["name"] != "surface"]
        most = self._room / _FEWEST_CELLS
        return [name for name in names if len(script_json(_view(self._comparison, name))) < most]

    def _add_own_cell(self) -> None:
        before, values = self._pool.size, [own for (own,) in self._axes.values()]
        for_fields = max(_CLOSE_UPS * self._room, len(script_json(self._base["fields"][0])))  # the first is a must
        while True:
            self._cells[" ".join(values)] = self._cell(self._comparison, self._most_steps)
            longest = self._most_steps or self._longest
            if self._pool.size - before <= self._room - for_fields or longest <= 1:
                return
            self._pool.shrink_to(before)
            self._most_steps = longest // 2

    def _cell(self, comparison: Comparison, most_steps: int | None) -> object:
        cell = runs_payload(comparison, most_steps=most_steps)
        view = cell.pop("view")
        offered = [offer for offer in view["offered"] if offer["name"] in (view["chosen"], *self._views)]
        cell["views"] = {
            name: (view if name == view["chosen"] else _view(comparison, name)) | {"offered": offered}
            for name in (offer["name"] for offer in offered)
        }
        if comparison.scene.formula != self._comparison.scene.formula:
            width, height = self._usual_window().size
            window = Window.around(*self._usual_window().centre, 1.3 * width, 1.3 * height)
            cell["field"] = field_payload(comparison, window, MOVING)
        return self._pool.add(cell)

    def _usual_window(self) -> Window:
        return with_margin(self._base["window"], self._base["equalScales"])

    def _add_fields(self) -> None:
        """With no server to ask, the page carries a wider view and the close-ups that Follow will need."""
        limit = min(self._limit, self._pool.size + _CLOSE_UPS * self._room)
        self._fields.append(self._pool.add(self._base["fields"][0]))
        spent = 0
        for window in self._other_windows():
            before, spent = self._pool.size, spent + MOVING**2 * work(self._comparison.scene.objective())
            if spent > _WORK_PER_BYTE * self._room * _CLOSE_UPS:
                return
            field = self._pool.add(field_payload(self._comparison, window, MOVING))
            if self._pool.size > limit:
                self._pool.shrink_to(before)
                return
            self._fields.insert(0, field)

    def _other_windows(self) -> Iterator[Window]:
        width, height = self._usual_window().size
        windows = [Window.around(*self._usual_window().centre, 4 * width, 4 * height)]
        yield windows[0]
        if self._base["n"] != 2 or not self._base["equalScales"]:
            return
        for track in self._comparison.tracks:
            for (u, v), radius in zip(track.path.tolist(), follow_radii(track).tolist(), strict=True):
                needed = Window.around(u, v, 4 * radius, 2 * radius)
                if 0 < min(needed.size) < math.inf and not any(_serves(window, needed) for window in windows):
                    windows.append(Window.around(u, v, 9 * radius, 6 * radius))
                    yield windows[-1]

    @property
    def can_refine(self) -> bool:
        return bool(self._sliders) and self._most_steps is None and not self._comparison.cut_short

    def refine(self, room: int) -> None:
        """Give one slider after another one more value, until these further bytes hold no more."""
        self._room, self._limit, words = room, self._pool.size + room, self._words
        waiting = {slider["key"]: _by_worth(slider, self._own[slider["key"]], words) for slider in self._sliders}
        self._work_left = float(_WORK_PER_BYTE * self._room)
        misfits = Counter[str]()
        while waiting:
            key = min(
                waiting,
                key=lambda key: (len(self._axes[key]) - 1) / _SHARES.get(split_row_key(key)[1], _CONSTANT_SHARE),
            )
            if waiting[key] and not self._add_value(key, waiting[key].pop(0)):
                misfits[key] += 1  # the next value may give shorter runs
            if not waiting[key] or misfits[key] == _MOST_MISFITS:
                del waiting[key]

    def _add_value(self, key: str, value: str) -> bool:
        """All of its cells, or none, so that the grid has no holes."""
        settings = [
            dict(zip(self._axes, cell, strict=True)) for cell in product(*(self._axes | {key: [value]}).values())
        ]
        too_many = (len(self._cells) + len(settings)) * _BYTES_PER_CELL > self._room
        if too_many or len(settings) * _work(self._comparison) > self._work_left:
            return False
        before, cells = self._pool.size, {}
        # Whole, one setting at which a method jams would take the room of a hundred others.
        most_steps = 2 * self._longest if self._own_size < self._room / _FEWEST_CELLS else 0
        for setting in settings:
            values = self._own | setting
            if any(float(values[low]) >= float(values[high]) for low, high in self._ordered):
                continue
            comparison = self._run(setting)
            if comparison:
                self._work_left -= _work(comparison)
                cells[" ".join(setting.values())] = self._cell(comparison, max(_FEWEST_STEPS_KEPT, most_steps))
            if not comparison or comparison.cut_short or self._pool.size > self._limit or self._work_left < 0:
                self._pool.shrink_to(before)
                return False
        self._axes[key].append(value)
        self._cells |= cells
        return True

    def _run(self, setting: dict[str, str]) -> Comparison | None:
        """None where a constant's value makes no scene, as a size that is no whole number does."""
        scene = self._comparison.scene
        moved = {key: text for key, text in setting.items() if text != self._own[key]}
        try:
            return run_on_plane(changed(scene, moved), self._comparison.plane, no_progress)
        except SceneError:
            return None


def _view(comparison: Comparison, name: str) -> Json:
    return views_payload(replace(comparison, scene=replace(comparison.scene, view=name)), no_progress)


def _work(comparison: Comparison) -> float:
    evaluations = sum(track.result.nfev + track.curves.size / 2 for track in comparison.tracks)
    # However cheap f is, an evaluation and its record cost as much as some hundred terms.
    return evaluations * (work(comparison.scene.objective()) + 100)


def _only_at(values: list[str], slider: Json) -> Json:
    kept = [place for place, stop in enumerate(slider["stops"]) if stop in values]
    return slider | {part: [slider[part][place] for place in kept] for part in ("stops", "choices") if part in slider}


def _with_typed(slider: Json, words: str) -> Json:
    """A constant also stops at what a lesson's words tell the class to type."""
    if not slider["key"].startswith(CONSTANT):
        return slider
    typed = (write_number(float(number)) for number in re.findall(rf"\b[Tt]ype ({_NUMBER})", words))
    return slider | {"stops": sorted({*slider["stops"], *typed}, key=float)}


def _by_worth(slider: Json, own: str, words: str) -> list[str]:
    """A value that a lesson's words name comes first, since the class may be asked to try it."""
    stops: list[str] = slider["stops"]
    numbers = re.findall(f"= ({_NUMBER})", words) + re.findall(_NUMBER, words)
    named = [number for number in numbers if number in stops]
    # In the order of the bits read backwards, each new stop halves one of the widest gaps.
    origin = stops.index(own) if slider["key"].startswith(CONSTANT) else 0
    spread = sorted(stops, key=lambda stop: f"{abs(stops.index(stop) - origin):08b}"[::-1])
    return [
        stop for stop in dict.fromkeys([*named, *_FIRST.get(slider.get("setting", ""), ()), *spread]) if stop != own
    ]


def _serves(window: Window, needed: Window) -> bool:
    across = window.left <= needed.left and needed.right <= window.right
    return (
        across and window.bottom <= needed.bottom and needed.top <= window.top and window.size[0] < 5 * needed.size[0]
    )
