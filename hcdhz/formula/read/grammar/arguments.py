"""The bracket after a built-in function's name, which may hold options, ranges or a comprehension."""

from hcdhz.formula.read.cursor import Reader
from hcdhz.formula.read.grammar.comprehensions import comprehension, mapped
from hcdhz.formula.read.grammar.sums import LIKE_A_SUM, index_range
from hcdhz.formula.read.refusals import unread_keyword
from hcdhz.formula.read.tokens import CLOSERS, LIST, Dialect, outermost, split
from hcdhz.formula.tree import LOOPS, Node, call, is_numbers, number, product

_OPTIONS = {
    **dict.fromkeys(("sum", "prod", "mean", "logsumexp"), ("axis", "dims")),
    **{"norm": ("ord",), "diag": ("k",), "linspace": ("num",), "reshape": ("nrow", "ncol", "byrow")},
}


def arguments_of(parser: Reader, known: str) -> tuple[list[Node], Node | None]:
    """A bracket's arguments and, if they name an index, the sum or product that they spell."""
    takes_an_axis = parser.last.marked or parser.context.dialect is Dialect.MATLAB  # Python's own sum takes a start
    is_numpy = parser.last.library in ("np", "numpy", "jnp")
    has_function = known in (*LOOPS, "mean", "min", "max") and _begins_with_a_function(parser)
    opener = parser.take()
    at, closer = opener.at, CLOSERS[opener.kind]
    if has_function:  # Julia's sum(abs2, x)
        return [mapped(parser, opener)], None
    if known == "concatenate" and parser.accept(closer):
        return [], None
    listed = outermost(parser.bracketed()) if known in LOOPS and parser.next.kind == LIST else []
    clauses = [piece[0].text for piece in listed if piece[0].text in ("for", "if")]
    is_list = "for" in clauses and bool(clauses[1:] or not is_numpy)
    if is_list:
        parser.take()
    arguments = [parser.argument(ranges=True)]
    loop = None
    if parser.next.text == "for":
        if is_list and is_numpy:  # which would run over every axis of its list
            arguments = [Node("single", at, *arguments, text="The term@ is an array. Sum it first, term by term.")]
        arguments = [comprehension(parser, arguments[0], known if known in LOOPS else None)]
        loop = arguments[0] if known in LOOPS else None
    ranges = []
    options: dict[str, Node] = {}
    while parser.accept(",", *[";"] * (parser.context.dialect is Dialect.JULIA)):
        if parser.kinds_ahead(2) == ["name", "="] and parser.next.text in _OPTIONS.get(known, ()):
            option, _ = parser.take().text, parser.take()
            options[option] = parser.argument()
        elif known in LOOPS and parser.kinds_ahead(2) == ["number", closer] and takes_an_axis:
            arguments.append(parser.argument())  # the axis
        elif parser.next.kind == closer:
            break
        elif known == "reshape" and parser.next.kind == ",":
            arguments.append(number(-1, at))  # R's matrix(v, , 1)
        elif (
            parser.kinds_ahead(2) == ["name", "="]
            and parser.context.dialect
            and (parser.next.text[2:] or known not in (*LOOPS, "mean"))
        ):
            raise unread_keyword(known, parser.next.text, parser.next.at)
        elif known in LOOPS or (known == "mean" and parser.kinds_ahead(2) == ["name", "="]):
            ranges.append(index_range(parser))
        else:
            arguments.append(parser.argument(ranges=True))
    if is_list:
        parser.expect("]")
    parser.expect(closer, LIKE_A_SUM if known in LOOPS else "")
    if known == "reshape" and parser.context.dialect is Dialect.R:
        return [], _r_matrix(arguments, options, at)
    arguments += options.values()
    # SymPy lists the inner index first, Mathematica the outer: bounds that use an index tell which.
    indices = [index for index, _, _ in ranges]
    if not any((low.free | high.free) & {*indices[k + 1 :]} for k, (_, low, high) in enumerate(ranges)):
        ranges.reverse()
    for index, low, high in ranges:
        if known == "mean":
            arguments = [Node("each", at, arguments[0], Node("range", at, low, high, number(1, at)), text=index)]
        else:
            loop = Node(known, at, low, high, loop or arguments[0], text=index)
    return arguments, loop


def _begins_with_a_function(parser: Reader) -> bool:
    first = split(parser.bracketed(), ",")[0]
    is_named = len(first) == 1 and (first[0].kind == "function" or first[0].text in parser.context.helpers)
    return is_named or len(split(first, "->")) > 1


def _r_matrix(arguments: list[Node], options: dict[str, Node], at: int) -> Node:
    """matrix(entries, nrow, ncol, byrow), which fills its columns first unless told otherwise."""
    given = dict(zip([key for key in _OPTIONS["reshape"] if key not in options], arguments[1:], strict=False)) | options
    rows = given.get("nrow", number(-1, at))
    columns = given.get("ncol", number(-1 if "nrow" in given else 1, at))
    is_by_row = "byrow" in given and given["byrow"].literal != 0
    entries = arguments[0].parts if is_numbers(arguments[0]) else ()
    height = int(rows.literal or 0)
    width = len(entries) // height if height > 1 else 0
    if width > 1 and width * height == len(entries) and columns.literal in (-1, width):  # so that the echo is a matrix
        lines = [entries[k * width : (k + 1) * width] if is_by_row else entries[k::height] for k in range(height)]
        return Node("stack", at, *(Node("list", at, *line) for line in lines))
    if arguments[0].literal is not None and "nrow" in given and "ncol" in given:
        return product([arguments[0], call("ones", at, rows, columns)])
    if is_by_row:
        return Node("transpose", at, call("reshape", at, arguments[0], columns, rows))
    return call("reshape", at, arguments[0], rows, columns)
