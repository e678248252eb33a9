"""How code runs over an array inside an expression: "for t in x", range, map and their kin."""

from hcdhz.formula.errors import Refusal
from hcdhz.formula.functions import REDUCTIONS, SPELLINGS
from hcdhz.formula.read.cursor import Reader
from hcdhz.formula.read.grammar.elementary import applied_to, on_arrays
from hcdhz.formula.read.tokens import Dialect, Token
from hcdhz.formula.tree import Node, call, name, number, plus, written_out


def comprehension(parser: Reader, term: Node, loop: str | None = None) -> Node:
    """The clauses "for t in x" after a term: an array or, inside sum(…) or prod(…), that loop."""
    clauses: list[tuple[int, list[str], list[Node]]] = []
    is_flat = False
    while parser.next.text == "for" or (parser.kinds_ahead(2) == [",", "name"] and not parser.context.like_python):
        is_flat = bool(clauses) and parser.next.text == "for"
        clauses.append(clause(parser))
    if condition := parser.accept_word("if"):
        if not loop:
            raise Refusal('"if"@ can leave entries out only inside sum(…) or prod(…).', condition.at)
        term = Node("cases", condition.at, parser.condition(), term, number(int(loop == "prod"), condition.at))
    for at, names, arrays in reversed(clauses):
        if loop and len(arrays) == 1 and arrays[0].kind == "range" and arrays[0].parts[2].literal == 1:
            term = Node(loop, at, *arrays[0].parts[:2], term, text=names[0])
        else:
            term = Node("each", at, term, *arrays, text=",".join(names))
            term = call(loop, at, term) if loop else term
    return call("flatten", term.at, term) if is_flat and not loop else term


def clause(parser: Reader) -> tuple[int, list[str], list[Node]]:
    """for i in range(n), for i in 1:n, for t in x, for a, b in zip(x, y), for i, t in enumerate(x)."""
    advice = "Write it like sum(x[i]**2 for i in range(n))."
    at, opener = parser.take().at, parser.accept("(")
    names = [parser.expect("name", advice).text]
    while parser.accept(","):
        names.append(parser.expect("name", advice).text)
    if opener and parser.accept(")"):
        opener = None
    if not (parser.accept_word("in") or parser.accept("=")):
        raise parser.unexpected(advice)
    if parser.kinds_ahead(2) == ["function", "("] and parser.next.text in ("zip", "enumerate"):
        counts, _ = parser.take().text == "enumerate", parser.take()
        arrays = parser.listed(")")
        if counts:
            arrays = [part.parts[0] if part.kind == "keyword" else part for part in arrays]
            first = arrays[1] if arrays[1:] else number(int(parser.context.dialect is Dialect.JULIA), at)
            arrays = [
                Node("range", at, first, plus(call("len", at, arrays[0]), first, by=-1), number(1, at)),
                arrays[0],
            ]
    else:
        arrays = [parser.span(parser.expression())]
    if opener:
        parser.expect(")", advice)
    if len(names) != len(arrays):
        raise Refusal(f'The "for"@ has {len(names)} names for {len(arrays)} values. Make them match.', at)
    return at, names, arrays


def python_range(parser: Reader, arguments: list[Node], at: int) -> Node:
    if len(arguments) > 3 or parser.context.dialect is Dialect.JULIA:
        raise Refusal('"range"@ is read as in Python. Write 1:n or linspace(0, 1, 50).', at)
    parser.context.counts_from.add(0)
    first, stop, step = [*([number(0, at)] if len(arguments) == 1 else []), *arguments, number(1, at)][:3]
    return Node("range", at, first, plus(stop, by=1 if step.kind == "neg" else -1), step)


def mapped(parser: Reader, opener: Token) -> Node:
    """The rest of map(h, x) or of R's sapply(x, h)."""
    array = None
    if parser.context.dialect is Dialect.R:
        array, _ = parser.argument(ranges=True), parser.expect(",")
    index, term = _function_of_one(parser)
    if not array:
        _, array = parser.expect(","), parser.argument(ranges=True)
    elif parser.accept(","):
        parser.argument()  # vapply's sample of a result
    parser.expect(")")
    term = Node("single", term.at, term, text="The function@ must give one number.")
    return Node("each", opener.at, term, array, text=index)


def by_rows(parser: Reader, opener: Token) -> Node:
    """The rest of R's apply(x, 1, h), where x has one row: the point."""
    array, _, margin, _ = parser.argument(), parser.expect(","), parser.argument(), parser.expect(",")
    if not (parser.context.is_row and array.text in parser.context.variables and margin.literal == 1):
        raise Refusal('"apply"@ is read only over the points, as apply(x, 1, h). Write it as a loop.', opener.at)
    index, term = _function_of_one(parser)
    parser.expect(")", '"apply" is read only as apply(x, 1, h), with no further arguments for h.')
    return written_out(term, {index: array})


def _function_of_one(parser: Reader) -> tuple[str, Node]:
    """The parameter and the value of a function that is named, or is written in place: t -> t^2 and the like."""
    if parser.ahead(1).kind in (",", ")"):
        applied = parser.take()
        entry = name("entry", applied.at)
        if applied.kind == "name":
            return entry.text, Node("helper", applied.at, entry, text=applied.text)
        if SPELLINGS.get(applied.text) in REDUCTIONS:
            return entry.text, on_arrays(SPELLINGS[applied.text], applied.at, [entry])
        return entry.text, applied_to(SPELLINGS.get(applied.text, ""), applied, [entry])
    parser.accept("keyword", "@"), parser.accept("(")
    index = parser.expect("name").text
    parser.accept(")"), parser.accept(":", "->")
    return index, parser.argument()
