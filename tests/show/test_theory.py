"""The checks of the theory: they pass where the theorems say so, and each of them can fail."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest

from hcdhz.methods import named_directions
from hcdhz.scene import Scene
from hcdhz.show.comparison import run_scene
from hcdhz.show.steps import step_columns, trace_csv
from hcdhz.show.theory import check_theory
from hcdhz.solver import SEARCHES, Restart
from tests.scenes import OWN_NAMES, row_of, scene_of, varied

BROWN = "(x - 1e6)^2 + (y - 2e-6)^2 + (x y - 2)^2"
DATA = Path(__file__).parents[1] / "data"


def checks(scene, method):
    (track,) = run_scene(varied(scene, methods=(row_of(scene, method),))).tracks
    return {check.column: check for check in check_theory(scene, track, step_columns(track.result))}


def test_the_plotted_quantities_are_those_of_the_iterates():
    track = run_scene(scene_of(restart=None)).tracks[0]
    columns = step_columns(track.result)
    g = np.array([Scene().objective().gradient(x) for x in track.path])
    d = np.diff(track.path, axis=0) / columns["alpha"][:, None]
    y, slopes, length = np.diff(g, axis=0), (g[:-1] * d).sum(axis=1), np.linalg.norm
    np.testing.assert_allclose(columns["descent"][:-1], -slopes[1:] / (g[1:-1] ** 2).sum(axis=1), rtol=1e-4)
    residuals = abs((d[1:] * y[:-1]).sum(axis=1)) / length(d[1:], axis=1) / length(y[:-1], axis=1)
    np.testing.assert_allclose(columns["conjugacy"][:-1], residuals, atol=1e-5)
    np.testing.assert_allclose(columns["zoutendijk"], np.cumsum(slopes**2 / (d**2).sum(axis=1)), rtol=1e-6)
    np.testing.assert_allclose(columns["overlap"], abs((g[1:] * g[:-1]).sum(axis=1)) / (g[1:] ** 2).sum(axis=1))


def test_at_the_papers_settings_everything_holds_for_the_hybrid():
    found = checks(Scene(), "HCDHZ")
    assert [check.held for check in found.values()] == [True] * 4 + [None]
    assert [check.applies for check in found.values()] == [True, True, False, None, False]


@pytest.mark.parametrize(("method", "bound"), [("HZ", 0.875), ("CD", 0.7), ("HCDHZ", 0.7)])
def test_descent_is_checked_against_the_methods_own_bound(method, bound):
    check = checks(scene_of(sigma=0.3, restart=None, maxiter=200), method)["descent"]
    assert (check.bound, check.applies, check.held) == (pytest.approx(bound), True, True)


def test_descent_fails_for_cd_under_the_weak_search_but_not_for_hz():
    scene = scene_of(search="weak", sigma=0.4, restart=None, maxiter=200)
    assert [(check.applies, check.held) for check in (checks(scene, m)["descent"] for m in ("CD", "HZ"))] == [
        (False, False),
        (True, True),
    ]


def test_theorem_2_3_is_not_claimed_for_a_large_sigma():
    check = checks(scene_of(sigma=0.6), "CD")["descent"]
    assert check.applies is False
    assert check.hypotheses == "Theorem 2.3 needs the strong Wolfe conditions with σ < ½, but here σ = 0.6."
    assert checks(scene_of(sigma=0.6, search="exact"), "CD")["descent"].applies


def test_conjugacy_fails_for_a_rule_that_does_not_aim_at_it():
    assert [checks(Scene(), method)["conjugacy"].held for method in ("CD", "HS")] == [False, True]


def test_step_lengths_collapse_when_cd_jams():
    assert checks(scene_of(sigma=0.9, restart=None, maxiter=2000), "CD")["alpha"].held is False


def test_zoutendijks_sum_does_not_level_off_on_a_slope_without_a_bottom():
    assert checks(scene_of("x + y^2", "0, 1", maxiter=200), "SD")["zoutendijk"].held is None
    assert checks(scene_of("x + y^2", "0, 1"), "HCDHZ")["zoutendijk"].applies is False


@pytest.mark.parametrize("maxiter", [0, 3, 4, 9, 30])
@pytest.mark.parametrize("formula", [Scene.formula, "x^3 + y^2", "x + y^2", "y^2 - ln(1 + x^2)", "x^2 + y^2 - y^4/50"])
def test_a_finite_run_neither_refutes_zoutendijk_nor_vouches_that_f_is_bounded(formula, maxiter):
    for method in ("HCDHZ", "SD"):
        check = checks(scene_of(formula, "0.7, 1", maxiter=maxiter), method)["zoutendijk"]
        assert check.held is not False and "fail" not in check.verdict
        assert check.applies is not True and "hold" not in check.premise


@pytest.mark.parametrize(
    "formula", ["sqrt(x^2 + y^2)", "x^(2/3) + y^2", "(x^2 + y^2)^0.7", "where(x > 0, x, x^2) + y^2"]
)
def test_zoutendijk_is_not_claimed_for_a_root_that_can_reach_zero_or_for_cases(formula):
    assert "may not be smooth" in checks(scene_of(formula, "1, 2", maxiter=3), "HZ")["zoutendijk"].hypotheses
    assert checks(scene_of("sqrt(1 + x^2 + y^2)"), "HZ")["zoutendijk"].applies is None


def test_what_is_guaranteed_holds_on_generated_scenes():
    rng, guaranteed = np.random.default_rng(0), 0
    for formula in [Scene.formula, "abs(x) + x^2 + y^2", BROWN, "x^4 + sin(3y) + y^2"] * 8:
        start, search = ", ".join(map(str, rng.normal(size=2) * 2)), rng.choice(["strong", "weak", "exact"])
        scene = scene_of(formula, start, sigma=rng.uniform(0.01, 0.9), search=str(search), restart=None, maxiter=40)
        for method in ("HCDHZ", "HZ", "CD"):
            check = checks(scene, method)["descent"]
            assert not (check.applies and check.held is False), (scene, method)
            guaranteed += check.applies
    assert guaranteed > 40


def test_a_move_after_a_failed_search_is_no_wolfe_step():
    comparison = began_afresh()
    track = comparison.tracks[0]
    afresh, columns = track.result.trace.restarts == Restart.AFRESH, step_columns(track.result)
    found = checks(comparison.scene, "HZ")
    assert (found["descent"].applies, found["descent"].held) == (True, True)
    assert found["zoutendijk"].applies is False
    assert f"step {afresh.argmax() + 1} followed a failed search" in found["zoutendijk"].hypotheses
    assert not np.diff(columns["zoutendijk"], prepend=0)[afresh].any()
    assert (columns["descent"][afresh] == 1).all()
    assert not afresh[track.wolfe[:, 0].astype(int)].any()
    assert (track.reach > 0).all()


def test_a_run_of_no_steps_has_nothing_to_check():
    assert {check.held for check in checks(scene_of("x^2", "0"), "HCDHZ").values()} == {None}


def began_afresh():
    """Which starts need it hangs on the last digit, so several are tried."""
    shows = (run_scene(scene_of(BROWN, f"1, {1 + k * 1e-12}", methods=("HZ",))) for k in range(100))
    return next(comparison for comparison in shows if Restart.AFRESH in comparison.tracks[0].result.trace.restarts)


def read_trace(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_trace_that_the_first_format_can_hold_is_written_in_it():
    sample = read_trace((DATA / "trace-v1.csv").read_text())
    written = read_trace(trace_csv(run_scene(scene_of("x^4 + x y + (1 + y)^2", "1, 1", maxiter=4))))
    for old, new in zip(sample, written, strict=True):
        assert list(old) == list(new)
        for name, cell in old.items():
            assert cell == new[name] or float(cell) == pytest.approx(float(new[name]), rel=1e-6)


def test_a_trace_that_begins_afresh_is_in_the_second_format():
    for rows in map(read_trace, (trace_csv(began_afresh()), (DATA / "trace-v2.csv").read_text())):
        assert list(rows[0]) == list(read_trace((DATA / "trace-v1.csv").read_text())[0])
        assert {row["format"] for row in rows} == {"2"}
        moves = [row for row in rows if row["restart"] == "afresh"]
        assert moves
        assert all(int(row["trials"]) > 0 and row["beta"] == row["beta_hz"] == row["theta"] == "" for row in moves)


def test_fr_has_al_baalis_bound_below_a_half_and_none_above():
    check = checks(scene_of(sigma=0.45, restart=None, maxiter=300), "FR")["descent"]
    assert (check.bound, check.applies, check.held) == (pytest.approx(0.1 / 0.55), True, True)
    assert "Al-Baali" in check.hypotheses
    assert checks(scene_of(sigma=0.55), "FR")["descent"].applies is False


@pytest.mark.parametrize("search", ["armijo", "nonmonotone", "fixed"])
@pytest.mark.parametrize("method", ["HCDHZ", "HZ", "CD", "FR", "DY", "PRP"])
def test_no_guarantee_is_claimed_under_a_search_that_does_not_give_its_hypothesis(method, search):
    found = checks(scene_of(search=search, step=1e-3, maxiter=30), method)
    assert {check.applies for name, check in found.items() if name != "conjugacy"} == {False}


@pytest.mark.parametrize(
    "name", [name for name in OWN_NAMES if named_directions()[name].descent] + ["PRP", "HZ; memory=4"]
)
def test_every_methods_guarantee_holds_wherever_it_is_claimed(name):
    rng, claimed = np.random.default_rng(1), 0
    for search in SEARCHES:
        formula = rng.choice([Scene.formula, "x^4 + sin(3y) + y^2 + x y", "abs(x) + x^2 + y^2"])
        start, sigma = ", ".join(map(str, rng.normal(size=2) * 2)), rng.uniform(0.01, 0.49)
        scene = scene_of(str(formula), start, sigma=sigma, search=search, step=0.01, restart=None, maxiter=25)
        check = checks(scene, name)["descent"]
        assert not (check.applies and check.held is False), (scene, check)
        claimed += check.applies is not False
    assert claimed or name == "PRP"


def test_the_observed_order_is_two_for_newton_and_one_for_steepest_descent_at_its_known_rate():
    newton = checks(scene_of("exp(x) - x + cosh(y)", "2, 2", gtol=1e-10), "Newton; search=fixed")["shrinking"]
    assert (newton.verdict, newton.applies) == ("Observed order 2.0.", None)
    steepest = checks(scene_of("x^2 + 9y^2", "9, 1"), "SD; search=exact")["shrinking"]
    assert steepest.verdict == "Observed order 1."
    assert "a factor of 0.8 a step" in steepest.conclusion
    slow = checks(scene_of("x^2 + 9999y^2", "9999, 1", gtol=5e3), "SD; search=exact")["shrinking"]
    assert "a factor of 0.9998 a step" in slow.conclusion
    # At a singular minimum Newton's method is only linear: x shrinks by 2/3, and so g by 8/27.
    assert "a factor of 0.296" in checks(scene_of("x^4", "1"), "Newton; search=fixed")["shrinking"].conclusion
    assert checks(scene_of("x^2 + 9y^2", "9, 1"), "Newton")["shrinking"].held is None


@pytest.mark.parametrize("method", ["SD", "SD; search=exact", "SD; search=armijo", "Momentum; step=0.01"])
def test_a_linear_method_that_zigzags_or_swings_is_not_said_to_be_faster(method):
    for x, y in np.random.default_rng(0).normal(size=(8, 2)):
        verdict = checks(scene_of("x^4 + 4y^2 + x y", f"{x}, {y}"), method)["shrinking"].verdict
        assert verdict in ("Observed order 1.", "? Cannot tell.")
