"""The Line over fractions, on which the loop's own functions give a run in exact arithmetic."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from hcdhz.solver.array_line import ArrayLine
from hcdhz.solver.curvature.model import BODY, room_for
from hcdhz.solver.deadline import Deadline
from hcdhz.solver.settings import Choices


class Rational(Fraction):
    """A float that it meets is one of the loop's constants, such as 1.0 or 1e-12, and is taken as it is written."""


def _absorbing(name: str) -> Callable[..., Any]:
    def operation(self: Rational, *others: Any) -> Any:
        found = getattr(Fraction, name)(self, *map(rational, others))
        return Rational(found) if isinstance(found, Fraction) else found

    return operation


for _name in ("add", "radd", "sub", "rsub", "mul", "rmul", "truediv", "rtruediv", "neg", "abs"):
    setattr(Rational, f"__{_name}__", _absorbing(f"__{_name}__"))


def rational(number: Any) -> Any:
    """An array, inf or NaN stays as it is."""
    if isinstance(number, float) and math.isfinite(number):
        return Rational(repr(float(number)))
    return Rational(number) if isinstance(number, int | Fraction) else number


def rationals(numbers: Sequence[Any]) -> Any:
    return np.vectorize(rational, otypes=[object])(np.array(numbers, object))


class FractionLine(ArrayLine):
    number = staticmethod(rational)

    def __init__(
        self, function: Callable[[Any], Any], hessian: Callable[[Any], Any], x0: Sequence[Any], choices: Choices
    ) -> None:
        def value_and_gradient(x: Any) -> tuple[Any, Any]:
            value, gradient = function(x)
            return rational(value), rationals(gradient)

        model, numbers = (np.empty(room.shape, object) for room in room_for(choices, len(x0)))
        super().__init__(value_and_gradient, rationals(x0), math.inf, Deadline(math.inf), None, (model, numbers))
        self._hessian = hessian

    def hessian(self) -> None:
        self.model[BODY:] = rationals(self._hessian(self.x))
