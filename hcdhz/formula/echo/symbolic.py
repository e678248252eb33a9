"""Our functions and syntax trees as SymPy objects. SymPy is handed objects, never text."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, reduce
from typing import Any

import sympy

from hcdhz.formula.echo.latex import SIGNS
from hcdhz.formula.tree import CONDITIONS, Node

# SymPy's powers of whole numbers are exact, and so without end; past this size a number becomes a float.
_LARGEST_EXACT = 10_000


class TooLarge(Exception):
    """SymPy's rewriting has made a number that it is not safe to go on with."""


def _opaque(latex: str, slope: Callable[..., Any]) -> Any:
    """A function that SymPy differentiates by `slope` and never reasons about: on nested Abs or sinh that is slow."""
    methods = {
        "fdiff": lambda self, argindex=1: slope(argindex, *self.args),
        "_latex": lambda self, printer, exp=None: (
            latex.format(*map(printer._print, self.args)) + (f"^{{{exp}}}" if exp else "")
        ),
    }
    return type("".join(filter(str.isalpha, latex)), (sympy.Function,), methods)


def _flat(latex: str) -> Any:
    return _opaque(latex, lambda *_: sympy.S.Zero)


_SIGN = _flat(r"\operatorname{{sign}}\left({}\right)")
_FLOOR = _flat(r"\left\lfloor {}\right\rfloor")
_HOLDS = {sign: _flat(rf"\mathbf{{{{1}}}}\left[{{}} {latex} {{}}\right]") for sign, latex in SIGNS.items()}
_AT_LEAST, _ABOVE = _HOLDS[">="], _HOLDS[">"]
_EXPIT: Any = _opaque(r"\operatorname{{expit}}\left({}\right)", lambda _, a: _EXPIT(a) * _EXPIT(-a))
_FUNCTIONS: dict[str, Any] = {
    "expit": _EXPIT,
    "softplus": _opaque(r"\operatorname{{softplus}}\left({}\right)", lambda _, a: _EXPIT(a)),
    "logaddexp": _opaque(
        r"\operatorname{{logaddexp}}\left({}, {}\right)", lambda k, a, b: _EXPIT(a - b if k == 1 else b - a)
    ),
    "heaviside": _flat(r"\operatorname{{Heaviside}}\left({}\right)"),
    "log2": lambda a: sympy.log(a, 2),
    "log10": lambda a: sympy.log(a, 10),
    "log1p": lambda a: sympy.log(1 + a),
    "expm1": lambda a: sympy.exp(a) - 1,
    "sign": _SIGN,
    "floor": _FLOOR,
    "ceil": _flat(r"\left\lceil {}\right\rceil"),
    "abs": _opaque(r"\left|{}\right|", lambda _, a: _SIGN(a)),
    "mod": _opaque(r"\operatorname{{mod}}\left({}, {}\right)", lambda k, a, b: 1 if k == 1 else -_FLOOR(a / b)),
    "max": _opaque(r"\max\left({}, {}\right)", lambda k, a, b: _AT_LEAST(a, b) if k == 1 else _ABOVE(b, a)),
    "min": _opaque(r"\min\left({}, {}\right)", lambda k, a, b: _AT_LEAST(b, a) if k == 1 else _ABOVE(a, b)),
}
_HYPERBOLIC = ("sinh", "cosh", "tanh", "sech", "csch", "coth")
Entry = sympy.Function("Entry")  # of its index
Constant = sympy.Function("Constant")  # an entry of a constant array: of its name and its indices
Loop = {"sum": sympy.Function("Sum"), "prod": sympy.Function("Prod")}  # of its term, index, low and high


def _function(name: str) -> Any:
    return _FUNCTIONS.get(name) or getattr(sympy, name)


@cache
def _shown(name: str) -> Any:
    """The function as it stands in a whole formula."""
    if name not in _HYPERBOLIC:
        return _function(name)
    argument = sympy.Symbol("a", real=True)
    slope = _function(name)(argument).diff(argument)

    def slope_at(_: int, a: Any) -> Any:
        calls = {call: _shown(call.func.__name__)(a) for call in slope.atoms(sympy.Function)}
        return slope.xreplace(calls | dict.fromkeys(slope.free_symbols, a))

    return _opaque(rf"\operatorname{{{{{name}}}}}\left({{}}\right)", slope_at)


def to_sympy(node: Node, names: Mapping[str, Any], item: Callable[[Node, Any], Any]) -> Any:
    """`names` holds what names stand for, other than themselves; `item` makes x[…] from its node and its index."""
    if node.kind == "name":
        return names[node.text] if node.text in names else sympy.Symbol(node.text)
    if node.kind == "number":
        value = float(node.text)
        return sympy.Integer(value) if value.is_integer() and value <= _LARGEST_EXACT else sympy.Float(value)
    if node.kind in Loop:
        index = sympy.Dummy(node.text)
        low, high = (to_sympy(bound, names, item) for bound in node.parts[:2])
        return Loop[node.kind](to_sympy(node.parts[2], {**names, node.text: index}, item), index, low, high)
    return _tamed(_operation(node, [to_sympy(part, names, item) for part in node.parts], item))


def _operation(node: Node, parts: list[Any], item: Callable[[Node, Any], Any]) -> Any:
    match node.kind:
        case "item":
            return item(node, parts[0])
        case "within":
            return parts[0]
        case "stored":
            return Constant(sympy.Symbol(node.text), *parts)
        case "compare":
            return _HOLDS[node.text](*parts)
        case "and":
            return sympy.Mul(*map(_indicator, node.parts, parts))
        case "or":
            return reduce(lambda a, b: a + b - a * b, map(_indicator, node.parts, parts))
        case "cases":
            return _cases(node.parts, parts)
        case "neg":
            return -parts[0]
        case "add":
            return sympy.Add(*parts)
        case "mul":
            return sympy.Mul(*parts)
        case "div":
            return parts[0] / parts[1]
        case "pow":
            return parts[0] ** parts[1]
    return _shown(node.text)(*parts) if len(parts) == 1 else reduce(_shown(node.text), parts)


def _indicator(condition: Node, value: Any) -> Any:
    """As in code, any number but 0 is true."""
    return value if condition.kind in CONDITIONS else _HOLDS["!="](value, 0)


def _cases(nodes: Sequence[Node], rows: Sequence[Any]) -> Any:
    """Each value times the indicator of its case."""
    if len(rows) < 2:
        return sympy.Add(*rows)
    holds = _indicator(nodes[0], rows[0])
    return holds * rows[1] + (1 - holds) * _cases(nodes[2:], rows[2:])


def _tamed(expression: Any) -> Any:
    numbers = expression.atoms(sympy.Number)
    if expression.has(sympy.zoo, sympy.nan, sympy.I) or any(n and not 1e-300 < abs(n) < 1e300 for n in numbers):
        raise TooLarge
    long = {n: sympy.Float(n, 15) for n in numbers if n.is_Rational and max(abs(n.p), n.q) > _LARGEST_EXACT}
    return expression.xreplace(long) if long else expression
