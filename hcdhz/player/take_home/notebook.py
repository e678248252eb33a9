"""`explore`: a scene in a notebook's cell, or saved as a page."""

import html
import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from hcdhz import engine
from hcdhz.api import as_start
from hcdhz.cells import saving
from hcdhz.formula import Objective, is_sympy, parse
from hcdhz.methods.numbers import write_number
from hcdhz.player.take_home.page import take_home_page
from hcdhz.scene import Scene
from hcdhz.scene.data import Data
from hcdhz.scene.function import OwnFunction
from hcdhz.scene.keys import KEYS, OLD_KEYS, with_keys
from hcdhz.scene.model import function_scene
from hcdhz.solver.result import Vector

_HEIGHT = 720
_MOST_BYTES = 1_500_000  # a notebook stores every cell's output, and its server limits their rate
_SETTINGS = [key for key in (*KEYS, *OLD_KEYS) if key not in ("f", "x0", "n")]


@dataclass(frozen=True)
class NotebookPage:
    """A finished page, which needs neither Python nor a network."""

    _page: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        saving.save(Path(path), self._page.encode())

    def _repr_html_(self) -> str:
        # A frame of its own keeps its styles, names and keys from the notebook's, and from any other view's.
        return (
            f'<iframe title="HCDHZ Explorer" srcdoc="{html.escape(self._page)}" allowfullscreen '
            f'style="width: 100%; height: {_HEIGHT}px; border: 0"></iframe>'
        )


def explore(f: Any, x0: ArrayLike, jac: Callable[..., Any] | bool | None = None, **settings: Any) -> NotebookPage:
    """Run HCDHZ, HZ and CD on f from x0, and return the player.

    Args:
        f: A formula, as text or from `parse`, a SymPy expression, or a callable `f(x)`.
        x0: The start: one number for each variable.
        jac: For a callable: `jac(x)`, True if f returns the value and the gradient, or None for differences.
        settings: The keys of a link, such as `sigma=0.4`, `restart=None`, `data={"t": t, "y": y}` or
            `method=["HCDHZ", "HCDHZ; sigma=0.4", "max(0, HS)"]`.

    Returns:
        A view that shows itself in a notebook, and has `save("page.html")`.
    """
    if unknown := [key for key in settings if key not in _SETTINGS]:
        raise TypeError(f"There is no setting called {unknown[0]}. The settings are {', '.join(_SETTINGS)}.")
    start = as_start(x0)
    if settings.get("rule") and not {"method", "methods"} & settings.keys():
        settings["methods"] = [*Scene().names, "Typed"]
    if isinstance(f, str | Objective) or is_sympy(f):
        if jac is not None:
            raise ValueError("A formula has its exact gradient, so it takes no jac.")
        scene = _formula_scene(f, start, settings.pop("data", None))
        if engine.needs_compiling():
            print("Compiling the engine. This happens once after installing.", file=sys.stderr)
    elif "data" in settings:
        raise ValueError("data is for a formula. A callable brings its own.")
    else:
        function = OwnFunction(f, jac, start, getattr(f, "__name__", "f"))  # the scene finds it while it is held
        scene = function_scene(function)
    return NotebookPage(take_home_page(with_keys(scene, settings), most_bytes=_MOST_BYTES))


def _formula_scene(f: Any, start: Vector, columns: Mapping[str, ArrayLike] | None) -> Scene:
    if isinstance(f, Objective):
        columns = {name: f.arrays[name] for name in f.data_used} if columns is None and f.data_used else columns
        f = f.text
    data = None if columns is None else Data(columns)
    objective = parse(f, len(start), data)
    if objective.n != len(start):
        raise ValueError(f"x0 must have one number for each variable: f has {objective.n}, and x0 has {len(start)}.")
    return Scene(objective.text, ", ".join(map(write_number, start)), n=len(start), data=data)
