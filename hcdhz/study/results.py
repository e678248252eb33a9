"""A study's answers as scores, and as rows of CSV with all that is needed to repeat each run."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from hcdhz.cells import spreadsheet_text
from hcdhz.methods import METHOD_SETTINGS, spelling_of
from hcdhz.methods.settings import STUDY_SETTINGS, texts_of
from hcdhz.solver import Settings, Status
from hcdhz.study.analysis.scores import Scores
from hcdhz.study.outcome import Lost, Outcome
from hcdhz.study.plan import Contestant, Job

if TYPE_CHECKING:
    import pandas as pd

Answers = Mapping[Job, Outcome | Lost]

FORMATS = ("hcdhz-results-1", "hcdhz-results-2", "hcdhz-results-3")
FORMAT = FORMATS[-1]
LOST = "lost: "
MEASURED = ("iterations", "evaluations", "cpu_seconds", "f", "gradient_norm")
PROBLEM_COLUMNS = ("formula", "n", "x0", "jitter", "data")
# These settings have a column each. Any other that a method uses stands in its spelling.
SETTING_COLUMNS = ("sigma", "delta", "restart", "search", "allowance")
SOLVER_COLUMNS = ("method", "rule", *SETTING_COLUMNS)
STUDY_COLUMNS = tuple(STUDY_SETTINGS)
_RESULT_COLUMNS = ("problem", "solver", "solved", *MEASURED, "outcome", "engine")
_RECIPE_COLUMNS = ("method", *PROBLEM_COLUMNS, *SOLVER_COLUMNS[1:], *STUDY_COLUMNS, "spelling")
COLUMNS = (*_RESULT_COLUMNS, *_RECIPE_COLUMNS, "versions", "format")

_UNMEASURED = Outcome(Status.STOPPED, 0, 0, math.nan, math.nan)


def solvers_of(jobs: Sequence[Job]) -> list[str]:
    """A plan goes problem by problem, so its first problem names them all."""
    names = [jobs[0].solver]
    while len(names) < len(jobs) and jobs[len(names)].solver != names[0]:
        names.append(jobs[len(names)].solver)
    return names


def scores_of(jobs: Sequence[Job], answers: Sequence[Outcome | Lost | None]) -> Scores:
    """`answers` are in the plan's order, with None for a run not yet made.

    A problem on which a solver is still at work is left out: there it would count as having failed.
    """
    solvers = solvers_of(jobs)
    width = len(solvers)
    firsts = [first for first in range(0, len(jobs), width) if None not in answers[first : first + width]]
    runs = [
        run if isinstance(run, Outcome) else _UNMEASURED for first in firsts for run in answers[first : first + width]
    ]
    fields = zip(*runs, strict=True) if runs else [()] * len(Outcome._fields)
    columns = dict(zip(Outcome._fields, fields, strict=True))
    return Scores(
        tuple(jobs[first].problem for first in firsts),
        solvers,
        np.array([run.solved for run in runs], bool).reshape(-1, width),
        {name: np.array(columns[name], float).reshape(-1, width) for name in MEASURED},
        {"engine": np.array(columns["engine"], object).reshape(-1, width)},
    )


def results_table(answers: Answers) -> "pd.DataFrame":
    import pandas as pd  # slow to load, and no profile needs it

    table = pd.DataFrame([_result(job, answer) for job, answer in answers.items()], columns=_RESULT_COLUMNS)
    return table.astype({"solved": bool} | dict.fromkeys(MEASURED, float))


def recipe(job: Job) -> dict[str, str]:
    """The cells that say which run a row is."""
    instance = job.instance
    cells = {"problem": instance.name, "formula": instance.formula, "x0": instance.x0}
    cells |= {"n": str(instance.n), "jitter": str(instance.jitter), "data": instance.data.key if instance.data else ""}
    return {column: spreadsheet_text(cell) for column, cell in cells.items()} | _solver_cells(job.contestant)


@lru_cache(maxsize=256)  # spelling a solver takes longer than a small run
def _solver_cells(contestant: Contestant) -> dict[str, str]:
    """The settings are those that this solver really had."""
    method, direction, cells = contestant.method, contestant.method.direction, texts_of(contestant.settings)
    usual = texts_of(method.with_own({"search": cells["search"]}).settings(Settings()))
    used = (key for key in METHOD_SETTINGS if key not in SETTING_COLUMNS and method.uses(key, contestant.shared))
    cells["spelling"] = spelling_of(method.with_own({key: cells[key] for key in used if cells[key] != usual[key]}))
    cells["solver"] = contestant.name
    cells["method"], cells["rule"] = ("Typed", direction.name) if direction.is_typed else (direction.name, "")
    if direction.solver:
        cells["rule"] = direction.solver.digest
    if not method.keeps_trials:
        cells |= dict.fromkeys(SETTING_COLUMNS, "")
    return {name: spreadsheet_text(cells[name]) for name in ("solver", *SOLVER_COLUMNS, *STUDY_COLUMNS, "spelling")}


def csv_row(job: Job, answer: Outcome | Lost) -> list[object]:
    versions = "" if isinstance(answer, Lost) else answer.versions
    cells = _result(job, answer) | recipe(job) | {"versions": versions, "format": FORMAT}
    return [cells.get(column, "") for column in COLUMNS]


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def to_csv(answers: Answers) -> bytes:
    """With a byte-order mark, without which Excel misreads every letter outside ASCII."""
    return csv_text([COLUMNS, *(csv_row(job, answer) for job, answer in answers.items())]).encode("utf-8-sig")


def _result(job: Job, answer: Outcome | Lost) -> dict[str, object]:
    names = {"problem": job.problem, "solver": job.solver}
    if isinstance(answer, Lost):
        return {**names, "solved": False, "outcome": LOST + " ".join(answer.reason.split()), "engine": ""}
    measured = {column: getattr(answer, column) for column in MEASURED}
    for cost in ("iterations", "cpu_seconds"):
        if math.isnan(measured[cost]):
            del measured[cost]
    outcome = answer.cause or answer.status.label
    return {**names, "solved": answer.solved, **measured, "outcome": outcome, "engine": answer.engine}
