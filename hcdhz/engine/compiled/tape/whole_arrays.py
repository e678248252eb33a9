"""The instructions that need a whole array at once."""

import math

from hcdhz.engine.compiled.jit import compiled, inlined, unsigned
from hcdhz.engine.compiled.vectors import four_dots
from hcdhz.formula.compile.tape.instructions import Instruction, Op
from hcdhz.solver.result import Vector


@compiled
def run_on_arrays(step: Instruction, source: Vector, constants: Vector, work: Vector) -> None:
    out, a = step.out, step.a
    if step.op == Op.RUNNING:
        work[out] = so_far = 0.0
        for i in range(step.size):
            so_far += source[unsigned(a + i)]
            work[unsigned(out + i + 1)] = so_far
    elif step.op == Op.REMAINING:
        so_far = 0.0
        for i in range(step.size - 1, -1, -1):
            so_far += source[unsigned(a + i + 1)]
            work[unsigned(out + i)] = so_far
    elif step.op == Op.MATRIX:
        _times_matrix(step, source, constants, work)
    elif step.op == Op.TRANSPOSED:
        _times_transposed(step, source, constants, work)
    else:
        for segment in range(step.size):
            first, stop = int(constants[step.b + segment]), int(constants[step.b + segment + 1])
            if step.op == Op.PRODUCTS:
                work[out + segment] = product(source, a + first, stop - first, 1.0)
            elif step.op == Op.LARGEST:
                work[out + segment] = -math.inf
                for i in range(first, stop):
                    work[out + segment] = max(work[out + segment], source[unsigned(a + i)])
            else:
                _others(source, a + first, stop - first, work[step.extra + segment], work, out + first)


@inlined
def _times_matrix(step: Instruction, source: Vector, matrix: Vector, work: Vector) -> None:
    """Four rows at a time share their reading of the vector. Past the last row, that one is computed again."""
    last = step.size - 1
    for row in range(0, step.size, 4):
        rows = row, min(row + 1, last), min(row + 2, last), min(row + 3, last)
        sums = four_dots(matrix, step.b, rows, source, step.a, step.extra)
        for k in range(4):
            work[unsigned(step.out + rows[k])] = sums[k]


@inlined
def _times_transposed(step: Instruction, source: Vector, matrix: Vector, work: Vector) -> None:
    out, columns, paired = step.out, step.extra, step.size - step.size % 2
    for i in range(columns):
        work[unsigned(out + i)] = 0.0
    for row in range(0, paired, 2):
        at, upper, lower = step.b + row * columns, source[unsigned(step.a + row)], source[unsigned(step.a + row + 1)]
        for i in range(columns):
            work[unsigned(out + i)] += upper * matrix[unsigned(at + i)] + lower * matrix[unsigned(at + columns + i)]
    if paired < step.size:
        for i in range(columns):
            work[unsigned(out + i)] += source[step.a + paired] * matrix[unsigned(step.b + paired * columns + i)]


@inlined
def product(array: Vector, start: int, count: int, so_far: float) -> float:
    """In order, since the order decides whether a long product overflows."""
    for i in range(count):
        so_far *= array[unsigned(start + i)]
    return so_far


@inlined
def _others(factors: Vector, start: int, count: int, whole: float, work: Vector, out: int) -> None:
    """For each factor, the product of the others, also where some are zero."""
    if abs(whole) > 0:
        for i in range(count):
            work[unsigned(out + i)] = whole / factors[unsigned(start + i)]
        return
    zeros, whole = 0, 1.0
    for i in range(count):
        factor = factors[unsigned(start + i)]
        zeros += factor == 0
        whole *= factor if factor else 1.0
    for i in range(count):
        factor = factors[unsigned(start + i)]
        work[unsigned(out + i)] = 0.0 if zeros > (factor == 0) else whole / factor if factor else whole
