"""An array with some of its entries replaced, as r[i] = … leaves it."""

from collections.abc import Callable

from hcdhz.formula.errors import Refusal
from hcdhz.formula.expand.arrays import AXES, Array
from hcdhz.formula.expand.building import spaced
from hcdhz.formula.expand.indexing import ExpandIndex, as_one
from hcdhz.formula.expand.known import Known
from hcdhz.formula.read.tokens import Dialect
from hcdhz.formula.tree import LOOPS, Node, call, compare, name, negated, number, plus


def replaced(known: Known, node: Node, expand: Callable[[Node], Array], expand_index: ExpandIndex) -> Array:
    """In MATLAB and R an array grows to hold what is put past its end."""
    at, (old, new), indices = node.at, node.parts[:2], node.parts[2:]
    zero, grows = number(0, at), known.dialect in (Dialect.MATLAB, Dialect.R)
    is_new = grows and old.is_empty_list
    array = Array(zero, (zero,) * len(indices), is_row=len(indices) == 1) if is_new else expand(old)
    if grows and not array.shape and not known.varies(array):
        array = Array(array.term, (number(1, at),), is_row=True)
    known.needed(array, "A number@ has no entries to change.", at)
    if is_new and len(indices) == 2 and indices[1].literal == 1:
        array = Array(zero, (zero,))
    if array.is_vector and len(indices) == 2 and known.dialect is not Dialect.PYTHON:
        indices = as_one(array, indices)
    if array.is_matrix and len(indices) == 1 and known.dialect is Dialect.PYTHON:
        indices += (Node("all", at),)
    if len(indices) != len(array.shape):
        raise Refusal(f"The array@ takes {'two indices' if array.is_matrix else 'one index'} here.", at)

    value = expand(new)
    spans = [axis for axis, index in enumerate(indices) if index.kind in ("range", "all")]
    if value.is_matrix and (node.text == "1" or not spans[1:]):
        value = known.transposed(value) if spans[1:] else _only_column(known, value, at)
    along = spans if value.is_matrix else [int(node.text)] if node.text and spans[1:] else spans[-1:]
    lengths = dict(zip(along, value.shape, strict=False))
    if value.shape and (not spans or (len(spans) > len(value.shape) and not node.text and known.first)):
        value, lengths = _only_column(known, value, at), {}
    whole, has_sums = value, any(part.kind in LOOPS for part in value.term.walk())
    if value.shape and has_sums and known.is_closed(value) and not known.for_echo:
        whole = known.stored("joined", value.shape, [value], at)  # its own indices then stay within its own range

    shape, chosen, inside, positions = [], [], [], []
    for axis, (index, size) in enumerate(zip(indices, array.shape, strict=True)):
        here, first = name(AXES[axis], at), number(known.first, at)
        if index.kind == "all":
            is_open = is_new and axis in lengths
            index = Node("range", at, first, known.last(lengths[axis] if is_open else size), number(1, at))
        ends = [expand_index(part, known.last(size)) for part in (index.parts if index.kind == "range" else [index])]
        if any(end.shape for end in ends):
            raise Refusal(
                "The index@ must be a number or a range. Under a mask, write r = where(mask, new, r).", index.at
            )
        low, high, step = (end.term for end in ends) if ends[1:] else (ends[0].term, ends[0].term, number(1, at))
        least, greatest = (high, low) if step.kind == "neg" else (low, high)
        shape.append(known.sizes.extreme("max", size, plus(greatest)) if grows else size)
        inside += [] if known.sizes.are_equal(size, shape[-1]) else [compare("<=", here, size)]
        if not ends[1:]:
            chosen.append(
                compare("=", here, Node("within", index.at, low, shape[-1], text=old.text * (old.kind == "name")))
            )
            continue
        if not known.sizes.are_equal(least, first):
            chosen.append(compare(">=", here, least))
        if not known.sizes.are_equal(greatest, known.last(shape[-1])):
            chosen.append(compare("<=", here, greatest))
        position = plus(here, negated(low))
        if step.literal != 1:
            chosen += [compare("=", call("mod", at, position, step), zero)] * (step.literal != -1)
            position = call("floor", at, Node("div", at, position, step))
        if axis in lengths:
            known.one_size([lengths[axis], spaced(known, low, high, step).shape[0]], at)
            positions.append(plus(position, by=known.first))
    if not chosen:
        return Array(value.at(*positions), tuple(shape), is_row=array.is_row, is_transposed=array.is_transposed)
    rest = Node("cases", at, Node("and", at, *inside), array.term, zero) if inside and not is_new else array.term
    term = Node("cases", at, Node("and", at, *chosen) if chosen[1:] else chosen[0], whole.at(*positions), rest)
    return Array(term, tuple(shape), is_row=array.is_row, is_transposed=array.is_transposed)


def _only_column(known: Known, value: Array, at: int) -> Array:
    """Without its last axis, which must have one entry."""
    if known.sizes.value(value.shape[-1]) != 1:
        raise Refusal("The value@ has more entries than the place where it is put.", at)
    indices = [name(axis, at) for axis in AXES[: len(value.shape) - 1]]
    return Array(value.at(*indices, number(known.first, at)), value.shape[:-1])
