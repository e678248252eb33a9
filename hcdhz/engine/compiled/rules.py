"""A rule as data, since a function passed as an argument would need compiling: a built-in's number, or a tape."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from numba.extending import overload

from hcdhz.engine.compiled.jit import OPTIONS, compiled, inlined, share
from hcdhz.engine.compiled.state import State, count_work
from hcdhz.engine.compiled.tape.interpreter import Machine, run_plain
from hcdhz.engine.compiled.tape.spaces import Spaces
from hcdhz.formula.compile.tape.instructions import Phase
from hcdhz.solver import QUANTITIES, RULES, Rule, Step, rules
from hcdhz.solver.result import Vector
from hcdhz.solver.turn import Turn, turn_of

share(rules, but=(rules.value_or_nan,))

TYPED = -1
# The rules come first, and then the fields of a Step, each of which gives its own place when it is asked for.
_PLACES = Step(*range(len(RULES), len(RULES) + len(Step._fields)))
NUMBERS = {name: k if name in RULES else int(QUANTITIES[name](_PLACES)) for k, name in enumerate(QUANTITIES)}
_RULE_COUNT = len(RULES)


class RuleData(NamedTuple):
    number: int
    # The tapes of β, or of β, τ and γ, end to end. In place of a phase's terms stands where its work begins.
    machine: Machine
    names: Any  # the numbers of the quantities that a typed rule reads
    values: Vector  # room for them
    state: State


def _chooser(functions: list[Rule], first: int = 0) -> Callable[[int, Step], float]:
    """One function that calls the rule with a given number."""
    rule = functions[first]
    if first == len(functions) - 1:
        return inlined(lambda number, step: rule(step))
    later = _chooser(functions, first + 1)
    return inlined(lambda number, step: rule(step) if number == first else later(number, step))


_built_in = _chooser(list(RULES.values()))


@inlined
def _quantity(number: int, step: Step) -> float:
    if number >= _RULE_COUNT:
        return step[number - _RULE_COUNT]
    value = _built_in(number, step)
    return value if math.isfinite(value) else math.nan


@compiled
def _typed(rule: RuleData, step: Step) -> Turn:
    for k in range(len(rule.names)):
        rule.values[k] = _quantity(rule.names[k], step)
    code, parts, constants, work = rule.machine
    for k in range(len(parts)):
        own = work[parts[k, 2] :]
        run_plain(code, Phase(parts[k, 0], parts[k, 1], 0, 0), Spaces(own, rule.values, constants, own))
        count_work(rule.state, parts[k, 3])
    return Turn(work[parts[1, 2]], work[0], work[parts[2, 2]]) if len(parts) > 1 else Turn(1.0, work[0], 0.0)


def _turn_of(rule: Any, step: Any) -> Any:
    return _typed(rule, step) if rule.number == TYPED else Turn(1.0, _quantity(rule.number, step), 0.0)


overload(turn_of, jit_options=OPTIONS | {"forceinline": True}, strict=False)(lambda rule, step: _turn_of)
