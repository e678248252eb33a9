"""The functions of the language: their spellings, and how each is computed and typeset."""

import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

FARTHEST = 1e300  # stands for an infinite exponent, which could not be taken from itself


class Function(NamedTuple):
    on_floats: Callable[..., float]  # may raise outside the domain
    on_arrays: Callable[..., Any]
    latex: str = ""  # empty for one that only generated code calls
    arity: int = 1
    smooth: bool = True


def _sign(a: float) -> float:
    return 1.0 if a > 0 else -1.0 if a < 0 else a


# Python's own min and max forget a NaN that comes second.
def _smaller(a: float, b: float) -> float:
    return a if a <= b or a != a else b


def _larger(a: float, b: float) -> float:
    return a if a >= b or a != a else b


def _expit(a: float) -> float:
    return 1 / (1 + math.exp(-a))


def _logaddexp(a: float, b: float) -> float:
    return _larger(a, b) + math.log1p(1.0 if a == b else math.exp(-abs(a - b)))


FUNCTIONS = {
    "sin": Function(math.sin, np.sin, r"\sin"),
    "cos": Function(math.cos, np.cos, r"\cos"),
    "tan": Function(math.tan, np.tan, r"\tan"),
    "asin": Function(math.asin, np.arcsin, r"\arcsin"),
    "acos": Function(math.acos, np.arccos, r"\arccos"),
    "atan": Function(math.atan, np.arctan, r"\arctan"),
    "sinh": Function(math.sinh, np.sinh, r"\sinh"),
    "cosh": Function(math.cosh, np.cosh, r"\cosh"),
    "tanh": Function(math.tanh, np.tanh, r"\tanh"),
    "asinh": Function(math.asinh, np.arcsinh, r"\operatorname{arsinh}"),
    "acosh": Function(math.acosh, np.arccosh, r"\operatorname{arcosh}"),
    "atanh": Function(math.atanh, np.arctanh, r"\operatorname{artanh}"),
    "atan2": Function(math.atan2, np.arctan2, r"\operatorname{atan2}", arity=2),
    "exp": Function(math.exp, np.exp, r"\exp"),
    "expm1": Function(math.expm1, np.expm1, r"\operatorname{expm1}"),
    "log": Function(math.log, np.log, r"\ln"),
    "log1p": Function(math.log1p, np.log1p, r"\operatorname{log1p}"),
    "log2": Function(math.log2, np.log2, r"\log_{2}"),
    "log10": Function(math.log10, np.log10, r"\log_{10}"),
    "logaddexp": Function(_logaddexp, np.logaddexp, r"\operatorname{logaddexp}", arity=2),
    "softplus": Function(lambda a: _logaddexp(a, 0.0), lambda a: np.logaddexp(a, 0.0), r"\operatorname{softplus}"),
    "expit": Function(_expit, lambda a: 1 / (1 + np.exp(-a)), r"\operatorname{expit}"),
    "sqrt": Function(math.sqrt, np.sqrt, r"\sqrt"),
    "cbrt": Function(math.cbrt, np.cbrt, r"\sqrt[3]"),
    "abs": Function(abs, np.abs, r"\operatorname{abs}", smooth=False),
    "sign": Function(_sign, np.sign, r"\operatorname{sign}", smooth=False),
    "heaviside": Function(
        lambda a: (_sign(a) + 1) / 2, lambda a: np.heaviside(a, 0.5), r"\operatorname{Heaviside}", smooth=False
    ),
    "floor": Function(lambda a: float(math.floor(a)), np.floor, r"\operatorname{floor}", smooth=False),
    "ceil": Function(lambda a: float(math.ceil(a)), np.ceil, r"\operatorname{ceil}", smooth=False),
    "mod": Function(operator.mod, np.mod, r"\operatorname{mod}", arity=2, smooth=False),
    "min": Function(_smaller, np.minimum, r"\min", arity=2, smooth=False),
    "max": Function(_larger, np.maximum, r"\max", arity=2, smooth=False),
    "power": Function(math.pow, np.power, arity=2),
    "odd_power": Function(
        lambda a, p: math.copysign(math.pow(abs(a), p), a), lambda a, p: np.copysign(np.abs(a) ** p, a), arity=2
    ),
    "times_log": Function(
        lambda a, b: a and a * math.log(b), lambda a, b: a * np.log(np.where(a == 0, 1.0, b)), arity=2
    ),
    "only_if": Function(lambda chosen, a: a if chosen else 0.0, lambda chosen, a: np.where(chosen, a, 0.0), arity=2),
    "at_least": Function(lambda a, b: float(a >= b), lambda a, b: np.greater_equal(a, b) * 1.0, arity=2),
    # What a sum of exponentials takes out of its exponents. Any finite number would do, so it has no slope.
    "shift": Function(lambda a: min(max(a, -FARTHEST), FARTHEST), lambda a: np.clip(a, -FARTHEST, FARTHEST)),
}
COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}
LOGARITHM_OF_BASE = {"log": 1.0, "log2": math.log(2), "log10": math.log(10)}
ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}

RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
INVERSES_OF_RECIPROCALS = {f"a{name}": f"a{plain}" for name, plain in RECIPROCALS.items()}
INVERSES = {name: f"a{name}" for name in (*RECIPROCALS, *RECIPROCALS.values())}

# These are rewritten in terms of the others as they are read.
ARITY_OF_SHORTHANDS = {"pow": 2, "square": 1, "hypot": 2, "root": 2, "where": 3}
# Each with the numbers of arguments that it takes, and an example.
REDUCTIONS = {
    "sum": ((1, 2), "sum(x[i]^2, i=1..n)"),
    "prod": ((1, 2), "prod(x[i], i=1..n)"),
    "mean": ((1, 2), "mean(x)"),
    "logsumexp": ((1, 2), "logsumexp(x)"),
    "norm": ((1, 2), "norm(x) or norm(x, 1)"),
    "dot": ((2,), "dot(x, x)"),
    "len": ((1, 2), "len(x)"),
    "trace": ((1,), "trace(A)"),
}
ARRAY_FUNCTIONS = {
    "array": ((1,), "array([1, 2])"),
    "ones": ((1, 2), "ones(n)"),
    "zeros": ((1, 2), "zeros(n)"),
    "eye": ((1,), "eye(n)"),
    "diag": ((1, 2), "diag([1, 10, 100])"),
    "tridiag": ((3, 4), "tridiag(-1, 2, -1)"),
    "linspace": ((3,), "linspace(0, 1, 50)"),
    "arange": ((1, 2, 3), "arange(1, n + 1)"),
    "indices": ((1,), "eachindex(x)"),
    "noise": ((2,), "noise(50, 1), with a size and a seed"),
    "uniform": ((2,), "uniform(50, 1), with a size and a seed"),
    "transpose": ((1,), "transpose(A)"),
    "outer": ((2,), "outer(u, v)"),
    "reshape": ((2, 3), "reshape(x, m, m)"),
    "flatten": ((1,), "flatten(U)"),
    "diff": ((1, 2), "diff(x)"),
    "roll": ((2,), "roll(x, 1)"),
    "cumsum": ((1,), "cumsum(x)"),
    "concatenate": (range(1, 9999), "concatenate([u, v])"),
    "column_stack": (range(1, 9999), "column_stack([u, v])"),
}

ELEMENTARY = (
    *(name for name, function in FUNCTIONS.items() if function.latex),
    *RECIPROCALS,
    *INVERSES_OF_RECIPROCALS,
    *ARITY_OF_SHORTHANDS,
    *REDUCTIONS,
)
SPELLINGS = {
    **{name: name for name in (*ELEMENTARY, *ARRAY_FUNCTIONS, "range", "zip", "enumerate")},
    **{prefix + name: inverse for name, inverse in INVERSES.items() for prefix in ("arc", "ar")},
    **{"ln": "log", "arctan2": "atan2", "cosec": "csc", "tg": "tan", "arctg": "atan", "cuberoot": "cbrt"},
    **{"fabs": "abs", "absolute": "abs", "sgn": "sign", "ceiling": "ceil", "power": "pow", "abs2": "square"},
    **{"minimum": "min", "maximum": "max", "pmin": "min", "pmax": "max", "nthroot": "root", "surd": "root"},
    **{"total": "sum", "fsum": "sum", "product": "prod", "length": "len", "numel": "len", "size": "len"},
    **{"inner": "dot", "vdot": "dot", "matmul": "dot", "ifelse": "where", "identity": "eye", "speye": "eye"},
    **{"diagm": "diag", "diagonal": "diag", "circshift": "roll", "eachindex": "indices", "seq_along": "indices"},
    **{"sigmoid": "expit", "heavisidetheta": "heaviside"},
    **dict.fromkeys(("asarray", "float", "collect"), "array"),
    **dict.fromkeys(("ravel", "vec"), "flatten"),
    **dict.fromkeys(("hstack", "vcat", "append"), "concatenate"),
    **dict.fromkeys(("hcat", "cbind"), "column_stack"),
}
# Texts often define these for themselves, or give their names to data. The text's own meaning then holds.
REDEFINABLE = frozenset({"logaddexp", "logsumexp", "softplus", "expit", "sigmoid", "heaviside", "heavisidetheta"})
