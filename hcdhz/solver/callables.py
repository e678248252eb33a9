"""A user's callables made fit for the loop: checked, counted, and given a gradient if they lack one."""

import math
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from hcdhz.solver import differences
from hcdhz.solver.array_line import OutOfEvaluations, ValueAndGradient
from hcdhz.solver.differences import Approximation, Steps
from hcdhz.solver.result import Result, Status, Vector
from hcdhz.solver.settings import Settings


def _words_of(function: Callable[..., float], *arguments: float) -> str:
    try:
        function(*arguments)
    except ValueError as error:
        return str(error).partition(", got")[0]
    return "math domain error"


# Only its words tell a domain error from any other ValueError, and they change with Python's version.
_DOMAIN_ERRORS = (
    *(_words_of(f, -2.0) for f in (math.log, math.log1p, math.sqrt, math.asin, math.acosh, math.atanh, math.gamma)),
    _words_of(math.sin, math.inf),
    _words_of(math.pow, -2.0, 0.5),
)


class UserFunction:
    """x -> (f, ∇f), from `fun` and `jac` as SciPy takes them.

    The callables get a copy of x and their gradient is copied, so they may change the one and reuse the other.
    An ArithmeticError, such as math.exp's overflow, marks the point as undefined, as NumPy's inf would. So do math's
    domain errors and a complex result, as NumPy's NaN would, but in a callable's first call they reach the caller.
    """

    def __init__(
        self,
        fun: Callable[..., Any],
        jac: Callable[..., Any] | bool | None,
        args: tuple[Any, ...],
        gtol: float = Settings.gtol,
        maxfev: float = Settings.maxfev,
        steps: Steps | None = None,
    ) -> None:
        if not callable(fun):
            raise TypeError(f"f must be a formula or a callable, not {type(fun).__name__}.")
        if not (jac is None or isinstance(jac, bool) or callable(jac)):
            raise TypeError(f"jac must be a callable, True if f returns (f, ∇f), or None for differences, not {jac!r}.")
        self.fun, self.jac = _bound(fun, args), _bound(jac, args) if callable(jac) else jac
        self._gtol, self._maxfev, self._steps = gtol, maxfev, steps
        self._estimate: Approximation | None = None
        self._lowest: tuple[Vector, float, Vector] | None = None
        self._ran_out = False
        self._has_been_real: set[str] = set()
        self.nfev = self.njev = 0

    @property
    def value_and_gradient(self) -> ValueAndGradient:
        return self._together if self.jac is True else self._apart

    def value(self, x: Vector) -> float:
        if self.jac is True:
            return self._together(x)[0]
        self.nfev += 1
        try:
            return _as_value(self._real("value", self.fun(x.copy())))
        except Exception as error:
            return self._undefined("value", error)

    def doubt(self, x: Vector, value: float, gradient: Vector) -> str:
        """A sentence if the gradient at x cannot be relied on, or else nothing. Differences must be the latest."""
        if self.jac:
            with np.errstate(all="ignore"):
                return differences.doubt_about(self._probe, x, value, gradient)
        if not (self._estimate and self._estimate.blind_below > max(self._gtol, np.abs(gradient).max() / 100)):
            return ""
        return (
            f"f changes only in steps of about {self._estimate.resolution:.1g} here, so its differences cannot show "
            f"whether the gradient is below {self._estimate.blind_below:.1g}. "
            "Give the gradient (jac), compute f with more digits, or loosen the tolerance."
        )

    def reviewed(self, result: Result) -> Result:
        """With the calls that were really made, and with the gradient blamed where it ended the run."""
        status, cause, self._lowest = result.status, "", (result.x, result.fun, result.jac)
        if status is Status.SEARCH_FAILED or (status is Status.CONVERGED and not self.jac):
            if self._ran_out:
                status = Status.EVALUATIONS_SPENT
            elif cause := self.doubt(*self._lowest):
                status = Status.SEARCH_FAILED
        return Result(*self._lowest, result.nit, self.nfev, self.njev, status, result.trace, cause)

    def _together(self, x: Vector) -> tuple[float, Vector]:
        self.nfev += 1
        self.njev += 1
        try:
            pair = self.fun(x.copy())
            try:
                value, gradient = pair
            except (TypeError, ValueError):
                raise ValueError("With jac=True, f must return a pair: the value and the gradient.") from None
            is_plain = type(gradient) is np.ndarray and gradient.dtype is x.dtype and gradient.shape == x.shape
            if is_plain and isinstance(value, float) and len(self._has_been_real) == 2:  # as nearly every result is
                return float(value), gradient.copy()
            return _as_value(self._real("value", value)), _as_gradient(self._real("gradient", gradient), x.size)
        except Exception as error:
            return self._undefined("value", error), np.full(x.size, math.nan)

    def _apart(self, x: Vector) -> tuple[float, Vector]:
        if not self.jac and self.nfev and self.nfev + (self._steps or Steps()).calls(x) + 1 > self._maxfev:
            raise OutOfEvaluations
        if not math.isfinite(value := self.value(x)):
            return value, np.full(x.size, math.nan)
        self.njev += 1
        try:
            if callable(self.jac):
                return value, _as_gradient(self._real("gradient", self.jac(x.copy())), x.size)
            return value, self._differences(x, value)
        except Exception as error:
            return value, np.full(x.size, self._undefined("gradient", error))

    def _differences(self, x: Vector, value: float) -> Vector:
        if self._steps is None:
            has_room = self.nfev + 10 * x.size <= self._maxfev
            self._steps = differences.steps_for(self._probe, x, value) if has_room else Steps()
        self._estimate = differences.estimate(self.value, self._probe, x, value, self._steps, self._gtol)
        return self._estimate.gradient

    def _undefined(self, part: str, error: Exception) -> float:
        """NaN, if the error only says that the point is outside the domain. Any other is raised again."""
        # A power that has turned complex is refused by math's functions, by float and by comparisons.
        is_complex = isinstance(error, TypeError) and "complex" in str(error)
        is_outside = is_complex or (isinstance(error, ValueError) and str(error).startswith(_DOMAIN_ERRORS))
        if isinstance(error, ArithmeticError) or (is_outside and part in self._has_been_real):
            return math.nan
        raise error

    def _real(self, part: str, result: Any) -> Any:
        if isinstance(result, float) or not _is_complex(result):
            self._has_been_real.add(part)
        elif part in self._has_been_real:
            raise ArithmeticError
        return result

    def _probe(self, x: Vector) -> float:
        """f at a point that the method did not ask for, so leaving its domain there must not end the run."""
        if self.nfev + 1 > self._maxfev:
            self._ran_out = True
            return math.nan
        try:
            if not self.jac:
                return self.value(x)
            value, gradient = self.value_and_gradient(x)
        except ValueError:
            return math.nan
        if self._lowest and -math.inf < value < self._lowest[1]:  # a run reports the lowest point evaluated
            self._lowest = x, value, gradient
        return value


def _bound(function: Callable[..., Any], args: tuple[Any, ...]) -> Callable[[Vector], Any]:
    return (lambda x: function(x, *args)) if args else function


def _is_complex(result: Any) -> bool:
    try:
        return result.dtype.kind == "c" if type(result) is np.ndarray else np.iscomplexobj(result)
    except ValueError:  # no array at all, which is refused in better words later
        return False


def _as_value(value: Any) -> float:
    if isinstance(value, float):
        return float(value)
    try:
        return float(np.asarray(value).item())
    except (TypeError, ValueError):
        hint = " If it returns the value and the gradient, pass jac=True." if isinstance(value, tuple) else ""
        raise ValueError(f"f must return one real number, not {reprlib.repr(value)}.{hint}") from None


def _as_gradient(gradient: Any, n: int) -> Vector:
    if gradient is None:  # NumPy would read it as NaN
        raise ValueError("The gradient is None. Is a return statement missing?")
    array = np.array(gradient, float)
    if array.size != n:
        raise ValueError(f"The gradient must have one entry for each of the {n} variables, but it has {array.size}.")
    return array if array.ndim == 1 else array.ravel()
