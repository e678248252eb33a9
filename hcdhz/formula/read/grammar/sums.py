"""Sums and products over an index: ∑ and ∏, and ranges such as i=1..n."""

from hcdhz.formula.errors import Refusal
from hcdhz.formula.read.cursor import Reader
from hcdhz.formula.read.tokens import CLOSERS, COMPARISONS, Token
from hcdhz.formula.tree import Node, name, number, plus

REACH_OF_A_SUM = "∑ and ∏ reach as far as the next + or − outside brackets."
LIKE_A_SUM = "Write it like sum(x[i]^2, i=1..n)."
_LIKE_LATEX = r"Write it like \sum_{i=1}^{n} x_i^2."
_RUNS_OVER_WHAT = f"The sum or product@ does not say what it runs over. {_LIKE_LATEX}"


def index_range(parser: Reader) -> tuple[str, Node, Node]:
    """i=1..n, i=1:n, (i, 1, n), {i, 1, n} or {i, n}."""
    opener = parser.accept("(", "{")
    index = parser.expect("name", LIKE_A_SUM)
    parser.expect("," if opener else "=", LIKE_A_SUM)
    low = parser.argument()
    if opener and opener.kind == "{" and parser.accept("}"):
        return index.text, number(1, index.at), low
    if not (parser.accept(",") if opener else parser.accept("..", ":")):
        raise parser.unexpected(LIKE_A_SUM)
    high = parser.argument()
    if parser.next.kind in ((",",) if opener else ("..", ":")):
        raise parser.unexpected("An index rises by 1. For every second entry write x[2i], with i=1..n/2.")
    if opener:
        parser.expect(CLOSERS[opener.kind], LIKE_A_SUM)
    return index.text, low, high


def big_operator(parser: Reader, token: Token) -> Node:
    r"""\sum_{i=1}^{n} and \prod, which take the product that follows them."""
    at = token.at
    high = parser.script() if parser.accept("^") else None
    if not high and parser.next.kind != "_":
        return _over_its_subscripts(parser, token)
    parser.expect("_", _LIKE_LATEX)
    opener = parser.accept("{", "(")
    if opener and not high and parser.ahead(1).kind in COMPARISONS:
        return _over_a_chain(parser, token, CLOSERS[opener.kind])
    indices = [parser.expect("name", _LIKE_LATEX).text]
    while opener and parser.accept(","):
        indices.append(parser.expect("name", _LIKE_LATEX).text)
    low = parser.argument() if opener and parser.accept("=") else None
    if opener:
        parser.expect(CLOSERS[opener.kind], _LIKE_LATEX)
    if not high and parser.accept("^"):
        high = parser.script()
    if low and not high:
        raise Refusal(f"The sum or product@ has no upper bound. {_LIKE_LATEX}", at)
    return _looped(parser, token, indices, low, high, _term_over(parser, indices))


def _term_over(parser: Reader, indices: list[str]) -> Node:
    parser.context.open_indices += indices
    term = parser.term()
    del parser.context.open_indices[-len(indices) :]
    return term


def _over_a_chain(parser: Reader, token: Token, closer: str) -> Node:
    """∑ over i < j, j ≠ i, 1 ≤ i ≤ n or 1 ≤ i < j ≤ n. An index of a sum round this one is only a bound."""
    at, links, signs = token.at, [parser.expression()], []
    while sign := parser.accept(*COMPARISONS):
        signs.append(sign.kind)
        links.append(parser.expression())
    parser.expect(closer, _LIKE_LATEX)
    if set(signs) <= {">", ">="}:
        links, signs = links[::-1], [sign.replace(">", "<") for sign in signs[::-1]]
    own = {*"ijk"} - {*parser.context.open_indices, *parser.context.constants}
    indices = [link.text for link in links if link.kind == "name" and link.text in own]
    if indices and signs == ["!="]:
        differ, nothing = Node("compare", at, *links, text="!="), number(int(token.kind == "∏"), at)
        term = Node("cases", at, differ, _term_over(parser, indices), nothing)
        return _looped(parser, token, indices, None, None, term)
    if links[0].text in indices:
        links, signs = [number(1, at), *links], ["<=", *signs]
    if links[-1].text in indices:
        links, signs = [*links, name("n", at)], [*signs, "<="]
    if not 0 < len(indices) == len(links) - 2 or set(signs) - {"<", "<="}:
        raise Refusal(_RUNS_OVER_WHAT, at)
    term, high = _term_over(parser, indices), plus(links[-1], by=-(signs[-1] == "<"))
    for k in range(len(links) - 2, 0, -1):
        term = _looped(parser, token, [links[k].text], plus(links[k - 1], by=signs[k - 1] == "<"), high, term)
    return term


def _over_its_subscripts(parser: Reader, token: Token) -> Node:
    """∑ x_i², whose index shows only in its term."""
    term = parser.term()
    subscripts = frozenset().union(*(node.free for node in term.walk() if node.kind == "item"))
    indices = sorted(subscripts & term.free & {*"ijk"} - parser.context.indices)
    if len(indices) != 1:
        raise Refusal(_RUNS_OVER_WHAT, token.at)
    return _looped(parser, token, indices, None, None, term)


def _looped(parser: Reader, token: Token, indices: list[str], low: Node | None, high: Node | None, term: Node) -> Node:
    at, context = token.at, parser.context
    for index in () if low else indices:
        context.note(f"{index} has no bounds written, so it runs from 1" + ("." if high else " to n."))
    if parser.next.kind in ("+", "-"):
        context.note(REACH_OF_A_SUM)
    if token.kind == "∏" and term.kind in ("mul", "div"):
        context.note("∏ takes in every factor that follows it. Put brackets round it to end it sooner.")
    kind = "sum" if token.kind == "∑" else "prod"
    for index in reversed(indices):
        term = Node(kind, at, low or number(1, at), high or name("n", at), term, text=index)
    return term
