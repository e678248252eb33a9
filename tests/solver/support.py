"""Random smooth problems, and runs watched from outside so that tests can recompute everything from the iterates."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

import hcdhz
from hcdhz.engine import runner_for
from hcdhz.solver import RULES, Move, Settings, solve

parsed = cache(hcdhz.parse)
MAIN_METHODS = ("HCDHZ", "HZ", "CD")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=30)
seeds = st.integers(0, 2**32 - 1)
sigmas = st.sampled_from([0.01, 0.1, 0.4, 0.9])
thresholds = st.sampled_from([None, 0.2, 1.0])


def sum_over(matrix, term):
    """The formula for the sum of a term over the entries of matrix times x."""
    rows = (" + ".join(f"({entry!r}) x{k}" for k, entry in enumerate(row, 1)) for row in matrix.tolist())
    return " + ".join(map(term.format, rows))


def rippled_bowl(seed):
    """½‖Ax‖² + Σ cos(Bx), and a start. It is not convex, but is bounded below and has a Lipschitz gradient."""
    random = np.random.default_rng(seed)
    n = random.integers(2, 9)
    bowl, ripples = random.standard_normal((n + 2, n)), random.standard_normal((n, n))

    def function(x):
        height, phase = bowl @ x, ripples @ x
        return height @ height / 2 + np.cos(phase).sum(), bowl.T @ height - ripples.T @ np.sin(phase)

    function.formula = f"{sum_over(bowl, '({})^2/2')} + {sum_over(ripples, 'cos({})')}"
    function.lipschitz = np.linalg.norm(bowl, 2) ** 2 + np.linalg.norm(ripples, 2) ** 2
    return function, 3 * random.standard_normal(n)


def rosenbrock(x):
    valley = x[1] - x[0] ** 2
    return 100 * valley**2 + (1 - x[0]) ** 2, np.array([-400 * x[0] * valley - 2 * (1 - x[0]), 200 * valley])


rosenbrock.formula = "100(y - x^2)^2 + (1 - x)^2"


@dataclass
class Watched:
    """One step, in the paper's letters. f and g are evaluated afresh at the iterates."""

    x: np.ndarray
    f: float
    g: np.ndarray
    d: np.ndarray
    x_next: np.ndarray
    f_next: float
    g_next: np.ndarray
    d_next: np.ndarray
    move: Move

    @property
    def y(self):
        return self.g_next - self.g

    @property
    def betas(self):
        g, p, d, y = self.g, self.g_next, self.d, self.y
        return {
            "HZ": (y - 2 * d * (y @ y) / (d @ y)) @ p / (d @ y),
            "CD": p @ p / -(g @ d),
            "FR": p @ p / (g @ g),
            "PRP": y @ p / (g @ g),
            "HS": y @ p / (d @ y),
            "DY": p @ p / (d @ y),
            "LS": y @ p / -(g @ d),
            "SD": 0.0,
        }


def watch(function, start, method="HCDHZ", *, compiled=False, **options):
    """The result and its steps. The compiled engine is given the function's formula, and is checked against that."""
    points, objective = [], parsed(function.formula) if compiled else None

    def observe(x, value, gradient, direction):
        expected = function(x)
        if compiled:
            found, wanted = np.append(value, gradient), np.append(*expected)
            assert (abs(found - wanted) <= 1e-9 * np.maximum(abs(wanted), 1 + abs(x).max())).all()
        points.append((x.copy(), *((value, gradient.copy()) if compiled else expected), direction.copy()))

    start, rule, chosen = np.array(start, float), RULES[method], Settings(**options)
    if compiled:
        result = runner_for(objective, rule).solve(start, chosen, observe, keep_x=True)
    else:
        result = solve(function, start, rule, chosen, keep_x=True, observer=observe)
    return result, [Watched(*points[k], *points[k + 1], move) for k, move in enumerate(result.trace.moves)]


def of_formula(formula):
    def function(x):
        return parsed(formula).value_and_gradient(x)

    function.formula = formula
    return function
