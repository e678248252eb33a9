"""The Profiles page's downloads. Each is made when it is clicked, from what the page has computed by then."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import streamlit as st

from hcdhz.figures.profile_page import ProfileOptions
from hcdhz.figures.report import Report, options
from hcdhz.scene import Scene
from hcdhz.scene.link import link_problem
from hcdhz.study.analysis.league import league
from hcdhz.study.analysis.scores import COUNTS, Scores
from hcdhz.study.maps.verdict import finished_surveys
from hcdhz.study.plan import Plan
from hcdhz.study.results import to_csv
from hcdhz.ui.profiles.held import OF_TABLE, current_upload
from hcdhz.ui.profiles.league import chosen_measure, league_runs
from hcdhz.ui.profiles.view import Study, newest_study

_HOLDS = (
    "The figures as PDF and SVG, LaTeX tables, the runs as CSV, and the commands that reproduce them. "
    "The league, and the maps over settings, are in it once you have run them."
)
_button = partial(st.download_button, on_click="ignore", icon=":material/download:")


def of_study(plan: Plan, study: Study, view: ProfileOptions) -> None:
    """The league, and the maps of the verdict over settings, are in it once they have been run."""
    of_league, measure = league_runs(plan), chosen_measure(COUNTS)

    def fill(report: Report) -> None:
        answers, scores = study.answers(), study.scores()
        if len(answers) < len(study.jobs):
            report.add_sentences(f"The study was not finished: this has {len(answers):,} of {len(study.jobs):,} runs.")
        if plan.own and link_problem(Scene(**plan.own.posed)):
            report.add_sentences("The commands cannot run your own objective: no link holds its function or its data.")
        report.add_runs("results.csv", to_csv(answers))
        report.add_command("bench", *plan.arguments(), "--out=again.csv")
        report.add_command("profile", "again.csv", *_add_profiles(report, scores, view), "--report=again.zip")
        if of_league.finished:
            everyone, answers, scores = of_league.finished
            solvers = view.compared(scores.contestants)
            report.add_runs("league.csv", to_csv(answers))
            shown = options(scores, measure, solvers) + report.add_league(league(scores, measure, solvers))
            report.add_command("bench", *everyone.arguments(), "--out=league.csv")
            report.add_command("profile", "league.csv", *shown, "--report=league.zip")
        for rival, survey in finished_surveys(plan.shared).items():
            report.add_map(rival, plan.shared, survey)

    newest = newest_study()
    _button("Results as CSV", lambda: to_csv(newest[0].answers()), "results.csv", "text/csv")
    _report_button(fill)


def of_upload(scores: Scores, view: ProfileOptions) -> None:
    upload, measure = current_upload(), chosen_measure(scores.measures, OF_TABLE)

    def fill(report: Report) -> None:
        files = [report.add_runs(file.name, file.data) for file in upload.files] if upload else []
        shown = [*(upload.said.arguments() if upload else ()), *_add_profiles(report, scores, view, measure)]
        with suppress(ValueError):  # the verdict says why there is none
            shown += report.add_league(league(scores, measure, view.compared(scores.contestants)))
        report.add_command("profile", *files, *shown, "--report=again.zip")

    _report_button(fill)


def _add_profiles(report: Report, scores: Scores, view: ProfileOptions, measure: str = "") -> list[str]:
    measure = measure or next((each for each in view.measures if each in scores.measures), scores.measures[0])
    solvers = view.compared(scores.contestants)
    return report.add_profiles(scores, measure, solvers, by_budget=view.by_budget, logarithmic=view.logarithmic)


def _report_button(fill: Callable[[Report], None]) -> None:
    def contents() -> bytes:
        fill(report := Report())
        return report.zipped()

    _button("Download all", contents, "hcdhz-report.zip", "application/zip", help=_HOLDS)
