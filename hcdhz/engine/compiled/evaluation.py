"""One evaluation of f and ∇f in a run, which the Line reaches through its address.

Called by name, the tape's interpreter would be optimised some twenty times, which more than doubles the time that
compiling takes.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic

from hcdhz.engine.compiled.addresses import caller
from hcdhz.engine.compiled.jit import compiled
from hcdhz.engine.compiled.state import State, count_work
from hcdhz.engine.compiled.tape.interpreter import Machine, evaluate
from hcdhz.solver.result import Vector

_WORK_OF_A_TRIAL, _WORK_OF_A_COORDINATE = 200, 8


def _evaluate(machine: Machine, vectors: Vector, place: int, n: int, state: State) -> Any:
    """f at the point in this place of `vectors`, with ∇f left after it."""
    count_work(state, _WORK_OF_A_TRIAL + _WORK_OF_A_COORDINATE * n)
    return evaluate(machine, vectors[place : place + n], vectors[place + n : place + 2 * n], state)


_compiled: Any = compiled(_evaluate)


def _address(typing_context: Any, machine: Any, vectors: Any, state: Any) -> Any:
    signature = (machine, vectors, types.int64, types.int64, state)
    _compiled.compile(signature)
    function = _compiled.overloads[signature]

    def emit(context: Any, builder: Any, *_: Any) -> Any:
        context.add_linking_libs([function.library])
        declared = context.declare_function(builder.module, function.fndesc)
        return builder.ptrtoint(declared, context.get_value_type(types.int64))

    return types.int64(machine, vectors, state), emit


address_of_evaluation: Any = intrinsic(_address)
evaluate_at = caller(types.float64)
