"""A syntax tree to a computation graph, for one n. Long sums stay sums, so the work here does not grow with n."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from hcdhz.formula.compile.bounds import Bounds
from hcdhz.formula.compile.graph import Domain, Graph, Value, deepest, needed_for, work
from hcdhz.formula.compile.program import evaluate
from hcdhz.formula.errors import MAX_N, MAX_OPERATIONS, MAX_TERMS, Refusal
from hcdhz.formula.expand.variables import entry_name
from hcdhz.formula.functions import FUNCTIONS, INVERSES_OF_RECIPROCALS, RECIPROCALS
from hcdhz.formula.tree import Node, number

Scope = Mapping[str, Value]

# Plain floats beat arrays for a few terms, and a band such as j=i..i+3 becomes a few slices.
_WRITTEN_OUT_ALONE, _WRITTEN_OUT_INSIDE, _WRITTEN_OUT_NODES = 4, 24, 4000
# In a scope: 1 for the terms in which the branch that is being lowered is taken, as far as the indices tell.
_TAKEN = "branch taken"


class NotWhole(Refusal):
    """A bound or an index is a fraction, which another n may cure."""


class CountsFromZero(Exception):
    """x[0] occurs, so the formula is to be lowered again with 0 as its first index."""


class Lowering:
    def __init__(self, size: int | None, variables: Sequence[str] = (), first_index: int | None = 1) -> None:
        """`size` is None if the highest index that occurs decides it, `first_index` if the lowest does."""
        self.graph = graph = Graph(size or 0)
        self.names: dict[str, Value] = {"pi": graph.number(math.pi), "e": graph.number(math.e)}
        self._listed = {name: graph.take(graph.point, graph.number(k)) for k, name in enumerate(variables)}
        self.names |= self._listed
        self.terms = 0
        self.entries = 0  # of x, up to the highest that occurs
        self.kinks: dict[str, None] = {}
        self.has_odd_root = False
        self.has_empty_loop = False
        self.bounds = Bounds()
        self.offset: int | None = None if variables else 0  # of the vector's first entry among the variables
        self.size, self._first_index = size, first_index
        self.first = 1 if first_index is None else first_index
        self._nodes_written_out = self._work_on_constants = 0
        self._ranges: dict[Value, tuple[int, int]] = {}
        self._fractions: dict[str, Fraction | None] = {}

    def define(self, name: str, tree: Node) -> None:
        self.names[name] = self.lower(tree, {})
        self._fractions[name] = self._fraction(tree, {})

    def lower(self, node: Node, scope: Scope) -> Value:
        match node.kind:
            case "number":
                return self.graph.number(float(node.text))
            case "name":
                return scope.get(node.text) or self.names[node.text]
            case "item":
                return self._listed[entry_name(node)] if self.offset is None else self._entry(node, scope, self.offset)
            case "cases":
                return self._cases(node.parts, scope)
            case "compare" | "and" | "or":
                return self._condition(node, scope)
            case "sum" | "prod":
                value = self._loop(node, scope)
            case "add":
                value = self.lower(node.parts[0], scope)
                for term in node.parts[1:]:
                    if term.kind == "neg":
                        value = self.graph.subtract(value, self.lower(term.parts[0], scope))
                    else:
                        value = self.graph.add(value, self.lower(term, scope))
            case _:
                value = self._operation(node, [self.lower(part, scope) for part in node.parts], scope)
        if value.number is not None and not math.isfinite(value.number):
            if math.isnan(value.number) or (node.kind == "call" and node.text.startswith(("log", "atanh"))):
                raise Refusal("The expression@ has no real value. Check its argument.", node.at)
            raise Refusal("The number@ is too large: the limit is about 1e308.", node.at)
        return value

    def _operation(self, node: Node, parts: list[Value], scope: Scope) -> Value:
        graph = self.graph
        match node.kind:
            case "neg":
                return graph.scale(-1, parts[0])
            case "mul":
                return reduce(graph.multiply, parts)
            case "div" if parts[1].number == 0:
                raise Refusal("The division@ is by zero. Change the denominator.", node.at)
            case "div":
                return graph.divide(*parts)
            case "pow":
                return self._power(parts[0], parts[1], self._fraction(node.parts[1], scope))
        if node.text in RECIPROCALS:
            return graph.divide(graph.number(1), graph.call(RECIPROCALS[node.text], *parts))
        if node.text in INVERSES_OF_RECIPROCALS:
            return graph.call(INVERSES_OF_RECIPROCALS[node.text], graph.divide(graph.number(1), *parts))
        if not FUNCTIONS[node.text].smooth and any(part.varying for part in parts):
            self.kinks[node.text] = None
        if len(parts) == 1:
            return graph.call(node.text, *parts)
        return reduce(lambda a, b: graph.call(node.text, a, b), parts)

    def _condition(self, node: Node, scope: Scope) -> Value:
        """1 where it holds and 0 elsewhere. As in Python, only ≠ holds of a NaN."""
        graph, one = self.graph, self.graph.number(1)
        if node.kind in ("and", "or"):
            parts = [self._condition(part, scope) for part in node.parts]
            return reduce(lambda a, b: graph.call("min" if node.kind == "and" else "max", a, b), parts)
        sign = node.text if node.kind == "compare" else "!="
        a, b = (self.lower(part, scope) for part in (node.parts if node.kind == "compare" else (node, number(0, 0))))
        if a.varying or b.varying:
            self.kinks["cases"] = None
        a, b = (b, a) if sign[0] == "<" else (a, b)
        at_least = graph.call("at_least", a, b)
        if sign in ("<=", ">="):
            return at_least
        equal = graph.equal(a, b)
        return equal if sign == "=" else graph.subtract(one if sign == "!=" else at_least, equal)

    def _cases(self, rows: Sequence[Node], scope: Scope) -> Value:
        """The value of the first row whose condition holds. If there is none, f is not defined."""
        if len(rows) < 2:
            return self.lower(rows[0], scope) if rows else self.graph.number(math.nan)
        graph, condition = self.graph, self._condition(rows[0], scope)
        if condition.number is not None:
            return self._cases(rows[1:2] if condition.number else rows[2:], scope)
        branches = []
        for branch, taken in ((rows[1:2], condition), (rows[2:], graph.subtract(graph.number(1), condition))):
            known = {} if taken.varying else {_TAKEN: graph.multiply(scope.get(_TAKEN, graph.number(1)), taken)}
            branches.append(self._cases(branch, {**scope, **known}))
        return graph.choose(condition, *branches)

    def _power(self, base: Value, exponent: Value, fraction: Fraction | None) -> Value:
        graph = self.graph
        if base.number == math.e:
            return graph.call("exp", exponent)
        if fraction is None or fraction.denominator == 1 or fraction.denominator % 2 == 0:
            return graph.power(base, exponent)
        self.has_odd_root |= base.number is None or base.number < 0
        if fraction == Fraction(1, 3):
            return graph.call("cbrt", base)
        if fraction.numerator % 2:
            return graph.call("odd_power", base, exponent)
        return graph.power(graph.call("abs", base), exponent)

    def _fraction(self, node: Node, scope: Scope) -> Fraction | None:
        """The exact value of a ratio of whole numbers, which tells an odd root from an even one."""
        if node.kind in ("number", "name"):
            if node.text in scope:
                return None
            value = self.lower(node, scope).number
            return Fraction(value) if value is not None and value.is_integer() else self._fractions.get(node.text)
        if node.kind not in ("neg", "add", "mul", "div"):
            return None
        parts = [part for child in node.parts if (part := self._fraction(child, scope)) is not None]
        if len(parts) < len(node.parts) or any(max(abs(p.numerator), p.denominator) > 10**9 for p in parts):
            return None
        if node.kind == "div":
            return parts[0] / parts[1] if parts[1] else None
        return -parts[0] if node.kind == "neg" else Fraction(sum(parts) if node.kind == "add" else math.prod(parts))

    def _whole(self, value: Value, node: Node, role: str) -> tuple[Value, int, int]:
        """A bound or an index, with its least and greatest value."""
        if value.varying:
            raise Refusal(f"The {role}@ depends on a variable. Use only numbers, n and indices there.", node.at)
        if value.op == "number" and value.line:
            return value, int(value.data), int(value.data)
        if value not in self._ranges:
            numbers = np.array(_ends(value) if value.line else self.computed(value, node.at), ndmin=1, copy=None)
            if not max(-numbers.min(), numbers.max()) < 1e15:
                raise Refusal(f"The {role}@ is too large or has no value. Keep it below {MAX_TERMS:,}.", node.at)
            broken = np.abs(numbers - np.rint(numbers)) > 1e-9
            if broken.any():
                raise NotWhole(f"The {role}@ is {numbers[broken][0]:.10g}, not a whole number", node.at)
            self._ranges[value] = round(numbers.min()), round(numbers.max())
        least, greatest = self._ranges[value]
        return self.graph.number(least) if least == greatest else value, least, greatest

    def computed(self, value: Value, at: int) -> Any:
        """The entries of a constant, such as indices that are not evenly spaced and that no interval settles."""
        if value.op == "number":
            return value.data
        self._work_on_constants += work(needed_for(value))
        if self._work_on_constants > 2 * MAX_OPERATIONS:
            raise Refusal("The indices and arrays@ take too many operations. Use a smaller n or fewer of them.", at)
        return evaluate(value)[0]

    def _entry(self, node: Node, scope: Scope, offset: int) -> Value:
        index = self.index(node, scope, self.size)
        return self.graph.take(self.graph.point, self.graph.add(index, self.graph.number(offset - self.first)))

    def index(self, node: Node, scope: Scope, size: int | None) -> Value:
        """The index that is a node's first part, once it is known to lie within an array of this size."""
        first, last = self.first, self.first + (size or MAX_N) - 1
        index = self.lower(node.parts[0], scope)
        for is_last_try in (_TAKEN not in scope, True):
            if size and not index.varying and not index.line and self.bounds.is_whole_within(index, first, last):
                return index
            index, least, greatest = self._whole(index, node.parts[0], "index")
            if first <= least and greatest <= last:
                self.entries = max(self.entries, (greatest - first + 1) * (node.kind == "item"))
                return index
            if is_last_try:
                break
            index = self.graph.choose(scope[_TAKEN], index, self.graph.number(first))  # any entry will do there
        if least == 0 and self._first_index is None:
            raise CountsFromZero
        x, missing = node.text if node.kind != "stored" else "", least if least < first else greatest
        if not x:
            problem = f"Entry {missing} of the array@ does not exist: they run from {first} to {last}."
            raise Refusal(f"{problem} Check the index and its bounds.", node.at)
        when = f" when n = {size}" if size and node.kind == "item" else ""
        reason = ", since it is counted from 0" if first == 0 else ""
        problem = f"{x}[{missing}]@ does not exist{when}: {x} runs from {x}[{first}] to {x}[{last}]{reason}."
        raise Refusal(f"{problem} Check the index and its bounds.", node.at)

    def count(self, node: Node, scope: Scope) -> int:
        """The size of an array."""
        _, least, greatest = self._whole(self.lower(node, scope), node, "size")
        if not 1 <= least <= greatest <= MAX_TERMS:
            raise Refusal(f"The array@ has {greatest:,} entries, but must have from 1 to {MAX_TERMS:,}.", node.at)
        return greatest

    def _loop(self, node: Node, scope: Scope) -> Value:
        graph, term, is_sum = self.graph, node.parts[2], node.kind == "sum"
        scope = {name: value for name, value in scope.items() if name != _TAKEN}
        low, lowest, _ = self._whole(self.lower(node.parts[0], scope), node.parts[0], "bound")
        high, _, highest = self._whole(self.lower(node.parts[1], scope), node.parts[1], "bound")
        count = graph.add(graph.subtract(high, low), graph.number(1))
        in_term = [scope[name] for name in term.free - {node.text} if name in scope]
        outer = deepest(low, high, *in_term)
        empty = graph.number(0 if is_sum else 1)
        if highest < lowest or (count.number is not None and count.number <= 0):
            self.has_empty_loop |= not scope
            return empty
        few = _WRITTEN_OUT_INSIDE if outer else _WRITTEN_OUT_ALONE
        if not outer and count.number in (3, 4) and _runs_over_data(node):
            few = 0  # the views know a fit by its sum
        if count.number is not None and count.number <= few and self._may_write_out(int(count.number) * term.size):
            self.spend(int(count.number) * (outer.size if outer else 1), node)
            indices = (graph.add(low, graph.number(k)) for k in range(int(count.number)))
            terms = [self.lower(term, {**scope, node.text: index}) for index in indices]
            return reduce(graph.add if is_sum else graph.multiply, terms)
        counts = graph.call("max", count, graph.number(0))
        if outer is None or (is_sum and not deepest(*in_term) and not (low.domain and high.domain)):
            domain = graph.range(self.spend(highest - lowest + 1, node))
            index = graph.ramp(highest, -1, domain) if low.domain else graph.ramp(lowest, 1, domain)
            value = self.lower(term, {**scope, node.text: index})
            if outer:
                return self._partial_sums(value, count if count.line and min(_ends(count)) >= 0 else counts)
        else:
            counts = graph.filled(graph.spread(counts, outer), outer)
            size = self.spend(round(self.computed(counts, node.at).sum()), node)
            if size == 0:
                return empty
            domain = Domain(size, outer, counts, outer.depth + 1)
            index = graph.add(low, graph.make("offsets", (graph.whole(counts),), domain))
            self.bounds.know(index, lowest, highest)
            value = self.lower(term, {**scope, node.text: index})
        return graph.total(value, domain) if is_sum else graph.product(value, domain)

    def _may_write_out(self, nodes: int) -> bool:
        self._nodes_written_out += nodes
        return self._nodes_written_out < _WRITTEN_OUT_NODES

    def _partial_sums(self, term: Value, counts: Value) -> Value:
        """Sums with one fixed end, such as j=1..i, are all read from one running sum."""
        if term.domain is None:
            return self.graph.multiply(counts, term)
        return self.graph.take(self.graph.make("running", (term,), Domain(term.domain.size + 1)), counts)

    def spend(self, terms: int, node: Node) -> int:
        self.terms += terms
        if self.terms > MAX_TERMS:
            problem = (
                f"With the sum, product or array@, one evaluation has {self.terms:,} terms; the limit is {MAX_TERMS:,}."
            )
            raise Refusal(f"{problem} Use a smaller n or narrower bounds.", node.at)
        return terms


def _runs_over_data(loop: Node) -> bool:
    return {node.kind for node in loop.walk() if loop.text in node.free} & {"stored", "item"} == {"stored"}


def _ends(value: Value) -> tuple[float, float]:
    """The first and last of evenly spaced numbers."""
    assert value.line is not None
    first, step = value.line
    return first, first + step * (value.domain.size - 1 if value.domain else 0)
