"""Where the chain rule's 0 × ∞ is 0.

It is where nothing can pass: a row does not move with x, or f does not depend on that row. Two factors that merely
happen to be 0 and ∞, as in cbrt(x)^3 at 0, settle nothing, and still give NaN.

An indicator here is a value that is 0 in the rows where something is known not to hold.
"""

import math
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple

from hcdhz.formula.compile.bounds import Bounds
from hcdhz.formula.compile.derivatives import summed
from hcdhz.formula.compile.graph import Graph, Value, needed_for
from hcdhz.formula.functions import LOGARITHM_OF_BASE, ROOTS

_STEEP = (*ROOTS, "power", "odd_power", "asin", "acos", "acosh", "atan2")
_OVERFLOWING = ("exp", "expm1", "sinh", "cosh", "power", "odd_power")
_WITH_POLES = (*LOGARITHM_OF_BASE, "log1p", "atanh")
_ENTRYWISE = ("+", "-", "*", "/", "power", "call")


class Zero(NamedTuple):
    """Where `is_off` is 0, a value is 0 too, and grows no faster than this power of the distance from there."""

    order: float
    is_off: Value


class Masks:
    def __init__(self, graph: Graph, bounds: Bounds, output: Value) -> None:
        self._graph, self._bounds, self._output = graph, bounds, output
        self._no, self._yes = graph.number(0), graph.number(1)
        values = needed_for(output)
        self._unbounded: set[Value] = set()
        for value in values:
            if self._can_blow_up(value) or not self._unbounded.isdisjoint(value.args):
                self._unbounded.add(value)
        # Only at and below these can an infinite slope go with a finite f.
        self.delicate = set(needed_for(*filter(self._is_hazard, values)))
        self._moves: dict[Value, Value] = {}  # with x
        self._gates: dict[Value, dict[Value, Value]] = {}  # whether a change in an argument reaches the value
        self._matters = {output: self._yes}  # to f
        self._zeros: dict[Value, Zero | None] = {}
        varying = [value for value in values if value.varying] if self.delicate else []
        for value in varying:
            self._gates[value] = {arg: self._gate(value, arg) for arg in _operands(value) if arg.varying}
            self._moves[value] = self._moving(value)
        for value in reversed(varying):
            for arg, matters in self._mattering(value):
                self._matters[arg] = self._any([self._matters.get(arg, self._no), matters])

    def kept(self, value: Value, arg: Value, adjoint: Value) -> Value:
        """The rows in which the chain rule passes from a value to its argument; for a matrix, the value's rows."""
        if value not in self.delicate or value.op not in (*_ENTRYWISE, "dot", "product", "matvec"):
            return self._yes
        if value.op == "matvec":
            return self._moves[value]
        kept = self._all([self._matters[value], self._gates[value][arg], self._is_off_a_level_tip(value, adjoint)])
        if kept.number is not None:
            return kept
        # Where f itself is not finite, a gradient of 0 would be a false comfort.
        return self._graph.add(kept, self._graph.subtract(self._output, self._output))

    def _can_blow_up(self, value: Value) -> bool:
        if value.op == "/":
            return self._bounds.may_be(value.args[1], 0)
        if value.is_call(*LOGARITHM_OF_BASE):
            return self._bounds.may_be(value.args[0], 0)
        return math.isinf(value.number or 0) or value.is_call(*_OVERFLOWING, *_WITH_POLES)

    def _is_hazard(self, value: Value) -> bool:
        """Whether this can have an infinite slope, or make a finite number of an infinite one."""
        if not value.varying or value.op not in ("call", "/"):
            return False
        if value.data in _STEEP and (value.data not in ROOTS or self._bounds.may_be(value.args[0], 0)):
            return True
        return not self._unbounded.isdisjoint(value.args[value.op == "/" :])

    def _gate(self, value: Value, arg: Value) -> Value:
        graph, name = self._graph, value.data if value.op == "call" else value.op
        if len(_operands(value)) == 1 and value.op != "call":
            return self._yes
        a, b = value.args[0], value.args[-1]
        other = b if arg is a else a
        match name:
            case "shift":
                return self._no
            case "min" | "max":
                return graph.call("at_least", *((arg, other) if name == "max" else (other, arg)))
            case "only_if":
                return a if arg is b else self._yes
            case "sign" | "heaviside":  # these are level, but for their jumps
                return graph.equal(a, self._no)
            case "floor" | "ceil" | "at_least":
                return graph.equal(a, b if name == "at_least" else value)
            case "+" | "-" | "logaddexp":
                return self._all([self._lets_through(other), self._differ(a, b) if name == "-" else self._yes])
            case "*" | "/" | "dot":
                return self._lets_through(other, 0)
            case "power" | "odd_power":
                through = self._lets_through(other, 0)
                if other is a:  # 0^b jumps at b = 0
                    through = self._any([self._lets_through(a, 0, 1), graph.equal(b, self._no)])
                return self._all([through, self._any([self._is_in_range(value), graph.equal(a, self._no)])])
        return self._is_in_range(value) if name in _OVERFLOWING else self._yes

    def _lets_through(self, operand: Value, *absorbing: float) -> Value:
        """0 where an operand stays put at infinity or at one of these numbers, and so decides the result alone."""
        moves = self._moves.get(operand, self._no)
        if moves is self._yes:
            return moves
        hits = [self._graph.equal(operand, self._graph.number(k)) for k in absorbing if self._bounds.may_be(operand, k)]
        return self._any([moves, self._not(self._any([*hits, self._is_infinite(operand)]))])

    def _is_in_range(self, value: Value) -> Value:
        """0 where finite arguments overflow: all nearby points do, too."""
        return self._any([self._not(self._is_infinite(value)), *map(self._is_infinite, value.args)])

    def _differ(self, a: Value, b: Value) -> Value:
        """0 where both are the same entry of an array, as on the diagonal of x[i] − x[j]."""
        while a.op == "spread":
            a = a.args[0]
        while b.op == "spread":
            b = b.args[0]
        if a is b:
            return self._no
        (first, i), (second, j) = self._entry(a), self._entry(b)
        if first is not second:
            return self._yes
        distance = self._graph.subtract(i, j)
        return self._not(self._graph.equal(distance, self._no)) if self._bounds.may_be(distance, 0) else self._yes

    def _entry(self, value: Value) -> tuple[Value, Value]:
        """The array that a value is read from, and the positions."""
        if value.op != "take":
            return value, self._graph.ramp(0, 1, value.domain) if value.domain else self._no
        array, position = value.args
        return array, position.args[0] if position.op == "whole" else position

    def _is_off_a_level_tip(self, value: Value, adjoint: Value) -> Value:
        """0 at the tip of a norm, if f is level in the norm there: the norm's slopes are bounded, so 0 wins."""
        if not 0 < (exponent := _exponent(value)) < 1:
            return self._yes
        for part in needed_for(value.args[0]):
            if part not in self._zeros:
                self._zeros[part] = self._zero_of(part) if part.varying else None
        zero = self._zeros[value.args[0]]
        if zero is None or (order := exponent * zero.order) < 1 - 1e-12:
            return self._yes
        pull = self._graph.call("abs", adjoint)
        return self._graph.add(zero.is_off, self._graph.scale(0, pull) if order > 1 + 1e-12 else pull)

    def _zero_of(self, value: Value) -> Zero | None:
        graph, args = self._graph, value.args
        parts = [self._zeros[arg] for arg in args[: 2 if value.op in ("+", "-", "*", "dot") else 1]]
        known = [part for part in parts if part]
        if (exponent := _exponent(value)) > 1:
            zero = Zero(exponent, graph.call("abs", graph.multiply(*args[:2]) if value.op == "dot" else value))
        elif known and (value.op in ("total", "totals", "*", "dot", "/") or (value.op in ("+", "-") and all(parts))):
            orders, indicators = zip(*known, strict=True)
            zero = Zero(min(orders), reduce(graph.add if value.op in ("+", "-") else graph.multiply, indicators))
        elif value.op in ("*", "dot") and all(arg.varying for arg in args):
            zero = Zero(2, graph.add(*(graph.multiply(arg, arg) for arg in args)))
        else:
            return None
        is_sum = value.op in ("total", "totals", "dot")
        return Zero(zero.order, summed(graph, zero.is_off, args[0].domain, value.domain)) if is_sum else zero

    def _moving(self, value: Value) -> Value:
        graph, args = self._graph, value.args
        if value.op == "matvec":
            rows, columns, is_transposed = value.data
            used = args[0].data.entries.reshape(rows, columns).any(axis=0 if is_transposed else 1)
            return self._yes if used.all() else graph.table(used.astype(float))
        if value.op in ("point", "scatter", "running", "product", "largest"):
            return self._yes
        moves = self._any(self._all([gate, self._moves[arg]]) for arg, gate in self._gates[value].items())
        if value.op == "take":
            return graph.take(graph.spread(moves, args[0].domain), args[1])
        if value.op in ("total", "totals", "dot") and moves.domain:
            return graph.call("sign", summed(graph, moves, args[0].domain, value.domain))
        return moves

    def _mattering(self, value: Value) -> Iterator[tuple[Value, Value]]:
        for arg, gate in self._gates[value].items():
            if value.op in ("take", "running", "matvec", "scatter"):
                yield arg, self._yes
                continue
            matters = self._all([self._matters.get(value, self._no), gate])
            if matters.domain and value.domain and arg.domain in (None, value.domain.parent):
                matters = self._graph.call("sign", summed(self._graph, matters, value.domain, arg.domain))
            yield arg, matters

    def _is_infinite(self, value: Value) -> Value:
        if value not in self._unbounded:
            return self._no
        return self._graph.equal(self._graph.call("abs", value), self._graph.number(math.inf))

    def _not(self, indicator: Value) -> Value:
        return self._graph.subtract(self._yes, indicator)

    def _all(self, indicators: list[Value]) -> Value:
        return self._no if self._no in indicators else reduce(self._graph.multiply, indicators)

    def _any(self, indicators: Iterable[Value]) -> Value:
        some = [indicator for indicator in dict.fromkeys(indicators) if indicator is not self._no]
        if not some or self._yes in some:
            return self._yes if some else self._no
        return reduce(lambda a, b: self._graph.call("max", a, b), some)


def _exponent(value: Value) -> float:
    """Of a root or of a power by one number. It is 0 for anything else."""
    if value.is_call("power", "odd_power"):
        return value.args[1].number or 0
    return ROOTS.get(value.data, 0) if value.op == "call" else (value.op in ("power", "dot") and value.data) or 0


def _operands(value: Value) -> tuple[Value, ...]:
    """A power that is made by products has only its base."""
    return value.args[-1:] if value.op in ("power", "dot") and value.data else value.args
