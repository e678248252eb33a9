"""A model as each method has it at each step: a curve through the data, or a boundary between two classes."""

import math
from typing import NamedTuple

import numpy as np

from hcdhz.scene.window import Window
from hcdhz.show.budget import work
from hcdhz.show.comparison import Comparison
from hcdhz.show.contours import outlines_of
from hcdhz.show.track import Steps, thinned
from hcdhz.show.views.model import Model
from hcdhz.solver.result import Vector

_CURVE, _GRID = 160, 44  # samples along a curve, and along each side of a classifier's plane
_MOST_WORK = 3e6
_FEWEST_STEPS = 4


class Curves(NamedTuple):
    inputs: Vector
    steps: list[Steps]  # this and the next have one entry a method
    heights: list[Vector]  # (steps, inputs)


class Boundaries(NamedTuple):
    window: Window
    steps: list[Steps]  # this and the next two have one entry a method
    # For each step, the rings round where the larger label is predicted; a NaN row ends a ring. They reach beyond the
    # window, so all that shows of them is the boundary.
    regions: list[list[Vector]]
    right: list[Steps]  # how many rows get their own label


def fitted_curves(comparison: Comparison, model: Model) -> Curves:
    given = model.inputs[0].numbers
    inputs = np.linspace(given.min(), given.max(), _CURVE)
    return Curves(inputs, *_predictions(comparison, model, inputs[None]))


@np.errstate(all="ignore")
def line_words(comparison: Comparison, model: Model) -> str:
    """Where all runs found one fit and it is a straight line: that line in the data's own units."""
    ends = (*comparison.ends, *comparison.stalls)
    if model.kind != "fit" or {end.kind for end in ends} != {"minimum"} or len(comparison.ends) > 1:
        return ""
    x = min((track.result for track in comparison.tracks if track.name in ends[0].methods), key=lambda run: run.fun).x
    (given,), measured = model.inputs, model.observed
    low, high = given.numbers.min(), given.numbers.max()
    inputs = np.linspace(low, high, _CURVE)
    heights = model.predict(x[:, None].repeat(_CURVE, axis=1), inputs[None])
    rise, spread = heights[-1] - heights[0], np.ptp(measured.numbers)
    slope, rounding = rise / (high - low), 1e-9 * spread + 1e-14 * np.abs(heights).max()
    if not np.abs(heights[0] + slope * (inputs - low) - heights).max() <= rounding:
        return ""
    level, reach = heights[0] - slope * low, max(abs(low), abs(high))
    # Far from 0 the two terms cancel, and need more digits to draw the same line.
    digits = min(15, 4 + round(math.log10(max(1, abs(level) / spread, abs(slope) * reach / spread))))
    terms = [f"{level:.{digits}g}"] * bool(abs(level) > rounding)
    terms += [f"{slope:.{digits}g} {given.name}"] * bool(abs(rise) > rounding)
    return f"The line is {measured.name} = {' + '.join(terms).replace('+ -', '- ') or 0}."


def boundaries(comparison: Comparison, model: Model) -> Boundaries:
    given, labels = np.array([column.numbers for column in model.inputs]), model.observed.numbers
    low, high = given.min(axis=1), given.max(axis=1)
    centre, size = (low + high) / 2, high - low
    u, v = centre[:, None] + np.outer(size, np.linspace(-0.58, 0.58, _GRID))
    places = np.stack([np.tile(u, _GRID), np.repeat(v, _GRID)])
    steps, scores = _predictions(comparison, model, np.hstack([places, given]))
    sides = np.where(labels == labels.max(), 1, -1)
    return Boundaries(
        Window.around(*centre.tolist(), *(1.1 * size).tolist()),
        steps,
        [[_where_positive(u, v, score[: _GRID**2].reshape(_GRID, _GRID)) for score in run] for run in scores],
        [(np.sign(run[:, _GRID**2 :]) == sides).sum(axis=1) for run in scores],
    )


def _predictions(comparison: Comparison, model: Model, inputs: Vector) -> tuple[list[Steps], list[Vector]]:
    """For each method, some of its steps and a row of predictions for each: as many as a fixed cost allows."""
    objective, asked = comparison.scene.objective(), inputs.shape[1]
    cost = asked * (objective.n + work(objective) / len(model.observed.numbers)) * len(comparison.tracks)
    kept = [
        thinned(len(track.snapshots) - 1, max(_FEWEST_STEPS, int(_MOST_WORK / cost))) for track in comparison.tracks
    ]
    answers = [
        model.predict(track.snapshots[rows].T.repeat(asked, axis=1), np.tile(inputs, len(rows))).reshape(-1, asked)
        for track, rows in zip(comparison.tracks, kept, strict=True)
    ]
    return [track.snapshot_steps[rows] for track, rows in zip(comparison.tracks, kept, strict=True)], answers


def _where_positive(u: Vector, v: Vector, scores: Vector) -> Vector:
    return outlines_of(u, v, np.clip(scores, -1e100, 1e100), [(0, math.inf)])[0]
