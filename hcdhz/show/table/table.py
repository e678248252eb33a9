"""One row's table: its lines, in fractions as far as those go, and their cells."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hcdhz.scene import Scene
from hcdhz.show.table.exact import ExactRun, exact_run
from hcdhz.show.table.lines import TableLine, line_of
from hcdhz.show.table.numbers import DIGITS, READABLE, number_text, vector_text
from hcdhz.show.track import FIRST_COORDINATES, Track
from hcdhz.solver import Restart, ThetaCase
from hcdhz.solver.rules import theta_case

_MOST_SHOWN = 4  # coordinates


@dataclass(frozen=True)
class IterateTable:
    scene: Scene
    track: Track
    wants_fractions: bool
    longest: float = READABLE
    digits: int = DIGITS

    @cached_property
    def exact(self) -> ExactRun:
        return exact_run(self.scene, self.track) if self.wants_fractions else ExactRun([], "")

    @property
    def n(self) -> int:
        return self.scene.objective().n

    @property
    def is_cut(self) -> bool:
        return self.n > _MOST_SHOWN

    @property
    def coefficients(self) -> list[str]:
        return [*self.track.method.coefficients, *["theta"] * self.track.result.trace.has_theta]

    @property
    def headings(self) -> list[str]:
        """The names of the cells of a line, after k."""
        lengths = ["x_norm", "d_norm"] * self.is_cut
        return ["x", *lengths[:1], "f", "g", "grad_norm", "d", *lengths[1:], "alpha", *self.coefficients]

    def line(self, k: int) -> TableLine:
        floats = line_of(self.track, k)
        exact = self.exact.lines[k] if k < len(self.exact.lines) else floats
        return exact if exact.leaving else exact._replace(leaving=floats.leaving)

    def lines(self, first: int, last: float) -> Iterator[TableLine]:
        return map(self.line, range(first, int(min(last, self.track.result.nit)) + 1))

    def values(self, line: TableLine) -> dict[str, Any]:
        """By heading. The β of a line makes the next line's direction, so a restart makes it 0."""
        found = {"x": line.x, "x_norm": line.x_length, "f": line.f, "g": line.g, "grad_norm": line.g_length}
        if leaving := line.leaving:
            found |= {"d": line.d, "d_norm": leaving.step.length, "alpha": leaving.step.alpha, "theta": leaving.theta}
            found |= {"theta": math.nan} if self.is_undetermined(line) else {}
            found |= {name: getattr(leaving.taken, name) for name in self.track.method.coefficients}
        return found

    def cells(self, line: TableLine) -> list[str]:
        values = self.values(line)
        texts = {name: (self.vector if name in ("x", "g", "d") else self.number)(values[name]) for name in values}
        texts |= {"theta": "0/0"} if self.is_undetermined(line) else {}
        return [texts.get(name, "") for name in self.headings]

    def is_undetermined(self, line: TableLine) -> bool:
        """Whether HCDHZ's two β agree, so that θ is rounding."""
        is_weighed = self.track.method.is_hybrid and line.leaving and line.leaving.restart is not Restart.AFRESH
        return bool(is_weighed and line.leaving and theta_case(line.leaving.step) is ThetaCase.UNDETERMINED)

    def number(self, number: Any) -> str:
        return number_text(number, self.longest, self.digits)

    def vector(self, entries: Any) -> str:
        return vector_text(map(self.number, entries[: FIRST_COORDINATES if self.is_cut else None]), self.is_cut)

    def remark(self, line: TableLine) -> str:
        """Why the next direction is not the rule's."""
        is_last = line.k + 1 == self.track.result.nit and self.track.result.success
        is_idle = (
            "restart" in self.track.method.direction.ignores and line.leaving and line.leaving.restart == Restart.POWELL
        )
        return "" if is_last or is_idle or not line.leaving else _REMARKS[line.leaving.restart]

    @property
    def note(self) -> str:
        """How exact its numbers are."""
        lines, why = self.exact
        if not self.wants_fractions:
            return ""
        if not lines:
            return f"No fractions, because {why}."
        if why:
            return f"Exact up to x_{{{len(lines) - 1}}}, and then in floats, because {why}."
        return "The fractions are exact."


_REMARKS = {
    Restart.NONE: "",
    Restart.POWELL: "restart",
    Restart.UPHILL: "uphill: restart",
    Restart.AFRESH: "search failed: restart",
    Restart.PERIODIC: "periodic restart",
}
