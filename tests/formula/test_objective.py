"""The Objective's promises: domains, fresh arrays, threads, sizes, constants."""

import gc
import math
import pickle
import re
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

from hcdhz.formula import EXAMPLES, FormulaError, parse, set_constant

CHAIN = "sum(100(x[i+1] - x[i]^2)^2 + (1 - x[i])^2, i=1..n-1)"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "at", "value"),
    [
        ("x/x", 0, math.nan),
        ("sqrt(x)^2", -1, math.nan),
        ("exp(ln(x))", -1, math.nan),
        ("0 ln(x)", -1, math.nan),
        ("x^0.3", -1, math.nan),
        ("max(1, sqrt(x))", -1, math.nan),
        ("min(1, x)", math.nan, math.nan),
        ("sin(x)", math.inf, math.nan),
        ("1/x", 0, math.inf),
        ("ln(x)", 0, -math.inf),
        ("exp(x)", 1000, math.inf),
        ("x^40", 1e100, math.inf),
        ("2(x - 1e16) + 1", 1e16, 1),
    ],
)
def test_the_formula_is_evaluated_as_written_and_never_raises(text, at, value):
    term = re.sub(r"\bx\b", "x[i]", text)
    for f in (parse(text), parse(f"sum({term}, i=1..n)/n", 8)):
        point = np.full(f.n, float(at))
        computed = [f(point), f.value_and_gradient(point)[0], f.values(point[:, None])[0]]
        np.testing.assert_array_equal(computed, value)


@pytest.mark.parametrize("text", ["x + 2y", "sum(x[i], i=1..n)", "sum(i x[i], i=1..n)", "sum(x[i]^2, i=1..n)/2", CHAIN])
def test_the_gradient_is_fresh_and_the_point_is_untouched(text):
    f = parse(text, 8)
    point = np.arange(f.n, dtype=float)
    point.flags.writeable = False
    first = f.gradient(point)
    kept = first.copy()
    first[:] = np.nan
    np.testing.assert_array_equal(f.gradient(point), kept)


@pytest.mark.parametrize(
    "text",
    [
        "|x| + |x - y + 2| + max(x, 0) + 3min(0, x) + y Heaviside(x)",
        "x1 = x[0]; x2 = x[1]; 100*(x2 - x1**2)**2 + (1 - x1)**2",
    ],
)
def test_fractions_give_what_floats_give_at_kinks_and_for_renamed_entries(text):
    f = parse(text)
    value, gradient = f.rational().value_and_gradient([Fraction(0), Fraction(2)])
    assert [value, *gradient] == [f([0, 2]), *f.gradient([0, 2])]


def test_threads_share_an_objective():
    f = parse(CHAIN, 20_000)
    points = list(np.random.default_rng(0).normal(size=(16, f.n)))
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(list(pool.map(f.gradient, points)), [f.gradient(point) for point in points])


@pytest.mark.parametrize(("n", "m"), [(2, 60_000), (50, 5_000), (20_000, 3), (6, 0)])
def test_many_points_agree_with_one_at_a_time(n, m):
    f = parse(CHAIN, n)
    points = np.random.default_rng(0).normal(size=(n, m))
    values, gradients = f.values_and_gradients(points)
    assert gradients.shape == (n, m)
    np.testing.assert_allclose(values, np.sum(100 * (points[1:] - points[:-1] ** 2) ** 2 + (1 - points[:-1]) ** 2, 0))
    np.testing.assert_array_equal(f.values(points), values)
    for k in range(m)[-2:]:
        np.testing.assert_allclose(gradients[:, k], f.gradient(points[:, k]))


@pytest.mark.parametrize(
    "text",
    [
        "sum((x[i] - sum(cos(x[j]), j=1..n))^2, i=1..n)",
        "sum(sum(x[j], j=1..i)^2 + sum(x[j], j=i+1..n)^2, i=1..n)",
        "sum(sum(x[j], j=i..i+3)^2, i=1..n-3)",
        "(x[1] - 1)^2 + sum((x[2i] - x[2i-1])^2 + x[n+1-i], i=1..n/2)",
        "sum(x[i] x[mod(3i, n) + 1], i=1..n)",
    ],
)
def test_inner_sums_and_odd_indices_cost_in_proportion_to_n(text):
    assert parse(text, 1_000_000).terms <= 5_000_000
    assert parse(text, 400).terms / parse(text, 200).terms == pytest.approx(2, rel=0.05)


def test_a_point_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match="2 variables"):
        parse("x + y").value_and_gradient([1, 2, 3])


def test_a_fixed_formula_ignores_n():
    f = parse("x^2 + y^2", 50)
    assert (f.n, f.scalable) == (2, False)
    assert f is parse("x^2 + y^2")


@pytest.mark.parametrize(
    ("text", "names"),
    [("y + x", "x y"), ("x[0]^2 + x[1]^2", "x0 x1"), ("z = α^2 + β^2", "alpha beta"), ("f(x, y) = x^2", "x y")],
)
def test_names_of_variables(text, names):
    assert list(parse(text).variables) == names.split()


def test_names_of_entries():
    f = parse(CHAIN, 1_000_000)
    assert (f.scalable, len(f.variables), f.variables[0], f.variables[-1]) == (True, 1_000_000, "x1", "x1000000")
    assert parse("np.sum(u**2)", 3).variables == ["u0", "u1", "u2"]


def test_the_cache_lets_large_objectives_go():
    first = parse(CHAIN, 999_000)
    for n in range(999_001, 999_009):
        parse(CHAIN, n)
    assert parse(CHAIN, 999_000) is not first


@pytest.mark.parametrize("matrix", ["A[i, j] = 1/(i + j)", "A[i, j] = 1/(i + 2j)", "A = tridiag(-1, 2, -1)"])
def test_a_matrix_is_freed_with_its_objective_and_does_not_wait_for_the_collector(matrix):
    gc.disable()
    try:
        graph = weakref.ref(parse(f"{matrix}; x^T A x - sum(x)", 30)._sized.lowering.graph)
        for n in range(999_001, 999_009):
            parse(CHAIN, n)
        assert graph() is None
    finally:
        gc.enable()


def test_an_objective_travels_to_another_process():
    assert pickle.loads(pickle.dumps(parse(CHAIN, 7)))(np.zeros(7)) == 6


def test_only_plain_numbers_are_constants():
    assert parse("a = -1.5\nκ = 1e3\nb = 2a\nr = x^2\nκ r + b").constants == {"a": -1.5, "kappa": 1000}


@pytest.mark.parametrize(
    ("text", "value", "rewritten"),
    [
        ("aa = 1\r\na = 1  # width\r\naa x + a", 250.0, "aa = 1\r\na = 250  # width\r\naa x + a"),
        ("b = 2, a = −3; a x^b", 1e-7, "b = 2, a = 1e-07; a x^b"),
        ("a = (2)\n-x^a", -0.1, "a = -0.1\n-x^a"),
    ],
)
def test_set_constant_rewrites_one_number(text, value, rewritten):
    assert set_constant(text, "a", value) == rewritten
    assert parse(rewritten).constants["a"] == value


@pytest.mark.parametrize(("name", "value"), [("b", 1), ("a", math.inf)])
def test_set_constant_refuses(name, value):
    with pytest.raises(FormulaError, match=f'"{name}"'):
        set_constant("a = 1\na x", name, value)


@pytest.mark.parametrize(("label", "text"), EXAMPLES)
def test_an_example_is_defined_at_a_plain_start(label, text):
    f = parse(text, 10)
    assert np.isfinite(f.gradient(np.ones(f.n))).all()


@pytest.mark.slow
def test_evaluation_does_not_wait_for_sympy():
    code = "import sys, hcdhz.formula as h; h.parse('ln(1 + sin(x y)^2)')([1, 2]); sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
