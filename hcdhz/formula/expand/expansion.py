"""One walk down the tree, which gives each part its shape and the formula for its entries."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial, reduce

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.expand import building, changing, indexing, products
from hcdhz.formula.expand.arrays import ROW, Array, column_index, row_index
from hcdhz.formula.expand.known import Known, NeedsVector
from hcdhz.formula.expand.reductions import FROBENIUS, reduction
from hcdhz.formula.functions import ARRAY_FUNCTIONS, REDUCTIONS
from hcdhz.formula.read.refusals import COMPARES_NOTHING, NO_CONSTRAINTS, STRAY_END, recursion, too_early, wrong_count
from hcdhz.formula.read.tokens import Dialect
from hcdhz.formula.tree import CONDITIONS, END, LOOPS, Node, call, name, number, substituted

Scope = Mapping[str, Array]

_SUMS = (*LOOPS, "mean")
_TAKE_AN_ARRAY = ("diag", "diff", "cumsum", "roll", "reshape", "flatten", "outer", "indices")
_TAKE_A_TUPLE = ("ones", "zeros", "reshape", "concatenate", "column_stack")


class Expansion(Known):
    _calling: tuple[str, ...] = ()  # the helpers that are being expanded
    _open_sums = 0

    def formula(self, *, is_n_the_size: bool) -> Node:
        """The definitions in their order, and then f."""
        declared, body = self.statements.sizes, self.statements.body
        self.sizes.n = declared.get(self.vector or "x") or declared.get("")
        for defined, line in self.statements.definitions.items():
            self.define(defined, self._expand(line.tree, {}), line.tree, is_inline=defined == "n" and not is_n_the_size)
        if body.kind in CONDITIONS:
            raise Refusal(f"The formula@ is a condition, not a number. {NO_CONSTRAINTS}", body.at)
        value = self._expand(body, {})
        if all(self.sizes.value(size) == 1 for size in value.shape):
            return value.at(*[number(self.first, body.at)] * 2)
        kind = "matrix" if value.is_matrix else "vector"
        problem = f"The formula@ is a {kind}, not a number. Put it inside sum(…) or norm(…)."
        raise NeedsVector(problem, body.at, self.variables_in(value), is_result=True)

    def _expand(self, node: Node, scope: Scope) -> Array:
        array = self._by_kind(node, scope)
        self.spend(array.term.size if array.shape else 3, node.at)
        return array

    def _by_kind(self, node: Node, scope: Scope) -> Array:
        match node.kind:
            case "number":
                return Array(node)
            case "name":
                return self._named(node, scope)
            case "item" | "entry":
                return self._subscripted(node, scope)
            case "sum" | "prod":
                return self._loop(node, scope)
            case "each":
                return self._each(node, scope)
            case "range":
                return building.spaced(self, *(self._number(part, scope) for part in node.parts))
            case "call" if node.text in REDUCTIONS:
                return self._reduction(node, scope)
            case "call" if node.text in ARRAY_FUNCTIONS:
                return self._built(node, scope)
            case "put":
                self.is_plain = False
                return changing.replaced(
                    self, node, lambda part: self._expand(part, scope), partial(self._index, scope)
                )
            case "tile":
                listed = node.parts[1].parts if node.parts[1].kind == "list" else node.parts[1:]
                self.is_plain, times = False, [self._number(part, scope) for part in listed]
                return building.tiled(self, self._expand(node.parts[0], scope), times, node.at)
            case "cases" if self.dialect and len(node.parts) == 3 and _asks_for_a_size(node.parts[0]):
                return self._by_size(node, scope)
            case "row" | "squeeze":
                self.is_plain, array = False, self._expand(node.parts[0], scope)
                if node.kind == "row":
                    return self.as_matrix(array) if array.is_vector else array
                is_thin = array.is_matrix and 1 in map(self.sizes.value, array.shape)
                return building.flattened(self, array) if is_thin else array
            case "rows":
                return self._expand(node.parts[0], scope)
            case "shape":
                return self._reduction(call("len", node.at, *node.parts), scope)
            case "keyword":
                raise Refusal(f"The argument {quoted(node.text)}@ is not read here. Give it by its position.", node.at)
        parts = [self._expand(part, scope) for part in node.parts]
        if node.kind in ("helper", "transpose", "list", "stack", "join"):
            self.is_plain = False
            return self._helper(node, parts) if node.kind == "helper" else self._arranged(node, parts)
        return self._operation(node, parts)

    def _by_size(self, node: Node, scope: Scope) -> Array:
        """A branch for another size need not make sense for this one."""
        sides = [self.sizes.value(self._expand(side, scope).term) for side in node.parts[0].parts]
        if None not in sides:
            return self._expand(node.parts[1 if sides[0] == sides[1] else 2], scope)
        parts = [self._expand(part, scope) for part in node.parts]
        if bool(parts[1].shape) != bool(parts[2].shape) and not parts[0].shape:
            raise Refusal("One branch@ gives an array, and the other a number. Keep the one for your n.", node.at)
        return self._operation(node, parts)

    def _operation(self, node: Node, parts: list[Array]) -> Array:
        self.note_repeated(node.kind, parts)
        match node.kind:
            case "mul":
                return products.multiplied(self, node, parts, is_in_a_sum=bool(self._open_sums))
            case "div":
                return products.divided(self, node, parts)
            case "pow":
                return products.raised(self, node, parts)
            case "vector" if parts[0].is_matrix:
                raise Refusal("The function@ is read for vectors, but not for a matrix. Use indices.", node.at)
            case "vector":
                return parts[0]
            case "single" if any(self.sizes.value(size) != 1 for size in parts[0].shape):
                raise Refusal(node.text, node.at)
            case "single":
                return Array(parts[0].at(*[number(self.first, node.at)] * 2))
            case "call" if self.dialect is Dialect.JULIA and parts[0].is_matrix and node.text != "abs":
                self.context.note(f"{node.text} of a matrix is taken entry by entry, as Julia's {node.text}.(A) is.")
            case "and" | "or" | "cases" if not self.dialect:
                for condition in (part.term for part in (parts[:-1:2] if node.kind == "cases" else parts)):
                    if condition.kind == "item" or (condition.kind == "name" and self.is_variable(condition.text)):
                        raise Refusal(COMPARES_NOTHING, condition.at)
        return self.entrywise(node, parts)

    def _arranged(self, node: Node, parts: list[Array]) -> Array:
        if not parts:
            raise Refusal("The list@ is empty. Give it entries.", node.at)
        if node.kind == "join":
            vectors = [self.needed(part, "A number@ is no list.", node.at) for part in parts]
            return building.joined(self, vectors, node.at) if parts[1:] else vectors[0]
        if node.kind != "transpose":
            self.note_padded(parts)
            return building.listed(self, node, parts)
        if self.dialect and self.vector and not parts[0].shape:
            return parts[0]
        array = self.needed(
            parts[0], "A single number is transposed@. For a power, give the exponent a value.", node.at
        )
        if array.is_vector and (node.parts[0].kind in ("list", "range") or node.parts[0].text == "linspace"):
            return array._replace(is_row=False)  # [1 2]' is simply a column
        return self.transposed(array)

    def _named(self, node: Node, scope: Scope) -> Array:
        text, at = node.text, node.at
        if text in scope:
            return scope[text]
        if text in self.arrays:
            self.is_plain &= not self.arrays[text].shape
            return self.arrays[text]
        if text in self.statements.definitions:
            if text not in self.numbers and text != "n":
                raise too_early(node)
            return Array(node)
        if self.is_column(text):
            self.is_plain = False
            return self.stored("data", (number(self.data[text], at),), (), at, text)
        if text == END:
            raise Refusal(STRAY_END, at)
        if text in self.context.indices and text not in self.context.variables:
            advice = "Put brackets round the whole term of the sum."
            raise Refusal(f"The index {text}@ stands outside its sum. {advice}", at)
        matrices = [array for array in self.arrays.values() if array.is_matrix]
        if text == "I" and not self.context.declares(text) and (self.vector or matrices):
            size = matrices[-1].shape[1] if matrices else name("n", at)
            self.context.note("I is read as the identity matrix.")
            return self.banded((size, size), {0: number(1, at)}, at)
        return indexing.whole_vector(self, node) if text == self.vector else Array(node)

    def _subscripted(self, node: Node, scope: Scope) -> Array:
        text, expand = node.text, partial(self._index, scope)
        if node.kind == "entry":
            self.is_plain = False
            array = self.needed(self._expand(node.parts[0], scope), "A number@ takes no subscript.", node.at)
            return indexing.indexed(self, array, node, node.parts[1:], expand)
        problem = f"{quoted(text)}@ is a number, so it takes no subscript. Write * for a product."
        if text in scope or text in self.statements.definitions or self.is_column(text):
            if self.context.like_python and not self.context.counts_from and self.first == 1:
                self.context.note(f"The entries of {text} are counted from 1.")
            array = self.needed(self._named(name(text, node.at), scope), problem, node.at)
            return indexing.indexed(self, array, node, node.parts, expand)
        if text in self.context.indices:
            raise Refusal(problem, node.at)
        return indexing.of_the_variables(self, node, expand)

    def _index(self, scope: Scope, index: Node, last: Node) -> Array:
        return self._expand(index, {**scope, END: Array(last)})

    def _number(self, node: Node, scope: Scope) -> Node:
        array = self._expand(node, scope)
        if array.shape:
            raise Refusal("The bound@ is an array, but must be one number.", node.at)
        return array.term

    @contextmanager
    def _running_index(self, wanted: str, scope: Scope, at: int) -> Iterator[Node]:
        """A name for a sum's index, which hides no other."""
        values = [array.term for array in scope.values()]
        taken = {"", self.vector, *self.indices, *self.statements.definitions}.union(*(value.free for value in values))
        index = self.new_index(*values) if wanted in taken else wanted
        outer, self.indices = self.indices, self.indices | {index}
        yield name(index, at)
        self.indices = outer

    def _loop(self, node: Node, scope: Scope) -> Array:
        if node.text == "n":
            raise Refusal("The sum or product@ cannot use n as its index: that is the number of variables.", node.at)
        low, high = (self._number(bound, scope) for bound in node.parts[:2])
        with self._running_index(node.text, scope, node.at) as index:
            term = self._expand(node.parts[2], {**scope, node.text: Array(index)})
        if any(index.text in size.free for size in term.shape):
            raise Refusal("The terms of the sum or product@ are arrays of different lengths.", node.at)
        return term.holding(Node(node.kind, node.at, low, high, term.term, text=index.text))

    def _each(self, node: Node, scope: Scope) -> Array:
        at, problem = node.at, 'The "for"@ must run over a range or an array.'
        arrays = [self.needed(self._expand(part, scope), problem, at) for part in node.parts[1:]]
        if self.dialect is not Dialect.PYTHON and any(array.is_matrix for array in arrays):
            raise Refusal('The "for"@ runs over a matrix. Run over its indices instead.', at)
        sizes = [array.shape[0] for array in arrays]  # in code, zip stops with the shortest
        size = reduce(partial(self.sizes.extreme, "min"), sizes) if self.dialect else self.one_size(sizes, at)
        with self._running_index("", scope, at) as index:
            entries = [Array(array.at(index, row_index(at)), array.shape[1:]) for array in arrays]
            inner = self._expand(node.parts[0], {**scope, **dict(zip(node.text.split(","), entries, strict=True))})
        if inner.is_matrix or any(index.text in size.free for size in inner.shape):
            raise Refusal('The "for"@ must give a vector, or a matrix with rows of one length.', at)
        return Array(substituted(inner.term, {index.text: row_index(at), ROW: column_index(at)}), (size, *inner.shape))

    def _helper(self, node: Node, arguments: list[Array]) -> Array:
        helper = self.statements.helpers[node.text]
        if node.text in self._calling:
            raise recursion(node.text, node.at)
        if not helper.required <= len(arguments) <= len(helper.parameters):
            raise wrong_count(node.text, helper.parameters, len(arguments), node.at)
        outer, self._calling = self._calling, (*self._calling, node.text)
        scope = dict(zip(helper.parameters, arguments, strict=False))
        for defined, tree in helper.defaults.items():
            if defined not in scope:
                scope[defined] = self._expand(tree, scope)
        value = self._expand(helper.body, scope)
        self._calling = outer
        return value

    def _reduction(self, node: Node, scope: Scope) -> Array:
        function, written = node.text, node.parts
        is_frobenius = function == "norm" and written[-1].is_name(FROBENIUS) and not self.context.declares(FROBENIUS)
        self._open_sums += function in _SUMS
        parts = [Array(part) if k and is_frobenius else self._expand(part, scope) for k, part in enumerate(written)]
        self._open_sums -= function in _SUMS
        if written[0].kind == "rows" and parts[0].is_matrix:
            parts.append(Array(number(0, node.at)))
        inside = written[0].parts[0] if written[0].kind == "rows" else written[0]
        is_twice = function in _SUMS and function in (inside.kind, inside.text) and inside.parts
        may_be_a_vector = self.dialect and not self.vector and len(self.context.variables) == 1
        if is_twice and not parts[0].shape and not may_be_a_vector:
            return parts[0]  # sum(sum(A))
        problem = f'"{function}"@ does not say what it runs over. Write it like sum(x[i]^2, i=1..n).'
        for part in parts[: 1 + (function == "dot")]:
            self.needed(part, problem, node.at)
        return reduction(self, node, parts)

    def _built(self, node: Node, scope: Scope) -> Array:
        function, written = node.text, list(node.parts)
        self.is_plain &= function in ("array", "arange", "indices", "flatten")
        takes_a_tuple = function in _TAKE_A_TUPLE and len(written) == 1 + (function == "reshape")
        if takes_a_tuple and written[-1].kind == "list" and written[-1].parts:
            written[-1:] = written[-1].parts
        if function in ("ones", "zeros") and written[0].kind == "shape":
            like = self.needed(self._expand(written[0].parts[0], scope), "A number@ has no size.", node.at)
            return like.holding(number(int(function == "ones"), node.at))
        parts = [self._expand(part, scope) for part in written]
        if function in _TAKE_AN_ARRAY and parts and not (function == "diag" and self.dialect is Dialect.R):
            self.needed(
                parts[0], f'"{function}"@ takes an array. Write it like {ARRAY_FUNCTIONS[function][1]}.', node.at
            )
        if function == "concatenate":
            self.note_padded(parts)
        return building.built(self, node, parts)


def _asks_for_a_size(condition: Node) -> bool:
    return condition.text == "=" and condition.size < 9 and any(side.text == "len" for side in condition.parts)
