"""A Python function with all that a page asks of a formula."""

import math
import re
import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from hcdhz.scene.errors import SceneError
from hcdhz.scene.function.failures import Failures
from hcdhz.solver import Result, Settings
from hcdhz.solver.callables import UserFunction
from hcdhz.solver.result import Vector

PREFIX = "python:"
_SECONDS_PER_TERM = 1e-8  # about what a term of a formula costs, with its gradient

Jac = Callable[..., Any] | bool | None
Argument = TypeVar("Argument")
Value = TypeVar("Value")

# One lock for all, since two functions may share a model or a simulator.
_calling = threading.RLock()
_functions: WeakValueDictionary[str, "OwnFunction"] = WeakValueDictionary()
_uses: Counter[str] = Counter()


class Calls:
    """Calls Python from one thread at a time. It never raises: such a point is undefined, and the cause is noted."""

    outputs = ()

    def __init__(self, f: Callable[..., Any], jac: Jac, n: int, gtol: float, failures: Failures) -> None:
        UserFunction(f, jac, ())  # refuses what cannot be called, before the guards hide it
        self.n, self._f, self._jac, self._failures = n, f, jac, failures
        self._function = UserFunction(failures.guarded(f), failures.guarded(jac) if callable(jac) else jac, (), gtol)

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("A Python function runs only in the process that loaded it.")

    def __call__(self, x: ArrayLike) -> float:
        return self._safely(self._function.value, np.asarray(x, float), otherwise=math.nan)

    def value_and_gradient(self, x: ArrayLike) -> tuple[float, Vector]:
        undefined = math.nan, np.full(self.n, math.nan)
        return self._safely(self._function.value_and_gradient, np.asarray(x, float), otherwise=undefined)

    def values(self, points: ArrayLike) -> Vector:
        return np.array([self(x) for x in np.transpose(points)])

    def values_and_gradients(self, points: ArrayLike) -> tuple[Vector, Vector]:
        pairs = [self.value_and_gradient(x) for x in np.transpose(points)]
        return np.array([f for f, _ in pairs]), np.array([g for _, g in pairs]).reshape(-1, self.n).T

    def reviewed(self, result: Result) -> Result:
        """The run that has just ended, with the gradient blamed if that ended it. It still counts points, not calls."""
        reviewed = self._safely(self._function.reviewed, result, otherwise=result)
        return replace(result, status=reviewed.status, cause=reviewed.cause)

    def _safely(self, call: Callable[[Argument], Value], argument: Argument, otherwise: Value) -> Value:
        with _calling, np.errstate(all="ignore"):
            try:
                return call(argument)
            except (TypeError, ValueError) as error:  # it returned the wrong kind of thing
                self._failures.note("result", str(error))
                return otherwise


class OwnFunction(Calls):
    """A scene finds it by its label, for as long as someone holds it."""

    scalable, smooth, data_used = False, True, ()

    def __init__(self, f: Callable[..., Any], jac: Jac, start: Vector, name: str) -> None:
        super().__init__(f, jac, len(start), Settings.gtol, Failures())
        self.name, self.start = re.sub(r"\W", "", name, flags=re.ASCII)[:40] or "f", start
        self.constants: dict[str, float] = {}
        self.arrays: dict[str, Vector] = {}
        self.variables = [f"x[{k}]" for k in range(self.n)]
        self.latex = r"\texttt{" + self.name.replace("_", r"\_") + "}(x)"
        self.terms = max(1, round(self._seconds_a_point() / _SECONDS_PER_TERM))
        gradient = "the one given." if jac else f"taken by central differences, at {2 * self.n + 1:,} calls a point."
        doubt = self._safely(self._doubt, start, otherwise="") if jac else ""
        self.notes = (f"{self.name} is a Python function, and its gradient is {gradient}", *filter(None, [doubt]))
        with _calling:
            # A label is never used again, or runs of the last function of that name would be shown for this one.
            _uses[self.name] += 1
            self.label = PREFIX + self.name + (f" ({_uses[self.name]})" if _uses[self.name] > 1 else "")
            _functions[self.label] = self

    def __repr__(self) -> str:
        return f"<{self.label}>"

    @property
    def failures(self) -> list[str]:
        """A sentence for each place in the code that has raised so far."""
        return self._failures.sentences

    @property
    def head_latex(self) -> str:
        return "f(x)"

    @property
    def gradient_latex(self) -> str:
        return r"\nabla f \text{ " + ("is given}" if self._jac else "by central differences}")

    def calls(self, gtol: float) -> Calls:
        """For one run, whose differences must be fine enough for its tolerance."""
        return Calls(self._f, self._jac, self.n, gtol, self._failures)

    def _seconds_a_point(self) -> float:
        """The least of a few, since a first call often loads or compiles something."""
        times: list[float] = []
        while len(times) < 2 or (len(times) < 10 and sum(times) < 0.01):
            since = time.perf_counter()
            self.value_and_gradient(self.start)
            times.append(time.perf_counter() - since)
        return min(times)

    def _doubt(self, x: Vector) -> str:
        value, gradient = self.value_and_gradient(x)
        return self._function.doubt(x, value, gradient) if np.isfinite([value, *gradient]).all() else ""


def function_labelled(label: str) -> OwnFunction:
    function = _functions.get(label.strip())
    if function is None:
        raise SceneError(
            f"{label.strip()[:60]} is a Python function that this server was not started with. "
            "Code is loaded only by the command: hcdhz --objective FILE.py:NAME --x0 …"
        )
    return function
