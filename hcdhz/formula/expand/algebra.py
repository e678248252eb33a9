"""Operations on arrays: entry by entry, transposes, sums and products. A banded matrix stays banded."""

from collections.abc import Sequence
from functools import reduce

from hcdhz.formula.errors import MAX_NODES, TOO_LARGE, Refusal
from hcdhz.formula.expand.arrays import AXES, COLUMN, ROW, Array, Store, column_index, row_index
from hcdhz.formula.expand.sizes import Sizes
from hcdhz.formula.read.names import Context
from hcdhz.formula.read.tokens import Dialect
from hcdhz.formula.tree import Node, compare, name, negated, number, plus, product, substituted, unused_index

_MOST_BANDS, _LONGEST_BAND = 101, 200


class Algebra:
    def __init__(self, context: Context, first: int, *, for_echo: bool) -> None:
        self.context, self.first, self.dialect = context, first, context.dialect
        self.sizes = Sizes()
        self.stores: dict[str, Store] = {}
        self.indices: frozenset[str] = frozenset()  # of the sums that are being expanded
        self._parts = 0
        self.for_echo = for_echo  # so that every product is written out as a sum

    def spend(self, parts: int, at: int) -> None:
        """Helpers and named arrays are written out at each use, which a short text can repeat without end."""
        self._parts += parts
        if self._parts > 3 * MAX_NODES:
            raise Refusal(TOO_LARGE, at)

    def last(self, size: Node) -> Node:
        return plus(size, by=self.first - 1)

    def one_size(self, sizes: Sequence[Node], at: int) -> Node:
        """The size of arrays that must agree."""
        return reduce(lambda a, b: self.sizes.agree(a, b, at, self.indices), sizes)

    def new_index(self, *trees: Node) -> str:
        taken = {*self.indices, *self.context.indices, *self.context.constants, *self.context.variables}
        return unused_index(taken.union(*(tree.free for tree in trees)))

    def is_closed(self, *arrays: Array) -> bool:
        """Whether these are the same in every term of the sums round them, so that they can be computed once."""
        return all(tree.free.isdisjoint(self.indices) for array in arrays for tree in array.trees)

    def stored(self, kind: str, shape: tuple[Node, ...], parts: Sequence[Array], at: int, key: str = "") -> Array:
        key = key or f"store {len(self.stores)}"
        self.stores[key] = Store(kind, product(list(shape)), tuple(parts))
        return Array(Node("stored", at, self.flat_index(shape, at), text=key), shape)

    def flat_index(self, shape: tuple[Node, ...], at: int, axes: Sequence[str] = AXES) -> Node:
        outer, inner = (name(axis, at) for axis in axes)
        return outer if len(shape) == 1 else plus(product([shape[1], plus(outer, by=-self.first)]), inner)

    def banded(self, shape: tuple[Node, ...], bands: dict[int, Node], at: int) -> Array:
        if len(bands) > _MOST_BANDS:
            raise Refusal(f"The banded matrix@ has more than {_MOST_BANDS} diagonals. Give its entries by formula.", at)
        offset = plus(column_index(at), negated(row_index(at)))
        rows = [part for k, band in bands.items() for part in (compare("=", offset, number(k, at)), band)]
        return Array(Node("cases", at, *rows, number(0, at)), shape, bands)

    def entrywise(self, node: Node, parts: Sequence[Array]) -> Array:
        """The operation of `node`, on each entry."""
        arrays = [part for part in parts if part.shape]
        if not arrays:
            return Array(node.with_parts(*[part.term for part in parts]))
        rank = max(len(array.shape) for array in arrays)
        long = [array for array in arrays if array.shape[0].literal != 1]
        if rank == 1 and self.dialect and 0 < len(long) < len(arrays):  # in code, one entry is repeated as a number is
            first = number(self.first, node.at)
            return self.entrywise(
                node, [part if any(part is each for each in long) else Array(part.at(first)) for part in parts]
            )
        is_crossed = len({array.lies_across for array in long}) > 1
        if rank == 2 or (is_crossed and self.dialect is Dialect.MATLAB and self.context.is_row):
            rank = 2
            parts = [self.as_matrix(part) if part.is_vector else part for part in parts]
        elif len({array.is_transposed for array in arrays}) > 1 and not any(array.is_row for array in arrays):
            raise Refusal("A row meets a column@. Transpose one of them.", node.at)
        shape = []
        for axis in range(rank):
            # As in NumPy, a matrix with one row or one column is repeated to fit.
            sizes = [part.shape[axis] for part in parts if part.shape]
            shape.append(self.one_size([size for size in sizes if rank == 1 or size.literal != 1] or sizes, node.at))
        if bands := self._bands_after(node, parts):
            return self.banded(tuple(shape), bands, node.at)
        term = node.with_parts(*(self._repeated(part) for part in parts))
        is_row, is_transposed = all(a.is_row for a in arrays), all(a.is_transposed for a in arrays)
        if self.dialect is Dialect.MATLAB and rank == 1 and not is_crossed and is_row == is_transposed:
            is_row, is_transposed = arrays[0].lies_across, False
        return Array(term, tuple(shape), is_row=is_row, is_transposed=is_transposed)

    def as_matrix(self, vector: Array) -> Array:
        one = number(1, vector.term.at)
        is_row = vector.is_row and self.dialect in (Dialect.MATLAB, None)  # in Julia and R, a list is a column
        is_across = self.dialect is Dialect.PYTHON or is_row != vector.is_transposed
        if not self.dialect:
            self.context.note(f"A vector beside a matrix is repeated as its {'rows' if is_across else 'columns'}.")
        if is_across:
            return Array(vector.at(column_index(one.at)), (one, *vector.shape))
        return Array(vector.term, (*vector.shape, one))

    def _repeated(self, array: Array) -> Node:
        single = [axis for axis, size in zip(AXES, array.shape, strict=False) if array.is_matrix and size.literal == 1]
        return substituted(array.term, dict.fromkeys(single, number(self.first, array.term.at)))

    def _bands_after(self, node: Node, parts: Sequence[Array]) -> dict[int, Node]:
        """The diagonals of a sum of banded matrices, or of a multiple of one."""
        banded = [part for part in parts if part.bands]
        offsets = sorted({k for part in banded for k in part.bands})
        if node.kind == "add" and len(banded) == len(parts):
            terms = {k: [part.bands[k] for part in parts if k in part.bands] for k in offsets}
            return {k: node.with_parts(*terms[k]) if terms[k][1:] else terms[k][0] for k in offsets}
        is_square = node.kind == "pow" and (parts[1].term.literal or 0) > 0
        if len(banded) == 1 and (node.kind in ("neg", "mul") or ((node.kind == "div" or is_square) and parts[0].bands)):
            on_band = {k: {COLUMN: plus(row_index(node.at), by=k)} for k in offsets}
            return {
                k: node.with_parts(*(p.bands.get(k) or substituted(self._repeated(p), on_band[k]) for p in parts))
                for k in offsets
            }
        return {}

    def transposed(self, array: Array) -> Array:
        at = array.term.at
        if array.is_vector:
            return array if self.dialect is Dialect.PYTHON else array._replace(is_transposed=not array.is_transposed)
        if array.bands:
            bands = {-k: substituted(band, {ROW: plus(row_index(at), by=-k)}) for k, band in array.bands.items()}
            return self.banded(array.shape[::-1], bands, at)
        return Array(array.at(column_index(at), row_index(at)), array.shape[::-1])

    def looped(self, kind: str, term: Node, axis: str, size: Node, at: int) -> Node:
        """The sum or product of a term over one axis."""
        index = self.new_index(term, size)
        term = substituted(term, {axis: name(index, at)})
        return Node(kind, at, number(self.first, at), self.last(size), term, text=index)

    def reduced(self, kind: str, array: Array, at: int) -> Array:
        """The sum or product of all its entries."""
        term = array.term
        for axis, size in reversed(list(zip(AXES, array.shape, strict=False))):
            term = self.looped(kind, term, axis, size, at)
        return Array(term)

    def inner(self, left: Array, right: Array, at: int) -> Array:
        size = self.one_size([left.shape[0], right.shape[0]], at)
        return self.reduced("sum", Array(product([left.term, right.term]), (size,)), at)

    def outer(self, left: Array, right: Array, at: int) -> Array:
        return Array(product([left.term, right.at(column_index(at))]), (*left.shape, *right.shape))

    def applied(self, matrix: Array, other: Array, at: int) -> Array:
        """A matrix times a vector or a matrix."""
        size = self.one_size([matrix.shape[1], other.shape[0]], at)
        shape = (matrix.shape[0], *other.shape[1:])
        if matrix.bands and other.bands:
            bands = self._product_of_bands(matrix, other, at)
            return self.banded(shape, {k: self._kept_short(band, k, shape) for k, band in bands.items()}, at)
        if other.is_vector and matrix.bands.keys() == {0} and matrix.shape[0].same_as(matrix.shape[1]):
            return Array(product([matrix.bands[0], other.term]), shape)
        between = name("inner index", at)
        term = product([matrix.at(row_index(at), between), other.at(between)])
        as_sum = Array(self.looped("sum", term, between.text, size, at), shape)
        if not self.for_echo and self.is_closed(matrix, other):
            return self.stored("product", shape, [matrix, other, as_sum], at)
        return as_sum

    def _kept_short(self, band: Node, offset: int, shape: tuple[Node, ...]) -> Node:
        """A long formula for a diagonal is computed once and then read, or products of products would explode."""
        above = min(offset, 0)
        diagonal = Array(Array(band).at(plus(row_index(band.at), by=-above)), (plus(shape[0], by=-abs(offset)),))
        if band.size < _LONGEST_BAND or self.for_echo or not (shape[0].same_as(shape[1]) and self.is_closed(diagonal)):
            return band
        return self.stored("joined", diagonal.shape, [diagonal], band.at).at(plus(row_index(band.at), by=above))

    def _product_of_bands(self, left: Array, right: Array, at: int) -> dict[int, Node]:
        terms: dict[int, list[Node]] = {}
        for k, band in left.bands.items():
            between = plus(row_index(at), by=k)
            limits = [
                compare(">=", between, number(self.first, at)),
                compare("<=", between, self.last(right.shape[0])),
            ]
            for offset, other in right.bands.items():
                term = product([band, substituted(other, {ROW: between})])
                if k or not left.shape[0].same_as(left.shape[1]):
                    term = Node("cases", at, Node("and", at, *limits), term, number(0, at))
                self.spend(4 * term.size, at)
                terms.setdefault(k + offset, []).append(term)
        return {k: Node("add", at, *parts) if parts[1:] else parts[0] for k, parts in terms.items()}
