"""The table by which one call makes runs on many objectives.

Between short runs, Python would otherwise hold its lock for as long as the runs release it.
"""

from typing import Any

from hcdhz.engine.compiled.addresses import array_at
from hcdhz.engine.compiled.jit import compiled
from hcdhz.solver.result import Vector

# A row of tasks holds an array as its address and its shape, and a tape as four arrays and the size of its work.
_ARRAY = 3
_CODE, _PHASES, _CONSTANTS, _NUMBERS, _WORK, _TAPE = *range(0, 5 * _ARRAY, _ARRAY), 4 * _ARRAY + 1
OBJECTIVE, RULE, NAMES = 0, _TAPE, 2 * _TAPE
RULE_NUMBER, N, CHOICE, MODEL_ROWS, NUMBERS = range(NAMES + _ARRAY, NAMES + _ARRAY + 5)
WORK_SIZES = (OBJECTIVE + _WORK, RULE + _WORK)


def array_cells(array: Any) -> tuple[int, int, int]:
    """The caller must keep the array alive."""
    assert array.flags.c_contiguous and array.itemsize == 8
    return array.ctypes.data, len(array), array.shape[-1]


@compiled
def machine_of(task: Any, at: int, work: Vector) -> Any:
    code, phases, constants, first = at + _CODE, at + _PHASES, at + _CONSTANTS, at + _NUMBERS
    numbers = array_at(task[first], (task[first + 1],), work)
    for i in range(len(numbers)):
        work[i] = numbers[i]
    return (
        array_at(task[code], (task[code + 1], task[code + 2]), task),
        array_at(task[phases], (task[phases + 1], task[phases + 2]), task),
        array_at(task[constants], (task[constants + 1],), work),
        work[: task[at + _WORK]],
    )
