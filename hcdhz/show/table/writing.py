"""Tables as CSV, Markdown and LaTeX."""

import csv
import io
import math
from collections.abc import Callable, Sequence

from hcdhz.cells import latex_text, long_table, markdown_text, spreadsheet_text
from hcdhz.show.table.numbers import as_latex, number_text
from hcdhz.show.table.table import IterateTable

_GREEK = {"alpha": "α", "beta": "β", "theta": "θ", "tau": "τ", "gamma": "γ"}
_NORMS = {"x_norm": "x", "grad_norm": "g", "d_norm": "d"}


def heading_text(name: str, subscript: str = "_{k}") -> str:
    return f"‖{_NORMS[name]}{subscript}‖" if name in _NORMS else _GREEK.get(name, name) + subscript


def to_csv(tables: Sequence[IterateTable], steps: float) -> str:
    width = tables[0].track.heads.shape[2]
    others = [name for name in ("grad_norm", "theta", "tau", "gamma") if any(name in t.headings for t in tables)]
    others += ["x_norm", "d_norm"] * (width < tables[0].n)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    entries = [(name, i) for i in range(width) for name in "xgd"]
    writer.writerow(["method", "k", "f", "alpha", "beta", *(f"{name}{i + 1}" for name, i in entries), *others, "note"])
    for table in tables:
        for line in table.lines(0, steps):
            values = table.values(line)
            numbers = [values.get(name, math.nan) for name in ("f", "alpha", "beta")]
            numbers += [values[name][i] if name in values else math.nan for name, i in entries]
            numbers += [values.get(name, math.nan) for name in others]
            cells = [number_text(number, table.longest, None) for number in numbers]
            writer.writerow([spreadsheet_text(table.track.name), line.k, *cells, table.remark(line)])
    return text.getvalue()


def to_markdown(tables: Sequence[IterateTable], steps: float) -> str:
    parts = []
    for table in tables:
        rows = _rows(table, steps, lambda name: heading_text(name, ""), str)
        widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * width for width in widths])
        lines = (f"| {' | '.join(map(str.ljust, row, widths))} |\n" for row in rows)
        parts.append(f"**{markdown_text(table.track.name)}**\n\n{''.join(lines)}")
    return "\n".join(parts)


def to_latex(tables: Sequence[IterateTable], steps: float) -> str:
    def heading(name: str) -> str:
        if name in _NORMS:
            return rf"$\|{_NORMS[name]}_k\|$"
        return rf"$\{name}_k$" if name in _GREEK else f"${name}_k$"

    parts = [r"% Needs \usepackage{booktabs,longtable}."]
    for table in tables:
        head, *body = _rows(table, steps, heading, lambda cell: cell and f"${_stacked(as_latex(cell))}$")
        rows = (" & ".join(row) + r" \\ \addlinespace[3pt]" for row in body)
        parts += long_table(latex_text(table.track.name), "r" + "c" * (len(head) - 1), head, rows)
    return "\n".join(parts) + "\n"


def _stacked(latex: str) -> str:
    """A vector as a column. Side by side, the entries of x, g and d would run off the page."""
    column = latex.replace(r"\left(", r"\left(\begin{array}{@{}c@{}}").replace(r"\right)", r"\end{array}\right)")
    return column.replace(r",\ ", r" \\ ").replace(r"\dots", r"\vdots")


def _rows(
    table: IterateTable, steps: float, heading: Callable[[str], str], cell: Callable[[str], str]
) -> list[list[str]]:
    """The headings first. The last column, of remarks, is left out if there are none."""
    rows = [[str(line.k), *map(cell, table.cells(line)), table.remark(line)] for line in table.lines(0, steps)]
    width = len(rows[0]) - (not any(row[-1] for row in rows))
    return [row[:width] for row in ([cell("k"), *map(heading, table.headings), ""], *rows)]


WRITERS = {"csv": to_csv, "markdown": to_markdown, "latex": to_latex}
