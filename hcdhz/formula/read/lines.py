"""Tokens to lines: where a statement ends, and whether it gives a name a value."""

from typing import NamedTuple

from hcdhz.formula.errors import Refusal
from hcdhz.formula.functions import SPELLINGS
from hcdhz.formula.read.names import read_name
from hcdhz.formula.read.refusals import constraint
from hcdhz.formula.read.tokens import CLOSERS, COMPARISONS, Line, partners, split

OPERATORS = ("+", "-", "*", "/", "^", "=", ":", "->")


class Assignment(NamedTuple):
    name: str
    at: int
    right: Line


def assignment(line: Line) -> Assignment | None:
    """The parts of "name = …"."""
    if not line or line[0].kind != "word":
        return None
    name, after = read_name(line, 0)
    if after + 1 >= len(line) or line[after].kind != "=":
        return None
    return Assignment(name, line[0].at, line[after + 1 :])


def unbraced(tokens: Line) -> Line:
    r"""Without the braces that Wikipedia puts round a whole formula: {\displaystyle f(x) = …}."""
    pairs, depth = partners(tokens), 0
    while pairs.get(depth) == len(tokens) - 1 - depth and tokens[depth].kind == "{":
        depth += 1
    return tokens[depth : len(tokens) - depth]


def lines_of(tokens: Line) -> list[Line]:
    """Statements end at ";" or a line break, unless a bracket or an operator carries them on."""
    lines: list[Line] = []
    for part in split(unbraced(tokens), ";"):
        current: Line = []
        for run in split(part, "newline"):
            run = [token for token in run if token.kind != "newline"]
            if not run:
                continue
            if current and _carries_on(current, run, lines):
                current += run
            else:
                lines.append(current := run)
    return [without_minimise(statement) for line in lines for statement in without_commas(line)]


def is_bare_head(line: Line) -> bool:
    """ "f(x):", as Python has it but without "def"."""
    return [token.kind for token in (*line[:2], *line[-2:])] == ["word", "(", ")", ":"] and line[0].text != "lambda"


def _carries_on(line: Line, following: Line, earlier: list[Line]) -> bool:
    if is_bare_head(line):
        return False
    if line[-1].kind in OPERATORS:
        return True
    if following[0].kind not in OPERATORS:
        return False
    defined = assignment(line)
    if not defined or following[0].kind != "-":
        return True
    # After "a = 1", a line "-x^2" is the formula; after "z = 1" or "r = x", it is more of the same line.
    if any(token.text == defined.name for token in following):
        return False
    if defined.right[-1].kind in ("]", "'", "end}") and len(split(defined.right[1:-1], ",", ";")) > 1:
        return False  # a list
    constant = {"n", "e", "pi", *SPELLINGS, *(other[0].text for other in earlier)}
    is_wordy = any(token.kind == "word" and token.text not in constant for token in defined.right)
    return defined.name in ("f", "F", "y", "z") or is_wordy


def is_range(run: Line) -> bool:
    """i=1..m, as it follows A[i, j] = …."""
    return [token.kind for token in run[:2]] == ["word", "="] and len(split(run, "..", ":")) == 2


def without_commas(line: Line) -> list[Line]:
    """ "a = 1, b = 2" is two statements, and a comma at either end belongs to the sentence round the formula."""
    while line and line[0].kind == ",":
        line = line[1:]
    while line and line[-1].kind == ",":
        line = line[:-1]
    runs = split(line, ",")
    is_unpacking = len(runs[0]) < 4 and all(token.kind in ("word", "_", "number") for token in runs[0])
    is_lambda = any(token.text in ("def", "lambda", "function") for token in (*line[:1], *line[2:3]))
    if is_lambda and any(token.kind == ":" for token in line):
        return [line]  # lambda x, a=1: …
    if (is_unpacking and len(runs) > 1 and len(split(line, "=")) == 2) or any(
        run and len(split(run, "=", "->")) == 1 for run in runs[1:]
    ):
        return [line]
    statements: list[Line] = []
    for run in filter(None, runs):
        if statements and is_range(run) and not (assignment(statements[-1]) and statements[-1][1].kind == "="):
            statements[-1] = [*statements[-1], run[0]._replace(kind=",", text=","), *run]
        else:
            statements.append(run)
    return statements


def without_minimise(line: Line) -> Line:
    r"""The line after any "minimise" or "\min_{x}", which is what we do anyway."""
    word = line[0].text.lower()
    if len(line) > 3 and word in ("min", "max", "minimise", "minimize") and line[1].kind == "_":
        end = partners(line).get(2, 2) + 1
        if word == "max":
            raise Refusal("The formula is always minimised: in place of the maximum@ of f, type -(f).", line[0].at)
        if sign := next((token for token in line[:end] if token.kind in (*COMPARISONS, "=")), None):
            raise constraint(sign.at)
        return line[end:] or line
    is_order = word in ("minimise", "minimize") or (word == "min" and len(line) > 1 and line[1].kind not in CLOSERS)
    return line[1:] if is_order and len(line) > 1 and line[1].kind != "=" else line
