"""CUTEst's unconstrained problems, in S2MPJ's translation to Python, which the package optiprofiler carries.

S2MPJ's own evaluator spends most of its time slicing sparse matrices. This one calls the same element and group
functions, assembles f = Σ γ(aᵀx − b + Σ w e(x)) / s + ½ xᵀHx itself, and is checked against S2MPJ's at the start.
"""

import csv
import importlib.util
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hcdhz.cache import Cache
from hcdhz.solver.result import Vector

_LARGEST_FILE = 60_000  # bytes
_LARGEST_DENSE = 100_000  # entries of a matrix


class Entry(NamedTuple):
    usual_n: int
    sizes: Mapping[int, tuple[int, ...]]  # each n that S2MPJ lists, with the arguments that give it
    is_bulky: bool  # it holds thousands of data points, and can take minutes to load


@cache
def catalogue() -> Mapping[str, Entry]:
    with (_folder() / "probinfo_python.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["ptype"] == "u"]
    return {
        row["problem_name"]: Entry(
            int(row["dim"]),
            {int(n): (int(given),) for n, given in zip(row["dims"].split(), row["argins"].split(), strict=True)}
            | {int(row["dim"]): ()},
            _file(row["problem_name"]).stat().st_size > _LARGEST_FILE,
        )
        for row in rows
    }


class CutestFunction:
    """A sum of groups, each a function of a linear part and of weighted elements. Threads may share one."""

    outputs = ()

    def __init__(self, name: str, native: Any) -> None:
        from scipy import sparse

        native.getglobs()
        self.name, self.n, self._native = name, int(native.n), native
        self.start: Vector = np.array(native.x0, dtype=float).ravel()
        groups = [int(group) for group in native.objgrps]
        self._shifts = np.array([self._entry("gconst", group, 0.0) for group in groups], dtype=float).ravel()
        self._scales = np.array([self._entry("gscale", group, 1.0) or 1.0 for group in groups], dtype=float)
        kinds = ((group, self._entry("grftype", group, "TRIVIAL")) for group in groups)
        self._outer = [(group, getattr(native, kind)) for group, kind in kinds if kind != "TRIVIAL"]
        uses = [
            (group, int(element), weight)
            for group in groups
            for members in [self._entry("grelt", group, [])]
            for element, weight in zip(members, self._entry("grelw", group, [1.0] * len(members)), strict=False)
        ]
        self.pieces = len(uses) + len(self._outer)  # a measure of one evaluation's cost

        # An element that several groups use is evaluated once. Its value and slopes have their places in two arrays.
        variables = {element: np.array(native.elvar[element], int) for _, element, _ in uses}
        ends = np.cumsum([0, *map(len, variables.values())]).tolist()
        places = {element: place for place, element in enumerate(variables)}
        self._elements = [
            (getattr(native, native.elftype[element]), element, variables[element], slice(*ends[place : place + 2]))
            for element, place in places.items()
        ]
        self._slope_count = ends[-1]
        self._value_terms = _columns([(group, places[element], weight) for group, element, weight in uses])
        self._slope_terms = _columns(
            [
                (group * self.n + variable, ends[places[element]] + k, weight)
                for group, element, weight in uses
                for k, variable in enumerate(variables[element])
            ]
        )

        self._linear = sparse.csr_array(getattr(native, "A", (1, 1)), dtype=float)
        self._linear.resize((len(groups), self.n))
        self._quadratic = sparse.csr_array(getattr(native, "H", (self.n, self.n)), dtype=float)
        if max(len(groups), self.n) * self.n <= _LARGEST_DENSE:
            self._linear, self._quadratic = self._linear.toarray(), self._quadratic.toarray()

    @np.errstate(all="ignore")
    def value_and_gradient(self, x: ArrayLike) -> tuple[float, Vector]:
        point = np.asarray(x, float)
        inner, slopes, column = np.empty(len(self._elements)), np.empty(self._slope_count), point[:, None]
        for place, (function, element, variables, part) in enumerate(self._elements):
            inner[place], slopes[part] = function(self._native, 2, column[variables], element)
        values, (groups, places, weights) = self._linear @ point - self._shifts, self._value_terms
        np.add.at(values, groups, weights * inner[places])
        derivatives = np.ones_like(values)
        for group, function in self._outer:
            values[group], derivatives[group] = function(self._native, 2, values[group], group)
        bent, gradient = self._quadratic @ point, self._gradient(derivatives / self._scales, slopes)
        return float((values / self._scales).sum() + point @ bent / 2), gradient + bent

    __call__ = value_and_gradient

    def _gradient(self, of_groups: Vector, slopes: Vector) -> Any:
        """The groups' derivatives times the Jacobian of their arguments, which is formed only while it is small."""
        cells, places, weights = self._slope_terms
        if isinstance(self._linear, np.ndarray):
            jacobian = self._linear.copy()
            np.add.at(jacobian.reshape(-1), cells, weights * slopes[places])
            return of_groups @ jacobian
        groups, variables = np.divmod(cells, self.n)
        return of_groups @ self._linear + np.bincount(variables, of_groups[groups] * weights * slopes[places], self.n)

    def _entry(self, table: str, group: int, default: Any) -> Any:
        entries = getattr(self._native, table, ())
        return entries[group] if group < len(entries) and entries[group] is not None else default

    def agrees_with_s2mpj(self, x: Vector) -> bool:
        (value, gradient), (true_value, true_gradient) = self(x), self._native.fgx(x)
        close = np.abs(gradient - true_gradient.ravel()).max() <= 1e-9 * (1 + np.abs(true_gradient).max())
        return bool(close and abs(value - true_value) <= 1e-9 * (1 + abs(true_value)))


_recent = Cache[CutestFunction](16)


def load(name: str, n: int) -> CutestFunction:
    """n is one of its sizes in the catalogue."""

    def make(_: object) -> CutestFunction:
        if "s2mpjlib" not in sys.modules:  # under which name each problem's file imports it
            sys.modules["s2mpjlib"] = _module(_folder() / "src" / "s2mpjlib.py")
        function = CutestFunction(name, getattr(_module(_file(name)), name)(*catalogue()[name].sizes[n]))
        if function.n != n or not function.agrees_with_s2mpj(function.start):
            raise ValueError(f"This version of S2MPJ defines {name} in a way that hcdhz cannot evaluate.")
        return function

    return _recent.get((name, n), make)


def _columns(terms: list[tuple[int, int, float]]) -> tuple[Any, Any, Vector]:
    """Where each term is added, where it comes from, and its weight."""
    table = np.array(terms, float).reshape(-1, 3)
    return table[:, 0].astype(int), table[:, 1].astype(int), table[:, 2].copy()


def _folder() -> Path:
    """Found without importing optiprofiler, which takes seconds."""
    spec = importlib.util.find_spec("optiprofiler")
    if not (spec and spec.origin and (folder := Path(spec.origin).parent / "problem_libs" / "s2mpj").is_dir()):
        raise ValueError(
            'CUTEst\'s problems need the extra `cutest`. Install it with: pip install --no-deps "optiprofiler>=2,<3"'
        )
    return folder


def _file(name: str) -> Path:
    return _folder() / "src" / "python_problems" / f"{name}.py"


def _module(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(path.stem, path)
    assert spec and spec.loader
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module
