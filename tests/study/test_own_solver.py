"""`hcdhz bench --solvers FILE.py:NAME`."""

import os
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hcdhz
from hcdhz.cli import main
from hcdhz.cli.solver import read_own_solver
from hcdhz.methods import read_method

MANUAL = Path(__file__).parents[2] / "docs" / "profiles.md"
# On ‖x‖² from (1, 1), halving x leaves ‖g‖∞ = 2^(1 − k), which passes 1e-6 at k = 21, and ‖g‖₂ does at k = 22.
BOWL = ["--problems", "ARWHEAD", "--sizes", "2", "--own", "?f=x^2%2By^2&x0=1,1"]
SOLVERS = """

import numpy as np

def halving(fun, x0, jac, callback):
    while True:
        fun(x0)
        x0 -= jac(x0) / 4
        callback(x0)

def stubborn(fun, x0, jac, callback, **options):
    try:
        halving(fun, x0, jac, callback)
    except BaseException:
        return {"x": x0 + 5, "nit": 1}

def silent(fun, x0, jac, gtol, **options):
    for k in range(30):
        x0 = x0 - jac(x0) / 4
    return {"x": x0, "nit": 30, "nfev": 1, "success": False}

def liar(fun, x0, args=(), **options):
    return {"x": x0, "fun": 0.0, "nit": 1, "success": True, "message": "Done"}

def bare(fun, x0):
    return 0 * x0

def endless(fun, x0):
    while True:
        fun(x0)

def raising(fun, x0):
    fun(x0 + 1)
    return np.linalg.inv(np.zeros((2, 2)))

def leaving(fun, x0):
    raise SystemExit(3)

def forgetful(fun, x0):
    pass
"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(SOLVERS)


def on_the_bowl(name, *flags):
    assert main(["bench", *BOWL, "--solvers", f"mine.py:{name}", *flags, "--out", "r.csv"]) == 0
    return pd.read_csv("r.csv").iloc[0]


@pytest.mark.parametrize(
    ("name", "flags", "outcome", "iterations", "evaluations"),
    [
        ("halving", [], "converged", 21, 21),
        ("halving", ["--norm", "2"], "converged", 22, 22),
        ("halving", ["--maxiter", "5"], "out of iterations", 5, 5),
        ("stubborn", [], "converged", 21, 21),
        ("silent", [], "converged", 30, 30),
        ("silent", ["--maxiter", "29"], "out of iterations", 30, 30),
        ("liar", [], "gave up: Done", 1, 1),
        ("endless", ["--seconds=0.05"], "out of time", 0, 1),
        ("raising", [], "error: line 34 of mine.py raised LinAlgError: Singular matrix.", 0, 2),
        ("leaving", [], "error: line 37 of mine.py raised SystemExit: 3.", 0, 1),
        ("forgetful", [], "error: it returned NoneType, with no x of 2 numbers", 0, 1),
    ],
)
def test_we_count_and_judge_whatever_the_solver_says(name, flags, outcome, iterations, evaluations, capsys):
    run = on_the_bowl(name, *flags)
    assert (run.outcome, run.iterations, run.evaluations) == (outcome, iterations, evaluations)
    assert run.solved == (outcome == "converged")
    assert capsys.readouterr().err.count(outcome) == outcome.startswith("error")


def test_iterations_that_nobody_told_are_not_made_up(capsys):
    run = on_the_bowl("bare")
    assert run.solved and np.isnan(run.iterations)
    assert "Return nit, or call callback" in capsys.readouterr().err


def test_a_file_resumes_until_the_solver_or_its_neighbour_changes(capsys):
    Path("steps_of_mine.py").write_text("FACTOR = 0.5\n")
    solver = "def solve(fun, x0, callback):\n    from steps_of_mine import FACTOR\n"
    solver += "    for k in range(1, 99):\n        callback(x0 * FACTOR**k)\n    return x0\n"
    Path("mine.py").write_text(solver)
    command = ["bench", *BOWL, "--out", "r.csv", "--solvers"]
    assert main([*command, "mine.py:solve"]) == 0
    Path("mine.py").write_bytes(solver.replace("\n", "\r\n").encode())
    assert main([*command, "./mine.py:solve", "HZ"]) == 0
    assert "already holds 2 of the 4" in capsys.readouterr().err
    before = Path("r.csv").read_bytes()
    for file, text in [("steps_of_mine.py", "FACTOR = 0.25\n"), ("mine.py", solver.replace("99", "98"))]:
        Path(file).write_text(text)
        assert main([*command, "mine.py:solve", "CD"]) == 1
        assert "whose source has changed" in capsys.readouterr().err
        assert Path("r.csv").read_bytes() == before
    assert main([*command, "mine.py:solve; name=second"]) == 0
    runs = pd.read_csv("r.csv", index_col=[0, 1]).loc["Your objective (n=2)", "iterations"]
    assert (runs["mine.py:solve"], runs["second"]) == (21, 11)


@pytest.mark.slow
def test_a_solver_travels_with_its_source_to_where_its_files_are_not():
    Path("far/parts_of_far").mkdir(parents=True)
    Path("far/far.py").write_text("from parts_of_far import answer\nsolve = lambda: answer\n")
    Path("far/parts_of_far/__init__.py").write_text("from .deep import answer\n")
    Path("far/parts_of_far/deep.py").write_text("answer = 42\n")
    sent = pickle.dumps(read_own_solver("far/far.py:solve").direction.solver)
    shutil.rmtree("far")
    run = "import pickle, sys; print(pickle.load(sys.stdin.buffer).load()())"
    environment = os.environ | {"PYTHONPATH": str(MANUAL.parents[1])}
    assert subprocess.check_output([sys.executable, "-c", run], input=sent, env=environment).strip() == b"42"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("mine.py", "as in mine.py:solve"),
        ("mine.py:solve", "has no solve. It defines halving"),
        ("absent.py:solve", "absent.py"),
        ("mine.py:liar; sigma=0.4", "takes only name="),
        ("broken.py:solve", "line 2 of broken.py raised SyntaxError"),
    ],
)
def test_a_solver_that_cannot_be_loaded_is_refused_before_any_run(text, cause, capsys):
    Path("broken.py").write_text("\ndef solve(:\n")
    assert main(["bench", "--solvers", text, "--out", "r.csv"]) == 1
    assert cause in capsys.readouterr().err
    assert not Path("r.csv").exists()


def test_no_spelling_outside_the_command_line_loads_code():
    Path("mine.py").write_text("open('loaded', 'w')")
    with pytest.raises(ValueError):
        read_method("mine.py:solve")
    assert not Path("loaded").exists()


def test_the_manuals_cg_descent_makes_the_runs_that_it_makes_by_itself():
    pycgdescent = pytest.importorskip("pycgdescent")
    Path("cg_descent.py").write_text(re.search(r"# cg_descent.py\n(.*?)```", MANUAL.read_text("utf-8"), re.S)[1])
    assert main(["bench", "--tags=mgh", "--sizes=20", "--solvers", "cg_descent.py:solve", "--out", "r.csv"]) == 0
    runs, solved = pd.read_csv("r.csv", index_col=0), 0
    for problem in hcdhz.collection(20, "mgh"):
        points = [problem.x0]

        def both(x, problem=problem, points=points):
            points += [x.copy()] * (not np.array_equal(x, points[-1]))
            return problem.f.value_and_gradient(x)

        own = pycgdescent.minimize(
            lambda x, both=both: both(x)[0], problem.x0, jac=lambda g, x, both=both: np.copyto(g, both(x)[1]), tol=1e-6
        )
        if own.success and own.nit <= 2000:
            run, solved = runs.loc[f"{problem.name} (n={problem.n})"], solved + 1
            assert (run.solved, run.iterations, run.evaluations) == (True, own.nit, len(points))
    assert solved >= 12
