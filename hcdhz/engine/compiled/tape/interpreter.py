"""Runs a tape. hcdhz/formula/compile/tape/instructions.py says what each instruction means."""

import math
from typing import Any, NamedTuple

from hcdhz.engine.compiled.jit import compiled, inlined, unsigned
from hcdhz.engine.compiled.state import State, count_work
from hcdhz.engine.compiled.tape.blocks import run_on_block
from hcdhz.engine.compiled.tape.functions import call
from hcdhz.engine.compiled.tape.spaces import Spaces, instruction
from hcdhz.engine.compiled.tape.whole_arrays import run_on_arrays
from hcdhz.engine.compiled.vectors import total
from hcdhz.formula.compile.tape.instructions import BLOCK, CHECK, Op, Phase
from hcdhz.solver.result import Vector


class Machine(NamedTuple):
    """A tape's arrays, and a work array of its own."""

    code: Any
    phases: Any
    constants: Vector
    work: Vector


@inlined
def evaluate(machine: Machine, x: Vector, gradient: Vector, state: State) -> Any:
    """f(x), with ∇f left in `gradient` if the tape has one. A late run's trial is broken off, and gives NaN."""
    spaces, phases = Spaces(machine.work, x, machine.constants, gradient), machine.phases
    for k in range(len(phases)):
        phase = Phase(phases[k, 0], phases[k, 1], phases[k, 2], phases[k, 3])
        if phase.terms > 0:
            _run_loop(machine.code, phase, spaces, state)
        elif phase.terms == CHECK:
            if math.isfinite(machine.work[0] + total(gradient, 0, phase.work)):
                break
        else:
            run_plain(machine.code, phase, spaces)
            count_work(state, phase.work)
        if state.is_late and state.evaluations:
            return math.nan
    return machine.work[0]


@compiled
def _run_loop(code: Any, phase: Phase, spaces: Spaces, state: State) -> None:
    for first in range(0, phase.terms, BLOCK):
        count = min(BLOCK, phase.terms - first)
        for k in range(phase.first, phase.stop):
            run_on_block(instruction(code, k), spaces, first, count)
        count_work(state, count * phase.work)
        if state.is_late and state.evaluations:
            return


@inlined
def run_plain(code: Any, phase: Phase, spaces: Spaces) -> None:
    work = spaces.work
    for k in range(phase.first, phase.stop):
        step = instruction(code, k)
        op, out, a, b = step.op, unsigned(step.out), unsigned(step.a), unsigned(step.b)
        if op == Op.MULTIPLY:
            work[out] = work[a] * work[b]
        elif op == Op.ADD:
            work[out] = work[a] + work[b]
        elif op == Op.SUBTRACT:
            work[out] = work[a] - work[b]
        elif op == Op.READ:
            work[out] = spaces[step.space][a]
        elif op == Op.GIVE:
            spaces[step.space][out] += work[a] * work[b]
        elif op == Op.DIVIDE:
            work[out] = work[a] / work[b]
        elif op == Op.CALL:
            work[out] = call(step.extra, work[a], work[b])
        elif op == Op.FILL:
            target, value = spaces[step.space], work[a]
            for i in range(step.size):
                target[unsigned(step.out + i)] = value
        else:
            run_on_arrays(step, spaces[step.space], spaces.constants, work)
