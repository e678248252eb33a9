"""The league on the Profiles page: every named rule on the chosen problems, and the user's own among them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import streamlit as st

from hcdhz.figures.league import league_figure
from hcdhz.figures.profile_page import ProfileOptions
from hcdhz.methods import named_directions
from hcdhz.methods.rows import newcomers, who_restarts
from hcdhz.study.analysis.league import league
from hcdhz.study.analysis.scores import COUNTS, MEASURES, Scores
from hcdhz.study.execution.measure import count
from hcdhz.study.outcome import Outcome
from hcdhz.study.plan import EVERY_RULE, Job, Plan, read_solvers
from hcdhz.study.results import Answers, scores_of
from hcdhz.ui.choices import choices_of
from hcdhz.ui.profiles.held import OF_TABLE
from hcdhz.ui.profiles.tables import show_table
from hcdhz.ui.studies.live import forget, progress, redraw_while_running, study_of, warn_of_lost
from hcdhz.ui.studies.plot import study_plot
from hcdhz.ui.text import plain

_KEY = "profiles_league"
_HOW = (
    "Solvers that cannot be told apart are level, and share a range of places. The order is by problems solved, and "
    "where that is level by cost: a geometric mean over the problems that both solve. Whole functions are resampled, "
    "and the intervals of all pairs hold together 95 times in 100, so they are wider than the verdict's."
)
_league = lru_cache(maxsize=4)(league)  # the last whole league is drawn again and again while a rule joins


class Finished(NamedTuple):
    plan: Plan
    answers: Answers
    scores: Scores


@dataclass
class LeagueRuns:
    """The league of one study's problems and settings. A rule that joins it costs only its own runs."""

    study: Plan  # with no methods
    finished: Finished | None = None
    _made: dict[Job, Outcome] = field(default_factory=dict)

    def run(self, job: Job) -> Outcome:
        if (outcome := self._made.get(job)) is None:
            outcome = self._made[job] = count(job)
        return outcome

    def finish(self, finished: Finished) -> None:
        """The runs of rules that have left are dropped."""
        self.finished = finished
        self._made = {job: run for job, run in finished.answers.items() if isinstance(run, Outcome)}


def league_runs(plan: Plan) -> LeagueRuns:
    study, runs = replace(plan, methods=()), st.session_state.get(f"{_KEY}_runs")
    if runs is None or runs.study != study:
        forget(_KEY)
        runs = st.session_state[f"{_KEY}_runs"] = LeagueRuns(study)
    return runs


def chosen_measure(measures: Sequence[str], prefix: str = "") -> str:
    chosen = choices_of().read(f"{prefix}by", lambda texts: texts[-1], "")
    return str(chosen if chosen in measures else measures[0])


def of_study(plan: Plan, view: ProfileOptions) -> None:
    runs = league_runs(plan)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = st.text_input(
            "Enter your own β rule",
            placeholder="max(0, min(PRP, HZ))",
            help="The solvers chosen above take part too.",
            **choices_of().text("league"),
        )
        measure = _choose_measure(COUNTS)
    others = [rule for rule in read_solvers([EVERY_RULE]) if rule.name not in {row.name for row in plan.methods}]
    everyone = replace(plan, methods=plan.methods + newcomers(others, plan.methods), noise=True)
    own = [row.name for row in plan.methods if row.name not in named_directions()]
    try:
        if typed.strip():
            joined = replace(everyone, methods=everyone.methods + newcomers(read_solvers([typed]), plan.methods))
            joined.jobs()
            everyone, own = joined, [joined.methods[-1].name, *own]
    except ValueError as error:
        st.error(plain(str(error)))
    try:
        jobs = everyone.jobs()
    except ValueError as error:
        st.error(plain(f"There is no league. {error}"))
        return
    work = study_of(_KEY, everyone, runs.run, jobs)

    def draw() -> None:
        stopped, whole = not (work.running or work.finished), work.finished
        answers = [work.arrived.get(place) for place in range(len(jobs))]
        with st.container():
            if not whole:
                progress(_KEY, work, "runs")
        if whole and not (runs.finished and runs.finished.plan == everyone):
            runs.finish(Finished(everyone, work.answers(), scores_of(jobs, answers)))
        # The last whole league stays while a rule joins. One that was stopped shows the problems that all have run.
        scores = scores_of(jobs, answers) if stopped else runs.finished and runs.finished.scores
        if scores and scores.problems:
            _show(scores, measure, view, own)
        warn_of_lost(answers, "runs")

    if who_restarts(plan.methods) == "hcdhz" and plan.shared.restart is not None:
        st.info("Only HCDHZ restarts here, so this league compares more than the rules.")
    redraw_while_running(work, draw)
    st.caption(f"{_HOW} Each rule runs in our loop and our search, which is not always its authors' whole algorithm.")


def stop() -> None:
    """The runs made so far stay with the LeagueRuns."""
    forget(_KEY)


def of_scores(scores: Scores, view: ProfileOptions) -> None:
    _show(scores, _choose_measure(scores.measures, OF_TABLE), view)
    st.caption(_HOW)


def _choose_measure(measures: Sequence[str], prefix: str = "") -> str:
    tied = choices_of().one(f"{prefix}by", measures)
    return str(st.radio("Cost", format_func=MEASURES.__getitem__, horizontal=True, **tied))


def _show(scores: Scores, measure: str, view: ProfileOptions, own: Sequence[str] = ()) -> None:
    import pandas as pd  # slow to load, and no profile needs it

    try:
        ranked = _league(scores, measure, tuple(view.compared(scores.contestants)))
    except ValueError as error:
        st.warning(plain(str(error)))
        return
    sentences = ranked.sentences(*own)
    with st.container(key=f"{_KEY}_verdict"):
        st.markdown("  \n".join(map(plain, sentences)))
    figure, height = league_figure(ranked, *own), 150 + 19 * len(ranked.entries)
    study_plot(figure, key=f"{_KEY}_plot", name="league", description=" ".join(sentences), height=height)
    level = {"Level with": [ranked.level_with(entry) for entry in ranked.entries]}
    show_table(pd.DataFrame(ranked.table() | level), "The league")
