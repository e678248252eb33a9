"""The part of the grammar that reads names and their subscripts: x_i, x[i+1], x(2:end), A[i, j] and x[::2]."""

from collections.abc import Collection

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.read.cursor import Reader
from hcdhz.formula.read.names import LIBRARY_MARK
from hcdhz.formula.read.refusals import needs_an_argument
from hcdhz.formula.read.tokens import CLOSERS, LIST, Dialect, Token
from hcdhz.formula.tree import END, NONE, Node, name, negated, number, plus

_USUALLY_FUNCTIONS = frozenset({*"fghFGH", "gamma", "Gamma", "zeta", "sigma", "phi", "Phi", "psi"})
_LIKE_AN_INDEX = "An index is written as in x[i+1] or A[i, j]."


def variable(parser: Reader, token: Token) -> Node:
    """A name, with its subscript or, for a helper function, its arguments."""
    plain, context = name(token.text, token.at), parser.context
    if token.text in context.helpers and not context.declares(token.text):
        if parser.next.kind not in ("(", "["):
            raise needs_an_argument(token.text, token.at)
        return Node("helper", token.at, *parser.listed(CLOSERS[parser.take().kind]), text=token.text)
    is_round = parser.next.kind == "(" and context.dialect is Dialect.MATLAB
    is_free = not (context.variables or context.declares(token.text) or token.text in _USUALLY_FUNCTIONS)
    is_round &= is_free or token.text in (*context.abbreviations, *context.variables)
    if context.in_program and context.dialect and (is_round or parser.next.kind == "["):
        return Node("item", token.at, *bracketed(parser, token.text), text=token.text)
    is_array = token.text in context.arrays or (
        token.text in context.abbreviations and (parser.next.kind == "[" or context.dialect is Dialect.MATLAB)
    )
    numbers = (("n", "pi", LIBRARY_MARK + "pi"), context.constants, context.indices)
    is_number = not is_array and any(token.text in names for names in numbers)
    parser.put_subscript_before_power()
    if parser.kinds_ahead(2) != ["_", "+"] and parser.accept("_"):
        indices = _lowered(parser)
    elif parser.next.kind == "number" and parser.touching and parser.next.text.isdecimal() and not is_number:
        indices = [parser.script()]
    elif (
        parser.next.kind in ("[", "(") and not is_number and (token.text != "e" or is_array) and _indexes(parser, token)
    ):
        # Not the constants: after "x1 = x[0]", x[1] is still an entry.
        return _item(plain, bracketed(parser, token.text), context.variables)
    else:
        if parser.next.kind == "(" and parser.touching and not is_number and not context.declares(token.text):
            _check_not_a_call(parser, token)
        return plain
    is_glued = indices[0].at == token.end and parser.last.kind == "number"
    if token.text in context.arrays and (is_glued or indices[0].literal == 0) and not context.like_python:
        spelled = f"{token.text}{indices[0].text}"
        advice = f"Write {token.text}[{indices[0].text}] for an entry, or list {spelled} in a head."
        raise Refusal(f"{quoted(spelled)}@ could be an entry of {token.text} or a variable. {advice}", token.at)
    return _item(plain, indices, {*context.constants, *context.variables})


def _lowered(parser: Reader) -> list[Node]:
    """What follows "_"."""
    if parser.accept("{"):
        return parser.listed("}")
    index = parser.script()
    if parser.last.kind == "number" and parser.touching and parser.next.text in parser.context.indices:
        raise parser.unexpected("Put a subscript of more than one sign in braces: x_{2i}.")
    if parser.last.kind == "name" and parser.touching and parser.kinds_ahead(2) in (["+", "number"], ["-", "number"]):
        parser.context.note("A subscript without braces is one sign: x_i+1 is x_i plus 1. Write x_{i+1} for more.")
    return [index]


def _item(array: Node, indices: list[Node], declared: Collection[str]) -> Node:
    index = indices[0]
    joined = array.text + (index.text if index.kind == "number" else f"_{index.text}")
    if len(indices) == 1 and not index.parts and joined in declared:
        return name(joined, array.at)
    return Node("item", array.at, *indices, text=array.text)


def _indexes(parser: Reader, token: Token) -> bool:
    """x[…] and x(i+1) are entries of x; x(1+x) and x [1+y] are products."""
    inside, context = parser.bracketed(), parser.context
    is_array = token.text in context.arrays
    if (context.closed and not is_array) or not parser.touching:
        return False
    if parser.next.kind == "[" and not parser.next.marked:
        return True
    names = {piece.text for piece in inside if piece.kind == "name"}
    is_the_variable = [token.text] == [*context.variables] and token.text not in names
    if context.dialect is Dialect.MATLAB and (is_array or is_the_variable):
        return True
    if not names <= {"n", *context.indices, *context.constants} - context.arrays - context.abbreviations:
        return False
    counts = names & {"n", *context.indices} or any(piece.kind in (":", "keyword", LIST) for piece in inside)
    return (
        bool(counts)
        or (len(inside) == 1 and inside[0].text.isdecimal())
        or (is_array and len(inside) == 3 and inside[1].kind == ",")
    )


def bracketed(parser: Reader, array: str = "") -> list[Node]:
    """The indices in the bracket that comes next. A slice is a range, in which END is the last index."""
    is_square = parser.next.kind == "[" and parser.kinds_ahead(2) != ["[", "["]
    opener = parser.take()
    indices = [_index(parser, array, is_square)]
    while parser.accept(","):
        indices.append(_index(parser, array, is_square))
    parser.expect(CLOSERS[opener.kind], _LIKE_AN_INDEX)
    return indices


def _index(parser: Reader, array: str, is_square: bool) -> Node:
    context, at = parser.context, parser.next.at
    if context.dialect is Dialect.PYTHON and parser.accept("…"):
        return Node("all", at)
    bounds = [None if parser.next.kind in (":", ",", "]") else parser.argument()]
    while len(bounds) < 3 and parser.accept(":"):
        bounds.append(None if parser.next.kind in (":", ",", "]", ")") else parser.argument())
    if any(bound and bound.is_name(NONE) for bound in bounds):
        raise Refusal("A new axis@ is not read. For a column write x.reshape(-1, 1).", at)
    if not any(bounds):
        if len(bounds) == 1 and context.dialect is not Dialect.R:
            raise parser.unexpected(_LIKE_AN_INDEX)
        return Node("all", at)
    if len(bounds) == 1 and bounds[0]:
        if is_square and bounds[0].literal == 0:
            context.counts_from.add(0)
        if context.dialect is Dialect.R and bounds[0].kind == "neg":
            return _all_but(bounds[0].parts[0], array)
        return _from_the_end(parser, bounds[0]) if is_square else bounds[0]
    if is_square and context.like_python:
        return _python_slice(parser, [*bounds, None][:3], at)
    if context.dialect and bounds[2:] and not all(bounds):
        raise Refusal("The slice@ leaves out an end, as only Python may. Write both ends, or all in Python.", at)
    if is_square and not context.dialect:
        context.note("x[a:b] counts from 1 and includes b, as in Julia. For Python's way, write np.sum.")
    context.counts_from.add(1)
    step = _step(bounds[1] if len(bounds) == 3 else None, at)
    return Node("range", at, bounds[0] or number(1, at), bounds[-1] or name(END, at), step)


def _from_the_end(parser: Reader, index: Node) -> Node:
    """Python's x[-1] is the last entry."""
    is_named = index.kind == "neg" and index.free and index.free.isdisjoint(parser.context.indices)  # x[:-k]
    is_named = is_named and parser.context.like_python
    if not is_named and (index.literal is None or index.literal >= 0):
        return index
    parser.context.counts_from.add(0)
    return plus(name(END, index.at), index, by=1)


def _python_slice(parser: Reader, bounds: list[Node | None], at: int) -> Node:
    """x[start:stop:step], which leaves out its stop."""
    parser.context.counts_from.add(0)
    start, stop, step = bounds[0], bounds[1], _step(bounds[2], at)
    direction = -1 if step.kind == "neg" else 1
    first, last = [number(0, at), name(END, at)][::direction]
    first = _from_the_end(parser, start) if start else first
    return Node("range", at, first, plus(_from_the_end(parser, stop), by=-direction) if stop else last, step)


def _step(step: Node | None, at: int) -> Node:
    if step and not (step.literal and step.literal.is_integer()):
        raise Refusal("The step of the slice@ must be a whole number other than 0. Or write sum(…, i=1..n).", at)
    return step or number(1, at)


def _all_but(index: Node, array: str) -> Node:
    """R's x[-k], which leaves out entry k."""
    at, one, end = index.at, number(1, index.at), name(END, index.at)
    if index.literal == 1:
        return Node("range", at, number(2, at), end, one)
    fewer = Node("range", at, one, plus(end, negated(one)), one)
    if index.is_call("len") and index.parts[0].is_name(array):
        return fewer
    if index.kind not in ("name", "number"):
        raise Refusal("R's negative index@ can leave out only one entry here. Write the range that stays.", at)
    return Node("add", at, fewer, Node("compare", at, fewer, index, text=">="))


def _check_not_a_call(parser: Reader, token: Token) -> None:
    inside = parser.bracketed()
    if token.text in _USUALLY_FUNCTIONS or [piece.kind for piece in inside[:2]] == ["name", ","]:
        problem = f"{quoted(token.text)}@ is not a function I know."
        advice = f'Define it on a line such as "{token.text}(t) = t^2". If it is a variable, write {token.text}*(…).'
        raise Refusal(f"{problem} {advice}", token.at)
    if len(inside) == 1:
        parser.context.note(f"{token.text}({inside[0].text}) is read as {token.text} times {inside[0].text}.")
