"""Which runs a study makes, and what one run measures."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize, rosen, rosen_der

from hcdhz.scene import Scene
from hcdhz.show.comparison import run_scene
from hcdhz.solver import Status
from hcdhz.study import plan
from hcdhz.study.analysis.scores import function_of
from hcdhz.study.execution.measure import count, measure
from hcdhz.study.execution.pool import run_each
from tests.scenes import contestant, methods_of, scene_of

ROSENBROCK = plan.own_instance(Scene())


def run_of(text, scene=None, instance=ROSENBROCK):
    return plan.jobs_of([instance], [contestant(text, scene or Scene())])[0]


def test_every_size_and_start_has_a_name_of_its_own():
    runs = plan.jobs_of(plan.instances(plan.chosen_problems(), [2, 3, 100, 1000]), [contestant("HZ", Scene())], 2)
    assert len({run.problem for run in runs}) == len(runs)
    assert {function_of(run.problem) for run in runs} == {problem.name for problem in plan.chosen_problems()}


def test_the_default_study_has_at_least_twenty_problems_at_several_sizes():
    assert len(plan.instances(plan.chosen_problems(plan.TAGS), plan.SIZES)) >= 20 * 3


def test_problems_are_picked_by_any_tag_or_by_name():
    picked = plan.chosen_problems(["Quadratic", "mgh"], ["arwhead"])
    assert all({"quadratic", "mgh"} & set(problem.tags) or problem.name == "ARWHEAD" for problem in picked)
    assert {"ARWHEAD", "Extended Rosenbrock"} < {problem.name for problem in picked}


def test_a_contestant_keeps_its_own_settings_and_takes_the_rest_from_the_scene():
    scene = scene_of(delta=0.01)
    variant = contestant(" hz ; Sigma = 0.4;restart=0.5", scene, who="hcdhz")
    assert variant.name == "HZ (sigma=0.4, restart=0.5)"
    assert (variant.settings.sigma, variant.settings.delta, variant.settings.restart) == (0.4, 0.01, 0.5)
    assert contestant("HZ", scene, who="hcdhz").settings.restart is None


def test_one_name_is_one_solver():
    assert len(plan.jobs_of([ROSENBROCK], [contestant("HZ"), contestant("hz")])) == 1
    with pytest.raises(ValueError, match="Two different solvers are called HZ"):
        plan.jobs_of([ROSENBROCK], [contestant("HZ"), contestant("CD; name=HZ")])
    with pytest.raises(ValueError, match="kept for the noise floor"):
        plan.jobs_of([ROSENBROCK], [contestant("CD; name=HZ (nudged)"), contestant("HZ")])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "needs a name"),
        ("HZZ", "HZZ"),
        ("max(0, PRP", "Solver max"),
        ("HZ; sigma=2", "0 < δ < σ < 1"),
        ("HZ; sigma", "not a number"),
        ("HZ; gtol=1", "not a setting of one method"),
        ("SciPy-CG; sigma=0.4", "takes no settings"),
    ],
)
def test_a_bad_contestant_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        plan.Plan(plan.read_solvers([text])).jobs()


def test_a_typed_rule_runs_as_the_rule_that_it_spells_out():
    assert measure(run_of("pp/gg"))[:5] == measure(run_of("FR"))[:5] != measure(run_of("PRP"))[:5]


@pytest.mark.parametrize(
    "text", ["t = 0.1; HS - t alpha pd/dy; sigma=0.4", "t = 0.1\nbeta = HS - t alpha pd/dy; sigma=0.4"]
)
def test_a_typed_rule_may_have_definitions_before_its_settings(text):
    assert run_of(text).contestant.settings.sigma == 0.4
    assert count(run_of(text))[:3] == count(run_of("DL; sigma=0.4"))[:3] != count(run_of("DL"))[:3]


def test_the_twin_is_our_first_rule_from_starts_that_differ_by_rounding_alone():
    solvers = [contestant(name, scene_of(maxiter=0)) for name in ("SciPy-CG", "HZ", "CD")]
    jobs = plan.jobs_of([ROSENBROCK], solvers, noise=True)
    assert [job.solver for job in jobs] == ["SciPy-CG", "HZ", "CD", "HZ (nudged)"]
    assert count(jobs[1]).f == pytest.approx(rosen([-1.2, 1]), rel=1e-14)
    assert 0 < abs(count(jobs[3]).f - count(jobs[1]).f) <= 1.2e-12 * np.abs(rosen_der([-1.2, 1])).sum()


def test_a_size_that_a_solver_cannot_take_is_refused_before_any_run():
    with pytest.raises(ValueError, match="BFGS keeps"):
        plan.Plan(sizes=plan.PAPER_SIZES, methods=methods_of("HZ", "BFGS")).jobs()


def test_a_run_in_a_study_is_the_run_that_explore_shows():
    problems = plan.instances(plan.chosen_problems(["mgh"]), [8])
    runs = plan.jobs_of(problems, [contestant("HCDHZ", scene_of(maxiter=200))], perturbed=1)
    for run, outcome in zip(runs, run_each(measure, runs), strict=True):
        shown = run_scene(run.scene()).tracks[0].result
        assert (outcome.iterations, outcome.evaluations, outcome.f) == (shown.nit, shown.nfev, shown.fun)


@pytest.mark.parametrize(("name", "method", "options"), [("SciPy-CG", "CG", {}), ("L-BFGS-B", "L-BFGS-B", {"ftol": 0})])
def test_scipys_solvers_meet_our_stopping_test_and_budgets(name, method, options):
    outcome = measure(run_of(name))
    direct = minimize(rosen, [-1.2, 1], jac=rosen_der, method=method, options=options | {"gtol": 1e-6})
    assert outcome.solved
    assert outcome.gradient_norm <= 1e-6
    assert outcome.f <= 1e-11  # near the minimum, f ≤ ‖g‖² / 0.8
    assert (outcome.iterations, outcome.evaluations) == pytest.approx((direct.nit, direct.nfev), rel=0.2)
    assert measure(run_of(name, scene_of(maxiter=3))).status is Status.ITERATIONS_SPENT
    assert measure(run_of(name, scene_of(seconds=1e-9))).status is Status.TIME_SPENT
    # Here f stops falling long before the gradient is small, which L-BFGS-B calls success.
    assert not measure(run_of(name, instance=replace(ROSENBROCK, formula=f"1e30 + {Scene.formula}"))).solved


@pytest.mark.slow
def test_a_clusters_workers_need_none_of_the_heavy_packages():
    script = (
        "import sys, hcdhz.study.execution.cluster, hcdhz.study.execution.measure;"
        "print(*sorted({'streamlit', 'plotly', 'pandas', 'scipy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"
