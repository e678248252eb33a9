"""A plain table, with one row of headings, as columns and as numbers."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from hcdhz.cells.files import read_sheets
from hcdhz.cells.rows import heading_line, headings_in, measured_rows
from hcdhz.cells.sheet import CellError, Column, Row, Sheet, name_of, quoted, text_of
from hcdhz.cells.values import is_bare_number, numbers_in, plain

_MISSING = re.compile(r"[-–—?]*|#?n/?a|null|none|#\w+(/0)?[!?]|[+-]?(nan|inf|infinity)")
_TYPESET = re.compile(r"\\[a-z]+\{|\d\^")  # a number all the same, though not one that is read
_UNIT = re.compile(r"[(\[].*")
_DECIMAL_COMMA = re.compile(r"[+-]?\d+(,\d+(e[+-]?\d+)?)?", re.IGNORECASE)


class Answers(NamedTuple):
    """What the owner of a table of measurements says in place of the guess."""

    header: int | None = None  # its line, or 0 for none
    decimal_mark: str = ""
    left_out: tuple[str, ...] = ()  # columns


def columns_under(titles: Sequence[str], rows: Sequence[Row]) -> list[Column]:
    lines, width = [row.line for row in rows], len(titles)
    padded = ((row.cells + ("",) * width)[:width] for row in rows)
    cells = list(zip(*padded, strict=True)) or [()] * width
    return [Column(title, each, lines) for title, each in zip(titles, cells, strict=True)]


def number_columns(sheet: Sheet, notes: list[str], said: Answers) -> dict[str, list[float]]:
    """Each column's finite numbers under its heading, or under c1, c2, … where it has none."""
    sheet = _with_decimal_commas(sheet, said, notes) or sheet
    line = heading_line(sheet) if said.header is None else said.header
    header = next((row for row in sheet.rows if row.line == line), Row(0, ()))
    rows, header = measured_rows(sheet, header, notes), Row(line, headings_in(header, sheet))
    width = max(len(row.cells) for row in (header, *rows))
    if header.cells and width > len(header.cells) and said.header is None:
        row = next(row for row in rows if len(row.cells) == width)
        raise CellError(f"Line {row.line} has {width} cells, but the header has {len(header.cells)}.")
    if said.header is None and (not line or any(map(is_bare_number, header.cells))):
        notes.append(f"Line {line} is taken for the headings." if line else "No line is taken for the headings.")
    titles = [name_of(header.cell(k)).lstrip("#% ") or f"c{k + 1}" for k in range(width)]
    columns = [each for k, each in enumerate(columns_under(titles, rows)) if header.cell(k) or set(each.cells) != {""}]
    found: dict[str, list[float]] = {}
    for column in columns:
        if column.title in said.left_out or _holds_labels(column):
            word = next((cell for cell in column.cells if cell != "" and not is_bare_number(cell)), "")
            notes.append(
                f"The column {quoted(column.title)} is left out{f': {quoted(word)} is no number' * bool(word)}."
            )
            continue
        values = numbers_in([column], columns, sheet.separator, notes, mark=said.decimal_mark, measured=True)
        for at, cell in enumerate(column.cells):
            if not math.isfinite(values.get(cell, math.nan)):
                raise column.error_at(at, "is not a number." if cell != "" else "is an empty cell, not a number.")
        if column.title in found:
            raise CellError(f"Two columns are headed {quoted(column.title)}. Rename or remove one.")
        found[column.title] = [values[cell] for cell in column.cells]
    return found


def first_sheet(data: bytes | str, notes: list[str]) -> Sheet:
    sheet, *others = read_sheets(data, notes)
    if others:
        notes.append(f"Of {len(others) + 1} tables, only {quoted(sheet.name)} was read.")
    return sheet


def _holds_labels(column: Column) -> bool:
    """Most of what it holds is no number. A few words among numbers are mistakes, and are named as such."""
    words = {cell for cell in set(column.cells) if not is_bare_number(cell)}
    labels = {cell for cell in words if not (_MISSING.fullmatch(plain(cell)) or _TYPESET.search(plain(cell)))}
    numbers = sum(cell not in words for cell in column.cells)
    return set(column.cells) == {""} or sum(cell in labels for cell in column.cells) > numbers


def _with_decimal_commas(sheet: Sheet, said: Answers, notes: list[str]) -> Sheet | None:
    """As one column, if that is what the commas of a text have cut in two."""
    start = next((k for k, row in enumerate(sheet.rows) if is_bare_number(row.cell(0))), len(sheet.rows))
    above, rows = sheet.rows[:start], sheet.rows[start:]
    if sheet.separator != "," or said.decimal_mark == "." or any(len(row.cells) > 1 for row in above[-2:]):
        return None
    joined = [Row(row.line, (",".join(map(text_of, row.cells)),)) for row in rows]
    widths = {len(row.cells) for row in rows}
    if 2 not in widths or not all(_DECIMAL_COMMA.fullmatch(text_of(row.cells[0])) for row in joined):
        return None
    is_headed = any(len(_UNIT.sub("", row.shown).split()) < 3 for row in above) and said.header != 0
    if is_headed or len(widths) > 1 or said.header or said.decimal_mark:
        notes.append("The commas are taken for decimal commas, in one column.")
        return Sheet(above + joined)
    notes.append("The commas are taken to part two columns. If they are decimal commas, add a heading.")
    return None
