"""Logarithms, ratios and roots of exponentials, rewritten so that no step overflows or underflows on the way.

Whatever is built of exponentials is carried as m·exp(s). A sum first takes its largest s out of all its terms.
"""

from functools import partial, reduce
from typing import NamedTuple

from hcdhz.formula.compile.bounds import Bounds
from hcdhz.formula.compile.graph import Domain, Graph, Value, needed_for
from hcdhz.formula.functions import LOGARITHM_OF_BASE, ROOTS

_POWERS = (*ROOTS, "power", "odd_power")
_LOGARITHMS = (*LOGARITHM_OF_BASE, "log1p")
_SMALLEST_SAFE = 1e-300
_MOST_ENTRIES = 1_000_000  # that rewriting one partial sum, list or product with a matrix may take


class Scaled(NamedTuple):
    """mantissa · exp(exponent)."""

    mantissa: Value
    exponent: Value


class Rescaling:
    def __init__(self, graph: Graph, bounds: Bounds, output: Value) -> None:
        self._graph, self._bounds, self._plain = graph, bounds, output
        self._values = needed_for(output)
        self._copies: dict[Value, Value] = {}
        self._scaled: dict[Value, Scaled] = {}
        self._exponential: set[Value] = set()
        for value in self._values:
            if _is_source(value) or (_carries(value) and not self._exponential.isdisjoint(value.args)):
                self._exponential.add(value)
        self._rewritten = dict.fromkeys(filter(self._can_come_back, self._values))
        wanted = set(needed_for(*self._rewritten)) & self._exponential
        for value in self._values:
            if value in wanted:
                self._scaled[value] = self._from_arguments(value)
            self._copies[value] = self._copy(value)
        self.output = self._copies[output]

    def checked(self) -> Value:
        """The plain f, but NaN also where it would be finite and wrong, through an underflow or a hidden overflow."""
        graph, alarms = self._graph, []
        inside = set(needed_for(*(arg for v in self._values if v.op in ("call", "/") for arg in v.args[v.op == "/" :])))
        for value in self._rewritten:
            is_ratio = value.op == "/" and value.args[0] in self._exponential
            if is_ratio or value.is_call("power", *_LOGARITHMS):
                watched = value.args[is_ratio]
                if is_ratio or value.data == "power" or value in inside:
                    alarms.append(watched)
                if value.data != "log1p" and self._bounds.of(watched).low < _SMALLEST_SAFE:
                    alarms.append(graph.divide(graph.number(1), watched))
        totals = [graph.make("total", (alarm,), None) if alarm.domain else alarm for alarm in alarms]
        return graph.add(self._plain, graph.scale(0, reduce(graph.add, totals, graph.number(0))))

    def _can_come_back(self, value: Value) -> bool:
        """Whether this can be an ordinary number although an exponential in it is too large or too small."""
        found = [arg in self._exponential for arg in value.args]
        if not (value.varying and any(found)):
            return False
        if value.op == "call":
            return found[0] and value.data in (*_LOGARITHMS, *_POWERS)
        return found[-1] if value.op == "/" else value.op in ("*", "dot") and not value.data and all(found)

    def _copy(self, value: Value) -> Value:
        graph = self._graph
        if value not in self._rewritten:
            args = tuple(self._copies[arg] for arg in value.args)
            return value if args == value.args else graph.make(value.op, args, value.domain, value.data)
        if value in self._scaled:
            return self._over(value.domain, self._at(self._scaled[value], graph.number(0)))
        inside, name = self._of(value.args[0]), value.data
        if name == "log1p":
            inside, name = self._sum("+", self._of(graph.number(1)), inside), "log"
        exponent = graph.divide(inside.exponent, graph.number(LOGARITHM_OF_BASE[name]))
        return self._over(value.domain, graph.add(graph.call(name, inside.mantissa), exponent))

    def _of(self, value: Value) -> Scaled:
        graph = self._graph
        if value in self._scaled:
            return self._scaled[value]
        if value.varying or not self._bounds.may_be(value, 0):
            return Scaled(self._copies.get(value, value), graph.number(0))
        # A weight of 0 gets an exponent of −∞, so that its term is never taken for the largest.
        return Scaled(value, graph.call("log", graph.call("abs", graph.call("sign", value))))

    def _from_arguments(self, value: Value) -> Scaled:
        graph, args = self._graph, value.args
        if value.op == "call":
            return self._of_call(value)
        a, b = self._of(args[0]), self._of(args[-1])
        match value.op:
            case "+" | "-":
                return self._complement(value) or self._sum(value.op, a, b)
            case "/":
                return self._ratio(a, b)
            case "*" | "power" | "dot":
                if value.data:
                    term = Scaled(
                        graph.power(b.mantissa, graph.number(value.data)), graph.scale(value.data, b.exponent)
                    )
                else:
                    term = self._product(a, b)
                return self._total(term, args[0].domain) if value.op == "dot" else term
            case "total" | "totals":
                return self._total(a, args[0].domain)
            case "product" if domain := args[0].domain:
                return Scaled(graph.product(a.mantissa, domain), graph.total(a.exponent, domain))
            case "take":
                return self._taken(a, args[0].domain, args[1])
            case "scatter" if value.domain:
                placed = [self._placed(self._of(args[k + 1]), args[k], value.domain) for k in range(0, len(args), 2)]
                return reduce(partial(self._sum, "+"), placed)
            case "running" if value.domain:
                return self._running(self._placed(a, graph.ramp(1, 1, args[0].domain), value.domain), value.domain)
            case "matvec":
                return self._rows(args[0], b, *value.data[:2])
        return a  # it is only repeated

    def _running(self, sums: Scaled, domain: Domain) -> Scaled:
        """Each partial sum needs a shift of its own. So each pass adds two runs of terms to make one twice as long."""
        graph = self._graph
        for run in (2**k for k in range((domain.size - 1).bit_length())):
            earlier = graph.range(domain.size - run)
            moved = self._placed(
                self._taken(sums, domain, graph.ramp(0, 1, earlier)), graph.ramp(run, 1, earlier), domain
            )
            sums = self._sum("+", sums, moved)
        return sums

    def _rows(self, matrix: Value, vector: Scaled, rows: int, columns: int) -> Scaled:
        """A product with a matrix as an inner sum for each row, since a row's zeros may leave out the largest term."""
        graph, outer = self._graph, self._graph.range(rows)
        counts = graph.filled(graph.number(columns), outer)
        inner = Domain(rows * columns, outer, counts, 2)
        weights = self._of(graph.take(matrix, graph.ramp(0, 1, inner)))
        terms = self._taken(vector, graph.range(columns), graph.make("offsets", (graph.whole(counts),), inner))
        return self._total(self._product(weights, terms), inner)

    def _taken(self, array: Scaled, domain: Domain | None, position: Value) -> Scaled:
        position = position.args[0] if position.op == "whole" else position
        return Scaled(*(self._graph.take(self._graph.spread(part, domain), position) for part in array))

    def _placed(self, term: Scaled, position: Value, domain: Domain) -> Scaled:
        """An array with the term at these positions. Elsewhere it is 0, with an exponent of −∞."""
        graph = self._graph
        mantissa, exponent, present = (graph.scatter([(position, part)], domain) for part in (*term, graph.number(1)))
        return Scaled(mantissa, graph.add(exponent, graph.call("log", present)))

    def _of_call(self, value: Value) -> Scaled:
        graph, name = self._graph, value.data
        a, b = self._copies[value.args[0]], self._copies[value.args[-1]]
        if name == "exp":
            return Scaled(graph.number(1), a)
        if name == "expit":
            return self._expit(a)
        if name in ("expm1", "sinh", "cosh"):
            other = graph.number(0) if name == "expm1" else graph.scale(-1, a)
            shift = self._shift(a, other)
            terms = (graph.call("exp" if name == "cosh" else "expm1", graph.subtract(t, shift)) for t in (a, other))
            both = graph.add(*terms) if name == "cosh" else graph.subtract(*terms)
            return Scaled(graph.scale(1 if name == "expm1" else 0.5, both), shift)
        if _is_source(value):
            return Scaled(graph.number(1), graph.multiply(graph.call("log", a), b))
        base = self._of(value.args[0])
        if name in ROOTS:
            return Scaled(graph.call(name, base.mantissa), graph.scale(ROOTS[name], base.exponent))
        return Scaled(graph.call(name, base.mantissa, b), graph.multiply(b, base.exponent))

    def _expit(self, a: Value) -> Scaled:
        one = self._of(self._graph.number(1))
        return self._ratio(one, self._sum("+", one, Scaled(one.mantissa, self._graph.scale(-1, a))))

    def _complement(self, value: Value) -> Scaled | None:
        """1 − a/(a + b) as b/(a + b), since a probability rounds to 1 long before anything overflows."""
        one, part = value.args
        if value.op != "-" or one.number != 1:
            return None
        if part.is_call("expit"):
            return self._expit(self._graph.scale(-1, self._copies[part.args[0]]))
        if part.op != "/" or part.args[1].op != "+" or part.args[0] not in part.args[1].args:
            return None
        a, whole = part.args
        return self._ratio(self._of(whole.args[whole.args[0] is a]), self._of(whole))

    def _product(self, a: Scaled, b: Scaled) -> Scaled:
        return Scaled(self._graph.multiply(a.mantissa, b.mantissa), self._graph.add(a.exponent, b.exponent))

    def _ratio(self, a: Scaled, b: Scaled) -> Scaled:
        return Scaled(self._graph.divide(a.mantissa, b.mantissa), self._graph.subtract(a.exponent, b.exponent))

    def _sum(self, sign: str, a: Scaled, b: Scaled) -> Scaled:
        graph, shift = self._graph, self._shift(a.exponent, b.exponent)
        return Scaled((graph.add if sign == "+" else graph.subtract)(self._at(a, shift), self._at(b, shift)), shift)

    def _total(self, term: Scaled, domain: Domain | None) -> Scaled:
        assert domain is not None
        if term.exponent.domain is not domain:
            return Scaled(self._graph.total(term.mantissa, domain), term.exponent)
        shift = self._shift(self._graph.largest(term.exponent, domain))
        return Scaled(self._graph.total(self._at(term, shift), domain), shift)

    def _shift(self, *exponents: Value) -> Value:
        return self._graph.call("shift", reduce(lambda a, b: self._graph.call("max", a, b), exponents))

    def _at(self, term: Scaled, exponent: Value) -> Value:
        """The mantissa that goes with another exponent."""
        graph = self._graph
        return graph.multiply(term.mantissa, graph.call("exp", graph.subtract(term.exponent, exponent)))

    def _over(self, domain: Domain | None, value: Value) -> Value:
        return self._graph.filled(self._graph.spread(value, domain), domain) if domain else value


def _is_source(value: Value) -> bool:
    is_like_exp = value.is_call("power") and (value.args[0].number or 0) > 0
    return is_like_exp or value.is_call("exp", "expm1", "expit", "sinh", "cosh")


def _carries(value: Value) -> bool:
    """Whether a factor exp(s) can be taken out of this operation."""
    size = value.domain.size if value.domain else 1
    match value.op:
        case "running":
            return size * size.bit_length() <= _MOST_ENTRIES
        case "scatter":
            return size * len(value.data) <= _MOST_ENTRIES
        case "matvec":
            return bool(size * value.data[1] <= _MOST_ENTRIES)
    return value.op != "call" or value.data in _POWERS
