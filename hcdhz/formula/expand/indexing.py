"""Entries, rows and slices of an array."""

from collections.abc import Callable

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.expand.arrays import ROW, Array, column_index, row_index
from hcdhz.formula.expand.building import flattened
from hcdhz.formula.expand.known import Known
from hcdhz.formula.read.tokens import Dialect
from hcdhz.formula.tree import CONDITIONS, END, Node, Times, name, number, plus

ExpandIndex = Callable[[Node, Node], Array]  # of an index and of what "end" stands for in it


def whole_vector(known: Known, node: Node) -> Array:
    """The variables, under the name that a node has."""
    is_row = known.context.is_row and known.dialect is Dialect.MATLAB
    return Array(Node("item", node.at, row_index(node.at), text=node.text), (name("n", node.at),), is_row=is_row)


def of_the_variables(known: Known, node: Node, expand: ExpandIndex) -> Array:
    indices = node.parts
    if known.context.is_row and known.dialect is Dialect.PYTHON and len(indices) == 1:
        indices += (Node("all", node.at),)
    if known.context.is_row and len(indices) == 2 and (indices[0].kind == "all" or indices[0].literal == known.first):
        known.context.note(f"{node.text} is read as one point, not as a matrix of many.")
        if indices[1].kind == "all":
            return whole_vector(known, node)
        indices = indices[1:]
    elif len(indices) == 2 and known.dialect in (Dialect.MATLAB, Dialect.JULIA) and indices[0].kind != "all":
        indices = as_one(whole_vector(known, node), indices)
    if len(indices) == 2 and not known.context.is_row and sum(index.kind == "all" for index in indices) == 1:
        known.context.note(f"{node.text} is read as one point, not as a matrix of many.")
        indices = tuple(index for index in indices if index.kind != "all")
    if len(indices) > 1:
        advice = f'Give it a line such as "{node.text} = [4 1; 1 3]", or "{node.text} = reshape(x, 3, 3)".'
        raise Refusal(f"{quoted(node.text)}@ has no value, and the variables take one index. {advice}", node.at)
    return indexed(known, whole_vector(known, node), node, indices, expand)


def indexed(known: Known, array: Array, node: Node, indices: tuple[Node, ...], expand: ExpandIndex) -> Array:
    at = node.at
    if array.is_matrix and len(indices) == 1:
        if known.dialect not in (Dialect.PYTHON, None) and indices[0].kind == "all":
            return flattened(known, array)
        indices = _as_two(known, array, indices[0])
    if array.is_vector and known.dialect is Dialect.MATLAB and [index.kind for index in indices] == ["all"]:
        return flattened(known, array)
    if array.is_vector and len(indices) == 2 and known.dialect in (Dialect.MATLAB, Dialect.JULIA):
        indices = as_one(array, indices)
    if len(indices) != len(array.shape):
        kind = "matrix, so it takes two indices" if array.is_matrix else "vector, so it takes one index"
        raise Refusal(f"{quoted(node.text) if node.text else 'The array'}@ is a {kind}.", at)
    is_variables = array.term.kind == "item" and array.term.parts[0].is_name(ROW) and array.shape[0].is_name("n")
    has_bounds = not (is_variables or node.text in known.sequences)  # lowering checks those of the variables itself
    shape: list[Node] = []
    chosen = []
    for index, size in zip(indices, array.shape, strict=True):
        which = Array(row_index(at), (size,)) if index.kind == "all" else _index(known, index, size, expand)
        has_a_slice = any(each.kind in ("range", "all") for each in indices)
        if shape and which.shape and known.dialect is Dialect.PYTHON and not has_a_slice:
            raise Refusal("Two lists of indices@ pick pairs in NumPy. Write the sum with an index.", index.at)
        if has_bounds and index.kind != "all":
            which = which.holding(Node("within", index.at, which.term, size, text=node.text))
        chosen.append(which.at(column_index(at)) if shape else which.term)
        shape += which.shape
    if is_variables and not shape:
        return Array(Node("item", at, *chosen, text=array.term.text))  # with its index in the writer's order
    is_row = array.is_row if array.is_vector else len(shape) == 1 and indices[0].kind not in ("range", "all")
    return Array(array.at(*chosen), tuple(shape), is_row=is_row, is_transposed=array.is_transposed)


def as_one(vector: Array, indices: tuple[Node, ...]) -> tuple[Node, ...]:
    """A vector as a matrix with one row or one column: the index that matters in v(i, 1) or v(1, :)."""
    along, across = indices[:: -1 if vector.lies_across else 1]
    if across.kind == "all" or across.literal == 1:
        return (along,)
    return (across,) if along.literal == 1 else indices


def _as_two(known: Known, matrix: Array, index: Node) -> tuple[Node, ...]:
    """A_{ij} and A_{12} are entries, and A[i] is a row."""
    if index.kind == "mul" and index.text == Times.UNWRITTEN:
        return index.parts
    is_small = (known.sizes.value(matrix.shape[0]) or 10) < 10
    if not known.dialect and is_small and len(index.text) == 2 and index.text.isdecimal():
        return tuple(number(int(digit), index.at) for digit in index.text)
    return (index, Node("all", index.at)) if known.dialect in (Dialect.PYTHON, None) else (index,)


def _index(known: Known, index: Node, size: Node, expand: ExpandIndex) -> Array:
    which = expand(index, known.last(size))
    if which.is_matrix or which.term.kind in CONDITIONS:
        raise Refusal(
            "The index@ must be a number, a range or a list. To sum under a mask, write sum(where(mask, x, 0)).",
            index.at,
        )
    return which.holding(plus(which.term)) if END in index.free else which
