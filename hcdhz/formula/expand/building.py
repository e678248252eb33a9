"""Making arrays: lists, ranges, and the functions that give a vector or a matrix."""

from collections.abc import Sequence
from functools import reduce

from hcdhz.formula.errors import Refusal
from hcdhz.formula.expand.algebra import Algebra
from hcdhz.formula.expand.arrays import AXES, ROW, Array, row_index
from hcdhz.formula.read.refusals import wrong_arguments
from hcdhz.formula.read.tokens import Dialect
from hcdhz.formula.tree import Node, call, name, negated, number, plus, product

_BY_COLUMNS = (Dialect.MATLAB, Dialect.JULIA, Dialect.R)


def listed(algebra: Algebra, node: Node, parts: list[Array]) -> Array:
    """[a, b] or [a; b], whose entries may be arrays themselves."""
    at, is_across = node.at, node.kind == "list"
    is_row = [part.is_matrix or (part.is_vector and part.lies_across) for part in parts]
    is_nested = all(entry.kind == "list" for entry in node.parts) or algebra.dialect is Dialect.PYTHON
    if is_across and not (is_nested and any(part.shape for part in parts)):
        are_rows = algebra.dialect is Dialect.MATLAB and all(is_row) and not parts[0].is_matrix
        if all(part.shape for part in parts) and not are_rows:
            return side_by_side(algebra, parts, at)
        return joined(algebra, parts, at)._replace(is_row=True)
    if not is_across and not any(entry.kind == "list" for entry in node.parts) and not all(is_row):
        return joined(algebra, parts, at)
    return _stacked(algebra, parts, at)


def joined(algebra: Algebra, parts: Sequence[Array], at: int) -> Array:
    """Numbers and vectors, one after another."""
    if any(part.is_matrix for part in parts):
        raise Refusal("The list@ joins a matrix to a number or a vector. Make its parts fit.", at)
    sizes = [part.shape[0] if part.shape else number(1, at) for part in parts]
    return _laid_out(algebra, (plus(*sizes),), parts, at)


def _stacked(algebra: Algebra, rows: Sequence[Array], at: int) -> Array:
    widths = [row.shape[-1] if row.shape else number(1, at) for row in rows]
    for position, width in enumerate(widths, start=1):
        if (own := width.literal) is not None and (first := widths[0].literal) is not None and own != first:
            problem = f"Row {position} of the matrix@ is {'shorter' if own < first else 'longer'} than row 1"
            raise Refusal(f"{problem}: their sizes are {width.text} and {widths[0].text}.", at)
    width = algebra.one_size(widths, at)
    height = plus(*(row.shape[0] if row.is_matrix else number(1, at) for row in rows))
    return _laid_out(algebra, (height, width), rows, at)


def side_by_side(algebra: Algebra, columns: Sequence[Array], at: int) -> Array:
    height = next((column.shape[:1] for column in columns if column.shape), (number(1, at),))
    rows = [algebra.transposed(part) if part.is_matrix else Array(part.term, part.shape or height) for part in columns]
    algebra.one_size([row.shape[-1] for row in rows], at)
    return algebra.transposed(_stacked(algebra, rows, at))


def _laid_out(algebra: Algebra, shape: tuple[Node, ...], parts: Sequence[Array], at: int) -> Array:
    if algebra.is_closed(*parts):
        return algebra.stored("joined", shape, parts, at)
    if any(part.shape for part in parts):
        raise Refusal("The list@ holds arrays that change with a sum's index. Write its entries with indices.", at)
    is_at = [Node("compare", at, row_index(at), number(algebra.first + k, at), text="=") for k in range(len(parts))]
    rows = [piece for condition, part in zip(is_at, parts, strict=True) for piece in (condition, part.term)]
    return Array(Node("cases", at, *rows[:-2], rows[-1]), shape)


def tiled(algebra: Algebra, array: Array, times: list[Node], at: int) -> Array:
    """An array so many times over, along each of its axes."""
    one = number(1, at)
    if len(times) == 2 and array.is_vector:
        array = algebra.as_matrix(array)
    if len(array.shape) > len(times):
        raise Refusal("The matrix@ cannot be repeated so. Write its entries with indices.", at)
    sizes = array.shape or (one,) * len(times)
    indices = [
        name(axis, at)
        if k.literal == 1
        else number(algebra.first, at)
        if size.literal == 1
        else plus(call("mod", at, plus(name(axis, at), by=-algebra.first), size), by=algebra.first)
        for axis, size, k in zip(AXES, sizes, times, strict=False)
    ]
    shape = [product([part for part in pair if part.literal != 1] or [one]) for pair in zip(sizes, times, strict=True)]
    return _shaped(algebra, Array(array.at(*indices), tuple(shape)))


def spaced(algebra: Algebra, first: Node, last: Node, step: Node) -> Array:
    """first:step:last."""
    at, steps = first.at, plus(last, negated(first))
    if step.literal == -1:
        steps = negated(steps)
    elif step.literal != 1:
        steps = Node("div", at, steps, step)
        steps = call("floor", at, steps if _is_whole(step) else Node("add", at, steps, number(1e-9, at)))
    return _progression(algebra, first, step, plus(steps, by=1))


def _is_whole(node: Node) -> bool:
    return node.literal is not None and node.literal.is_integer()


def _progression(algebra: Algebra, first: Node, step: Node, size: Node) -> Array:
    index = row_index(first.at)
    if step.literal and _is_whole(step):
        stride = index if abs(step.literal) == 1 else product([number(abs(int(step.literal)), first.at), index])
        term = plus(stride if step.literal > 0 else negated(stride), first, by=-int(step.literal) * algebra.first)
    else:
        term = plus(first, product([step, plus(index, by=-algebra.first)]))
    return Array(term, (size,), is_row=True)


def built(algebra: Algebra, node: Node, parts: list[Array]) -> Array:
    """A call of one of ARRAY_FUNCTIONS."""
    at, function = node.at, node.text
    ranks = [len(part.shape) for part in parts]
    terms = [part.term for part in parts]
    one, n = number(1, at), name("n", at)
    if function in ("ones", "zeros", "eye", "noise", "uniform", "linspace", "reshape"):
        counts = {"linspace": terms[2:], "reshape": terms[1:]}.get(function, terms[:1])
        algebra.sizes.names.update(*(term.free for term in (terms if function in ("ones", "zeros") else counts)))
    match function, *ranks:
        case "array", _:
            return parts[0]
        case "ones" | "zeros", *sizes if not any(sizes):
            is_square = algebra.dialect is Dialect.MATLAB and len(terms) == 1 and node.parts[0].text != "len"
            return _shaped(algebra, Array(number(int(function == "ones"), at), tuple(terms) * (1 + is_square)))
        case ("eye", 0) | ("diag", 0) if function == "eye" or algebra.dialect is Dialect.R:
            return algebra.banded((terms[0], terms[0]), {0: one}, at)
        case ("diag", 1) | ("diag", 1, 0) if all(map(_is_whole, terms[1:])):
            offset = int(terms[1].literal or 0) if terms[1:] else 0
            size = plus(parts[0].shape[0], by=abs(offset))
            return algebra.banded((size, size), {offset: parts[0].at(plus(row_index(at), by=min(offset, 0)))}, at)
        case "diag", 2:
            size = algebra.one_size(parts[0].shape, at)
            return Array(parts[0].bands.get(0) or parts[0].at(row_index(at), row_index(at)), (size,))
        case "tridiag", *_ if max(ranks) < 2 and not any(ranks[3:]):
            lengths = [*terms[3:], *(plus(p.shape[0], by=int(k != 1)) for k, p in enumerate(parts[:3]) if p.shape)]
            size = algebra.one_size(lengths or [n], at)
            return algebra.banded(
                (size, size), {-1: parts[0].at(plus(row_index(at), by=-1)), 0: terms[1], 1: terms[2]}, at
            )
        case "linspace", 0, 0, 0:
            step = Node("div", at, plus(terms[1], negated(terms[0])), plus(terms[2], by=-1))
            return _progression(algebra, terms[0], step, terms[2])
        case "arange", *sizes if not any(sizes):
            first, stop, step = [*[number(0, at)] * (len(terms) == 1), *terms, one][:3]
            span = plus(stop, negated(first))
            is_plain = step.literal == 1 and not any((algebra.sizes.value(term) or 0) % 1 for term in terms)
            return _progression(
                algebra, first, step, span if is_plain else call("ceil", at, Node("div", at, span, step))
            )
        case ("indices",) | ("indices", 1):
            return Array(row_index(at), parts[0].shape if parts else (n,))
        case "noise" | "uniform", 0, 0 if algebra.is_closed(*parts):
            return algebra.stored(function, (terms[0],), parts[1:], at)
        case "outer", 1, 1:
            return algebra.outer(parts[0], parts[1], at)
        case "flatten", 1 | 2:
            return flattened(algebra, parts[0])
        case ("reshape", 1 | 2, 0) | ("reshape", 1 | 2, 0, 0):
            return _reshaped(algebra, flattened(algebra, parts[0]), terms[1:], at)
        case ("diff", 1 | 2) | ("diff", 1 | 2, 0) if all(term.literal in range(1, 9) for term in terms[1:]):
            orders = range(int(terms[1].literal or 1) if terms[1:] else 1)
            return reduce(lambda array, _: _differences(algebra, array), orders, parts[0])
        case "roll", 1, 0:
            position = plus(row_index(at), negated(terms[1]), by=-algebra.first)
            return parts[0].holding(parts[0].at(plus(call("mod", at, position, parts[0].shape[0]), by=algebra.first)))
        case "cumsum", 1:
            total = algebra.looped("sum", terms[0], ROW, one, at)
            return parts[0].holding(total.with_parts(total.parts[0], row_index(at), total.parts[2]))
        case "concatenate", *_ if parts:
            return joined(algebra, parts, at)
        case "column_stack", *_:
            return side_by_side(algebra, parts, at)
    raise wrong_arguments(function, at)


def _shaped(algebra: Algebra, array: Array) -> Array:
    """Outside NumPy, a matrix with one row or one column is a vector."""
    ones = [size.literal == 1 for size in array.shape]
    if not (array.is_matrix and any(ones)) or algebra.dialect is Dialect.PYTHON:
        return array
    indices = [number(algebra.first, array.term.at), row_index(array.term.at)][:: 1 if ones[0] else -1]
    return Array(array.at(*indices), (array.shape[ones[0]],), is_row=ones[0])


def flattened(algebra: Algebra, array: Array) -> Array:
    if array.is_vector:
        return Array(array.term, array.shape)
    array = algebra.transposed(array) if algebra.dialect in _BY_COLUMNS else array
    at, width = array.term.at, array.shape[1]
    position = plus(row_index(at), by=-algebra.first)
    row, column = call("floor", at, Node("div", at, position, width)), call("mod", at, position, width)
    return Array(array.at(plus(row, by=algebra.first), plus(column, by=algebra.first)), (product(list(array.shape)),))


def _reshaped(algebra: Algebra, vector: Array, sizes: list[Node], at: int) -> Array:
    given = product([size for size in sizes if size.literal != -1] or [number(1, at)])
    rest = vector.shape[0] if given.literal == 1 else Node("div", at, vector.shape[0], given)
    shape = tuple(rest if size.literal == -1 else size for size in sizes)
    if all(size.literal != -1 for size in sizes):
        algebra.one_size([vector.shape[0], given], at)
    order = -1 if algebra.dialect in _BY_COLUMNS and len(shape) == 2 else 1
    return _shaped(algebra, Array(vector.at(algebra.flat_index(shape[::order], at, AXES[::order])), shape))


def _differences(algebra: Algebra, array: Array) -> Array:
    """Those of a matrix are between its rows or, in NumPy, between its columns."""
    is_across = array.is_matrix and algebra.dialect is Dialect.PYTHON
    array = algebra.transposed(array) if is_across else array
    at, size = array.term.at, array.shape[0]
    if array.bands:
        difference = algebra.banded((plus(size, by=-1), size), {0: number(-1, at), 1: number(1, at)}, at)
        result = algebra.applied(difference, array, at)
    else:
        term = Node("add", at, array.at(plus(row_index(at), by=1)), Node("neg", at, array.term))
        result = array._replace(term=term, shape=(plus(size, by=-1), *array.shape[1:]))
    return algebra.transposed(result) if is_across else result
