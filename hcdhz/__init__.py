"""Nonlinear conjugate gradient methods: HCDHZ, Hager–Zhang, Conjugate Descent and their relatives."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["FormulaError", "Status", "collection", "explore", "minimize", "parse", "scipy_method"]

if TYPE_CHECKING:
    from hcdhz.api import collection, minimize, scipy_method
    from hcdhz.formula import FormulaError, parse
    from hcdhz.player.take_home.notebook import explore
    from hcdhz.solver import Status
else:
    _HOMES = {
        "FormulaError": "formula",
        "parse": "formula",
        "Status": "solver",
        "collection": "api",
        "minimize": "api",
        "scipy_method": "api",
        "explore": "player.take_home.notebook",
    }

    def __getattr__(name: str) -> object:
        """Import at first use, so that the `hcdhz` command can set NumPy's threads before NumPy loads."""
        if name not in _HOMES:
            raise AttributeError(f"module 'hcdhz' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"hcdhz.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
