"""The formula language's functions on single numbers, with NumPy's answers outside their domains."""

import math
from enum import IntEnum
from typing import Any, cast

import numpy as np

from hcdhz.engine.compiled.jit import compiled, inlined
from hcdhz.formula.compile.tape.instructions import FUNCTION_NUMBERS
from hcdhz.formula.functions import FARTHEST

Function = cast("Any", IntEnum)("Function", FUNCTION_NUMBERS)


@inlined
def call(number: int, a: float, b: float) -> Any:
    """Those that take an instruction or two are spared a call."""
    if number == Function.sqrt:
        return np.sqrt(a)
    if number == Function.abs:
        return abs(a)
    if number == Function.sign:
        return 1.0 if a > 0 else -1.0 if a < 0 else a * 0.0 + 0.0
    if number == Function.min:
        return a if a <= b or a != a else b
    if number == Function.max:
        return a if a >= b or a != a else b
    if number == Function.only_if:
        return b if a != 0 else 0.0
    if number == Function.at_least:
        return 1.0 if a >= b else 0.0
    return _call_library(number, a, b)


@compiled
def _call_library(number: int, a: float, b: float) -> Any:
    match number:
        case Function.exp:
            return np.exp(a)
        case Function.log:
            return np.log(a)
        case Function.sin:
            return np.sin(a)
        case Function.cos:
            return np.cos(a)
        case Function.tan:
            return np.tan(a)
        case Function.asin:
            return np.arcsin(a)
        case Function.acos:
            return np.arccos(a)
        case Function.atan:
            return np.arctan(a)
        case Function.sinh:
            return np.sinh(a)
        case Function.cosh:
            return np.cosh(a)
        case Function.tanh:
            return np.tanh(a)
        case Function.asinh:
            return np.arcsinh(a)
        case Function.acosh:
            return np.arccosh(a)
        case Function.atanh:
            return np.arctanh(a)
        case Function.atan2:
            return np.arctan2(a, b)
        case Function.expm1:
            return np.expm1(a)
        case Function.log1p:
            return np.log1p(a)
        case Function.log2:
            return np.log2(a)
        case Function.log10:
            return np.log10(a)
        case Function.logaddexp:
            return _logaddexp(a, b)
        case Function.softplus:
            return _logaddexp(a, 0.0)
        case Function.expit:
            return 1 / (1 + np.exp(-a))
        case Function.heaviside:
            return 1.0 if a > 0 else 0.0 if a < 0 else a + 0.5
        case Function.cbrt:
            return _cube_root(a)
        case Function.floor:
            return np.floor(a)
        case Function.ceil:
            return np.ceil(a)
        case Function.mod:
            return np.mod(a, b) or math.copysign(0.0, b)
        case Function.power:
            return np.power(a, b)
        case Function.odd_power:
            return math.copysign(np.power(abs(a), b), a)
        case Function.shift:
            return math.copysign(FARTHEST, a) if abs(a) > FARTHEST else a
        case Function.times_log:
            return a * np.log(b) if a else 0.0
    return math.nan


@inlined
def _logaddexp(a: float, b: float) -> Any:
    return max(a, b) + np.log1p(1.0 if a == b else np.exp(-abs(a - b)))


@inlined
def _cube_root(a: float) -> float:
    """Numba's is a power of a rounded third, so one step of Newton's method restores the last digits."""
    root = math.copysign(np.power(abs(a), 1 / 3), a)
    return root - (root - a / (root * root)) / 3 if 0 < abs(a) < math.inf else a
