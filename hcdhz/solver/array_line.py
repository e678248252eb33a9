"""The Line in NumPy: the vectors of a run, and the calls of f."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from hcdhz.solver.curvature.model import hessian_of
from hcdhz.solver.deadline import Deadline
from hcdhz.solver.line import Guard
from hcdhz.solver.line_search import Trial
from hcdhz.solver.result import Restart, Status, Vector
from hcdhz.solver.rules import Step
from hcdhz.solver.turn import Turn

ValueAndGradient = Callable[[Vector], tuple[float, Vector]]
# Called at every iterate with x, f, g and the direction that leaves it. It must copy any array that it keeps,
# and may raise StopIteration to end the run.
Observer = Callable[[Vector, float, Vector, Vector], None]


class OutOfEvaluations(Exception):
    """Raised by a function that keeps its own count of calls, as one that takes differences does."""


class ArrayLine:
    """It changes no array in place, so the trace can keep them all without copying."""

    number: Callable[[Any], float] = float  # what NumPy's scalars are turned into

    def __init__(
        self,
        function: ValueAndGradient,
        x0: Vector,
        maxfev: float,
        deadline: Deadline,
        observer: Observer | None,
        room: tuple[Vector, Vector],
    ) -> None:
        self.function, self.observer, self.deadline = function, observer, deadline
        self.x, self.n, self.guard = x0, x0.size, Guard()
        self.evaluations, self.most_evaluations = 1, maxfev
        self.is_spent = self.is_stopped = False
        self.direction: Vector
        self._is_timed = deadline.is_watched
        self.model, self.numbers = room
        self._factor = np.empty((), x0.dtype)  # NumPy multiplies by this in half the time that it takes for a float
        self.trials: list[Trial] = []
        self.note_trial: Callable[[Trial], None] = self.trials.append
        self.rows: list[tuple[float, ...]] = []

    def start(self) -> tuple[float, float, float]:
        self.value, self.gradient = self.function(self.x)
        self.last = self.lowest = self.x, self.value, self.gradient
        self.turn_downhill()
        return self.value, self.number(self.gradient.dot(self.gradient)), 1 + self.number(np.abs(self.x).max())

    def phi(self, alpha: float) -> tuple[float, float]:
        direction, factor = self.direction, self._factor
        factor[()] = alpha
        x = direction * factor
        x += self.x
        if not (found := self._evaluate(x)):
            return math.nan, math.nan
        _, value, gradient = self.last = found
        if -math.inf < value < self.lowest[1]:
            self.lowest = found
        return value, self.number(gradient.dot(direction))

    def _evaluate(self, x: Vector) -> tuple[Vector, float, Vector] | None:
        if self.evaluations + 1 > self.most_evaluations or (self._is_timed and self.deadline.has_passed()):
            self.is_spent = True
            return None
        try:
            value, gradient = self.function(x)
        except OutOfEvaluations:
            self.is_spent, self.most_evaluations = True, self.evaluations
            return None
        self.evaluations += 1
        return x, value, gradient

    def spent_budget(self) -> Status:
        return Status.EVALUATIONS_SPENT if self.evaluations + 1 > self.most_evaluations else Status.TIME_SPENT

    def move(self) -> tuple[float, float]:
        self.old_gradient = self.gradient
        self.x, self.value, self.gradient = self.last
        return self.number(self.gradient.dot(self.gradient)), self.number(self.gradient.dot(self.old_gradient))

    def change(self) -> tuple[float, float]:
        change = self.gradient - self.old_gradient
        return self.number(change.dot(change)), self.number(change.dot(self.gradient))

    def turn(self, turn: Turn) -> float:
        tau, self._factor[()], gamma = turn
        self.direction = direction = self.direction * self._factor
        if gamma:
            direction += gamma * (self.gradient - self.old_gradient)
        direction -= self.gradient if tau == 1.0 else tau * self.gradient
        return self.number(direction.dot(direction))

    def turn_downhill(self) -> None:
        self.direction = -self.gradient

    def turn_against(self, vector: Vector, beta: float) -> float:
        self.direction = self.direction * beta - vector if beta else -vector
        return self.number(self.direction.dot(self.direction))

    def coordinate(self, i: int) -> float:
        return self.number(self.x[i])

    def copy_gradient(self, out: Vector) -> None:
        out[:] = self.gradient

    def copy_move(self, alpha: float, step: Vector, change: Vector) -> None:
        step[:], change[:] = alpha * self.direction, self.gradient - self.old_gradient

    def probe(self, i: int, offset: float, out: Vector) -> None:
        x = self.x.copy()
        x[i] += offset
        found = self._evaluate(x)
        out[:] = found[2] if found else math.nan

    def hessian(self) -> None:
        hessian_of(self, self.model)

    def largest_slope(self) -> float:
        return self.number(np.maximum.reduce(np.abs(self.gradient)))

    def fall_ahead(self, extent: float) -> float:
        return self.number(np.abs(self.gradient) @ (np.abs(self.x) + extent))

    def settle_on_lowest(self) -> float:
        if self.lowest[1] < self.value:
            self.x, self.value, self.gradient = self.lowest
        return self.value

    def visit(self) -> None:
        if self.observer:
            try:
                self.observer(self.x, self.value, self.gradient, self.direction)
            except StopIteration:
                self.is_stopped = True

    def note_step(self, step: Step, turn: Turn, restart: Restart) -> None:
        self.rows.append(step + turn + (restart, len(self.trials)))
