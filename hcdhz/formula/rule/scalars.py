"""A rule in inner products: definitions, and last β."""

from collections.abc import Collection, Sequence

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.functions import REDEFINABLE, SPELLINGS
from hcdhz.formula.read.grammar import read_closed, without_vectors
from hcdhz.formula.read.lines import Assignment, assignment, lines_of
from hcdhz.formula.read.lists import mark_transposes
from hcdhz.formula.read.tokens import Line, partners, split
from hcdhz.formula.tree import LOOPS, NUMBERS, Node

COEFFICIENTS = {"tau": 1, "gamma": 0}  # with their values in a rule that leaves them out
EMPTY = "The rule is empty. Type one such as max(0, min(PRP, FR))."
_EXAMPLE = "t = 0.1; HS - t alpha pd/dy"


def scalar_trees(tokens: Line, names: Sequence[str]) -> dict[str, Node]:
    partners(tokens)
    if not (lines := [line for piece in split(tokens, ";") for line in _run_on(lines_of(piece))]):
        raise Refusal(EMPTY)
    *definitions, last = lines
    trees: dict[str, Node] = {}
    places: dict[str, int] = {}

    def scalar(line: Line) -> Node:
        return checked_scalar(expression(line, names, [*trees]), [*names, *trees])

    for line in definitions:
        defined = _definition(line, [*names, *trees])
        places[defined.name], trees[defined.name] = defined.at, scalar(defined.right)
    sides = split(last, "=")
    if len(sides) == 2 and sides[0] and sides[0][0].text == "beta":
        last = sides[1]
    elif assignment(last):
        raise Refusal(f"The rule ends with a definition@. End it with β itself, as in {_EXAMPLE}.", last[0].at)
    if not last:
        raise Refusal(EMPTY)
    trees["beta"] = scalar(last)
    used = {name for tree in trees.values() for name in tree.free}
    for name, at in places.items():
        if name not in (*used, *COEFFICIENTS):
            raise without_effect(name, at)
    return trees


def expression(line: Line, names: Sequence[str], defined: Sequence[str] = ()) -> Node:
    return read_closed(mark_transposes(line, [*names, *defined]), defined, names)


def without_effect(name: str, at: int) -> Refusal:
    return Refusal(f"The definition of {quoted(name)}@ has no effect on β. Use it, or remove it.", at)


def check_is_free(name: str, at: int, taken: Collection[str]) -> None:
    if name in (*taken, *NUMBERS) or name.lower() in SPELLINGS.keys() - REDEFINABLE:
        raise Refusal(f"{quoted(name)}@ already has a meaning. Choose another name.", at)


def checked_scalar(tree: Node, names: Collection[str]) -> Node:
    for node in without_vectors(tree, "a rule: each name there is one number.").walk():
        if node.kind in (*LOOPS, "item") or (node.kind == "name" and node.text not in (*names, *NUMBERS)):
            what = "A sum or a subscript" if node.parts else quoted(node.text)
            raise Refusal(f"{what}@ has no meaning in a rule. The names here are {', '.join(names)}.", node.at)
    return tree


def _run_on(lines: list[Line]) -> list[Line]:
    """A line break ends a definition. Anywhere else the formula runs on."""
    formula = next((k for k, line in enumerate(lines) if not assignment(line) or line[0].text == "beta"), len(lines))
    return [*lines[:formula], *[[token for line in lines[formula:] for token in line]] * (formula < len(lines))]


def _definition(line: Line, taken: Collection[str]) -> Assignment:
    defined = assignment(line)
    if not defined or defined.name == "beta":
        raise Refusal(f"The part@ is not a definition. Only the last part is β, as in {_EXAMPLE}.", line[0].at)
    check_is_free(defined.name, defined.at, taken)
    return defined
