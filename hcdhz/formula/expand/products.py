"""What a written product, quotient or power means between arrays, in the text's dialect."""

from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from hcdhz.formula.errors import Refusal
from hcdhz.formula.expand.arrays import Array
from hcdhz.formula.expand.known import Known, NeedsVector
from hcdhz.formula.read.tokens import STAR_IS_ENTRYWISE, Dialect
from hcdhz.formula.tree import Node, Times, product


class _Factor(NamedTuple):
    sign: str  # before it
    array: Array
    at: int


def multiplied(known: Known, node: Node, parts: list[Array], *, is_in_a_sum: bool) -> Array:
    if Times.MATRIX not in node.text and not any(part.shape for part in parts):
        return Array(Node("mul", node.at, *[part.term for part in parts]))
    factors = [_Factor(Times.STAR, parts[0], node.at)]
    for position, (left, right) in enumerate(pairwise(parts)):
        sign, at = node.text[position : position + 1] or Times.STAR, node.parts[position + 1].at
        if sign == Times.DOT and is_in_a_sum and not (left.is_matrix or right.is_matrix or left.is_transposed):
            sign = Times.ENTRYWISE  # as in sum(x·sin(x))
        written = node.parts[position]
        is_raised_to_t = written.kind == "pow" and written.parts[1].text in ("T", "t")
        if is_raised_to_t and right.is_matrix and sign != Times.ENTRYWISE:
            advice = f"{written.parts[1].text} has a value here. Write x' for the transpose."
            raise Refusal(f"The superscript@ could be a power or a transpose: {advice}", written.at)
        is_row = left.is_row and (written.kind == "list" or known.arrays.get(written.text, left).is_matrix)
        is_row &= sign in (Times.UNWRITTEN, Times.STAR) and not (known.dialect or is_in_a_sum)
        if is_row and left.is_vector and right.is_vector and not right.is_row:  # [1 2] x, or A[i, :] x
            sign = Times.DOT
        for side in (left, right) if sign == Times.MATRIX else ():
            known.needed(side, 'The "@" product@ takes arrays. Write * for numbers.', at)
        wants_vector = (left.is_matrix or left.is_transposed) and not _is_entrywise(known, left, sign, left)
        is_open = right is parts[-1] and not right.shape and not known.vector
        if wants_vector and is_open and (candidates := known.variables_in(right)):
            raise NeedsVector("The product@ needs a vector on its right.", at, candidates)
        factors.append(_Factor(sign, right, at))
    chain = [factor for factor in factors if factor.array.shape]
    for before, after in pairwise(chain):
        if (before.array.is_matrix or after.array.is_matrix) and _is_entrywise(known, before.array, *after[:2]):
            known.by_entries.add(after.at)
    if all(_is_entrywise(known, left.array, right.sign, right.array) for left, right in pairwise(chain)):
        return known.entrywise(Node("mul", node.at), parts)
    known.is_plain = False
    # The numbers stay outside, so that the gradient of xᵀAx/2 can share Ax with f.
    return _scaled(known, [*(part for part in parts if not part.shape), _chained(known, chain)])


def _scaled(known: Known, factors: list[Array]) -> Array:
    return known.entrywise(product([factor.term for factor in factors]), factors) if factors[1:] else factors[0]


def _chained(known: Known, chain: list[_Factor]) -> Array:
    """From the left, but A B x as A (B x), which multiplies no two matrices."""
    left = chain[0].array
    for position, (sign, right, at) in enumerate(chain[1:], start=1):
        rest = [_Factor(sign, left, at), *chain[position:]]
        are_matrices = all(a.array.is_matrix and not _is_entrywise(known, a.array, *b[:2]) for a, b in pairwise(rest))
        if are_matrices and rest[-1].array.is_vector:
            return known.applied(left, _chained(known, rest[1:]), at)
        left = times(known, left, sign, right, at) if left.shape else _scaled(known, [left, right])
    return left


def _is_entrywise(known: Known, left: Array, sign: str, right: Array) -> bool:
    if sign == Times.ENTRYWISE or (sign == Times.STAR and known.dialect in STAR_IS_ENTRYWISE):
        return True
    if left.is_matrix or right.is_matrix or sign in (Times.MATRIX, Times.DOT):
        return False
    are_crossed = known.dialect is Dialect.MATLAB and left.is_row != right.is_row
    return not (left.is_transposed or right.is_transposed or are_crossed)


def times(known: Known, left: Array, sign: str, right: Array, at: int) -> Array:
    if _is_entrywise(known, left, sign, right):
        return _scaled(known, [left, right])
    if left.is_matrix:
        return known.applied(left, right, at)
    if right.is_matrix:
        row = known.applied(known.transposed(right), left, at)
        return row._replace(is_transposed=known.dialect is not Dialect.PYTHON)
    is_outer = right.is_transposed and not left.is_transposed
    if known.dialect is Dialect.MATLAB:  # a column times a row
        is_outer = right.lies_across and not left.lies_across
    elif left.is_row and right.is_row and sign == Times.STAR:
        is_outer = False
    return known.outer(left, right, at) if is_outer else known.inner(left, right, at)


def divided(known: Known, node: Node, parts: list[Array]) -> Array:
    top, bottom = parts
    if not node.text and bottom.is_transposed and not top.is_transposed:
        raise Refusal("The division@ is by a row vector. Put brackets round the whole denominator.", node.at)
    if not node.text and bottom.shape and top.shape and known.dialect in (Dialect.MATLAB, Dialect.JULIA):
        raise Refusal(
            "The division@ of two arrays solves equations, which I cannot do. For each entry write ./.", node.at
        )
    return known.entrywise(node, parts)


def raised(known: Known, node: Node, parts: list[Array]) -> Array:
    base, exponent = parts[0], parts[1].term
    if node.parts[0].is_call("norm") and (inside := _under_the_root(base.term, exponent)):
        return Array(inside)  # which has a gradient also where the norm is 0
    is_entrywise = known.dialect in STAR_IS_ENTRYWISE or node.text or not base.is_matrix
    if is_entrywise or (not known.dialect and known.varies(base)):
        return known.entrywise(node, parts)
    if (exponent.literal or 0) < 0:
        raise Refusal("The power@ inverts a matrix, which I cannot do. Type the inverse itself.", node.at)
    if not known.dialect or exponent.literal not in range(1, 9):
        raise Refusal("The power@ of a matrix could mean two things. Write A A, or A.^2 for each entry.", node.at)
    return reduce(lambda left, right: known.applied(left, right, node.at), [base] * int(exponent.literal or 1))


def _under_the_root(norm: Node, exponent: Node) -> Node | None:
    """What a norm is the root of, if the exponent undoes that root."""
    if norm.kind == "call":
        return norm.parts[0] if exponent.literal == 2 else None
    return norm.parts[0] if norm.kind == "pow" and norm.parts[1].parts[1].same_as(exponent) else None
