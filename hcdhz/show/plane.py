"""The plane on which paths are drawn, and the slice of f that lies in it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hcdhz.scene.model import Scene
from hcdhz.scene.runs import Run
from hcdhz.show.budget import Budget
from hcdhz.solver.result import Vector

_BATCH = 500_000  # coordinates evaluated at once: enough to amortise the calls, few enough to stay in cache


@dataclass(frozen=True)
class Plane:
    """The points origin + u axes[0] + v axes[1]. The axes are orthonormal; for n = 1 the second is zero."""

    origin: Vector
    axes: Vector
    labels: tuple[str, str]
    through: str = ""  # for n > 2, the method whose end point the slice passes through

    def project(self, points: Vector) -> Vector:
        """(u, v) of each row."""
        return (points - self.origin) @ self.axes.T

    def values(self, budget: Budget, u: Vector, v: Vector) -> Vector:
        """f on the grid, one row for each v; NaN where it is undefined or infinite."""
        places = np.column_stack([np.tile(u, len(v)), np.repeat(v, len(u))])
        size = max(1, _BATCH // len(self.origin))
        batches = [
            budget.values((places[first : first + size] @ self.axes + self.origin).T)
            for first in range(0, len(places), size)
        ]
        values = np.concatenate(batches).reshape(len(v), len(u))
        return np.where(np.isfinite(values), values, np.nan)


def choose_plane(scene: Scene, runs: Sequence[Run]) -> Plane:
    objective = scene.objective()
    names = objective.variables
    if objective.n == 1:
        return Plane(np.zeros(1), np.array([[1.0], [0.0]]), (names[0], "f"))
    if objective.n == 2:
        return Plane(np.zeros(2), np.eye(2), (names[0], names[1]))

    lowest = min(runs, key=lambda run: run.result.fun)
    if scene.plane is None:
        staying = [run for run in runs if run.landmarks and not run.runs_away] or runs
        axes = _principal_directions([x for run in staying for x in run.landmarks], lowest.result.x)
        labels = ("first principal direction", "second principal direction")
        return Plane(lowest.result.x, axes, labels, lowest.method.name)
    first, second = (coordinate - 1 for coordinate in scene.plane)
    axes = np.zeros((2, objective.n))
    axes[0, first] = axes[1, second] = 1
    origin = lowest.result.x.copy()
    origin[[first, second]] = 0
    return Plane(origin, axes, (names[first], names[second]), lowest.method.name)


def _principal_directions(points: Sequence[Vector], centre: Vector) -> Vector:
    """The plane through `centre` that fits the points best, in least squares."""
    offsets = np.array(points)
    offsets -= centre
    offsets /= max(offsets.max(), -offsets.min()) or 1
    # There are far fewer points than coordinates, so the small Gram matrix is the cheap way to the SVD.
    spreads, weights = np.linalg.eigh(offsets @ offsets.T)
    found = [weights[:, k] @ offsets for k in np.argsort(-spreads)[:2] if spreads[k] > 1e-14 * spreads[-1]]
    # Paths that stay on a line, or do not move, leave the rest of the plane free: coordinates fill it.
    spare = np.eye(3, len(centre))
    axes: list[Vector] = []
    for candidate in [*found, *spare]:
        rest = candidate - sum(axis * (axis @ candidate) for axis in axes)
        if len(axes) < 2 and np.linalg.norm(rest) > 0.1 * np.linalg.norm(candidate):
            axes.append(rest / np.linalg.norm(rest))
    # Signs are arbitrary; fixing them keeps the picture from flipping as a slider moves.
    if axes[0] @ offsets[0] > 0:
        axes[0] *= -1
    heights = offsets @ axes[1]
    if heights.max() < -heights.min():
        axes[1] *= -1
    return np.array(axes)
