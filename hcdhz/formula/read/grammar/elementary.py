"""A built-in function with its arguments: how many it takes, and how far it reaches without brackets."""

from itertools import pairwise

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.functions import ARITY_OF_SHORTHANDS, ARRAY_FUNCTIONS, ELEMENTARY, FUNCTIONS, REDUCTIONS, SPELLINGS
from hcdhz.formula.read.cursor import Reader
from hcdhz.formula.read.refusals import needs_an_argument, unread_keyword, wrong_arguments
from hcdhz.formula.read.tokens import CLOSERS, Token
from hcdhz.formula.tree import Node, call, is_numbers, number, product


def applied_to(known: str, token: Token, arguments: list[Node]) -> Node:
    at = token.at
    if known == "heaviside" and len(arguments) == 2:  # NumPy's and SymPy's second argument is the value at 0
        is_zero = Node("compare", at, arguments[0], number(0, at), text="=")
        return Node("cases", at, is_zero, arguments[1], call(known, at, arguments[0]))
    if known not in ELEMENTARY or known in REDUCTIONS:
        raise Refusal(f"{quoted(token.text)}@ cannot be applied to each entry. Write a function of one number.", at)
    arity = FUNCTIONS[known].arity if known in FUNCTIONS else ARITY_OF_SHORTHANDS.get(known, 1)
    if len(arguments) != arity and not (known in ("min", "max") and len(arguments) > 2):
        wanted = ("one argument", "two arguments", "three arguments")[arity - 1]
        advice = "Write log_b(x) for base b." if known == "log" else "Commas part arguments; decimals take a point."
        if known == "atan":
            advice = "Write atan2(y, x) for the angle of (x, y)."
        elif known in ("min", "max"):
            wanted = "two or more arguments"
            advice = f"It does not run over a vector: list the entries, as in {known}(x[1], x[2])."
        raise Refusal(f'"{token.text}"@ takes {wanted}, not {len(arguments)}. {advice}', at)
    if (
        any(a.kind == b.kind == "number" and a.at + len(a.text) + 1 == b.at for a, b in pairwise(arguments))
        and len(arguments) > 2
        and known != "where"
    ):
        raise Refusal(f'"{token.text}"@ may hold a decimal comma. Write 0.5, or put a space after each comma.', at)
    match known:
        case "pow":
            return Node("pow", at, *arguments)
        case "square":
            return Node("pow", at, arguments[0], number(2, at))
        case "where":
            return Node("cases", at, *arguments)
        case "root":
            return Node("pow", at, arguments[0], Node("div", at, number(1, at), arguments[1]))
        case "hypot":
            return call("sqrt", at, Node("add", at, *(Node("pow", at, side, number(2, at)) for side in arguments)))
    return call(known, at, *arguments)


def on_arrays(known: str, at: int, arguments: list[Node]) -> Node:
    if keyword := next((part for part in arguments if part.kind == "keyword"), None):
        raise unread_keyword(known, keyword.text, keyword.at)
    counts, _ = REDUCTIONS.get(known) or ARRAY_FUNCTIONS[known]
    if len(arguments) not in counts:
        raise wrong_arguments(known, at)
    if known == "concatenate" and is_numbers(listed := Node("list", at, *arguments)):  # R's c(1, 2)
        return listed
    return Node("transpose", at, *arguments) if known == "transpose" else call(known, at, *arguments)


def bare_argument(parser: Reader, token: Token) -> Node:
    """The argument in sin 2x: numbers and names, up to the next operator, bracket or function."""
    if SPELLINGS[token.text] in ("min", "max"):
        advice = f"Write {token.text}(a, b). The formula itself is always minimised: type it alone."
        raise Refusal(f'"{token.text}"@ needs brackets. {advice}', token.at)
    if not parser.factor_follows() and parser.next.kind not in ("-", "|"):
        raise needs_an_argument(token.text, token.at)
    sign = parser.accept("-")
    factors = [parser.power()]
    while parser.next.kind == "name" and not _exponential_follows(parser):
        factors.append(parser.power())
    if parser.next.kind in ("(", "*", "name") and product(factors).free <= {"pi", *parser.context.constants}:
        raise Refusal(f'It is unclear how far "{token.text}"@ reaches. Put its argument in brackets.', token.at)
    if len(factors) > 1 or parser.next.kind in ("*", "/", "(", "frac", "name"):
        parser.context.note(
            f"Without brackets, {token.text} takes the numbers and names up to the next operator, bracket or function."
        )
    return Node("neg", sign.at, product(factors)) if sign else product(factors)


def _exponential_follows(parser: Reader) -> bool:
    """e^y is a function as much as exp(y) is, so cos x e^y is a product."""
    return parser.next.text == "e" and parser.kinds_ahead(2) == ["name", "^"] and not parser.context.declares("e")


def radical(parser: Reader, token: Token) -> Node:
    r"""√x, ∛x, \sqrt{x} and \sqrt[3]{x}."""
    degree = parser.atom() if token.marked and parser.next.kind == "[" else number(3 if token.kind == "∛" else 2, 0)
    bare = parser.next.kind not in CLOSERS
    inside = parser.power() if bare else parser.atom()
    if bare and parser.factor_follows():
        parser.context.note("Without brackets, a root covers one number or name: √2x is (√2)·x.")
    if degree.literal in (2, 3):
        return call("sqrt" if degree.literal == 2 else "cbrt", token.at, inside)
    return applied_to("root", token, [inside, degree])
