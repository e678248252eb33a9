"""Profiles, against values worked out on paper and against OptiProfiler's."""

import sys
from unittest.mock import Mock

import numpy as np
import pytest

from hcdhz.figures.profiles import profile_figure
from hcdhz.study.analysis.profiles import data_profile, performance_profile, ratios, standings
from hcdhz.study.analysis.scores import Scores, twin_of
from tests.study.scores import scores_of

COSTS = {"A": [10, 30, None, None, 8], "B": [20, 30, 5, None, 2], "C": [40, 60, 10, None, 1]}


def shares(curves, limits):
    return {name: curve.share_within(np.array(limits, dtype=float)).tolist() for name, curve in curves.items()}


def test_a_tie_counts_for_each_and_a_problem_nobody_solved_stays_in_the_total():
    scores = scores_of(COSTS)
    assert shares(performance_profile(scores, "iterations", "ABC"), [1, 2, 4, 8, 1e9]) == {
        "A": [0.4, 0.4, 0.4, 0.6, 0.6],
        "B": [0.4, 0.8, 0.8, 0.8, 0.8],
        "C": [0.2, 0.6, 0.8, 0.8, 0.8],
    }
    assert standings(scores, "iterations", "ABC") == {
        "A": {"solved": 3, "best": 2},
        "B": {"solved": 4, "best": 2},
        "C": {"solved": 4, "best": 1},
    }


def test_a_failure_is_infinite_however_cheap_it_was():
    scores = Scores(["p"], "AB", np.array([[False, True]]), {"iterations": [[1, 50]], "cpu_seconds": [[0.001, 2.0]]})
    for measure in ("iterations", "cpu_seconds"):
        assert ratios(scores, measure, "AB").tolist() == [[np.inf, 1]]


def test_hiding_a_solver_recomputes_the_ratios():
    assert ratios(scores_of(COSTS), "iterations", "AB")[4].tolist() == [4, 1]
    first, _, hidden = profile_figure(scores_of(COSTS), "iterations", ["A", "B", "C"], hidden=["C"])["data"]
    assert first["y"][first["x"].index(4)] == 0.6
    assert hidden["visible"] == "legendonly"


def test_a_cost_of_zero_wins_and_ties_only_with_zero():
    assert ratios(scores_of({"A": [0, 0, 3], "B": [0, 1, 6]}), "iterations", "AB").tolist() == [[1, 1], [1, 2], [1, 2]]
    times = scores_of({"A": [0.0, 0.01], "B": [0.03, 0.02]}, "cpu_seconds")
    assert ratios(times, "cpu_seconds", "AB") == pytest.approx(np.array([[1, 4], [1, 2]]))


@pytest.mark.parametrize("seed", range(5))
def test_profiles_agree_with_optiprofiler(seed, monkeypatch):
    for unused in ("h5py", "pypdf"):  # it imports them for its files, and a new Python may not have them
        monkeypatch.setitem(sys.modules, unused, Mock())
    from optiprofiler.plotting import _get_performance_data_profile_axes

    random = np.random.default_rng(seed)
    work = random.integers(1, 12, size=(40, 4)).astype(float)  # small costs, so that ties are common
    work[random.random(work.shape) < 0.3] = np.nan
    scores = scores_of({name: [None if np.isnan(c) else c for c in work[:, k]] for k, name in enumerate("ABCD")})
    for profile, denominator in [
        (performance_profile, lambda problem, run: np.nanmin(work[problem], initial=np.inf)),
        (data_profile, lambda problem, run: 1),
    ]:
        x, y, _ = _get_performance_data_profile_axes(work[:, :, None], denominator)
        for k, curve in enumerate(profile(scores, "iterations", "ABCD").values()):
            theirs = {at: share for at, share in zip(x[:, k], y[:, k, 0], strict=True) if np.isfinite(at)}
            assert curve.at.tolist() == pytest.approx(list(theirs))
            assert curve.share.tolist() == pytest.approx(list(theirs.values()))


@pytest.mark.parametrize("logarithmic", [True, False])
@pytest.mark.parametrize(("by_budget", "largest"), [(False, 8), (True, 60)])
def test_a_curve_runs_past_the_largest_value_and_ends_at_the_share_solved(by_budget, largest, logarithmic):
    figure = profile_figure(scores_of(COSTS), "iterations", list("ABC"), by_budget=by_budget, logarithmic=logarithmic)
    assert [trace["y"][-1] for trace in figure["data"]] == [0.6, 0.8, 0.8]
    assert all(trace["x"][-1] > largest for trace in figure["data"])


@pytest.mark.parametrize("by_budget", [True, False])
@pytest.mark.parametrize(("costs", "share"), [([None, None], 0), ([0, 0], 1)])
def test_a_figure_is_drawn_where_no_cost_is_positive(costs, share, by_budget):
    [trace] = profile_figure(scores_of({"A": costs}), "iterations", ["A"], by_budget=by_budget)["data"]
    assert set(trace["y"]) == {share}
    assert np.isfinite(trace["x"]).all()


def test_names_stay_text_and_strangers_get_styles_of_their_own():
    names = ["<b>x</b>", "$a$", "third"]
    traces = profile_figure(scores_of(dict.fromkeys(names, (1, 2))), "iterations", names)["data"]
    assert not any(sign in trace["name"] for trace in traces for sign in "<>$")
    assert len({trace["line"]["color"] for trace in traces}) == 3


def test_a_step_names_the_problems_behind_it():
    curve = performance_profile(scores_of(COSTS), "iterations", "ABC")["B"]
    assert [curve.behind(limit) for limit in (0.5, 1, 1.9, 2, 99)] == [[], [1, 2], [1, 2], [0, 4], [0, 4]]


def test_a_twin_is_a_band_and_changes_no_curve():
    twinned = scores_of(COSTS | {twin_of("A"): [10, 60, 1, None, 8]})
    *curves, band = profile_figure(twinned, "iterations", twinned.contestants)["data"]
    assert curves == profile_figure(scores_of(COSTS), "iterations", list("ABC"))["data"]
    assert {y for x, y in zip(band["x"], band["y"], strict=True) if x == max(band["x"])} == {0.6, 0.8}


@pytest.mark.parametrize("seed", range(8))
def test_an_axis_that_stops_short_hides_little_and_says_what(seed):
    random = np.random.default_rng(seed)
    costs = 1 + random.pareto(1 + seed, size=(3, 200))
    figure = profile_figure(scores_of(dict(zip("ABC", costs, strict=True))), "iterations", list("ABC"), tail=False)
    axis, quotients = figure["layout"]["xaxis"], costs / costs.min(axis=0)
    end = 10 ** axis["range"][1]
    assert (quotients > end).mean(axis=1).max() <= 0.05 <= (quotients > end / 2).mean(axis=1).max()
    assert f"({(quotients > end).sum()} ratio" in axis["title"]["text"]
    assert f"up to {quotients.max():,.1f})" in axis["title"]["text"]
