"""∇f as SymPy finds it, typeset for the page. It is only shown: evaluation never uses it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import sympy
from sympy.printing.latex import LatexPrinter

from hcdhz.formula.compile.sizing import Sized
from hcdhz.formula.echo.latex import bracketed, name_latex, number_latex, subscripted
from hcdhz.formula.echo.symbolic import Constant, Entry, Loop, TooLarge, to_sympy
from hcdhz.formula.errors import Refusal
from hcdhz.formula.expand.variables import entry_name
from hcdhz.formula.tree import Node

# Past these nobody would read it, and SymPy would keep the page waiting.
_MOST_NODES, _MOST_HEIGHT, _MOST_VARIABLES, _MOST_CHARACTERS = 220, 16, 10, 5000
_MOST_NESTED_CALLS, _MOST_GROWTH = 5, 6000
TOO_LONG = r"\nabla f \text{ is computed exactly, but is too long to show}"

Range = tuple[Any, Any, Any]  # an index, its low and its high


class Piece(NamedTuple):
    """`slope`, summed over `ranges`, is part of the derivative by `leaf`: a variable or an entry of x."""

    slope: Any
    leaf: Any
    ranges: tuple[Range, ...]


def gradient_latex(sized: Sized) -> str:
    meaning = sized.meaning
    try:
        if len(meaning.variables) > (0 if meaning.vector else _MOST_VARIABLES):
            raise TooLarge
        variables = [sympy.Symbol(name) for name in meaning.variables]
        pieces = list(_pieces(_expression(sized), set(variables), ()))
        printer = _Printer(meaning.vector or "")
        latex = _by_index(pieces, sized, printer) if meaning.vector else _as_column(pieces, variables, printer)
    except (TooLarge, Refusal, ArithmeticError, ValueError, TypeError, RecursionError):
        return TOO_LONG  # SymPy raises all of these for odd constants; the computed gradient does not depend on it
    return latex if len(latex) <= _MOST_CHARACTERS else TOO_LONG


def _expression(sized: Sized) -> Any:
    """The formula with its abbreviations written out. Constants keep their names."""
    meaning = sized.meaning
    taken = {*meaning.variables, *meaning.statements.definitions}
    names = {name: value for name, value in (("e", sympy.E), ("pi", sympy.pi)) if name not in taken}
    abbreviations: dict[str, Node] = {}

    def written_out(node: Node) -> Node:
        if node.kind == "name":
            return abbreviations.get(node.text, node)
        if node.size > _MOST_NODES or (node := node.with_parts(*map(written_out, node.parts))).height > _MOST_HEIGHT:
            raise TooLarge
        return node

    def item(node: Node, index: Any) -> Any:
        return Entry(index) if meaning.vector else sympy.Symbol(entry_name(node))

    expansion, body = meaning.for_echo()
    if meaning.size and "n" not in expansion.numbers:
        names["n"] = sympy.Integer(meaning.size)
    for name, tree in expansion.numbers.items():
        if sized.lowering.names[name].varying:
            abbreviations[name] = written_out(tree)
    tree = written_out(body)
    if any(node.kind == "stored" and " " in node.text for node in tree.walk()):
        raise TooLarge  # a list without a name has no formula for its entries
    if tree.size > _MOST_NODES or _nested_calls(tree) > _MOST_NESTED_CALLS or _growth(tree) > _MOST_GROWTH:
        raise TooLarge
    return to_sympy(tree, names, item)


def _nested_calls(node: Node) -> int:
    """The time that SymPy spends on a function's properties grows fast with each function inside it."""
    return (node.kind == "call") + max(map(_nested_calls, node.parts), default=0)


def _growth(tree: Node) -> int:
    """Roughly the derivative's size: the product rule repeats a product for each of its factors."""
    return sum(node.size * len(node.parts) ** 2 for node in tree.walk() if node.kind in ("mul", "div", "pow", "call"))


def _pieces(expression: Any, variables: set[Any], ranges: tuple[Range, ...]) -> Iterator[Piece]:
    """Differentiate with each entry and each sum standing as a symbol, then go into the sums."""
    stand_ins: dict[Any, Any] = {}
    walk = sympy.preorder_traversal(expression)
    for part in walk:
        if part.func in (Entry, *Loop.values()) or part in variables:
            # Not a Dummy, which is new each time: SymPy remembers the terms that a keystroke left alone.
            stand_ins.setdefault(part, sympy.Symbol(f"part {len(stand_ins)}"))
            walk.skip()
    flat = expression.xreplace(stand_ins)
    restored = {symbol: part for part, symbol in stand_ins.items()}
    for part, symbol in stand_ins.items():
        slope = flat.diff(symbol).xreplace(restored)
        if part.func not in Loop.values():
            yield Piece(slope, part, ranges)
            continue
        term, *limits = part.args
        if part.func == Loop["prod"]:
            slope *= part / term
        for inner in _pieces(term, variables, (*ranges, tuple(limits))):
            yield inner._replace(slope=slope * inner.slope)


def _summed(slope: Any, ranges: tuple[Range, ...]) -> Any:
    for limits in reversed(ranges):
        outside, inside = slope.as_independent(limits[0], as_Add=False)
        slope = outside * Loop["sum"](inside, *limits) if slope != 0 else slope
    return slope


def _as_column(pieces: list[Piece], variables: list[Any], printer: "_Printer") -> str:
    rows = [
        printer.doprint(sympy.Add(*(_summed(p.slope, p.ranges) for p in pieces if p.leaf == variable)))
        for variable in variables
    ]
    if len(rows) == 1:
        return rf"\nabla f = {rows[0]}"
    return r"\nabla f = \begin{pmatrix} " + r" \\[4pt] ".join(rows) + r" \end{pmatrix}"


def _by_index(pieces: list[Piece], sized: Sized, printer: "_Printer") -> str:
    """∂f/∂x_k, as one row for each set of k that gets a term."""
    meaning = sized.meaning
    used = {
        *meaning.statements.definitions,
        meaning.vector,
        *(s.name for piece in pieces for s in piece.slope.free_symbols),
    }
    used |= {limits[0].name for piece in pieces for limits in piece.ranges}
    k = sympy.Symbol(next((letter for letter in "kmlpq" if letter not in used), "kappa"))
    size = sympy.Symbol("n") if meaning.scalable or "n" in meaning.statements.definitions else sized.n
    everywhere = (meaning.expansion.first, size + meaning.expansion.first - 1)
    rows: dict[str, list[Any]] = defaultdict(list)
    for piece in pieces:
        slope, conditions = _solved_for(k, piece, everywhere, printer)
        rows[r",\; ".join(conditions)].append(slope)
    terms = {where: term for where, slopes in rows.items() if (term := sympy.Add(*slopes)) != 0}
    head = rf"\frac{{\partial f}}{{\partial {printer.doprint(Entry(k))}}} = "
    if not terms.keys() - {""}:
        return head + str(printer.doprint(terms.get("", 0)))
    lines = [
        printer.doprint(term) + " & " + (rf"\text{{where }} {where}" if where else r"\text{always}")
        for where, term in terms.items()
    ]
    cases = r"\begin{cases} " + r" \\ ".join(lines) + r" \end{cases}"
    return head + r"\text{the sum of} " + cases


def _solved_for(k: Any, piece: Piece, everywhere: tuple[Any, Any], printer: "_Printer") -> tuple[Any, list[str]]:
    """A piece's slope in terms of k, and the conditions under which it belongs to x_k."""
    slope, ranges, index = piece.slope, list(piece.ranges), piece.leaf.args[0]
    solvable = [limits for limits in ranges if index.diff(limits[0]) in (1, -1) and index.is_polynomial(limits[0])]
    if solvable:
        ranges.remove(solvable[-1])
        i, *bounds = solvable[-1]
        low, high = [index.xreplace({i: bound}) for bound in bounds][:: int(index.diff(i))]
        solved = {i: (k - index.xreplace({i: 0})) * index.diff(i)}
        slope = _replaced(slope, solved)
        ranges = [(j, first.xreplace(solved), last.xreplace(solved)) for j, first, last in ranges]
        sides = [
            rf"{printer.doprint(low)} \le " * (low != everywhere[0]),
            rf" \le {printer.doprint(high)}" * (high != everywhere[1]),
        ]
        conditions, linked = (
            [printer.doprint(k).join(sides)] if any(sides) else [],
            low.free_symbols | high.free_symbols,
        )
    else:
        conditions, linked = [f"{printer.doprint(k)} = {printer.doprint(index)}"], set(index.free_symbols)
    # An index that the conditions mention is listed with them, and so is every index outside it.
    listed = max((position + 1 for position, limits in enumerate(ranges) if limits[0] in linked), default=0)
    conditions += [r" \le ".join(map(printer.doprint, (low, i, high))) for i, low, high in ranges[:listed]]
    return _summed(slope, tuple(ranges[listed:])), conditions


def _replaced(expression: Any, values: dict[Any, Any]) -> Any:
    """Put values in for indices, but not inside the whole sums that those indices run over."""
    whole = {loop: loop for loop in expression.atoms(*Loop.values()) if loop.args[1] in values}
    return expression.xreplace(whole | values)


class _Printer(LatexPrinter):  # type: ignore[misc]
    def __init__(self, vector: str) -> None:
        super().__init__({"ln_notation": True, "inv_trig_style": "full"})
        self._vector = vector

    def _print_Symbol(self, symbol: Any, style: str = "") -> str:
        latex = name_latex(symbol.name)
        return rf"{{\,{latex}}}" if latex.startswith(r"\text") else latex

    _print_Dummy = _print_Symbol

    def _as_ordered_terms(self, total: Any, order: str | None = None) -> list[Any]:
        """y - x², not -x² + y."""
        terms = list(super()._as_ordered_terms(total, order))
        first = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
        return [first, *(term for term in terms if term is not first)] if len(terms) == 2 else terms

    def _print_Float(self, number: Any) -> str:
        return "-" * bool(number < 0) + number_latex(f"{abs(float(number)):.12g}")

    def _print_Function(self, call: Any, exp: str | None = None) -> str:
        raised = f"^{{{exp}}}" if exp else ""
        if call.func == Entry:
            return subscripted(self._vector, self._print(call.args[0])) + raised
        if call.func == Constant:
            return subscripted(call.args[0].name, ",".join(map(self._print, call.args[1:]))) + raised
        for kind, loop in Loop.items():
            if call.func == loop:
                term, index, low, high = map(self._print, call.args)
                term = bracketed(term) if call.args[0].is_Add or term.startswith("-") else term
                return bracketed(rf"\{kind}_{{{index}={low}}}^{{{high}}} {term}") + raised
        return str(super()._print_Function(call, exp))
