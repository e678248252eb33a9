"""The computation graph: operations on numbers and arrays, each made once, with constants folded."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hcdhz.formula.functions import FUNCTIONS

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_LARGEST_POWER_BY_PRODUCTS = 32
_GIVEN = ("point", "number", "table")


@dataclass(eq=False, slots=True)
class Domain:
    """The terms of a sum, laid flat. An inner sum has `counts` terms for each term of its `parent`."""

    size: int
    parent: Domain | None = None
    counts: Value | None = None
    depth: int = 1


@dataclass(eq=False, slots=True)
class Value:
    """A number, or an array with one entry for each term of a domain."""

    op: str
    args: tuple[Value, ...]
    data: Any
    domain: Domain | None
    varying: bool  # depends on x
    serial: int  # above that of each of its args
    fallback: Fallback | None = None  # only f itself can have one

    @property
    def number(self) -> float | None:
        return self.data if self.op == "number" else None

    def is_call(self, *functions: str) -> bool:
        return self.op == "call" and self.data in functions

    @property
    def line(self) -> tuple[float, float] | None:
        """The first entry and the step of whole numbers that are evenly spaced, such as an index."""
        if self.op == "number":
            return (self.data, 0.0) if self.data.is_integer() and abs(self.data) < 2**31 else None
        return self.data if self.op == "ramp" else None


class Fallback(NamedTuple):
    """Where `checked` or the plain gradient is not finite, f and ∇f are computed again as `value` and `gradient`."""

    checked: Value
    value: Value
    gradient: Value


@dataclass(eq=False, slots=True)
class Table:
    """Numbers that no formula gives, such as data. They are never written to."""

    entries: Any


class Graph:
    """Makes values. It rewrites nothing that would change where f is defined: x/x stays x/x."""

    def __init__(self, size: int) -> None:
        self.values: dict[tuple[Any, ...], Value] = {}
        self._ranges: dict[int, Domain] = {}
        # For the product of a symmetric matrix and a vector: that vector, and how to multiply another.
        # That must not hold the graph: in a cycle, large matrices would wait for the collector, which counts no bytes.
        self.symmetric: dict[Value, tuple[Value, Callable[[Graph, Value], Value]]] = {}
        self.point = self.make("point", (), Domain(size), varying=True)

    def make(
        self, op: str, args: tuple[Value, ...], domain: Domain | None, data: Any = None, *, varying: bool = False
    ) -> Value:
        key = (op, args, data, domain, varying)
        if (value := self.values.get(key)) is None:
            for arg in args:
                varying |= arg.varying
            value = self.values[key] = Value(op, args, data, domain, varying, len(self.values))
        return value

    def number(self, value: float) -> Value:
        return self.make("number", (), None, float(value))

    def range(self, size: int) -> Domain:
        """Sums of one length share a domain, and so share what their terms have in common."""
        return self._ranges.setdefault(size, Domain(size))

    def ramp(self, first: float, step: float, domain: Domain | None) -> Value:
        return self.make("ramp", (), domain, (float(first), float(step))) if step else self.number(first)

    def spread(self, value: Value, domain: Domain | None) -> Value:
        """A value of an outer sum, repeated for each term of an inner one. Numbers are left to broadcasting."""
        if value.domain is None or value.domain is domain:
            return value
        assert domain is not None and domain.counts is not None
        return self.make("spread", (self.spread(value, domain.parent), self.whole(domain.counts)), domain)

    def whole(self, value: Value) -> Value:
        return self.make("whole", (value,), value.domain)

    def _elementwise(self, op: str, *args: Value, data: Any = None) -> Value:
        if args[0].op == args[-1].op == "number":  # there are one or two
            compute = FUNCTIONS[data].on_arrays if op == "call" else _ARITHMETIC[op]
            with np.errstate(all="ignore"):
                return self.number(compute(*(np.float64(arg.data) for arg in args)))
        domain = deepest(*args)
        return self.make(op, tuple([self.spread(arg, domain) for arg in args]) if domain else args, domain, data)

    def add(self, a: Value, b: Value) -> Value:
        if a.number == 0 or b.number == 0:
            return b if a.number == 0 else a
        if a.line and b.line:
            return self._combined(a, b, a.line[0] + b.line[0], a.line[1] + b.line[1], "+")
        return self._elementwise("+", a, b)

    def subtract(self, a: Value, b: Value) -> Value:
        if b.number == 0:
            return a
        if a.line and b.line:
            return self._combined(a, b, a.line[0] - b.line[0], a.line[1] - b.line[1], "-")
        return self._elementwise("-", a, b)

    def multiply(self, a: Value, b: Value) -> Value:
        if _order_in_a_product(b) < _order_in_a_product(a):
            a, b = b, a
        if a.number == 1:
            return b
        if a.op == "number" and a.line and b.line:
            return self._combined(a, b, a.data * b.line[0], a.data * b.line[1], "*")
        return self._elementwise("*", a, b)

    def _combined(self, a: Value, b: Value, first: float, step: float, op: str) -> Value:
        if max(abs(first), abs(step)) >= 2**31:
            return self._elementwise(op, a, b)
        return self.ramp(first, step, deepest(a, b))

    def scale(self, factor: float, a: Value) -> Value:
        return self.multiply(self.number(factor), a)

    def divide(self, a: Value, b: Value) -> Value:
        return a if b.number == 1 else self._elementwise("/", a, b)

    def call(self, function: str, *args: Value) -> Value:
        return self._elementwise("call", *args, data=function)

    def power(self, base: Value, exponent: Value) -> Value:
        p = exponent.number
        if p is not None and p > 1 and base.is_call("sqrt") and _never_negative(base.args[0]):
            return self.power(base.args[0], self.number(p / 2))  # so that norm(x)^2 has a gradient at 0
        if p is None or base.op == "number" or p == 0 or abs(p) > _LARGEST_POWER_BY_PRODUCTS or (2 * p) % 1:
            return self.call("power", base, exponent)
        if p < 0:
            return self.divide(self.number(1), self.power(base, self.number(-p)))
        if p == 1:
            return base
        if p == 0.5:
            return self.call("sqrt", base)
        # NumPy's x**4 is many times slower than two products. The base is kept as a third argument for the derivative.
        part = p % 1 or p % 2 or p / 2
        factors = self.power(base, self.number(p - part)), self.power(base, self.number(part))
        return self.make("power", (*factors, base), base.domain, p)

    def equal(self, a: Value, b: Value) -> Value:
        return self.multiply(self.call("at_least", a, b), self.call("at_least", b, a))

    def choose(self, condition: Value, chosen: Value, other: Value) -> Value:
        """Choosing, not multiplying by 0, keeps a NaN out of the result."""
        opposite = self.subtract(self.number(1), condition)
        kept = [self.call("only_if", c, v) for c, v in ((condition, chosen), (opposite, other)) if v.number != 0]
        return self.add(kept[0], kept[1]) if kept[1:] else (*kept, chosen)[0]

    def table(self, entries: Any) -> Value:
        return self.make("table", (), self.range(len(entries)), Table(entries))

    def filled(self, value: Value, domain: Domain | None) -> Value:
        return value if value.domain else self.make("filled", (value,), domain)

    def matvec(self, matrix: Value, vector: Value, rows: int, columns: int, is_transposed: bool) -> Value:
        """A constant matrix, laid flat row by row, or its transpose, times a vector."""
        vector = self.filled(vector, self.range(rows if is_transposed else columns))
        domain = self.range(columns if is_transposed else rows)
        return self.make("matvec", (matrix, vector), domain, (rows, columns, is_transposed))

    def scatter(self, entries: Iterable[tuple[Value, Value]], domain: Domain) -> Value:
        """Zeros, with each value added at its positions."""
        args = tuple(part for entry in entries for part in entry)
        return self.make("scatter", args, domain, ("+",) * (len(args) // 2))

    def take(self, array: Value, position: Value) -> Value:
        if array.domain is None or (position.line == (0, 1) and position.domain is array.domain):
            return array
        if array.op == "table" and position.op == "number":
            return self.number(array.data.entries[round(position.data)])
        return self.make("take", (array, position if position.line else self.whole(position)), position.domain)

    def count(self, domain: Domain) -> Value:
        return domain.counts or self.number(domain.size)

    def total(self, term: Value, domain: Domain) -> Value:
        """The sum over a domain: a number, or for an inner sum one entry for each term of the outer."""
        if term.domain is not domain:
            return self.multiply(self.count(domain), term)
        if domain.counts:
            return self.make("totals", (term, self.whole(domain.counts)), domain.parent)
        if term.op == "*" and term.args[0].domain is None:
            return self.multiply(term.args[0], self.total(term.args[1], domain))
        if term.op == "+" and _never_negative(term):  # otherwise the separate sums could cancel, and lose digits
            return self.add(self.total(term.args[0], domain), self.total(term.args[1], domain))
        if term.op == "*" and term.args[1].op == "power" and term.args[1].data == 2 and not term.args[0].varying:
            weight, base = term.args[0], term.args[1].args[0]
            return self.make("dot", (self.multiply(weight, base), base), None)  # the gradient needs weight·base too
        if term.op in ("*", "power"):
            return self.make("dot", term.args, None, term.data)
        return self.make("total", (term,), None)

    def largest(self, term: Value, domain: Domain) -> Value:
        return self.make("largest", (term, *([self.whole(domain.counts)] if domain.counts else [])), domain.parent)

    def product(self, term: Value, domain: Domain) -> Value:
        if term.domain is not domain:
            return self.power(term, self.count(domain))
        return self.make("product", (term, *([self.whole(domain.counts)] if domain.counts else [])), domain.parent)


def attempts_at(*outputs: Value) -> list[tuple[Value, ...]]:
    """The one or two ways to compute f, or f and ∇f, in the order in which they are tried."""
    fallback = outputs[0].fallback
    if fallback is None or (careful := fallback[1 : 1 + len(outputs)]) == outputs:
        return [outputs]
    return [(fallback.checked, *outputs[1:]), careful]


def deepest(*values: Value) -> Domain | None:
    found = None
    for value in values:
        if value.domain and (found is None or value.domain.depth > found.depth):
            found = value.domain
    return found


def _order_in_a_product(value: Value) -> tuple[bool, bool, bool, int]:
    """One order, so that ab and ba are one value: numbers before arrays, constants before what depends on x."""
    return value.op != "number", value.domain is not None, value.varying, value.serial


def _never_negative(value: Value, reach: int = 8) -> bool:
    if value.op in ("+", "*", "total"):
        return reach > 0 and all(_never_negative(arg, reach - 1) for arg in value.args)
    if value.op == "ramp":
        return bool(min(value.data) >= 0)
    return bool(
        (value.op in ("power", "dot") and value.data and value.data % 2 == 0)
        or (value.op == "number" and value.data >= 0)
    )


def work(values: Iterable[Value]) -> int:
    """How many operations on single numbers it takes to compute these values from their arguments."""
    sizes = (
        value.args[0].domain if value.op == "matvec" else value.domain for value in values if value.op not in _GIVEN
    )
    return sum(domain.size if domain else 1 for domain in sizes)


def needed_for(*outputs: Value) -> list[Value]:
    """The outputs and all that they are computed from, each after its arguments."""
    found = set(outputs)
    waiting = list(found)
    while waiting:
        for arg in waiting.pop().args:
            if arg not in found:
                found.add(arg)
                waiting.append(arg)
    return sorted(found, key=operator.attrgetter("serial"))
