"""The instructions of a loop, each on one block of its terms."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from hcdhz.engine.compiled.jit import compiled, inlined, unsigned
from hcdhz.engine.compiled.tape import elementary
from hcdhz.engine.compiled.tape.functions import Function, call
from hcdhz.engine.compiled.tape.spaces import Spaces
from hcdhz.engine.compiled.tape.whole_arrays import product
from hcdhz.engine.compiled.vectors import dot, total
from hcdhz.formula.compile.tape.instructions import Instruction, Op, Operands
from hcdhz.solver.result import Vector


def _elementwise(operation: Any) -> Callable[[Instruction, Vector, int], None]:
    @inlined
    def apply(step: Instruction, work: Vector, count: int) -> None:
        out, a, b = step.out, step.a, step.b
        if step.size == Operands.BLOCKS:
            for i in range(count):
                work[unsigned(out + i)] = operation(work[unsigned(a + i)], work[unsigned(b + i)])
        elif step.size == Operands.FIRST_IS_NUMBER:
            number = work[unsigned(a)]
            for i in range(count):
                work[unsigned(out + i)] = operation(number, work[unsigned(b + i)])
        else:
            number = work[unsigned(b)]
            for i in range(count):
                work[unsigned(out + i)] = operation(work[unsigned(a + i)], number)

    return apply


_add, _subtract, _multiply, _divide = map(_elementwise, (operator.add, operator.sub, operator.mul, operator.truediv))


@inlined
def run_on_block(step: Instruction, spaces: Spaces, first: int, count: int) -> None:
    """On the `count` terms from `first`."""
    op, work = step.op, spaces.work
    if op == Op.MULTIPLY:
        _multiply(step, work, count)
    elif op == Op.ADD:
        _add(step, work, count)
    elif op == Op.SUBTRACT:
        _subtract(step, work, count)
    elif op == Op.DIVIDE:
        _divide(step, work, count)
    elif op == Op.READ:
        _read(spaces[step.space], step.a + step.size * first, step.size, work, step.out, count)
    elif op == Op.GIVE:
        _give(step, work, spaces[step.space], step.out + step.size * first, count)
    elif op == Op.DOT:
        work[unsigned(step.out)] += dot(work, step.a, step.b, count)
    elif op == Op.TOTAL:
        work[unsigned(step.out)] += total(work, step.a, count)
    elif op == Op.CALL:
        _call(step, work, count)
    elif op == Op.KEEP:
        _read(work, step.a, 1, work, step.out + first, count)
    elif op == Op.PRODUCT:
        work[step.out] = product(work, step.a, count, work[step.out])
    elif op == Op.RAMP:
        for i in range(count):
            work[unsigned(step.out + i)] = (first + i) * work[step.b] + work[step.a]
    elif op == Op.GATHER or op == Op.SCATTER:
        _by_position(step, work, spaces[step.space], count)
    else:
        _by_segment(step, work, spaces[step.space], spaces.constants, first, count)


@inlined
def _read(source: Vector, start: int, stride: int, work: Vector, out: int, count: int) -> None:
    if stride == 1:
        for i in range(count):
            work[unsigned(out + i)] = source[unsigned(start + i)]
    else:
        for i in range(count):
            work[unsigned(out + i)] = source[unsigned(start + stride * i)]


@inlined
def _give(step: Instruction, work: Vector, target: Vector, start: int, count: int) -> None:
    factor = work[unsigned(step.b)]
    if step.size == 1:
        for i in range(count):
            target[unsigned(start + i)] += factor * work[unsigned(step.a + i)]
    else:
        for i in range(count):
            target[unsigned(start + step.size * i)] += factor * work[unsigned(step.a + i)]


@compiled
def _call(step: Instruction, work: Vector, count: int) -> None:
    out, a, b = step.out, step.a, step.b
    function = step.extra
    if function == Function.sqrt:
        for i in range(count):
            work[unsigned(out + i)] = np.sqrt(work[unsigned(a + i)])
    elif function == Function.exp and _are_within(work, a, count, elementary.LARGEST_EXPONENT):
        for i in range(count):
            work[unsigned(out + i)] = elementary.exp(work[unsigned(a + i)])
    elif function in (Function.sin, Function.cos) and _are_within(work, a, count, elementary.LARGEST_ANGLE):
        for i in range(count):
            work[unsigned(out + i)] = elementary.sine(work[unsigned(a + i)], int(function == Function.cos))
    else:
        along_a, along_b = step.size != Operands.FIRST_IS_NUMBER, step.size != Operands.SECOND_IS_NUMBER
        for i in range(count):
            work[unsigned(out + i)] = call(function, work[unsigned(a + along_a * i)], work[unsigned(b + along_b * i)])


@inlined
def _are_within(work: Vector, start: int, count: int, limit: float) -> bool:
    within = 0
    for i in range(count):
        within += abs(work[unsigned(start + i)]) <= limit
    return within == count


@compiled
def _by_position(step: Instruction, work: Vector, array: Vector, count: int) -> None:
    for i in range(count):
        rounded = work[unsigned(step.b + i)] + 0.5
        if not 0 <= rounded < step.size:
            raise IndexError("A tape's position is outside its array.")
        if step.op == Op.GATHER:
            work[unsigned(step.out + i)] = array[unsigned(step.a + int(rounded))]
        else:
            array[unsigned(step.out + int(rounded))] += work[unsigned(step.a + i)]


@compiled
def _by_segment(step: Instruction, work: Vector, source: Vector, constants: Vector, first: int, count: int) -> None:
    segment, above = 0, step.size
    while above - segment > 1:  # bisect for the last segment that starts at or before the block
        middle = (segment + above) // 2
        segment, above = (middle, above) if constants[step.b + middle] <= first else (segment, middle)
    done = 0
    while done < count:
        length = min(int(constants[unsigned(step.b + segment + 1)]) - first, count) - done
        if step.op == Op.TOTALS:
            work[unsigned(step.out + segment)] += total(work, step.a + done, length)
        elif step.op == Op.SPREAD:
            value = source[unsigned(step.a + segment)]
            for i in range(length):
                work[unsigned(step.out + done + i)] = value
        else:
            offset = first + done - constants[unsigned(step.b + segment)]
            for i in range(length):
                work[unsigned(step.out + done + i)] = offset + i
        done += length
        segment += 1
