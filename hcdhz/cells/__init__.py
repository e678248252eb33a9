"""A file's bytes or pasted text as a grid of cells, and the numbers in it, as any spreadsheet or locale writes them."""

from hcdhz.cells.columns import Answers, columns_under, first_sheet, number_columns
from hcdhz.cells.escaping import latex_text, markdown_text, spreadsheet_text
from hcdhz.cells.files import decoded, read_sheets
from hcdhz.cells.longtable import long_table
from hcdhz.cells.sheet import Cell, CellError, Column, Row, Sheet, name_of, quoted, text_of
from hcdhz.cells.values import SECONDS, is_number, numbers_in, plain, truth, words_of

__all__ = [
    "SECONDS",
    "Answers",
    "Cell",
    "CellError",
    "Column",
    "Row",
    "Sheet",
    "columns_under",
    "decoded",
    "first_sheet",
    "is_number",
    "latex_text",
    "long_table",
    "markdown_text",
    "name_of",
    "number_columns",
    "numbers_in",
    "plain",
    "quoted",
    "read_sheets",
    "spreadsheet_text",
    "text_of",
    "truth",
    "words_of",
]
