"""Giving names their values. In Python and Julia, a change in place also reaches every other name of the array."""

import re
from abc import ABC
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.read.program.scopes import Closure, Value
from hcdhz.formula.read.program.syntax import Kind, Statement, assigned, is_subscripted, spelled, walk
from hcdhz.formula.read.program.values import Values
from hcdhz.formula.read.refusals import too_early
from hcdhz.formula.read.routines import words_in
from hcdhz.formula.read.tokens import Dialect, Line, Token, partners, split
from hcdhz.formula.tree import CONDITIONS, END, Node, call, name, number, plus

_A_SIZE = re.compile(r"len \( \w+ \)|\w+ \.(?:size|shape)")
_KEEP_INTEGERS = ("array", "asarray", "arange", "full", "zeros_like", "ones_like", "copy", "tile", "range", "for", "in")


class Assignments(Values, ABC):
    _integers: frozenset[int] = frozenset()  # the NumPy arrays that can hold nothing else

    def bind(self, word: str, value: Value, at: int, source: Line | None = None) -> None:
        """A number that stands in the text gets a control, unless it is only where a total starts."""
        is_start = value.tree.literal in (0, 1) and self.scope.assignments[word] > 1
        is_typed = source and not (is_start or self.is_repeated or words_in([source]))
        place = (source[0].at, source[-1].end) if source and is_typed else None
        self.scope.names[word] = value._replace(tree=self.named(word, value.tree, at, place))

    def assign(self, statement: Statement) -> None:
        sign, line, targets = statement.word, statement.line, statement.targets
        if targets[1:]:
            values = self._unpacked(line, sum(bool(target[0].text) for target in targets))
        elif sign.kind == "update":
            values = [(self._updated(targets[0], sign, line), [])]
        else:
            values = [(self.value(line), line)]
        for word, target, (value, source) in zip(statement.names, targets, values, strict=False):
            at, old = target[0].at, self.scope.find(word)
            if word in self.free and not self.scope.outer and word not in (*words_in([line]), *self.context.variables):
                raise too_early(name(word, at))
            if is_subscripted(target):
                value, source = self.fresh(self._put(target, value.tree)), []
            elif self._holds_integers(value.tree, source):
                self._integers |= value.owners
            if self.is_in_place(statement) and isinstance(old, Value):
                problem = f'{quoted(word)} and "{{other}}" are one array, which is changed in place@.'
                self._changed(word, Refusal(f"{problem} From there on, use only {word}.", sign.at), by_itself=True)
                value = self.fresh(value.tree, old.owners)
            self.bind(word, value, at, source)

    def _updated(self, target: Line, sign: Token, line: Line) -> Value:
        if sign.text == "append" or (sign.text == "+=" and self.is_list(self.value(target).tree)):
            return self.fresh(self.simplified(Node("join", sign.at, self.value(target).tree, self.value(line).tree)))
        text = sign.text.removesuffix("=")
        operator = sign._replace(kind={"**": "^", "//": "%"}.get(text, text[-1]), text=text)
        opener, closer = (Token(kind, kind, line[-1].end, line[-1].end) for kind in "()")
        return self.fresh(self.value([*target, operator, opener, *line, closer]).tree)

    def _unpacked(self, line: Line, count: int) -> list[tuple[Value, Line]]:
        at, is_matlab = line[0].at, self.dialect is Dialect.MATLAB
        line = line[1:] if is_matlab and line[0].text == "deal" else line
        line = line[1:-1] if partners(line).get(0) == len(line) - 1 > 1 else line
        sources = [source for source in split(line, ",") if source]
        if len(sources) == count > 1:
            return [(self.value(source), source) for source in sources]
        whole = self.value(line[:-2] if [token.kind for token in line[-2:]] == ["…", ","] else line)  # Julia's (p...,)
        length = self.constant(call("len", at, whole.tree)) or count
        if (is_matlab and whole.tree.kind != "shape") or length < count or (length > count and not self.first):
            raise Refusal(f"The line@ lists {count} names, but not {count} values.", at)
        if self.is_the_point(whole.tree) and not self.first:
            self.sizes[whole.tree.text] = count
        entries = (self.entry(whole.tree, [number(self.first + k, at)]) for k in range(count))
        parts = whole.tree.parts if whole.tree.kind == "list" else entries
        return [(self.fresh(part, whole.owners), []) for part in parts]

    def _put(self, target: Line, value: Node) -> Node:
        """The array that an assignment to some of its entries leaves."""
        at, word = target[0].at, target[0].text
        if not (held := self.scope.find(word)) and self.dialect is Dialect.MATLAB:
            self.scope.names[word] = self.fresh(Node("list", at))
        if isinstance(held, Value) and held.owners & self._integers and not self.is_count(value):
            problem = f"{quoted(word)}@ holds integers, so NumPy would cut off what is put in it."
            raise Refusal(f"{problem} If that is not meant, make it with dtype=float.", at)
        place, later = self.written(target), list[Node]()
        if place.kind == "entry":  # A[i][j]
            place, *later = place.parts
        if place.kind != "item" or (later and any(part.kind in ("range", "all") for part in place.parts)):
            raise Refusal("I cannot tell which entries are changed@. Write it like r[i] = 1.", at)
        old = self.resolved(name(place.text, at))
        if later and self.is_list(old):
            raise Refusal("The rows of a list@ may be one and the same. Make it an np.array, and write A[i, j].", at)
        indices = self.wrapped([self.resolved(index) for index in (*place.parts, *later)])
        if len(indices) == 1 and indices[0].kind in CONDITIONS and self.is_single(value):  # a mask
            return Node("cases", at, indices[0], value, old)
        if len(indices) == 1 and indices[0].same_as(plus(name(END, at), by=1)):
            return self.simplified(call("concatenate", at, old, value))
        return Node("put", at, old, value, *indices)

    def _holds_integers(self, tree: Node, source: Line) -> bool:
        """Whether NumPy makes this array of nothing but whole numbers."""
        if self.dialect is not Dialect.PYTHON or not source or self.is_single(tree) or self.is_list(tree):
            return False
        text = _A_SIZE.sub("1", spelled(source, ""))
        own = {*re.findall(r"\bfor (\w+) in range", text), *_KEEP_INTEGERS}
        values = [self.scope.find(word) for word in re.findall(r"\b[^\W\d]\w*", text) if word not in own]
        return not re.search(r"\d\.|\.\d|\d[eE]|/", text) and all(
            isinstance(value, Value) and (self.is_count(value.tree) or value.owners & self._integers)
            for value in values
        )

    def is_in_place(self, statement: Statement) -> bool:
        if statement.kind is not Kind.ASSIGN or not self.shares_arrays:
            return False
        sign = statement.word
        is_updated = sign.kind == "update" if self.dialect is Dialect.PYTHON else sign.text.startswith((".", "append"))
        return is_updated or any(map(is_subscripted, statement.targets))

    def _changed(self, word: str, refusal: Refusal, *, by_itself: bool = False) -> None:
        old = self.scope.find(word)
        if self.shares_arrays and isinstance(old, Value) and not self.is_single(old.tree):
            self.changes.append((old.owners, (self.scope, word) if by_itself else None, refusal))

    @contextmanager
    def refusing_later(self, statement: Statement) -> Iterator[None]:
        """A statement that cannot be read spoils the names that it may change. If f needs none, it does not matter."""
        try:
            yield
        except Refusal as refusal:
            self.spend(0, statement.word.at)  # the limit on work is never put off
            inside = [*walk([statement])]
            is_loop = statement.kind is Kind.FOR or statement.word.text in ("while", "repeat")
            jumps = (Kind.RETURN,) if is_loop else (Kind.RETURN, Kind.CONTINUE, Kind.BREAK)
            if not self.dialect or any(each.kind in jumps for each in inside):
                raise
            for each in inside:
                self.spoil(each.line, refusal)
                for word in each.names if self.is_in_place(each) else ():
                    self._changed(word.partition(".")[0], refusal)
            self.scope.names |= dict.fromkeys(assigned([statement]), refusal)

    def spoil(self, line: Line, refusal: Refusal, *, is_wholly: bool = False) -> None:
        """Mark the arrays that the calls in a line may change in place."""
        words = words_in([line])
        bodies = [each.statement.body for each in map(self.scope.find, words) if isinstance(each, Closure)]
        is_wholly |= any(word.endswith("!") or word == "out" for word in words)
        is_wholly |= any(self.is_in_place(each) for body in bodies for each in walk(body))
        receivers = {token.text.rpartition(".")[0] for token, after in pairwise(line) if after.kind == "("}
        for word in receivers | words if is_wholly else receivers:
            self._changed(word, refusal)
