"""Files of results from any solver -> the table that profiles are made from."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import PurePath

import pandas as pd

from hcdhz.cells import CellError, Row, Sheet, decoded, quoted, read_sheets, truth
from hcdhz.cells.glance import glance
from hcdhz.study.analysis.scores import MEASURES
from hcdhz.study.outcome import first_engine
from hcdhz.study.results import FORMATS
from hcdhz.study.upload.corrections import Corrections
from hcdhz.study.upload.grid import check_runs, one_run_each, with_merged_names
from hcdhz.study.upload.guess import proposed
from hcdhz.study.upload.header import named_header
from hcdhz.study.upload.limits import with_limits
from hcdhz.study.upload.perprof import read_perprof
from hcdhz.study.upload.reading import Reading, listed
from hcdhz.study.upload.runs import runs_of

_FAMILY = "hcdhz-results-"


class ResultsFile:
    """A file's sheets, of which one is read."""

    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name = data, name
        self._solver = PurePath(name).stem or "solver"
        self._notes: list[str] = []
        self._success: Sequence[str] = ()
        try:
            _refuse_if_too_large(data)
            text = decoded(data, self._notes)
            if text and (perprof := read_perprof(text, self._solver, self._notes)):
                self.sheets, self._success = [perprof[0]], perprof[1]
            else:
                whole = text is None or text.endswith(("\n", "\r"))
                self.sheets = [_checked_format(sheet, whole, self._notes) for sheet in read_sheets(data, [])]
        except CellError as error:
            raise CellError(f"{name}: {error}") from None

    def read(self, said: Corrections) -> tuple[Sheet, Reading]:
        sheet = next((each for each in self.sheets if named_header(each.rows) is not None), self.sheets[0])
        if said.sheet and len(self.sheets) > 1:
            named = [each for k, each in enumerate(self.sheets, 1) if said.sheet in (each.name, str(k))]
            if not named:
                raise CellError(
                    f"There is no {quoted(said.sheet)}, only {listed(quoted(s.name) for s in self.sheets)}."
                )
            sheet = named[0]
        said = replace(said, success=said.success or self._success)
        sheet, reading = proposed(sheet, self.name, said.header, said.transposed)
        return sheet, said.applied(sheet, reading)

    def runs(self, sheet: Sheet, reading: Reading, notes: list[str]) -> pd.DataFrame:
        notes += self._notes
        if len(self.sheets) > 1:
            notes.append(f"Of {len(self.sheets)} tables, only {quoted(sheet.name)} was read.")
        runs = with_merged_names(runs_of(sheet, reading, self._solver, notes), reading, notes)
        if "engine" not in runs and {"method", "format"} <= {*runs} and (runs["format"] == FORMATS[0]).any():
            runs["engine"] = [first_engine(str(method)) for method in runs["method"]]
        return runs


def results_of(files: Sequence[ResultsFile], said: Corrections) -> pd.DataFrame:
    """One row for each problem and solver: problem, solver, solved, the measures, and the files' other columns.

    The measures are iterations, evaluations, cpu_seconds and f, with NaN where unknown.
    `attrs["notes"]` lists what was assumed, as sentences. Raises CellError.
    """
    notes: list[str] = []
    noted: list[list[str]] = []
    read, tables = [], []
    try:
        for file in files:
            read.append(file.read(said))
        if unfitting := said.fitting(read)[1]:  # a mistyped name would otherwise change nothing, and say nothing
            raise CellError(unfitting[0])
        read = with_limits(read, said.failure, notes)
        for file, each in zip(files, read, strict=True):
            noted.append([])
            runs = file.runs(*each, noted[-1])
            tables.append(runs if len(files) == 1 else runs.set_axis([f"{at} of {file.name}" for at in runs.index]))
    except CellError as error:
        raise CellError(f"{file.name}: {error}") from None
    notes += (shared := [note for note in noted[0] if all(note in own for own in noted)])
    for file, own in zip(files, noted, strict=True):
        if rest := [note for note in dict.fromkeys(own) if note not in shared]:
            notes.append(f"In {file.name}: {' '.join(rest)}")
    if any("engine" in each for each in tables):
        tables = [each if "engine" in each else each.assign(engine="another program") for each in tables]
    roles = {heading.title: heading.role for _, reading in read for heading in reading.columns}
    table = one_run_each(pd.concat(tables), roles, notes)
    table.attrs["notes"] = list(dict.fromkeys(notes))
    return table


def _refuse_if_too_large(data: bytes) -> None:
    """Before the cells are read, which takes many seconds and a gigabyte at this size."""
    if not ((seen := glance(data)) and seen.beginning.rows):
        return
    try:
        reading = proposed(seen.beginning, "", None, None)[1]
    except CellError:
        return
    places = [*reading.positions("problem")[:1], *reading.positions("solver")[:1]]
    if len(places) < 2:
        owners = {each.owner for each in reading.columns if each.first_role in MEASURES}
        check_runs(seen.rows, len(owners), "At least ")
        return
    problems, solvers = set(), set()
    for k, record in enumerate(islice(seen.records(), seen.beginning.rows[reading.body - 1].line, None)):
        if len(record) > max(places):
            problems.add(hash(record[places[0]].strip().casefold()))
            solvers.add(record[places[1]].strip().casefold())
        if k % 10_000 == 9999:
            check_runs(len(problems), len(solvers), "At least ")


def _checked_format(sheet: Sheet, whole: bool, notes: list[str]) -> Sheet:
    """Our own files end each row with their format, which tells runs from notes, and from a row that breaks off."""
    top = next((k for k, row in enumerate(sheet.rows[:100]) if {"format", "solved"} <= {*row.cells}), 0)
    header, *rows = sheet.rows[top:]
    at = header.cells.index("format") if "format" in header.cells else 0
    if not (at and any(str(row.cell(at)).startswith(_FAMILY) for row in rows[:100])):
        return sheet
    solved = header.cells.index("solved") if "solved" in header.cells else at
    if not whole and rows[-1].cell(at) not in FORMATS and _FAMILY.startswith(str(rows[-1].cell(at))):
        notes.append(f"Line {rows.pop().line} breaks off, so it was left out.")
    runs: list[Row] = []
    remarks: list[Row] = []
    for row in rows:
        if (version := str(row.cell(at))).startswith(_FAMILY) and version not in FORMATS:
            raise CellError(f"Line {row.line} has the format {quoted(version)}; the newest known is {FORMATS[-1]}.")
        (runs if version or truth(row.cell(solved)) is not None else remarks).append(row)
    if remarks:
        notes.append(f"Left out as notes: line {listed(str(row.line) for row in remarks)}.")
    return sheet._replace(rows=[row._replace(cells=row.cells[: at + 1]) for row in (header, *runs)])
