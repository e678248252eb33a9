"""Text in any form gives the grid that a reader sees, and columns give their numbers or name the cell that is none."""

import pytest

from hcdhz.cells import CellError, columns_under, numbers_in, read_sheets, truth
from tests.cells.test_rows import numbers


def grids(text):
    return [[list(row.cells) for row in sheet.rows] for sheet in read_sheets(text, [])]


GRID = [["Test problem", "HZ", "CPU time"], ["Raydan 1", "", "0.5"], ["Ext. White & Holst", "1,250", "F"]]


@pytest.mark.parametrize(
    "text",
    [
        "Test problem           HZ  CPU time\n------------------  -----  --------\n"
        "Raydan 1                        0.5\nExt. White & Holst  1,250         F\n",
        "| Test problem | HZ | CPU time |\n|:-|-:|-:|\n| [Raydan 1](a.html) | | **0.5** |\n"
        "| `Ext. White & Holst` | 1,250 | *F* |\n\nMade in May.",
        "Test problem | HZ | CPU time\n--- | --- | ---\nRaydan 1 | | 0.5\nExt. White & Holst | 1,250 | F",
        "+--+--+\n| Test problem | HZ | CPU time |\n+==+==+\n| Raydan 1 | | 0.5 |\n| Ext. White & Holst | 1,250 | F |",
        "┏━┳━┓\n┃ Test problem ┃ HZ ┃ CPU time ┃\n┡━╇━┩\n│ Raydan 1 │ │ 0.5 │\n│ Ext. White & Holst │ 1,250 │ F │",
        r"""\begin{tabular}{@{}l|p{2cm}r@{}} \hline
            \multirow{2}{*}{Test problem} & {\bf HZ} & \multicolumn{1}{c|}{CPU~time} \\[2pt] \cmidrule(lr){2-3}
            % Wood & 1 & 2 \\
            Raydan 1 \cite{andrei} & & \cellcolor{gray!20}$\mathbf{0.5}$ \\
            Ext.\ White \& Holst & \best{1{,}250} & F
            \end{tabular}""",
        "Test problem & HZ & CPU time \\\\\nRaydan 1 & & 0.5 \\\\ \\hline\nExt. White \\& Holst & 1,250 & F \\\\\n",
    ],
    ids=["aligned", "Markdown", "no outer bars", "grid", "box", "LaTeX", "rows of LaTeX"],
)
def test_a_typeset_table_gives_the_cells_that_it_shows(text):
    assert grids(text) == grids(text.replace("\n", "\r\n").encode("utf-16")) == [GRID]


def test_columns_one_space_apart():
    text = "   problem  HZ  CD\n  Raydan 1   5 700\nDiagonal 4 120   8\n     Hager   7   9"
    assert grids(text)[0][1:] == [["Raydan 1", "5", "700"], ["Diagonal 4", "120", "8"], ["Hager", "7", "9"]]


def test_latex_in_a_cell_of_a_csv_file_stays_a_cell():
    formula = "\\begin{array}{ll} 1 & x > 0 \\\\\n0 & x < 0 \\\\\n\\end{array}"
    assert grids(f'problem,solver,iterations,formula\na,HZ,5,"{formula}"\n')[0][1] == ["a", "HZ", "5", formula]


def test_each_table_of_a_document_is_a_sheet_unless_it_continues_one():
    def table(caption, row):
        return (
            rf"\begin{{table}}\begin{{tabular}}{{lr}} P & HZ \\ {row} \end{{tabular}}\caption{{{caption}}}\end{{table}}"
        )

    first, second = grids("\n".join([table("Steps", "a & 1"), table("Continued", "b & 2"), table("Time", "a & 3")]))
    assert first == [["Steps"], ["P", "HZ"], ["a", "1"], ["P", "HZ"], ["b", "2"]]
    assert second == [["Time"], ["P", "HZ"], ["a", "3"]]


@pytest.mark.parametrize(("cell", "value"), [(r"$1.5\times10^{-3}$", 0.0015), ("$10^3$", 1000), (r"12\,500", 12500)])
def test_numbers_in_latex(cell, value):
    assert numbers(f"a & b \\\\\n1 & {cell} \\\\\n", [])["b"] == [value]


@pytest.mark.parametrize("cell", [r"$\frac{1}{2}$", r"12\textsuperscript{1}", "$2^{3}$", "10³"])
def test_digits_that_are_set_apart_are_not_run_together(cell):
    with pytest.raises(CellError, match="is not a number"):
        numbers(f"a & b \\\\\n1 & {cell} \\\\\n", [])


@pytest.mark.parametrize(
    "text",
    [
        "t,y\n0,1.5\n1250,-2\n",
        "t\ty\r\n0\t1,5\r\n1.250\t−2\r\n",
        "Decay, run 3\n\nt;y\n(s);(V)\n0;1,5\n1 250;-2,0E+00",
        "# t y\n0 1.5\n1.25e3 -2",
        ",t,y\n,0,1.5\n,1250,-2",
    ],
)
def test_columns_of_numbers(text):
    assert numbers(text, []) == numbers(text.encode(), []) == {"t": [0, 1250], "y": [1.5, -2]}


def test_one_column_with_decimal_commas_is_not_two():
    assert numbers("y\n1,5\n2,25", []) == {"y": [1.5, 2.25]}
    assert numbers("1,5\n2", []) == {"c1": [1.5, 2]}
    assert numbers("1,5\n2,7", notes := []) == {"c1": [1, 2], "c2": [5, 7]}
    assert "decimal commas" in notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,y\n0,1\n1,n/a", 'Line 3, column "y": "n/a" is not a number'),
        ("t,y\n0,oops\n1,2", 'Line 2, column "y": "oops" is not a number'),
        ("t,y\n0,1\n1,", 'Line 3, column "y": "" is an empty cell'),
        ("t,y\n0,1e999", '"1e999" is not a number'),
        ("t,y\n0,1,5", "Line 2 has 3 cells"),
        ("t,t\n0,1", 'Two columns are headed "t"'),
        ("t,y", "No row holds numbers"),
    ],
)
def test_a_refusal_names_the_cell(text, message):
    with pytest.raises(CellError) as refusal:
        numbers(text, [])
    assert message in str(refusal.value)


def test_a_file_that_a_spreadsheet_saved_again():
    [sheet] = read_sheets("gtol;f;solved\n1,00E-06;1,250;WAHR;a note\n;-inf;FALSCH", [])
    gtol, f, solved, note = columns = columns_under(["gtol", "f", "solved", ""], sheet.rows[1:])
    assert numbers_in([gtol], columns, sheet.separator, []) == {"1,00E-06": 1e-6}
    assert numbers_in([f], columns, sheet.separator, []) == {"1,250": 1.25}
    assert [*map(truth, solved.cells), truth("perhaps")] == [True, False, None]
    assert note.cells == ("a note", "")
