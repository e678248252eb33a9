"""The gradient, in reverse mode: the chain rule runs down the graph, sharing subexpressions with f."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from hcdhz.formula.compile.graph import Domain, Graph, Value, needed_for
from hcdhz.formula.functions import LOGARITHM_OF_BASE

# A factor and a value. Factors travel down the graph unapplied, which saves a pass over an array for each.
Scaled = tuple[float, Value]
# Given a value, an argument and the value's adjoint: 0 in the rows where nothing passes from the one to the other.
Kept = Callable[[Value, Value, Value], Value]

_INVERSES = {
    "asin": (1, 1, -1, -0.5),
    "acos": (-1, 1, -1, -0.5),
    "atan": (1, 1, 1, -1),
    "asinh": (1, 1, 1, -0.5),
    "acosh": (1, -1, 1, -0.5),
    "atanh": (1, 1, -1, -1),
}


def gradient(graph: Graph, output: Value, kept: Kept | None = None) -> Value:
    """The graph's value for ∇output."""
    shares: dict[Value, list[Scaled]] = defaultdict(list, {output: [(1.0, graph.number(1))]})
    entries: dict[Value, list[tuple[Value, Scaled]]] = defaultdict(list)
    values = needed_for(output)
    in_a_branch = set(needed_for(*(value.args[1] for value in values if value.is_call("only_if"))))
    for value in reversed(values):
        if value in entries and value is not graph.point:
            shares[value].append((1.0, _scattered(graph, entries[value], value.domain)))
        if not value.varying or value not in shares:
            continue
        factor, adjoint = _gathered(graph, shares.pop(value))
        if value.op == "take":
            entries[value.args[0]].append((value.args[1], (factor, graph.spread(adjoint, value.domain))))
            continue
        is_linear_map = value.op in ("matvec", "scatter")
        if kept and value.op == "matvec":
            adjoint = _masked(graph, kept(value, value.args[1], adjoint), adjoint)
        for arg, scale, share in (_transposed if is_linear_map else _passed_down)(graph, value, adjoint):
            if kept and not is_linear_map:
                rows = kept(value, arg, adjoint)
                if rows.number == 0:
                    continue
                share = _masked(graph, rows, share)
            if value in in_a_branch and not is_linear_map and share is not adjoint and value.op != "running":
                share = graph.call("only_if", adjoint, share)  # where the branch is not taken, 0·∞ must be 0
            if value.domain and arg.domain in (None, value.domain.parent) and not is_linear_map:
                share = summed(graph, share, value.domain, arg.domain)
            inner, share = _factored(graph, share)
            shares[arg].append((factor * scale * inner, share))
    return _scattered(graph, entries[graph.point], graph.point.domain, fresh=True)


def _masked(graph: Graph, rows: Value, share: Value) -> Value:
    return share if rows.number else graph.call("only_if", rows, share)


def summed(graph: Graph, share: Value, domain: Domain | None, target: Domain | None) -> Value:
    """What was repeated over a domain collects the derivatives of all its copies."""
    while domain and domain is not target:
        share, domain = graph.total(share, domain), domain.parent
    return share


def _factored(graph: Graph, value: Value) -> Scaled:
    if value.op == "number":
        return value.data, graph.number(1)
    if value.op == "*" and value.args[0].op == "number":
        return value.args[0].data, value.args[1]
    return 1.0, value


def _scaled(graph: Graph, factor: float, value: Value) -> Value:
    """Where an array is multiplied by one number, the factor joins that number for free."""
    if value.op == "*" and value.domain and value.args[0].domain is None:
        return graph.multiply(graph.scale(factor, value.args[0]), value.args[1])
    return graph.scale(factor, value)


def _gathered(graph: Graph, shares: list[Scaled]) -> Scaled:
    factors: dict[Value, float] = defaultdict(float)
    for factor, share in shares:
        factors[share] += factor
    (factor, total), *others = [(factor, share) for share, factor in factors.items()]
    for other, share in others:
        if abs(other) != abs(factor):
            if abs(factor) != 1:
                factor, total = 1.0, _scaled(graph, factor, total)
            if abs(other) != 1:
                other, share = factor, _scaled(graph, other * factor, share)
        total = graph.add(total, share) if other == factor else graph.subtract(total, share)
    return factor, total


def _scattered(graph: Graph, entries: list[tuple[Value, Scaled]], domain: Domain | None, fresh: bool = False) -> Value:
    """Zeros, with each share added at its positions. Arrays come first: one of them may serve as the result."""
    args: list[Value] = []
    signs = []
    for position, (factor, share) in sorted(entries, key=lambda entry: -(entry[0].domain or Domain(0)).size):
        signs.append("-" if factor == -1 else "+")
        args += [position, share if factor == -1 else _scaled(graph, factor, share)]
    return graph.make("scatter", tuple(args), domain, tuple(signs), varying=fresh)


def _transposed(graph: Graph, value: Value, adjoint: Value) -> Iterator[tuple[Value, float, Value]]:
    """The same as `_passed_down`, for a product with a matrix and for entries that are put in their places."""
    if value in graph.symmetric:  # so that the gradient of xᵀAx shares Ax with f
        vector, multiply = graph.symmetric[value]
        yield vector, 1, multiply(graph, adjoint)
    elif value.op == "matvec":
        rows, columns, is_transposed = value.data
        yield value.args[1], 1, graph.matvec(value.args[0], adjoint, rows, columns, not is_transposed)
    else:
        for position, entry in zip(value.args[::2], value.args[1::2], strict=True):
            if entry.varying:
                yield entry, 1, summed(graph, graph.take(adjoint, position), position.domain, entry.domain)


def _passed_down(graph: Graph, value: Value, adjoint: Value) -> Iterator[tuple[Value, float, Value]]:
    """For each argument that depends on x: itself, and the adjoint times ∂value/∂argument as a factor and a value."""
    a, b = value.args[0], value.args[-1]
    slopes: list[tuple[Value, float, Value]] = []
    one = graph.number(1)
    match value.op:
        case "+" | "-":
            slopes = [(a, 1, one), (b, 1 if value.op == "+" else -1, one)]
        case "power" | "dot" if value.data:
            slopes = [(b, value.data, graph.power(b, graph.number(value.data - 1)))]
        case "*" | "dot":
            slopes = [(a, 1, b), (b, 1, a)]
        case "total" | "totals" | "spread" | "filled":
            slopes = [(a, 1, one)]
        case "product":
            slopes = [(a, 1, graph.make("others", (a, value, *value.args[1:]), a.domain))]
        case "call" if value.data in ("min", "max"):
            # Choosing, not multiplying by 0, keeps an infinite slope out of the branch that was not taken.
            first = graph.call("at_least", *((a, b) if value.data == "max" else (b, a)))
            for arg, chosen in ((a, first), (b, graph.subtract(one, first))):
                if arg.varying:
                    yield arg, 1, graph.call("only_if", chosen, adjoint)
        case "call" if value.data == "shift":
            pass
        case "call" if value.data == "only_if":
            if b.varying:
                yield b, 1, graph.call("only_if", a, adjoint)
        case "call":
            slopes = [(arg, 1, _slope(graph, value, k)) for k, arg in enumerate(value.args) if arg.varying]
        case "running":
            yield a, 1, graph.make("remaining", (adjoint,), a.domain)
        case "/":
            quotient = graph.divide(adjoint, b)
            if a.varying:
                yield a, 1, quotient
            if b.varying:
                yield b, -1, graph.multiply(quotient, value)
    for arg, scale, slope in slopes:
        if arg.varying:
            inner, slope = _factored(graph, slope)
            yield arg, scale * inner, graph.multiply(adjoint, slope)


def _slope(graph: Graph, value: Value, k: int) -> Value:
    """The derivative of a call by its k-th argument. That of abs is 0 at 0."""
    a, b = value.args[0], value.args[-1]
    one, two = graph.number(1), graph.number(2)
    match value.data:
        case "abs":
            return graph.call("sign", a)
        case "sign" | "floor" | "ceil" | "heaviside" | "at_least":
            return graph.number(0)
        case "mod":
            return graph.scale(-1, graph.call("floor", graph.divide(a, b))) if k else one
        case "cbrt":
            return graph.divide(graph.number(1 / 3), graph.multiply(value, value))
        case "odd_power":
            return graph.multiply(b, graph.power(graph.call("abs", a), graph.subtract(b, one)))
        case "power" if k and (a.number or 0) > 0:
            return graph.multiply(graph.call("log", a), value)
        case "power" if k:
            return graph.call("times_log", value, a)
        case "power":
            # Where the exponent is 0, lowering it would give 0·∞ at a = 0.
            lowered = graph.subtract(b, one if b.varying else graph.call("abs", graph.call("sign", b)))
            return graph.multiply(b, graph.power(a, lowered))
        case "atan2":
            radius_squared = graph.add(graph.power(a, two), graph.power(b, two))
            return graph.multiply(graph.scale(-1, a) if k else b, graph.power(radius_squared, graph.number(-1)))
        case "sin" | "sinh" | "cosh" | "expm1":
            return graph.call({"sin": "cos", "sinh": "cosh", "cosh": "sinh", "expm1": "exp"}[value.data], a)
        case "cos":
            return graph.scale(-1, graph.call("sin", a))
        case "exp":
            return value
        case "tan" | "tanh":
            return (graph.add if value.data == "tan" else graph.subtract)(one, graph.power(value, two))
        case "log" | "log2" | "log10":
            return graph.scale(1 / LOGARITHM_OF_BASE[value.data], graph.divide(one, a))
        case "log1p":
            return graph.divide(one, graph.add(one, a))
        case "softplus":
            return graph.call("expit", a)
        case "logaddexp":
            return graph.call("expit", graph.subtract(b, a) if k else graph.subtract(a, b))
        case "expit":  # 1 − value would lose its digits as value nears 1
            return graph.multiply(value, graph.call("expit", graph.scale(-1, a)))
        case "sqrt":
            return graph.scale(0.5, graph.divide(one, value))
    # The inverse functions: each slope is ± a power of ±1 ± a².
    sign, constant, square, exponent = _INVERSES[value.data]
    inside = graph.add(graph.number(constant), graph.scale(square, graph.power(a, two)))
    return graph.scale(sign, graph.power(inside, graph.number(exponent)))
