"""The verdict over settings: one solver against a rival on a set of problems, for each σ and restart threshold."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hcdhz.engine import Check, Outcomes
from hcdhz.methods import PAPERS_METHODS, Method
from hcdhz.problems.collection import collection
from hcdhz.scene import SceneError
from hcdhz.scene.window import Window
from hcdhz.solver import Settings, Status
from hcdhz.solver.result import Vector
from hcdhz.study.analysis.compare import Duel, Noise, duel, noise_floor
from hcdhz.study.analysis.scores import COUNTS, Scores
from hcdhz.study.execution import pool
from hcdhz.study.execution.measure import ready
from hcdhz.study.maps.grid import ALL_SETTINGS, Grid, settings_grid, without_setting
from hcdhz.study.maps.runs import followed
from hcdhz.study.maps.survey import SURVEYS, Records, Survey
from hcdhz.study.plan import Contestant, Instance, Job, budgeted, instances

FIRST = PAPERS_METHODS[0]
SIZE = 10
_LEAST_CELLS = 16


class CellVerdict(NamedTuple):
    """Of one cell, by one measure. The noise floor is that of the cell's own settings."""

    duel: Duel
    noise: Noise | None

    @property
    def is_noise(self) -> bool:
        ratio = self.duel.ratio
        return bool(ratio and self.noise and (ratio.value == 1 or self.noise.covers_ratio(ratio)))

    @property
    def is_clear(self) -> bool:
        return bool(self.duel.ratio and self.duel.ratio.clear and not self.is_noise)


class _Key(NamedTuple):
    """All that a survey depends on, beside its grid."""

    rival: Method
    shared: Settings
    problems: tuple[Instance, ...]

    @classmethod
    def of(cls, rival: Method, shared: Settings, problems: Sequence[Instance] = ()) -> "_Key":
        return cls(rival, budgeted(without_setting(shared, "restart")), tuple(problems or whole_collection()))


def whole_collection() -> list[Instance]:
    return instances(collection(), [SIZE])


def verdict_grid(rival: Method, shared: Settings, window: Window = ALL_SETTINGS) -> Grid:
    return settings_grid((FIRST, rival), budgeted(shared), "restart", window, _LEAST_CELLS)


def verdict_survey(rival: Method, shared: Settings, grid: Grid, problems: Sequence[Instance] = ()) -> Survey:
    """Its records hold a CellVerdict under each measure."""
    if rival.name == FIRST.name or not rival.keeps_trials:
        raise SceneError(f"{rival.name} cannot be the rival: that must be one of our methods, not called {FIRST.name}.")
    _, shared, problems = key = _Key.of(rival, shared, problems)
    contestants = Contestant(FIRST, shared), Contestant(rival, shared), Contestant(FIRST, shared, nudged=True)
    names, solvers = [problem.name for problem in problems], [contestant.name for contestant in contestants]

    def sample(sigmas: Vector, thresholds: Vector, check: Check) -> Records:
        def run(problem: Instance) -> list[Outcomes]:
            ended = []
            for contestant in contestants:
                runner, x0 = ready(Job(problem, contestant))
                varied = followed(contestant.method, shared, "restart", sigmas, thresholds)
                ended.append(runner.outcomes(np.tile(x0, (len(sigmas), 1)), contestant.settings, varied, pool.check))
            return ended

        ended = pool.run_each(run, problems, check)
        columns = {
            name: np.array([[getattr(runs, name) for runs in row] for row in ended]).transpose(2, 0, 1)
            for name in ("status", "f", *COUNTS)
        }
        records = np.empty(len(sigmas), [(measure, object) for measure in COUNTS])
        for cell, statuses in enumerate(columns.pop("status")):
            check()
            measured = {name: column[cell] for name, column in columns.items()}
            scores = Scores(names, solvers, statuses == Status.CONVERGED, measured)
            for measure in COUNTS:
                noise = noise_floor(scores, measure, [FIRST.name])
                records[measure][cell] = CellVerdict(duel(scores, measure, FIRST.name, rival.name), noise)
        return records

    return SURVEYS.get((key, grid), lambda _: Survey(grid, sample))


def finished_surveys(shared: Settings) -> dict[Method, Survey]:
    """By rival, the unzoomed maps of the whole collection that have been run to the end with these settings."""
    return {
        key.rival: survey
        for (key, grid), survey in SURVEYS.items()
        if isinstance(key, _Key) and survey.finished and key == _Key.of(key.rival, shared)
        if grid == verdict_grid(key.rival, shared)
    }


def verdicts(survey: Survey, measure: str) -> dict[tuple[float, float], CellVerdict]:
    """By σ and threshold, for the cells that have been run. A threshold of inf is off."""
    found = survey.records()[measure].tolist()
    sigmas, thresholds = survey.grid.points(slice(len(found)))
    return dict(zip(zip(sigmas.tolist(), thresholds.tolist(), strict=True), found, strict=True))
