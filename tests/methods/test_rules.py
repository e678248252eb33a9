"""Each named rule against its formula in plain vectors, and by its name wherever a method is named."""

import re
from pathlib import Path

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.optimize import minimize, rosen, rosen_der

import hcdhz
from hcdhz import engine
from hcdhz.engine.interpreted import as_function
from hcdhz.figures.style import styles_of
from hcdhz.methods.directions import named_directions, named_rules, read_rule
from hcdhz.scene import Scene
from hcdhz.scene.link import from_link, to_link
from hcdhz.solver import RULES, Step
from tests.scenes import RULE_NAMES, rule_of, solved

MANUAL = Path(__file__).parents[2] / "docs" / "methods.md"


def clip(number):
    return min(max(number, 0), 1)


def directions(g, p, d, alpha, sigma):
    """What each published rule adds to −p, and the θ of those that have one, as their sources write them."""
    y, s = p - g, alpha * d
    fr, prp, hs, dy = p @ p / (g @ g), p @ y / (g @ g), p @ y / (d @ y), p @ p / (d @ y)
    dk = (y - d * (y @ y) / (d @ y)) @ p / (d @ y)
    on_d = {
        "PRP+": max(prp, 0),
        "HS+": max(hs, 0),
        "GN": -fr if prp < -fr else prp if abs(prp) <= fr else fr,
        "TS": prp if 0 <= prp <= fr else fr,
        "HuS": max(0, min(prp, fr)),
        "hDY": max(-(1 - sigma) / (1 + sigma) * dy, min(hs, dy)),
        "hDYz": max(0, min(hs, dy)),
        "LSCD": max(0, min(p @ y, p @ p) / -(g @ d)),
        "DL": p @ (y - 0.1 * s) / (d @ y),
        "DL+": max(hs, 0) - 0.1 * (p @ s) / (d @ y),
        "HZ+": max((y - 2 * d * (y @ y) / (d @ y)) @ p / (d @ y), -1 / (norm(d) * min(0.01, norm(g)))),
        "DK": dk,
        "DK+": max(dk, 0.5 * (p @ d) / (d @ d)),
        "WYL": p @ (p - norm(p) / norm(g) * g) / (g @ g),
        "MHS": p @ (p - norm(p) / norm(g) * g) / (d @ y),
        "RMIL": p @ y / norm(d) ** 2,
    }
    bottom = (y @ p) * (y @ s) - (g @ g) * (p @ p)
    thetas = {
        "CCOMB": clip((y @ p) * (y @ s - g @ g) / bottom),
        # The θ for which −p + βs has the product −sᵀp with y, as Newton's direction has if the Hessian takes s to y.
        "HSDY": clip(((y @ p - s @ p) - y @ p) / (p @ p - y @ p)),
        "NDOMB": clip(((y @ p) * (y @ s) - (g @ g) * (y @ p - s @ p)) / bottom),
    }
    on_s = {
        "ACGA": (y @ p) / (y @ s) * (1 - (s @ p) / (y @ s)),
        "aPRP": (y @ p - (y @ y) * (s @ p) / (g @ g)) / (y @ s),
        **{name: (1 - theta) * prp + theta * (p @ p) / (y @ s) for name, theta in thetas.items()},
        "HSDY": ((1 - thetas["HSDY"]) * (y @ p) + thetas["HSDY"] * (p @ p)) / (y @ s),
    }
    return {name: beta * d for name, beta in on_d.items()} | {name: beta * s for name, beta in on_s.items()}, thetas


@pytest.fixture(scope="module")
def samples():
    """Descent steps at many scales, so that each side of every min, max and case is met."""
    random, found = np.random.default_rng(1), []
    while len(found) < 200:
        g, p, d = random.normal(size=(3, 3)) * 10 ** random.uniform(-3, 3) * 10 ** random.uniform(-1, 1, (3, 1))
        y, alpha, sigma = p - g, 10 ** random.uniform(-2, 1), random.uniform(0.01, 0.9)
        if g @ d < 0 < d @ y:
            step = Step(alpha, g @ g, p @ p, p @ g, d @ d, g @ d, p @ d, d @ y, y @ y, y @ p, sigma)
            found.append((step, d, *directions(g, p, d, alpha, sigma)))
    return found


@pytest.mark.parametrize("name", [name for name in RULE_NAMES if name not in RULES])
def test_a_published_rule_is_its_formula(name, samples):
    rule = rule_of(name)
    assert (rule.theta is not None) == (name in samples[0][3])
    for step, d, added, thetas in samples:
        assert as_function(rule)(step) * d == pytest.approx(added[name], rel=1e-7)
        if rule.theta:
            assert as_function(rule.theta)(step) == pytest.approx(thetas[name], rel=1e-7)


@pytest.mark.parametrize("name", RULES)
def test_a_classical_rule_opens_as_text_that_gives_the_same_beta(name, samples):
    typed = as_function(read_rule(named_directions()[name].text))
    assert [typed(step) for step, *_ in samples] == pytest.approx([RULES[name](step) for step, *_ in samples])


@pytest.mark.parametrize("name", RULE_NAMES)
def test_a_name_works_in_a_link_and_in_a_typed_rule(name, samples):
    scene, complaints = from_link(f"?f=x^2+3y^2+x^4&methods={name.lower()},Typed&rule=2*({name})")
    assert (scene.names, complaints) == ([name, "Typed"], [])
    assert from_link(to_link(scene)) == (scene, [])
    step = samples[0][0]
    assert as_function(scene.methods[1].direction.rule)(step) == pytest.approx(2 * as_function(rule_of(name))(step))
    assert solved(scene, name).success


@pytest.mark.filterwarnings("ignore:No effect on SD")
@pytest.mark.parametrize("name", RULE_NAMES)
def test_a_name_runs_its_rule_in_the_library_and_through_scipy_on_both_engines(name):
    options = {"method": name.upper(), "restart": None, "sigma": 0.4, "maxiter": 6}
    runs = [
        hcdhz.minimize(Scene.formula, [-1.2, 1], **options),
        hcdhz.minimize(Scene.formula, [-1.2, 1], compiled=engine.name() == "compiled", **options),
        minimize(rosen, [-1.2, 1], jac=rosen_der, method=hcdhz.scipy_method, options=options),
    ]
    rule = read_rule(named_directions()[name].text)
    for run in runs:
        steps = [Step(*step) for step in run.trace.steps]
        assert run.x == pytest.approx(runs[0].x)
        assert run.trace.beta == pytest.approx([as_function(rule)(step) for step in steps])
        if rule.theta:
            assert run.trace.theta == pytest.approx([as_function(rule.theta)(step) for step in steps], abs=1e-6)


def test_the_manual_lists_each_rule_as_it_is_run():
    table = MANUAL.read_text(encoding="utf-8").partition("## The named rules")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| `(\S+)` \| `(.+)` \| (.+?) \|", table, re.MULTILINE)
    assert rows == [(rule.name, rule.text, rule.source) for rule in named_rules()]


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(ValueError, match=r'"PRP\+\+" is not a method I know. Choose from HCDHZ, HZ, CD, .*RMIL'):
        rule_of("PRP++")


def test_no_two_methods_share_a_colour_and_a_dash():
    styles = styles_of([*named_directions(), *["uploaded"] * 10])
    assert len({style[:2] for style in styles}) == len(styles)


def three_terms(g, p, d, alpha):
    """Each direction as its source writes it, the BFGS ones by their matrices."""
    y, s, identity = p - g, alpha * d, np.eye(len(g))

    def bfgs(scale):
        left = identity - np.outer(s, y) / (s @ y)
        return -(scale * left @ left.T + np.outer(s, s) / (s @ y)) @ p

    spectral, eta = (s @ s) / (s @ y), (s @ p) / (y @ s)
    return {
        "TTPRP": -p + (p @ y) / (g @ g) * d - (p @ d) / (g @ g) * y,
        "TTHS": -p + (p @ y) / (d @ y) * d - (p @ d) / (d @ y) * y,
        "BM": -spectral * p + (spectral * y - s) @ p / (s @ y) * s,
        "MBFGS": bfgs(1),
        "SSMBFGS": bfgs((s @ y) / (y @ y)),
        "THREECG": -p - ((1 + (y @ y) / (y @ s)) * eta - (y @ p) / (y @ s)) * s - eta * y,
    }


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize("name", ["TTPRP", "TTHS", "BM", "MBFGS", "SSMBFGS", "THREECG"])
def test_a_published_direction_is_its_formula_in_plain_vectors(name, is_compiled):
    options = {"restart": None, "sigma": 0.7, "maxiter": 12, "compiled": is_compiled and engine.name() == "compiled"}
    trace = hcdhz.minimize("sum(100(x[i+1] - x[i]^2)^2 + (1 - x[i])^2, i=1..n-1)", [-1, 2, 0, 1], name, **options).trace
    made = np.flatnonzero(~trace.restarted[:-1])
    assert len(made) >= 9
    for k in made:
        expected = three_terms(trace.g[k], trace.g[k + 1], trace.d[k], trace.alpha[k])[name]
        assert trace.d[k + 1] == pytest.approx(expected, rel=1e-6, abs=1e-9)
