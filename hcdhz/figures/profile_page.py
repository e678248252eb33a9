"""What the browser is sent of a study's scores: the figures, the verdict, and the problems behind a step."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hcdhz.figures.profiles import profile_figure
from hcdhz.figures.style import Style, method_styles
from hcdhz.methods.rows import settings_words
from hcdhz.methods.settings import texts_of
from hcdhz.study.analysis.profiles import data_profile, performance_profile, standings
from hcdhz.study.analysis.scores import MEASURES, Scores
from hcdhz.study.analysis.verdict import caveats, headed_verdicts
from hcdhz.study.plan import Plan

Json = dict[str, Any]

_MOST_VERDICTS = 5
_MOST_NAMED = 300


@dataclass(frozen=True)
class ProfileOptions:
    """How results are shown. The defaults give the paper's two figures."""

    measures: tuple[str, ...] = ("iterations", "cpu_seconds")
    by_budget: bool = False
    logarithmic: bool = True
    reference: str = ""  # the solver that the verdict is about; by default the first
    hidden: tuple[str, ...] = ()
    height: int | None = None  # of a figure; by default what the window leaves
    tail: bool = False  # whether a performance profile's axis runs on to the last few ratios

    def compared(self, solvers: Sequence[str]) -> list[str]:
        """The solvers that are not hidden, with the reference first."""
        shown = [name for name in solvers if name not in self.hidden] or list(solvers)
        return sorted(shown, key=lambda name: name != self.reference)


def picture(
    scores: Scores, view: ProfileOptions, plan: Plan | None = None, *, whole: bool = True, untimed: str = ""
) -> Json:
    """One setting's figures and verdict. `untimed` stands in place of the curves by CPU time, while there are none."""
    shown = view.compared(scores.contestants)
    measures = [measure for measure in view.measures if not (untimed and measure == "cpu_seconds")]
    words, styles = (settings_words(plan.methods, plan.shared), method_styles(plan.methods)) if plan else ([], [])
    problems = f"{'On' if whole else 'So far, on'} {scores.problem_count}"
    headline, sentences = _verdict(scores, measures, shown) if scores.problems and measures else ("", [])
    return {
        "panels": [_panel(scores, view, each, "" if each in measures else untimed, styles) for each in view.measures],
        "heading": f"{problems}, with {', '.join(words)}" if words else problems,
        "headline": headline if whole else "",
        "sentences": sentences,
        "settings": texts_of(plan.shared) if plan else {},
        "whole": whole and bool(measures),
    }


def behind_step(scores: Scores, view: ProfileOptions, measure: str, solver: str, limit: float) -> Json:
    """The problems that make a solver's last step up to `limit`, each with every solver's cost."""
    shown = view.compared(scores.contestants)
    curve = (data_profile if view.by_budget else performance_profile)(scores, measure, shown)[solver]
    rows = curve.behind(limit)
    if not rows:
        return {"title": f"{solver} solves nothing at so low a cost.", "problems": []}
    value, costs = curve.values[rows[0]], scores.costs(measure, shown)
    if view.by_budget:
        claim = f"needs {_cost(value, measure)}{'' if measure == 'cpu_seconds' else f' {MEASURES[measure]}'}"
    else:
        claim = "is best, or equal best," if value == 1 else f"needs {value:.4g} times the best"
    by = "" if view.by_budget else f"By {MEASURES[measure]}, "
    more = f" The first {_MOST_NAMED} are listed." if len(rows) > _MOST_NAMED else ""
    problems = [
        {
            "name": scores.problems[row],
            "costs": ", ".join(f"{name} {_cost(cost, measure)}" for name, cost in zip(shown, costs[row], strict=True)),
        }
        for row in rows[:_MOST_NAMED]
    ]
    title = f"{by}{solver} {claim} on {len(rows):,} problem{'s' * (len(rows) != 1)}.{more}"
    return {"title": title, "problems": problems}


def _panel(scores: Scores, view: ProfileOptions, measure: str, note: str, styles: Sequence[Style]) -> Json:
    solvers = scores.contestants
    shown = view.compared(solvers)
    if note:
        scores = Scores((), solvers, np.zeros((0, len(solvers)), bool), {})
    hidden = [name for name in solvers if name not in shown]
    axes = {"by_budget": view.by_budget, "logarithmic": view.logarithmic, "tail": view.tail}
    figure = profile_figure(scores, measure, solvers, hidden=hidden, styles=styles, **axes)
    figure["layout"] |= {"hovermode": "closest", "hoverdistance": 60}  # so that a click need not hit a corner
    counts = "; ".join(
        f"{name} solved {count['solved']} and was best on {count['best']}"
        for name, count in standings(scores, measure, shown).items()
    )
    return {
        "measure": measure,
        "name": f"{'data-' if view.by_budget else ''}profile-{measure}",
        "figure": json.dumps(figure),
        "description": note or f"Profile by {MEASURES[measure]} on {scores.problem_count}: {counts}.",
        "note": note,
    }


def _verdict(scores: Scores, measures: Sequence[str], shown: Sequence[str]) -> tuple[str, list[str]]:
    """The caveats are of every curve that is drawn, also of those past the last verdict."""
    judged = shown[: _MOST_VERDICTS + 1]
    headline, said = headed_verdicts(scores, measures, judged)
    if others := len(shown) - len(judged):
        said.append(f"Wins and losses, below, has {others} more.")
    return headline, [*said, *caveats(scores, measures, shown)]


def _cost(cost: float, measure: str) -> str:
    if np.isinf(cost):
        return "failed"
    return f"{cost * 1000:,.4g} ms" if measure == "cpu_seconds" else f"{cost:,.10g}"
