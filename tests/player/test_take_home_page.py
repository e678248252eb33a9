"""What a take-home page holds, read back from its HTML."""

import base64
import json
import re

import numpy as np
import pytest

import hcdhz
from hcdhz.player.take_home.page import MOST_BYTES, take_home_page
from hcdhz.scene import Scene
from hcdhz.scene.file import from_file
from hcdhz.scene.keys import with_keys
from tests.scenes import scene_of

pytestmark = pytest.mark.slow
SMALL = 700_000


def stage_of(scene, most_bytes=SMALL):
    page = take_home_page(scene, most_bytes)
    assert len(page.encode()) <= (MOST_BYTES if scene.view == "surface" else most_bytes)
    data = json.loads(re.search(r'<script id="data"[^>]*>(.*?)</script>', page)[1])

    def resolve(value):
        if isinstance(value, dict):
            return resolve(data["pool"][value["$"]]) if "$" in value else {k: resolve(v) for k, v in value.items()}
        return list(map(resolve, value)) if isinstance(value, list) else value

    return resolve(data["stages"][0])


def test_every_cell_is_the_run_at_its_setting_and_the_scenes_own_is_one():
    stage = stage_of(scene_of("a = 7; a(y - x^2)^2 + (1 - x)^2", sigma=0.123, methods=("HCDHZ",)))
    grid = stage["grid"]
    assert grid["axes"] == ["sigma", "delta", "restart", "constant-a"]
    assert "0.123 0.0001 0.2 7" in grid["cells"]
    assert len(grid["cells"]) > 8
    assert f"snap to {len(grid['cells'])} settings" in stage["note"]
    for name, cell in grid["cells"].items():
        sigma, delta, restart, a = name.split()
        options = {
            "sigma": float(sigma),
            "delta": float(delta),
            "restart": None if restart == "off" else float(restart),
        }
        result = hcdhz.minimize(f"a = {a}; a(y - x^2)^2 + (1 - x)^2", [-1.2, 1], compiled=True, **options)
        (run,) = cell["runs"]
        assert run["steps"] == min(result.nit, 150)
        assert run["needed"] == (result.nit if result.success else None)
        assert np.frombuffer(base64.b64decode(run["f"]["f8"])).tolist() == result.trace.f[:151].tolist()


def test_a_setting_that_jams_is_cut_and_leaves_room_for_the_others():
    cells = stage_of(scene_of(methods=("CD",)), 1_200_000)["grid"]["cells"]
    assert len({name.split()[0] for name in cells}) >= 4
    jammed = next(cell for name, cell in cells.items() if name.startswith("0.9 0.0001 off"))
    (run,) = jammed["runs"]
    whole = hcdhz.minimize(Scene().formula, [-1.2, 1], "CD", sigma=0.9, restart=None, compiled=True)
    assert run["cut"]
    assert run["score"][0] == f"{whole.nit:,}"
    assert "Only the first 150 steps of CD are here." in jammed["notes"]


def test_a_run_that_is_too_long_for_the_page_is_cut_and_the_page_says_so():
    stage = stage_of(scene_of(methods=("CD",), sigma=0.9, restart=None, seconds=60))
    ((run,),) = (cell["runs"] for cell in stage["grid"]["cells"].values())
    assert f"only the first {run['steps']:,} steps" in stage["note"]
    assert 100 < run["steps"] < int(run["score"][0].replace(",", ""))


def test_a_small_page_on_the_surface_still_holds_its_whole_run():
    stage = stage_of(scene_of(view="surface", methods=("HCDHZ",), search="exact"))
    assert stage["grid"]["cells"]["0.2"]["runs"][0]["converged"]


@pytest.mark.parametrize(("rows", "carried"), [(200, True), (15_000, False)])
def test_the_page_carries_the_data_or_says_that_it_cannot(rows, carried):
    t = np.random.default_rng(0).random(rows)
    keys = {"f": "mean((y - a t - b)^2)", "data": {"t": t, "y": np.sin(t)}, "methods": "HCDHZ", "seconds": 60}
    scene = with_keys(Scene(), keys)
    stage = stage_of(scene)
    assert (stage["file"] and from_file(stage["file"].encode())[0]) == (scene if carried else None)
    assert ("too large" in stage["note"]) != carried
