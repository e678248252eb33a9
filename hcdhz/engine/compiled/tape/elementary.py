"""exp, sin and cos without calls or branches, so that a loop of them vectorises and is several times faster.

Each takes away a whole multiple of ln 2 or π/2, and sums a Taylor series of what is left. They are right to about one
unit in the last place, but only up to the sizes given here; beyond those the C library's functions take over.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from hcdhz.engine.compiled.jit import inlined

LARGEST_EXPONENT, LARGEST_ANGLE = 700.0, 1e5
# Adding this rounds a number to a whole one, which is then in the sum's last bits.
_ROUNDER = 1.5 * 2.0**52


def _in_parts(digits: str) -> tuple[float, float, float]:
    """A constant as a sum whose first two parts are so short that their multiples are exact."""
    whole = Fraction(digits)
    first = Fraction(round(whole * 2**32), 2**32)
    second = Fraction(round((whole - first) * 2**66), 2**66)
    return float(first), float(second), float(whole - first - second)


_LN_2 = _in_parts("0.69314718055994530941723212145817656807550013436")
_HALF_PI = _in_parts("1.57079632679489661923132169163975144209858469969")
# The series without their first terms, highest power first.
_EXP = tuple(1 / math.factorial(k) for k in range(13, 1, -1))
_SIN = tuple((-1) ** (k // 2) / math.factorial(k) for k in range(17, 1, -2))
_COS = tuple((-1) ** (k // 2) / math.factorial(k) for k in range(16, 0, -2))


@inlined
def _reduced(a: float, unit: tuple[float, float, float]) -> tuple[Any, float]:
    """k in the last bits of a whole number, and a − k·unit, which is at most half a unit."""
    shifted = a * (1 / unit[0]) + _ROUNDER
    k = shifted - _ROUNDER
    return np.float64(shifted).view(np.int64), a - k * unit[0] - k * unit[1] - k * unit[2]


@inlined
def _polynomial(coefficients: tuple[float, ...], a: float) -> float:
    value = coefficients[0]
    for k in range(1, len(coefficients)):
        value = value * a + coefficients[k]
    return value


@inlined
def exp(a: float) -> Any:
    k, rest = _reduced(a, _LN_2)
    two_to_the_k = np.int64((k + 1023) << 52).view(np.float64)
    return (1 + (rest + rest * rest * _polynomial(_EXP, rest))) * two_to_the_k


@inlined
def sine(a: float, quarter_turns: int) -> float:
    """sin(a + quarter_turns · π/2)."""
    k, rest = _reduced(a, _HALF_PI)
    quarter, square = k + quarter_turns, rest * rest
    sin, cos = rest * (1 + square * _polynomial(_SIN, square)), 1 + square * _polynomial(_COS, square)
    value = cos if quarter & 1 else sin
    return -value if quarter & 2 else value
