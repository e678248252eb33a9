"""Start points: a list of numbers, a pattern that repeats up to n, or a formula in i and n."""

import re
from fractions import Fraction
from itertools import pairwise

import numpy as np

from hcdhz.formula.compile.arrays import Array
from hcdhz.formula.compile.graph import needed_for, work
from hcdhz.formula.compile.lowering import Lowering, NotWhole
from hcdhz.formula.compile.program import evaluate
from hcdhz.formula.compile.sizing import checked_size
from hcdhz.formula.errors import MAX_OPERATIONS, Refusal, placed_in, quoted
from hcdhz.formula.rational import Evaluation
from hcdhz.formula.read.grammar import read_closed, without_vectors
from hcdhz.formula.read.lists import parted_by_spaces
from hcdhz.formula.read.refusals import decimal_comma
from hcdhz.formula.read.tokens import CLOSERS, Token, partners, split, tokenize
from hcdhz.formula.tree import NUMBERS, Node

_PLAIN_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?")
_TRANSPOSE = re.compile(r"(?<=[)\]])(?:\^(?:T|\\top|\{(?:T|\\top)\})|[ᵀ'’])(?=[\s.,;$]*\Z)")
_LIKE = "Write numbers such as -1.2, 1 or a formula such as i/n."


def parse_start(text: str, n: int) -> Array:
    """The start point that `text` spells, as a new array of length n."""
    with placed_in(text):
        n = checked_size(n)
        plain = text.split(", ", n)
        if len(plain) <= n and all(map(_PLAIN_NUMBER.fullmatch, plain)):  # quick, and free of the limit on length
            point = np.tile(np.array(plain, dtype=np.float64), -(-n // len(plain)))[:n]
        else:
            point = _computed(_entries_of(text), n)
        if not np.isfinite(point).all():
            entry = np.flatnonzero(~np.isfinite(point))[0] + 1
            raise Refusal(f"Entry {entry} of the start point is not a finite number. {_LIKE}")
        return point


def rational_start(text: str, n: int) -> list[Fraction]:
    """For a text that `parse_start` has read."""
    trees, evaluation = [_tree(tokens) for tokens in _entries_of(text)], Evaluation()
    return [evaluation.value(trees[i % len(trees)], {"i": Fraction(i + 1), "n": Fraction(n)}) for i in range(n)]


def _entries_of(text: str) -> list[list[Token]]:
    tokens = tokenize(_TRANSPOSE.sub("", text))
    entries = _entries(_unwrapped(tokens))
    if not any(token.kind == "[" for token in tokens):
        _check_spaced_products(entries, text)
    return entries


def _tree(tokens: list[Token]) -> Node:
    return without_vectors(read_closed(tokens, ("i", "n")), f"an entry of the start point. {_LIKE}")


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Without "x0 =", "np.array", R's "c", the brackets round the whole list, and a last separator."""
    partners(tokens)
    sides = split(tokens, "=")
    if len(sides) == 2 and sides[0] and sides[0][0].kind == "word":
        tokens = sides[1]
    elif len(sides) > 2:
        raise Refusal(f"The start point takes no names: list the values in the variables' order. {_LIKE}")
    for _ in range(4):
        while tokens and tokens[-1].kind in (";", ",", "newline"):
            tokens = tokens[:-1]
        while tokens and (tokens[0].kind == "newline" or tokens[0].text in ("array", "c")):
            tokens = tokens[1:]
        if tokens and tokens[0].kind in ("(", "[", "{") and partners(tokens)[0] == len(tokens) - 1:
            tokens = tokens[1:-1]
    if not tokens:
        raise Refusal(f"The start point is empty. {_LIKE}")
    return tokens


def _entries(tokens: list[Token]) -> list[list[Token]]:
    """Semicolons part the entries if there are any, and commas are then decimal; else commas do; else spaces."""
    if dots := next((token for token in tokens if token.kind == "…"), None):
        advice = "A list repeats up to n by itself, and a formula such as i/n gives each entry."
        raise Refusal(f"I do not guess what the dots@ leave out. {advice}", dots.at)
    rows = [row for row in split(tokens, "newline") if row]
    if len(split(tokens, ";")) > 1 or (len(rows) > 1 and all(row[-1].kind != "," for row in rows)):
        entries = [_with_decimal_points(run) for run in split(tokens, ";", "newline") if run]
    else:
        entries = split([token for token in tokens if token.kind != "newline"], ",")
        _check_commas(entries)
    if not all(entries):
        raise Refusal(f"The start point has an empty entry. {_LIKE}")
    if len(entries) == 1:
        return _parted_by_spaces(entries[0])
    for entry in entries:
        if len(parts := _parted_by_spaces(entry)) > 1:
            advice = "Part all entries the same way: -1.2, 1 or, with decimal commas, -1,2; 1."
            raise Refusal(f"The start point@ mixes spaces with other separators. {advice}", parts[1][0].at)
    return entries


def _check_commas(entries: list[list[Token]]) -> None:
    """Refuse lists such as "1,5, 2,5" and "1,05", whose commas are more likely decimal ones."""
    pairs = [(left[-1], right[0]) for left, right in pairwise(entries) if left and right]
    tight = [a.text.isdecimal() and b.text.isdecimal() and a.end + 1 == b.at for a, b in pairs]
    spaced = [a.end + 1 < b.at for a, b in pairs]
    for (whole, fraction), is_tight in zip(pairs, tight, strict=True):
        if is_tight and (any(spaced) or re.match(r"0\d", fraction.text)):
            raise decimal_comma(whole, fraction)


def _check_spaced_products(entries: list[list[Token]], text: str) -> None:
    """Outside MATLAB's square brackets, "2 pi" is as likely one entry as two."""
    for left, right in pairwise(entries):
        gap = text[left[-1].end : right[0].at]
        is_number = left[-1].kind == "number" and all(token.kind in ("+", "-") for token in left[:-1])
        if gap == " " and is_number and right[0].kind in ("word", "√"):
            raise Refusal("The space@ could part two entries or make a product. Write a comma or *.", left[-1].end)


def _with_decimal_points(tokens: list[Token]) -> list[Token]:
    runs = split(tokens, ",")
    joined = runs[0]
    for run in runs[1:]:
        is_tight = joined and run and joined[-1].end + 1 == run[0].at
        if not (is_tight and joined[-1].text.isdecimal() and re.fullmatch(r"\d+([eE].*)?", run[0].text)):
            return tokens
        number = joined[-1]._replace(text=f"{joined[-1].text}.{run[0].text}", end=run[0].end)
        joined = [*joined[:-1], number, *run[1:]]
    return joined


def _parted_by_spaces(tokens: list[Token]) -> list[list[Token]]:
    """As in MATLAB, [1 -2] has two entries and [1 - 2] has one. A formula in i or n is never parted."""
    if any(token.text in ("i", "n") for token in tokens):
        return [tokens]
    return parted_by_spaces(tokens, ("number", *CLOSERS.values(), "pi", "e"))


def _computed(entries: list[list[Token]], n: int) -> Array:
    if len(entries) > n:
        advice = "Remove some. With decimal commas, part the entries by semicolons: -1,2; 1."
        raise Refusal(f"The start point has {len(entries)} entries, but the formula has only {n}. {advice}")
    lowering = Lowering(n)
    graph = lowering.graph
    lowering.names["n"] = graph.number(n)
    values = []
    for offset, tokens in enumerate(entries):
        tree = _tree(tokens)
        for node in tree.walk():
            if node.kind == "item" or (node.kind == "name" and node.text in tree.free - NUMBERS - {"i", "n"}):
                raise Refusal(f"{quoted(node.text)}@ has no value in a start point. {_LIKE}", node.at)
        i = graph.ramp(offset + 1, len(entries), graph.range(len(range(offset, n, len(entries)))))
        try:
            values.append(lowering.lower(tree, {"i": i}))
        except NotWhole as fraction:
            raise Refusal(f"{fraction}. Round it with floor(…).", fraction.at) from None
    if work(needed_for(*values)) > MAX_OPERATIONS:
        raise Refusal(f"The start point takes more than {MAX_OPERATIONS:,} operations. Write a shorter formula.")
    point = np.empty(n)
    for offset, computed in enumerate(evaluate(*values)):
        point[offset :: len(entries)] = computed
    return point
