"""`hcdhz.explore` builds the scene that it was asked for. tests/browser/test_own_function.py plays it."""

import html
import re

import numpy as np
import pandas as pd
import pytest
import sympy

import hcdhz
from hcdhz.player.take_home import notebook
from hcdhz.scene import Scene

COLUMNS = {"t": [0, 1, 2], "y": [5.0, 3, 2]}
FIT = "sum((y - a exp(-k t))^2)"


@pytest.fixture
def scene_of(monkeypatch):
    """The scene, and f at its start, without making the page."""
    monkeypatch.setattr(notebook, "take_home_page", lambda scene, **_: (scene, scene.objective()(scene.start())))
    return lambda *arguments, **settings: hcdhz.explore(*arguments, **settings)._page


def test_a_formula_a_sympy_expression_and_a_callable_are_one_function(scene_of):
    x, y = sympy.symbols("x y")
    for f in (
        "y^2 + 3sin(x)",
        hcdhz.parse("y^2 + 3sin(x)"),
        y**2 + 3 * sympy.sin(x),
        lambda v: v[1] ** 2 + 3 * np.sin(v[0]),
    ):
        scene, value = scene_of(f, np.array([0.1, 2]), sigma=0.4, restart=None, methods=["prp+", "BFGS"])
        assert value == pytest.approx(4 + 3 * np.sin(0.1))
        assert (scene.shared.sigma, scene.shared.restart, scene.names) == (0.4, None, ["PRP+", "BFGS"])


def test_a_long_start_gives_the_size(scene_of):
    start = np.sin(np.arange(20_000))
    assert scene_of("sum(x[i]^2, i=1..n)", start)[1] == pytest.approx(start @ start)
    assert scene_of(lambda x: x @ x, start, lambda x: 2 * x)[1] == pytest.approx(start @ start)


def test_data_comes_as_a_dict_as_a_data_frame_or_within_a_parsed_formula(scene_of):
    for f, data in [(FIT, COLUMNS), (FIT, pd.DataFrame(COLUMNS)), (hcdhz.parse(FIT, data=COLUMNS), None)]:
        assert scene_of(f, [1, 0], data=data)[1] == 16 + 4 + 1


def test_a_typed_rule_joins_the_three(scene_of):
    assert scene_of(Scene.formula, [0, 0], rule="max(0, HS)")[0].names == [*Scene().names, "Typed"]


@pytest.mark.parametrize(
    ("f", "x0", "settings", "cause"),
    [
        ("x^2 + y^2", [1], {}, "f has 2, and x0 has 1"),
        ("x^2", [1], {"sgima": 0.2}, "no setting called sgima"),
        ("x^2", [1], {"sigma": 2}, "0 < δ < σ < 1"),
        ("x^2", [1], {"jac": abs}, "takes no jac"),
        ("sine(x)", [1], {}, "sine"),
        (FIT, [1, 1], {"data": [1, 2]}, "give each column a name"),
        (abs, [1], {"data": COLUMNS}, "for a formula"),
        (sympy.gamma(sympy.Symbol("x")).diff(), [1], {}, "gamma"),
        (3, [1], {}, "a formula or a callable"),
    ],
)
def test_a_mistake_is_named(f, x0, settings, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        hcdhz.explore(f, x0, **settings)


def test_the_cell_holds_the_page_that_is_saved(tmp_path):
    view = hcdhz.explore('x^2 # "></iframe>', [1], methods=["SD"], maxiter=1)
    view.save(tmp_path / "page.html")
    (inside,) = re.fullmatch(r'<iframe [^<>]*srcdoc="([^"<>]*)"[^<>]*></iframe>', view._repr_html_()).groups()
    assert html.unescape(inside) == (tmp_path / "page.html").read_text(encoding="utf-8")
