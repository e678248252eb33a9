"""The compiled engine makes the runs that the interpreted one does, and can always be stopped."""

import itertools
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import hcdhz
from hcdhz import Status, engine
from hcdhz.engine import runner_for
from hcdhz.methods.directions import read_rule
from hcdhz.solver import RULES, SEARCHES, Settings
from tests.scenes import OWN_NAMES, rule_of

pytestmark = pytest.mark.usefixtures("compiled_engine")
ROSENBROCK = hcdhz.parse("100(y - x^2)^2 + (1 - x)^2")
BOWL = hcdhz.parse("sum(i x[i]^2/4 + cos(x[i] + x[i+1]), i=1..n-1) + x[n]^4", 30)
# SD needs far more steps on this than any test waits for.
ENDLESS = ("sum(i^2 x[i]^2, i=1..n)", np.ones(3000), "SD")
HEAVY = "sum(sum(sin(x[i] x[j]) exp(x[i] - x[j]), j=1..n), i=1..n)"


@pytest.mark.filterwarnings("ignore:No effect")
@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("method", [*OWN_NAMES, "HCDHZ; memory=3", "SSMBFGS; memory=2"])
def test_both_engines_record_the_same_first_steps(method, search):
    start, options = np.sin(np.arange(30.0)), {"search": search, "maxiter": 6, "restart": 0.6, "sigma": 0.4}
    options |= {"step": 0.01} if search == "fixed" else {}
    ours, theirs = (hcdhz.minimize(BOWL, start, method, compiled=compiled, **options) for compiled in (True, False))
    assert (ours.status, ours.nit) == (theirs.status, theirs.nit)
    slack = 1000 if method == "Newton" else 1  # its Hessian, by differences, magnifies the rounding
    assert ours.x == approx(theirs.x, abs=1e-7 * slack)
    assert ours.jac == approx(theirs.jac, abs=1e-6 * slack)
    for name in ("x", "f", "grad_norm", "steps", "beta", "restarts"):
        expected = approx(getattr(theirs.trace, name), rel=1e-6 * slack, abs=1e-7 * slack, nan_ok=True)
        assert getattr(ours.trace, name) == expected, name
    if search != "exact":  # whose last trials, and whose θ, are rounding
        assert ours.trace.trials == approx(theirs.trace.trials, rel=1e-6 * slack, abs=1e-9 * slack)
        assert ours.trace.first_trials.tolist() == theirs.trace.first_trials.tolist()
        assert ours.trace.theta == approx(theirs.trace.theta, rel=1e-5, abs=1e-8, nan_ok=True)
        assert ours.nfev == theirs.nfev


def test_a_typed_rule_runs_as_the_built_in_one_that_it_spells():
    start = np.array([-1.2, 1])
    typed, built_in = (
        runner_for(ROSENBROCK, rule).solve(start, Settings()) for rule in (read_rule("py/gg"), RULES["PRP"])
    )
    assert np.array_equal(typed.trace.f, built_in.trace.f)


def test_a_long_record_is_whole_however_it_is_watched():
    start = np.ones(30)
    settings, batches, seen = Settings(gtol=0, maxiter=1500, sigma=0.9, search="weak"), [], []
    f = hcdhz.parse("sum(i^3 x[i]^2, i=1..n)", 30)
    runner = runner_for(f, RULES["SD"])
    visited = runner.solve(start, settings, visitor=lambda first, x, g, d: batches.append((first, x.copy(), -d == g)))
    observed = runner.solve(start, settings, lambda x, value, g, d: seen.append((*x, value)), keep_x=True)
    assert visited.nit == 1500 and len(batches) > 2
    assert [first for first, _, _ in batches] == np.cumsum([0] + [len(x) for _, x, _ in batches[:-1]]).tolist()
    assert all(is_downhill.all() for _, _, is_downhill in batches)
    assert np.array_equal(np.vstack([x for _, x, _ in batches]), observed.trace.x)
    assert np.array_equal(seen, np.column_stack([observed.trace.x, visited.trace.f]))
    assert visited.trace.f == approx(f.values(observed.trace.x.T))
    assert np.array_equal(visited.trace.trials[visited.trace.first_trials[1:] - 1, 1], visited.trace.f[1:])
    assert np.array_equal(pickle.loads(pickle.dumps(visited)).trace.alpha, observed.trace.alpha)


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize("search", ["strong", "exact"])
def test_many_runs_in_one_call_have_the_bits_of_single_ones(compiled, search):
    runner, settings = (
        runner_for(ROSENBROCK, rule_of("PRP+"), compiled=compiled),
        Settings(search=search, maxiter=25),
    )
    starts, sigmas, thresholds = [[-1.2, 1], [3, 3], [1, 1], [1e200, 0]], [0.1, 0.9, 0.5, 0.2], [0.2, np.inf, 0, 1]
    many = runner.outcomes(starts, settings, {"sigma": sigmas, "restart": thresholds})
    for k, start in enumerate(starts):
        one = runner.solve(np.array(start, float), replace(settings, sigma=sigmas[k], restart=[0.2, None, 0, 1][k]))
        expected = one.status, one.nit, one.nfev, one.fun, np.abs(one.jac).max(), one.x
        np.testing.assert_equal([column[k] for column in many], expected)
    with pytest.raises(ValueError, match="0 < δ < σ < 1"):
        runner.outcomes(starts[0], settings, {"sigma": [0.5, 1e-5 if search == "strong" else 0]})
    with pytest.raises(ValueError, match="2 variables"):
        runner.outcomes([1, 2, 3], settings)


def test_any_number_of_threads_gives_the_same_bits():
    runner, starts = runner_for(BOWL, read_rule("max(0, min(PRP, FR))")), np.random.default_rng(0).normal(size=(64, 30))
    alone = runner.outcomes(starts, Settings())
    with ThreadPoolExecutor(4) as threads:
        parts = list(threads.map(lambda rows: runner.outcomes(rows, Settings()), np.split(starts, 16)))
    np.testing.assert_equal([np.concatenate(column) for column in zip(*parts, strict=True)], list(alone))


def test_new_formulas_and_rules_compile_nothing():
    from numba.core import event

    with event.install_recorder("numba:compile") as recorder:
        f = hcdhz.parse("sum(atan(x[i] - i/7)^2, i=1..n)", 9)
        assert runner_for(f, read_rule("HS/2 + DY/2.0001")).solve(np.zeros(9), Settings(maxiter=500.0)).success
        assert hcdhz.minimize("cosh(q - 1.25)", np.float32([3]), compiled=True, callback=print).success
        assert engine.values(f, np.ones((9, 3), int)[:, ::2]).shape == (2,)
    assert not recorder.buffer


@pytest.mark.parametrize("budget", [1, 2, 7])
def test_the_evaluation_budget(budget):
    ours, theirs = (hcdhz.minimize(ROSENBROCK, [-1.2, 1], maxfev=budget, compiled=on) for on in (True, False))
    assert (ours.status, ours.nfev, ours.nit) == (Status.EVALUATIONS_SPENT, budget, theirs.nit)
    assert ours.x == approx(theirs.x)


@pytest.fixture
def ticking(monkeypatch):
    """A clock that gains a second whenever it is read, and so once for every few milliseconds of compiled work."""
    ticks = itertools.count()
    monkeypatch.setattr(time, "perf_counter", lambda: next(ticks))


def test_the_time_budget_ends_a_run_at_its_lowest_point(ticking):
    result = hcdhz.minimize(*ENDLESS, seconds=2.5, maxiter=10**9, compiled=True)
    assert result.status is Status.TIME_SPENT
    assert result.fun <= result.trace.f[-1] < result.trace.f[0]
    assert result.nfev == len(result.trace.trials) + 1


def test_each_of_many_runs_has_a_time_budget_of_its_own(ticking):
    runner = runner_for(hcdhz.parse(ENDLESS[0], 3000), RULES["SD"])
    many = runner.outcomes([np.ones(3000), np.zeros(3000), np.ones(3000)], Settings(seconds=1.5, maxiter=10**9))
    assert many.status.tolist() == [Status.TIME_SPENT, Status.CONVERGED, Status.TIME_SPENT]
    assert many.iterations[2] > many.iterations[0] / 2


def test_a_heavy_evaluation_is_broken_off_and_not_recorded(ticking):
    result = hcdhz.minimize(HEAVY, np.linspace(0, 1, 1100), seconds=2, compiled=True)
    assert (result.status, result.nfev, len(result.trace.trials)) == (Status.TIME_SPENT, 1, 0)
    assert np.isfinite(result.jac).all()


def test_a_check_can_abandon_any_compiled_work():
    def check():
        raise TimeoutError

    heavy, x = hcdhz.parse(HEAVY, 1100), np.linspace(0, 1, 1100)
    for work in (
        lambda: runner_for(heavy, RULES["HZ"]).solve(x, Settings(maxiter=0), check=check),
        lambda: engine.values(heavy, x[:, None], check),
        lambda: runner_for(ROSENBROCK, RULES["HZ"]).outcomes(np.zeros((10**5, 2)), Settings(), check=check),
    ):
        with pytest.raises(TimeoutError):
            work()


def test_ctrl_c_reaches_the_caller_and_other_threads_run_meanwhile():
    runner = runner_for(hcdhz.parse(ENDLESS[0], 3000), RULES["SD"])
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
            runner.outcomes(ENDLESS[1], Settings(maxiter=10**9, seconds=60))
    finally:
        signal.signal(signal.SIGINT, usual)


def test_a_callback_can_stop_a_compiled_run():
    def stop(intermediate_result):
        if intermediate_result.fun < 1:
            raise StopIteration

    result = hcdhz.minimize(ROSENBROCK, [-1.2, 1], callback=stop, compiled=True)
    assert result.status is Status.STOPPED
    assert result.fun < 1 <= result.trace.f[-2]


def test_a_callable_cannot_be_compiled():
    with pytest.raises(ValueError, match="needs a formula"):
        hcdhz.minimize(lambda x: x @ x, [1], compiled=True)
