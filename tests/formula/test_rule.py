"""Typed β rules."""

import math
import pickle
from fractions import Fraction

import pytest

from hcdhz.formula import FormulaError, parse_rule
from hcdhz.formula.rational import NotRational

VALUES = {"FR": 2.0, "PRP": -3.0, "DY": 5.0, "dy": 7.0, "pp": 0.0, "alpha": 0.5}
NAMES = tuple(VALUES)


@pytest.mark.parametrize(
    ("text", "beta"),
    [
        ("max(0, min(PRP, FR))", 0),
        ("max(-fr, Min[prp, fr])", -2),
        ("DY/dy", 5 / 7),
        ("2FR PRP + α", -11.5),
        (r"\beta_k = \max\{\beta_{PRP}, \beta^{FR}\}", 2),
        (r"\alpha_k \beta_k^{FR} + \beta^{\mathrm{DY}}_{k}", 6),
        ("0", 0),
    ],
)
def test_value(text, beta):
    assert parse_rule(text, NAMES)(VALUES) == beta


@pytest.mark.parametrize("text", ["pp/pp", "sqrt(PRP)", "max(0, ln(PRP))"])
def test_undefined_is_nan(text):
    assert math.isnan(parse_rule(text, NAMES)(VALUES))


@pytest.mark.parametrize(("text", "beta"), [("FR/pp", math.inf), ("exp(1000FR)", math.inf), ("min(FR, DY/pp)", 2)])
def test_infinity_is_a_value_like_any_other(text, beta):
    assert parse_rule(text, NAMES)(VALUES) == beta


@pytest.mark.parametrize(
    ("text", "names"),
    [("max(0, min(PRP, FR))", "FR PRP"), (r"\beta_k^{PRP} - \beta_k^{FR}", "FR PRP"), ("β = (β_HS + β_DY)/2", "HS DY")],
)
def test_names_used(text, names):
    assert list(parse_rule(text, ("FR", "PRP", "HS", "DY")).names) == names.split()


def test_it_asks_only_for_the_names_it_uses_and_can_be_pickled():
    rule = pickle.loads(pickle.dumps(parse_rule("max(PRP, FR)", NAMES)))
    assert rule.names == ("FR", "PRP")
    assert rule({"FR": 1, "PRP": 4}) == 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("PRPP", 'Did you mean "PRP"'),
        ("z + FR", "The names here are FR, PRP"),
        ("FR + β^2", "not a name"),
        ("PRP+ - FR", r"Write max\(0, PRP\)"),
        ("Dy", "not a name"),
        ("FR_1", "subscript"),
        *((text, "no meaning in a rule") for text in ("sum(FR)", "size(FR)", "FR.shape", "FR.squeeze()")),
        ("__import__('os')", "not a formula"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(FormulaError, match=words):
        parse_rule(text, NAMES)


@pytest.mark.parametrize(("constant", "value"), [("pi/4", math.pi / 4), ("sqrt(2)", 2**0.5), ("ln(3)", math.log(3))])
def test_an_irrational_line_has_a_value_in_floats_but_not_in_fractions(constant, value):
    rule = parse_rule(f"t = {constant}; t FR", NAMES)
    assert rule.definitions(VALUES) == pytest.approx({"t": value, "beta": 2 * value})
    with pytest.raises(NotRational):
        rule.definitions({"FR": Fraction(2)})


NAMED = {"PRP+": "max(0, PRP)", "Mix": "theta = alpha/2; (1 - theta) FR + theta DY"}


@pytest.mark.parametrize(
    ("text", "beta", "theta"),
    [
        ("t = 2; u = t FR; u + t", 6, None),
        ("t = 2\nβ = t FR +\nDY", 9, None),
        ("PRP+ - FR", -2, None),
        ("max(prp+, PRP)", 0, None),
        (r"\beta_k^{PRP+}", 0, None),
        ("PRP+FR", -1, None),
        ("PRP+ (FR)", -1, None),
        ("θ = 1/4; θ FR", 0.5, 0.25),
        ("mix", 2.75, 0.25),
        ("theta = 1; theta Mix", 2.75, 1),
        ("2 Mix", 5.5, None),
        ("t = 1; FR if t > 0 else DY", 2, None),
    ],
)
def test_definitions_and_named_rules(text, beta, theta):
    rule = pickle.loads(pickle.dumps(parse_rule(text, NAMES, NAMED)))
    assert (rule(VALUES), rule.theta and rule.theta(VALUES)) == (beta, theta)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t = 2; FR", '"t" at column 1 has no effect'),
        ("FR; t = 2", "is not a definition"),
        ("t = 2", "ends with a definition"),
        ("FR = 2; FR", "already has a meaning"),
        ("t = t; t", "not a name"),
        ("PRP+-FR", "could mean two things"),
        ("FR+", r"Write max\(0, FR\)"),
    ],
)
def test_refusals_of_definitions_and_plus_forms(text, words):
    with pytest.raises(FormulaError, match=words):
        parse_rule(text, NAMES, NAMED)
