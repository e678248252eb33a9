"""What the paper need not say: budgets, rounding, searches that fail, directions that climb, an f with no bottom."""

import math

from hcdhz.solver.curvature.directions import from_matrix
from hcdhz.solver.line import Iterate, Line
from hcdhz.solver.line_search import ALLOWANCE, LAST_DIGITS, Trial, search
from hcdhz.solver.line_search.backtracking import RECENT_VALUES, backtrack, fixed_step
from hcdhz.solver.line_search.conditions import ACCEPTED_BY_ALLOWANCE, BOTTOMLESS, STILL_FALLING
from hcdhz.solver.result import AFRESH, NO_RESTART, UPHILL, Restart, Status
from hcdhz.solver.rules import Step
from hcdhz.solver.settings import APPROXIMATE, ARMIJO, EXACT, FIXED, NEWTON, NONMONOTONE, RULE, Choices
from hcdhz.solver.turn import NO_TURN, Turn, slope_after

# A step this many times longer than the start's extent, and still going downhill, counts as unbounded.
_HORIZON = 1e20
# So does a search that fails on a steep slope, this many times deeper than the start's value and slope foretold.
_DEPTH = 1e6


def begin(line: Line, choices: Choices) -> Iterate:
    guard, (value, gradient_squared, extent) = line.guard, line.start()
    guard.first_value, guard.first_squared, guard.extent = value, gradient_squared, extent
    guard.is_fresh, guard.is_stuck, guard.is_bottomless, guard.is_singular = True, False, False, False
    guard.stuck_value = guard.stuck_squared = math.inf
    guard.curvature = guard.travelled = 0.0
    guard.since_restart = guard.updates = guard.first_restart = 0
    direction_squared, slope = gradient_squared, -gradient_squared
    if choices.form == NEWTON and math.isfinite(value):
        direction_squared, slope, restart = from_matrix(line, 0.0, NO_RESTART, choices)
        guard.first_restart = restart.value
    return Iterate(0, value, gradient_squared, direction_squared, slope, 0.0, 0.0)


def may_go_on(line: Line, here: Iterate, choices: Choices) -> bool:
    line.visit()
    k, value, gradient_squared, direction_squared, _, _, _ = here
    is_defined = math.isfinite(value) and math.isfinite(gradient_squared)
    return is_defined and not line.is_stopped and k < choices.maxiter and 0.0 < direction_squared < math.inf


def find_step(line: Line, here: Iterate, alpha: float, choices: Choices) -> Trial:
    """The accepted trial. If there is none, the run begins afresh from the lowest, or else the guard is stuck."""
    guard, value = line.guard, here.value
    farthest = _HORIZON * guard.extent / math.sqrt(here.direction_squared)
    start = Trial(0.0, value, here.slope, STILL_FALLING)
    if choices.search >= ARMIJO:
        return _textbook_step(line, here.k, start, farthest, choices)
    # An f that cancels to 0 keeps the rounding of its terms, whose size only the first value hints at.
    most_rounding = ALLOWANCE * max(abs(value), abs(guard.first_value) / 100)
    if choices.search == EXACT:
        # The terms of an ill-conditioned ½xᵀAx can dwarf their sum. Its slopes still lead on when its values are lost.
        reach = guard.extent + guard.travelled
        most_rounding = max(most_rounding, LAST_DIGITS * guard.curvature * reach * reach)
    rounding = LAST_DIGITS * abs(value)
    if guard.is_fresh and here.k:  # the last search may have failed on the rounding of x itself
        rounding = max(rounding, min(LAST_DIGITS * line.fall_ahead(0.0), most_rounding))
    trial = search(line, start, alpha, farthest, rounding, most_rounding, choices)
    if trial.verdict > ACCEPTED_BY_ALLOWANCE:
        return _begin_afresh(line, here, trial)
    guard.is_fresh = False
    if choices.search == EXACT:
        _note_curvature(line, here, trial)
    return trial


def cautious_trial(line: Line, here: Iterate) -> float:
    """Along −g: a hundredth of x's size, and no further than to where a parabola would reach f = 0."""
    return min(0.01 * line.guard.extent / line.largest_slope(), 2 * abs(here.value) / here.gradient_squared or math.inf)


def period(line: Line, choices: Choices) -> float:
    """The steps between restarts. An old memory can hold a run against a wall, so this search empties it."""
    if choices.every == math.inf and choices.memory and choices.search == APPROXIMATE:
        return max(50, 6 * line.n)
    return choices.every or line.n


def review(line: Line, step: Step, turn: Turn, restart: Restart, choices: Choices) -> tuple[Turn, Restart]:
    """A failed search makes no β, and a direction that no search could descend along gives way to −g₊."""
    if line.guard.is_fresh:
        return NO_TURN, AFRESH
    if choices.form != RULE:
        return NO_TURN, restart
    if restart == NO_RESTART:
        # The margin is for a d₊ that cancels to nothing but rounding, as HS's does in one dimension.
        slope, (tau, beta, gamma) = slope_after(step, turn), turn
        descends = slope <= -1e-12 * abs(tau) * step.new_gradient_squared and (slope < 0.0 or tau == 1.0)
        if not (math.isfinite(beta + tau + gamma) and (descends or choices.search == FIXED)):
            return turn, UPHILL
    return turn, restart


def outcome(line: Line, here: Iterate, has_converged: bool, choices: Choices) -> Status:
    """Why the loop could not go on. Unless the run has converged, the line goes to the lowest point evaluated."""
    guard = line.guard
    if has_converged and _is_defined(here) and not line.is_stopped:
        return Status.CONVERGED
    fall = guard.first_value - line.settle_on_lowest()
    if line.is_stopped:
        return Status.STOPPED
    if not (_is_defined(here) or here.k):
        return Status.UNDEFINED_START
    if _is_defined(here) and here.k >= choices.maxiter:
        return Status.ITERATIONS_SPENT
    if line.is_spent:
        return line.spent_budget()
    if guard.is_singular:
        return Status.SINGULAR
    if choices.search == FIXED and not guard.is_bottomless and (guard.is_stuck or here.direction_squared):
        return Status.DIVERGED
    # The floats can give out on the way down an endless valley or into a pole, as well as at a minimum.
    plunged = fall > _DEPTH * (1 + abs(guard.first_value) + math.sqrt(guard.first_squared) * guard.extent)
    if guard.is_bottomless or (plunged and not line.fall_ahead(guard.extent) < fall / 1000):
        return Status.UNBOUNDED
    return Status.SEARCH_FAILED


def _is_defined(here: Iterate) -> bool:
    return math.isfinite(here.value) and math.isfinite(here.gradient_squared)


def _note_curvature(line: Line, here: Iterate, trial: Trial) -> None:
    guard, length = line.guard, math.sqrt(here.direction_squared)
    moved = trial.alpha * length
    guard.travelled += moved
    if moved > 0 and abs(trial.slope) < -here.slope / 1000:  # a step that ends at a kink measures none
        guard.curvature = max(guard.curvature, (trial.slope - here.slope) / length / moved)


def _textbook_step(line: Line, k: int, start: Trial, farthest: float, choices: Choices) -> Trial:
    """The books know of no beginning afresh, so a search that fails ends the run."""
    if choices.search == FIXED:
        trial = fixed_step(line, start, farthest, choices)
    else:
        reference = start.value
        if choices.search == NONMONOTONE:
            recent = line.numbers[-RECENT_VALUES:]
            recent[k % RECENT_VALUES] = start.value
            for earlier in range(min(k + 1, RECENT_VALUES)):
                reference = max(reference, recent[earlier])
        trial = backtrack(line, start, reference, choices)
    guard = line.guard
    guard.is_fresh, guard.is_stuck = False, line.is_spent or trial.verdict > ACCEPTED_BY_ALLOWANCE
    guard.is_bottomless = trial.verdict == BOTTOMLESS
    return trial


def _begin_afresh(line: Line, here: Iterate, lowest: Trial) -> Trial:
    """A direction can be too level, or a first trial too short, for any step to be a float, while −g works.

    Beginning afresh is worth it only while it gets further than it did before.
    """
    guard = line.guard
    is_further = here.value < guard.stuck_value or here.gradient_squared < guard.stuck_squared
    guard.is_bottomless = lowest.verdict == BOTTOMLESS
    guard.is_stuck = line.is_spent or guard.is_bottomless or guard.is_fresh or not is_further
    if guard.is_stuck:
        return lowest
    guard.stuck_value = min(here.value, guard.stuck_value)
    guard.stuck_squared = min(here.gradient_squared, guard.stuck_squared)
    value, slope = line.phi(lowest.alpha)  # the line can move only to the point that it evaluated last
    trial = Trial(lowest.alpha, value, slope, lowest.verdict)
    if not line.is_spent:
        line.note_trial(trial)
    guard.is_fresh, guard.is_stuck = True, not value <= here.value
    return trial
