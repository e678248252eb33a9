"""Which square brackets are lists, where their entries end, and which superscripts are transposes."""

import re
from collections.abc import Collection
from itertools import pairwise

from hcdhz.formula.errors import Refusal
from hcdhz.formula.functions import ARRAY_FUNCTIONS, REDUCTIONS, SPELLINGS
from hcdhz.formula.read.refusals import decimal_comma
from hcdhz.formula.read.tokens import CLOSERS, ENDS_A_VALUE, LIST, MATRIX, Dialect, Token, outermost, partners, split

_JOINS = ("+", "-", "*", "/", "^", ",", ";", ":")
_BEGINS_AN_ENTRY = ("number", "word", "(", "[", LIST, "√")
_OF_ARRAYS = {LIST, MATRIX, "'", "@", "‖", "‖("}


def mark_lists(tokens: list[Token], *, has_data: bool, dialect: Dialect | None, is_code: bool) -> list[Token]:
    """The tokens with each list opened by LIST, and with "," and ";" where spaces and line breaks stood for them.

    [x + y]^2 stays a bracket. So does [x y], but in code, or as a whole definition where arrays are used.
    """
    if not any(token.kind == "[" for token in tokens):
        return tokens
    marked = _marked(tokens, lone=False, dialect=dialect if is_code else None)
    marked = _marked(marked, lone=True, dialect=None) if has_data or _uses_arrays(marked) else marked
    return _marked(marked, lone=False, dialect=dialect) if dialect and not is_code else marked


def _uses_arrays(tokens: list[Token]) -> bool:
    """Whether an array is listed, made, transposed or reduced. sum(…, i=1..n) runs over an index, not an array."""
    closers = partners(tokens)
    for position, (token, after) in enumerate(pairwise(tokens)):
        if token.kind in _OF_ARRAYS or after.kind in _OF_ARRAYS or token.text + after.text in ("^T", "||"):
            return True
        called = SPELLINGS.get(token.text) if after.kind == "(" else None
        if called in ARRAY_FUNCTIONS:
            return True
        if called in REDUCTIONS and len(split(tokens[position + 2 : closers[position + 1]], "=")) == 1:
            return True
    return False


def _marked(tokens: list[Token], *, lone: bool, dialect: Dialect | None) -> list[Token]:
    done: list[Token] = []
    openers: list[int] = []
    for token, after in zip(tokens, [*tokens[1:], None], strict=False):
        if token.kind in CLOSERS:
            openers.append(len(done))
        elif token.kind in CLOSERS.values() and done[start := openers.pop()].kind == "[":
            before, following = done[start - 1] if start else None, after.kind if after else "newline"
            if not _is_subscript(before, done[start]):
                is_whole = before is not None and before.kind == "=" and following in ("newline", ";", ",")
                is_likely = dialect in (Dialect.MATLAB, Dialect.JULIA) or following == "'" or (lone and is_whole)
                inside: list[Token] | None = done[start + 1 :]
                if dialect is not Dialect.PYTHON and (done[start + 1 :] or not dialect):
                    inside = _as_list(done[start + 1 :], is_likely=is_likely)
                if dialect is Dialect.JULIA:
                    _check_julias(done[start], done[start + 1 :], inside, after)
                if inside is not None:
                    done[start:] = [done[start]._replace(kind=LIST), *inside]
        done.append(token)
    return done


def _check_julias(opener: Token, written: list[Token], listed: list[Token] | None, after: Token | None) -> None:
    """Two of its brackets look like MATLAB's vectors, and are none."""
    if listed is None and len(split(written, ":")) > 1 and len(split(written, "?")) == 1:
        raise Refusal("In Julia the list@ holds one range, and not its numbers. For those, write (a:b).", opener.at)
    if listed and len(split(listed, ";")) == 1 and len(split(listed, ",")) > 1:
        is_row = (len(split(written, ",")) == 1) != (after is not None and after.kind == "'")
        if is_row and not (after and after.text in ("*", "'")):
            raise Refusal("In Julia the list@ is a row, which is read only before *. A vector is [1, 2].", opener.at)


def _is_subscript(before: Token | None, opener: Token) -> bool:
    """Whether a square bracket holds indices or a function's arguments."""
    if before is None:
        return False
    if before.kind == "method" or before.text == ".T" or (before.kind == "word" and before.text.lower() in SPELLINGS):
        return True
    return (
        before.text != "return"
        and before.end == opener.at
        and before.kind in ("word", "]", ")", "√")
        and not opener.marked
    )


def _as_list(inside: list[Token], *, is_likely: bool) -> list[Token] | None:
    if any(run and run[0].text == "for" for run in outermost(inside)):
        return inside
    rows = [row for part in split(inside, ";") for row in _rows(part)]
    if not rows:
        return None
    has_commas = any(len(split(row, ",")) > 1 for row in rows)
    entries = [_entries(row) for row in rows]
    flat = [token for row in rows for token in row]
    only_numbers = not any(token.kind == "word" for token in flat)
    # A number after a space cannot be a factor, so it must begin an entry.
    not_a_product = any(entry[0].kind in ("number", LIST) for row in entries for entry in row[1:])
    is_stacked = len(split(inside, ";")) > 1 or (len(rows) > 1 and (only_numbers or is_likely))
    is_spaced = any(len(row) > 1 for row in entries) and (only_numbers or not_a_product or is_likely)
    if not (has_commas or is_stacked or is_spaced or (len(flat) > 1 and flat[0].kind == LIST)):
        return None
    listed: list[Token] = []
    for row in entries:
        for position, entry in enumerate(row):
            if listed:
                mark = "," if position else ";"
                listed.append(Token(mark, mark, listed[-1].end, listed[-1].end))
            listed += entry
    return listed


def _rows(tokens: list[Token]) -> list[list[Token]]:
    """A line break begins a row, unless a comma or an operator carries the line on."""
    rows: list[list[Token]] = []
    for line in filter(None, split(tokens, "newline")):
        if rows and (rows[-1][-1].kind in _JOINS or (line[0].kind in _JOINS and not _is_sign(line, 0))):
            rows[-1] += line
        else:
            rows.append(line)
    return rows


def _is_sign(tokens: list[Token], position: int) -> bool:
    """As in MATLAB, the - in [1 -2] is a sign, and that in [1 - 2] is an operator."""
    token = tokens[position]
    return token.kind in ("+", "-") and position + 1 < len(tokens) and tokens[position + 1].at == token.end


def _entries(row: list[Token]) -> list[list[Token]]:
    entries = split(row[:-1] if row[-1].kind == "," else row, ",")
    if not all(entries):
        raise Refusal("The list@ has an empty entry. Remove a comma, or fill it in.", row[0].at)
    if row[-1].kind != "," and len(entries) == 1:
        return parted_by_spaces(row, ENDS_A_VALUE)
    for left, right in pairwise(entries):
        if left[-1].text.isdecimal() and left[-1].end + 1 == right[0].at and re.match(r"0\d", right[0].text):
            raise decimal_comma(left[-1], right[0])
    for entry in entries:
        for part in parted_by_spaces(entry, ENDS_A_VALUE)[1:]:
            if _is_sign(part, 0):
                advice = "Put a comma before it, or a space after it."
                raise Refusal(f"The sign@ could begin an entry or join two terms. {advice}", part[0].at)
    return entries


def parted_by_spaces(tokens: list[Token], ends: Collection[str]) -> list[list[Token]]:
    """The entries of a row without commas. `ends` are the kinds and the words that an entry can end with."""
    entries = [[tokens[0]]]
    depth = 0
    for position, (before, token) in enumerate(pairwise(tokens), start=1):
        depth += (before.kind in CLOSERS) - (before.kind in CLOSERS.values())
        begins = token.kind in _BEGINS_AN_ENTRY or _is_sign(tokens, position)
        if depth == 0 and (before.kind in ends or before.text.lower() in ends) and before.end < token.at and begins:
            entries.append([])
        entries[-1].append(token)
    return entries


def mark_transposes(tokens: list[Token], declared: Collection[str]) -> list[Token]:
    r"""The tokens with ^T, ^{\top} and, where t can be no variable, ^t as the sign "'"."""
    if not any(token.kind == "^" for token in tokens):
        return tokens
    letters = {"T"} - {*declared} | ({"t"} if "t" not in declared and _t_transposes(tokens) else set())
    done: list[Token] = []
    position = 0
    while position < len(tokens):
        token, (word, length) = tokens[position], _superscript(tokens, position)
        is_glued = word and length == 2 and word.text not in declared and word.text.lower() not in SPELLINGS
        if word and (word.text in letters or (word.text, word.marked) == ("T", True)):
            done.append(Token("'", "^" + word.text, token.at, tokens[position + length - 1].end))
        elif word and is_glued and not word.marked and word.text[0] in letters and len(word.text) < 5:
            done.append(Token("'", "^" + word.text[0], token.at, word.at + 1))  # x^TAx
            done.append(word._replace(text=word.text[1:], at=word.at + 1))
        else:
            done.append(token)
            length = 1
        position += length
    return done


def _superscript(tokens: list[Token], position: int) -> tuple[Token | None, int]:
    """The word in ^word or ^{word}, and how many tokens that takes."""
    if tokens[position].kind != "^":
        return None, 1
    kinds = [token.kind for token in tokens[position : position + 4]]
    if kinds == ["^", "{", "word", "}"]:
        return tokens[position + 2], 4
    return (tokens[position + 1], 2) if kinds[:2] == ["^", "word"] else (None, 1)


def _t_transposes(tokens: list[Token]) -> bool:
    """Whether t is only ever a superscript, in a text with arrays or in a product such as x^t x or x^t A x."""
    raised, likely = set(), any(token.kind in (LIST, MATRIX) for token in tokens)
    for position in range(1, len(tokens)):
        word, length = _superscript(tokens, position)
        base = tokens[position - 1]
        if word and word.text[0] == "t" and base.kind != "number" and base.text != "e":
            raised.add(word)
            following = [token.text for token in tokens[position + length :][:2] if token.kind != "*"]
            factor = word.text[1:] or "".join(following[:1])
            likely |= factor[:1].isupper() and factor.lower() not in SPELLINGS and factor not in ("E", "Pi")
            likely |= base.kind == "word" and factor == base.text
    return likely and not any(token.kind == "word" and token.text == "t" and token not in raised for token in tokens)
