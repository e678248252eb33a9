"""The search for a Wolfe step.

It keeps a bracket: `short` is the longest step known to be too short, and `long` the shortest known to be too long.
Steps grow until there is a `long`; then the bracket is narrowed until a trial meets the conditions.
"""

import math

from hcdhz.solver.line_search.conditions import (
    ACCEPTED_BY_ALLOWANCE,
    ALREADY_RISING,
    BOTTOMLESS,
    STILL_FALLING,
    UNDEFINED,
    Conditions,
    Phi,
    Trial,
    is_too_high,
    judge,
)
from hcdhz.solver.line_search.interpolation import extrapolate, interpolate
from hcdhz.solver.line_search.rounding import is_pinned, is_rounding, rounding_seen
from hcdhz.solver.settings import APPROXIMATE, EXACT, RULE, WEAK, Choices

MOST_TRIALS = 100
SLACK = 1e-6  # Hager and Zhang's ε
# As parts of the first slope: what counts as the bottom, without a model of f and with one, and as a parabola.
_BOTTOM, _NEAR_THE_BOTTOM, _PARABOLA = 1e-8, 1e-2, 1e-3
_NOT_FOUND = Trial(math.inf, math.nan, math.nan, UNDEFINED)


def search(
    line: Phi, start: Trial, alpha: float, farthest: float, rounding: float, most_rounding: float, choices: Choices
) -> Trial:
    """Try steps from `alpha` on. Returns the accepted or bottomless trial, which is the last, or else the lowest.

    A φ that still falls at `farthest` counts as bottomless. φ is taken to be uncertain by `rounding`, and by
    more, up to `most_rounding`, only once that has been seen.
    """
    is_approximate, allowance = choices.search == APPROXIMATE, choices.allowance
    is_weak = is_approximate or choices.search == WEAK
    slack = SLACK * abs(start.value) + 1e-300 if is_approximate else 0.0
    asked = Conditions(start.value, start.slope, choices.delta, choices.sigma, is_weak, allowance, farthest, slack)
    short = behind = lowest = start
    long, earlier_width = _NOT_FOUND, math.inf
    first = alpha = min(alpha, farthest)
    is_noisy = is_last = False
    for count in range(MOST_TRIALS):
        value, slope = line.phi(alpha)
        if line.is_spent:
            break
        verdict = judge(asked, alpha, value, slope, rounding, is_noisy)
        is_measuring = is_approximate and not count and _needs_refining(start, alpha, value, slope, rounding, choices)
        if is_measuring and verdict <= ACCEPTED_BY_ALLOWANCE:
            verdict = STILL_FALLING if slope < 0 else ALREADY_RISING
        trial = Trial(alpha, value, slope, verdict)
        line.note_trial(trial)
        if verdict <= ACCEPTED_BY_ALLOWANCE or verdict == BOTTOMLESS:
            return trial
        if value < lowest.value and verdict != UNDEFINED:
            lowest = trial
        if is_last:
            break
        if verdict == STILL_FALLING:
            behind, short = short, trial
        else:
            long = trial

        if long.alpha == math.inf:
            alpha = min(extrapolate(behind, short, count, is_measuring), farthest)
        elif (
            is_rounding(start, short, long, choices.search == EXACT)
            and is_too_high(asked, long.alpha, long.value, rounding, is_noisy)
            and long.value - start.value <= rounding_seen(short, long, rounding, most_rounding)
        ):
            # The bracket was a false one, so begin again, and allow that much rounding from now on.
            rounding, is_noisy = rounding_seen(short, long, rounding, most_rounding), True
            alpha, short, long, earlier_width = first, start, _NOT_FOUND, math.inf
        elif choices.search == EXACT and is_pinned(start, short, long):
            # This is as flat as rounding allows, so `short` is tried once more and judged by its value alone.
            asked = Conditions(start.value, start.slope, choices.delta, math.inf, is_weak, allowance, farthest, slack)
            alpha, is_last = short.alpha, True
        else:
            # A model that has not halved the bracket in two trials gives way to bisection.
            stalled = count % 2 == 0 and long.alpha - short.alpha > earlier_width / 2
            if count % 2 == 0:
                earlier_width = long.alpha - short.alpha
            alpha = interpolate(short, long, count, stalled, rounding)
            if not short.alpha < alpha < long.alpha:
                break
    return lowest


def _needs_refining(start: Trial, alpha: float, value: float, slope: float, rounding: float, choices: Choices) -> bool:
    """Whether the approximate search's first trial should only measure the curvature, even if it is acceptable.

    A model's own step is kept, unless φ is a parabola: there one more trial is exact, and keeps directions conjugate.
    """
    if choices.form == RULE and not choices.memory:
        return abs(slope) > _BOTTOM * -start.slope
    misfit = abs(value - start.value - alpha * (start.slope + slope) / 2)
    return abs(slope) > _NEAR_THE_BOTTOM * -start.slope and misfit <= _PARABOLA * alpha * -start.slope + 4 * rounding
