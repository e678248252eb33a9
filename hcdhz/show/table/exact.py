"""A run made again in rational arithmetic, for as long as its numbers are fractions of a readable length.

The floats give no digit of it. They only tell which of its rules a Wolfe search took, and confirm that it is one run.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from hcdhz.formula import Objective, TypedRule
from hcdhz.formula.rational import NotRational
from hcdhz.formula.rule.scalars import COEFFICIENTS
from hcdhz.formula.start import rational_start
from hcdhz.scene import Scene
from hcdhz.show.table.lines import Leaving, TableLine, line_of
from hcdhz.show.table.numbers import digits_of
from hcdhz.show.track import MOST_TABULATED, Track
from hcdhz.solver import QUANTITIES, Restart, Step, Trial, Turn, Verdict, iteration, safeguards
from hcdhz.solver.fraction_line import FractionLine, rational
from hcdhz.solver.line import Iterate
from hcdhz.solver.result import RESTART
from hcdhz.solver.rules import theta, value_or_nan
from hcdhz.solver.settings import ARMIJO, Choices
from hcdhz.solver.turn import AnyRule, turn_of

_MOST_STEPS, _MOST_DIGITS = 40, 120
_AGREEMENT = 1e-7
_NUMBERS = ("sigma", "delta", "restart", "step", "shrink", "momentum")


class ExactRun(NamedTuple):
    lines: list[TableLine]  # the first ones. The last may lack its step
    why_no_more: str  # a clause; empty if they are all


def exact_run(scene: Scene, track: Track) -> ExactRun:
    lines: list[TableLine] = []
    why = ""
    try:
        for line in _lines(scene, track):
            lines[line.k :] = [line]
    except NotRational as reason:
        why = str(reason)
    except ArithmeticError:
        why = "a division by 0 is met, or a number beyond the floats"
    return ExactRun([] if why and len(lines) < 2 else lines, why)


def _lines(scene: Scene, track: Track) -> Iterator[TableLine]:
    """Each line comes twice: without the step that leaves it, and then with it."""
    objective, choices = scene.objective(), _choices(track)
    if not (isinstance(objective, Objective) and track.method.keeps_trials):
        raise NotRational("it is computed by SciPy or by a Python function")
    if objective.n > MOST_TABULATED:
        raise NotRational(f"n is above {MOST_TABULATED}")
    if scene.jitter or scene.starts_at_array:
        raise NotRational("the start is not typed as numbers")
    function, rule = objective.rational(), track.method.direction.rule
    start = rational_start(scene.x0, objective.n) if scene.x0.strip() else scene.start().tolist()
    line = FractionLine(function.value_and_gradient, function.hessian, start, choices)
    here = safeguards.begin(line, choices)
    while True:
        floats = line_of(track, here.k)
        _confirm(line, floats, track)
        length = math.sqrt(here.gradient_squared)
        exact = floats._replace(x=line.x, f=here.value, g=line.gradient, d=line.direction, g_length=length)
        yield exact._replace(leaving=None)
        if not floats.leaving:
            return
        if here.k == _MOST_STEPS or max(digits_of(Fraction(entry)) for entry in (here.value, *line.x)) > _MOST_DIGITS:
            raise NotRational("the fractions grow too long")
        line.trials.clear()
        trial = _step(line, here, floats.leaving, choices)
        step = iteration.move(line, here, trial, choices)
        turn = Turn(*map(rational, turn_of(_exactly(rule), step)))
        turn, restart = safeguards.review(line, step, turn, iteration.restart_after(line, step, choices), choices)
        here = iteration.leave(line, here, step, turn, restart, choices)
        restart = Restart(int(line.rows[-1][RESTART]))  # a direction made by a matrix may have given way to −g
        yield exact._replace(leaving=Leaving(line.trials[:] or [trial], step, turn, _weight(track, step), restart))


def _choices(track: Track) -> Choices:
    """A row's own numbers are taken as they were typed, so 1/3 is a third."""
    choices = track.settings.choices
    numbers = {key: rational(getattr(choices, key)) for key in _NUMBERS}
    for key in numbers.keys() & track.method.fixed.keys():
        with suppress(ValueError):
            if float(typed := Fraction(track.method.fixed[key])) == getattr(choices, key):
                numbers[key] = rational(typed)
    return replace(choices, **numbers)


def _step(line: FractionLine, here: Iterate, floats: Leaving, choices: Choices) -> Trial:
    if choices.search >= ARMIJO:
        trial = safeguards.find_step(line, here, 1.0, choices)
        if line.guard.is_stuck:
            raise NotRational("in exact arithmetic the search finds no step")
        return trial
    # Interpolation is exact where φ is a parabola, whichever trials it starts from.
    bottom = -here.slope / (line.phi(rational(1))[1] - here.slope or math.nan)
    first: Any = iteration.first_trial(line, here, choices) if len(floats.trials) == 1 else math.nan
    is_fraction = isinstance(first, Fraction) or first == 1
    line.guard.is_fresh = False
    for alpha in (bottom, *[rational(first)] * is_fraction):
        if floats.restart is not Restart.AFRESH and math.isclose(alpha, floats.step.alpha, rel_tol=_AGREEMENT):
            value, slope = line.phi(alpha)
            if slope == 0 or alpha is not bottom:
                return Trial(alpha, value, slope, Verdict.ACCEPTED)
    raise NotRational(f"the search finds α_{{{here.k}}} by roots and approximation")


def _confirm(line: FractionLine, floats: TableLine, track: Track) -> None:
    scale = np.abs(track.heads[: floats.k + 1, 0]).max()
    if np.abs(line.x.astype(float) - floats.x).max() > 10 * _AGREEMENT * scale:
        raise NotRational("rounding has led the run another way")


def _quantities(rule: TypedRule, step: Step) -> dict[str, Any]:
    return {name: rational(value_or_nan(QUANTITIES[name], step)) for name in rule.names}


def _exactly(rule: AnyRule | TypedRule) -> AnyRule:
    if not isinstance(rule, TypedRule):
        return rule

    def turn(step: Step) -> Turn:
        found = rule.definitions(_quantities(rule, step))
        tau, gamma = (found[name] if name in rule.lines.coefficients else usual for name, usual in COEFFICIENTS.items())
        return Turn(tau, found["beta"], gamma)

    return turn


def _weight(track: Track, step: Step) -> Any:
    rule = track.method.direction.rule
    if track.method.is_hybrid:
        return rational(value_or_nan(theta, step))
    with suppress(ZeroDivisionError):
        if isinstance(rule, TypedRule) and rule.theta:
            return rule.definitions(_quantities(rule, step)).get("theta", math.nan)
    return math.nan
