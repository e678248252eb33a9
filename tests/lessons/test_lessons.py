"""Every lesson's scene is run, and what its text claims is asserted. Each claim quotes the words that it checks."""

import json
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from hcdhz.formula import set_constant
from hcdhz.lessons.course import NAMES, lesson
from hcdhz.player.stills import lesson_study, take_home
from hcdhz.player.take_home.page import MOST_BYTES
from hcdhz.scene import Scene
from hcdhz.show.comparison import run_scene
from hcdhz.show.steps import step_columns
from hcdhz.show.summary import parting_step
from hcdhz.show.views.suitable import suitable_views
from hcdhz.solver import Status, ThetaCase
from tests.moved import moved
from tests.scenes import solved, varied

STAGES = [
    pytest.param(stage, id=f"{name}.{number}", marks=[pytest.mark.slow] * (stage.show == "profile"))
    for name in NAMES
    for number, stage in enumerate(lesson(name).stages, 1)
]
CLAIMS = {}


def claim(words):
    return lambda check: CLAIMS.setdefault(words, check)


@cache
def results(scene):
    """With no time budget, so that a busy machine changes nothing."""
    start = scene.start()
    return {m.name: scene.runner(m).solve(start, replace(scene.settings(m), seconds=np.inf)) for m in scene.methods}


def counts(scene):
    """Iterations of each method, or infinity where it did not converge."""
    return {method: result.nit if result.success else np.inf for method, result in results(scene).items()}


def with_constants(scene, **values):
    for name, value in values.items():
        scene = varied(scene, formula=set_constant(scene.formula, name, value))
    return scene


def hessian(scene):
    """Of a quadratic, whose gradient is linear."""
    f = scene.objective()
    return np.array([f.gradient(unit) for unit in np.eye(f.n)]) - f.gradient(np.zeros(f.n))


def eigenvalues(scene):
    return np.linalg.eigvalsh(hessian(scene))


def corners(scene, method, metric):
    """The angles of a path in degrees, in the plane where the contours of xᵀ metric x are circles."""
    path = solved(scene, method, keep_x=True).trace.x
    steps = np.diff(path, axis=0) @ np.linalg.cholesky(metric)
    steps /= np.linalg.norm(steps, axis=1, keepdims=True)
    return np.degrees(np.arccos(np.clip(-(steps[1:] * steps[:-1]).sum(axis=1), -1, 1)))


def band(scene):
    """The first search's acceptable steps, as multiples of the step to the bottom, by brute force."""
    f, x = scene.objective(), scene.start()
    d = -f.gradient(x)
    alphas = np.linspace(0, 0.5, 50_001)
    values, gradients = f.values_and_gradients(x[:, None] + d[:, None] * alphas)
    good = (values - f(x) <= -scene.shared.delta * alphas * (d @ d)) & (
        abs(d @ gradients) <= scene.shared.sigma * (d @ d)
    )
    return pytest.approx(list(alphas[good][[0, -1]] / alphas[values.argmin()]), abs=1e-3)


def ring_error(scene, picture):
    """The root mean square distance from the ring without noise."""
    arrays = scene.objective().arrays
    return np.sqrt(np.mean((picture - arrays["S"].ravel()) ** 2))


def study(scene):
    """Each solver's iterations on the lesson's problems."""
    costs = {}
    for job in lesson_study(scene).jobs():
        run = job.instance.runner(job.method).outcomes(job.instance.start(), job.contestant.settings)
        costs.setdefault(job.solver, []).append(np.inf if run.status[0] else max(run.iterations[0], 1))
    return {solver: np.array(iterations) for solver, iterations in costs.items()}


@claim("One. On a round bowl")
def _(scene):
    assert counts(scene) == {"SD": 1}


@claim("more than 50 steps. Each step is at right angles")
def _(scene):
    assert 50 < counts(scene)["SD"] < np.inf
    assert corners(scene, "SD", np.eye(2)) == pytest.approx(90)
    for a in (20, 100, 400, 1000):
        assert counts(with_constants(scene, a=a))["SD"] == pytest.approx(a / 10 * counts(scene)["SD"], rel=0.03)


@claim("Two. The second direction")
def _(scene):
    hybrid, steepest = run_scene(scene).tracks
    assert {counts(with_constants(scene, a=a))["HCDHZ"] for a in (0.1, 10, 1000)} == {2}
    assert hybrid.iterates[1] == pytest.approx(steepest.iterates[1])


@claim("they close to less than 45°")
def _(scene):
    assert corners(scene, "SD", np.eye(2))[:20] == pytest.approx(90)
    assert corners(scene, "SD", hessian(scene)).max() < 45


@claim("Exactly 90°")
def _(scene):
    (plain,), (stretched,) = (corners(scene, "HCDHZ", metric) for metric in (np.eye(2), hessian(scene)))
    assert plain > 100 and stretched == pytest.approx(90)


@claim("Only HS does")
def _(scene):
    assert results(scene)["HS"].trace.alpha[0] < 0.9 * results(varied(scene, search="exact"))["HS"].trace.alpha[0]
    assert corners(varied(scene, maxiter=2), "HS", hessian(scene)) == pytest.approx([90])
    assert corners(varied(scene, maxiter=2), "CD", hessian(scene))[0] > 100
    assert min(counts(scene).values()) > 2


@claim("Three. A cubic")
def _(scene):
    assert (scene.objective().n, set(eigenvalues(scene).round(6))) == (60, {1, 10, 100})
    assert counts(scene) == {"HCDHZ": 3}


@claim("Fewer than 20.")
def _(scene):
    assert len(set(eigenvalues(scene).round(6))) == 60
    assert 3 < counts(scene)["HCDHZ"] < 20


@claim("No, more than 40.")
def _(scene):
    assert eigenvalues(scene) == pytest.approx(np.linspace(1, 100, 60))
    assert 40 < counts(scene)["HCDHZ"] <= 60


@claim("by about 100, like κ. HCDHZ's by about 10")
def _(scene):
    before = counts(with_constants(scene, kappa=4))
    assert before == pytest.approx({"HCDHZ": 15, "SD": 30}, rel=0.1)
    assert counts(scene) == pytest.approx({"HCDHZ": 10 * before["HCDHZ"], "SD": 100 * before["SD"]}, rel=0.15)


@claim("s = 3 makes the bowl round")
def _(scene):
    for s in (1, 2.5, 3, 3.5):
        scaled = with_constants(scene, s=s)
        assert (max(counts(scaled).values()) == 1) == (s == 3)
        assert results(scaled)["HCDHZ"].x / [1, s] == pytest.approx([9, 1])


@claim("More than 50. With κ in the thousands")
def _(scene):
    assert scene.objective().n == 50 and 1000 < np.linalg.cond(hessian(scene)) < 10_000
    assert 50 < counts(scene)["HCDHZ"] < np.inf


@claim("κ falls below 3, and fewer than 12 steps find the same u. At p = 2")
def _(scene):
    scenes = {p: with_constants(scene, p=p) for p in (0, 0.5, 0.9, 1, 1.1, 1.5, 2)}
    steps = {p: counts(each)["HCDHZ"] for p, each in scenes.items()}
    kappa = {p: np.linalg.cond(hessian(each)) for p, each in scenes.items()}
    assert min(steps, key=steps.get) == 1 and steps[1] < 12 and kappa[1] < 3
    assert np.ptp(np.diag(hessian(scenes[1]))) < 1e-9
    assert results(scenes[1])["HCDHZ"].x / np.arange(1, 51) == pytest.approx(results(scene)["HCDHZ"].x, abs=1e-5)
    assert kappa[2] == pytest.approx(kappa[0], rel=0.3)


@claim("At step 6, in one plunge, and all three together")
def _(scene):
    assert set(counts(scene).values()) == {6}
    assert results(scene)["HCDHZ"].trace.grad_norm[5] > 1e-2
    assert parting_step(run_scene(scene)) is None


@claim("No, 2.")
def _(scene):
    assert scene.objective().n == 100
    assert set(counts(scene).values()) == {2}


@claim("No, more than six")
def _(scene):
    assert all(6 < count < np.inf for count in counts(scene).values())


@claim("from 0.9 to 1.1")
def _(scene):
    assert band(scene) == [0.9, 1.1]


@claim("from 0.1 to 1.9")
def _(scene):
    assert band(varied(scene, sigma=0.9)) == [0.1, 1.9]


@claim("the band stops exactly at the bottom")
def _(scene):
    assert band(varied(scene, delta=0.5)) == [0.1, 1.0]


@claim("About three.")
def _(scene):
    assert round(results(scene)["HCDHZ"].nfev / counts(scene)["HCDHZ"]) == 3


@claim("More steps, but fewer evaluations: a step now costs only about two")
def _(scene):
    tight, loose = results(varied(scene, sigma=0.01))["HCDHZ"], results(scene)["HCDHZ"]
    assert round(loose.nfev / loose.nit) == 2
    assert tight.success and loose.success
    assert tight.nit < loose.nit
    assert loose.nfev < tight.nfev


@claim("β stays near 1, the poor direction is kept, and the steps shrink further")
def _(scene):
    result = results(scene)["CD"]
    lengths = np.linalg.norm(np.diff(run_scene(scene).tracks[0].iterates, axis=0), axis=1)
    assert (result.status, result.nit) == (Status.ITERATIONS_SPENT, 300)
    assert not result.trace.restarted.any()
    assert np.median(result.trace.beta[-100:]) == pytest.approx(1, abs=0.05)
    assert np.median(lengths[-50:]) < np.median(lengths[:50]) / 3


@claim("It converges in fewer than 100 steps")
def _(scene):
    assert counts(scene)["CD"] < 100


@claim("both converge in fewer than 60 steps")
def _(scene):
    steps = counts(scene)
    assert max(steps["HCDHZ"], steps["HZ"]) < 60
    assert steps["CD"] == np.inf


@claim("always the middle one. This run has all three cases")
def _(scene):
    columns = step_columns(results(scene)["HCDHZ"])
    assert columns["beta"] == pytest.approx(np.median([columns[f"beta_{rule}"] for rule in ("hs", "hz", "cd")], axis=0))
    assert columns["theta_case"][0] == ThetaCase.CLIPPED_TO_1
    assert {ThetaCase.INTERIOR, ThetaCase.CLIPPED_TO_0, ThetaCase.CLIPPED_TO_1} <= set(columns["theta_case"])


@claim("On about half")
def _(scene):
    assert 0.4 <= results(scene)["HCDHZ"].trace.restarted.mean() <= 0.65


@claim("0/0, until the run ends")
def _(scene):
    assert set(step_columns(results(scene)["HCDHZ"])["theta_case"][:-1]) == {ThetaCase.UNDETERMINED}


@claim("β_HZ is not β_HS, and the paths part")
def _(scene):
    for pair in [("HCDHZ", "HZ"), ("HCDHZ", "HS"), ("HZ", "HS")]:
        assert parting_step(run_scene(varied(scene, methods=pair))) is not None


@claim("HCDHZ, HZ and HS coincide, with θ = 0")
def _(scene):
    assert parting_step(run_scene(varied(scene, methods=("HCDHZ", "HZ", "HS")))) is None
    assert parting_step(run_scene(varied(scene, methods=("HCDHZ", "CD")))) is not None
    columns = step_columns(results(scene)["HCDHZ"])
    assert columns["theta"][columns["theta_case"] != ThetaCase.UNDETERMINED].max() < 1e-3


@claim("Each finds a minimum, but not the same one")
def _(scene):
    assert list(run_scene(scene).end_kinds.values()) == ["minimum"] * 3
    assert np.ptp([result.x for result in results(scene).values()], axis=0).max() > 1


@claim("they end together")
def _(scene):
    assert np.ptp([result.x for result in results(scene).values()], axis=0).max() < 1e-4
    ends = [results(varied(scene, x0=start))["HCDHZ"].x for start in lesson("minima").stages[1].starts]
    assert np.ptp(ends, axis=0).max() > 1


@claim("they converge to the saddle")
def _(scene):
    assert list(run_scene(scene).end_kinds.values()) == ["saddle"] * 3
    for start in lesson("minima").stages[2].starts[1:]:
        assert list(run_scene(varied(scene, x0=start)).end_kinds.values()) == ["minimum"] * 3


@claim("Two. The model is linear")
def _(scene):
    t, y = (scene.objective().arrays[name] for name in "ty")
    assert counts(scene) == {"HCDHZ": 2}
    assert results(scene)["HCDHZ"].x == pytest.approx(np.polyfit(t, y, 1)[::-1])


@claim("f stops near 0.4, which is the noise, and a and k come within 2%")
def _(scene):
    t, y = (scene.objective().arrays[name] for name in "ty")
    noisy, clean = (results(each)["HCDHZ"] for each in (scene, with_constants(scene, scatter=0)))
    rates = np.linspace(0.6, 1, 40_001)  # for each k the best a is a projection
    decays = np.exp(-np.outer(rates, t))
    heights = decays @ y / (decays**2).sum(axis=1)
    best = np.argmin(((heights[:, None] * decays - y) ** 2).sum(axis=1))
    assert noisy.x == pytest.approx([heights[best], rates[best]], rel=1e-4)
    assert noisy.x == pytest.approx([3, 0.8], rel=0.02)
    assert (noisy.fun, sum((y - 3 * np.exp(-0.8 * t)) ** 2)) == pytest.approx((0.4, 0.4), rel=0.1)
    assert clean.x == pytest.approx([3, 0.8]) and clean.fun < 1e-12


@claim("It converges to a true minimum, and the curve does not fit")
def _(scene):
    wrong, right = (results(each)["HCDHZ"] for each in (scene, varied(scene, x0="1, 2.6")))
    assert run_scene(scene).end_kinds == {"HCDHZ": "minimum"}
    assert right.x == pytest.approx([1, 3], rel=0.05) and wrong.fun > 20 * right.fun


@claim("a convex f has no false valley. The best line still gets some points wrong")
def _(scene):
    u, v, y = (scene.objective().arrays[name] for name in "uvy")
    best = results(scene)["HCDHZ"].x
    for start in ("9, 9, 9", "-20, 5, 0", "0, 0, -30"):
        assert results(varied(scene, x0=start))["HCDHZ"].x == pytest.approx(best, abs=1e-3)
    assert 0.05 < np.mean(np.sign(best @ [u, v, np.ones(120)]) != y) < 0.25


@claim("About 60, and after 10 the picture is already less than half as far")
def _(scene):
    assert (scene.objective().n, counts(scene)["HCDHZ"]) == (2304, pytest.approx(60, rel=0.15))
    early = results(varied(scene, maxiter=10))["HCDHZ"].x
    assert ring_error(scene, early) < ring_error(scene, scene.objective().arrays["y"]) / 2


@claim("No, the ring fades with the noise")
def _(scene):
    strong, mild = (results(with_constants(scene, **{"lambda": weight}))["HCDHZ"].x for weight in (1, 0.2))
    assert scene.objective().constants["lambda"] == 1
    assert ring_error(scene, strong) > ring_error(scene, mild)
    ring = scene.objective().arrays["S"].ravel() == 1
    assert strong[ring].mean() < 0.85 * mild[ring].mean()


@claim("More than five times as many, and the gap widens")
def _(scene):
    smooth, usual = (counts(with_constants(scene, eps=eps)) for eps in (0.1, 0.02))
    assert max(5, smooth["SD"] / smooth["HCDHZ"]) < usual["SD"] / usual["HCDHZ"] < np.inf


@claim("Hardly more steps at all, and CG keeps only a few vectors of 131 kB")
def _(scene):
    n = scene.objective().n
    assert (n, round(8 * n / 1e3), round(8 * n**2 / 1e9)) == (16_384, 131, 2)
    assert counts(scene)["HCDHZ"] < 1.2 * counts(lesson("image").stages[0].scene)["HCDHZ"]


@claim("CD's. Without restarts it jams, and solves fewer")
def _(scene):
    solved = {solver: np.isfinite(iterations).sum() for solver, iterations in study(scene).items()}
    assert solved["CD"] < min(solved["HCDHZ"], solved["HZ"])


@claim("the mean iterations are within a tenth")
def _(scene):
    iterations = np.array(list(study(varied(scene, who="all")).values()))
    solved = np.isfinite(iterations)
    means = np.exp(np.log(iterations[:, solved.all(axis=0)]).mean(axis=1))
    assert means.max() / means.min() < 1.1
    assert np.ptp(solved.mean(axis=1)) < 0.05


@claim("To just under 0.1, which is 2 over the largest eigenvalue")
def _(scene):
    assert eigenvalues(scene) == pytest.approx([2, 20])
    assert solved(scene, "SD").success
    assert solved(scene, "SD", step=0.099, maxiter=5000).success
    assert not solved(scene, "SD", step=0.1, maxiter=5000).success
    assert solved(scene, "SD", step=0.11).status is Status.DIVERGED


@claim("Five: 1, ½, ¼ and ⅛ all climb the far wall")
def _(scene):
    trace = solved(scene, "SD").trace
    trials = trace.moves[0].trials
    assert [trial.alpha for trial in trials] == [1, 1 / 2, 1 / 4, 1 / 8, 1 / 16]
    assert all(trial.value > trace.f[0] and trial.slope > 0 for trial in trials[:-1])


@claim("Backtracking: it can only shorten α = 1")
def _(scene):
    found = counts(scene)
    assert 2000 < found["backtracking"] < np.inf and found["Wolfe"] < 50


@claim("About 50. Its count grows like √κ")
def _(scene):
    steepest, ball = counts(scene).values()
    assert 180 < steepest < 220 and 45 <= ball <= 56
    (low, high), (plain, heavy) = eigenvalues(scene), map(scene.settings, scene.methods)
    roots = low**0.5, high**0.5
    best = 2 / (low + high), 4 / sum(roots) ** 2, (np.ptp(roots) / sum(roots)) ** 2
    assert (plain.step, heavy.step, heavy.momentum) == pytest.approx(best)


@claim("They settle on those very numbers within ten steps")
def _(scene):
    trace = solved(scene, "HCDHZ").trace
    assert eigenvalues(scene)[[0, -1]] == pytest.approx([1, 25], abs=1e-3)
    assert trace.alpha[10:] == pytest.approx(1 / 9, abs=5e-4) and len(trace.alpha) > 30
    assert trace.taken.beta[10:] == pytest.approx(4 / 9, abs=5e-4)


@claim("The ball diverges, since its step was made for eigenvalues up to 25")
def _(scene):
    (ours, ball), (doubled, thrown) = (results(one).values() for one in (scene, with_constants(scene, c=2)))
    assert ball.success and ours.nit <= ball.nit < 1.35 * ours.nit
    assert thrown.status is Status.DIVERGED
    assert doubled.trace.alpha[:20] == pytest.approx(ours.trace.alpha[:20] / 2)


@claim("Newton, Quasi-Newton, HCDHZ, and far behind them SD")
def _(scene):
    found = counts(scene)
    assert found["Newton"] < found["Quasi-Newton"] < found["HCDHZ"] < found["SD"] / 5


@claim("It is the dearest, and HCDHZ needs under a fifth of its evaluations")
def _(scene):
    newton, hybrid, steepest = results(scene).values()
    assert newton.success and hybrid.success and steepest.success and newton.nit < 10
    assert 5 * hybrid.nfev < newton.nfev > steepest.nfev
    assert newton.nfev - len(newton.trace.trials) - 1 >= 200 * newton.nit


@claim("Few: under a quarter")
def _(scene):
    found = counts(scene)
    assert 0.75 * found["HCDHZ"] < found["L-BFGS"] < found["HCDHZ"]
    assert 8 * scene.objective().n ** 2 == 200e6


@pytest.mark.parametrize("stage", STAGES)
def test_each_answer_is_true_also_from_starts_moved_by_rounding(stage, monkeypatch):
    (check,) = [check for words, check in CLAIMS.items() if words in stage.answer]
    assert stage.question
    check(stage.scene)
    exact = Scene.start
    for seed in range(1, 2 if stage.show == "profile" or stage.scene.objective().n > 100 else 6):
        monkeypatch.setattr(Scene, "start", lambda scene, seed=seed: moved(exact(scene), seed))
        # Another budget makes it another scene, so that no cache answers with the run from before.
        check(varied(stage.scene, seconds=60 + seed))


@pytest.mark.parametrize("stage", [stage for stage in STAGES if stage.values[0].scene.view != "auto"])
def test_the_view_that_a_stage_speaks_of_suits_its_formula(stage):
    assert suitable_views(stage.scene).choice(stage.scene.view) == stage.scene.view


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("preconditioning", {0: "3", 2: "1"}),
        ("wolfe", {1: "0.9", 2: "0.9 0.5"}),
        ("fit", {1: "0", 2: "1,2.6"}),
        ("eigenvalues", {3: "4"}),
    ],
)
def test_a_lesson_taken_home_holds_the_settings_that_it_asks_for(name, wanted):
    grids = grids_at_home(lesson(name))
    for number, setting in wanted.items():
        assert setting in grids[number]["cells"]
    assert all(len(slider["stops"]) > 1 for grid in grids for slider in grid["base"]["sliders"]["sliders"])


@pytest.mark.slow
def test_a_stage_in_3d_does_not_starve_the_others_of_settings():
    flat = lesson("jamming")
    first, *others = flat.stages
    in_3d = replace(flat, stages=(replace(first, scene=replace(first.scene, view="surface")), *others))
    for usual, beside in zip(grids_at_home(flat)[1:], grids_at_home(in_3d)[1:], strict=True):
        assert len(beside["cells"]) >= len(usual["cells"]) / 3


@pytest.mark.parametrize("stage", STAGES)
def test_no_stage_asks_for_what_a_take_home_page_cannot_do(stage):
    assert not re.search(r"(?i)\b(drag|pin)\b", f"{stage.text} {stage.question} {stage.answer}")


def grids_at_home(whole):
    page = take_home(whole)
    assert len(page.encode()) < MOST_BYTES
    return [stage["grid"] for stage in json.JSONDecoder().raw_decode(page.rpartition('"stages":')[2])[0]]
