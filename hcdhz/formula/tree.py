"""The syntax tree: a formula as it was written, in the writer's order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count

from hcdhz.formula.errors import MAX_NESTING, MAX_NODES, TOO_DEEP, TOO_LARGE, Refusal

LOOPS = ("sum", "prod")
CONDITIONS = ("compare", "and", "or")
NUMBERS = frozenset({"e", "pi"})
NONE = "None"  # Python's, and R's NULL and Julia's nothing
END = "last index"  # what "end" stands for in a subscript; no text can spell this name
_TERM = {"sum": 2, "prod": 2, "each": 0}  # the part in which a node gives its indices their values


class Node:
    """One of these kinds, with its `text` and its parts.

    On numbers: number (its digits), name (the name), item (the array's name: indices), add (terms), neg (term),
    mul (a letter of `Times` for each sign, or none: factors), div (top, bottom), pow (base, exponent),
    call (the function: arguments), sum and prod (the index: low, high, term), compare (the sign: left, right),
    and, or (conditions), cases (condition, value, …, and perhaps a last value).

    Gone once arrays are expanded: list and stack (entries side by side, and one above another), range (first, last,
    step), all (":" as an index), each (its names: term, what they run over), transpose (array), entry (array, indices),
    helper (its name: arguments), keyword (a parameter: its value), single (the refusal: what must not be an array),
    rows (what Python's own sum runs over), shape (array), join (lists), tile (array, how many times),
    row and squeeze (an array, which gains or loses an axis of length 1), vector (what must not be a matrix),
    put (the axis along which a loop ran, if one did: array, new value, indices).

    Made by that expansion: stored (an array that is computed whole: the flat index),
    within (an array's name: an index, and the size that it must fit).
    """

    __slots__ = ("at", "free", "height", "kind", "parts", "size", "text")

    def __init__(self, kind: str, at: int, *parts: Node, text: str = "") -> None:
        self.kind, self.at, self.parts, self.text = kind, at, parts, text
        height, size, free = 1, 1, []
        for part in parts:
            height = part.height + 1 if part.height >= height else height
            size += part.size
            free.append(part.free)
        if height > 3 * MAX_NESTING + 10:  # a level of brackets may hold a sum, a product and a power
            raise Refusal(TOO_DEEP, at)
        if size > MAX_NODES:
            raise Refusal(TOO_LARGE, at)
        if kind in _TERM:
            free[_TERM[kind]] -= {*text.split(",")}
        self.height: int = height
        self.size: int = size
        # The names that occur here, but for the indices of sums that also begin here.
        self.free: frozenset[str] = frozenset((text,)) if kind == "name" else frozenset().union(*free)

    def walk(self) -> Iterator[Node]:
        """This node and all below it, in reading order."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += node.parts[::-1]

    def mentions(self) -> frozenset[str]:
        """The free names, with those of the arrays that are subscripted and of the helpers that are called."""
        return self.free | {node.text for node in self.walk() if node.kind in ("item", "helper")}

    def with_parts(self, *parts: Node) -> Node:
        return self if parts == self.parts else Node(self.kind, self.at, *parts, text=self.text)

    def same_as(self, other: Node) -> bool:
        if (self.kind, self.text, len(self.parts)) != (other.kind, other.text, len(other.parts)):
            return False
        return all(map(Node.same_as, self.parts, other.parts))

    def is_name(self, text: str) -> bool:
        return self.kind == "name" and self.text == text

    def is_call(self, *functions: str) -> bool:
        return self.kind == "call" and self.text in functions

    @property
    def is_empty_list(self) -> bool:
        return self.kind == "list" and not self.parts

    @property
    def is_two_cases(self) -> bool:
        """a if c else b."""
        return self.kind == "cases" and len(self.parts) == 3

    @property
    def literal(self) -> float | None:
        """The value of a plain number, signed or not."""
        if self.kind == "neg" and self.parts[0].kind == "number":
            return -float(self.parts[0].text)
        return float(self.text) if self.kind == "number" else None


class Times:
    """The ways to write a product. They differ only between arrays."""

    UNWRITTEN, STAR, DOT, ENTRYWISE, MATRIX = "usdem"


def number(value: float, at: int) -> Node:
    digits = Node("number", at, text=str(abs(value)))
    return digits if value >= 0 else Node("neg", at, digits)


def name(text: str, at: int) -> Node:
    return Node("name", at, text=text)


def call(function: str, at: int, *arguments: Node) -> Node:
    return Node("call", at, *arguments, text=function)


def compare(sign: str, left: Node, right: Node) -> Node:
    return Node("compare", left.at, left, right, text=sign)


def joined(kind: str, conditions: list[Node]) -> Node:
    return conditions[0] if len(conditions) == 1 else Node(kind, conditions[0].at, *conditions)


def span(first: Node, last: Node) -> Node:
    return Node("range", first.at, first, last, number(1, first.at))


def product(factors: list[Node], signs: str = "") -> Node:
    return factors[0] if len(factors) == 1 else Node("mul", factors[0].at, *factors, text=signs)


def is_numbers(node: Node) -> bool:
    """Whether this is a list of plain numbers."""
    return node.kind in ("list", "stack") and all(part.literal is not None for part in node.parts)


def negated(node: Node) -> Node:
    if node.kind == "add":
        return node.with_parts(*map(negated, node.parts))
    return node.parts[0] if node.kind == "neg" else Node("neg", node.at, node)


def plus(*nodes: Node, by: int = 0) -> Node:
    """A sum of sizes or indices, with the whole numbers gathered so that the echo stays short."""
    terms: list[Node] = []
    waiting = list(reversed(nodes))
    while waiting:
        term = waiting.pop()
        if term.kind == "add":
            waiting.extend(reversed(term.parts))
        elif (value := term.literal) is not None and value.is_integer():
            by += int(value)
        elif "n" in term.free and (opposite := next((other for other in terms if _cancel(term, other)), None)):
            terms.remove(opposite)
        else:
            terms.append(term)
    if by or not terms:
        terms.append(number(by, nodes[0].at))
    return terms[0] if len(terms) == 1 else Node("add", nodes[0].at, *terms)


def _cancel(a: Node, b: Node) -> bool:
    return any(
        one.kind == "neg" and other.is_name("n") and one.parts[0].is_name("n") for one, other in ((a, b), (b, a))
    )


def unused_index(taken: frozenset[str] | set[str]) -> str:
    letters = ("ijk"[k] if k < 3 else f"i{k - 2}" for k in count())
    return next(letter for letter in letters if letter not in taken)


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """The tree with values put in for free names. A sum's index is renamed if a value uses that name."""
    if node.free.isdisjoint(values):
        return node
    if node.kind == "name":
        return values[node.text]
    if node.kind in _TERM:
        term, indices = _TERM[node.kind], node.text.split(",")
        inner = {key: value for key, value in values.items() if key in node.parts[term].free and key not in indices}
        used = frozenset().union(*(value.free for value in inner.values()))
        for k, index in enumerate(indices):
            if index in used:
                indices[k] = unused_index(used | node.parts[term].free | {*indices})
                inner[index] = name(indices[k], node.at)
        parts = [substituted(part, inner if k == term else values) for k, part in enumerate(node.parts)]
        return Node(node.kind, node.at, *parts, text=",".join(indices))
    parts = [substituted(part, values) for part in node.parts]
    return node.with_parts(*(map(plus, parts) if node.kind in ("item", "stored", "within") else parts))


def written_out(node: Node, values: Mapping[str, Node]) -> Node:
    """As `substituted`, for values that may be arrays and so may have subscripts."""

    def unnamed(tree: Node) -> Node:
        parts = map(unnamed, tree.parts)
        is_given = tree.kind == "item" and tree.text in values
        return Node("entry", tree.at, name(tree.text, tree.at), *parts) if is_given else tree.with_parts(*parts)

    return substituted(unnamed(node), values)
