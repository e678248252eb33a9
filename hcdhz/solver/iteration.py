"""The loop of Hamdi, Sellami and Belloufi (2021), shared by every method.

It decides from numbers alone; the vectors are the Line's. So this file, the search and the rules also run compiled,
unchanged. What it adds to the paper is in safeguards.py, and is listed on the Learn page.
"""

import math

from hcdhz.solver import safeguards
from hcdhz.solver.curvature import directions
from hcdhz.solver.line import Iterate, Line
from hcdhz.solver.line_search import Trial
from hcdhz.solver.result import NO_RESTART, PERIODIC, POWELL, Restart, Status
from hcdhz.solver.rules import Step
from hcdhz.solver.settings import APPROXIMATE, RULE, Choices
from hcdhz.solver.turn import AnyRule, Turn, slope_after, turn_of


def descend(line: Line, rule: AnyRule, choices: Choices) -> Status:
    """Minimise from the line's start, and leave the line at the point to report. The numbers are the paper's steps."""
    here = safeguards.begin(line, choices)  # d₀ = −g₀
    alpha = first_trial(line, here, choices)
    while safeguards.may_go_on(line, here, choices):
        if has_converged(line, here, choices):  # 1. ‖g‖∞ ≤ ε
            return Status.CONVERGED
        trial = safeguards.find_step(line, here, alpha, choices)  # 2. the Wolfe conditions
        if line.guard.is_stuck:
            break
        step = move(line, here, trial, choices)  # 3. x₊ = x + αd
        turn = turn_of(rule, step)  # 4. θ, then β
        restart = restart_after(line, step, choices)  # 5. d₊ = −g₊ or −g₊ + βd
        turn, restart = safeguards.review(line, step, turn, restart, choices)
        here = leave(line, here, step, turn, restart, choices)
        alpha = first_trial(line, here, choices)  # 6. α‖d‖/‖d₊‖
    return safeguards.outcome(line, here, has_converged(line, here, choices), choices)


def has_converged(line: Line, here: Iterate, choices: Choices) -> bool:
    if choices.is_two_norm:
        return math.sqrt(here.gradient_squared) <= choices.gtol and line.largest_slope() <= choices.gtol
    # ‖g‖² ≤ n ‖g‖∞² spares most iterations a pass over g; the 2 covers rounding.
    return here.gradient_squared <= 2 * line.n * choices.gtol * choices.gtol and line.largest_slope() <= choices.gtol


def first_trial(line: Line, here: Iterate, choices: Choices) -> float:
    """The paper's is 1/‖g‖² at the start, and then the α that moves as far as the last step did."""
    is_fresh, has_model = line.guard.is_fresh, choices.form != RULE or choices.memory > 0
    if not here.direction_squared or (has_model and not is_fresh):
        return 1.0
    if choices.search == APPROXIMATE:
        return safeguards.cautious_trial(line, here) if is_fresh else 2 * here.last_alpha
    if is_fresh:
        return 1.0 if has_model and not here.k else 1 / here.gradient_squared
    return here.last_move / math.sqrt(here.direction_squared)


def restart_after(line: Line, step: Step, choices: Choices) -> Restart:
    is_periodic = choices.memory or choices.every < math.inf
    if is_periodic and line.guard.since_restart + 1 >= safeguards.period(line, choices):
        return PERIODIC
    # Powell's test (2.11): successive gradients are far from orthogonal.
    if choices.restart < math.inf and abs(step.gradient_overlap) >= choices.restart * step.new_gradient_squared:
        return POWELL
    return NO_RESTART


def move(line: Line, here: Iterate, trial: Trial, choices: Choices) -> Step:
    old_squared, (new_squared, overlap) = here.gradient_squared, line.move()
    # y = g₊ − g costs three passes over memory, so it is formed only where these expansions would lose digits.
    change_squared, change_along_gradient = new_squared - 2 * overlap + old_squared, new_squared - overlap
    if change_squared < old_squared / 100:
        change_squared, change_along_gradient = line.change()
    step = Step(
        trial.alpha,
        old_squared,
        new_squared,
        overlap,
        here.direction_squared,
        here.slope,
        trial.slope,
        trial.slope - here.slope,
        change_squared,
        change_along_gradient,
        choices.sigma,
        choices.momentum,
        here.value,
        trial.value,
        float(here.k),
        float(line.n),
        math.sqrt(here.direction_squared),
        new_squared,
    )
    return directions.through_memory(line, step) if choices.memory else step


def leave(line: Line, here: Iterate, step: Step, turn: Turn, restart: Restart, choices: Choices) -> Iterate:
    """Make the direction that leaves the new point, and record the step."""
    if choices.form != RULE:
        direction_squared, slope, restart = directions.from_matrix(line, step.alpha, restart, choices)
    elif choices.memory:
        direction_squared, slope = directions.from_memory(line, step, turn, restart)
    elif restart == NO_RESTART:
        direction_squared, slope = line.turn(turn), slope_after(step, turn)
    else:
        line.turn_downhill()
        direction_squared, slope = step.plain_squared, -step.plain_squared
    # Powell's test leaves a memory as it is.
    goes_on = restart == NO_RESTART or (choices.memory > 0 and line.guard.updates > 0)
    line.guard.since_restart = line.guard.since_restart + 1 if goes_on else 0
    line.note_step(step, turn, restart)
    moved = step.alpha * step.length
    return Iterate(here.k + 1, step.new_value, step.plain_squared, direction_squared, slope, step.alpha, moved)
