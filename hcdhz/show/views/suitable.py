"""Which views suit a scene's objective, and which of them opens by itself."""

import math
from dataclasses import dataclass

import numpy as np

from hcdhz import engine
from hcdhz.cache import Cache, Progress, no_progress
from hcdhz.formula import Objective
from hcdhz.problems.presets import preset_of, presets
from hcdhz.scene import Scene
from hcdhz.show.budget import UNTIMED_WORK, VIEWS, Budget, OutOfTime, work
from hcdhz.show.structure import is_quadratic, target_of
from hcdhz.show.track import MOST_IN_A_SNAPSHOT
from hcdhz.show.views.model import Model, model_of
from hcdhz.show.views.quadratic import Quadratic, convex_quadratic
from hcdhz.solver.result import Vector

_BYTES_PER_TERM = 40
_SHORTEST_SIGNAL = 5
_NEAR = 2  # entries this far apart on a grid are still neighbours


@dataclass(frozen=True)
class SuitableViews:
    n: int
    model: Model | None = None
    quadratic: Quadratic | None = None
    image: tuple[int, int] | None = None  # rows and columns
    target: Vector | None = None  # the data that x is compared with, entry by entry
    usual: str = ""  # the view that a preset asks for
    is_whole: bool = True  # False if there was no time to look
    terms: int = 0  # of the formula, whose graph a model holds

    @property
    def weight(self) -> int:
        held = _BYTES_PER_TERM * self.terms if self.model else 0
        return held + (8 * self.n**2 if self.quadratic else 0) + (0 if self.target is None else self.target.nbytes)

    @property
    def names(self) -> list[str]:
        suits = {
            "contours": True,
            "surface": self.n == 2,
            "fit": self.model and self.model.kind == "fit",
            "classifier": self.model and self.model.kind == "classifier",
            "image": self.image,
            "signal": _SHORTEST_SIGNAL <= self.n <= MOST_IN_A_SNAPSHOT and not self.image and not self.model,
            "spectrum": self.quadratic and self.n > 1,
            "stretch": self.quadratic and self.n == 2 and not self.quadratic.nullity,
        }
        return [name for name, suited in suits.items() if suited]

    def choice(self, wanted: str) -> str:
        """The view that is wanted, if it suits. Otherwise the paths, unless the formula holds data."""
        of_data = ("fit", "classifier", *(("image", "signal") if self.target is not None else ()))
        preferred = (wanted, self.usual, *of_data, "contours")
        return next(name for name in preferred if name in self.names)


_recent = Cache[SuitableViews](64, 50e6, lambda suitable: suitable.weight, is_final=lambda suitable: suitable.is_whole)


def suitable_views(scene: Scene, progress: Progress = no_progress) -> SuitableViews:
    objective = scene.objective()
    if (n := objective.n) > MOST_IN_A_SNAPSHOT or not isinstance(objective, Objective):
        return SuitableViews(n)
    key = scene.formula, scene.data, n, engine.is_interpreting()
    return _recent.get(key, lambda shared: _look_at(objective, scene.shared.seconds, shared), progress)


def _look_at(objective: Objective, seconds: float, progress: Progress) -> SuitableViews:
    budget = Budget(objective, VIEWS * seconds, lambda: progress("Looking at the structure of f", 1))
    n, is_light = objective.n, work(objective) <= UNTIMED_WORK  # the clock cannot stop the search for data
    model, target = (model_of(objective), target_of(objective)) if is_light else (None, None)
    try:
        quadratic = convex_quadratic(budget) if is_quadratic(objective) else None
        image = None if model else _square(budget)
    except OutOfTime:
        return SuitableViews(n, model, target=target, is_whole=False, terms=objective.terms)
    preset = preset_of(objective.text, presets().values())
    return SuitableViews(n, model, quadratic, image, target, preset.view if preset else "", terms=objective.terms)


def _square(budget: Budget) -> tuple[int, int] | None:
    """A square image, if x is a grid laid out row by row whose entries meet only their neighbours."""
    n = budget.objective.n
    side = math.isqrt(n)
    if side * side != n or side <= 2 * _NEAR + 1:
        return None
    middle = (side // 2) * (side + 1)
    points = np.tile(0.5 + 0.25 * np.sin(np.arange(n) ** 2)[:, None], 2)
    points[middle, 1] += 0.1
    before, after = budget.values_and_gradients(points)[1].T
    reach = set((np.flatnonzero(after != before) - middle).tolist())
    near = {row * side + column for row in range(-_NEAR, _NEAR + 1) for column in range(-_NEAR, _NEAR + 1)}
    return (side, side) if {-side, -1, 1, side} <= reach <= near else None
