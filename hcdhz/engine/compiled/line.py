"""The compiled form of hcdhz.solver.line.Line, which says what each method does."""

import math
from typing import Any, NamedTuple

from hcdhz.engine.compiled.evaluation import evaluate_at
from hcdhz.engine.compiled.jit import compiled, inlined, share_methods, unsigned
from hcdhz.engine.compiled.state import State, count_work, wake_python
from hcdhz.engine.compiled.tape.interpreter import Machine
from hcdhz.engine.compiled.vectors import dot, products_of_change
from hcdhz.solver import Restart, Status, Step, Trial, Turn
from hcdhz.solver.curvature.model import hessian_of
from hcdhz.solver.result import BETA, GAMMA, RESTART, TAU, TRIALS_SO_FAR, Vector

# Three points, each followed by its gradient, and then d. The iterate, the last trial and the lowest point each need a
# place, and passing places round saves copying.
VECTORS = 7
_DIRECTION = 6


class CompiledLine(NamedTuple):
    n: int
    vectors: Vector
    machine: Machine
    evaluation: int  # the address of the function that runs it
    state: State
    # The records, which Python empties whenever it is woken. One with no room is not kept.
    rows: Vector
    trials: Vector
    iterates: Vector
    model: Vector
    numbers: Vector

    @property
    def is_spent(self) -> Any:
        return self.state.is_spent != 0

    @property
    def is_stopped(self) -> Any:
        return self.state.is_stopped != 0

    @property
    def guard(self) -> Any:
        return self.state

    def evaluate(self, place: int) -> Any:
        return evaluate_at(self.evaluation, (self.machine, self.vectors, place, self.n, self.state))

    def start(self) -> tuple[float, float, float]:
        """The start must be in the first place."""
        state, n = self.state, self.n
        state.here = state.last = state.lowest = 0
        state.evaluations = state.probes = state.iterations = state.is_spent = state.is_late = 0
        state.value = state.lowest_value = self.evaluate(0)
        state.evaluations = 1
        self.turn_downhill()
        return state.value, dot(self.vectors, n, n, n), 1 + _largest(self.vectors, 0, n)

    def phi(self, alpha: float) -> tuple[float, float]:
        state, vectors, n = self.state, self.vectors, self.n
        if state.evaluations + 1 <= state.most_evaluations and not state.is_late:
            place, x, direction = _free_place(state, n), state.here, _DIRECTION * n
            for i in range(n):
                vectors[unsigned(place + i)] = vectors[unsigned(direction + i)] * alpha + vectors[unsigned(x + i)]
            value = self.evaluate(place)
            if not state.is_late:
                state.evaluations += 1
                state.last, state.last_value = place, value
                if -math.inf < value < state.lowest_value:
                    state.lowest, state.lowest_value = place, value
                return value, dot(vectors, place + n, direction, n)
        state.is_spent = 1
        return math.nan, math.nan

    def spent_budget(self) -> Status:
        spent = self.state.evaluations + 1 > self.state.most_evaluations
        return Status.EVALUATIONS_SPENT if spent else Status.TIME_SPENT

    def move(self) -> tuple[float, float]:
        state, n = self.state, self.n
        state.before, state.here, state.value = state.here, state.last, state.last_value
        new, old = state.here + n, state.before + n
        return dot(self.vectors, new, new, n), dot(self.vectors, new, old, n)

    def change(self) -> tuple[float, float]:
        return products_of_change(self.vectors, self.state.before + self.n, self.state.here + self.n, self.n)

    def turn(self, turn: Turn) -> float:
        vectors, gradient, direction = self.vectors, self.state.here + self.n, _DIRECTION * self.n
        tau, beta, gamma = turn
        if gamma:
            old = self.state.before + self.n
            for i in range(self.n):
                new, place = vectors[unsigned(gradient + i)], unsigned(direction + i)
                vectors[place] = vectors[place] * beta + gamma * (new - vectors[unsigned(old + i)]) - tau * new
        else:
            for i in range(self.n):
                place = unsigned(direction + i)
                vectors[place] = vectors[place] * beta - tau * vectors[unsigned(gradient + i)]
        return dot(vectors, direction, direction, self.n)

    def turn_downhill(self) -> None:
        vectors, gradient, direction = self.vectors, self.state.here + self.n, _DIRECTION * self.n
        for i in range(self.n):
            vectors[unsigned(direction + i)] = -vectors[unsigned(gradient + i)]

    def turn_against(self, vector: Vector, beta: float) -> float:
        vectors, direction = self.vectors, _DIRECTION * self.n
        for i in range(self.n):
            place = unsigned(direction + i)
            vectors[place] = vectors[place] * beta - vector[i] if beta else -vector[i]
        count_work(self.state, 4 * self.model.size)
        return dot(vectors, direction, direction, self.n)

    def coordinate(self, i: int) -> Any:
        return self.vectors[self.state.here + i]

    def copy_gradient(self, out: Vector) -> None:
        for i in range(self.n):
            out[i] = self.vectors[unsigned(self.state.here + self.n + i)]

    def copy_move(self, alpha: float, step: Vector, change: Vector) -> None:
        vectors, new, old = self.vectors, self.state.here + self.n, self.state.before + self.n
        for i in range(self.n):
            step[i] = alpha * vectors[unsigned(_DIRECTION * self.n + i)]
            change[i] = vectors[unsigned(new + i)] - vectors[unsigned(old + i)]

    def probe(self, i: int, offset: float, out: Vector) -> None:
        state, vectors, n = self.state, self.vectors, self.n
        place = _free_place(state, n)
        if state.evaluations + 1 <= state.most_evaluations and not state.is_late:
            for j in range(n):
                vectors[unsigned(place + j)] = vectors[unsigned(state.here + j)]
            vectors[place + i] += offset
            self.evaluate(place)
            state.evaluations, state.probes = state.evaluations + 1, state.probes + 1
        else:
            state.is_spent = 1
        for j in range(n):
            out[j] = math.nan if state.is_spent or state.is_late else vectors[unsigned(place + n + j)]

    def hessian(self) -> None:
        hessian_of(self, self.model)
        count_work(self.state, self.n * self.model.size // 3)  # for the equations that are solved next

    def largest_slope(self) -> float:
        return _largest(self.vectors, self.state.here + self.n, self.n)

    def fall_ahead(self, extent: float) -> float:
        x, fall = self.state.here, 0.0
        for i in range(self.n):
            fall += abs(self.vectors[x + self.n + i]) * (abs(self.vectors[x + i]) + extent)
        return fall

    def settle_on_lowest(self) -> Any:
        state = self.state
        if state.lowest_value < state.value:
            state.here, state.value = state.lowest, state.lowest_value
        return state.value

    def visit(self) -> None:
        if len(self.iterates):
            _note_iterate(self.vectors, self.n, self.iterates, self.state)

    def note_trial(self, trial: Trial) -> None:
        if len(self.trials):
            _note_trial(trial, self.trials, self.state)

    def note_step(self, step: Step, turn: Turn, restart: Restart) -> None:
        self.state.iterations += 1
        if len(self.rows):
            _note_step(step, turn, restart, self.rows, self.state)


share_methods(CompiledLine)


@inlined
def _free_place(state: State, n: int) -> int:
    place = 0
    while place == state.here or place == state.lowest:
        place += 2 * n
    return place


@inlined
def _largest(vectors: Vector, start: int, n: int) -> float:
    largest = 0.0
    for i in range(n):
        size = abs(vectors[unsigned(start + i)])
        if size != size:
            return math.nan
        largest = max(largest, size)
    return largest


@compiled
def _note_iterate(vectors: Vector, n: int, iterates: Vector, state: State) -> None:
    row = iterates[state.iterates]
    for kind, start in enumerate((state.here, state.here + n, _DIRECTION * n)):
        for i in range(n):
            row[kind, i] = vectors[unsigned(start + i)]
    state.iterates += 1
    if state.iterates == len(iterates):
        wake_python(state)


@compiled
def _note_trial(trial: Trial, trials: Vector, state: State) -> None:
    row = trials[state.trials]
    row[0], row[1], row[2], row[3] = trial.alpha, trial.value, trial.slope, trial.verdict.value
    state.trials += 1
    if state.trials == len(trials):
        wake_python(state)


@compiled
def _note_step(step: Step, turn: Turn, restart: Restart, rows: Vector, state: State) -> None:
    row = rows[state.rows]
    for k in range(TAU):
        row[k] = step[k]
    row[TAU], row[BETA], row[GAMMA] = turn
    row[RESTART], row[TRIALS_SO_FAR] = restart.value, state.evaluations - state.probes - 1
    state.rows += 1
    if state.rows == len(rows):
        wake_python(state)
