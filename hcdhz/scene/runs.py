"""One method run on a scene, with a way to go over its iterates again that never holds a long run in memory."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hcdhz.engine import Visitor
from hcdhz.methods import Method
from hcdhz.scene.model import Scene
from hcdhz.solver import Result, Settings, Status
from hcdhz.solver.result import Vector

# Told the number of the latest iterate, every few milliseconds. It may raise to abandon the work.
Tick = Callable[[int], None]

MOST_KEPT = 400_000  # coordinates of x; a run with more is solved again when it is visited


class _Keeper:
    """Keeps every iterate while they are few, and always a handful that outline the path."""

    def __init__(self, n: int) -> None:
        self.batches: list[Vector] | None = []
        self.landmarks: list[Vector] = []
        self.next_landmark = 0
        # Early steps cover most of the distance, so the landmarks thin out geometrically.
        self.spacing = 1.1 if n <= 2000 else 2.0 if n <= 200_000 else 4.0

    def __call__(self, first: int, x: Vector, gradient: Vector, direction: Vector) -> None:
        count = first + len(x)
        while self.next_landmark < count:
            self.landmarks.append(x[self.next_landmark - first].copy())
            self.next_landmark = max(self.next_landmark + 1, int(self.next_landmark * self.spacing))
        if count > 1 and count * x.shape[1] > MOST_KEPT:
            self.batches = None
        elif self.batches is not None:
            self.batches.append(np.array((x, gradient, direction)))


@dataclass(frozen=True)
class Run:
    scene: Scene
    method: Method
    result: Result
    landmarks: list[Vector]
    kept: Vector | None  # x, g and d, each with one row an iterate

    @property
    def settings(self) -> Settings:
        return self.scene.settings(self.method)

    @property
    def runs_away(self) -> bool:
        """Whether a fixed step threw it out, or left it higher than it began."""
        result, is_fixed = self.result, self.method.keeps_trials and self.settings.search == "fixed"
        has_risen = is_fixed and result.status is Status.ITERATIONS_SPENT and result.trace.f[-1] > result.trace.f[0]
        return result.status is Status.DIVERGED or bool(has_risen)

    def visit(self, visitor: Visitor, tick: Tick) -> None:
        """Show the visitor every iterate, in order. The solver is deterministic, so a second run retraces the first."""
        if self.kept is None:
            _solve(self.scene, self.method, visitor, tick, maxiter=self.result.nit, seconds=math.inf)
        else:
            visitor(0, *self.kept)


def run_method(scene: Scene, method: Method, seconds: float, tick: Tick) -> Run:
    keeper = _Keeper(scene.objective().n)
    result = _solve(scene, method, keeper, tick, maxiter=scene.shared.maxiter, seconds=seconds)
    kept = None if keeper.batches is None else np.concatenate(keeper.batches, axis=1)
    return Run(scene, method, result, keeper.landmarks, kept)


def _solve(scene: Scene, method: Method, visitor: Visitor, tick: Tick, *, maxiter: int, seconds: float) -> Result:
    settings = replace(scene.settings(method), maxiter=maxiter, seconds=seconds)
    latest = 0

    def visit(first: int, x: Vector, gradient: Vector, direction: Vector) -> None:
        nonlocal latest
        latest = first + len(x) - 1
        visitor(first, x, gradient, direction)

    tick(0)
    return scene.runner(method).solve(scene.start(), settings, visitor=visit, check=lambda: tick(latest))
