"""A Python function as the objective: loaded only by the command, and safe to call from any page."""

import math
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der

from hcdhz import minimize
from hcdhz.cli import main
from hcdhz.cli.objective import load_objective
from hcdhz.scene import Scene
from hcdhz.scene.function import OwnFunction
from hcdhz.scene.link import from_link, link_problem, to_link
from hcdhz.scene.model import function_scene
from hcdhz.show.comparison import run_scene
from hcdhz.show.summary import outcome_sentences
from hcdhz.solver import Status
from tests.scenes import solved, varied

START = np.array([-1.2, 1.0])


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    return lambda name, code: (tmp_path / name).write_text(textwrap.dedent(code).lstrip(), encoding="utf-8")


@pytest.mark.parametrize(
    ("f", "jac", "words"),
    [
        (rosen, None, "central differences"),
        (rosen, rosen_der, "given"),
        (lambda x: (rosen(x), rosen_der(x)), True, "given"),
    ],
)
def test_it_runs_as_the_formula_does_and_says_where_its_gradient_comes_from(f, jac, words):
    function = OwnFunction(f, jac, START, "loss")
    scene = varied(function_scene(function), methods=("HZ", "BFGS"))
    for method in scene.methods:
        assert solved(scene, method).x == pytest.approx([1, 1], abs=1e-4)
    points = np.array([[0.0, 1, 2], [3, 4, 5]])
    assert function.values(points) == pytest.approx(Scene().objective().values(points))
    assert function.values_and_gradients(points)[1] == pytest.approx(
        Scene().objective().values_and_gradients(points)[1]
    )
    assert [words in note for note in function.notes] == [True]
    assert from_link(to_link(scene)) == (scene, []) and "Python function" in link_problem(scene)


def test_a_wrong_gradient_is_pointed_out():
    assert "does not agree" in OwnFunction(rosen, lambda x: rosen_der(x) * [1, 1.1], START, "f").notes[-1]
    assert len(OwnFunction(rosen, rosen_der, np.ones(2), "f").notes) == 1


@pytest.mark.parametrize(
    ("f", "jac", "words"),
    [
        (lambda x: np.float32(9000 + ((x - 1) ** 2).sum()), None, "changes only in steps"),
        (rosen, lambda x: -rosen_der(x), "Its sign is wrong"),
    ],
)
def test_a_gradient_that_cannot_be_believed_is_blamed_on_explore_and_fails_on_a_map(f, jac, words):
    function = OwnFunction(f, jac, START, "f")
    scene = varied(function_scene(function), methods=("HZ", "BFGS"))
    comparison = run_scene(scene)
    assert {words in sentence for sentence, _ in outcome_sentences(comparison)} == {True}
    for method in scene.methods:
        assert list(scene.runner(method).outcomes(START, scene.settings(method)).status) == [Status.SEARCH_FAILED]


def test_many_runs_at_once_are_the_librarys():
    scene = function_scene(function := OwnFunction(rosen, None, START, "f"))
    settings = replace(scene.shared, gtol=1e-3)
    ended = scene.runner(scene.methods[1]).outcomes(START, settings, {"sigma": [0.1, 0.6], "restart": [math.inf, 0.5]})
    runs = [minimize(rosen, START, "HZ", sigma=s, restart=r, gtol=1e-3) for s, r in [(0.1, None), (0.6, 0.5)]]
    assert list(zip(ended.iterations, ended.f, strict=True)) == [(run.nit, run.fun) for run in runs]
    assert not function.failures


def test_a_new_function_of_the_same_name_gets_its_own_runs():
    for bottom in (1, 2):
        function = OwnFunction(lambda x, bottom=bottom: (x[0] - bottom) ** 2, None, np.zeros(1), "<lambda>")
        assert run_scene(function_scene(function)).tracks[0].result.x == pytest.approx([bottom], abs=1e-5)


def test_a_link_cannot_load_code(write, tmp_path):
    write("trap.py", "open('sprung', 'w').close()\ndef f(x): return 0")
    for formula in ("python:trap.py:f", "trap.py:f", "python:trap"):
        scene, (complaint,) = from_link(f"?f={formula}")
        assert scene == Scene()
    assert "--objective" in complaint and not (tmp_path / "sprung").exists()


def test_an_exception_is_a_sentence_with_the_file_and_line_and_the_run_goes_on(write):
    write("edge_parts.py", "import statistics\ndef barrier(t):\n    return statistics.geometric_mean([t, 1])")
    write(
        "edge.py",
        """
        import math
        from edge_parts import barrier
        def loss(x):
            return x[0] - math.log(barrier(x[0])) + x[1] ** 2
        if __name__ == "__main__":
            raise SystemExit
        """,
    )
    function = load_objective("edge.py:loss", "3,1", None)
    assert math.isnan(function([-1, 0]))
    assert function.failures[0].startswith("At x = (-1, 0), line 3 of edge_parts.py raised StatisticsError: ")
    assert run_scene(function_scene(function)).tracks[0].result.x == pytest.approx([0.5, 0], abs=1e-5)


@pytest.mark.parametrize(
    ("f", "jac", "words"),
    [
        (lambda x: x, None, "one real number"),
        (lambda x: None, None, "one real number"),
        (lambda x: 1j, None, "one real number"),
        (lambda x: sys.exit("enough"), None, "raised SystemExit: enough"),
        (lambda x, y: x, None, "missing 1 required"),
        (rosen, lambda x: [1], "one entry for each of the 2"),
        (rosen, lambda x: x[2], "raised IndexError"),
    ],
)
def test_a_function_that_is_wrong_everywhere_is_undefined_at_the_start(f, jac, words):
    function = OwnFunction(f, jac, START, "f")
    assert run_scene(function_scene(function)).tracks[0].result.status is Status.UNDEFINED_START
    assert words in function.failures[0]


def test_it_is_never_called_from_two_threads_at_once():
    inside, crowds = [], []

    def f(x):
        inside.append(1)
        time.sleep(1e-4)
        crowds.append(len(inside))
        inside.pop()
        return x @ x

    function = OwnFunction(f, None, START, "f")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda call: call(np.ones((2, 10))), [function.values, function.values_and_gradients] * 2))
    assert set(crowds) == {1}


def test_the_gradient_may_come_from_the_same_module_or_the_same_function(write):
    write("shared.py", "loads = []\ndef f(x): loads.append(1); return x @ x\ndef g(x): return 2 * x * loads[0]\n")
    write("pair.py", "class Model:\n    def both(self, x): return x @ x, 2 * x\nmodel = Model()")
    for f, jac in (("shared.py:f", "shared.py:g"), ("pair.py:model.both", "pair.py:model.both")):
        function = load_objective(f, "[pi, -1, 2]", jac)
        assert list(function.value_and_gradient(function.start)[1]) == [2 * math.pi, -2, 4] and not function.failures


@pytest.mark.parametrize("x0", ["1.5,2", "1.5 2", "1.5;2", "1,5; 2,0", "max(1, 1.5), 2", "[1.5, 2,]"])
def test_the_starts_entries_are_counted_however_they_are_parted(x0, write):
    write("bowl.py", "def f(x): return x @ x")
    assert list(load_objective("bowl.py:f", x0, None).start) == [1.5, 2]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--objective good.py:loss", "both the function and its start"),
        ("--x0 -1.2,1", "both the function and its start"),
        ("--objective good.py --x0 1", "such as model.py:loss"),
        ("--objective gone.py:loss --x0 1", "gone.py"),
        ("--objective good.py:los --x0 1", "It defines loss"),
        ("--objective good.py:size --x0 1", "not a function"),
        ("--objective good.py:loss --x0 1,?", "--x0"),
        ("--objective unreadable.py:loss --x0 1", "line 2 of unreadable.py raised SyntaxError"),
        ("--objective needy.py:loss --x0 1", "line 1 of needy.py raised ModuleNotFoundError"),
    ],
)
def test_the_command_names_what_is_wrong_in_one_line(arguments, words, write, capsys):
    write("good.py", "size = 2\ndef loss(x): return 0")
    write("unreadable.py", "size = 2\ndef loss(x) return 0")
    write("needy.py", "import no_such_package")
    assert main(arguments.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
