"""What a loop does, in closed form, from what one pass does to the values that it carries."""

from dataclasses import dataclass

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.linear import Linear, difference
from hcdhz.formula.read.program.syntax import USE_YOUR_OWN_CODE
from hcdhz.formula.read.program.values import Values
from hcdhz.formula.read.tokens import STAR_IS_ENTRYWISE, Dialect
from hcdhz.formula.tree import LOOPS, Node, Times, call, compare, number, plus, product, span, substituted

_ONE_NUMBER = "In a loop, the value@ must be one number."


@dataclass
class Carried:
    word: str  # the program's name for it
    start: Node | None  # before the loop, unless it is local to a pass
    stand_in: Node  # when a pass begins
    end: Node  # when that pass ends


class ClosedForms:
    """`after` has each name's value when the loop is over, or the reason why there is no formula for it."""

    def __init__(
        self, values: Values, index: Node, indices: Node, carried: list[Carried], spoiled: dict[str, Refusal]
    ) -> None:
        self._values, self._index, self._at, self._spoiled = values, index, index.at, spoiled
        self._low, self._high = indices.parts[:2]
        self._carried = {each.stand_in.text: each for each in carried}
        self._entries: list[tuple[Node, Node]] = []  # the entries that a pass reads, and what stands for each
        self._starts: dict[str, Node] = {}  # of a pass, as formulas in the index
        arrays = {each.word: places for each in carried if (places := self._places(each))}
        slots = {each.word: self._slots(each, arrays[each.word]) for each in carried if each.word in arrays}
        self._finals: dict[str, Node] = {}
        while [each for own, each in self._carried.items() if own not in self._finals and self._solve(each)]:
            pass  # each that is solved may free others
        self.after: dict[str, Node | Refusal] = {}
        for each in carried:
            try:
                is_array = each.word in arrays
                self.after[each.word] = self.closed(
                    self._filled(each, slots[each.word]) if is_array else self._final(each)
                )
            except Refusal as refusal:
                self.after[each.word] = refusal

    def closed(self, tree: Node) -> Node:
        """A value that a pass computes, as a formula in the index alone."""
        tree = self._known(tree)
        if spoiled := sorted(tree.free & self._spoiled.keys()):
            raise self._spoiled[spoiled[0]]
        if open_names := sorted(tree.free & self._carried.keys()):
            raise self._recurrence(self._carried[open_names[0]])
        return tree

    def _final(self, each: Carried) -> Node:
        if each.stand_in.text in self._finals:
            return self._finals[each.stand_in.text]
        others = sorted(self._known(each.end).free & self._carried.keys() - {each.stand_in.text})
        raise self._recurrence(self._carried[others[0]] if others else each)

    def _recurrence(self, each: Carried) -> Refusal:
        problem = f"The loop@ carries {quoted(each.word)} from one pass to the next: that is a recurrence."
        if each.end.is_call("min", "max"):
            problem = f"The loop@ keeps a running {each.end.text} in {quoted(each.word)}, which I cannot do."
        return Refusal(
            f"{problem} A long loop may add to totals, multiply them, and fill arrays. {USE_YOUR_OWN_CODE}", self._at
        )

    def _known(self, tree: Node) -> Node:
        return substituted(self._by_slots(tree), self._starts)

    def _solve(self, each: Carried) -> bool:
        """Whether its value after any number of passes has now been found."""
        own, tree, at = each.stand_in.text, self._known(each.end), self._at
        if tree.free & self._carried.keys() - {own}:
            return False
        if own in tree.free and (pieces := self._appended(tree, own)):
            self._finals[own] = self._lengthened(each.start or each.stand_in, pieces)
            return True
        found = [(kind, step) for kind in LOOPS if own in tree.free and (step := self._term(tree, own, kind))]
        if own in tree.free and not found:
            return False
        kind, term = found[0] if found else ("", tree)

        def after(last: Node, index: Node) -> Node:
            if not (kind and each.start):
                value = substituted(term, {self._index.text: last})
                return Node("cases", at, compare(">=", last, self._low), value, each.start) if each.start else value
            total = Node(kind, at, self._low, last, substituted(term, {self._index.text: index}), text=index.text)
            if self._values.constant(each.start) == int(kind == "prod"):
                return total
            return (
                Node("add", at, each.start, total) if kind == "sum" else product([each.start, total], Times.ENTRYWISE)
            )

        self._finals[own] = self._values.simplified(after(self._high, self._index))
        with self._values.running("", span(self._low, self._high)) as earlier:
            self._starts[own] = after(plus(self._index, by=-1), earlier)
        return True

    def _term(self, tree: Node, own: str, kind: str) -> Node | None:
        """What a pass adds to a total, or multiplies it by."""
        at, nothing = tree.at, number(int(kind == "prod"), tree.at)
        if tree.is_name(own):
            return nothing
        if tree.is_two_cases and own not in tree.parts[0].free:
            chosen, other = (self._term(part, own, kind) for part in tree.parts[1:])
            return tree.with_parts(tree.parts[0], chosen, other) if chosen and other else None
        inner = [part for part in tree.parts if own in part.free]
        others = [part for part in tree.parts if own not in part.free]
        fits = tree.kind == "add" if kind == "sum" else tree.kind == "mul" and Times.MATRIX not in tree.text
        is_quotient = kind == "prod" and tree.kind == "div" and inner == [tree.parts[0]]
        if len(inner) != 1 or not (fits or is_quotient) or not (rest := self._term(inner[0], own, kind)):
            return None
        if is_quotient:
            return tree.with_parts(rest, *others)
        if kind == "prod" and self._values.dialect not in STAR_IS_ENTRYWISE and Times.ENTRYWISE not in tree.text:
            others = [self._single(part) for part in others]  # else it could be a product of matrices
        parts = [rest] * (not rest.same_as(nothing)) + others
        signs = Times.ENTRYWISE * (len(parts) - 1) if kind == "prod" else ""
        return Node(tree.kind, at, *parts, text=signs) if parts[1:] else parts[0]

    def _single(self, tree: Node) -> Node:
        return tree if self._values.is_single(tree) else Node("single", tree.at, tree, text=_ONE_NUMBER)

    def _appended(self, tree: Node, own: str) -> list[Node] | None:
        """The entries that a pass puts at the end of a list."""
        if tree.is_name(own):
            return []
        if tree.is_two_cases and own not in tree.parts[0].free:
            chosen, other = (self._appended(part, own) for part in tree.parts[1:])
            if not (chosen and other and len(chosen) == len(other)):
                return None
            return [tree.with_parts(tree.parts[0], *pair) for pair in zip(chosen, other, strict=True)]
        is_joined = tree.kind == "join" or tree.is_call("concatenate")
        if not (is_joined or (tree.kind in ("list", "stack") and self._values.dialect is not Dialect.PYTHON)):
            return None
        head, *rest = tree.parts
        if (earlier := self._appended(head, own)) is None or any(own in part.free for part in rest):
            return None
        if tree.kind != "join":
            return [*earlier, *map(self._single, rest)]
        are_lists = all(part.kind == "list" for part in rest)
        return [*earlier, *(piece for part in rest for piece in part.parts)] if are_lists else None

    def _lengthened(self, start: Node, pieces: list[Node]) -> Node:
        at, values = self._at, self._values
        array = self._each(Node("list", at, *map(self._single, pieces)) if pieces[1:] else pieces[0])
        if pieces[1:]:
            array = call("flatten", at, Node("transpose", at, array) if values.first else array)
        return values.simplified(
            Node("join", at, start, array) if values.is_list(start) else call("concatenate", at, start, array)
        )

    def _each(self, term: Node) -> Node:
        return Node("each", self._at, term, span(self._low, self._high), text=self._index.text)

    def _places(self, each: Carried) -> list[tuple[Node, ...]]:
        """The indices at which a pass changes an array, if that is all it does and no two passes' places overlap."""
        places: list[tuple[Node, ...]] = []
        waiting = [each.end]
        while waiting:
            node = waiting.pop()
            if node.kind == "put":
                waiting.append(node.parts[0])
                places += [node.parts[2:]] * (not any(_are_same(node.parts[2:], place) for place in places))
            elif node.is_two_cases:
                waiting += node.parts[1:]
            elif not node.is_name(each.stand_in.text):
                return []
        are_apart = all(self._are_apart(a, b) for k, a in enumerate(places) for b in places[:k])
        return places[::-1] if are_apart and all(self._moving(place) is not None for place in places) else []

    def _stride(self, index: Node) -> float | None:
        if self._index.text not in index.free:
            return None if index.free & self._carried.keys() else 0
        form: Linear = self._values.form(index) or {}
        return stride if (stride := form.get(self._index.text, 0.5)) % 1 == 0 else None

    def _moving(self, place: tuple[Node, ...]) -> list[int] | None:
        """The axis along which the place moves from pass to pass, if there is at most one."""
        strides = [self._stride(index) for index in place]
        axes = [axis for axis, stride in enumerate(strides) if stride]
        return None if None in strides or axes[1:] else axes

    def _are_apart(self, first: tuple[Node, ...], second: tuple[Node, ...]) -> bool:
        for a, b in zip(first, second, strict=False):
            gap, stride = difference(a, b, self._values.leaf), self._stride(a)
            if gap and gap.keys() == {""} and stride is not None and (gap[""] % stride if stride else True):
                return True
        return False

    def _slots(self, array: Carried, places: list[tuple[Node, ...]]) -> list[tuple[tuple[Node, ...], Carried]]:
        """Each place as a value of its own. One that moves is new in each pass, and so carries nothing."""
        slots, whole = [], array.start or array.stand_in
        for place in places:
            start = self._values.entry(whole, list(place))
            slot = Carried(array.word, start, self._values.stand_in(start), self._read(array.end, place))
            self._entries.append(
                (Node("entry", self._at, array.stand_in, *place), start if self._moving(place) else slot.stand_in)
            )
            self._carried |= {} if self._moving(place) else {slot.stand_in.text: slot}
            slots.append((place, slot))
        if not whole.is_empty_list:
            self._entries.append((call("len", self._at, array.stand_in), call("len", self._at, whole)))
        return slots

    def _read(self, array: Node, place: tuple[Node, ...]) -> Node:
        if array.kind == "put":
            return array.parts[1] if _are_same(array.parts[2:], place) else self._read(array.parts[0], place)
        if array.kind == "cases":
            return array.with_parts(array.parts[0], *(self._read(part, place) for part in array.parts[1:]))
        return Node("entry", self._at, array, *place)

    def _by_slots(self, tree: Node) -> Node:
        if not self._entries or tree.free.isdisjoint(self._carried):
            return tree
        found = next((slot for entry, slot in self._entries if entry.same_as(tree)), None)
        return found or tree.with_parts(*map(self._by_slots, tree.parts))

    def _filled(self, array: Carried, slots: list[tuple[tuple[Node, ...], Carried]]) -> Node:
        tree, at = array.start or array.stand_in, self._at
        for place, slot in slots:
            if not (axes := self._moving(place)):
                tree = Node("put", at, tree, self._final(slot), *place)
                continue
            index = place[axes[0]]
            first, last = (plus(substituted(index, {self._index.text: end})) for end in (self._low, self._high))
            places = Node("range", at, first, last, number(int(self._stride(index) or 1), at))
            indices = [places if part is index else part for part in place]
            tree = Node("put", at, tree, self._each(self.closed(slot.end)), *indices, text=str(axes[0]))
        return tree


def _are_same(first: tuple[Node, ...], second: tuple[Node, ...]) -> bool:
    return len(first) == len(second) and all(map(Node.same_as, first, second))
