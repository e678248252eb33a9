"""The function that `--objective` names."""

import re
from bisect import bisect_left
from contextlib import suppress

from hcdhz.cli.loading import load
from hcdhz.formula import FormulaError, parse_start
from hcdhz.scene.function import OwnFunction
from hcdhz.solver.result import Vector


def load_objective(objective: str, x0: str, jac: str | None) -> OwnFunction:
    """`objective` and `jac` are FILE.py:NAME. If they are the same, that function returns both f and ∇f."""
    start, f = _start(x0), load(objective)
    gradient = jac and load(jac)
    name = re.split("[:.]", objective)[-1]
    return OwnFunction(f, True if gradient == f else gradient or None, start, name)


def _start(text: str) -> Vector:
    """Its length is the number of variables, so it is read at the least n that holds all of its entries."""

    def fits(n: int) -> bool:
        with suppress(FormulaError):
            parse_start(text, n)
            return True
        return False

    try:
        return parse_start(text, 1 + bisect_left(range(1, len(text)), True, key=fits))
    except FormulaError as error:
        raise ValueError(f"--x0: {error}") from None
