"""Intervals that hold every entry of a value, found without computing any."""

import math
import sys
from typing import NamedTuple

from hcdhz.formula.compile.graph import Value, needed_for


class Interval(NamedTuple):
    low: float = -math.inf
    high: float = math.inf
    is_whole: bool = False


_POSITIVE = Interval(sys.float_info.min)


class Bounds:
    def __init__(self) -> None:
        self._known: dict[Value, Interval] = {}

    def know(self, value: Value, low: float, high: float) -> None:
        self._known[value] = Interval(low, high, is_whole=True)

    def is_whole_within(self, value: Value, low: float, high: float) -> bool:
        interval = self.of(value)
        return interval.is_whole and low <= interval.low and interval.high <= high

    def may_be(self, value: Value, number: float) -> bool:
        interval = self.of(value)
        return interval.low <= number <= interval.high

    def of(self, value: Value) -> Interval:
        if value not in self._known:
            for each in needed_for(value):
                if each not in self._known:
                    self._known[each] = _interval(each, [self._known[arg] for arg in each.args])
        return self._known[value]


def _interval(value: Value, args: list[Interval]) -> Interval:
    is_whole = all(arg.is_whole for arg in args)
    a, b = (args[0], args[-1]) if args else (Interval(), Interval())
    match value.data if value.op == "call" else value.op:
        case "number":
            return _around([value.data], value.data.is_integer())
        case "ramp" if value.domain:
            first, step = value.data
            return _around([first, first + step * (value.domain.size - 1)], is_whole=True)
        case "table":
            return _around([value.data.entries.min(), value.data.entries.max()], is_whole=False)
        case "spread" | "filled" | "take":
            return a
        case "+":
            return _around([a.low + b.low, a.high + b.high], is_whole)
        case "-":
            return _around([a.low - b.high, a.high - b.low], is_whole)
        case "power" | "dot" if value.op != "call" and value.data and value.data % 2 == 0:
            return _POSITIVE if b.low > 0 or b.high < 0 else Interval(0)
        case "*" if value.args[0] is value.args[1] and a.low < 0:
            return Interval(0)
        case "*" | "power" if value.op != "call":
            return _around([p * q if p and q else 0 for p in a[:2] for q in args[1][:2]], is_whole and value.op == "*")
        case "dot" | "/" if a.low >= 0 and b.low >= 0:
            return _POSITIVE if a.low > 0 and b.low > 0 else Interval(0)
        case "total" | "sqrt" | "power" if a.low >= 0:
            return _POSITIVE if a.low > 0 else Interval(0)
        case "totals" if a.low >= 0:
            return Interval(0)
        case "exp" | "cosh" | "expit" | "softplus":
            return _POSITIVE
        case "sin" | "cos" | "tanh" | "sign" | "heaviside":
            return Interval(-1, 1)
        case "abs" | "sqrt":
            return _POSITIVE if a.low > 0 or a.high < 0 else Interval(0)
        case "min" | "max":
            pick = min if value.data == "min" else max
            return Interval(pick(a.low, b.low), pick(a.high, b.high), is_whole)
        case "mod" if is_whole and b.low > 0:
            return Interval(0, b.high - 1, is_whole)
    return Interval()


def _around(numbers: list[float], is_whole: bool) -> Interval:
    if any(map(math.isnan, numbers)):
        return Interval()
    return Interval(min(numbers), max(numbers), is_whole and max(map(abs, numbers)) < 1e15)


def steep_at_zero(output: Value, bounds: Bounds) -> bool:
    """Whether f takes a root, or another power below 2 that is not whole, of something that may reach 0."""
    for value in needed_for(output):
        if value.is_call("sqrt", "cbrt", "power", "odd_power") and value.args[0].varying:
            exponent = value.args[1].number if value.args[1:] else 0.5
            base = bounds.of(value.args[0])
            is_harmless = exponent is not None and (exponent.is_integer() or exponent > 2)
            is_harmless |= exponent is None and not value.args[1].varying and bounds.of(value.args[1]).is_whole
            if not is_harmless and base.low <= 0 <= base.high:
                return True
    return False
