"""The way in: text to an Objective, through a bounded cache."""

import math
from collections.abc import Hashable, Mapping
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hcdhz.cache import Cache, Progress, no_progress
from hcdhz.formula.compile.sizing import at_size, checked_size
from hcdhz.formula.errors import Refusal, placed_in, quoted
from hcdhz.formula.expand.meaning import Meaning, read
from hcdhz.formula.from_sympy import is_sympy, text_of
from hcdhz.formula.objective import Objective
from hcdhz.formula.read.names import is_name

# An Objective keeps arrays as long as its sums, so the cache is bounded by terms as well as by count.
_objectives: Cache[Objective] = Cache(256, 4_000_000, lambda objective: objective.terms)


@lru_cache(maxsize=256)  # more than the test collection, which a study goes through once for each size
def _read(text: str, lengths: tuple[tuple[str, int], ...]) -> Meaning:
    return read(text, dict(lengths))


def parse(text: str | Any, n: int | None = None, data: Mapping[str, ArrayLike] | None = None) -> Objective:
    """Read a formula, or a SymPy expression.

    `n` is the number of variables of one that uses n; any other ignores it. `data` holds vectors that it may name.
    """
    with placed_in(""):
        text = text_of(text) if is_sympy(text) else text
        if data and not isinstance(data, Hashable):
            data = {name: _column(name, entries) for name, entries in data.items()}
    with placed_in(text):
        meaning = _read(text, _lengths(data))
        data = data if data and meaning.expansion.data.keys() & meaning.expansion.stores.keys() else None
        size = checked_size(n) if meaning.scalable else None

        def make(_: Progress = no_progress) -> Objective:
            return Objective(at_size(meaning, size, data or {}), partial(parse, text, size, data))

        return _objectives.get((text, size, data), make) if isinstance(data, Hashable) else make()


def _column(name: str, entries: ArrayLike) -> Any:
    """A copy, since the caller may go on to change the array."""
    if not is_name(name):
        raise Refusal(f"{quoted(name)}@ cannot name a column of data: a formula would read it as something else.")
    column = np.asarray(entries)
    if column.ndim != 1 or column.dtype.kind not in "biuf" or not len(column) or not np.isfinite(column).all():
        raise Refusal(f"The column {quoted(name)}@ must be a flat list of finite real numbers.")
    return column.astype(np.float64)


def _lengths(data: Mapping[str, Any] | None) -> tuple[tuple[str, int], ...]:
    return tuple((name, len(column)) for name, column in (data or {}).items())


def set_constant(text: str, name: str, value: float, data: Mapping[str, ArrayLike] | None = None) -> str:
    """The same text, with a new number on the line that defines `name`."""
    with placed_in(text):
        statements = _read(text, _lengths(data)).statements
        line = (statements.definitions | statements.unused).get(name)
        if line is None:
            raise Refusal(f"The formula has no constant {quoted(name)}@.")
        if not math.isfinite(value):
            raise Refusal(f"The constant {quoted(name)} must be a finite number.")
    return text[: line.start] + repr(float(value)).removesuffix(".0") + text[line.end :]
