"""Tokens to lines, in which every block has a head line and closes with "end", whatever the language."""

from itertools import pairwise

from hcdhz.formula.read.lines import OPERATORS, assignment, is_bare_head, without_commas
from hcdhz.formula.read.tokens import (
    COMPARISONS,
    ENDS_A_VALUE,
    Dialect,
    Line,
    Token,
    kind_at,
    outermost,
    partners,
    split,
)

PARTS_OF_A_BLOCK = ("else", "elif", "elseif", "except", "finally", "catch", "case", "otherwise")
ENDS = ("end", "endif", "endfor", "endwhile", "endfunction", "endswitch")
_PYTHONS_HEADS = ("def", "class", "for", "while", "if", "with", "try", "match", *PARTS_OF_A_BLOCK)
_HEADS = ("if", "elseif", "for", "while", "function")
_GOES_ON = (*OPERATORS, *COMPARISONS, "update", "&", "?", "%", "@")
_JOINS = ("*", "/", "^")  # no statement begins with these, so such a line goes on from the one above


def keyword(line: Line) -> str:
    """The first word, unless the line gives it a value."""
    is_named = kind_at(line, 1) in ("=", "update")
    return line[0].text if line[0].kind == "word" and not (line[0].marked or is_named) else ""


def code_lines(tokens: Line, dialect: Dialect, text: str) -> list[Line]:
    if dialect is Dialect.R:
        lines = _braced(tokens)
    elif dialect is Dialect.PYTHON:
        lines = indented(_rows(tokens, text), text)
    else:
        separators = (";", ",") if dialect is Dialect.MATLAB else (";",)
        rows = [run for row in _rows(tokens) for run in split(row, *separators) if run]
        lines = [line for row in rows for line in _parted(row)]
    lines = [[token for token in line if token.kind != "newline"] for line in lines]
    return [part for line in lines for part in (without_commas(line) if assignment(line) else [line]) if part]


def _rows(tokens: Line, python: str = "") -> list[Line]:
    """A line runs on only where the language would otherwise reject it."""
    rows: list[Line] = []
    for row in filter(None, split(tokens, "newline")):
        is_head = bool(rows and python) and rows[-1][-1].kind == ":"
        is_deeper = bool(rows and python) and _column(row[0], python) > _column(rows[-1][0], python)
        joins = row[0].kind in _JOINS or (is_deeper and row[0].kind in ("+", "-"))
        if rows and not is_head and (_is_open(rows[-1]) or joins):
            rows[-1] += row
        else:
            rows.append(row)
    return rows


def _is_open(line: Line) -> bool:
    return line[-1].kind in _GOES_ON or line[-1].text == "or"


def _column(token: Token, text: str) -> int:
    return token.at - text.rfind("\n", 0, token.at)


def _word(text: str, place: Token) -> Token:
    return Token("word", text, place.at, place.at)


def indented(rows: list[Line], text: str) -> list[Line]:
    """Python's blocks. A function whose indentation was lost in copying ends at its "return"."""
    lines: list[Line] = []
    columns: list[int] = []  # of the heads of the open blocks; 0 for such a function
    for row, following in pairwise([*rows, []]):
        column = _column(row[0], text)
        while columns and column + (keyword(row) in PARTS_OF_A_BLOCK) <= columns[-1]:
            lines.append([_word("end", row[0])])
            columns.pop()
        for line in filter(None, split(row, ";")):
            line = (
                [_word("def", line[0]), *line] if is_bare_head(line) and keyword(line) not in _PYTHONS_HEADS else line
            )
            head, *rest = split(line, ":")
            if rest and keyword(line) in _PYTHONS_HEADS:
                lines.append(head)
                line = line[len(head) + 1 :]
                is_flat = head[0].text == "def" and not line and following and _column(following[0], text) <= column
                columns += [] if head[0].text in PARTS_OF_A_BLOCK else [0 if is_flat else column]
            lines += [line] if line else []
            if line and keyword(line) == "return" and columns[-1:] == [0]:
                lines.append([_word("end", line[0])])
                columns.pop()
    return lines


def _parted(row: Line) -> list[Line]:
    """MATLAB and Julia let a block stand on one line: for i in 1:n s += x[i] end."""
    lines: list[Line] = [[]]
    is_head = has_if = False  # of the last line
    for piece in outermost(row):
        token, last = piece[0], lines[-1][-1] if lines[-1] else None
        if last:
            is_complete = last.kind in ENDS_A_VALUE and last.text not in (*_HEADS, "in", "or")
            begins = token.kind in ("word", "number") and token.text not in ("in", "or") and last.end < token.at
            stands_alone = token.text in (*ENDS, "elseif") or (token.text == "else" and not has_if)
            stood_alone = last.text in ("begin", *ENDS) or (last.text == "else" and not has_if)
            if (is_head and is_complete and begins) or stands_alone or stood_alone:
                lines.append([])
                is_head, has_if, last = False, False, None
        is_head |= token.text in _HEADS and (not last or last.kind == "=")
        has_if |= token.text == "if"
        lines[-1] += piece
    if any(token.kind == "@." for token in row):  # Julia's macro, which puts a dot before every sign
        lines = [
            [t._replace(text=f".{t.kind}") if t.kind in ("*", "/", "^", "=") else t for t in line if t.kind != "@."]
            for line in lines
        ]
    return [line for line in lines if line]


def _braced(tokens: Line) -> list[Line]:
    """R's blocks, whose bodies are one statement or a pair of braces."""
    waiting, lines = outermost(tokens)[::-1], []

    def begins(*kinds: str) -> bool:
        """Whether this comes next, after any line breaks, which are then passed."""
        following = next((k for k in range(len(waiting) - 1, -1, -1) if waiting[k][0].kind != "newline"), -1)
        if found := following >= 0 and (not kinds or waiting[following][0].text in kinds):
            del waiting[following + 1 :]
        return found

    def statement() -> None:
        line: Line = []
        while waiting and (token := waiting[-1][0]).kind != ";":
            if token.kind == "newline" and line and not (begins() if _is_open(line) else begins(*_JOINS)):
                break
            if token.text == "else" and line and "if" not in [earlier.text for earlier in line]:
                break
            piece = waiting.pop()
            if piece[0].kind == "{" and not line:
                return lines.extend(_braced(piece[1:-1]))
            piece = piece if piece[0].kind == "{" else _without_inline_blocks(piece)
            line += piece if piece[0].kind not in ("newline", ",") or line else []
            word = piece[0].text
            is_first = not line[1:] or line[-2].kind == "="
            if word in ("for", "while", "if", "function", "repeat") and waiting and is_first:
                lines.append(line + (waiting.pop() if word != "repeat" else []))
                statement()
                if word == "if" and begins("else"):
                    lines.append(waiting.pop())
                    statement()
                return lines.append([_word("end", piece[0])])
        return lines.extend([line] if line else [])

    while waiting:
        statement()
        if waiting and waiting[-1][0].kind == ";":
            waiting.pop()
    return lines


def _without_inline_blocks(piece: Line) -> Line:
    """A function that is an argument must be one expression."""
    pairs = partners(piece)
    for start, token in enumerate(piece):
        brace = pairs.get(start + 1, start) + 1
        if token.text == "function" and brace in pairs and split(piece[brace + 1 : pairs[brace]], "=")[1:]:
            problem = "I cannot follow a function of several statements@ inside a call. Give it a name above that line."
            return [*piece[:start], token._replace(kind="unknown", text=problem), *piece[start + 1 :]]
    return piece
