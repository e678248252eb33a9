"""One objective run from many starts, or under many settings."""

from dataclasses import replace

import numpy as np

from hcdhz.engine import Check, Outcomes
from hcdhz.methods import Method
from hcdhz.scene import Scene
from hcdhz.solver import Settings
from hcdhz.solver.result import Vector
from hcdhz.study.execution import pool
from hcdhz.study.maps.grid import Grid, without_setting
from hcdhz.study.maps.survey import SURVEYS, Records, Survey

RUN = np.dtype(
    [("status", "i1"), ("iterations", "i4"), ("evaluations", "i4"), ("gradient_norm", "f4"), ("end", "f8", 2)]
)


def runs_survey(scene: Scene, grid: Grid) -> Survey:
    """Its records are RUNs, with a column for each of the scene's methods."""
    scene = without_varied(scene, grid.varied)

    def sample(across: Vector, up: Vector, check: Check) -> Records:
        records = np.empty((len(across), len(scene.methods)), RUN)
        parts = min(len(across), 2 * pool.SHARED.count)

        def run(item: tuple[int, int]) -> None:
            # Interleaved, since costly cells lie together.
            cells, column = slice(item[0], None, parts), item[1]
            ended = outcomes(scene, scene.methods[column], grid.varied, across[cells], up[cells])
            with np.errstate(over="ignore"):
                for name in RUN.names or ():
                    records[name][cells, column] = getattr(ended, name)

        pool.run_each(run, list(np.ndindex(parts, len(scene.methods))), check)
        return records

    return SURVEYS.get((scene, grid), lambda _: Survey(grid, sample))


def without_varied(scene: Scene, varied: str) -> Scene:
    """What a map does not depend on is made the same, so that its own sliders only move the ring."""
    scene = replace(scene, view=Scene.view, plane=None)
    if varied == "x0":
        return replace(scene, x0="", jitter=0)
    return replace(scene, shared=without_setting(scene.shared, varied))


def followed(method: Method, shared: Settings, varied: str, across: Vector, up: Vector) -> dict[str, Vector]:
    """Those of a map's two settings that the method takes from the scene."""
    return {key: values for key, values in (("sigma", across), (varied, up)) if method.follows(key, shared)}


def outcomes(scene: Scene, method: Method, varied: str, across: Vector, up: Vector) -> Outcomes:
    """A method's runs in some cells, for a scene from `without_varied`. One run stands for all that are the same."""
    runner, settings = scene.runner(method), scene.settings(method)
    if varied == "x0":
        return runner.outcomes(np.column_stack([across, up]), settings, check=pool.check)
    return runner.outcomes(scene.start(), settings, followed(method, scene.shared, varied, across, up), pool.check)
