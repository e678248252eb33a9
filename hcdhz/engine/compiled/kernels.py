"""The functions that Python calls. Importing this compiles them, or loads them from the cache."""

import math
from collections.abc import Callable
from typing import Any

import numba
from numba import types

from hcdhz.engine import cache
from hcdhz.engine.compiled import arrays, tasks  # noqa: F401 (importing arrays is what registers them)
from hcdhz.engine.compiled.addresses import array_at, caller, read_clock
from hcdhz.engine.compiled.evaluation import address_of_evaluation
from hcdhz.engine.compiled.jit import OPTIONS, share
from hcdhz.engine.compiled.line import VECTORS, CompiledLine
from hcdhz.engine.compiled.rules import RuleData
from hcdhz.engine.compiled.state import CHOICES, STATE, count_work
from hcdhz.engine.compiled.tape.interpreter import Machine, evaluate
from hcdhz.engine.compiled.vectors import dot
from hcdhz.solver import iteration, safeguards, turn
from hcdhz.solver.curvature import directions, model, newton, quasi_newton
from hcdhz.solver.iteration import descend
from hcdhz.solver.line_search import backtracking, bracketing, conditions, interpolation, rounding

for _module in (conditions, interpolation, rounding, bracketing, backtracking, newton, turn, safeguards, iteration):
    share(_module, but=(turn.turn_of,))
# These are seldom run and are long, so one copy of each is enough.
for _module in (quasi_newton, model, directions):
    share(_module, but=(model.room_for,), inline=False)

_VECTOR, _TABLE, _WHOLE_TABLE = types.float64[::1], types.float64[:, ::1], types.int64[:, ::1]
_ANY_TABLE = types.Array(types.float64, 2, "A", readonly=True)
_MACHINE = types.Tuple([_WHOLE_TABLE, _WHOLE_TABLE, _VECTOR, _VECTOR])
_RECORDS, _WHOLE_VECTOR = (_TABLE, _TABLE, types.float64[:, :, ::1]), types.int64[::1]
_STATE = numba.from_dtype(STATE)[::1]
_FOLDER = cache.folder()
_NEWEST_TESTED = (0, 68)


def _kernel(*arguments: Any) -> Callable[[Any], Any]:
    """With its one signature given, Numba refuses other arguments, where it would otherwise compile again."""

    def decorate(function: Any) -> Any:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_FOLDER)
        try:
            kernel = numba.njit(nogil=True, cache=_FOLDER is not None, no_cfunc_wrapper=True, **OPTIONS)(function)
        finally:
            numba.config.CACHE_DIR = usual
        if numba.version_info.short <= _NEWEST_TESTED:
            # Before it reads its cache, Numba imports all that it could compile, and SciPy: most of the loading.
            kernel._cache.load_overload = getattr(kernel._cache, "_load_overload", kernel._cache.load_overload)
        kernel.compile(arguments)
        kernel.disable_compile()
        return kernel

    return decorate


_OF_RUN = (
    _MACHINE,
    types.Tuple([types.int64, _MACHINE, types.int64[::1], _VECTOR]),
    _ANY_TABLE,
    numba.from_dtype(CHOICES)[::1],
    _VECTOR,
    types.Tuple([*_RECORDS, _TABLE, _VECTOR]),
    _STATE,
    _WHOLE_TABLE,
    _TABLE,
)


@_kernel(*_OF_RUN)
def run(
    machine: Any, rule: Any, starts: Any, choices: Any, vectors: Any, records: Any, states: Any, counts: Any, ends: Any
) -> None:
    """One run for each column of `counts` and `ends`. A single entry of `starts` or `choices` serves them all."""
    state, n, tape = states[0], starts.shape[1], Machine(*machine)
    line: Any = CompiledLine(n, vectors, tape, address_of_evaluation(tape, vectors, state), state, *records)
    rule_data: Any = RuleData(rule[0], Machine(*rule[1]), rule[2], rule[3], state)
    for k in range(counts.shape[1]):
        state.run = k
        start, own = starts[min(k, len(starts) - 1)], choices[min(k, len(choices) - 1)]
        for i in range(n):
            vectors[i] = start[i]
        counts[0, k] = descend(line, rule_data, own).value
        counts[1, k], counts[2, k] = state.iterations, state.evaluations
        gradient, ends[0, k] = state.here + n, state.value
        ends[1, k] = math.sqrt(dot(vectors, gradient, gradient, n)) if own.is_two_norm else line.largest_slope()
        ends[2, k], ends[3, k] = vectors[state.here], vectors[state.here + 1] if n > 1 else 0.0


_compiled_run = run.overloads[_OF_RUN]
ADDRESS_OF_RUN = _compiled_run.library.get_pointer_to_function(_compiled_run.fndesc.llvm_func_name)
_run_at = caller(types.none, _OF_RUN)


@_kernel(
    types.UniTuple(types.int64, 3),
    types.Tuple([_WHOLE_TABLE, _VECTOR, numba.from_dtype(CHOICES)[::1], _WHOLE_VECTOR]),
    types.UniTuple(_VECTOR, 7),
    types.UniTuple(_WHOLE_VECTOR, 3),
    types.Tuple(_RECORDS),
    _STATE,
    types.Tuple([_WHOLE_TABLE, _TABLE, _WHOLE_TABLE]),
)
def run_tasks(addresses: Any, given: Any, room: Any, whole_room: Any, records: Any, states: Any, found: Any) -> None:
    """`run` for each row of a table of tasks, so many times on end, between two readings of a clock."""
    (address, clock, which), (table, starts, choices, times), (counts, ends, ticks) = addresses, given, found
    (work, rule_work, values, numbers, model, vectors, own_ends), (own_counts, current, now) = room, whole_room
    first = 0
    for k in range(len(table)):
        task, count, current[0] = table[k], times[k], k
        n, choice = task[tasks.N], task[tasks.CHOICE]
        first += n
        if count:
            names = array_at(task[tasks.NAMES], (task[tasks.NAMES + 1],), task)
            own_model = array_at(model.ctypes.data, (task[tasks.MODEL_ROWS], n), model)
            arguments = (
                tasks.machine_of(task, tasks.OBJECTIVE, work),
                (task[tasks.RULE_NUMBER], tasks.machine_of(task, tasks.RULE, rule_work), names, values),
                array_at(starts[first - n :].ctypes.data, (1, n), starts),
                choices[choice : choice + 1],
                vectors[: VECTORS * n],
                (*records, own_model, numbers[: task[tasks.NUMBERS]]),
                states,
                array_at(own_counts.ctypes.data, (3, count), own_counts),
                array_at(own_ends.ctypes.data, (4, count), own_ends),
            )
            read_clock(clock, which, now.ctypes.data)
            coarse, fine = now[0], now[1]
            _run_at(address, arguments)
            read_clock(clock, which, now.ctypes.data)
            ticks[k, 0], ticks[k, 1] = now[0] - coarse, now[1] - fine
            for i in range(3):
                counts[i, k] = own_counts[i * count]
            for i in range(4):
                ends[i, k] = own_ends[i * count]


@_kernel(_MACHINE, _TABLE, _STATE, _VECTOR, _TABLE)
def evaluate_rows(machine: Any, points: Any, states: Any, values: Any, gradients: Any) -> None:
    """f at each row of `points`. A tape with no gradient needs only one row of `gradients`, which it leaves alone."""
    state = states[0]
    for k in range(len(points)):
        values[k] = evaluate(Machine(*machine), points[k], gradients[min(k, len(gradients) - 1)], state)
        count_work(state, points.shape[1])


if _FOLDER:
    cache.mark_filled(_FOLDER)
