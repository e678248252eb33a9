"""An expression's value in the current scope: each name gives way to what it stands for."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import TypeVar, cast

from hcdhz.formula.errors import Refusal
from hcdhz.formula.linear import constant, difference
from hcdhz.formula.read.grammar import read_tree
from hcdhz.formula.read.lists import mark_transposes
from hcdhz.formula.read.names import LIBRARY_MARK, Context, has_no_value
from hcdhz.formula.read.program.scopes import Closure, Scope, Scopes, Value
from hcdhz.formula.read.refusals import needs_an_argument
from hcdhz.formula.read.tokens import LIST, Dialect, Line, split
from hcdhz.formula.tree import (
    CONDITIONS,
    END,
    LOOPS,
    NONE,
    NUMBERS,
    Node,
    call,
    name,
    negated,
    number,
    plus,
    span,
    substituted,
)

Read = TypeVar("Read")
_COPIES = {"copy", ".copy", "deepcopy", "array", ".flatten", "collect", "list", ".tolist", "similar", "zero"}


class Values(Scopes, ABC):
    free: frozenset[str] = frozenset()  # the names that were met without a value

    @abstractmethod
    def called(self, closure: Closure, node: Node, arguments: list[Node]) -> Node: ...

    def parsed(self, line: Line, reader: Callable[[Line, Context], Read]) -> Read:
        visible = self.scope.visible()
        self.spend(10 * len(line) + 20 + len(visible) // 8, line[0].at)
        values = {word: each.tree for word, each in visible.items() if isinstance(each, Value)}
        own = {word for word, tree in values.items() if tree.kind == "name" and tree.text in self.context.variables}
        helpers = {word for word, each in visible.items() if isinstance(each, Closure)}
        trees = {word: self.definitions[t.text].tree if t.text in self.definitions else t for word, t in values.items()}
        constants = {*self.context.constants} - helpers | visible.keys() - helpers - own
        variables = own if self.context.in_program else self.context.variables
        arrays = self.context.arrays - visible.keys() | {w for w, t in trees.items() if t.kind in ("list", "stack")}
        abbreviations = {word for word in constants if word not in trees or trees[word].literal is None}
        key = (reader, *line, *map(frozenset, (constants, variables, helpers, arrays, abbreviations)))
        if self.is_repeated and key in self._parsed:
            return cast(Read, self._parsed[key])
        context = replace(
            self.context,
            constants=constants,
            variables=variables,
            helpers=helpers,
            arrays=arrays,
            abbreviations=abbreviations,
            indices=set(),
        )
        context.survey(line)
        parsed = reader(mark_transposes(line, {*constants, *variables}), context)
        self._parsed |= {key: parsed} if self.is_repeated else {}
        return parsed

    def written(self, line: Line) -> Node:
        if self.dialect and len(split(line, ",")) > 1:  # a tuple
            line = [line[0]._replace(kind=LIST, text="("), *line, line[-1]._replace(kind="]", text=")")]
        return self.parsed(line, read_tree)

    def value(self, line: Line) -> Value:
        tree = self.written(line)
        return self.fresh(
            self.resolved(tree), self.owners(tree) if _COPIES.isdisjoint(t.text for t in line) else frozenset()
        )

    def owners(self, written: Node) -> frozenset[int]:
        """The arrays of which this is a view."""
        is_view = written.kind in ("name", "transpose", "helper", "cases", "row", "squeeze")
        is_view |= written.text in ("reshape", "flatten", "array")
        is_view |= self.context.has_views and written.kind in ("item", "entry", "list")
        if not (is_view and self.shares_arrays):
            return frozenset()
        if written.kind in ("name", "item"):
            binding = self.scope.find(written.text)
            return binding.owners if isinstance(binding, Value) else frozenset()
        parts = written.parts if written.kind in ("helper", "cases", "list") else written.parts[:1]
        if written.kind == "helper" and not self._may_return_its_argument(written):
            return frozenset()
        return frozenset().union(*map(self.owners, parts))

    def _may_return_its_argument(self, written: Node) -> bool:
        closure = self.scope.find(written.text)
        last = closure.statement.body[-1].line if isinstance(closure, Closure) and closure.statement.body else []
        return len(split(last, "+", "-", "*", "/", "^")) == 1

    def resolved(self, node: Node) -> Node:
        match node.kind:
            case "number":
                return node
            case "name":
                return self._name(node)
            case "sum" | "prod" | "each":
                return self._over_indices(node)
        parts = [self.resolved(part) for part in node.parts]
        if node.kind == "helper" and isinstance(closure := self.lookup(node.text), Closure):
            return self.called(closure, node, parts)
        if node.kind == "item":
            return self.entry(self._name(name(node.text, node.at)), self.wrapped(parts))
        if node.kind == "entry":
            return self.entry(parts[0], self.wrapped(parts[1:]))
        return self.simplified(node.with_parts(*parts))

    def _name(self, node: Node) -> Node:
        word = node.text.removeprefix(LIBRARY_MARK)
        binding = self.lookup(node.text)
        if isinstance(binding, Closure):
            raise needs_an_argument(word, node.at)
        if binding:
            return name(binding.tree.text, node.at) if binding.tree.kind == "name" else binding.tree
        is_hidden = word in self.context.variables or word in self.definitions or word in self.context.constants
        if word in ("e", "pi") and is_hidden and (word != node.text or self.context.in_program):
            return (
                call("exp", node.at, number(1, node.at)) if word == "e" else call("acos", node.at, number(-1, node.at))
            )
        is_known = word in (*self.context.variables, *self.context.constants, *NUMBERS, *"nNdDI", END, NONE)
        if self.context.in_program and (
            word in self.definitions or (self.dialect and self.context.variables and not is_known)
        ):
            raise Refusal(has_no_value(word), node.at)
        self.taken.add(word)
        self.free |= {word}
        return name(word, node.at)

    def _over_indices(self, node: Node) -> Node:
        is_loop = node.kind in LOOPS
        outside = [self.resolved(part) for part in (node.parts[:2] if is_loop else node.parts[1:])]
        arrays = [span(*outside)] if is_loop else outside
        words = node.text.split(",")
        with ExitStack() as stack:
            stack.callback(setattr, self, "scope", self.scope)
            indices = [
                stack.enter_context(self.running(word, array)) for word, array in zip(words, arrays, strict=True)
            ]
            self.scope = Scope(self.scope, dict(zip(words, map(Value, indices), strict=True)))
            term = self.resolved(node.parts[2 if is_loop else 0])
        parts = [*outside, term] if is_loop else [term, *outside]
        return Node(node.kind, node.at, *parts, text=",".join(index.text for index in indices))

    def wrapped(self, indices: list[Node]) -> list[Node]:
        """In Python x[i - 1] is the last entry where i is 0, and x[k] counts from the end where k is negative."""

        def from_the_end(index: Node) -> Node:
            ends = [substituted(index, {word: ends[k] for word, ends in self.spans.items()}) for k in (0, 1)]
            is_negative = self.dialect is Dialect.PYTHON and any((self.constant(end) or 0) < 0 for end in ends)
            return call("mod", index.at, index, plus(name(END, index.at), by=1)) if is_negative else index

        return [from_the_end(index) for index in indices]

    def entry(self, array: Node, indices: list[Node]) -> Node:
        """array[indices]. What was put there a moment ago is read back at once, which frees a loop of the array."""
        at = array.at
        if array.kind == "put" and len(array.parts) == 2 + len(indices):
            old, value, *places = array.parts
            if all(map(self.is_count, (*indices, *places))):
                gaps = [constant(difference(a, b, self.leaf)) for a, b in zip(places, indices, strict=True)]
                if any(gaps) or None not in gaps:
                    return self.entry(old, indices) if any(gaps) else value
        if array.is_two_cases and any(part.kind in ("put", "cases") for part in array.parts):
            return array.with_parts(array.parts[0], *(self.entry(part, indices) for part in array.parts[1:]))
        if array.kind == "list" and not indices[1:] and all(map(self.is_single, array.parts)):
            position = (-1 if indices[0].literal is None else indices[0].literal) - self.first
            if position in range(len(array.parts)):
                return array.parts[int(position)]
        if array.kind == "shape":
            return self.simplified(call("len", at, *array.parts, plus(indices[0], by=1 - self.first)))
        if array.kind == "name" and (array.text in self.definitions or array.text not in self.facts):
            return Node("item", at, *indices, text=array.text)
        return Node("entry", at, array, *indices)

    def is_the_point(self, tree: Node) -> bool:
        return tree.kind == "name" and [tree.text] == [*self.context.variables][:1]

    def simplified(self, node: Node) -> Node:
        """What the language itself settles: lists, None, the direction of a range, and the sizes of the point."""
        at, parts = node.at, node.parts
        match node.kind, node.text:
            case "compare", _ if any(part.is_name(NONE) for part in parts):
                return number(int(parts[0].same_as(parts[1]) == (node.text == "=")), at)
            case "cases", _ if (
                (truth := self.constant(parts[0])) is not None
                and len(parts) == 3
                and (all(map(self.is_single, parts[1:])) or any(part.is_name(NONE) for part in parts))
            ):
                return parts[1] if truth else parts[2]
            case "add", _ if self.is_list(parts[0]) and self.is_list(parts[1]):
                joined = self.simplified(Node("join", at, *parts[:2]))
                return self.simplified(node.with_parts(joined, *parts[2:])) if parts[2:] else joined
            case "add", _ if (
                not self.first and parts[0].kind == parts[1].kind == "compare" and not self.is_single(node)
            ):
                return node.with_parts(Node("or", at, *parts[:2]), *parts[2:])  # NumPy adds truths so
            case "and" | "or", _ if not self.first and any(part.kind not in CONDITIONS for part in parts):
                rest = self.simplified(node.with_parts(*parts[1:])) if parts[2:] else parts[1]
                values = (parts[0], rest) if node.kind == "or" else (rest, parts[0])  # Python gives an operand
                return self.simplified(Node("cases", at, parts[0], *values))
            case "mul", _ if any(map(self.is_list, parts)):
                return self._repeated(node)
            case ("join" | "list" | "stack", _) | ("call", "concatenate") if node.kind != "list" or self.first:
                return node.with_parts(*(part for part in parts if not part.is_empty_list))
            case "call", "array" | "flatten" if self.is_the_point(parts[0]) or self.is_single(parts[0]):
                return parts[0]
            case "row" | "squeeze", _ if self.is_the_point(parts[0]) and (self.context.is_row or node.kind != "row"):
                return parts[0]
            case "call", "reshape" if self.is_single(parts[0]) and all(size.literal in (1, -1) for size in parts[1:]):
                return parts[0]
            case "call", "indices" if parts:
                return span(number(1, at), call("len", at, *parts))
            case "call", "len" if self.context.is_row and self.is_the_point(parts[0]):
                axis = self.constant(parts[1]) if parts[1:] else 1 + self.first
                return number(1, at) if axis == 1 else call("len", at, parts[0])
            case "call", "len" if parts[0].is_empty_list:
                return number(0, at)
            case "range", _ if self.dialect is Dialect.R and parts[2].literal == 1:
                gap = difference(parts[1], parts[0], self.leaf) or {}
                is_falling = gap.keys() <= {"", "n"} and gap.get("n", gap.get("", 0)) < 0
                if not is_falling and (gap.keys() - {"", "n"} or 2 * gap.get("n", 0) + gap.get("", 0) < 0):
                    self.context.note("A range a:b that varies is empty where b < a. R would run it backwards there.")
                return node.with_parts(*parts[:2], negated(parts[2])) if is_falling else node
        return node

    def _repeated(self, node: Node) -> Node:
        """A list times a whole number is that list so many times over."""
        tree = node.parts[0]
        for sign, factor in zip(node.text, node.parts[1:], strict=False):
            array, times = (tree, factor) if self.is_list(tree) else (factor, tree)
            if self.is_list(array) and self.is_count(times):
                tree = Node("join", node.at, Node("tile", node.at, array, times))
            else:
                tree = Node("mul", node.at, tree, factor, text=sign)
        return tree
