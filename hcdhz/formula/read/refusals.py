"""The refusals that more than one stage of reading can give."""

from collections.abc import Sequence

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.functions import ARRAY_FUNCTIONS, REDUCTIONS
from hcdhz.formula.read.tokens import Line, Token
from hcdhz.formula.tree import Node

EMPTY = "The formula is empty. Type a function to minimise, such as x^2 + 3y^2."
NO_CONSTRAINTS = "These methods take no constraints. Cases are written as a if x > 0 else b."
COMPARES_NOTHING = "The condition@ compares nothing. Write it like x > 0."
STRAY_END = '"end"@ has a meaning only in a subscript, as in x(end).'


def decimal_comma(whole: Token, fraction: Token) -> Refusal:
    typed, mended = f"{whole.text},{fraction.text}", quoted(f"{whole.text}.{fraction.text}")
    thousands = ", or leave the comma out if it marks thousands" if len(fraction.text) == 3 else ""
    return Refusal(f"{quoted(typed)}@ looks like a decimal comma. Write {mended}{thousands}.", whole.end)


def too_early(node: Node) -> Refusal:
    return Refusal(f"{quoted(node.text)}@ is used before it has a value. Define it on an earlier line.", node.at)


def defined_twice(word: str, at: int) -> Refusal:
    return Refusal(f"{quoted(word)}@ is defined twice. Remove one, or rename it.", at)


def constraint(at: int) -> Refusal:
    advice = "These methods take none: remove it, or add a penalty such as 100 max(0, 1 - x)^2."
    return Refusal(f"A constraint begins@. {advice}", at)


def equation(sign: Token) -> Refusal:
    return Refusal(
        'The "="@ makes this an equation, not an objective. Type only the function to minimise; '
        "to solve left = right, minimise (left - right)^2.",
        sign.at,
    )


def second_function(first: str, second: str, at: int) -> Refusal:
    first, second = (quoted(word) if word else "a function" for word in (first, second))
    problem = f"A second function begins@, and neither {first} nor {second} uses the other."
    return Refusal(f"{problem} Which is the objective? Keep only that: its gradient is found for you.", at)


def recursion(helper: str, at: int) -> Refusal:
    advice = "Use sum(…) or prod(…), or run your own code with hcdhz --objective."
    return Refusal(f"{quoted(helper)}@ calls itself, and I cannot follow recursion. {advice}", at)


def second_formula(line: Line) -> Refusal:
    advice = 'Join the two with an operator, or make the first a definition such as "a = 2".'
    if line[0].kind in ("+", "-"):
        advice = (
            "In code, a line that begins with a sign stands alone, and changes nothing. "
            "Remove it or, if it was meant to go on from the line above, move the sign up there."
        )
    return Refusal(f"A second formula begins@. {advice}", line[0].at)


def needs_an_argument(function: str, at: int) -> Refusal:
    return Refusal(f"{quoted(function)}@ is a function and needs an argument. Write {function}(x).", at)


def wrong_count(function: str, parameters: Sequence[str], given: int, at: int) -> Refusal:
    return Refusal(f"{function}({', '.join(parameters)}) is called@ with {given} arguments. Make them match.", at)


def wrong_arguments(function: str, at: int) -> Refusal:
    _, example = (REDUCTIONS | ARRAY_FUNCTIONS)[function]
    return Refusal(f'"{function}"@ cannot take these arguments. Write it like {example}.', at)


def unread_keyword(function: str, keyword: str, at: int) -> Refusal:
    return Refusal(f'"{function}" is not read with the argument {quoted(keyword)}@.', at)
