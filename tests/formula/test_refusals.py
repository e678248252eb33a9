"""Text that could be misread is refused, with the cause and the mend."""

import pytest

from hcdhz.formula import FormulaError, parse

REFUSALS = {
    "x + hello": '"hello" at column 5 is not a name I know',
    "sqr(x)": 'Did you mean "sqrt"?',
    "sinc(x)": "not a function I know",
    "log3(x)": "not a function I know",
    "gamma(x) + y": '"gamma" at column 1 is not a function',
    "g(x) + y": '"g" at column 1 is not a function',
    "x^2 + х^2": "not a Latin or Greek letter",
    "(x + y)2": "has no operator before it. Write *2 for a product or ^2 for a power",
    "1 000 x": "no space inside a number",
    "1,000x": "marks thousands",
    "sin(0,5x)": "decimals take a point",
    "max(x, 0,5)": "decimal comma",
    "a = 0,5\na x": 'Write "0.5"',
    "x + x1": "has a subscript here but none elsewhere",
    "x^{(1)} + y": "a power or a label",
    "x_1e2": "must be a whole number",
    "x[1,2]": "one index",
    "params[0]^2": 'begin with "f(params',
    "maximize x": "type -(f)",
    "sum(i=1..n, x[i])": "sum(x[i]^2, i=1..n)",
    "x % 2": "mod(a, b)",
    "x // 2": "floor(a/b)",
    "x & y": "a condition, not a number",
    "x!": "prod(j",
    "xᵃ": "Write powers with ^",
    "2½x": "has no meaning",
    r"\begin{cases} x \end{cases}": "need rows such as",
    "x_1^2 + ... + x_n^2": "dots",
    "log(x, 2)": "Write log_b(x) for base b",
    "ArcTan[x, y]": "takes one argument",
    "np.max(x)": "two or more arguments",
    "ln^-1(x)": "an inverse or a reciprocal",
    r"\sin\pi(x + y)": "Put its argument in brackets",
    "cos 2*x": "Put its argument in brackets",
    "|2|x|-1|": "could open or close",
    "|x + y": "never closed",
    "(x + y]": 'is closed by "]"',
    "x + y)": "closes nothing",
    "x +": 'stops short after "+"',
    "x + * y": 'did not expect "*" at column 5',
    "x^2\ny^2": "A second formula begins at line 2, column 1",
    "x = x^2 + y": "an equation",
    "x(x + 1) = 2": "equation",
    "f(x) = x + y": '"y" at column 12 is not among the variables',
    "f(x, x) = x": "listed twice",
    "a = 1\na = 2\na x": "defined twice",
    "a = b\nb = 1\na x": "before it has a value",
    "a = 1\na_1 x": "takes no subscript",
    "x/(1 - 1)": "by zero",
    "x + sqrt(-1)": "no real value",
    "x + ln(0)": "no real value",
    "1e999x": "too large",
    "1e-999x": "too small",
    "x + 9^9^9": "too large",
    "sum(x[i]^2)": "sum(x[i]^2, i=1..n)",
    "sum(i x[i]^2)": "sum(x[i]^2, i=1..n)",
    "x[i]^2": "An index needs a sum",
    "sum(xi^2, i=1..n)": "x[i] or the Greek letter",
    "sum(xj^2, j=1..n)": "Write x[j]",
    r"\sum_{i=1}^n x_i^2 + x_i + 1": "Put brackets round the whole term",
    r"\sum_{i=1}^{n/2} x_2i": "x_{2i}",
    r"\sum_{i=1}^m x_i^2": "is called n",
    r"n + \sum_{i=1}^d x_i^2": "is called n",
    r"x^2 + y^2 \qquad (2.1)": "an equation's number",
    "ln 2e^x": "Put its argument in brackets",
    r"\sigma(x)": "not a function I know",
    "=-A1^2": "Unlike in a spreadsheet",
    "lg x": "log10 or log2",
    "cosd(x)": "radians",
    "function(x) sum(x) + x[-1]": "a vector, not a number",
    "sum((x[-1] - x[1:(n-1)])^2)": "mixes Python's indices",
    "sum(a x[i]^2, i=1..n)": '"a = 1"',
    "sum(x[i] y[i], i=1..n)": "a second vector",
    "sum(x^k, k=1..n)": '"n = 5"',
    "sum(x[i], i=1:2:n)": "An index rises by 1",
    "sum(x[n], n=1..3)": "cannot use n as its index",
    "sum(x[i], i=1..x[1])": "depends on a variable",
    "sum((x[i] - x[i-1])^2, i=1..n)": "x[6] at column 6 does not exist when n = 6",
    "sum(sum(x[j], j=i..i+1), i=1..n)": "x[7]",
    "sum(x[i^2], i=1..n)": "x[36]",
    "sum(x[i/2], i=1..n)": "is 0.5, not a whole number",
    "sum(x[4i], i=1..n/4)": "n must be a multiple of 4: try 8",
    "sum(x[i + n/5], i=1..2)": "n must be a multiple of 5: try 10",
    "sum(x[2i], i=1..(n-1)/2)": "n must be odd: try 7",
    "sum(x[i], i=1..(n-1)/3)": "n must be 1 more than a multiple of 3: try 7",
    "sum(x[i], i=n..1)": "If a sum is empty",
    "x[1:]**2": "inside sum",
    "sum(x[1:] * x)": "differ in length",
    "sum(x[1:]) + x(end)": "mixes Python's indices",
    "sine(x)": 'Did you mean "sin"?',
    "0,5x": "looks like a decimal comma",
    "x4 − 5x2 + 4": "a power that was lost in copying",
    "f = x^4; df = 4x^3": "Which is the objective",
    "s = 1; for i = 1:n; s = sin(s*x(i)); end": "that is a recurrence",
    "b = [1, 2, 3]; b^T x + x^T [1 0; 0 2] x": "the sizes 2 and 3",
    "x^2 + y^2 = 1": "an equation, not an objective",
    "x^2 + y^2 (3)": "looks like an equation's number",
    "sum(x[i+1], i=1..n)": "does not exist",
}


@pytest.mark.parametrize(("text", "words"), REFUSALS.items())
def test_refusal_gives_cause_or_mend(text, words):
    with pytest.raises(FormulaError) as refusal:
        parse(text, 6)
    assert words in str(refusal.value)


@pytest.mark.parametrize("line_break", ["\n", "\r\n"])
def test_the_place_is_counted_in_the_text_as_typed(line_break):
    with pytest.raises(FormulaError, match="at line 2, column 8") as refusal:
        parse(f"a = 1{line_break}x² − 𝑦 ? a")
    assert (refusal.value.line, refusal.value.column) == (2, 8)


@pytest.mark.parametrize("n", [None, 0, -1, 2.5, 1_000_001, "3"])
def test_a_scalable_formula_needs_a_proper_n(n):
    with pytest.raises(FormulaError, match=r"\bn\b"):
        parse("sum(x[i]^2, i=1..n)", n)
