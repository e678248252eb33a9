"""Which function and which line of a list of definitions are the objective. Where that is not clear, it asks."""

from collections.abc import Collection

from hcdhz.formula.errors import Refusal
from hcdhz.formula.read.lines import Assignment, assignment
from hcdhz.formula.read.names import Context
from hcdhz.formula.read.refusals import (
    EMPTY,
    constraint,
    defined_twice,
    equation,
    recursion,
    second_formula,
    second_function,
)
from hcdhz.formula.read.routines import Routine, names_in, words_in
from hcdhz.formula.read.tokens import COMPARISONS, Line, kind_at, split


def main_of(lines: list[Line], arrays: list[Routine], routines: list[Routine]) -> tuple[Routine | None, list[Routine]]:
    """The function that is minimised, if one is, and those that help."""
    for position, routine in enumerate(routines):
        if routine.name and routine.name in [earlier.name for earlier in routines[:position]]:
            raise defined_twice(routine.name, routine.at)

    def called_in(line: Line) -> set[str]:
        return {word for word, _, after in names_in(line) if kind_at(line, after) in ("(", "[")}

    calls = {id(routine): set().union(*map(called_in, routine.lines)) for routine in (*arrays, *routines)}
    for routine in routines:
        if routine.name in calls[id(routine)] - {*routine.parameters}:
            raise recursion(routine.name, routine.at)
    called = set().union(*calls.values(), *map(called_in, lines))
    unused = [routine for routine in routines if routine.name not in called]
    if len(unused) > 1:
        raise second_function(unused[0].name, unused[1].name, unused[1].at)
    if routines and not unused and not lines:
        raise recursion(routines[0].name, routines[0].at)
    return (unused[0] if unused else None), [routine for routine in routines if routine not in unused]


def formula_of(
    lines: list[Line], main: Routine | None, where: int | None
) -> tuple[list[Assignment], Line, Assignment | None]:
    """The definitions, the formula, and the line that gave it a name if only its place chose it."""
    named = [*filter(None, map(assignment, lines))]
    bare = [line for line in lines if not assignment(line)]
    if main:
        named, bare = [*named, *main.defaults], sorted([*bare, *main.lines], key=lambda line: line[0].at)
    _check_one_formula(bare)
    if bare:
        return named, bare[0], None
    if not named:
        raise Refusal(EMPTY)
    # The formula is the last line that is more than a number and that no other uses: "z = a x^2, a = 1" is read too.
    used = words_in([line.right for line in named])
    wordy = [line for line in named if any(token.kind == "word" for token in line.right)]
    unused = [line for line in wordy if line.name not in used and not (where and line.at > where)]
    result = ([line for line in unused if line.name == "f"] or unused or wordy or named)[-1]
    return [line for line in named if line is not result], result.right, result


def _check_one_formula(bare: list[Line]) -> None:
    if len(bare) < 2:
        return
    for line in bare:
        if len(sides := split(line, "=")) > 1:
            sign = line[len(sides[0])]
            if any(token.kind == "'" or token.text == "∇" for token in sides[0]):
                advice = "Keep only the objective: its gradient is found for you."
                raise Refusal(f"The line@ looks like a derivative. {advice}", line[0].at)
            raise equation(sign)
    if len(split(bare[-1], *COMPARISONS)) > 1:
        raise constraint(bare[-1][0].at)
    raise second_formula(bare[1])


def head_of(main: Routine, named: list[Assignment], data: Collection[str], context: Context) -> tuple[str, ...]:
    """The parameters that are variables: not those with a default, nor A and b in f(x, A, b) once they are given."""
    given = {line.name for line in named if len(line.right) > 2} | {line.name for line in main.defaults} | {*data}
    head = [each for position, each in enumerate(main.parameters) if each not in given or position == 0]
    for fixed in sorted({*main.parameters} - {*head, *(line.name for line in main.defaults)}):
        context.note(f"{fixed} has a value, so it is not a variable.")
    if len(main.parameters) == len(main.defaults):
        raise Refusal("Every parameter of the function@ has a default, so none is a variable.", main.at)
    return tuple(main.parameters if main.parameters[0] in data else head)
