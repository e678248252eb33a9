"""What is drawn of a scene: tracks, planes, contours and words, against closed forms and hcdhz.minimize."""

import csv
import io
import json
import tracemalloc

import numpy as np
import pytest

import hcdhz
from hcdhz.cache import no_progress
from hcdhz.figures.surface import surface_figure
from hcdhz.player.payload import payload
from hcdhz.problems.presets import presets
from hcdhz.scene import Scene, runs
from hcdhz.scene.model import opening_scene
from hcdhz.scene.window import Window
from hcdhz.show.comparison import run_on_plane, run_scene
from hcdhz.show.contours import choose_levels, contours, grid
from hcdhz.show.endpoint import kind_of_point
from hcdhz.show.framing import fit_window, with_margin
from hcdhz.show.steps import trace_csv
from hcdhz.show.summary import outcome_sentences, parting_step, picture_notes
from tests.scenes import scene_of, varied

CHAINED = "sum(100(x[i+1] - x[i]^2)^2 + (1 - x[i])^2, i=1..n-1)"


def preset_scene(name):
    preset = presets()[name]
    return scene_of(preset.formula, preset.start, preset.n or Scene.n, seconds=120)


def sentences(scene):
    return " ".join(sentence for sentence, _ in outcome_sentences(run_scene(scene)))


@pytest.mark.parametrize("name", presets())
def test_every_preset_converges_inside_its_window(name):
    comparison = run_scene(preset_scene(name))
    left, right, bottom, top = fit_window(comparison)[0]
    for track in comparison.tracks:
        assert track.result.success
        assert ((track.path >= (left, bottom)) & (track.path <= (right, top))).all()


def test_the_opening_scene_has_the_papers_settings_and_three_paths_that_part():
    scene = opening_scene()
    assert {(own.sigma, own.delta, own.restart) for own in map(scene.settings, scene.methods)} == {(0.1, 1e-4, 0.2)}
    for pair in [("HCDHZ", "HZ"), ("HCDHZ", "CD"), ("HZ", "CD")]:
        first, second = (track.path for track in run_scene(varied(scene, methods=pair)).tracks)
        steps = min(len(first), len(second))
        assert abs(first[:steps] - second[:steps]).max() > 0.05 * np.ptp(first, axis=0).max()


def test_paths_are_the_solvers_own_and_only_hcdhz_restarts_when_asked():
    for track in run_scene(scene_of(sigma=0.3, who="hcdhz")).tracks:
        restart = 0.2 if track.name == "HCDHZ" else None
        alone = hcdhz.minimize(Scene.formula, [-1.2, 1], method=track.name, sigma=0.3, restart=restart, compiled=True)
        np.testing.assert_array_equal(track.path, alone.trace.x)


def test_a_typed_rule_runs_like_the_rule_that_it_spells():
    typed, named = run_scene(scene_of(methods=("pp/gg", "FR"), restart=None)).tracks
    np.testing.assert_allclose(typed.path[:20], named.path[:20])


def test_a_run_that_is_solved_again_gives_the_track_of_one_that_is_kept(monkeypatch):
    scene = scene_of(CHAINED, "0", n=8)
    kept = run_on_plane(scene, None, no_progress)
    monkeypatch.setattr(runs, "MOST_KEPT", 20)
    again = run_on_plane(scene, None, no_progress)
    for name in ("path", "iterates", "gradients", "directions", "curves", "frames"):
        np.testing.assert_allclose(getattr(again.tracks[0], name), getattr(kept.tracks[0], name), atol=1e-9)


def test_line_search_curves_are_f_along_the_step():
    track = run_scene(Scene()).tracks[0]
    for k in (0, 7, 20):
        direction = (track.path[k + 1] - track.path[k]) / track.result.trace.alpha[k]
        x, y = track.path[k][:, None] + np.outer(direction, np.linspace(0, track.reach[k], 41))
        slopes = direction @ [-400 * x * (y - x**2) - 2 * (1 - x), 200 * (y - x**2)]
        np.testing.assert_allclose(track.curves[k], [100 * (y - x**2) ** 2 + (1 - x) ** 2, slopes], atol=1e-7)


def test_the_principal_plane_holds_all_of_a_path_that_is_planar():
    comparison = run_scene(scene_of("sum(100(x[2i] - x[2i-1]^2)^2 + (1 - x[2i-1])^2, i=1..n/2)", n=40))
    track, plane = comparison.tracks[0], comparison.plane
    np.testing.assert_allclose(plane.axes @ plane.axes.T, np.eye(2), atol=1e-12)
    np.testing.assert_allclose(plane.origin + track.path @ plane.axes, track.iterates, atol=1e-6)
    assert track.share == pytest.approx(1)


def test_a_coordinate_plane_says_how_much_it_holds_and_what_it_passes_through():
    comparison = run_scene(scene_of(CHAINED, "0", n=6, plane=(5, 2), methods=("HZ",)))
    x = comparison.tracks[0].iterates
    steps = np.diff(x, axis=0)
    share = np.linalg.norm(steps[:, [4, 1]], axis=1).sum() / np.linalg.norm(steps, axis=1).sum()
    np.testing.assert_allclose(comparison.tracks[0].path, x[:, [4, 1]])
    assert f"holds {share:.0%} of" in picture_notes(comparison)[0]
    assert "through HZ's end point" in picture_notes(comparison)[0]
    u, v, values, *_ = grid(comparison, Window(-1, 1, 0, 2), 5)
    assert values[3, 1] == pytest.approx(comparison.scene.objective()([x[-1, 0], v[3], *x[-1, 2:4], u[1], x[-1, 5]]))


@pytest.mark.parametrize("x0", ["1", "0"])
def test_a_path_on_a_line_or_at_rest_still_gets_a_plane(x0):
    axes = run_scene(scene_of("sum(x[i]^2, i=1..n)", x0, n=3)).plane.axes
    np.testing.assert_allclose(axes @ axes.T, np.eye(2), atol=1e-12)


@pytest.mark.slow
def test_neither_memory_nor_the_payload_grows_as_n_times_iterations():
    n, iterations = 20_000, 600
    scene = scene_of(CHAINED, "0", n=n, maxiter=iterations, methods=("HCDHZ",), seconds=120)
    tracemalloc.start()
    comparison = run_scene(scene)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert comparison.tracks[0].result.nit == iterations
    assert peak < 0.15 * 8 * n * iterations
    assert len(json.dumps(payload(comparison))) < 0.01 * 8 * n * iterations


def test_contours_lie_on_their_levels():
    field = contours(run_scene(scene_of("x^2 + 4y^2")), Window(-2, 2, -1, 1))
    for level, outline in zip(field.levels[:8], field.outlines, strict=False):
        x, y = (outline[:-1] * (4, 2) - (2, 1)).T
        np.testing.assert_allclose(x**2 + 4 * y**2, level, atol=1e-3)


def test_contours_are_blank_where_f_is_undefined():
    field = contours(run_scene(preset_scene("Entropy")), Window(-1, 1, -1, 1))
    assert np.nanmin(np.vstack(field.outlines)) == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("name", ["Goldstein–Price", "Easom's well", "Entropy", "Brown, badly scaled"])
def test_levels_part_the_picture_into_bands_of_which_none_takes_it_all(name):
    comparison = run_scene(preset_scene(name))
    window, equal_scales = fit_window(comparison)
    values = grid(comparison, with_margin(window, equal_scales), 200)[2]
    defined = values[np.isfinite(values)]
    shares = np.bincount(np.searchsorted(choose_levels(values), defined)) / defined.size
    assert equal_scales == (name != "Brown, badly scaled")
    assert (shares > 0.002).sum() >= 8
    assert shares.max() < 0.75


def test_a_shallow_minimum_high_above_the_deepest_gets_a_ring_of_its_own():
    x, y = np.mgrid[-2:2:200j, -2:2:200j]
    values = np.minimum(40 * ((x + 1) ** 2 + y**2), 30 + (x - 1) ** 2 + y**2)
    levels = choose_levels(values)
    assert ((levels > 30) & (levels < 30 + 0.25**2)).any()


def test_on_the_surface_each_step_follows_the_ground_just_above_it():
    comparison = run_scene(scene_of("sin(2x) + cos(y) + x^2/9", "1, 0.4"))
    surface, path, *_ = surface_figure(comparison, fit_window(comparison)[0])["data"]
    x, y, z = (np.array(path[axis]) for axis in "xyz")
    np.testing.assert_allclose(np.column_stack([x, y])[:: path["meta"]], comparison.tracks[0].path)
    above = (z - np.sin(2 * x) - np.cos(y) - x**2 / 9) / np.ptp(surface["z"])
    assert path["meta"] > 4
    assert 0 < above.min() <= above.max() < 0.02


def test_a_narrow_well_in_a_plateau_gets_levels_down_its_side():
    x, y = np.mgrid[-20:20:200j, -20:20:200j]
    levels = choose_levels(-np.exp(-(x**2) - y**2))
    assert ((levels > -0.9) & (levels < -0.1)).sum() >= 4


@pytest.mark.parametrize(
    ("formula", "point", "kind"),
    [
        ("x^2 + 1e6 y^2", [1e-7, 0], "minimum"),
        ("1e-9 (x^2 + y^2)", [1e-4, 0], "minimum"),
        ("1e-9 (x^2 + y^2)", [1, 1], "flat"),
        ("(x - 1e6)^2 + (y - 2e-6)^2 + (x y - 2)^2", [1e6, 2e-6], "minimum"),
        ("-x^2 - y^2", [0, 0], "maximum"),
        ("x y", [0, 0], "saddle"),
        ("x^2 - y^2 + z^4", [0, 0, 0], "saddle"),
        ("x^3 + y^2", [5e-4, 0], "undecided"),
        ("x^4 + y^2", [0, 0], "undecided"),
        ("x^4 + y^2", [6e-3, 0], "undecided"),
        ("(x^2 + y^2 - 1)^2", [0.6, 0.8 + 1e-7], "undecided"),
        ("sum(x[i]^2, i=1..n)", [0] * 1000, ""),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_kind_of_an_end_point(formula, point, kind):
    assert kind_of_point(hcdhz.parse(formula, n=len(point)), np.array(point, dtype=float)) == kind


@pytest.mark.parametrize(
    ("formula", "x0", "words"),
    [
        ("-x^2 - y^2", "0, 0", "a maximum"),
        ("x + y^2", "0, 1", "unbounded below"),
        ("-exp(x y)", "1, 1", "unbounded below"),
        ("log(x) + y^2", "-1, 1", "undefined at the start"),
        ("sqrt(-1 - x^2)", "1", "undefined at the start"),
        ("sum(log(x[i]), i=1..n)", "-1", "undefined at the start"),
        ("x^2 + y^2", "1e200, 1e300", "overflows"),
        ("abs(x) + 2abs(y)", "1.1, 0.3", "kink"),
        ("1e-7((x - 5)^2 + y^2)", "1, 1", "(1, 1), a point where f is only flat"),
        ("x - x + 0y", "1, 1", "undecided"),
        ("(x - 1)^2 + (y + 2)^2", "0, 0", "converged to (1, -2), a local minimum"),
    ],
)
@pytest.mark.parametrize("view", ["contours", "surface"])
def test_every_ending_is_told_in_words_and_can_be_drawn(formula, x0, words, view):
    scene = scene_of(formula, x0, view=view)
    assert words in sentences(scene)
    json.dumps(payload(run_scene(scene)), allow_nan=False)


def test_different_ends_are_told_and_equal_ones_are_not():
    scene = scene_of("(x^2 + y - 11)^2 + (x + y^2 - 7)^2", "0, -2.5")
    assert "different points" in sentences(varied(scene, restart=None))
    assert "different points" not in sentences(scene)


def test_paths_part_only_after_their_shared_first_step():
    assert parting_step(run_scene(scene_of("x^2 + 10y^2", search="exact"))) is None
    assert parting_step(run_scene(scene_of("x^2 + 10y^2", "10, 1", methods=("SD", "CD"), search="exact"))) == 2


def test_the_trace_downloads_with_every_digit():
    rows = [row for row in csv.DictReader(io.StringIO(trace_csv(run_scene(Scene())))) if row["method"] == "HCDHZ"]
    trace = hcdhz.minimize(Scene.formula, [-1.2, 1], compiled=True).trace
    assert [[float(row["at_x"]), float(row["at_y"])] for row in rows] == trace.x.tolist()
    assert [float(row["theta"]) for row in rows[1:]] == trace.theta.tolist()
    assert [row["restart"] != "none" for row in rows[1:]] == trace.restarted.tolist()
