"""f sampled over a window of the plane, and its contours."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import contourpy
import numpy as np

from hcdhz import engine
from hcdhz.cache import Cache, Progress, no_progress
from hcdhz.scene import SceneError
from hcdhz.scene.window import Window
from hcdhz.show.budget import CONTOURS, UNTIMED_WORK, Budget, OutOfTime, work
from hcdhz.show.comparison import Comparison
from hcdhz.solver.result import Vector

MOVING = 128  # points along a grid's side that are enough while the hand moves
_LEVELS, _MOST_RINGS = 15, 3
_GRID_WORK = 5e7  # terms spent on one grid
_COARSEST, _FINE_ENOUGH = 4, 20  # points along a side


@dataclass(frozen=True)
class Contours:
    window: Window
    levels: Vector
    # For each level, the rings round {f ≤ level}, as fractions of the window; a NaN row ends a ring.
    # A last entry holds all of the window where f is defined. For n = 1 there is one entry, the graph of f.
    outlines: list[Vector]
    note: str = ""  # says so if the time budget left them coarse or out
    is_final: bool = True


class Samples(NamedTuple):
    u: Vector
    v: Vector
    values: Vector  # one row for each v; NaN where f is undefined, and everywhere if there was no time for it
    note: str
    is_final: bool  # False if a less busy machine would do better


_recent = Cache[Contours](
    128, 50e6, lambda field: sum(outline.nbytes for outline in field.outlines), is_final=lambda field: field.is_final
)


def _budget(comparison: Comparison, share: float, progress: Progress = no_progress) -> Budget:
    return Budget(
        comparison.scene.objective(),
        share * comparison.scene.shared.seconds,
        lambda: progress("Drawing the contours", 1),
    )


def grid(comparison: Comparison, window: Window, finest: int, progress: Progress = no_progress) -> Samples:
    """f over a window, as finely as its cost and the time budget allow."""
    if not all(0 < side < math.inf for side in window.size):
        raise SceneError("A window needs a finite width and height above 0.")
    objective, budget = comparison.scene.objective(), _budget(comparison, CONTOURS, progress)

    def axes(side: int) -> tuple[Vector, Vector]:
        if objective.n == 1:
            return np.linspace(window.left, window.right, min(800, side * side)), np.zeros(1)
        return np.linspace(window.left, window.right, side), np.linspace(window.bottom, window.top, side)

    u, v = axes(2)
    found = Samples(u, v, np.full((len(v), len(u)), np.nan), "The time budget left no room to draw f.", is_final=False)
    # A Python function has no count of terms to go by, so its grid is always as fine as the clock allows.
    is_python, cost = comparison.scene.is_python, work(objective)
    wanted = finest if is_python else min(finest, max(_COARSEST, math.isqrt(int(_GRID_WORK / cost))))
    side, drawn = min(wanted, max(_COARSEST, math.isqrt(int(UNTIMED_WORK / cost)))), 0
    budget.extend(comparison.spare)
    with suppress(OutOfTime):
        while side > 1.2 * drawn or side == wanted > drawn:
            (u, v), before = axes(side), budget.left
            note = (
                "The time budget left room only for a coarse picture of f." if side < min(finest, _FINE_ENOUGH) else ""
            )
            found = Samples(u, v, comparison.plane.values(budget, u, v), note, is_final=side == wanted or is_python)
            left = max(0, budget.left)
            side, drawn = int(min(wanted, side * math.sqrt(0.7 * left / max(1e-9, before - left)))), side
    return found


def draped(comparison: Comparison, path: Vector, parts: int) -> tuple[Vector, Vector]:
    """A path in two variables with each step cut into parts, and f there; NaN if that takes too long."""
    places = np.arange((len(path) - 1) * parts + 1) / parts
    points = np.array([np.interp(places, np.arange(len(path)), coordinate) for coordinate in path.T])
    with suppress(OutOfTime):
        return points.T, _budget(comparison, CONTOURS / 5 / len(comparison.tracks)).values(points)
    return points.T, np.full(len(places), np.nan)


def contours(comparison: Comparison, window: Window, finest: int = 200, progress: Progress = no_progress) -> Contours:
    scene, plane = comparison.scene, comparison.plane
    key = (scene.formula, scene.data, hash(plane.origin.tobytes()), hash(plane.axes.tobytes()), window, finest)
    return _recent.get(
        (key, engine.is_interpreting()),
        lambda shared: _trace(grid(comparison, window, finest, shared), window),
        progress,
    )


@np.errstate(all="ignore")
def _trace(sampled: Samples, window: Window) -> Contours:
    u, v, values, note, is_final = sampled
    across = np.linspace(0, 1, len(u))
    if len(v) == 1:
        heights = np.clip((values[0] - window.bottom) / window.size[1], -1e3, 1e3)
        # A leap from above the window to below it is a pole, not a line.
        leaps = np.flatnonzero(np.abs(np.diff(np.clip(heights, 0, 1))) == 1) + 1
        graph = np.insert(np.column_stack([across, heights]), leaps, np.nan, axis=0)
        return Contours(window, np.empty(0), [graph], note, is_final)
    levels = choose_levels(values)
    bands = [(-math.inf, level) for level in (*levels, math.inf)]
    return Contours(window, levels, outlines_of(across, across, values, bands), note, is_final)


def outlines_of(u: Vector, v: Vector, values: Vector, bands: Iterable[tuple[float, float]]) -> list[Vector]:
    """For each band, the rings round where the values lie in it. A NaN row ends a ring."""
    tracer: Any = contourpy.contour_generator(u, v, values, fill_type=contourpy.FillType.ChunkCombinedOffset)
    return [
        np.empty((0, 2)) if points is None else np.insert(points, ends[1:].astype(int), np.nan, axis=0)
        for (points,), (ends,) in (tracer.filled(*band) for band in bands)
    ]


def choose_levels(values: Vector) -> Vector:
    """Levels that follow the function: quantiles that crowd toward the bottom, so that a narrow valley shows."""
    ordered = np.sort(values[np.isfinite(values)])
    if not ordered.size:
        return ordered
    fractions = np.linspace(0.07, 0.97, _LEVELS) ** 2
    quantiles = ordered[(fractions * (ordered.size - 1)).astype(int)]
    bottom, depth = ordered[0], quantiles[-1] - ordered[0]
    # A well in a plateau covers too little area to earn a quantile, so wide gaps low down are filled evenly.
    levels: list[float] = []
    below = bottom
    for fraction, level in zip(fractions, quantiles, strict=True):
        # On the plateau itself, quantiles would trace differences too small to matter.
        if level - below > max(0.01 * (level - bottom), 1e-14 * abs(level)):
            extra = int(7 * (level - below) / depth) if fraction < 0.3 else 0
            levels.extend(np.linspace(below, level, extra + 2)[1:])
            below = level
    return np.unique(levels + _rings_round_bottoms(values, np.array(levels))) if levels else np.empty(0)


def _rings_round_bottoms(values: Vector, levels: Vector) -> list[float]:
    """A level that closes tightly round each of the deepest minima, where none does yet."""
    inner, reach = values[1:-1, 1:-1], max(2, len(values) // 16)
    lowest = (inner < values[:-2, 1:-1]) & (inner <= values[2:, 1:-1]) & (inner < values[1:-1, :-2])
    rows, columns = np.nonzero(lowest & (inner <= values[1:-1, 2:]))
    rings: list[float] = []
    for k in np.argsort(inner[rows, columns])[: 3 * _MOST_RINGS]:
        row, column = rows[k] + 1, columns[k] + 1
        patch = values[max(0, row - reach) : row + reach + 1, max(0, column - reach) : column + reach + 1]
        bottom, rim = values[row, column], np.concatenate([patch[0], patch[-1], patch[:, 0], patch[:, -1]]).min()
        has_ring = any(bottom + (rim - bottom) / 20 < level < rim for level in (*levels, *rings))
        # A narrow valley that crosses the grid askew looks like a row of hollows, of which only one is its bottom.
        if bottom == patch.min() < rim - 1e-12 * abs(rim) and not has_ring and len(rings) < _MOST_RINGS:
            rings.append(bottom + 0.5 * (rim - bottom))
    return rings
