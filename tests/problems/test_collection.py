"""The collection's sizes and tags, and the table of it in the manual."""

import re
from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import hcdhz
from hcdhz.formula import parse, parse_start
from hcdhz.problems.collection import ScalableProblem, all_tags, collection

PATTERNS = {"diagonal", "blocks", "banded", "sparse", "dense"}
every_problem = pytest.mark.parametrize("problem", collection(), ids=lambda problem: problem.name)


def hessian(objective, x, h=1e-6):
    steps = h * np.eye(len(x))
    forward, backward = (objective.values_and_gradients(x[:, None] + step)[1] for step in (steps, -steps))
    return (forward - backward) / (2 * h)


def pattern_of(coupled):
    i, j = np.nonzero(coupled)
    n = len(coupled)
    if (i == j).all():
        return "diagonal"
    if (i // 4 == j // 4).all():
        return "blocks"
    if len(i) > 0.8 * n * n:
        return "dense"
    return "banded" if np.abs(i - j).max() < n / 3 else "sparse"


def test_there_are_at_least_80_problems_and_no_two_are_the_same_function():
    x = np.random.default_rng(0).uniform(0.5, 1, 36)
    gradients = {p.name: parse(p.formula, 36).gradient(x) for p in collection()}
    assert len(gradients) == len(collection()) >= 80
    assert not [(a, b) for a, b in combinations(gradients, 2) if np.abs(gradients[a] - gradients[b]).max() < 1e-9]


def test_every_tag_is_explained_and_used():
    assert {tag for problem in collection() for tag in problem.tags} == set(all_tags())


def test_size_near_rounds_to_an_admissible_size():
    problem = ScalableProblem("p", "", "", (), "", smallest=8, largest=1001, multiple_of=4)
    assert [problem.size_near(n) for n in (-1, 8, 9, 10, 11, 1000, 10**9)] == [8, 8, 8, 12, 12, 1000, 1000]


@every_problem
def test_the_smallest_and_largest_sizes_are_within_the_limits_of_formulas(problem):
    for n in map(problem.size_near, (1, 1001)):
        value, gradient = parse(problem.formula, n).value_and_gradient(parse_start(problem.start, n))
        assert np.isfinite(value + gradient @ gradient)
    assert parse(problem.formula, problem.size_near(10**9)).terms <= 2e7


@every_problem
def test_the_tags_describe_the_function(problem):
    n = problem.size_near(96)
    objective = parse(problem.formula, n)
    random = np.random.default_rng(0)
    points = random.choice([-1, 1], (3, n)) * random.uniform(0.8, 1.2, (3, n))  # so that a product of all is not tiny
    if problem.name == "Extended Cliff":
        points /= 20  # elsewhere exp(20x) drowns the other terms
    hessians = [hessian(objective, x) for x in points]
    scale = np.abs(hessians).max()
    # An entry that is structurally zero is exactly so, unless sums over all of x cancel in it.
    noise = 1e-7 * scale if "quadratic" in problem.tags else 0
    assert {pattern_of(np.abs(hessians).max(axis=0) > noise)} == PATTERNS & set(problem.tags)
    assert ("quadratic" in problem.tags) == (np.ptp(hessians, axis=0).max() < 1e-7 * scale)
    if "convex" in problem.tags:
        assert np.linalg.eigvalsh(hessians).min() > -1e-7 * scale


def test_the_manual_counts_the_problems_and_those_of_each_tag():
    manual = (Path(__file__).parents[2] / "docs" / "collection.md").read_text(encoding="utf-8")
    assert f"{len(collection())} scalable problems" in manual
    rows = re.findall(r"^\| `(.*)` \| ([\d, ]+) \|", manual, re.MULTILINE)
    counts = {tag: int(n) for tags, ns in rows for tag, n in zip(tags.split("`, `"), ns.split(","), strict=True)}
    assert counts == Counter(tag for problem in collection() for tag in problem.tags)


def test_programs_get_each_problem_at_its_nearest_size_with_a_start_of_their_own():
    problems = {problem.name: problem for problem in hcdhz.collection(n=7)}
    assert len(problems) == len(collection()) > len(hcdhz.collection(tags="mgh")) > 0
    assert all(problem.f.n == len(problem.x0) == problem.n for problem in problems.values())
    rosenbrock = problems["Extended Rosenbrock"]
    rosenbrock.x0[:] = 0
    assert rosenbrock.f(rosenbrock.x0) == pytest.approx(4 * 24.2)
    with pytest.raises(ValueError, match="not a tag"):
        hcdhz.collection(tags=["andre"])
