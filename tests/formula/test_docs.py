"""Every example on the language's page does what the page says."""

import re
from pathlib import Path

import numpy as np
import pytest

from hcdhz.formula import errors, parse, parse_start

PAGE = (Path(__file__).parents[2] / "docs" / "formulas.md").read_text(encoding="utf-8")


def cells(line):
    return [cell.strip().replace(r"\|", "|") for cell in re.split(r"(?<!\\)\|", line)[1:-1]]


TABLES = [[cells(line) for line in table.splitlines()] for table in re.findall(r"(?m)(?:^\|.*\n)+", PAGE)]
ROWS = [(table[0][1], row[0].strip("`"), row[1]) for table in TABLES for row in table[2:] if table[0][0] != "Folder"]


def means(text, plain):
    f, g = parse(text, 6), parse(plain.strip("`"), 6)
    point = np.linspace(0.3, 1.7, g.n)
    assert f(point) == pytest.approx(g(point))
    np.testing.assert_allclose(f.gradient(point), g.gradient(point), atol=1e-12)


def variables(text, names):
    assert ", ".join(parse(text).variables) == names


def cost(text, order):
    assert parse(text, 400).terms / parse(text, 200).terms == pytest.approx({"n": 2, "n²": 4}[order], rel=0.05)


def functions(_, names):
    for name in " ".join(re.findall("`(.*?)`", names)).split():
        takes_two = name in ("atan2", "nthroot", "pow", "hypot", "logaddexp", "min", "max", "mod", "dot")
        arguments = "x, x" if takes_two else "x"
        assert parse(f"{name}({arguments})" + " + sum(x)" * (name == "len"), 3).n in (1, 3)


def start(text, numbers):
    assert parse_start(text, 4).tolist() == [float(number) for number in numbers.split(",")]


def limit(what, figure):
    name = {"Characters": "LENGTH", "Nested": "NESTING", "n": "N", "Terms": "TERMS", "Arithmetic": "OPERATIONS"}
    name |= {"Parts,": "NODES", "Passes": "PASSES"}
    assert figure == f"{getattr(errors, 'MAX_' + name[what.split()[0]]):,}"


CHECK_FOR_HEADING = {
    "Means": means,
    "Variables": variables,
    "Cost": cost,
    "Names": functions,
    "With n = 4": start,
    "Limit": limit,
}


@pytest.mark.parametrize(("heading", "example", "claim"), ROWS)
def test_table_row(heading, example, claim):
    CHECK_FOR_HEADING[heading](example, claim)


def test_every_kind_of_table_is_found():
    assert {heading for heading, _, _ in ROWS} == CHECK_FOR_HEADING.keys()


def test_the_pasted_program():
    (code,) = re.findall(r"```text\n(.*?)```", PAGE, re.DOTALL)
    means(code, "1 + sum(x[i]^2, i=1..n)/4000 - prod(cos(x[i]/sqrt(i)), i=1..n)")
    assert parse(code, 2).constants == {"scale": 4000}


def test_the_python_example():
    (code,) = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    exec(code, {})
