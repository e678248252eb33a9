"""The functions that make one number of an array: sum, prod, mean, logsumexp, norm, dot, len and trace."""

import math

from hcdhz.formula.errors import Refusal
from hcdhz.formula.expand.arrays import COLUMN, ROW, Array, row_index
from hcdhz.formula.expand.known import Known
from hcdhz.formula.expand.products import times
from hcdhz.formula.read.refusals import wrong_arguments
from hcdhz.formula.read.tokens import Dialect
from hcdhz.formula.tree import Node, Times, call, number, product, substituted

FROBENIUS = "F"


def reduction(known: Known, node: Node, parts: list[Array]) -> Array:
    at, function, array = node.at, node.text, parts[0]
    match function, *(len(part.shape) for part in parts):
        case "sum" | "prod" | "mean", _:
            return _over_entries(known, function, array, None, at)
        case "sum" | "prod" | "mean", _, 0 if known.dialect and (axis := _axis(known, array, parts[1])) in (1, 2):
            return _over_entries(known, function, array, axis, at)
        case "logsumexp", *_:
            exponentials = array.holding(call("exp", at, array.term))
            total = reduction(known, call("sum", at), [exponentials, *parts[1:]])
            return total.holding(call("log", at, total.term))
        case "norm", *_:
            return _norm(known, array, parts[1] if parts[1:] else None, at)
        case "dot", 1, 1:
            return known.inner(parts[0], parts[1], at)
        case ("dot", 1, 2) | ("dot", 2, 1) if known.dialect in (Dialect.PYTHON, None):
            return times(known, parts[0], Times.MATRIX, parts[1], at)
        case "dot", 2, 2 if known.dialect is Dialect.PYTHON:
            return known.applied(parts[0], parts[1], at)
        case "len", rank if rank == 1 or known.dialect is Dialect.PYTHON:
            return Array(array.shape[0])
        case "len", 1, 0 if array.term.kind == "item":  # the variables may be a row or a column
            return Array(array.shape[0])
        case "len", 1, 0 if known.dialect is Dialect.MATLAB and (axis := known.sizes.value(parts[1].term)):
            return Array(array.shape[0] if axis == 1 + array.lies_across else number(1, at))
        case "len", _, 0 if (axis := known.sizes.value(parts[1].term)) in range(1, len(array.shape) + 1):
            return Array(array.shape[int(axis or 1) - 1])
        case "trace", 2:
            size = known.one_size(array.shape, at)
            return known.reduced("sum", Array(array.at(row_index(at), row_index(at)), (size,)), at)
    raise wrong_arguments(function, at)


def _over_entries(known: Known, function: str, array: Array, axis: float | None, at: int) -> Array:
    """`axis` counts from 1. MATLAB takes a matrix column by column even without one."""
    kind = "prod" if function == "prod" else "sum"
    if array.is_matrix and (axis or known.dialect is Dialect.MATLAB):
        across = known.transposed(array) if axis == 2 else array
        term = known.looped(kind, across.term, ROW, count := across.shape[0], at)
        result = Array(substituted(term, {COLUMN: row_index(at)}), across.shape[1:], is_row=axis != 2)
    else:
        result, count = known.reduced(kind, array, at), product(list(array.shape))
    return result.holding(Node("div", at, result.term, count)) if function == "mean" else result


def _axis(known: Known, array: Array, axis: Array) -> float | None:
    given = known.sizes.value(axis.term)
    if given is None or known.dialect is not Dialect.PYTHON:
        return given
    return given + 1 if given >= 0 else given + 1 + len(array.shape)


def _norm(known: Known, array: Array, order: Array | None, at: int) -> Array:
    if order and order.is_matrix and array.is_vector:
        return Array(call("sqrt", at, known.inner(array, known.applied(order, array, at), at).term))
    is_frobenius = order is not None and order.term.is_name(FROBENIUS)
    if array.is_matrix and not is_frobenius:
        if order or known.dialect in (Dialect.MATLAB, Dialect.R):
            raise Refusal("Of a matrix@, only the Frobenius norm is known. Write norm(A, 'fro') or ‖A‖_F.", at)
        known.context.note("The norm of a matrix is read as the Frobenius norm.")
    if not order and known.dialect is Dialect.R:
        known.context.note("norm is read as the Euclidean norm. R's own, without a type, adds the absolute values.")
    if order and order.shape:
        raise Refusal("The order of the norm@ must be a number or a matrix, as in norm(x, 1).", at)
    p = order.term if order and not is_frobenius else number(2, at)
    if p.literal == math.inf:
        raise Refusal("The maximum norm@ runs over the whole array, which I cannot do. Write max(|x[1]|, |x[2]|).", at)
    if p.literal is not None and p.literal < 1:
        raise Refusal("The order of the norm@ must be at least 1. Write any other as a sum.", at)
    size = array.term if p.literal == 2 else call("abs", at, array.term)
    total = known.reduced("sum", array.holding(size if p.literal == 1 else Node("pow", at, size, p)), at).term
    if p.literal in (1, 2):
        return Array(total if p.literal == 1 else call("sqrt", at, total))
    return Array(Node("pow", at, total, Node("div", at, number(1, at), p)))
