"""What is drawn of each run, gathered in one pass over its iterates. Its size never grows as n × iterations."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hcdhz.methods import Method
from hcdhz.scene.runs import Run
from hcdhz.show.plane import Plane
from hcdhz.show.searches import Searches
from hcdhz.solver import Result, Settings, Step
from hcdhz.solver.result import Vector

Steps = NDArray[np.int_]

BINS = 100
MOST_FRAMES = 200
MOST_IN_A_SNAPSHOT = 128 * 128
_SNAPSHOT_NUMBERS, _FEWEST_SNAPSHOTS = 100_000, 16
_MOST_LISTED = 50  # up to this n, every iterate is kept for the download
MOST_TABULATED, FIRST_COORDINATES = 20, 3  # beyond that n, a table has only the first coordinates


@dataclass(frozen=True)
class Track:
    """Row k of each array belongs to the iterate x_k."""

    method: Method
    settings: Settings  # this run's own
    result: Result
    runs_away: bool
    path: Vector  # (u, v) in the plane; for n = 1, (x, f)
    best: Vector  # the same for the point that the run returned
    last_slope: float  # gᵀd at the last iterate
    share: float  # of the distance travelled, how much the plane shows
    iterates: Vector | None
    heads: Vector  # (steps + 1, 3, width): the first coordinates of x, g and d
    lengths: Vector  # ‖x‖
    gradients: Vector  # projected
    directions: Vector  # projected
    reach: Vector  # this and the next two are those of Searches
    curves: Vector
    wolfe: Vector
    frame_steps: Steps  # the steps at which x_k against i is kept
    frames: Vector  # (frames, 2, bins): the least and greatest coordinate of each bin
    snapshot_steps: Steps  # the steps at which all of x_k is kept, for the views; none for a large n
    snapshots: Vector

    @property
    def name(self) -> str:
        return self.method.name


class Follower:
    """Visits a run's iterates, and keeps what its Track needs of them."""

    def __init__(self, run: Run, plane: Plane) -> None:
        n, last = len(plane.origin), run.result.nit
        self._run, self._plane = run, plane
        self._path, self._gradients, self._directions = np.empty((3, last + 1, 2))
        self._iterates = np.empty((last + 1, n)) if n <= _MOST_LISTED else None
        self._heads = np.empty((last + 1, 3, n if n <= MOST_TABULATED else FIRST_COORDINATES))
        self._lengths = np.empty(last + 1)
        self._frame_steps = thinned(last, MOST_FRAMES if n > 2 else 0)
        self._edges = np.arange(min(n, BINS)) * n // min(n, BINS)
        self._frames = np.empty((len(self._frame_steps), 2, len(self._edges)))
        snapshots = min(MOST_FRAMES, max(_FEWEST_SNAPSHOTS, _SNAPSHOT_NUMBERS // n))
        self._snapshot_steps = thinned(last, snapshots if n <= MOST_IN_A_SNAPSHOT else 0)
        self._snapshots = np.empty((len(self._snapshot_steps), n))

    def __call__(self, first: int, x: Vector, gradient: Vector, direction: Vector) -> None:
        rows, axes = slice(first, first + len(x)), self._plane.axes.T
        self._last_slope = float(gradient[-1] @ direction[-1])
        self._path[rows] = self._plane.project(x)
        self._gradients[rows], self._directions[rows] = gradient @ axes, direction @ axes
        for kind, vectors in enumerate((x, gradient, direction)):
            self._heads[rows, kind] = vectors[:, : self._heads.shape[2]]
        self._lengths[rows] = np.sqrt(np.einsum("ij,ij->i", x, x))
        if self._iterates is not None:
            self._iterates[rows] = x
        kept = slice(*self._snapshot_steps.searchsorted((rows.start, rows.stop)))
        self._snapshots[kept] = x[self._snapshot_steps[kept] - first]
        kept = slice(*self._frame_steps.searchsorted((rows.start, rows.stop)))
        if kept.start < kept.stop:
            chosen = x[self._frame_steps[kept] - first]
            self._frames[kept, 0] = np.minimum.reduceat(chosen, self._edges, axis=1)
            self._frames[kept, 1] = np.maximum.reduceat(chosen, self._edges, axis=1)

    def track(self, searches: Searches) -> Track:
        run, trace = self._run, self._run.result.trace
        best = self._plane.project(run.result.x[None])[0]
        if len(self._plane.origin) == 1:
            self._path[:, 1], best[1] = trace.f, run.result.fun
        travelled = float(trace.alpha @ Step(*trace.steps.T).length)
        shown = float(trace.alpha @ np.hypot(*self._directions[:-1].T))
        return Track(
            run.method,
            run.settings,
            run.result,
            run.runs_away,
            self._path,
            best,
            self._last_slope,
            min(1.0, shown / travelled) if travelled else 1.0,
            self._iterates,
            self._heads,
            self._lengths,
            self._gradients,
            self._directions,
            *searches,
            self._frame_steps,
            self._frames,
            self._snapshot_steps,
            self._snapshots,
        )


def thinned(last: int, most: int) -> Steps:
    """Every step of a short run. Of a long one, the first steps and then ever fewer, ending with the last."""
    if last < most or not most:
        return np.arange(last + 1 if most else 0)
    dense = most // 2
    return np.unique(np.concatenate([np.arange(dense), np.geomspace(dense, last, dense).round().astype(int)]))
