"""Proposes a Reading of a sheet. What it cannot tell it leaves unsettled, for the table's owner to say."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from hcdhz.cells import (
    CellError,
    Column,
    Row,
    Sheet,
    columns_under,
    is_number,
    name_of,
    numbers_in,
    plain,
    text_of,
    truth,
)
from hcdhz.study.analysis.scores import MEASURES
from hcdhz.study.upload import words
from hcdhz.study.upload.header import ABOUT_THE_PROBLEM, Header, find_header
from hcdhz.study.upload.names import are_problems, are_solvers
from hcdhz.study.upload.reading import RESULTS, ROLES, UNSETTLED, Heading, Reading
from hcdhz.study.upload.words import OUTCOMES, is_mark, kind_of

_MOST_HEADINGS = 100
_SHORTEST_TIME = 1e-7  # seconds; what is less, or negative, is a final value
_NO_COST = re.compile(r"\b(final|objective|errors?|residuals?|norms?|accuracy|loss)\b", re.IGNORECASE)
_PROSE = re.compile(r".*([:=*#`]|( \S+){4})", re.DOTALL)


def proposed(sheet: Sheet, filename: str, header_line: int | None, transposed: bool | None) -> tuple[Sheet, Reading]:
    """The columns and the rows. The words follow from them, by `with_words`."""
    top = None if transposed is False else _top_of_headings_in_rows(sheet, header_line, bool(transposed))
    if top is None:
        return sheet, _reading(sheet, filename, header_line, transposed)
    sheet = sheet.transposed(top)
    return sheet, replace(_reading(sheet, filename, sheet.rows[0].line, None), flipped=True)


def _top_of_headings_in_rows(sheet: Sheet, header_line: int | None, is_said: bool) -> int | None:
    """The table's first row, if its first column names measures, which are never problems or solvers."""
    top = next((k for k, row in enumerate(sheet.rows) if row.filled > 1 and row.line >= (header_line or 0)), 0)
    if len(sheet.rows) > top + _MOST_HEADINGS:
        return None
    first, *under = sheet.rows[top:]
    names = [name_of(row.cell(0)) for row in under if row.filled > 1 and not words.heads_costs(row.cell(1))]
    measures = [name for name in names if words.names_a_measure(name) or kind_of(name) == "solver"]
    least = max(len(names) // 2, kind_of(first.cell(0)) == "problem") + 1  # one problem may be called "Time"
    signs = (len(measures) >= least, any(map(words.heads_costs, names)))
    return top if (any if is_said else all)(signs) and not any(map(words.heads_costs, first.cells)) else None


def _reading(sheet: Sheet, filename: str, header_line: int | None, transposed: bool | None) -> Reading:
    header = find_header(sheet.rows, header_line)
    roles = _roles_by_title(header)
    is_stated = not {"problem", "solver"}.isdisjoint(roles)
    if "problem" not in roles and ("solver" not in roles or set(roles) & set(RESULTS)):
        roles = _with_problem(roles, header.titles, sheet.rows[header.body :])
    reading = Reading(tuple(map(Heading, header.titles, roles, header.owners)), header.body)
    reading = replace(reading, left_out=_not_runs(sheet, reading))
    columns = columns_under(header.titles, reading.rows(sheet))
    named = [k for k, column in enumerate(columns) if _could_be_a_solver(reading, k, column)]
    titles, costs = [header.titles[k] for k in named], sum(map(words.heads_costs, header.titles[1:]))
    if any(header.owners) or {"problem", "solver"} <= set(roles):
        headings = _with_outcome(reading, columns)
    elif not costs or (len(titles) > costs and (are_solvers(titles) or are_problems(titles))):
        about = (header.caption, header.titles[0], sheet.name, filename)
        headings = _one_column_each(reading, named, _measure([columns[k] for k in named], about, sheet.separator))
    else:
        headings = _with_outcome(reading, columns)
        # More strange columns than known ones: they may be solvers, or further measures of one.
        if "solver" not in roles and len(named) > sum(map(words.names_a_measure, header.titles[1:])):
            headings = tuple(Heading(h.title, UNSETTLED, h.title) if k in named else h for k, h in enumerate(headings))
    if transposed is None and not is_stated:
        headings = _with_rows_named(headings, columns, filename)
    elif transposed is not None and transposed != replace(reading, columns=headings).is_transposed:
        swapped = {"problem": "solver", "solver": "problem"}
        headings = tuple(each._replace(role=swapped.get(each.role, each.role)) for each in headings)
    return replace(reading, columns=headings)


def _with_rows_named(headings: tuple[Heading, ...], columns: Sequence[Column], filename: str) -> tuple[Heading, ...]:
    """No heading says whether the rows are problems or solvers, so their names must, or else the table's owner."""
    at = next((k for k, each in enumerate(headings) if each.role == "problem"), None)
    if at is None:
        return headings
    rows = {*map(name_of, columns[at].cells[:_MOST_HEADINGS])}
    owners = {each.owner for each in headings if each.first_role in (*MEASURES, UNSETTLED)} - {""}
    look_like_solvers = are_solvers(rows) or are_problems(owners)
    if look_like_solvers != (are_problems(rows) or are_solvers(owners)):
        role = "solver" if look_like_solvers else "problem"
    elif owners or are_solvers([filename]) or all(map(str.isdecimal, rows)) or "size" in (h.role for h in headings):
        role = "problem"  # as nearly every printed table has it, and a note says so
    else:
        role = UNSETTLED
    return (*headings[:at], headings[at]._replace(role=role, owner=""), *headings[at + 1 :])


def with_words(sheet: Sheet, reading: Reading) -> Reading:
    """Add a meaning for each word in the results."""
    found: dict[str, bool | None] = {}
    for heading, column in sorted(reading.cells(sheet), key=lambda each: each[0].role != "outcome"):
        for cell in dict.fromkeys(column.cells) if heading.role in RESULTS else ():
            if heading.role == "outcome":
                found.setdefault(word := words.outcome_word(cell), words.outcome_of(word, heading.title))
            elif not (is_number(cell) or words.NO_VALUE.fullmatch(plain(cell))):
                found.setdefault(plain(cell), False if is_mark(cell) else None)
    return replace(reading, words=found)


def _roles_by_title(header: Header) -> list[str]:
    """Of the titles that claim one role, the likeliest gets it. Equal titles both do, which is then refused."""
    claims = []
    for title, owner in zip(header.titles, header.owners, strict=True):
        kind, rank = words.kind_and_rank(title)
        parts = ("outcome" if part in OUTCOMES else part if part in ROLES else "other" for part in kind.split("/"))
        claims.append(("/".join(parts), owner, (OUTCOMES.index(kind) if kind in OUTCOMES else 0, rank)))
    best = {claim[:2]: claim for claim in sorted(claims, reverse=True)}
    return [claim[0] if claim == best[claim[:2]] or claim[0] in ("size", "start") else "other" for claim in claims]


def _with_problem(roles: list[str], titles: Sequence[str], body: Sequence[Row]) -> list[str]:
    """With no heading to tell, the problems are in the first column of words, or in one that counts them."""
    free = [k for k, title in enumerate(titles) if kind_of(title) in ("", "number", *MEASURES)]
    if "solver" in roles:
        solvers = [row.cell(roles.index("solver")) for row in body]
        if len({*solvers}) == len(solvers):  # each ran once, so no column that varies is the problem
            free = [k for k in free if k < roles.index("solver") and len({row.cell(k) for row in body} - {""}) == 1]
    at = next((k for k in free if not any(_is_result(row.cell(k)) for row in body[:3])), 0)
    cells = [row.cell(at) for row in body]
    ranks = [float(cell) for cell in map(text_of, cells) if cell.isdecimal()]
    in_order = len(ranks) > len(cells) / 2 and all(0 < later - rank < 10 for rank, later in pairwise(ranks))
    holds_costs = titles[at] and kind_of(titles[at]) != "number" and not in_order and all(map(_is_result, cells))
    return ["problem" if k == at and at in free and not holds_costs else role for k, role in enumerate(roles)]


def _is_result(cell: str | float) -> bool:
    return is_mark(cell) or all(is_number(part) or is_mark(part) for part in words.parts_of(text_of(cell)))


def _not_runs(sheet: Sheet, reading: Reading) -> frozenset[int]:
    """Repeated headers, comments, footnotes and totals."""
    named, width = reading.row_names(sheet), len(reading.columns)
    body = {k: sheet.rows[k] for k in named}
    totals = set(filter(words.sums_up, set(named.values())))
    headers = {row.cells for row in sheet.rows[: reading.body][-2:]}
    # Where an empty cell marks a failure, a name alone is a problem on which every solver failed.
    gaps = any(
        1 < row.filled < width and named[k] not in totals and row.cells not in headers for k, row in body.items()
    )
    lone_names = reading.positions("problem") if width == 2 or (gaps and not reading.positions("solver")) else []
    return frozenset(
        k
        for k, row in body.items()
        if named[k] in totals
        or row.cells in headers
        or (text_of(row.cells[0]).startswith(("# ", "##", "% ", "//")) and len(row.cells) != width)
        or (row.filled == 1 and not (any(map(row.cell, lone_names)) and not _PROSE.match(named[k])))
    )


def _could_be_a_solver(reading: Reading, at: int, column: Column) -> bool:
    """Or a problem, where the rows are solvers. A short heading in capitals, such as M, may be an abbreviation."""
    (title, role, _), cells = reading.columns[at], set(column.cells) - {""}
    has_numbers = any(is_number(words.parts_of(text_of(cell))[0]) for cell in cells)
    if role in ("problem", "solver") or not (title or at) or not (has_numbers or (cells and all(map(is_mark, cells)))):
        return False
    if len(title) < 3 and title.isupper() and kind_of(title) in ("start", "number", "f"):
        names = (reading.positions("problem") or reading.positions("solver") or [0])[0]
        between = reading.columns[min(at, names) + 1 : max(at, names)]
        return any(not kind_of(each.title) for each in between) or any(map(is_mark, cells))
    return kind_of(title) not in ABOUT_THE_PROBLEM and not words.names_a_measure(title)


def _measure(costs: Sequence[Column], about: Sequence[str], separator: str) -> str:
    """What columns that are headed by names alone hold. Unless a title says, whole numbers are iterations."""
    measure = next(filter(None, map(words.measure_named_in, about)), "")
    cells = {cell for column in costs for cell in set(column.cells)}
    if "/" not in measure and not any(map(is_number, cells)) and not all(map(is_mark, cells)):
        return UNSETTLED
    if measure:
        return measure
    try:
        values = numbers_in(costs, (), separator, [], seconds=1.0).values()
    except CellError:
        return "cpu_seconds"  # the runs are refused for the same doubt, unless the owner says that these are counts
    fractions = [value for value in values if not value.is_integer()]
    if fractions and (min(fractions) < _SHORTEST_TIME or any(map(_NO_COST.search, about))):
        return UNSETTLED
    return "cpu_seconds" if fractions else "iterations"


def _one_column_each(reading: Reading, named: Sequence[int], measure: str) -> tuple[Heading, ...]:
    return tuple(
        Heading(title, (measure if title else UNSETTLED) if k in named else "other" if role in RESULTS else role, title)
        for k, (title, role, _) in enumerate(reading.columns)
    )


def _with_outcome(reading: Reading, columns: Sequence[Column]) -> tuple[Heading, ...]:
    """Where no heading names the outcome, look for it. Yes and no under a strange heading could mean either."""
    pairs = list(zip(reading.columns, columns, strict=True))
    if reading.positions("outcome"):
        return reading.columns
    problems = next((column.cells for heading, column in pairs if heading.role == "problem"), ())
    headings, settled = [], set()
    for heading, column in pairs:
        cells = set(column.cells)
        if heading.role == "other" and heading.owner not in settled and not kind_of(heading.title):
            # Where a row is a run, a column that the problem decides describes it, as "convex" does.
            is_decided = len({*zip(problems, column.cells, strict=False)}) == len({*problems})
            describes = is_decided and reading.positions("solver")
            if any(words.status_of(plain(cell)) for cell in cells):
                heading = heading._replace(role="outcome")
                settled.add(heading.owner)
            elif not describes and len(cells) > 1 and all(c == "" or truth(c) is not None for c in cells):
                heading = heading._replace(role=UNSETTLED)
        headings.append(heading)
    return tuple(headings)
