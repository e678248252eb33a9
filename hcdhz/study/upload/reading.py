"""A Reading: which column of a table is what, which rows are runs, and which words mean failure."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from hcdhz.cells import Column, Row, Sheet, columns_under, name_of, quoted
from hcdhz.study.analysis.scores import MEASURES
from hcdhz.study.upload.words import NO_VALUE, outcome_word, parts_of

NUMBERS = (*MEASURES, "f")
RESULTS = ("outcome", *NUMBERS)
ROLES = ("problem", "solver", "size", "start", *RESULTS, "other")
UNSETTLED = "?"


class Heading(NamedTuple):
    title: str
    role: str
    """One of ROLES, or several with / between them for cells such as 39/80/0.01."""
    owner: str = ""
    """The solver whose results the column holds; or the problem, in a table with one row a solver."""

    @property
    def first_role(self) -> str:
        return self.role.partition("/")[0]

    @property
    def is_a_solvers_only(self) -> bool:
        """Whether it is headed by a solver's name alone, which does not say what its numbers are."""
        return self.owner == self.title != ""

    @property
    def label(self) -> str:
        return self.title if self.owner in ("", self.title) else f"{self.owner} {self.title}"


@dataclass(frozen=True)
class Reading:
    """All that is needed, beside a sheet, to make runs of it. Rows go by their position in the sheet."""

    columns: tuple[Heading, ...]
    body: int  # the first row under the header
    left_out: frozenset[int] = frozenset()
    words: Mapping[str, bool | None] = field(default_factory=dict)
    """For each word in the results, whether it means success. None is unsettled."""
    limits: frozenset[tuple[str, float]] = frozenset()  # a measure, and a number that means failure in it
    flipped: bool = False  # the sheet's rows were the file's columns

    @property
    def is_transposed(self) -> bool:
        return self.flipped or bool(self.positions("solver") and not self.positions("problem"))

    def positions(self, role: str) -> list[int]:
        return [k for k, heading in enumerate(self.columns) if heading.role == role]

    def rows(self, sheet: Sheet) -> list[Row]:
        return [row for k, row in enumerate(sheet.rows) if k >= self.body and k not in self.left_out]

    def row_names(self, sheet: Sheet) -> dict[int, str]:
        """For each row under the header, its problem, or else its first cell that holds anything."""
        problem = self.positions("problem")
        rows = list(enumerate(sheet.rows))[self.body :]
        return {k: name_of(next(filter(None, (*map(row.cell, problem), *row.cells)), "")) for k, row in rows}

    def outcomes(self, sheet: Sheet) -> list[str]:
        """The words in the columns of outcomes."""
        cells = dict.fromkeys(row.cell(k) for k in self.positions("outcome") for row in self.rows(sheet))
        return list(dict.fromkeys(map(outcome_word, cells)))

    def described(self) -> list[str]:
        """A line for each column and each word."""
        means = {True: "success", False: "failure", None: "not settled"}
        columns = [
            f"#{k} {quoted(each.title)}: {each.role}"
            + f" of {quoted(each.owner)}" * bool(each.owner and each.first_role in RESULTS)
            for k, each in enumerate(self.columns, 1)
        ]
        return columns + [f"{quoted(word)}: {means[solved]}" for word, solved in self.words.items()]

    def cells(self, sheet: Sheet) -> list[tuple[Heading, Column]]:
        """Each column with its heading. One with several roles becomes several columns."""
        columns = columns_under([heading.label for heading in self.columns], self.rows(sheet))
        return [part for whole in zip(self.columns, columns, strict=True) for part in _parts(*whole)]


def listed(texts: Iterable[str]) -> str:
    shown = list(dict.fromkeys(texts))
    return ", ".join(shown[:6]) + (f" and {len(shown) - 6:,} more" if len(shown) > 6 else "")


def _parts(heading: Heading, column: Column) -> list[tuple[Heading, Column]]:
    roles = heading.role.split("/")
    if len(roles) == 1:
        return [(heading, column)]
    rows = []
    for cell in map(name_of, column.cells):
        parts = [cell] if NO_VALUE.fullmatch(cell.casefold()) else parts_of(cell)
        if len(parts) != len(roles) and (len(parts) > 1 or cell[:1].isdigit()):
            raise column.error(cell, f"does not have the {len(roles)} parts of {heading.role}.")
        rows.append(parts * (len(roles) // len(parts)))  # one mark of failure stands for all
    split = zip(roles, zip(*rows, strict=True), strict=False)
    return [(heading._replace(role=role), column._replace(cells=cells)) for role, cells in split]
