"""The echo says what is computed, in the writer's order."""

import numpy as np
import pytest

from hcdhz.formula import parse
from hcdhz.formula.echo.gradient import TOO_LONG


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("y + x - 1 + x", "y + x - 1 + x"),
        ("1/2x", r"\frac{1}{2} x"),
        ("log x", r"\ln\left(x\right)"),
        ("e^2x", "e^{2} x"),
        ("-x^2 + (-y)^2", r"-x^{2} + \left(-y\right)^{2}"),
        ("x - (y - 1)", r"x - \left(y - 1\right)"),
        ("2*3*x*(1/2)", r"2 \cdot 3 x \cdot \frac{1}{2}"),
        ("2e3^x", r"\left(2 \cdot 10^{3}\right)^{x}"),
        ("sum(x[i], i=1..n) x[1]", r"\left(\sum_{i=1}^{n} x_{i}\right) x_{1}"),
        ("np.sum(x**2)", r"\sum_{i=0}^{n - 1} x_{i}^{2}"),
        ("np.sum(x[1:] * x[:-1])", r"\sum_{i=0}^{n - 2} x_{i + 1} x_{i}"),
        ("sum(x(2:end) .* x(1:end-1))", r"\sum_{i=1}^{n - 1} x_{i + 1} x_{i}"),
        ("r = x^2\nsin r", r"\sin\left(r\right), \quad \allowbreak r =\nobreak x^{2}"),
        ("f(href, a_b_c, α) = href a_b_c + α", r"\text{href} \, \text{a\_b\_c} + \alpha"),
    ],
)
def test_latex(text, latex):
    assert parse(text, 6).latex == latex


def test_head():
    assert parse("x + θ_2").head_latex == r"f(\theta_{2}, x)"
    assert parse("sum(x[i], i=1..n)", 100).head_latex == r"f(x_{1}, \dots, x_{100})"


@pytest.mark.parametrize(
    "text",
    [
        "100(y - x^2)^2 + (1 - x)^2",
        "x^y/(1 + 0.25y) - 1e-7 sqrt(x y)",
        "atan(x/y) + |x - y|^3 + log10(x) cosh(y)",
        "r = x^2 + y^2\nsin(r)/r",
        "sum((x i + y - i^2)^2, i=1..9)",
        "prod(x + i y, i=1..5)",
        "tanh(x sinh(y)) + sech(x)^2 coth(y)",
    ],
)
def test_the_gradient_shown_reads_back_as_the_gradient_computed(text):
    f, point = parse(text), [0.7, 1.9]
    rows = f.gradient_latex.removeprefix(r"\nabla f = \begin{pmatrix}").removesuffix(r"\end{pmatrix}").split(r"\\[4pt]")
    np.testing.assert_allclose([parse(f"f(x, y) = {row}")(point) for row in rows], f.gradient(point), rtol=1e-11)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("sum(i x[i]^2, i=1..n)", ["= 2 k x_{k}"]),
        ("sum(x[k]^2, k=1..n)", [r"\partial x_{m}} = 2 x_{m}"]),
        ("sum(x[i], i=1..n)^2", [r"= 2 \left(\sum_{i=1}^{n} x_{i}\right)"]),
        (
            "sum(x[i] x[i+1], i=1..n-1)",
            [r"x_{k + 1} & \text{where } k \le n - 1", r"x_{k - 1} & \text{where } 2 \le k"],
        ),
        ("sum(i x[n+1-i], i=1..n) + x[1]", [r"- k + n + 1 & \text{always}", r"1 & \text{where } k = 1"]),
        ("sum(x[2i]^2, i=1..n/2)", [r"2 x_{2 i} & \text{where } k = 2 i,\; 1 \le i \le \frac{n}{2}"]),
        (
            "sum(sum(x[j], j=1..i)^2, i=1..n)",
            [r"2 \left(\sum_{j=1}^{i} x_{j}\right) & \text{where } k \le i,\; 1 \le i \le n"],
        ),
    ],
)
def test_the_gradient_in_n_variables(text, rows):
    latex = parse(text, 6).gradient_latex
    assert latex.startswith(r"\frac{\partial f}")
    assert [row for row in rows if row not in latex] == []


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("lambda x, y: y**2 if x - 1 else x*y", "y^2 if x - 1 != 0 else x y"),
        ("lambda x, y: x or y**2", "x if x != 0 else y^2"),
        ("a = 2; x^2 if a and x > 0 else x", "a = 2; x^2 if a != 0 and x > 0 else x"),
        ("a = 2; x^2 if a or x > 0 else x", "a = 2; x^2 if a != 0 or x > 0 else x"),
    ],
)
def test_a_number_that_serves_as_a_condition_is_not_shown_as_a_factor(text, plain):
    assert parse(text).gradient_latex == parse(plain).gradient_latex != TOO_LONG


def test_a_long_gradient_is_not_shown():
    assert parse(" + ".join(f"sin({k}x y)" for k in range(1, 200))).gradient_latex == TOO_LONG


def test_a_deep_gradient_is_not_shown_even_behind_abbreviations():
    assert parse("a = sinh(sinh(sinh(x))); sinh(sinh(sinh(a)))").gradient_latex == TOO_LONG
