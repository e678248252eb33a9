"""A sheet and a Reading -> runs. Nothing is guessed here: what the Reading leaves open is refused."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hcdhz.cells import Cell, CellError, Column, Sheet, name_of, numbers_in, plain, quoted, text_of, truth
from hcdhz.study.analysis.scores import COUNTS, MEASURES
from hcdhz.study.upload.reading import NUMBERS, RESULTS, UNSETTLED, Heading, Reading, listed
from hcdhz.study.upload.words import NO_VALUE, kind_of, outcome_word, seconds_in


def runs_of(sheet: Sheet, reading: Reading, stand_in: str, notes: list[str]) -> pd.DataFrame:
    """One row a run, indexed by line. `stand_in` is the solver or problem that it does not name. Other columns stay."""
    cells = _checked_cells(sheet, reading)
    names = _only([(heading, column) for heading, column in cells if heading.role in ("problem", "solver")])
    results = [(heading, column) for heading, column in cells if heading.role in RESULTS]
    if not names:
        raise CellError(f'No column is headed "problem". {_header(reading)}')
    if not any(heading.role in MEASURES for heading, _ in results):
        raise CellError(f'No column is headed "iterations", "evaluations" or "cpu_seconds". {_header(reading)}')
    for kind, word in (("solver", "by"), ("problem", "on")):
        if kind not in names and not all(heading.owner for heading, _ in results):
            notes.append(f'No column is headed "{kind}", so the runs are taken to be {word} {quoted(stand_in)}.')
    notes += _choices(sheet, reading)

    numbers = numbers_by_role(cells, sheet.separator, notes)
    shared = {role: _each(column, lambda cell: " ".join(name_of(cell).split())) for role, column in names.items()}
    others = {
        heading.title: _each(column, _setting(column, sheet) if heading.title in ("gtol", "maxiter") else name_of)
        for heading, column in cells
        if heading.role not in (*names, *RESULTS) and heading.title not in ("", "problem", "solver", "solved", *NUMBERS)
        if heading.owner in ("", heading.title)
    }
    blocks = []
    for owner in dict.fromkeys(heading.owner for heading, _ in results):
        own = [(heading, column) for heading, column in results if heading.owner == owner]
        name = " ".join(owner.split()) or stand_in
        block = {"problem": name, "solver": name} | shared | _results(_only(own), own, numbers, reading, notes) | others
        blocks.append(pd.DataFrame(block, index=cells[0][1].lines))
    runs = pd.concat(blocks).sort_index(kind="stable")
    notes += [] if reading.positions("outcome") else _likely_limits(runs)
    return runs


def _checked_cells(sheet: Sheet, reading: Reading) -> list[tuple[Heading, Column]]:
    rows, width = reading.rows(sheet), len(reading.columns)
    if not rows:
        raise CellError(f"There are no runs under the header in line {sheet.rows[reading.body - 1].line}.")
    if long := next((row for row in rows if len(row.cells) > width), None):
        raise CellError(
            f"Line {long.line} has {len(long.cells)} cells, the last {quoted(long.cells[-1])}, but the header has "
            f"{width}. Give each column a heading, and put quotation marks round a cell that holds the separator."
        )
    for k in reading.positions(UNSETTLED):
        sample = listed(quoted(row.cell(k)) for row in rows[:50])
        roles = (
            "outcome if it tells success from failure, a measure, a list such as iterations/time, or other"
            if reading.positions("problem") or reading.positions("solver")
            else "problem or solver"
        )
        place = f"column {k + 1}, {quoted(reading.columns[k].label)},"
        raise CellError(f"It is not clear what {place} holds: {sample}. Give its role: {roles}.")
    return reading.cells(sheet)


def _header(reading: Reading) -> str:
    return f"The header is {quoted(', '.join(heading.label for heading in reading.columns))}."


def _only(cells: Sequence[tuple[Heading, Column]]) -> dict[str, Column]:
    found: dict[str, Column] = {}
    for heading, column in cells:
        if (first := found.setdefault(heading.role, column)) is not column:
            raise CellError(f"Two columns, {quoted(first.title)} and {quoted(column.title)}, hold the {heading.role}.")
    return found


def _choices(sheet: Sheet, reading: Reading) -> list[str]:
    """In sentences, whatever in the Reading does not stand in the table itself."""
    unsaid = [each for each in reading.columns if each.role == "outcome" or each.first_role in MEASURES]
    unsaid = [each for each in unsaid if each.is_a_solvers_only or not kind_of(each.title)]
    said = [
        f"Read as {MEASURES.get(role, role)}: {listed(quoted(each.label) for each in unsaid if each.role == role)}."
        for role in dict.fromkeys(each.role for each in unsaid)
    ]
    if reading.flipped:
        said.append("The table is read transposed, so a line in these notes is a column of the file.")
    for each in reading.columns:
        if each.role in ("problem", "solver") and kind_of(each.title) != each.role:
            said.append(f"The rows{f' under {quoted(each.title)}' * bool(each.title)} are taken to be {each.role}s.")
    is_ours = _is_ours(reading.columns)
    if not is_ours and (about := [quoted(each.label) for each in reading.columns if each.role in ("size", "start")]):
        said.append(f"Taken to describe the problem: {listed(about)}.")
    if not is_ours and (unused := [each for each in reading.columns if each.role == "other" and each.title]):
        unstated = (
            ""
            if reading.positions("outcome")
            else " No column is taken for the outcome, so a run with a cost is solved."
        )
        said.append(f"Not used: {listed(quoted(each.label) for each in unused)}.{unstated}")
    for meaning, solved in (("success", True), ("failure", False)):
        if found := [
            quoted(word) for word, means in reading.words.items() if means is solved and _is_news(word, reading)
        ]:
            said.append(f"Taken to mean {meaning}: {listed(found)}.")
    if limits := [f"{value:.15g} in {MEASURES[measure]}" for measure, value in sorted(reading.limits)]:
        said.append(f"Taken to mean failure: {listed(limits)}.")
    headers = {row.cells for row in sheet.rows[: reading.body]}
    if rows := [k for k in sorted(reading.left_out) if sheet.rows[k].cells not in headers]:
        names = reading.row_names(sheet)
        said.append(f"Left out: {listed(f'line {sheet.rows[k].line} ({quoted(names[k])})' for k in rows)}.")
    return said


def _is_ours(headings: Iterable[Heading]) -> bool:
    """The other columns of our own files hold recipes, which are text."""
    return {each.title for each in headings} >= {"solved", "format"}


def _likely_limits(runs: pd.DataFrame) -> list[str]:
    """Many tables show a failure only by a cost at its limit."""
    solved = {name: runs[name][runs["solved"]] for name in MEASURES if name in runs}
    return [
        f"{count} runs count as solved at {most:g}, the most by {MEASURES[name]}. "
        "If that is a limit, say that it means failure."
        for name, costs in solved.items()
        if (most := costs.max()) >= 99 and most % 100 in (0, 1, 99) and (count := (costs == most).sum()) > 1
    ][:1]


def _is_news(word: str, reading: Reading) -> bool:
    """Under "solved", true and false need no remark."""
    return truth(word) is not reading.words[word] or "solved" not in (kind_of(each.title) for each in reading.columns)


def numbers_by_role(
    cells: Sequence[tuple[Heading, Column]], separator: str, notes: list[str]
) -> dict[str, dict[Cell, float]]:
    """All columns of one measure are read together, as they share a format."""
    witnesses = NUMBERS if _is_ours(heading for heading, _ in cells) else (*NUMBERS, "other")
    beside = [column for heading, column in cells if heading.role in witnesses]
    return {
        role: numbers_in(
            [column for heading, column in cells if heading.role == role],
            beside,
            separator,
            notes,
            counts=role in COUNTS,
            seconds=1.0 if role == "cpu_seconds" else None,
        )
        for role in NUMBERS
    }


def _results(
    columns: dict[str, Column],
    own: Sequence[tuple[Heading, Column]],
    numbers: dict[str, dict[Cell, float]],
    reading: Reading,
    notes: list[str],
) -> dict[str, Any]:
    """One solver's columns: whether each run solved its problem, and its measures with NaN where unknown."""
    stated = columns.get("outcome")
    unit = next((seconds_in(heading.title) for heading, _ in own if heading.role == "cpu_seconds"), 1.0)

    def outcome(cell: Cell) -> bool:
        if (solved := reading.words.get(outcome_word(cell))) is None:
            raise columns["outcome"].error(cell, "does not tell whether the run succeeded. Say which words mean that.")
        return solved

    def value(role: str, cell: Cell) -> float:
        """∞ for a mark of failure, −∞ for a limit, which also overrules the outcome, and NaN for no value."""
        number = numbers[role].get(cell)
        if (role, number) in reading.limits:
            return -math.inf
        if number is None and cell != "" and reading.words.get(plain(cell)) is False:
            return math.nan if NO_VALUE.fullmatch(plain(cell)) else math.inf
        if number is None and not NO_VALUE.fullmatch(plain(cell)):
            raise columns[role].error(
                cell, "is not a number. Write one, say that this means failure, or leave out the column."
            )
        has_unit = ":" in text_of(cell) or text_of(cell)[-1:].isalpha()
        return math.nan if number is None else number * (unit if role == "cpu_seconds" and not has_unit else 1)

    values = {
        role: _each(columns[role], lambda cell, role=role: value(role, cell)) for role in NUMBERS if role in columns
    }
    costs = {role: each for role, each in values.items() if role in MEASURES}
    # A later cost may be unknown for a run that succeeded, but not the first.
    known = next((~np.isnan(each) for each in costs.values() if not np.isnan(each).all()), False)
    solved = _each(stated, outcome) if stated else np.full(len(own[0][1].cells), known)
    if stated and "" in stated.cells and not reading.words[""]:
        line = stated.lines[stated.cells.index("")]
        notes.append(f"Runs with nothing under {quoted(stated.title)} count as failures, first in line {line}.")
    solved &= ~np.isneginf([*costs.values()]).any(axis=0)
    for role, each in costs.items():
        if stated and (clash := np.isposinf(each) & solved).any():
            raise columns[role].error_at(clash.argmax(), "marks a failure, but the run is said to be solved.")
        solved &= ~np.isinf(each)
    for role, each in costs.items():
        if (negative := solved & (each < 0)).any():
            raise columns[role].error_at(negative.argmax(), "is negative. If it means failure, say so.")
        if (unknown := solved & np.isnan(each)).any() and not np.isnan(each).all():
            notes.append(
                f"Column {quoted(columns[role].title)} has no number for some solved runs, first in line "
                f"{columns[role].lines[unknown.argmax()]}. In its profile they count as failures."
            )
    usable = {role: np.isfinite(each) & ((each >= 0) | (role == "f")) for role, each in values.items()}
    return {"solved": solved} | {role: np.where(usable[role], each, np.nan) for role, each in values.items()}


def _setting(column: Column, sheet: Sheet) -> Callable[[Cell], str]:
    """One spelling for a number, so that 1e-06 and 1,00E-06 are the same tolerance."""
    numbers = numbers_in([column], (), sheet.separator, [], counts=column.title == "maxiter")
    return lambda cell: name_of(numbers.get(cell, cell))


def _each(column: Column, convert: Callable[..., object]) -> Any:
    """An array of the converted cells. Each distinct cell is converted once."""
    known = {cell: convert(cell) for cell in dict.fromkeys(column.cells)}
    return np.array([known[cell] for cell in column.cells], object if isinstance(known[column.cells[0]], str) else None)
