"""f and ∇f where the floats overflow, or the chain rule meets 0 × ∞: on both engines, against mpmath."""

import random

import mpmath
import numpy as np
import pytest
from mpmath import cosh, exp, fsum, log, sqrt

import hcdhz
from hcdhz import engine
from hcdhz.formula import parse
from hcdhz.formula.compile.program import Program
from tests.engine.generated import formula_with_arrays, formula_with_sums, scalar_formula
from tests.engine.test_tape import readable

DOSES, TIMES, FAR, LABELS = [0, 1, 2, 4, 8], [0, 1, 4, 9, 16], [-999, -40, 1, 50, 999], [1, 0, 1, 0, 1]


def sigmoid(z):
    return 1 / (1 + exp(-z))


def hill(c, k, h):
    return c and (c / k) ** h / (1 + (c / k) ** h)


def entropy(t, y, a, b):
    return -log(sigmoid((2 * y - 1) * (a * t + b)))


# A term in a row (t, y) and the variables (a, b); the same for mpmath; the column t; and a point.
ROWS = [
    ("(y - (t/a)^b/(1 + (t/a)^b))^2", lambda t, y, a, b: (y - hill(t, a, b)) ** 2, DOSES, [1.5, 0.5]),
    ("(y - 1/(1 + (a/t)^b))^2", lambda t, y, a, b: (y - hill(t, a, b)) ** 2, DOSES, [1.5, 0.5]),
    ("1/(1 + 10^(b(log10(a) - log10(t))))", lambda t, y, a, b: hill(t, a, b), DOSES, [1.5, 0.5]),
    ("exp(b log(t/a))", lambda t, y, a, b: t and (t / a) ** b, DOSES, [1.5, 0.5]),
    ("(y - sqrt(2 a t b))^2", lambda t, y, a, b: (y - sqrt(2 * a * t * b)) ** 2, TIMES, [1, 2]),
    ("sqrt(a t^b)", lambda t, y, a, b: sqrt(a * t**b), TIMES, [1, 0.7]),
    ("sqrt(a (1 - exp(-b t)))", lambda t, y, a, b: sqrt(a * (1 - exp(-b * t))), TIMES, [2, 0.3]),
    ("exp(-(t/a)^b)", lambda t, y, a, b: exp(-((t / a) ** b)), TIMES, [2, 0.3]),
    ("acos(1 - a t/20) b", lambda t, y, a, b: mpmath.acos(1 - a * t / 20) * b, TIMES, [1, 2]),
    ("t sqrt(a + t) b", lambda t, y, a, b: t and t * sqrt(a + t) * b, TIMES, [0, 2]),
    ("1/(1 + exp(-a(t - b)))", lambda t, y, a, b: sigmoid(a * (t - b)), FAR, [1, 0.5]),
    ("exp(a t + b)/(1 + exp(a t + b))", lambda t, y, a, b: sigmoid(a * t + b), FAR, [1, 0.5]),
    ("(1 + b exp(-a t))^(-1/b)", lambda t, y, a, b: (1 + b * exp(-a * t)) ** (-1 / b), FAR, [1, 500]),
    ("1/(b + 2^(-a t))^2", lambda t, y, a, b: 1 / (b + 2 ** (-a * t)) ** 2, FAR, [2, 3]),
    ("exp(-b exp(-a t))", lambda t, y, a, b: 0 if t < -99 else exp(-b * exp(-a * t)), FAR, [1, 3]),
    ("atan(b exp(a t))", lambda t, y, a, b: mpmath.atan(b * exp(a * t)), FAR, [1, 3]),
    ("b/cosh(a t)^2", lambda t, y, a, b: b / cosh(a * t) ** 2, FAR, [1, 3]),
    ("b t/expm1(a t)", lambda t, y, a, b: b * t / mpmath.expm1(a * t), FAR, [1, 3]),
    ("log(cosh(a t - b))", lambda t, y, a, b: log(cosh(a * t - b)), FAR, [1, 3]),
    ("log(1 + exp((1 - 2y)(a t + b)))", entropy, FAR, [1, 0.5]),
    ("log1p(e^((1 - 2y)(a t + b)))", entropy, FAR, [1, 0.5]),
    ("softplus((1 - 2y)(a t + b))", entropy, FAR, [1, 0.5]),
    ("logaddexp(0, a t + b) - y (a t + b)", entropy, FAR, [1, 0.5]),
    ("-y log(expit(a t + b)) - (1 - y) log(1 - expit(a t + b))", entropy, FAR, [1, 0.5]),
    ("-y log(1/(1 + exp(-a t - b))) - (1 - y) log(1 - 1/(1 + exp(-a t - b)))", entropy, FAR, [1, 0.5]),
    (
        "log10(b exp(-(t - a)^2) + (1 - b) exp(-(t + a)^2))",
        lambda t, y, a, b: mpmath.log10(b * exp(-((t - a) ** 2)) + (1 - b) * exp(-((t + a) ** 2))),
        FAR,
        [1, 0.25],
    ),
]


def logsumexp(x):
    return log(fsum(map(exp, x)))


def norm(x, p=2):
    return fsum(abs(t) ** p for t in x) ** (1 / mpmath.mpf(p))


HIGH, LOW, ORIGIN = [800, 801, 799.5, 0, -900, 802], [-800, -801, -799.5, -2000, -900, -802], [0] * 6
SUBNORMAL, BRINK = [-744, -743, -742.5, -2000, -900, -745], [709, 709.5, 709.2, 0, 0, 1]
EXPONENTIALS = {
    "log(sum(exp(x)))": logsumexp,
    "logsumexp(2x) - x[1]": lambda x: logsumexp([2 * t for t in x]) - x[0],
    "log(exp(x[1]) + 3 exp(x[2]) + exp(x[3])/2)": lambda x: log(exp(x[0]) + 3 * exp(x[1]) + exp(x[2]) / 2),
    "logsumexp([x[1], x[2], x[3], x[6], x[1] - 1])": lambda x: logsumexp([*x[:3], x[5], x[0] - 1]),
    "w = [1, 2, 3, 0, 0, 0]; log(dot(w, exp(3x)))": lambda x: log(fsum((k + 1) * exp(3 * x[k]) for k in range(3))),
    "w = [0, 0, 0, 0, 1, 0]; log(dot(w, exp(x))) + x[1]": lambda x: x[4] + x[0],
    "exp(x[2])/sum(exp(x))": lambda x: exp(x[1] - logsumexp(x)),
    "sum((exp(x)/sum(exp(x)))^2)": lambda x: fsum(exp(2 * (t - logsumexp(x))) for t in x),
    "log(prod(1 + exp(x)))": lambda x: fsum(log(1 + exp(t)) for t in x),
    "1/log(sum(exp(x)))": lambda x: 1 / logsumexp(x),
    "sum(log(cumsum(exp(x))))": lambda x: fsum(logsumexp(x[: k + 1]) for k in range(6)),
    "sum(log(sum(exp(j x[i] - x[j]), j=1..i)), i=1..n)": lambda x: fsum(
        logsumexp([(j + 1) * x[i] - x[j] for j in range(i + 1)]) for i in range(6)
    ),
    "A[i, j] = max(i - j + 1, 0); sum(log(A exp(x)))": lambda x: fsum(
        log(fsum((i - j + 1) * exp(x[j]) for j in range(i + 1))) for i in range(6)
    ),
    "sum(log(tridiag(1, 1, 1) exp(x)))": lambda x: fsum(logsumexp(x[max(i - 1, 0) : i + 2]) for i in range(6)),
    "sum(log([exp(x[1]), exp(-x[2]), 1, exp(x[4]), 2 exp(x[5])]))": lambda x: x[0] - x[1] + x[3] + x[4] + log(2),
}
AT_THE_ORIGIN = {
    "norm(x)*norm(x)": lambda x: norm(x) ** 2,
    "norm(x)^1.5 + norm(x, 3)^2 + norm(x, 4)^2": lambda x: norm(x) ** 1.5 + norm(x, 3) ** 2 + norm(x, 4) ** 2,
    "max(norm(x) - 1, 0)^2 + max(norm(x), 1)": lambda x: mpmath.mpf(1),
    "cos(sqrt(dot(x, x)))": lambda x: mpmath.cos(norm(x)),
    "x[1] hypot(x[2], x[3])": lambda x: x[0] * norm(x[1:3]),
    "A = tridiag(-1, 2, -1); norm(x, A)^2": lambda x: 0,
    "sum(max(abs(x)^0.3, 1))": lambda x: mpmath.mpf(6),
    "A[i, j] = (i - 1) j; sum(sqrt(A (x + 1)))": lambda x: fsum(
        sqrt(i * fsum((j + 1) * (t + 1) for j, t in enumerate(x))) for i in range(6)
    ),
}


def every_way(f, point):
    """f and ∇f from each program and tape, alone and beside another point."""
    columns = np.column_stack([np.full(f.n, 0.5), point])
    pairs = [f.values_and_gradients(columns), engine.values_and_gradients(f, columns)]
    values = [f(point), f.values(columns)[1], engine.values(f, columns)[1], *(values[1] for values, _ in pairs)]
    return np.array(values), np.array([f.gradient(point), *(gradients[:, 1] for _, gradients in pairs)])


def check(text, exact, point, data=None):
    values, gradients = every_way(parse(text, len(point), data), point)
    with mpmath.workdps(120):
        x, h = [mpmath.mpf(t) for t in point], mpmath.mpf(10) ** -40
        slopes = [float((exact([*x[:k], x[k] + h, *x[k + 1 :]]) - exact(x)) / h) for k in range(len(x))]
        np.testing.assert_allclose(values, float(exact(x)), rtol=1e-11, atol=1e-15)
    np.testing.assert_allclose(gradients, [slopes] * 3, rtol=1e-10, atol=1e-15 + 1e-12 * max(map(abs, slopes)))


@pytest.mark.parametrize("rows", [2, 5, 600])  # written out, on arrays, and in several blocks
@pytest.mark.parametrize(("term", "exact", "column", "point"), ROWS, ids=[row[0] for row in ROWS])
def test_rows_that_are_constant_or_saturated(term, exact, column, point, rows):
    repeats, t, y = max(rows // 5, 1), column[:rows], LABELS[:rows]
    data = {"t": t * repeats, "y": y * repeats} if repeats > 1 else None
    text = ("" if data else f"t = {t}; y = {y}; ") + f"f(a, b) = sum({term})"
    if rows == 2 and ("/t" in term or "log10(t)" in term):  # a lone number is checked as it is read
        with pytest.raises(hcdhz.FormulaError, match=r"by zero|no real value"):
            parse(text)
        return
    check(text, lambda x: repeats * fsum(exact(mpmath.mpf(s), z, *x) for s, z in zip(t, y, strict=True)), point, data)


@pytest.mark.parametrize("point", [HIGH, HIGH[::-1], LOW, sorted(LOW), SUBNORMAL, BRINK])
@pytest.mark.parametrize(("text", "exact"), EXPONENTIALS.items(), ids=EXPONENTIALS)
def test_logarithms_and_ratios_of_sums_of_exponentials(text, exact, point):
    check(f"{text} + 0 x[n]", exact, point)


@pytest.mark.parametrize(("text", "exact"), AT_THE_ORIGIN.items(), ids=AT_THE_ORIGIN)
def test_norms_and_roots_at_zero(text, exact):
    check(f"{text} + sum(x)", lambda x: exact(x) + fsum(x), ORIGIN)


def test_the_distance_from_a_point_to_itself():
    text = "sum(sum(sqrt((x[2i] - x[2j])^2 + (x[2i-1] - x[2j-1])^2), j=1..n/2), i=1..n/2)"
    for n in (6, 12, 60):
        points = np.random.default_rng(n).normal(size=(n // 2, 2))
        apart = points[:, None] - points
        expected = 2 * (apart / (np.linalg.norm(apart, axis=2) + np.eye(n // 2))[..., None]).sum(axis=1)
        np.testing.assert_allclose(every_way(parse(text, n), points.ravel())[1], [expected.ravel()] * 3, rtol=1e-11)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(x)",
        "cbrt(x)^2",
        "sqrt(sqrt(x))^2",
        "sign(x) sqrt(abs(x))",
        "max(0, sqrt(x))",
        "sqrt(norm([x, y]))",
        "(x^2 + y^2)^0.25",
        "asin(1 - x)",
        "t = [0, 1, 4, 9, 16]; f(h) = sum(t^h)",
        "t = [0, 1, 4, 9, 16]; f(D) = sum((1 - sqrt(2 D t))^2)",
        "t = [0, 1, 4, 9, 16]; f(D) = sum(t sqrt(D))",
        "sqrt(x) + log(1 + exp(y + 800))",
        # These have a corner, or a slope that is not 0 and that the chain rule cannot find.
        "norm([x, y])",
        "cbrt(x)^3",
        "cos(sqrt(x))",
        "1/(1 + 1/x)",
        "1/(1 + exp(-log(x)))",
        # These are not finite themselves.
        "exp(exp(x + 800))",
        "log(exp(x) - 1)",
    ],
)
def test_a_slope_that_is_infinite_or_unknown_is_not_made_finite(text):
    f = parse(text)
    assert not np.isfinite(every_way(f, np.zeros(f.n))[1][:, 0]).any()
    assert hcdhz.minimize(f, np.zeros(f.n)).status is hcdhz.Status.UNDEFINED_START


@pytest.mark.parametrize("compiled", [False, True])
def test_fits_that_meet_the_edges(compiled):
    def fitted(text, start):
        result = hcdhz.minimize(text, start, compiled=compiled and engine.name() == "compiled")
        assert result.success
        return result

    doses = "c = [0, 1, 2, 4, 8]; y = [0, 0.2, 0.5, 0.8, 16/17]; f(k, h) = sum((y - (c/k)^h/(1 + (c/k)^h))^2)"
    assert fitted(doses, [1, 1]).x == pytest.approx([2, 2], abs=1e-4)
    assert fitted("t = [0, 1, 4, 9]; y = [0, 2, 4, 6]; f(D) = sum((y - sqrt(2 D t))^2)", [1]).x == pytest.approx([2])
    scores = "s = [620, 710, 780, 850]; y = [-1, 1, -1, 1]; f(a, b) = sum(log(1 + exp(-y (a s + b))))"
    assert fitted(scores, [1, 1]).fun == pytest.approx(2.2987342514, abs=1e-8)


@pytest.mark.parametrize(("make", "n"), [(scalar_formula, 3), (formula_with_sums, 28), (formula_with_arrays, 7)])
def test_the_fallback_is_the_same_function(make, n):
    def wrapped(source):
        lines, _, last = make(source).rpartition("\n")
        return f"{lines}\n{last.replace('sin(', random.Random(last).choice(['cosh(', 'exp(', 'expit(']))}"

    compared = 0
    for f in readable(wrapped, n, 60, n):
        if fallback := f.outputs[0].fallback:
            points = np.random.default_rng(n).uniform(0.1, 0.9, (f.n, 3))
            with np.errstate(all="ignore"):
                plain, careful = (np.vstack(Program(*pair).on_array(points)) for pair in (f.outputs, fallback[1:]))
            ordinary = np.abs(plain).max(axis=0) < 1e6
            np.testing.assert_allclose(careful[:, ordinary], plain[:, ordinary], rtol=1e-7, atol=1e-7, err_msg=f.text)
            compared += ordinary.any()
    assert compared > 10


@pytest.mark.parametrize(
    "text", ["sum(x^4)", "sum(exp(x) - x)", "sum(sqrt(1 + x^2))", "sum(log(1 + x^2))", "sum((1 - x[1] exp(-x))^2)"]
)
def test_most_formulas_need_no_fallback(text):
    assert parse(text, 9).outputs[0].fallback is None
