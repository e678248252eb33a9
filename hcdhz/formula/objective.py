"""The Objective: a formula made ready to evaluate, with its gradient and its echo."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from hcdhz.formula.compile.arrays import Array
from hcdhz.formula.compile.careful import fallback_for
from hcdhz.formula.compile.derivatives import gradient
from hcdhz.formula.compile.program import Program, WithFallback, program_for
from hcdhz.formula.compile.sizing import Sized, named_arrays
from hcdhz.formula.echo.formula import formula_latex
from hcdhz.formula.echo.latex import name_latex
from hcdhz.formula.rational import RationalFunction

_ENTRIES_IN_A_BATCH = 100_000


class EntryNames(Sequence[str]):
    """x1, x2, …, xn, without holding a million strings."""

    def __init__(self, vector: str, subscripts: range) -> None:
        self._vector, self._subscripts = vector, subscripts

    def __len__(self) -> int:
        return len(self._subscripts)

    @overload
    def __getitem__(self, position: int) -> str: ...
    @overload
    def __getitem__(self, position: slice) -> Sequence[str]: ...
    def __getitem__(self, position: int | slice) -> str | Sequence[str]:
        if isinstance(position, slice):
            return EntryNames(self._vector, self._subscripts[position])
        return f"{self._vector}{self._subscripts[position]}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(other) == len(self) and list(other) == list(self)

    def __repr__(self) -> str:
        return repr(tuple(self)) if len(self) < 9 else f"({self[0]!r}, …, {self[-1]!r})"


class Objective:
    """A function of n variables, made by `parse`. Outside its domain, and on overflow, it gives NaN or inf."""

    def __init__(self, sized: Sized, made_by: "partial[Objective]") -> None:
        meaning = sized.meaning
        expansion, lines = meaning.expansion, meaning.statements.definitions | meaning.statements.unused
        self._sized, self._made_by = sized, made_by
        self.text: str = made_by.args[0]
        self.n = sized.n
        self.scalable = meaning.scalable
        self.smooth = not sized.lowering.kinks
        self.notes = sized.notes
        self.terms = sized.terms
        self.data_used = tuple(name for name in expansion.data if name in expansion.stores)  # the columns that occur
        subscripts = range(expansion.first, expansion.first + self.n)
        self.variables: Sequence[str] = meaning.variables or EntryNames(meaning.vector or "", subscripts)
        sizes = expansion.sizes.names | ({"n"} if meaning.vector else set())  # these are not settings
        literals = {name: lines[name].tree.literal for name in sorted(lines, key=lambda name: lines[name].at)}
        self.constants: Mapping[str, float] = MappingProxyType(
            {name: value for name, value in literals.items() if value is not None and name not in sizes}
        )
        self.latex = formula_latex(meaning, self.constants)
        self.outputs = (sized.value, gradient(sized.lowering.graph, sized.value))  # f and ∇f, in the graph
        sized.value.fallback = fallback_for(sized.lowering.graph, sized.lowering.bounds, *self.outputs)
        self._both = program_for(*self.outputs)
        self._shape = (self.n,)
        self._on_floats = self._both.on_floats() if self._both.is_scalar and self.n <= 10 * self.terms + 50 else None

    def __repr__(self) -> str:
        return f"parse({self.text!r}, n={self.n})"

    def __reduce__(self) -> tuple[Any, ...]:
        return self._made_by, ()  # generated code cannot be pickled, but the call that made it can

    @property
    def head_latex(self) -> str:
        if self.n <= (12 if self._sized.meaning.variables else 4):
            return f"f({', '.join(map(name_latex, self.variables))})"
        return rf"f({name_latex(self.variables[0])}, \dots, {name_latex(self.variables[-1])})"

    @cached_property
    def gradient_latex(self) -> str:
        """A whole display formula."""
        from hcdhz.formula.echo.gradient import gradient_latex  # loads SymPy

        return gradient_latex(self._sized)

    @cached_property
    def arrays(self) -> Mapping[str, Array]:
        """The constant vectors and dense matrices that have a name, the data's first. The largest are left out."""
        return named_arrays(self._sized, self._made_by.args[2] or {})

    def rational(self) -> RationalFunction:
        return RationalFunction(self._sized, self._made_by.args[2] or {})

    @cached_property
    def _value(self) -> Program | WithFallback:
        return program_for(self._sized.value)

    def _point(self, x: ArrayLike) -> Array:
        point = np.atleast_1d(np.asarray(x, dtype=np.float64))
        if point.shape != self._shape:
            raise ValueError(f"This objective has {self.n} variables, but the point has shape {point.shape}.")
        return point

    def __call__(self, x: ArrayLike) -> float:
        if self._on_floats:
            return self.value_and_gradient(x)[0]
        with np.errstate(all="ignore"):
            return float(self._value.on_array(self._point(x))[0])

    def gradient(self, x: ArrayLike) -> Array:
        return self.value_and_gradient(x)[1]

    def value_and_gradient(self, x: ArrayLike) -> tuple[float, Array]:
        point = np.asarray(x, np.float64)
        if point.shape != self._shape:
            point = self._point(point)
        if self._on_floats:
            try:
                value, slopes = self._on_floats(point.tolist())
                return value, np.array(slopes)
            except (ArithmeticError, ValueError):
                pass  # NumPy gives the inf or NaN that Python's floats refuse
        with np.errstate(all="ignore"):
            value, slopes = self._both.on_array(point)
        return float(value), slopes

    def values(self, points: ArrayLike) -> Array:
        """f at each column of an (n, m) array."""
        columns = self._columns(points)
        values = np.empty(columns.shape[1])
        self._fill(self._value, columns, values)
        return values

    def values_and_gradients(self, points: ArrayLike) -> tuple[Array, Array]:
        """f and ∇f at each column of an (n, m) array."""
        columns = self._columns(points)
        values, gradients = np.empty(columns.shape[1]), np.empty(columns.shape)
        self._fill(self._both, columns, values, gradients)
        return values, gradients

    def _columns(self, points: ArrayLike) -> Array:
        columns = np.asarray(points, dtype=np.float64)
        if columns.ndim != 2 or len(columns) != self.n:
            raise ValueError(f"The points must have shape ({self.n}, m), not {columns.shape}.")
        return columns

    def _fill(self, program: Program | WithFallback, columns: Array, *results: Array) -> None:
        """Work in batches, so that memory does not grow as terms × points. Single points beat narrow batches."""
        width = _ENTRIES_IN_A_BATCH // max(self.terms, self.n)
        batches = (
            [slice(k, k + width) for k in range(0, columns.shape[1], width)] if width >= 16 else range(columns.shape[1])
        )
        with np.errstate(all="ignore"):
            for batch in batches:
                computed = program.on_array(np.ascontiguousarray(columns[:, batch]))
                for result, part in zip(results, computed, strict=True):
                    result[..., batch] = part
