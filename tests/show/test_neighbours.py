"""What is shown of CG's neighbours: their searches, their models and their outcomes."""

import numpy as np
import pytest

from hcdhz.player.payload import payload
from hcdhz.player.sliders import row_sliders_payload
from hcdhz.player.views import views_payload
from hcdhz.show.comparison import run_scene
from hcdhz.show.framing import fit_window
from hcdhz.show.models import model_axes
from hcdhz.show.summary import outcome_sentences, score_rows
from hcdhz.solver import SEARCHES
from tests.scenes import scene_of

NEIGHBOURS = ("Newton", "Quasi-Newton", "DFP", "L-BFGS", "BB", "Momentum", "Nesterov")


def words(comparison):
    return " ".join(sentence for sentence, _ in outcome_sentences(comparison))


@pytest.mark.parametrize(
    "formula", ["100(y - x^2)^2 + (1 - x)^2", "x^4 - x", "sum(i x[i]^2, i=1..n)", "x + y", "log(x) + y^2"]
)
@pytest.mark.parametrize("search", SEARCHES)
def test_every_neighbour_can_be_drawn_whatever_becomes_of_it(formula, search):
    methods = [f"{name}; search={search}" for name in (*NEIGHBOURS, "HCDHZ; memory=2; every=n")]
    data = payload(run_scene(scene_of(formula, "0.5", n=6, methods=methods, maxiter=30)))
    assert np.isfinite(data["window"]).all()
    assert [len(run["checks"]) >= 2 for run in data["runs"]] == [True] * len(methods)


def test_a_step_that_is_too_long_is_said_to_diverge_and_the_picture_stays_on_its_first_steps():
    comparison = run_scene(scene_of("x^2 + 10y^2", "3, 1", methods=["SD; search=fixed; step=0.11"]))
    assert score_rows(comparison)[0]["outcome"] == "diverged"
    assert "Try a shorter step" in words(comparison)
    window, _ = fit_window(comparison)
    assert window.bottom < -(1.2**5) and 1.2**4 < window.top < 30
    slow = run_scene(scene_of("x^2 + 10y^2", "3, 1", methods=["SD; search=fixed; step=0.10001"]))
    assert score_rows(slow)[0]["outcome"] == "did not settle"


def test_a_row_that_diverges_changes_neither_the_plane_nor_the_shades_of_the_others():
    image = "U = reshape(x, 6, 6); x^T x + sum(sum((U[i+1,j] - U[i,j])^2 + (U[i,j+1] - U[i,j])^2, j=1..5), i=1..5)"
    alone, beside = (
        run_scene(scene_of(image, "i/n", n=36, methods=methods, view="image"))
        for methods in (["HZ"], ["HZ", "Momentum"])
    )
    assert beside.tracks[1].runs_away
    assert beside.plane.axes == pytest.approx(alone.plane.axes)
    assert views_payload(beside)["data"]["range"] == views_payload(alone)["data"]["range"]


@pytest.mark.parametrize("methods", [["HZ", "Momentum"], ["Momentum; step=0.2"], ["Momentum; step=1e9"]])
def test_on_the_surface_a_path_that_diverges_ends_as_it_leaves(methods):
    data = payload(run_scene(scene_of("x^2 + 10y^2", "3, 1", methods=methods, view="surface")))
    surface, *_, path = data["surface"]["data"]
    assert surface["y"][0] <= min(path["y"]) <= max(path["y"]) <= surface["y"][-1]


def test_pure_newton_at_a_saddle_is_not_told_to_move_the_start_a_little():
    said = words(run_scene(scene_of("x^2 - y^2 + y^4/4", "1, 0.3", methods=["Newton; search=fixed"])))
    assert "a saddle, not a minimum. Pure Newton is drawn to any point where the gradient vanishes" in said


@pytest.mark.parametrize("method", ["SD; search=armijo; delta=0.3", "BB; delta=0.3", "HZ; search=approximate"])
def test_the_shaded_steps_are_those_that_the_search_accepts(method):
    scene = scene_of(methods=[method], maxiter=12)
    (track,) = run_scene(scene).tracks
    trace, f, delta = track.result.trace, scene.objective(), track.settings.delta
    for k in range(12):
        alphas = np.linspace(0, track.reach[k], 400)[1:]
        values, gradients = f.values_and_gradients(track.path[k, :, None] + track.directions[k, :, None] * alphas)
        slope, slopes = track.gradients[k] @ track.directions[k], track.directions[k] @ gradients
        reference = trace.f[max(0, k - 9) : k + 1].max() if method.startswith("BB") else trace.f[k]
        is_good = values <= reference + delta * slope * alphas
        if method.startswith("HZ"):
            is_good = (is_good | ((slopes <= -0.8 * slope) & (values <= trace.f[k] * (1 + 1e-6)))) & (
                slopes >= 0.9 * slope
            )
        intervals = track.wolfe[track.wolfe[:, 0] == k]
        is_shaded = ((intervals[:, 1:2] <= alphas) & (alphas <= intervals[:, 2:])).any(axis=0)
        assert (is_good != is_shaded).sum() <= 1


@pytest.mark.parametrize("name", ["Newton", "Quasi-Newton", "DFP", "L-BFGS"])
def test_a_models_ellipse_passes_through_the_iterate_across_its_gradient_and_is_centred_where_d_leads(name):
    scene = scene_of("x^4 + x y + (1 + y)^2 + x^2", "1, 1", methods=[name])
    (track,) = run_scene(scene).tracks
    models = model_axes(scene, track)
    assert len(models) == track.result.nit > 2
    for (move, *halves), g, d in zip(models, track.gradients, track.directions, strict=False):
        form = sum(np.outer(half, half) / (half @ half) ** 2 for half in halves)
        assert move == pytest.approx(d, rel=1e-4, abs=1e-9)
        assert move @ form @ move == pytest.approx(1)
        assert -form @ move == pytest.approx(g / -(g @ d), rel=1e-3)


@pytest.mark.parametrize(
    ("method", "keys"),
    [
        ("HCDHZ", ["sigma", "delta", "restart"]),
        ("Momentum", ["step", "momentum"]),
        ("SD; search=armijo", ["delta", "step", "shrink"]),
        ("L-BFGS", ["sigma", "delta", "row-0-memory"]),
        ("Newton; search=exact", []),
    ],
)
def test_a_row_gets_the_sliders_that_apply_to_it(method, keys):
    assert row_sliders_payload(scene_of(methods=[method]))["sets"][0][0] == keys
