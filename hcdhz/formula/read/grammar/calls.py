"""A call of a function, in each dialect's form."""

from hcdhz.formula.errors import Refusal
from hcdhz.formula.functions import ARRAY_FUNCTIONS, INVERSES, REDUCTIONS, SPELLINGS
from hcdhz.formula.read.cursor import Reader
from hcdhz.formula.read.grammar.arguments import arguments_of
from hcdhz.formula.read.grammar.comprehensions import by_rows, mapped, python_range
from hcdhz.formula.read.grammar.elementary import applied_to, bare_argument, on_arrays
from hcdhz.formula.read.grammar.sums import big_operator
from hcdhz.formula.read.idioms import idioms
from hcdhz.formula.read.refusals import unread_keyword, wrong_count
from hcdhz.formula.read.tokens import Dialect, Token, split
from hcdhz.formula.tree import LOOPS, Node, call

_WHOLE_ARRAY = (
    "Here max and min would run over the whole array@, which I cannot do. "
    "If you meant them for each entry, write np.maximum or pmax, and their kin."
)


def function(parser: Reader, token: Token) -> Node:
    """sin(x), Sin[x], sin x, sin^2(x), log_2(x), sum(…)."""
    if token.text == "piecewise":
        return _piecewise(parser, token)
    if token.text in ("map", "apply"):
        return (mapped if token.text == "map" else by_rows)(parser, parser.expect("("))
    forms = idioms(parser.context.dialect).get(token.text, {})
    if parser.next.kind == "(" and (form := forms.get(len(split(parser.bracketed(), ",", ";")))):
        parser.take()
        return parser.formula(form[1], matched(form[0], parser.listed(")"), token.text, token.at), token.at)
    if token.text not in SPELLINGS:
        listed = ", ".join(forms[max(forms)][0])
        raise Refusal(f'"{token.text}"@ is read only as {token.text}({listed}).', token.at)
    known, at = SPELLINGS[token.text], token.at
    if known in LOOPS and parser.next.kind == "_":
        return big_operator(parser, token._replace(kind="∑" if known == "sum" else "∏"))
    base = parser.script() if token.text == "log" and parser.accept("_") else None
    exponent = None
    if parser.accept("^"):
        exponent = Node("neg", at, parser.script()) if parser.accept("-") else parser.script()
        if exponent.literal == -1:
            if known not in INVERSES:
                raise Refusal(f'"{token.text}^-1"@ could be an inverse or a reciprocal. Write the one you mean.', at)
            parser.context.note(f"{known}^-1 is read as the inverse function, not as 1/{known}.")
            known, exponent = INVERSES[known], None
    if parser.next.kind in ("(", "[", "{"):
        square = parser.next.kind == "["
        arguments, loop = arguments_of(parser, known)
        if known == "log" and len(arguments) == 2 and square and not base:
            parser.context.note("Log[b, x] is read as in Mathematica: the base comes first.")
            base = arguments.pop(0)
    else:
        arguments, loop = [bare_argument(parser, token)], None
    dialect, is_own = parser.context.dialect, parser.context.in_program and not token.library
    if loop:
        node = loop
    elif token.text == "size" and len(arguments) == 1 and not token.library:
        node = Node("shape", at, *arguments)
    elif known == "concatenate" and not arguments:
        node = Node("list", at)
    elif known == "sum" and len(arguments) == 1 and dialect is Dialect.PYTHON and is_own:
        node = call("sum", at, Node("rows", at, *arguments))
    elif token.text in ("min", "max") and token.library in ("np", "numpy", "jnp") and len(arguments) == 2:
        raise Refusal(f"The second argument of np.{token.text} is an axis. {_WHOLE_ARRAY}", at)
    elif known in ("min", "max") and len(arguments) == 3 and arguments[1].is_empty_list:
        raise Refusal(_WHOLE_ARRAY, at)  # MATLAB's max(x, [], 2)
    elif known in REDUCTIONS or known in ARRAY_FUNCTIONS:
        node = on_arrays(known, at, arguments)
    elif known == "range":
        node = python_range(parser, arguments, at)
    elif known in ("zip", "enumerate"):
        raise Refusal(f'"{known}"@ is read only after "in", as in sum(a*b for a, b in zip(x, y)).', at)
    else:
        is_listed = known in ("min", "max") and len(arguments) == 1 and arguments[0].kind in ("list", "stack")
        node = applied_to(known, token, list(arguments[0].parts) if is_listed else arguments)
        if is_listed or (token.text in ("min", "max") and dialect in (Dialect.PYTHON, Dialect.R)):
            node = node.with_parts(*(Node("single", part.at, part, text=_WHOLE_ARRAY) for part in node.parts))
    if base and base.literal in (2, 10):
        node = call(f"log{base.literal:.0f}", at, *arguments)
    elif base:
        node = Node("div", at, node, call("log", at, base))
    elif token.text == "log":
        parser.context.note("log is the natural logarithm. Write log10 for base 10.")
    return Node("pow", at, node, exponent) if exponent else node


def matched(parameters: list[str], arguments: list[Node], called: str, at: int, least: int = 0) -> dict[str, Node]:
    """The arguments by the names of their parameters, of which the first `least` must have one."""
    values = {part.text: part.parts[0] for part in arguments if part.kind == "keyword"}
    plain = [part for part in arguments if part.kind != "keyword"]
    if stray := next((part for part in arguments if part.kind == "keyword" and part.text not in parameters), None):
        raise unread_keyword(called, stray.text, stray.at)
    values |= dict(zip([each for each in parameters if each not in values], plain, strict=False))
    if len(values) < len(arguments) or not values.keys() >= {*parameters[:least]}:
        raise wrong_count(called, parameters, len(arguments), at)
    return values


def _piecewise(parser: Reader, token: Token) -> Node:
    """SymPy's Piecewise((value, condition), …), in which the last condition may be True."""
    advice = "Write it like Piecewise((x^2, x > 0), (0, True))."
    parts: list[Node] = []
    parser.expect("(", advice)
    while len(parts) % 2 == 0 and parser.next.kind != ")":
        _, value, _ = parser.expect("(", advice), parser.argument(), parser.expect(",", advice)
        condition, _, _ = parser.argument(), parser.expect(")", advice), parser.accept(",")
        parts += [value] if condition.literal == 1 else [condition, value]
    parser.expect(")", advice)
    if not parts:
        raise Refusal(f"The Piecewise@ has no pieces. {advice}", token.at)
    return Node("cases", token.at, *parts) if parts[1:] else parts[0]
