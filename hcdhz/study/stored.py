"""A results file read back for more runs, also after a spreadsheet has saved it and its owner has added notes."""

import csv
import io
import math
import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from hcdhz.cells import Column, decoded, name_of, numbers_in, spreadsheet_text, truth
from hcdhz.methods.directions import as_it_was_read
from hcdhz.study.outcome import first_engine
from hcdhz.study.results import COLUMNS, FORMAT, FORMATS, LOST, csv_text

Row = dict[str | int, str]
"""Our cells under their columns' names, and the owner's under their columns' numbers."""

_NOT_IN_1 = ("engine", "data", "spelling", "norm")
_COUNTS = ("iterations", "evaluations", "n", "jitter", "maxiter")
_NUMBERS = ("cpu_seconds", "f", "gradient_norm", "sigma", "delta", "restart", "gtol", "seconds")
_TEXTS = ("problem", "solver", "formula", "x0", "rule", "data", "spelling")
_AS_WRITTEN = re.compile(r"-?\d+(\.\d+)?(e[+-]\d+)?|-?inf|nan|off|")
_MOST_TITLE_LINES = 50
_SOMETHING_ELSE = "exists and is not a results file of this version. Choose another file."


class NotResults(ValueError):
    """The message ends a sentence that begins with the file's name."""


@dataclass
class Stored:
    """It is written back in our own spelling. What is not ours stays as it was typed."""

    rows: list[Row] = field(default_factory=list)  # runs, and lines of notes
    headings: dict[int, str] = field(default_factory=dict)  # of the owner's columns
    titles: list[list[str]] = field(default_factory=list)  # the lines above the header
    encoding: str = "utf-8"

    def to_bytes(self) -> bytes:
        keys: list[str | int] = [*COLUMNS, *self.headings]
        rows = ([row.get(key, "") for key in keys] for row in self.rows)
        return csv_text([*self.titles, [*COLUMNS, *self.headings.values()], *rows]).encode(self.encoding)


def is_run(row: Row) -> bool:
    return row.get("format") == FORMAT


def is_lost(row: Row) -> bool:
    return is_run(row) and row["outcome"].startswith(LOST)


def read_stored(data: bytes, problems: Collection[str]) -> Stored:
    """`problems` are the study's names, by which a row that an interruption cut short is told from a note."""
    text = decoded(data, [])
    if text is None:
        raise NotResults(_SOMETHING_ELSE)
    if not text.strip():
        return Stored()
    separator, lines, top = _lines(text)
    header = [cell.strip().lower() for cell in lines[top]]
    width = max(map(len, lines[top:]))
    keys = [name if name in COLUMNS and header.index(name) == k else k for k, name in enumerate(header)]
    keys += range(len(header), width)
    if lacking := [name for name in COLUMNS if name not in keys and name not in _NOT_IN_1]:
        raise NotResults(f"has lost its column {lacking[0]}, so its runs cannot be told from others.")
    rows: list[Row] = [dict(zip(keys, line, strict=False)) for line in lines[top + 1 :] if any(map(str.strip, line))]
    if rows and _is_cut_short(rows[-1], text, problems):
        rows.pop()
    runs = [row for row in rows if _claims_to_be_a_run(row)]
    _respell(runs, separator)
    titled = dict(enumerate(lines[top]))
    owners = (key for key in keys if isinstance(key, int) and (titled.get(key) or any(row.get(key) for row in rows)))
    # A spreadsheet reads its owner's letters back only after a byte-order mark.
    is_ours = separator == "," and text.encode().startswith(data[:-3])  # it may end in part of a letter
    return Stored(rows, {key: titled.get(key, "") for key in owners}, lines[:top], "utf-8" if is_ours else "utf-8-sig")


def same_cell(cell: str, wanted: str) -> bool:
    """Whether a spreadsheet could have made `cell` of `wanted`."""
    if cell == wanted:
        return True
    with suppress(ValueError):
        number, exact = float(name_of(cell).replace(",", ".")), float(name_of(wanted))
        # It keeps nine decimals, or three digits where it shows an exponent.
        return math.isclose(number, exact, rel_tol=1e-8) or ("e" in cell and number == float(f"{exact:.2e}"))
    return cell.split() in (wanted.split(), with_lost_letters(wanted).split())


def with_lost_letters(text: str) -> str:
    """As Windows saves it in its Western code page, with ? for δ."""
    return text.encode("cp1252", "replace").decode("cp1252")


def _lines(text: str) -> tuple[str, list[list[str]], int]:
    """The separator, the lines, and the number of the header among them."""
    text = re.sub(r'\A"?sep=."?\r?\n', "", text)
    for separator in ",;\t|":
        with suppress(csv.Error):
            lines = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True))
            for top, line in enumerate(lines[:_MOST_TITLE_LINES]):
                if {"problem", "solver", "format"} <= {cell.strip().lower() for cell in line}:
                    return separator, lines, top
    raise NotResults(_SOMETHING_ELSE)


def _is_cut_short(row: Row, text: str, problems: Iterable[str]) -> bool:
    """The format is the last cell that a run writes."""
    if row.get("format", "").strip() in FORMATS or (text.endswith(("\n", "\r")) and text.count('"') % 2 == 0):
        return False
    begun = re.sub(r"[^ -~]+$", "", row.get("problem", ""))  # it may end in half a letter
    return truth(row.get("solved", "")) is not None or any(name.startswith(begun) for name in problems)


def _claims_to_be_a_run(row: Row) -> bool:
    written = row.get("format", "").strip().lower()
    if written in FORMATS:
        return True
    if written.startswith("hcdhz-results-") or (row.get("method") and truth(row.get("solved", "")) is not None):
        raise NotResults(
            f"holds {row.get('solver')} on {row.get('problem')} in the format {written!r}, and this version reads "
            f"{FORMATS[0]} to {FORMAT}. A note needs a column or a row of its own."
        )
    return False


def _respell(runs: list[Row], separator: str) -> None:
    for run in runs:
        run.update({name: run.get(name, "").strip() for name in COLUMNS})
        if run["format"].lower() == FORMATS[0] and not run["engine"] and not run["outcome"].startswith(LOST):
            run["engine"] = first_engine(run["method"])
        if run["format"].lower() != FORMAT and run["rule"]:
            run["rule"] = as_it_was_read(name_of(run["rule"]))
        run["format"], run["norm"] = FORMAT, run["norm"] or "inf"
    _convert(runs, "solved", lambda cell: cell if (solved := truth(cell)) is None else str(solved))
    for name in _TEXTS:
        _convert(runs, name, lambda cell: spreadsheet_text(_mended(name_of(cell))))
    columns = {name: Column(name, tuple(run[name] for run in runs), range(len(runs))) for name in _COUNTS + _NUMBERS}
    for name, column in columns.items():
        spelling = r"\d*" if name in _COUNTS else _AS_WRITTEN
        if not all(re.fullmatch(spelling, cell) for cell in map(str, set(column.cells))):
            values = numbers_in([column], columns.values(), separator, [], counts=name in _COUNTS)
            texts = {cell: repr(value).removesuffix(".0") for cell, value in values.items()}
            for run in runs:
                run[name] = texts.get(run[name], run[name])


def _convert(runs: list[Row], name: str, convert: Callable[[str], str]) -> None:
    converted = {cell: convert(cell) for cell in {run[name] for run in runs}}
    for run in runs:
        run[name] = converted[run[name]]


def _mended(text: str) -> str:
    """Excel takes UTF-8 with no byte-order mark for Windows's code page, and then saves â€“ for –."""
    with suppress(UnicodeError):
        return text.encode("cp1252").decode("utf-8")
    return text
