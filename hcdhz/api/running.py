"""`minimize`: a run from the arguments that a program gives."""

import inspect
import itertools
import math
import warnings
from collections.abc import Callable
from dataclasses import fields, replace
from functools import lru_cache
from types import SimpleNamespace
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from hcdhz import engine
from hcdhz.formula import Objective, is_sympy, parse
from hcdhz.methods import SETTINGS, Method, read_method
from hcdhz.methods.settings import with_values
from hcdhz.solver import Observer, Result, Settings, Status
from hcdhz.solver.array_line import ValueAndGradient
from hcdhz.solver.callables import UserFunction
from hcdhz.solver.differences import Steps
from hcdhz.solver.result import Vector


class _Default:
    """A keyword that was not given, which leaves the setting to the method."""

    def __repr__(self) -> str:
        return "default"


_DEFAULT: Any = _Default()
KEYWORDS = frozenset(field.name for field in fields(Settings)) - {"form", "norm"}


def minimize(
    f: str | Callable[..., Any],
    x0: ArrayLike,
    method: str = "HCDHZ",
    *,
    jac: Callable[..., Any] | bool | None = None,
    args: tuple[Any, ...] = (),
    callback: Callable[..., object] | None = None,
    sigma: float = _DEFAULT,
    delta: float = _DEFAULT,
    restart: float | None = _DEFAULT,
    search: str = _DEFAULT,
    allowance: bool = _DEFAULT,
    step: float = _DEFAULT,
    shrink: float = _DEFAULT,
    every: int | str | None = _DEFAULT,
    momentum: float = _DEFAULT,
    memory: int | None = _DEFAULT,
    gtol: float = _DEFAULT,
    maxiter: int = _DEFAULT,
    maxfev: float = _DEFAULT,
    seconds: float = _DEFAULT,
    keep_x: bool | None = None,
    compiled: bool = False,
) -> Result:
    """Minimise f from x0 by a nonlinear conjugate gradient method. The defaults are the paper's.

    Args:
        f: A formula, as text, a SymPy expression or from `parse`, or a callable `f(x, *args)`.
        x0: The start: one number for each variable.
        method: A name such as HZ, or a typed rule, with any settings of its own: "HZ; sigma=0.4". Those win over
            the keywords below, and a keyword that has no effect gives a warning. See docs/methods.md.
        jac: For a callable: `jac(x, *args)`, True if f returns the value and the gradient, or None for differences.
        args: Passed on to f and jac.
        callback: Called after each iteration, as `callback(x)` or, if that is its one parameter's name, as
            `callback(intermediate_result)` with x, fun, jac and nit. It may raise StopIteration to end the run.
        sigma: σ of the curvature condition.
        delta: δ of the sufficient-decrease condition; 0 < δ < σ < 1.
        restart: Powell's threshold, or None for no restarts.
        search: "strong", "weak" or "approximate" Wolfe, "exact", "armijo", "nonmonotone" or "fixed".
        allowance: Whether the slope alone may accept a step where rounding hides the decrease in f.
        step: The fixed step, or backtracking's first trial.
        shrink: The factor between backtracking's trials.
        every: A restart after so many steps, or after "n".
        momentum: μ of Momentum and Nesterov.
        memory: The number of past steps that precondition the rule, or that L-BFGS keeps.
        gtol: The run has converged when ‖g‖∞ ≤ gtol.
        maxiter: The budget of iterations.
        maxfev: The budget of calls of f. The start is always evaluated.
        seconds: The budget of time.
        keep_x: Whether `trace.x`, `trace.g` and `trace.d` are kept;
            by default, for n ≤ 1,000 and up to a million numbers.
        compiled: Whether a formula runs on the compiled engine, as it does in the dashboard.

    Returns:
        The converged point, or else the lowest one evaluated, with the outcome and the trace.

    Raises:
        FormulaError: The formula cannot be read.
        ValueError, TypeError: Another argument is wrong. A run that fails raises nothing: see its status.
    """
    given = {name: value for name, value in locals().items() if name in KEYWORDS and value is not _DEFAULT}
    observer = None if callback is None else observer_for(callback)
    return run(f, as_start(x0), jac, args, observer, given, method, keep_x, compiled)


def run(
    f: Any,
    start: Vector,
    jac: Callable[..., Any] | bool | None,
    args: tuple[Any, ...],
    observer: Observer | None,
    keywords: dict[str, Any],
    method: str = "HCDHZ",
    keep_x: bool | None = None,
    compiled: bool = False,
    steps: Steps | None = None,
    norm: float = math.inf,
) -> Result:
    if not isinstance(method, str):
        raise ValueError(f"method must be a name or a rule, as text, not {method!r}.")
    try:
        chosen, settings, unheard = _known_choice(method, **keywords)
    except TypeError:  # a value cannot be hashed, or is of the wrong type
        chosen, settings, unheard = _choice(method, **keywords)
    if unheard:
        warnings.warn(unheard, RuntimeWarning, stacklevel=3)
    gtol = settings.gtol
    args = args if isinstance(args, tuple) else (args,)
    other_norm = None if norm == math.inf else _OtherNorm(norm, gtol, observer)
    if other_norm:
        observer, settings = other_norm, replace(settings, gtol=0.0)

    if isinstance(f, str) or is_sympy(f):
        f = parse(f, n=start.size)
    if isinstance(f, Objective) and not jac:
        if args:
            raise ValueError('A formula takes no args. Set its constants in lines above it, such as "a = 100".')
        if f.n != start.size:
            raise ValueError(f"x0 must have one number for each variable: f has {f.n}, and x0 has {start.size}.")
        runner = chosen.runner(f, compiled=compiled)
        if compiled and runner.engine == "interpreted":
            warnings.warn(engine.slow_notice(), RuntimeWarning, stacklevel=3)
        result = runner.solve(start, settings, observer, keep_x=keep_x)
        return other_norm.reviewed(result) if other_norm else result
    if compiled:
        raise ValueError(
            "compiled=True needs a formula, as text or from parse, with no jac: a Python callable cannot be compiled."
        )

    function = UserFunction(f, jac, args, gtol, settings.maxfev, steps)
    runner = chosen.runner(_Callable(start.size, function.value_and_gradient))
    result = runner.solve(start, settings, observer, keep_x=keep_x)
    return function.reviewed(other_norm.reviewed(result) if other_norm else result)


class _Callable:
    outputs = ()

    def __init__(self, n: int, function: ValueAndGradient) -> None:
        self.n, self.value_and_gradient = n, cast("Any", function)


class _OtherNorm:
    """An observer that stops the run by a norm other than the loop's own."""

    def __init__(self, order: float, gtol: float, observer: Observer | None) -> None:
        self._order, self._gtol, self._observer = order, gtol, observer
        self._met: tuple[Vector, float, Vector] | None = None

    def __call__(self, x: Vector, value: float, gradient: Vector, direction: Vector) -> None:
        if self._observer:
            self._observer(x, value, gradient, direction)
        if math.isfinite(value) and np.linalg.norm(gradient, self._order) <= self._gtol:
            self._met = x.copy(), value, gradient.copy()
            raise StopIteration

    def reviewed(self, result: Result) -> Result:
        if self._met is None:
            return result
        x, value, gradient = self._met
        return replace(result, x=x, fun=value, jac=gradient, status=Status.CONVERGED)


def _choice(spelling: str, /, **keywords: Any) -> tuple[Method, Settings, str]:
    """The method, its settings, and a sentence if a keyword has no effect on them."""
    method = read_method(spelling)
    own = {key: SETTINGS[key].read(text) for key, text in method.own}
    settings = with_values(Method(method.direction).settings(Settings()), keywords | own)
    used = Method(method.direction).with_own({"search": settings.search})
    unheard = [
        f"{key}={value!r}"
        for key, value in keywords.items()
        if value != getattr(settings, key) or (value != getattr(Settings, key) and not used.uses(key, settings))
    ]
    search = f"with the {settings.search} search" if method.keeps_trials else "which is SciPy's"
    return method, settings, f"No effect on {method.name}, {search}: {', '.join(unheard)}." if unheard else ""


# Checking the settings anew takes as long as a small compiled run.
_known_choice = lru_cache(maxsize=16, typed=True)(_choice)


def as_start(x0: ArrayLike) -> Vector:
    try:
        start = np.array(x0, ndmin=1)
        if start.dtype.kind != "c":
            start = start.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"x0 must be a list of numbers, such as [-1.2, 1]: {error}") from None
    if start.ndim != 1 or start.size == 0:
        raise ValueError(f"x0 must be a flat list of at least one number, but its shape is {start.shape}.")
    if start.dtype.kind == "c" or np.count_nonzero(np.isfinite(start)) < start.size:
        raise ValueError("Every number in x0 must be real and finite.")
    return start


def wants_result(callback: Callable[..., object] | None) -> bool:
    """SciPy tells its two kinds of callback apart by the parameter's name."""
    try:
        return callback is not None and set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # some built-ins have no signature
        return False


def observer_for(callback: Callable[..., object]) -> Observer:
    gets_result, counter = wants_result(callback), itertools.count()

    def observe(x: Vector, value: float, gradient: Vector, direction: Vector) -> None:
        iterations = next(counter)
        if iterations and gets_result:
            callback(intermediate_result=SimpleNamespace(x=x.copy(), fun=value, jac=gradient.copy(), nit=iterations))
        elif iterations:
            callback(x.copy())

    return observe
