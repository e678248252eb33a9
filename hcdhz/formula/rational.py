"""A formula in exact arithmetic, read from its tree, where no number has yet been rounded to a float."""

import math
import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import Any

from hcdhz.formula.compile.sizing import Data, Sized
from hcdhz.formula.expand.arrays import AXES, Array
from hcdhz.formula.expand.variables import entry_name
from hcdhz.formula.functions import COMPARE, FUNCTIONS
from hcdhz.formula.tree import Node

Scope = Mapping[str, Any]

_MOST_NODES, _MOST_BITS = 100_000, 20_000


class NotRational(ValueError):
    """Its message is a clause that says why."""


class Dual:
    """A value with its derivatives by some variables. Both may be Duals themselves, which gives second derivatives."""

    def __init__(self, value: Any, slopes: dict[int, Any]) -> None:
        self.value, self.slopes = value, slopes

    def scaled(self, value: Any, factor: Any) -> "Dual":
        return Dual(value, {i: factor * slope for i, slope in self.slopes.items()})

    def __add__(self, other: Any) -> "Dual":
        if not isinstance(other, Dual):
            return Dual(self.value + other, self.slopes)
        both = {i: slope + self.slopes.get(i, 0) for i, slope in other.slopes.items()}
        return Dual(self.value + other.value, self.slopes | both)

    def __mul__(self, other: Any) -> "Dual":
        if not isinstance(other, Dual):
            return self.scaled(self.value * other, other)
        return self.scaled(self.value * other.value, other.value) + other.scaled(0, self.value)

    def __neg__(self) -> "Dual":
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    __radd__, __rmul__ = __add__, __mul__


class Evaluation:
    """It computes in the kind of number that it is given, so floats stay floats."""

    def __init__(self) -> None:
        self._nodes = 0

    def value(self, node: Node, scope: Scope) -> Any:
        self._nodes += 1
        if self._nodes > _MOST_NODES:
            raise NotRational("the formula has too many terms")
        match node.kind:
            case "number":
                return as_typed(node.text)
            case "name":
                return scope[node.text] if node.text in scope else self.named(node.text)
            case "sum" | "prod":
                low, high = (round(self.value(bound, scope)) for bound in node.parts[:2])
                terms = (self.value(node.parts[2], {**scope, node.text: Fraction(i)}) for i in range(low, high + 1))
                return sum(terms, Fraction(0)) if node.kind == "sum" else reduce(operator.mul, terms, Fraction(1))
            case "cases":
                for k in range(0, len(node.parts), 2):
                    if k + 1 == len(node.parts) or _plain(self.value(node.parts[k], scope)):
                        return self.value(node.parts[min(k + 1, len(node.parts) - 1)], scope)
                raise NotRational("none of the cases applies")
            case "pow" if node.parts[0].is_call("sqrt"):  # as in norm(x)^2
                return _power(self.value(node.parts[0].parts[0], scope), self.value(node.parts[1], scope) / 2)
        return self.combined(node, [self.value(part, scope) for part in node.parts])

    def named(self, name: str) -> Any:
        raise NotRational(f"{name} is no fraction")

    def combined(self, node: Node, parts: list[Any]) -> Any:
        match node.kind:
            case "add":
                return reduce(operator.add, parts)
            case "mul":
                return reduce(operator.mul, parts)
            case "neg":
                return -parts[0]
            case "div":
                return parts[0] * _power(parts[1], -1)
            case "pow":
                return _power(*parts)
            case "compare":
                return Fraction(COMPARE[node.text](*map(_plain, parts)))
            case "and" | "or":
                return Fraction((all if node.kind == "and" else any)(map(_plain, parts)))
        return _call(node.text, *parts)


class RationalFunction(Evaluation):
    """All its calls together may do only so much work."""

    def __init__(self, sized: Sized, data: Data) -> None:
        super().__init__()
        self._sized, self._data, self._first = sized, data, sized.lowering.first
        self._point: Sequence[Any] = ()
        self._known: dict[Any, Any] = {}

    def value_and_gradient(self, x: Sequence[Any]) -> tuple[Any, list[Any]]:
        self._point, self._known = [Dual(entry, {i: Fraction(1)}) for i, entry in enumerate(x)], {}
        found = self.value(self._sized.meaning.body, {}) + Dual(Fraction(0), {})
        return found.value, [found.slopes.get(i, Fraction(0)) for i in range(len(x))]

    def hessian(self, x: Sequence[Any]) -> list[list[Any]]:
        _, slopes = self.value_and_gradient([Dual(entry, {i: Fraction(1)}) for i, entry in enumerate(x)])
        return [[(slope + Dual(0, {})).slopes.get(i, Fraction(0)) for i in range(len(x))] for slope in slopes]

    def named(self, name: str) -> Any:
        meaning = self._sized.meaning
        if name in meaning.expansion.numbers:
            if name not in self._known:
                self._known[name] = self.value(meaning.expansion.numbers[name], {})
            return self._known[name]
        if name in meaning.variables:
            return self._point[meaning.variables.index(name)]
        return as_typed(self._sized.lowering.names["n"].data) if name == "n" else super().named(name)

    def combined(self, node: Node, parts: list[Any]) -> Any:
        if node.kind == "within":
            return parts[0]
        if node.kind == "item":
            offset, listed = self._sized.lowering.offset, self._sized.meaning.variables
            return self._point[listed.index(entry_name(node)) if offset is None else offset + self._place(parts[0])]
        if node.kind != "stored":
            return super().combined(node, parts)
        if node.text not in self._known:
            self._known[node.text] = self._entries(node.text)
        return self._known[node.text][self._place(parts[0])]

    def _place(self, index: Fraction) -> int:
        return round(index) - self._first

    def _entries(self, name: str) -> list[Any]:
        store = self._sized.meaning.expansion.stores[name]
        if store.kind == "data" and len(self._data[name]) < _MOST_NODES:
            return [as_typed(float(entry)) for entry in self._data[name]]
        if store.kind not in ("joined", "product"):
            raise NotRational("the formula has random numbers, or too many data")
        return [entry for part in store.parts[2 * (store.kind == "product") :] for entry in self._flat(part)]

    def _flat(self, array: Array) -> list[Any]:
        ranges = [range(self._first, self._first + round(self.value(size, {}))) for size in array.shape]
        return [self.value(array.term, dict(zip(AXES, map(Fraction, at), strict=False))) for at in product(*ranges)]


def as_typed(number: float | str) -> Fraction:
    """0.1 is 1/10. A float stands for the shortest decimal that reads as it."""
    return Fraction(str(number)) if float(number) else Fraction(0)


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(exponent, Dual):
        raise NotRational("an exponent depends on x")
    if isinstance(base, Dual):
        return base.scaled(_power(base.value, exponent), exponent and exponent * _power(base.value, exponent - 1))
    if isinstance(base, float) or isinstance(exponent, float):
        return math.pow(base, exponent)
    base, exponent = Fraction(base), Fraction(exponent)
    if exponent.denominator == 2 and base >= 0:
        root = Fraction(math.isqrt(base.numerator), math.isqrt(base.denominator))
        base, exponent = (root, 2 * exponent) if root * root == base else (base, exponent)
    if exponent.denominator != 1:
        raise NotRational("a root is no fraction")
    if abs(exponent) * (max(abs(base.numerator), base.denominator).bit_length() - 1) > _MOST_BITS:
        raise NotRational("the fractions grow too long")
    return base ** int(exponent)


def _plain(number: Any) -> Any:
    return _plain(number.value) if isinstance(number, Dual) else number


def _call(function: str, *parts: Any) -> Any:
    a, plain = parts[0], _plain(parts[0])
    match function:
        case "abs":
            return a * _call("sign", a)
        case "min" | "max":
            return (min if function == "min" else max)(parts, key=_plain)
        case "sign":
            return Fraction((plain > 0) - (plain < 0))
        case "heaviside":
            return (_call("sign", a) + 1) / 2
        case "floor" | "ceil":
            return Fraction(math.floor(plain) if function == "floor" else math.ceil(plain))
        case "mod":
            return a - parts[1] * math.floor(plain / _plain(parts[1]))
        case "sqrt":
            return _power(a, Fraction(1, 2))
    if function in FUNCTIONS and any(isinstance(part, float) for part in parts):
        return FUNCTIONS[function].on_floats(*parts)
    raise NotRational(f"{function} gives no fractions")
