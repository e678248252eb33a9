"""The limits, tried in a process of their own under a cap on CPU time and memory."""

import json
import subprocess
import sys
import time

import psutil
import pytest

CPU_SECONDS, MEMORY = 60, 600e6
CHILD = """
import json, sys
from hcdhz.formula import FormulaError, parse
for text, n in json.load(sys.stdin):
    try:
        f = parse(text, n)
        f.gradient_latex, f.value_and_gradient([0.5] * f.n)
        print("accepted")
    except FormulaError as error:
        print(ascii(str(error)))
"""
DOUBLING = "a0 = x\n" + "".join(f"a{k + 1} = sin(a{k}) a{k}\n" for k in range(500)) + "a500"
HELPERS = "h0(t) = t\n" + "".join(f"h{k + 1}(t) = h{k}(t) + h{k}(2t)\n" for k in range(60)) + "h60(x)"
MANY_INDICES = [f"i{k}" for k in range(40)]
CASES = [
    ("x+" * 10_000 + "x", 2, "the limit is 20,000"),
    ("x" * 1_000_000, 2, "the limit is 20,000"),
    ("x+" * 9_999 + "x", 2, "accepted"),
    ("x" * 20_000, 2, "not a name"),
    ("x" + "/y" * 200, 2, "accepted"),
    ("+".join(f"x{k}^2" for k in range(1, 2500)), 2, "accepted"),
    ("(" * 100 + "x" + ")" * 100, 2, "accepted"),
    ("sin(1+2" * 100 + "x" + ")" * 100, 2, "accepted"),
    ("(" * 101 + "x" + ")" * 101, 2, "nested more than 100"),
    ("(" * 9000 + "x" + ")" * 9000, 2, "nested more than 100"),
    ("x^" * 9000 + "x", 2, "nested more than 100"),
    ("sin " * 4000 + "x", 2, "nested more than 100"),
    (r"\frac{" * 1500 + "x" + "}{2}" * 1500, 2, "nested more than 100"),
    ("-" * 19_000 + "x", 2, "accepted"),
    ("x + 9^9^9^9", 2, "too large"),
    ("(x - x + 9)^(9^9) + y", 2, "accepted"),
    ("((((2x)^9999)^9999)^9999)^9999", 2, "accepted"),
    ("x^" + "9" * 300, 2, "accepted"),
    ("x_" + "9" * 5000, 2, "too large"),
    (DOUBLING, 2, "accepted"),
    ("sinh(" * 14 + "x + y" + ")" * 14, 2, "accepted"),
    ("sum(x[i]^2, i=1..n)", 1_000_000, "accepted"),
    ("sum(x[i]^2, i=1..n)", 1_000_001, "from 1 to 1,000,000"),
    ("sum(x[i]^2, i=1..2000000)", 2, "does not exist"),
    ("sum(x/i, i=1..10^12)", 2, "the limit is 20,000,000"),
    ("sum(x/i, i=1..10^300)", 2, "too large"),
    ("sum(sum(sin(x[i] x[j]), j=1..n), i=1..n)", 1_000_000, "the limit is 20,000,000"),
    ("sum(sum(sin(x[i] x[j]), j=1..i), i=1..n)", 10_000, "the limit is 20,000,000"),
    ("sum(" * 40 + "x " + " ".join(MANY_INDICES) + "".join(f", {i}=1..4)" for i in MANY_INDICES), 2, "limit"),
    (HELPERS, 2, "parts"),
    ("u0 = x\n" + "".join(f"u{k + 1} = diff(u{k}) + 1\n" for k in range(60)) + "sum(u60)", 1000, "accepted"),
    ("A = tridiag(1, 2, 1); B = A A A A A A A A; C = B B B B B B B B; x'C x", 1000, "parts"),
    ("A[i, j] = i j; x'A x", 1_000_000, "the limit is 20,000,000"),
    ("sum(a noise(10^12, 1))", 2, "the limit is 20,000,000"),
    ("t = [" + "1 " * 9000 + "]; sum((a - t)^2)", 2, "accepted"),
    ("x if x > 0 else " * 1000 + "0", 2, "nested more than 100"),
    *((piece * (19_000 // len(piece)), 2, "empty") for piece in ("\\quad ", "\n ", "% ")),
    (
        "def f(x):\n s = x\n"
        + "".join(f"{' ' * k}for i in range(90):\n" for k in range(1, 9))
        + " " * 9
        + "s = sin(s)\n return s",
        2,
        "parts",
    ),
    ("def f(x):\n s = 0\n for t in x:\n" + "  if t > 1: s += t\n" * 800 + " return s", 2, "parts"),
    ("def f(x):\n s = x\n" + " s = s*s + s\n" * 1000 + " return s", 2, "accepted"),
    ("function y = f(x)\ny = " + "sum(x)+" * 2700 + "1", 2, "accepted"),
    ("a_i = i;" * 2000 + "a_1 x", 2, "defined twice"),
    ("sum(" + "+".join(f"sin({k}x[i])" for k in range(1000)) + ", i=1..n)", 1_000_000, "operations"),
]


@pytest.mark.slow
def test_hostile_formulas_end_within_the_caps(tmp_path):
    cases, answers = tmp_path / "cases.json", tmp_path / "answers.txt"
    cases.write_text(json.dumps([case[:2] for case in CASES]), encoding="ascii")
    with cases.open() as given, answers.open("w") as written:
        child = psutil.Popen([sys.executable, "-u", "-c", CHILD], stdin=given, stdout=written, stderr=subprocess.STDOUT)
        try:
            while child.poll() is None:
                # On Windows a virtual environment's python is a launcher, and its child does the work.
                for process in (child, *(child.children() if psutil.WINDOWS else ())):
                    assert process.cpu_times().user < CPU_SECONDS
                    assert process.memory_info().rss < MEMORY
                time.sleep(0.02)
        except psutil.NoSuchProcess:
            child.wait()
        finally:
            if child.poll() is None:
                child.kill()
    lines = answers.read_text(encoding="ascii").splitlines()
    assert [(text[:40], line) for (text, _, words), line in zip(CASES, lines, strict=True) if words not in line] == []
