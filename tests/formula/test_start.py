"""Start points in each form that people write them."""

import math

import numpy as np
import pytest

from hcdhz.formula import FormulaError, parse_start


@pytest.mark.parametrize(
    "text",
    [
        *("-1.2, 1", "(-1.2, 1)", "[-1.2 1]", "-1,2; 1", "-1.2,1", "−1.2,\u00a01", "{-6/5, 1}", "-1.2\t1", "-1,2\n1"),
        *("x0 = [-1.2; 1];", "np.array([-1.2,  1. ])", "[-1.2,\n 1]", r"\left(-1.2,\, 1\right)", "-12e-1 +1"),
        *("(-1.2, 1)^T", r"$x_0 = (-1.2, 1)^{\top}$", "(−1.2, 1)ᵀ", "x0 = [-1.2 1]';", "c(-1.2, 1)"),
    ],
)
def test_a_list_repeats_up_to_n(text):
    assert parse_start(text, 2).tolist() == [-1.2, 1]
    assert parse_start(text, 5).tolist() == [-1.2, 1, -1.2, 1, -1.2]


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("3", [3, 3, 3, 3]),
        ("[1 -2]", [1, -2, 1, -2]),
        ("[2 pi]", [2, math.pi] * 2),
        ("1 - 2", [-1, -1, -1, -1]),
        ("pi/2 sqrt(4)", [math.pi / 2, 2] * 2),
        ("1 -i/n", [0.75, 0.5, 0.25, 0]),
        ("x_i = i(i + 1)", [2, 6, 12, 20]),
        ("(-1)^i", [-1, 1, -1, 1]),
        ("i, -n", [1, -4, 3, -4]),
        ("max(i, 2); 0,5", [2, 0.5, 3, 0.5]),
        ("sum(j, j=1..i)", [1, 3, 6, 10]),
    ],
)
def test_formulas(text, point):
    assert parse_start(text, 4).tolist() == point


def test_a_long_list_comes_back_exactly():
    point = np.random.default_rng(0).normal(size=5000) * 1e-4
    np.testing.assert_array_equal(parse_start(", ".join(map(repr, point.tolist())), 5000), point)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("1,, 2", "empty entry"),
        ("1, 2, 3, 4, 5", "has 5 entries"),
        ("1,5, 2,5", "decimal comma"),
        ("1,05", "decimal comma"),
        ("-1,2 1,5", "mixes spaces"),
        ("1, 2, ...", "dots"),
        ("(-1.2, 1, ..., -1.2, 1)", "dots"),
        ("2 pi", "two entries or make a product"),
        ("x = 1, y = 2", "takes no names"),
        ("x", '"x" at column 1 is not a name'),
        ("nan", "not a name"),
        *((text, "no meaning in an entry of the start point") for text in ("1:4", "ones(4)", "size(i)", "i.shape")),
        ("end", '"end" at column 1 has a meaning only in a subscript'),
        ("1e999", "not a finite number"),
        ("1/(i - 2)", "Entry 2"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(FormulaError, match=words):
        parse_start(text, 4)
