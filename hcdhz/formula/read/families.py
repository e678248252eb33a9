"""Arrays that are given entry by entry: A[i, j] = …, t_i = 0.1 i, r_i(x) = …, or y_1 = 1.5, y_2 = 2.25."""

import re
from collections import defaultdict
from itertools import count, takewhile

from hcdhz.formula.read.lines import assignment, is_range
from hcdhz.formula.read.routines import Routine, names_in, words_in
from hcdhz.formula.read.tokens import LIST, Line, Token, kind_at, partners, split


def without_arguments(lines: list[Line]) -> list[Line]:
    """Papers write residuals as r_i(x) or f_1(x), f_2(x). Where r_i(x) occurs, each is only an entry of r."""
    calls = [
        (k, name, after, line[after + 1 : pairs[after]])
        for k, (line, pairs) in enumerate(zip(lines, map(partners, lines), strict=True))
        for name, _, after in names_in(line)
        if re.fullmatch(r"[^\W\d_]+(?:_[ijk]|\d+)", name) and kind_at(line, after) == "("
    ]
    defined = {_stem(name): inside for k, name, at, inside in calls if kind_at(lines[k], at + len(inside) + 2) == "="}
    stems = {_stem(name) for _, name, _, _ in calls if "_" in name} & defined.keys()
    lines = [list(line) for line in lines]
    for k, name, after, inside in reversed(calls):
        if _stem(name) in stems and [t.text for t in inside] == [t.text for t in defined[_stem(name)]]:
            del lines[k][after : after + len(inside) + 2]
    return lines


def _stem(name: str) -> str:
    return name.partition("_")[0].rstrip("0123456789")


def with_numbered_entries(lines: list[Line], routines: list[Routine]) -> list[Line]:
    """After y_1 = … and y_2 = …, a text that uses y_i gets the line y = [y_1; y_2]."""
    named = {defined.name: k for k, line in enumerate(lines) if (defined := assignment(line))}
    inside = [*(line for routine in routines for line in routine.lines), *lines]
    indexed = {word[:-2] for word in words_in(inside) if re.fullmatch(r".+_[ijk]", word) and word not in named}
    lines = list(lines)
    for stem in sorted(indexed - named.keys() - {name for routine in routines for name in routine.parameters}):
        if len(entries := list(takewhile(named.__contains__, (f"{stem}{k}" for k in count(1))))) > 1:
            at = max(lines[named[entry]][-1].at for entry in entries)
            listed = [token for entry in entries for token in (Token("word", entry, at, at), Token(";", ";", at, at))]
            signs = [Token(kind, kind[0], at, at) for kind in ("=", LIST, "]")]
            lines.append([Token("word", stem, at, at), *signs[:2], *listed[:-1], signs[2]])
    return lines


def arrays_by_entries(lines: list[Line], routines: list[Routine]) -> tuple[list[Line], list[Routine], list[Routine]]:
    """The other lines, the arrays such as A[i, j] = …, and the functions that remain."""
    found = [_by_entries(line) for line in lines]
    if not (routines or any(found)):
        return lines, [], []
    uses: dict[str, list[tuple[Line, bool]]] = defaultdict(list)  # the line, and whether "(" follows
    for line in (*lines, *(line for routine in routines for line in routine.lines)):
        for word, _, after in names_in(line):
            for name in {word, _stem(word), *(word if len(word) < 5 else ())}:
                uses[name].append((line, kind_at(line, after) == "("))

    def is_array(routine: Routine, own: list[Line]) -> bool:
        if not routine.name or routine.defaults or len(routine.parameters) > 2:
            return False
        elsewhere = (is_called for line, is_called in uses[routine.name] if line is not own[0])
        is_indexed = any(routine.bracket != "(" or not is_called for is_called in elsewhere)
        return bool(ranges_after(routine)) or (set(routine.parameters) <= set("ijk") and is_indexed)

    found = [array if array and is_array(array, [line]) else None for array, line in zip(found, lines, strict=True)]
    arrays = [*filter(None, found), *(routine for routine in routines if is_array(routine, routine.lines))]
    rest = [line for line, array in zip(lines, found, strict=True) if not array]
    return rest, arrays, [routine for routine in routines if routine not in arrays]


def _by_entries(line: Line) -> Routine | None:
    """A_{ij} = 1/(i + j) or b_i = i/n, as if written A[i, j] = …. A constant such as k_j = 2 is none."""
    defined = assignment(line)
    stem, _, letters = defined.name.partition("_") if defined else ("", "", "")
    if not defined or not 0 < len(letters) < 3 or not set(letters) <= set("ijk"):
        return None
    short = [token.text for token in defined.right if token.kind == "word" and len(token.text) < 3]
    if not set(letters) & {letter for word in short for letter in word}:
        return None
    return Routine(stem, defined.at, list(letters), [], [defined.right], bracket="[")


def ranges_after(routine: Routine) -> list[Line]:
    """The runs i=1..m and j=1..m at the end of A[i, j] = …, i=1..m, j=1..m."""
    runs = split(routine.lines[0], ",")[1:] if len(routine.lines) == 1 else []
    return runs if all(map(is_range, runs)) else []
