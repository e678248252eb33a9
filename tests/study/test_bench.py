"""`hcdhz bench`, as a user types it."""

import os
import signal
import subprocess
import sys

import pandas as pd
import pytest

from hcdhz.cli import main
from hcdhz.methods.rows import with_restarts_for
from hcdhz.solver import Settings
from hcdhz.study import plan
from hcdhz.study.execution import terminal
from hcdhz.study.threads import ONE_THREAD
from tests.scenes import RULE_NAMES, methods_of, scene_of
from tests.study.calls import TELLS_ITS_THREADS, eventually, fail_on_cd

SMALL = ["bench", "--problems", "arwhead", "--sizes", "4", "--out"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C cannot be sent to one process there")
def test_a_running_study_keeps_others_from_its_file_and_resumes_after_ctrl_c(tmp_path, capsys):
    path = tmp_path / "r.csv"
    # With no tolerance, steepest descent at the last size runs for minutes.
    study = ["bench", "--problems", "DIXON3DQ", "--solvers", "SD", "--gtol", "0", "--maxiter", "20000"]
    study += ["--seconds", "120", "--out", str(path), "--sizes", "3", "4"]
    command = [sys.executable, "-m", "hcdhz", *study, "1000000"]
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job's children would ignore it
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    signal.signal(signal.SIGINT, usual)
    with process:
        try:
            eventually(lambda: process.poll() is not None or (path.exists() and path.read_bytes().count(b"\r\n") == 3))
            assert main([*study, "5"]) == 1
            assert "Another hcdhz bench is writing" in capsys.readouterr().err
            process.send_signal(signal.SIGINT)
            complaints = process.communicate(timeout=30)[1]
        finally:
            process.kill()
    assert process.returncode == 130
    assert "the same command resumes" in complaints
    assert "Traceback" not in complaints
    before = path.read_bytes()

    assert main([*study, "5"]) == 0
    assert "already holds 2 of the 3" in capsys.readouterr().err
    assert path.read_bytes().startswith(before)
    assert list(pd.read_csv(path)["n"]) == [3, 4, 5]
    assert list(tmp_path.iterdir()) == [path]


def test_a_lost_run_is_reported_and_the_others_are_kept_in_the_studys_order(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(terminal, "measure", fail_on_cd)
    assert main([*SMALL, str(tmp_path / "r"), "--workers", "3"]) == 1
    assert "Lost CD on ARWHEAD (n=4): no such number" in capsys.readouterr().err
    table = pd.read_csv(tmp_path / "r")
    assert list(zip(table["solver"], table["solved"], strict=True)) == [("HCDHZ", 1), ("HZ", 1), ("CD", 0)]


def test_every_rule_and_the_noise_floor_can_be_asked_for(tmp_path):
    assert main([*SMALL, str(tmp_path / "r"), "--solvers", "HZ", "all", "--noise"]) == 0
    solvers = list(pd.read_csv(tmp_path / "r")["solver"])
    assert solvers == ["HZ", *(name for name in RULE_NAMES if name != "HZ"), "HZ (nudged)"]


@pytest.mark.parametrize(
    "choice",
    [
        plan.Plan(),
        plan.Plan(tags=(), sizes=(4,), noise=True),
        plan.Plan(sizes=(), own=plan.own_instance(scene_of("x^4", "1"))),
        plan.Plan(
            with_restarts_for("hcdhz", methods_of("-pp/gd", "t = 1; t HZ; search=weak", "SciPy-CG")),
            plan.budgeted(Settings(sigma=0.3, restart=None), 50),
            tags=("mgh",),
            names=("ARWHEAD",),
            perturbed=2,
            own=plan.own_instance(scene_of("-x + x^4 + (x-y)^2", "-2, 3", jitter=1)),
        ),
    ],
)
def test_a_studys_arguments_give_the_same_study(choice, monkeypatch):
    asked = []
    monkeypatch.setattr(terminal, "bench", lambda jobs, *_: asked.append(jobs))
    assert main(["bench", *choice.arguments(), "--out", "r.csv"]) == 0
    assert asked == [choice.jobs()]


def test_the_two_norm_stops_every_kind_of_solver_and_is_kept_apart_from_the_other(tmp_path, capsys):
    # All 400 entries of g are alike, so its 2-norm is 20 times its largest entry, and a quartic's falls slowly.
    study = ["bench", "--problems=ARWHEAD", "--sizes=2", "--own=?f=sum(x[i]^4,i=1..n)&n=400&x0=1", "--gtol=1e-2"]
    solvers = ["--solvers", "SD; search=fixed; step=0.1", "BFGS", "L-BFGS-B"]
    two, other = tmp_path / "two.csv", tmp_path / "inf.csv"
    assert main([*study, *solvers, "--norm", "2", "--out", str(two)]) == 0
    runs = pd.read_csv(two).query("n == 400")
    assert runs["solved"].all() and (runs["gradient_norm"] <= 1e-2).all()
    assert list(runs["gradient_norm"]) == pytest.approx(list(20 * 4 * (runs["f"] / 400) ** 0.75))
    assert main([*study, "--out", str(two)]) == 1
    assert "with norm = '2'" in capsys.readouterr().err
    assert main([*study, "--out", str(other)]) == 0
    assert main(["profile", str(two), str(other)]) == 0
    assert "against HCDHZ: no verdict, as they ran with different norm (2, inf)" in capsys.readouterr().out


def test_each_solver_is_first_on_a_problem_equally_often(monkeypatch, tmp_path):
    made, measure = [], terminal.measure
    monkeypatch.setattr(terminal, "measure", lambda job: made.append(job.solver) or measure(job))
    assert main([*SMALL, str(tmp_path / "r"), "--sizes", "4", "5", "6", "--workers", "1"]) == 0
    assert [sorted(made[place::3]) for place in range(3)] == [["CD", "HCDHZ", "HZ"]] * 3
    assert list(pd.read_csv(tmp_path / "r")["solver"]) == ["HCDHZ", "HZ", "CD"] * 3


@pytest.mark.slow
def test_the_command_holds_blas_to_one_thread_whatever_the_environment_asks(tmp_path):
    pytest.importorskip("threadpoolctl")
    (tmp_path / "blas.py").write_text(TELLS_ITS_THREADS)
    command = [sys.executable, "-m", "hcdhz", *SMALL, tmp_path / "r", "--solvers", f"{tmp_path / 'blas.py'}:solve"]
    subprocess.run(command, env=os.environ | dict.fromkeys(ONE_THREAD, "2"), check=True, capture_output=True)
    assert list(pd.read_csv(tmp_path / "r")["outcome"]) == ["gave up: {1}"]
