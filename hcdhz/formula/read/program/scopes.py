"""What each name stands for at a point of a program, and what can be told of a value before its shape is known."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import ChainMap, Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, MutableMapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain, count
from typing import NamedTuple

from hcdhz.formula.errors import MAX_NODES, TOO_LARGE, Refusal
from hcdhz.formula.functions import COMPARE, FUNCTIONS
from hcdhz.formula.linear import Linear, constant, difference, linear
from hcdhz.formula.read.names import Context, whole_name
from hcdhz.formula.read.program.syntax import Statement
from hcdhz.formula.read.routines import Routine
from hcdhz.formula.read.tokens import GREEK_LETTERS, Dialect
from hcdhz.formula.tree import CONDITIONS, END, LOOPS, NONE, Node, Times, name, unused_index

_KEEP_THE_RANK = {"add", "neg", "mul", "div", "pow", "cases", *CONDITIONS, *FUNCTIONS}
_KEEP_THE_RANK |= {"put", "rows", "shape", "squeeze", "array", "cumsum", "diff", "roll"}


@dataclass(frozen=True)
class Definition:
    tree: Node
    at: int  # where its name lies in the text
    start: int  # and its right-hand side
    end: int


class Value(NamedTuple):
    tree: Node
    owners: frozenset[int] = frozenset()  # the arrays whose memory it may share
    since: int = 0  # how many changes in place had been made when it was named


class Closure(NamedTuple):
    statement: Statement
    routine: Routine
    scope: Scope  # in which its free names are found when it is called
    snapshot: Scope  # and as they were when it was defined


Binding = Value | Closure | Refusal  # a Refusal is raised only if the name is used


@dataclass(eq=False)
class Scope:
    outer: Scope | None = None
    names: dict[str, Binding] = field(default_factory=dict)
    function: Statement | None = None
    assignments: Counter[str] = field(default_factory=Counter)  # how many statements give each name a value
    path: list[Node] = field(default_factory=list)  # the conditions under which the current statement is reached
    exits: list[tuple[list[Node], Node]] = field(default_factory=list)  # each "return" so far: its path and its value

    def visible(self) -> dict[str, Binding]:
        return (self.outer.visible() if self.outer else {}) | self.names

    def holder(self, word: str) -> Scope:
        return self.outer.holder(word) if self.outer and word not in self.names else self

    def find(self, word: str) -> Binding | None:
        return self.holder(word).names.get(word)


class _Facts(NamedTuple):
    rank: int = 2  # the most axes that it can have
    form: Linear | None = None
    length: Linear | None = None
    is_count: bool = False  # made of whole numbers, indices and sizes
    is_list: bool = False
    varies: bool = False


class Scopes:
    """A value is a tree over the variables and `definitions`, in which no name is given a value twice."""

    def __init__(self, context: Context, reserved: Collection[str] = ()) -> None:
        self.context, self.dialect = context, context.dialect
        self.first = int(not context.like_python)  # the first index
        self.shares_arrays = self.dialect in (Dialect.PYTHON, Dialect.JULIA)  # between names: assigning copies nothing
        self.scope = Scope()
        self.definitions: dict[str, Definition] = {}
        self.taken = {*reserved, *context.variables}  # the names that a new definition must avoid
        self.facts: MutableMapping[str, _Facts] = {
            "n": _Facts(0, {"n": 1}, is_count=True),
            END: _Facts(0, is_count=True),
        }
        self.facts.update(dict.fromkeys(("pi", "e", NONE), _Facts(0)))
        self.rank_of_variables = 1
        self.sizes: dict[str, int] = {}  # of a point that is unpacked
        self.spans: dict[str, tuple[Node, ...]] = {}  # the indices that are running, with their first and last values
        self.branches = 0  # that are open, and depend on something
        self.changes: list[tuple[frozenset[int], tuple[Scope, str] | None, Refusal]] = []  # in place, and by which name
        self.is_repeated = False  # the statements are followed more than once, so their numbers get no controls
        self._parsed: dict[Hashable, object] = {}  # such statements, by their tokens and all that the grammar is told
        self._owners = count()
        self._versions: dict[str, Iterator[int]] = defaultdict(lambda: count(2))
        self._work = 0

    def spend(self, work: int, at: int) -> None:
        self._work += work
        if self._work > 5 * MAX_NODES:
            raise Refusal(TOO_LARGE, at)

    def lookup(self, word: str) -> Value | Closure | None:
        binding = self.scope.find(word)
        if isinstance(binding, Refusal):
            raise binding.with_traceback(None)
        if isinstance(binding, Value):
            for owners, changer, refusal in self.changes[binding.since :]:
                is_by_another = changer != (self.scope.holder(word), word)
                if owners & binding.owners and is_by_another and not self.is_single(binding.tree):
                    raise Refusal(str(refusal).replace("{other}", word), refusal.at)
        return binding

    def fresh(self, tree: Node, owners: frozenset[int] = frozenset()) -> Value:
        return Value(tree, owners or frozenset({next(self._owners)}), len(self.changes))

    def named(self, word: str, tree: Node, at: int, span: tuple[int, int] | None = None) -> Node:
        """The tree under a name of its own, where it is the same for every index and in every branch.

        A number that is named gets a control, so it must stand in the text, at `span`.
        """
        self.spend(tree.size, at)
        if self.spans or self.branches or tree.kind == "name" or tree.is_empty_list:
            return tree
        if self.form(tree) == {"n": 1} or (tree.literal is not None and not (span and math.isfinite(tree.literal))):
            return tree
        stem = shown(word) or "t"
        stems = (stem, *[f"{stem}_new"] * (stem[-1].isdigit() or stem in self.context.variables))
        versions = chain(stems, (f"{stems[-1]}{k}" for k in self._versions[stems[-1]]))
        is_size = stem == "n" and not self.scope.outer  # inside a function, n is a name like any other
        unique = next(each for each in versions if each not in self.taken and (each != "n" or is_size))
        self.define(unique, Definition(tree, at, *(span or (at, at))))
        return name(unique, at)

    def define(self, unique: str, line: Definition) -> None:
        tree = line.tree
        self.taken.add(unique)
        self.definitions[unique] = line
        facts = (self.rank, self.form, self._length, self.is_count, self.is_list, self.varies)
        self.facts[unique] = _Facts._make(fact(tree) for fact in facts)

    def stand_in(self, start: Node) -> Node:
        """A name for what a value is when a pass of a loop begins."""
        text = f"carried {next(self._owners)}"
        self.facts[text] = _Facts(self.rank(start), is_list=self.is_list(start))
        return name(text, start.at)

    @contextmanager
    def running(self, wanted: str, array: Node) -> Iterator[Node]:
        """A new name, which hides no other, for each entry of an array in turn."""
        taken, wanted = {*self.taken, *self.spans, "n", "e", "pi", ""}, shown(wanted)
        index = unused_index(taken) if wanted in taken else wanted
        self.context.indices.add(index)
        self.spans[index] = array.parts[:2] if self.counts(array) else (name(index, array.at),) * 2
        self.facts[index] = (
            _Facts(0, {index: 1}, None, True) if self.counts(array) else _Facts(max(self.rank(array) - 1, 0))
        )
        try:
            yield name(index, array.at)
        finally:
            del self.spans[index], self.facts[index]

    def counts(self, array: Node) -> bool:
        """Whether this is a range of whole numbers."""
        return array.kind == "range" and self.is_count(array.parts[0]) and self.is_count(array.parts[2])

    def varies(self, tree: Node) -> bool:
        words = tree.mentions() - {*self.context.constants}
        return not self.is_count(tree) and any(word not in self.facts or self.facts[word].varies for word in words)

    def form(self, tree: Node) -> Linear | None:
        return linear(tree, self.leaf)

    def constant(self, tree: Node) -> float | None:
        return constant(self.form(tree))

    def leaf(self, node: Node) -> Linear | None:
        match node.kind:
            case "name":
                return self.facts.get(node.text, _Facts()).form
            case "single":
                return self.form(node.parts[0])
            case "call" if node.text == "len" and not node.parts[1:]:
                return self._length(node.parts[0])
            case "compare" if (gap := constant(difference(node.parts[0], node.parts[1], self.leaf))) is not None:
                return {"": float(COMPARE[node.text](gap, 0))}
            case "and" | "or":
                truths = {None if value is None else bool(value) for value in map(self.constant, node.parts)}
                decisive = node.kind == "or"
                return {"": float(decisive)} if decisive in truths else None if None in truths else {"": 1.0 - decisive}
        return None

    def _length(self, array: Node) -> Linear | None:
        if array.kind == "name":
            return self.facts[array.text].length if array.text in self.facts else {"n": 1}
        if array.is_call("array") or (array.kind == "put" and not self.first):
            return self._length(array.parts[0])
        is_listed = array.kind in ("list", "stack") or array.is_call("concatenate")
        is_flat = (array.kind == "list" and not self.first) or (is_listed and all(map(self.is_single, array.parts)))
        return {"": len(array.parts)} if is_flat else None

    def is_single(self, tree: Node) -> bool:
        """Whether this is certainly one number."""
        return self.rank(tree) == 0

    def rank(self, tree: Node) -> int:
        self.spend(1, tree.at)
        if tree.kind == "name":
            return self._rank_of(tree.text)
        if tree.kind in ("number", "single") or tree.is_call("len", "norm", "trace"):
            return 0
        if tree.kind in (*LOOPS, "each"):  # each index is counted as one number, unless it runs over a matrix
            outer, arrays = self.facts, tree.parts[1:] if tree.kind == "each" else ()
            inner = _Facts(max([0, *(self.rank(array) - 1 for array in arrays)]))
            self.facts = ChainMap(dict.fromkeys(tree.text.split(","), inner), outer)
            rank, self.facts = self.rank(tree.parts[0 if arrays else 2]), outer
            return rank + bool(arrays)
        ranks = [self._rank_of(tree.text)] if tree.kind == "item" else []
        ranks = [*ranks, *map(self.rank, tree.parts)] or [0]
        match tree.text if tree.kind == "call" else tree.kind:
            case "item" | "entry":
                return max(ranks[0] - ranks[1:].count(0), 0) if not self.first else min(2, sum(ranks[1:]))
            case "mul" | "dot" if not self.first and (tree.kind == "call" or set(tree.text) == {Times.MATRIX}):
                return max(sum(ranks) - 2 * len(ranks[1:]), 0) if all(ranks) else max(ranks)
            case "sum" | "prod" | "mean" if (
                tree.parts[1:] or tree.parts[0].kind == "rows" or self.dialect is Dialect.MATLAB
            ):
                return max(ranks[0] - 1, 0)
            case "sum" | "prod" | "mean":
                return 0
            case "list" | "stack":
                return 1 + max(ranks)
            case "range" | "all" | "arange" | "linspace" | "flatten":
                return 1
            case "zeros" | "ones" if not self.first:
                return 1 + (tree.parts[0].kind == "list" or (tree.parts[0].kind == "shape" and ranks[0] > 1))
            case "join" | "tile" | "concatenate" if not self.first:
                return max(*ranks, 1)
            case kind if kind in _KEEP_THE_RANK:
                return max(ranks)
        return 2

    def _rank_of(self, word: str) -> int:
        return self.facts[word].rank if word in self.facts else self.rank_of_variables

    def is_count(self, tree: Node) -> bool:
        if tree.kind in ("name", "number"):
            return self.facts.get(tree.text, _Facts()).is_count or (tree.literal or 0.5) % 1 == 0 or tree.literal == 0
        if tree.is_call("len", "floor", "ceil"):
            return tree.text == "len" or self.is_single(tree)
        return tree.kind in ("add", "neg", "mul", "pow", "call") and all(map(self.is_count, tree.parts))

    def is_list(self, tree: Node) -> bool:
        """Whether this is one of Python's own lists, which + joins and * repeats."""
        match tree.kind:
            case "name":
                return self.facts.get(tree.text, _Facts()).is_list
            case "item" if tree.parts[0].kind in ("range", "all"):
                return self.is_list(name(tree.text, tree.at))
            case "put" | "cases" | "entry" if tree.kind != "entry" or tree.parts[1].kind in ("range", "all"):
                return self.is_list(tree.parts[tree.kind == "cases"])
        return self.dialect is Dialect.PYTHON and tree.kind in ("list", "each", "join")


def shown(word: str) -> str:
    """A name of the code as the echo and the controls can spell it."""
    if spelled := whole_name(word):
        return spelled
    letters = "".join(GREEK_LETTERS.get(letter, letter) for letter in unicodedata.normalize("NFKC", word))
    return re.sub(r"[\W_]+", "_", letters).lstrip("_0123456789").rstrip("_")
