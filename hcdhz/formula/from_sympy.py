"""A SymPy expression as text in our language, by walking its tree. SymPy is never imported here."""

import math
import sys
from typing import Any

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.functions import ELEMENTARY, SPELLINGS
from hcdhz.formula.read.names import is_name, natural_order, whole_name
from hcdhz.formula.read.tokens import COMPARISONS

_CONSTANTS = {"Pi": "pi", "Exp1": "exp(1)", "GoldenRatio": "((1 + sqrt(5))/2)"}


def is_sympy(candidate: object) -> bool:
    """Whoever holds a SymPy expression has loaded SymPy. A text never asks it, as another thread may be loading it."""
    sympy = None if isinstance(candidate, str) else sys.modules.get("sympy")
    return sympy is not None and isinstance(candidate, (sympy.Basic, sympy.MatrixBase))


def text_of(expression: Any) -> str:
    """With a head that lists the variables in their natural order, unless they are the entries of a vector."""
    if getattr(expression, "shape", None) == (1, 1):
        expression = expression[0, 0]
    body = _bare(expression)
    if any(type(atom).__name__ == "Indexed" for atom in expression.free_symbols):
        return body
    names = [_name(symbol) for symbol in expression.free_symbols]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise Refusal(f"Two different symbols are both called {quoted(twice)}@. Rename one.")
    return f"f({', '.join(sorted(names, key=natural_order))}) = {body}" if names else body


def _name(symbol: Any) -> str:
    name = whole_name(symbol.name)
    if not (is_name(name) or name in ("n", "e")):
        raise Refusal(f"The symbol {quoted(symbol.name)}@ cannot name a variable. Rename it, as x, x1 or width.")
    return name


def _bare(node: Any) -> str:
    """The text of a node, which may need brackets round it."""
    kind, args = type(node).__name__, list(getattr(node, "args", []))
    if getattr(node, "is_Rational", False):
        return str(node.p) if node.q == 1 else f"{node.p}/{node.q}"
    if kind == "Float" and math.isfinite(float(node)):
        return repr(float(node))
    match kind:
        case "Symbol" | "Dummy":
            return _name(node)
        case "Idx":
            return _name(node.label)
        case "Indexed" if len(args) == 2:
            return f"{_name(node.base.label)}[{_bare(args[1])}]"
        case "Add":
            terms = [
                _bare(term) if term.is_Mul or term.is_Number else _operand(term) for term in node.as_ordered_terms()
            ]
            return " + ".join(terms).replace("+ -", "- ")
        case "Mul":
            return _product(args)
        case "Pow" if getattr(args[1], "is_Rational", False) and (args[1].p, args[1].q) == (1, 2):
            return f"sqrt({_bare(args[0])})"
        case "Pow":
            return f"{_operand(args[0], 'Pow')}^{_operand(args[1], 'Pow')}"
        case "Sum" | "Product" if all(len(limits) == 3 for limits in args[1:]):
            text = _bare(args[0])
            for index, low, high in args[1:]:
                text = f"{kind[:4].lower()}({text}, {_bare(index)}={_bare(low)}..{_bare(high)})"
            return text
        case "Piecewise":
            rows = [_operand(value) + ("" if when == True else f" if {_bare(when)} else") for value, when in args]  # noqa: E712
            if rows[-1].endswith("else"):
                raise Refusal("A SymPy Piecewise@ needs a last piece whose condition is True.")
            return " ".join(rows)
        case "Heaviside" if args[1:] and _bare(args[1]) == "1/2":
            return f"heaviside({_bare(args[0])})"
        case "And" | "Or":
            return f" {kind.lower()} ".join(f"({_bare(arg)})" for arg in args)
    if kind in _CONSTANTS:
        return _CONSTANTS[kind]
    if getattr(node, "rel_op", "") in COMPARISONS:
        return f"{_bare(args[0])} {node.rel_op} {_bare(args[1])}"
    is_sympys_own = (type(node).__module__ or "").startswith(("sympy.functions", "sympy.core.mod", "sympy.codegen"))
    if is_sympys_own and SPELLINGS.get(kind.lower()) in ELEMENTARY:
        return f"{'ln' if kind == 'log' else kind.lower()}({', '.join(map(_bare, args))})"
    raise Refusal(f"The SymPy node {quoted(kind)}@ has no counterpart in a formula. Rewrite the expression without it.")


def _product(factors: list[Any]) -> str:
    below = [factor for factor in factors if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0]
    above = [factor for factor in factors if factor not in below]
    sign = "-" if above and above[0].is_Number and above[0] < 0 else ""
    if sign:
        above[:1] = [] if above[0] == -1 else [-above[0]]
    top = "*".join(map(_operand, above)) or "1"
    return sign + top + "".join(f"/{_operand(factor.base**-factor.exp)}" for factor in below)


def _operand(node: Any, *also: str) -> str:
    text = _bare(node)
    is_compound = type(node).__name__ in ("Add", "Mul", "Piecewise", *also)
    return f"({text})" if is_compound or (node.is_Number and not text.replace(".", "").isdecimal()) else text
