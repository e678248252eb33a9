"""What a run is told, checked in one place."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The settings that each search uses.
SEARCHES = {
    "strong": ("sigma", "delta", "allowance"),
    "weak": ("sigma", "delta", "allowance"),
    "exact": ("allowance",),
    "approximate": ("sigma", "delta"),
    "armijo": ("delta", "step", "shrink"),
    "nonmonotone": ("delta", "step", "shrink"),
    "fixed": ("step",),
}
# The values that a search brings with it.
SEARCH_DEFAULTS = {"approximate": {"sigma": 0.9, "delta": 0.1}}
# The forms of direction, with the settings that each uses: a rule's Turn, or one from a matrix.
FORMS = {"rule": ("restart", "every", "memory"), "newton": (), "bfgs": ("every",), "dfp": ("every",)}
_OPTIONAL = {name for names in (*SEARCHES.values(), *FORMS.values()) for name in names} | {"momentum"}
STRONG, WEAK, EXACT, APPROXIMATE, ARMIJO, NONMONOTONE, FIXED = range(len(SEARCHES))
RULE, NEWTON, BFGS, DFP = range(len(FORMS))
MOST_MEMORY = 50
# The exact search stops at this fraction of the first slope, or where α is known to this fraction of itself.
EXACT_SIGMA = 1e-12


@dataclass(frozen=True, slots=True)  # which Python reads several times faster than a NamedTuple
class Choices:
    """The settings as plain numbers, under the same names. Compiled code gets a record with these fields."""

    sigma: float
    delta: float
    restart: float  # inf: no restarts
    search: int
    allowance: bool
    gtol: float
    maxiter: float
    step: float
    shrink: float
    every: float  # inf: never; 0: n
    momentum: float
    memory: int  # 0: none
    form: int
    is_two_norm: bool


@dataclass(frozen=True)
class Settings:
    """The defaults are the paper's."""

    sigma: float = 0.1
    delta: float = 1e-4
    restart: float | None = 0.2
    search: str = "strong"
    allowance: bool = True
    gtol: float = 1e-6
    maxiter: int = 10_000
    seconds: float = math.inf
    maxfev: float = math.inf
    step: float = 1.0
    shrink: float = 0.5
    every: int | str | None = None  # a number of steps, or "n"
    momentum: float = 0.9
    memory: int | None = None
    norm: float = math.inf  # of the stopping test: 2 or inf
    form: str = "rule"  # the method's, and not the user's to set

    def __post_init__(self) -> None:
        for name in ("sigma", "delta", "restart", "gtol", "maxiter", "seconds", "maxfev", "step", "shrink", "momentum"):
            number = getattr(self, name)
            # A bool is refused: restart=False would count as 0, and so restart at every step.
            is_number = isinstance(number, (float, int, Real)) and not isinstance(number, bool)
            if not is_number and not (name == "restart" and number is None):
                or_off = ", or None for no restarts" if name == "restart" else ""
                raise TypeError(f"{name} must be a number{or_off}, not {number!r}.")
        if not isinstance(self.search, str) or self.search not in SEARCHES:
            raise ValueError(f'"{self.search}" is not a line search I know. Choose from {", ".join(SEARCHES)}.')
        if not self._is_wolfe(self.sigma, self.delta):
            raise ValueError(
                f"The Wolfe conditions need 0 < δ < σ < 1, but δ (delta) = {self.delta:g} and σ (sigma) = "
                f"{self.sigma:g}. Otherwise a step that meets both may not exist."
            )
        if self.restart is not None and not 0 <= self.restart < math.inf:
            raise ValueError(f"The restart threshold must be 0 or more, or off, not {self.restart:g}.")
        if not 0 <= self.gtol < math.inf:
            raise ValueError(f"The tolerance (gtol) must be 0 or more, not {self.gtol:g}.")
        if not self.maxiter >= 0:
            raise ValueError(f"The iteration budget (maxiter) must be 0 or more, not {self.maxiter}.")
        if not self.seconds > 0:
            raise ValueError(f"The time budget (seconds) must be above 0, not {self.seconds:g}.")
        if not self.maxfev >= 1:
            raise ValueError(f"The evaluation budget (maxfev) must be 1 or more, not {self.maxfev:g}.")
        self._check_the_neighbours()

    def _check_the_neighbours(self) -> None:
        """The settings of the methods and searches that the paper does not have."""
        for is_sound, rule, value in [
            (0 < self.step < math.inf, "The step must be above 0", self.step),
            (0 < self.shrink < 1, "The factor between trials (shrink) must lie between 0 and 1", self.shrink),
            (0 <= self.momentum <= 1, "The momentum must be from 0 to 1", self.momentum),
            (_is_count(self.memory, MOST_MEMORY, 0), f"The memory must be off, or 1 to {MOST_MEMORY}", self.memory),
            (self.norm in (2, math.inf), "The norm of the stopping test must be 2 or inf", self.norm),
            (self.every == "n" or _is_count(self.every), "every must be a number of steps, or n", self.every),
        ]:
            if not is_sound:
                raise ValueError(f"{rule}, not {value!r}.")

    def uses(self, name: str) -> bool:
        """False for a setting that belongs only to other searches, or to other forms of direction."""
        return name in SEARCHES[self.search] or name in FORMS[self.form] or name not in _OPTIONAL

    def allows(self, varied: Mapping[str, NDArray[np.float64]]) -> NDArray[np.bool_]:
        """Which of many values may replace these settings. A threshold of inf is off."""
        given = {name: varied.get(name, value) for name, value in vars(self).items()}
        return np.asarray(self._is_wolfe(given["sigma"], given["delta"]) & (varied.get("restart", 0) >= 0))

    def _is_wolfe(self, sigma: Any, delta: Any) -> Any:
        """δ < σ is asked only of a search that uses both. Arrays are judged entry by entry."""
        is_free = not (self.uses("sigma") and self.uses("delta"))
        return (delta > 0) & (delta < 1) & (sigma > 0) & (sigma < 1) & ((delta < sigma) | is_free)

    @cached_property
    def choices(self) -> Choices:
        sigma, delta = (EXACT_SIGMA, 0.0) if self.search == "exact" else (self.sigma, self.delta)
        restart = math.inf if self.restart is None or not self.uses("restart") else self.restart
        search, every = list(SEARCHES).index(self.search), self.every if self.uses("every") else None
        period = math.inf if every is None else 0 if every == "n" else int(every)
        memory, form = int(self.memory or 0) * self.uses("memory"), list(FORMS).index(self.form)
        others = self.step, self.shrink, period, self.momentum, memory, form, self.norm == 2
        return Choices(sigma, delta, restart, search, self.allowance, self.gtol, self.maxiter, *others)


def _is_count(value: Any, most: float = math.inf, least: int = 1) -> bool:
    """Or None, which is off."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return value is None or (is_number and least <= value <= most and value % 1 == 0)
