"""What the lines so far have defined, and what depends on a variable."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hcdhz.formula.errors import TOO_LARGE, Refusal
from hcdhz.formula.expand.algebra import Algebra
from hcdhz.formula.expand.arrays import AXES, Array
from hcdhz.formula.read.statements import Statements
from hcdhz.formula.tree import NUMBERS, Node, name

_LARGEST_INLINE = 40  # parts in the entry of a named vector; a larger one is computed once and then read
_LARGEST_ECHOED = 2000  # an echo writes them all out, which may double the parts with each line


class NeedsVector(Refusal):
    """A number stands where an array must, or f is an array. One of the variables there may be the vector."""

    def __init__(self, message: str, at: int, candidates: list[Node], *, is_result: bool = False) -> None:
        super().__init__(message, at)
        self.candidates, self.is_result = candidates, is_result


class Known(Algebra):
    """`vector` is the variable that is taken to have n entries where it stands without a subscript.

    `data` has the lengths of the arrays from outside the text. For an echo, a constant array is known only by its name.
    """

    def __init__(
        self, statements: Statements, data: Mapping[str, int], vector: str | None, first: int, *, for_echo: bool = False
    ) -> None:
        context = replace(statements.context, notes=dict(statements.context.notes))
        super().__init__(context, first, for_echo=for_echo)
        self.statements, self.data, self.vector = statements, data, vector
        self.numbers: dict[str, Node] = {}  # the definitions that are single numbers
        self.arrays: dict[str, Array] = {}  # and the others
        self.sequences: set[str] = set()  # such as t_i = 0.1 i, which has any index, and n entries if it is used whole
        self.is_plain = True  # nothing occurs but numbers, the vector, its slices and sums over them
        self.met_an_array: dict[str, str] = {}  # the variables that were repeated to fit one, and by which operation
        self.by_entries: set[int] = set()  # the places of factors that look like a matrix product's, and are not
        self._varying: set[str] = set()

    def define(self, defined: str, array: Array, tree: Node, *, is_inline: bool) -> None:
        at, varies = tree.at, self.varies(array)
        if varies:
            self._varying.add(defined)
        if defined == "n" and array.term.is_name("n"):
            return  # n = len(x) says what n means anyway
        if not (array.shape or is_inline or (defined == "n" and self.sizes.value(array.term) is None)):
            self.numbers[defined] = array.term
            self.sizes.define(defined, array.term)
            return
        if tree.kind == "each" and tree.parts[1].kind == "call" and not tree.parts[1].parts:
            self.sequences.add(defined)
        if self.for_echo:
            if varies and array.term.size > _LARGEST_ECHOED:
                raise Refusal(TOO_LARGE, at)
            if array.shape and not varies and array.term.free:
                array = array.holding(
                    Node("stored", at, *(name(axis, at) for axis in AXES[: len(array.shape)]), text=defined)
                )
        elif array.is_vector and array.term.kind != "stored" and defined not in self.sequences:
            # A mere index stays a formula, so that lowering sees that it is evenly spaced.
            is_computed = any(node.kind in ("div", "pow", "stored", "cases") for node in array.term.walk())
            if array.term.size > _LARGEST_INLINE or (is_computed and not varies):
                array = array.holding(self.stored("joined", array.shape, [array], at).term)
        self.arrays[defined] = array

    def stored(self, kind: str, shape: tuple[Node, ...], parts: Sequence[Array], at: int, key: str = "") -> Array:
        array = super().stored(kind, shape, parts, at, key)
        if any(map(self.varies, parts[:2] if kind == "product" else parts)):
            self._varying.add(array.term.text)
        return array

    def size(self) -> int | None:
        """n, if a line or the size of an array fixes it."""
        defined = self.sizes.value(self.numbers["n"]) if "n" in self.numbers else None
        return self.sizes.n if defined is None else int(defined) if defined.is_integer() else None

    def is_column(self, text: str) -> bool:
        return text in self.data and text not in self.context.variables and text not in self.statements.definitions

    def is_variable(self, text: str) -> bool:
        is_number = text in NUMBERS and text not in self.context.variables
        return not (is_number or text in ("n", *AXES, *self.indices) or text in self.statements.definitions)

    def varies(self, array: Array) -> bool:
        for node in (node for tree in array.trees for node in tree.walk()):
            if node.kind == "item" or (node.kind == "stored" and node.text in self._varying):
                return True
        return any(text in self._varying or self.is_variable(text) for tree in array.trees for text in tree.free)

    def variables_in(self, array: Array) -> list[Node]:
        """Those that stand without a subscript, through any abbreviations."""
        found: list[Node] = []
        seen: set[str] = set()
        waiting = [array.term]
        while waiting:
            tree = waiting.pop()
            subscripts = frozenset().union(*(node.free for node in tree.walk() if node.kind == "item"))
            for node in tree.walk():
                if node.kind == "name" and node.text not in seen and node.text in tree.free - subscripts:
                    seen.add(node.text)
                    if node.text in self.numbers:
                        waiting.append(self.numbers[node.text])
                    elif self.is_variable(node.text):
                        found.append(node)
        return found

    def needed(self, array: Array, problem: str, at: int) -> Array:
        """The same, once it has proved to be a vector or a matrix."""
        if not array.shape:
            raise NeedsVector(problem, at, self.variables_in(array))
        return array

    def note_repeated(self, operation: str, parts: Sequence[Array]) -> None:
        if any(part.shape for part in parts):
            numbers = [part for part in parts if not part.shape]
            self.met_an_array |= {node.text: operation for part in numbers for node in self.variables_in(part)}

    def note_padded(self, parts: Sequence[Array]) -> None:
        """In [0; x; 1], x is more likely a vector between its fixed ends than one number."""
        varying = [part.term for part in parts if self.varies(part)]
        if len(varying) == 1 and varying[0].kind == "name":
            self.met_an_array[varying[0].text] = "add"
