"""Two ways to write one function: a text, and a plain formula for it."""

import pytest

from tests.formula.test_docs import means
from tests.formula.test_programs import python


def matlab(*lines):
    return "\n".join(["function y = f(x)", *lines, "end"])


FORMULAS = {
    "100(y − x²)² + (1 − x)²": "100*(y - x^2)^2 + (1 - x)^2",
    "2xy + x(1 + x)": "2*x*y + x*(1 + x)",
    "-x^2": "-(x^2)",
    "x^2^3": "x^8",
    "2e3x + 2e^x": "2000*x + 2*exp(x)",
    "h = 1/(n + 1); h sum(x[i], i=1..n)": "sum(x[i], i=1..n)/(n + 1)",
    "h(t) = sqrt(1 + t^2); h(x - 1) + h(2y)": "sqrt(1 + (x - 1)^2) + sqrt(1 + 4y^2)",
    "log(x)": "ln(x)",
    "log_3(x) + Log[5, y]": "ln(x)/ln(3) + ln(y)/ln(5)",
    "cos x e^y": "cos(x)*exp(y)",
    "sum(where(0 < x <= 1, x, 1))": "sum(min(x, 1))",
    r"\begin{cases} x & \text{if } x \ge y \\ y & \text{otherwise} \end{cases}": "max(x, y)",
    "A = np.array([[4, 1], [1, 3]]); x @ A @ x": "4x1^2 + 2x1 x2 + 3x2^2",
    "t = [0, 1]; y = [5, 3]; sum((y - a exp(-k t))^2)": "(5 - a)^2 + (3 - a exp(-k))^2",
    "c = [1, 2]; c·x + <x, x> + norm(x, 1)": "x1^2 + x2^2 + 2x1 + 3x2",
    "x^T tridiag(-1, 2, -1) x": "2sum(x^2) - 2sum(x[2:n] x[1:n-1])",
    "x^T (diag(1:n) + 2I) x": "sum((i + 2) x[i]^2, i=1..n)",
    "U = reshape(x, 2, 2); sum(diff(U)^2)": "(x3 - x1)^2 + (x4 - x2)^2",
    "u = [0; x; 1]; sum(diff(u)^2)": "x[1]^2 + sum(diff(x)^2) + (1 - x[n])^2",
    r"$\frac{1}{2}x^2 + \sqrt[3]{y} \cdot \left\lvert x \right\rvert$": "x^2/2 + cbrt(y) abs(x)",
    r"\sum_{i=1}^{d} x_i^4 - 16x_i^2": "sum(x[i]^4 - 16x[i]^2, i=1..n)",
    "def f(x): return sum(x[i]**4 for i in range(len(x)))": "sum(x[i]^4, i=1..n)",
    "Piecewise((x**2, x > 0), (0, True))": "max(x, 0)^2",
    "f[x_] := Sum[Cos[x[[i]]], {i, 1, n}]": "sum(cos(x[i]), i=1..n)",
    "f <- function(x) sum(x[2:n]^2) + x[1]": "x[1] + sum(x[i]^2, i=2..n)",
    "sum(cos.(x) .- 1) + sum(x[i] for i in 2:n)": "sum(cos(x[i]) - 1, i=1..n) + sum(x[i], i=2..n)",
    "def f(p, b=3): x, y = p; return x**2 + b*y**2": "x^2 + 3y^2",
    r"\sum_{i<j} (x_i - x_j)^+": "sum(sum(max(x[i] - x[j], 0), j=i+1..n), i=1..n)",
    "lambda x: np.sum((x - np.array([1, 2] * 2))**2)": "sum((x - [1, 2, 1, 2])^2)",
    "lambda x: sum(x[i - 1] * x[i] for i in range(len(x)))": "sum(x roll(x, 1))",
    "function f(x) 3 // 4 * x[1] + 7 ÷ 2 end": "0.75x + 3",
    "function(x) sum(1:length(x) * x) + -7 %% 3": "sum(i x[i], i=1..n) + 2",
    "a = 2; h = @(t) a*t; a = 5; f = @(x) h(x(1)) + a": "2x + 5",
    "mean(x[i] x[j], i=1..n, j=1..n)": "sum(x)^2/n^2",
    "sum(x·sin(x))": "sum(x[i] sin(x[i]), i=1..n)",
    r"\sum x_i^2": "sum(x^2)",
    r"\sum_{i,j=1}^n x_i x_j": "sum(x)^2",
    "If[x > 0, x^2, 0]": "x^2",
    "f(x, n) = sum(x[i], i=1..n)": "sum(x)",
    "n = len(x); sum(x)/n": "mean(x)",
    "c = [1, 2]\n-c^T x": "-x1 - 2x2",
    "sum(x .* x[end:-1:1])": "sum(x[i] x[n+1-i], i=1..n)",
}
PROGRAMS = {
    matlab("for i = 1:n, r(i, 1) = i*x(i); end", "y = r'*r;"): "sum((i x[i])^2, i=1..n)",
    matlab("r = zeros(1, n);", "for i = 1:n, r(1, i) = i*x(i); end", "y = r*r';"): "sum((i x[i])^2, i=1..n)",
    matlab("A = zeros(n, 2);", "A(:, 2) = x;", "y = sum(A(:).^2) + A(1, 2) + size(A, 2);"): "sum(x^2) + x[1] + 2",
    matlab("r = zeros(2, 1);", "r(2) = x(2:2);", "y = r(2) + x(1, 3) + sum(x);"): "x[2] + x[3] + sum(x)",
    matlab("r = x(:)';", "p = 1;", "for i = 1:n, p = p*r(i); end", "y = p;"): "prod(x)",
    python("A = np.zeros((2, len(x)))", "A[1] = x", "return np.sum(A**2) + A[1, 0]"): "sum(x^2) + x[1]",
    python("return np.sum(x[..., 1:]**2) + x.item(0)"): "x[1] + sum(x[i]^2, i=2..n)",
    python("A = np.outer(x, x)", "return np.sum(np.dot(A, A))"): "sum(x)^2 sum(x^2)",
    python("return sum(x[i]**2 for i in range(d))", head="x, d"): "sum(x^2)",
    python("h = 0.5", "return np.sum(x) + np.sum(np.arange(h, 3))"): "sum(x) + 4.5",
    "function(x) { y <- 2 * if (x[1] > 0) x[2] else x[3]; y + sum(x) }": "2x[2] + sum(x)",
    "function(x) sum(vapply(1:length(x), function(k) sum(x[-k])^2, numeric(1)))": "sum((sum(x) - x)^2)",
}


@pytest.mark.parametrize(("text", "plain"), (FORMULAS | PROGRAMS).items())
def test_same_value_and_gradient(text, plain):
    means(text, plain)
