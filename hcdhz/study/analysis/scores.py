"""A study's results as arrays, problems × solvers: what profiles, verdicts and the league are computed from."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    import pandas as pd

Floats = NDArray[np.float64]

# Column of the results table -> its name in a sentence.
MEASURES = {"iterations": "iterations", "evaluations": "evaluations", "cpu_seconds": "CPU time"}
COUNTS = ("iterations", "evaluations")  # the measures that need no clock
BUDGETS = ("gtol", "norm", "maxiter")  # no verdict can be given across them
CONDITIONS = ("engine", *BUDGETS)
NUDGE = 1e-12

_INSTANCE = re.compile(r" \(([^()=]+=|start ).*\)$")


def function_of(problem: str) -> str:
    """A problem's name without its size, start and settings."""
    return _INSTANCE.sub("", problem)


def twin_of(solver: str) -> str:
    """The name of the same solver when it runs from nudged starts, which shows what rounding alone changes."""
    return f"{solver} (nudged)"


def nudged(x0: Floats) -> Floats:
    """The start with each coordinate moved by up to 1e-12 max(1, |x|), the same way every time."""
    moved: Floats = x0 + NUDGE * np.maximum(1, np.abs(x0)) * np.random.default_rng(0).uniform(-1, 1, x0.shape)
    return moved


@dataclass(frozen=True, eq=False)
class Scores:
    """Each array has a row for each problem and a column for each solver."""

    problems: Sequence[str]
    solvers: Sequence[str]
    solved: NDArray[np.bool_]
    measured: Mapping[str, ArrayLike]
    """Any of MEASURES, and the final "f". NaN is unknown."""
    conditions: Mapping[str, ArrayLike] = field(default_factory=dict)
    """Any of CONDITIONS, for each run or for each solver. "" is unknown."""

    @classmethod
    def of_table(cls, table: "pd.DataFrame") -> "Scores":
        """From one row a run. A run that the table lacks is a failure."""
        (rows, problems), (columns, solvers) = table["problem"].factorize(), table["solver"].factorize()

        def matrix(name: str, kind: type, missing: object) -> NDArray[Any]:
            cells: NDArray[Any] = np.full((len(problems), len(solvers)), missing, kind)
            cells[rows, columns] = table[name].to_numpy(kind, na_value=missing)
            return cells

        return cls(
            tuple(problems),
            tuple(solvers),
            matrix("solved", bool, False),
            {name: matrix(name, float, np.nan) for name in (*MEASURES, "f") if name in table},
            {name: matrix(name, object, "") for name in CONDITIONS if name in table},
        )

    @property
    def measures(self) -> list[str]:
        return [measure for measure in MEASURES if measure in self.measured]

    @property
    def problem_count(self) -> str:
        return f"{len(self.problems):,} problem{'s' * (len(self.problems) != 1)}"

    @property
    def contestants(self) -> list[str]:
        """The solvers, without the twins."""
        twins = set(map(twin_of, self.solvers))
        return [name for name in self.solvers if name not in twins]

    @cached_property
    def functions(self) -> NDArray[np.intp]:
        """For each problem, a number that its other sizes and starts share."""
        return _numbered_functions(tuple(self.problems))

    def twinned(self, solvers: Sequence[str]) -> str | None:
        """The first of these solvers that has a twin."""
        return next((name for name in solvers if twin_of(name) in self.solvers), None)

    def successes(self, solvers: Sequence[str]) -> NDArray[np.bool_]:
        return self._columns(self.solved, solvers)

    def costs(self, measure: str, solvers: Sequence[str]) -> Floats:
        """A run that failed or was not measured costs ∞."""
        values = self.values(measure, solvers)
        return np.where(self.successes(solvers) & ~np.isnan(values), values, np.inf)

    def values(self, name: str, solvers: Sequence[str]) -> Floats:
        return self._columns(self.measured.get(name, np.nan), solvers).astype(float)

    def condition(self, name: str, solvers: Sequence[str]) -> NDArray[Any]:
        return self._columns(np.asarray(self.conditions.get(name, ""), object), solvers)

    def _columns(self, cells: ArrayLike, solvers: Sequence[str]) -> NDArray[Any]:
        whole = np.broadcast_to(cells, (len(self.problems), len(self.solvers)))
        return whole[:, [self.solvers.index(name) for name in solvers]]


@lru_cache(maxsize=8)  # a moving slider asks for the same problems again and again
def _numbered_functions(problems: tuple[str, ...]) -> NDArray[np.intp]:
    return np.unique([function_of(problem) for problem in problems], return_inverse=True)[1]
