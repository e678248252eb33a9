"""The Wolfe conditions, and what they make of one trial step."""

import math
from enum import IntEnum
from typing import NamedTuple, Protocol


class Verdict(IntEnum):
    """What became of a trial."""

    ACCEPTED = 0
    ACCEPTED_BY_ALLOWANCE = 1
    TOO_LITTLE_DECREASE = 2
    STILL_FALLING = 3
    ALREADY_RISING = 4
    UNDEFINED = 5
    BOTTOMLESS = 6


# Python 3.11 is slow to look up an enum's members, and these are needed at every trial.
ACCEPTED, ACCEPTED_BY_ALLOWANCE, TOO_LITTLE_DECREASE, STILL_FALLING, ALREADY_RISING, UNDEFINED, BOTTOMLESS = Verdict


class Trial(NamedTuple):
    alpha: float
    value: float
    slope: float
    verdict: Verdict


class Phi(Protocol):
    """What a search needs of the line that it runs along."""

    @property
    def is_spent(self) -> bool:
        """Whether a budget has ended, so that the last call of phi gave nothing."""

    def phi(self, alpha: float) -> tuple[float, float]:
        """φ(α) and φ′(α)."""

    def note_trial(self, trial: Trial) -> None: ...


class Conditions(NamedTuple):
    """What one search asks of a step."""

    value: float  # φ(0)
    slope: float  # φ′(0), which is negative
    delta: float
    sigma: float
    is_weak: bool
    allowance: bool
    farthest: float  # a φ that still falls here counts as bottomless
    slack: float  # Hager and Zhang's ε|φ(0)|, for the approximate conditions; otherwise 0


def judge(asked: Conditions, alpha: float, value: float, slope: float, rounding: float, is_noisy: bool) -> Verdict:
    """`value` and `slope` are φ(α) and φ′(α), and φ is uncertain by `rounding`."""
    if not (math.isfinite(value) and math.isfinite(slope)):
        return BOTTOMLESS if value == -math.inf else UNDEFINED

    first_value, first_slope, delta, sigma, is_weak, allowance, farthest, slack = asked
    sufficient_decrease = value - first_value <= delta * first_slope * alpha
    curvature = (-slope if is_weak else abs(slope)) <= sigma * -first_slope
    if sufficient_decrease and curvature:
        return ACCEPTED

    if is_too_high(asked, alpha, value, rounding, is_noisy):
        return TOO_LITTLE_DECREASE
    if slope < 0 and not curvature:
        return STILL_FALLING if alpha < farthest else BOTTOMLESS
    if sufficient_decrease:
        return ALREADY_RISING
    # Rounding hides whether f fell enough, so the slope decides.
    if slack:
        return ACCEPTED_BY_ALLOWANCE if slope <= (2 * delta - 1) * first_slope else TOO_LITTLE_DECREASE
    return ACCEPTED_BY_ALLOWANCE if allowance and slope <= sigma * -first_slope else TOO_LITTLE_DECREASE


def is_too_high(asked: Conditions, alpha: float, value: float, rounding: float, is_noisy: bool) -> bool:
    """Whether φ(α) misses the sufficient decrease by more than rounding can excuse."""
    if asked.slack:
        return value - asked.value > max(rounding, asked.slack)
    return value - asked.value > rounding + (0.0 if is_noisy else asked.delta * asked.slope * alpha)
