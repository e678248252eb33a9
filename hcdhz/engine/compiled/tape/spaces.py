"""Reading an instruction, and finding the array that it names."""

from typing import Any, NamedTuple

from hcdhz.engine.compiled.jit import inlined, unsigned
from hcdhz.formula.compile.tape.instructions import Instruction
from hcdhz.solver.result import Vector


class Spaces(NamedTuple):
    """In the order of Space."""

    work: Vector
    point: Vector
    constants: Vector
    gradient: Vector


@inlined
def instruction(code: Any, number: int) -> Instruction:
    k = unsigned(number)
    return Instruction(code[k, 0], code[k, 1], code[k, 2], code[k, 3], code[k, 4], code[k, 5], code[k, 6])
