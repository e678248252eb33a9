"""One scene gives the same numbers, to the last bit, on Explore, in a study, on a map and in an export."""

import base64
import csv
import json
import re
from functools import cache

import numpy as np
import pytest

from hcdhz.cli import main
from hcdhz.methods import SETTINGS, spelling_of
from hcdhz.player.payload import runs_payload
from hcdhz.player.sliders import sliders_payload
from hcdhz.player.take_home.page import take_home_page
from hcdhz.scene.data import Data
from hcdhz.scene.function import OwnFunction
from hcdhz.scene.keys import to_keys, with_keys
from hcdhz.scene.link import to_link
from hcdhz.scene.window import Window
from hcdhz.show.comparison import run_scene
from hcdhz.study.execution.measure import count
from hcdhz.study.maps.grid import settings_grid, starts_grid
from hcdhz.study.maps.runs import runs_survey
from hcdhz.study.plan import Plan
from tests.scenes import REFERENCES, methods_of, scene_of, varied

FUNCTION = OwnFunction(lambda x: 10 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2, None, np.array([-1.25, 1]), "valley")
_SETTINGS = {"x0": "-1.25, 1", "sigma": 0.4, "restart": 0.5, "seconds": 100}
SCENES = {
    "valley": scene_of(
        methods=("HCDHZ", "hDY", "CCOMB", "max(0, HS)", "HZ; sigma=0.2; name=own", *REFERENCES), **_SETTINGS
    ),
    "many variables": scene_of(
        "sum((x[i+1] - x[i]^2)^2 + (1 - x[i])^2 + exp(x[i])/10, i=1..n-1)",
        n=40,
        jitter=3,
        who="hcdhz",
        search="weak",
        **_SETTINGS,
    ),
    "out of iterations": scene_of(methods=("HZ", "L-BFGS-B"), maxiter=7, **_SETTINGS),
    "data": scene_of("sum((y - a exp(-k t))^2)", data=Data({"t": range(5), "y": [5, 3, 2, 1, 1]}), **_SETTINGS),
    "python": scene_of(FUNCTION.label, methods=("HCDHZ", "BFGS"), gtol=1e-2, **_SETTINGS),
}
each = pytest.mark.parametrize("scene", SCENES.values(), ids=SCENES)


@cache
def explored(scene):
    return {track.name: track.result for track in run_scene(scene).tracks}


def counts(scene):
    return [(run.nit, run.nfev) for run in explored(scene).values()]


@each
def test_hcdhz_bench(scene, tmp_path):
    options = [f"--{key}={to_keys(scene)[key]}" for key in SETTINGS]
    solvers = map(spelling_of, scene.methods)
    own = ["--own", to_link(scene), "--problems", "Extended Beale", "--sizes", "2", "--workers", "2"]
    assert main(["bench", "--out", str(tmp_path / "runs.csv"), *own, *options, "--solvers", *solvers]) == 0
    with (tmp_path / "runs.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = {row["solver"]: row for row in csv.DictReader(file) if row["formula"] == scene.formula}
    assert {method: (int(r["iterations"]), int(r["evaluations"]), float(r["f"])) for method, r in rows.items()} == {
        method: (run.nit, run.nfev, run.fun) for method, run in explored(scene).items()
    }


@pytest.mark.parametrize("method", [*REFERENCES, "DL+"])
def test_a_row_of_profiles_opens_on_explore(method):
    job = Plan(
        tags=(),
        names=("Extended Beale",),
        sizes=(2,),
        methods=methods_of(
            method,
        ),
        perturbed=1,
    ).jobs()[-1]
    row, run = count(job), explored(job.scene())[method]
    assert (row.status, row.iterations, row.evaluations, row.f) == (run.status, run.nit, run.nfev, run.fun)


@each
def test_the_maps(scene):
    places = [
        (settings_grid(scene.methods, scene.shared, "restart", Window(0.399, 0.42, 0.499, 0.52), least=0), (0.4, 0.5))
    ]
    if scene.objective().n == 2:
        places.append((starts_grid(scene, Window.around(*scene.start(), 0.1, 0.1), (1, 1)), scene.start()))
    for grid, place in places:
        (survey := runs_survey(scene, grid)).advance()
        cell = survey.record(grid.ranks[grid.cell_at(*place)])
        assert list(zip(cell["iterations"], cell["evaluations"], strict=True)) == counts(scene)
        assert cell["end"].tolist() == [run.x[:2].tolist() for run in explored(scene).values()]


@pytest.mark.slow
@each
def test_every_setting_of_a_take_home_page(scene):
    scene = varied(scene, methods=scene.methods[:1] + scene.methods[-1:])
    page = take_home_page(scene, most_bytes=len(take_home_page(scene, most_bytes=0)) + 200_000)
    stored = json.loads(re.search(r'<script id="data"[^>]*>(.*?)</script>', page, re.DOTALL)[1])

    def whole(part):
        if isinstance(part, dict):
            return whole(stored["pool"][part["$"]]) if "$" in part else {key: whole(part[key]) for key in part}
        return [*map(whole, part)] if isinstance(part, list) else part

    grid = stored["stages"][0]["grid"]
    assert " ".join(sliders_payload(scene)["values"][key] for key in grid["axes"]) in grid["cells"]
    for values, cell in grid["cells"].items():
        own = with_keys(scene, dict(zip(grid["axes"], values.split(), strict=True)))
        for run, shown in zip(whole(cell)["runs"], runs_payload(run_scene(own))["runs"], strict=True):
            assert run["score"] == shown["score"]
            values_of_f = np.frombuffer(base64.b64decode(run["f"]["f8"]))
            assert values_of_f.tolist() == explored(own)[run["method"]].trace.f[: run["steps"] + 1].tolist()
