"""The part of the plane on which a map of starts opens."""

from dataclasses import replace

import numpy as np

from hcdhz.cache import Progress, no_progress
from hcdhz.methods import PAPERS_METHODS
from hcdhz.scene import Scene
from hcdhz.scene.window import Window
from hcdhz.show.budget import work
from hcdhz.show.comparison import run_scene
from hcdhz.show.framing import fit_window
from hcdhz.study.maps.basins import basins
from hcdhz.study.maps.grid import check_two_variables, starts_grid
from hcdhz.study.maps.runs import runs_survey

_REACH = 2.5  # times the size of the paths on Explore
_MARGIN = 1.4  # times the spread of the minima
_SCOUTS, _SCOUTS_ITERATIONS, _MOST_WORK = (10, 10), 100, 200


def opening_window(scene: Scene, aspect: float, progress: Progress = no_progress) -> Window:
    """Round the scene's paths, and the minima close by. It is `aspect` times as wide as it is high, to the eye."""
    check_two_variables(scene)
    fitted, equal_scales = fit_window(run_scene(scene, progress))
    width, height = (max(fitted.size),) * 2 if equal_scales else fitted.size
    size = _REACH * np.array([aspect * width, height])
    minima = _minima_reached(scene, Window.around(*fitted.centre, *size), progress)
    near = [point for point in minima if (abs(np.subtract(point, fitted.centre)) < size).all()]
    points = np.array([(fitted.left, fitted.bottom), (fitted.right, fitted.top), *near])
    low, high = points.min(axis=0), points.max(axis=0)
    size *= max(1, *(_MARGIN * (high - low) / size))
    return Window.around(*((low + high) / 2).tolist(), *size.tolist())


def _minima_reached(scene: Scene, window: Window, progress: Progress) -> list[tuple[float, float]]:
    """By a few short runs, which a costly f is spared."""
    if scene.is_python or work(scene.objective()) > _MOST_WORK:
        return []
    scout = replace(scene, methods=PAPERS_METHODS[:1], shared=replace(scene.shared, maxiter=_SCOUTS_ITERATIONS))
    survey = runs_survey(scout, starts_grid(scout, window, _SCOUTS))
    survey.advance(check=lambda: progress("", 0))
    return [end.point for end in basins(scout, survey.records()[:, 0])[0] if end.kind == "minimum"]
