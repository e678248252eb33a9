"""Profiles and their verdict on a page: of a study that follows its sliders, or of a finished table."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from hcdhz.answers.profiles import LiveStudy
from hcdhz.figures.profile_page import Json, ProfileOptions, behind_step, picture
from hcdhz.player.assets import asset
from hcdhz.player.sliders import OF_METHODS, sliders_payload
from hcdhz.scene import Scene
from hcdhz.scene.link import to_link
from hcdhz.study.analysis.scores import Scores
from hcdhz.study.execution import quick
from hcdhz.study.execution.measure import count, measure, schedule
from hcdhz.study.execution.pool import Work
from hcdhz.study.outcome import Lost, Outcome
from hcdhz.study.plan import Job, Plan
from hcdhz.study.results import Answers, scores_of
from hcdhz.ui.choices import choices_of
from hcdhz.ui.component import Handlers, mount
from hcdhz.ui.internals import Container, tab_is_open
from hcdhz.ui.profiles.held import OF_TABLE
from hcdhz.ui.state import edit, open_on_explore
from hcdhz.ui.studies.live import forget, progress, redraw_while_running, study_of, warn_of_lost

_LONGEST_WAIT = 4.0  # seconds; after that the page streams, so that it has a Stop button
_WAIT_FOR_TIMES = 0.3  # which is sooner than drawing the page without them, and then again
_PROGRESS_SECONDS = 0.1


@dataclass(frozen=True)
class Study:
    """A quick study is counted at once, and then timed. A larger one does both as it goes."""

    jobs: tuple[Job, ...]
    counts: Sequence[Outcome] | None
    work: Work[Job, Outcome] | None

    def so_far(self) -> list[Outcome | Lost | None]:
        arrived = self.work.arrived.copy() if self.work else {}
        return [arrived.get(place, early) for place, early in enumerate(self.counts or [None] * len(self.jobs))]

    def answers(self) -> Answers:
        return {job: answer for job, answer in zip(self.jobs, self.so_far(), strict=True) if answer}

    def scores(self) -> Scores:
        """Without times until all are there, or an untimed run would count as a failure."""
        if self.counts and not (self.work and self.work.finished):
            scores = scores_of(self.jobs, self.counts)
            return replace(scores, measured={k: v for k, v in scores.measured.items() if k != "cpu_seconds"})
        return scores_of(self.jobs, self.so_far())


def live_profiles(
    scene: Scene,
    plan: Plan,
    view: ProfileOptions,
    key: str = "profiles",
    *,
    sliders: Sequence[str] = OF_METHODS,
    on_edit: Callable[[Mapping[str, str]], None] = edit,
    timed: bool = True,
    toolbar: Container | None = None,
) -> Study:
    """Run the study, unless it is the one already under `key`, and show its profiles with their sliders.

    `on_edit` gets the settings when the hand lets go. A lesson, which shows no CPU time, passes `timed=False`.
    The progress bar goes into `toolbar`, or else above the figures.
    """
    sliders = tuple(sliders)
    view = replace(view, hidden=tuple(choices_of().read("hide", list, ())))
    live = st.session_state.get(f"{key}_live") or LiveStudy(plan, view)
    st.session_state[f"{key}_live"], live.plan, live.options = live, plan, view
    study = _started(plan, key, timed)
    newest_study(key)[:] = [study]
    with toolbar or st.container():
        if work := study.work:
            redraw_while_running(work, partial(progress, key, work, "runs"), _PROGRESS_SECONDS)

    def draw() -> None:
        scores, untimed = study.scores(), ""
        if work and "cpu_seconds" not in scores.measured:
            untimed = "Resume the study for its CPU time." if work.stopped_by_user else "Timing the runs…"
        whole = len(scores.problems) * len(scores.solvers) == len(study.jobs)
        data = {
            "picture": picture(scores, view, plan, whole=whole, untimed=untimed),
            "sliders": sliders_payload(scene, sliders),
            "question": {"token": live.token, "link": to_link(Scene(methods=scene.methods, shared=scene.shared))},
        }
        _mount(key, data, scores, view, study.jobs, on_edit, "hide")
        warn_of_lost(study.so_far(), "runs")

    with st.container():
        if work and not study.counts:
            redraw_while_running(work, draw)
        else:
            st.fragment(draw)()  # a click on a step then runs only this
    return study


def newest_study(key: str = "profiles") -> list[Study]:
    """For a button under the figures, which can be pressed after they have changed and before it has."""
    held: list[Study] = st.session_state.setdefault(f"{key}_newest", [])
    return held


def show_profiles(scores: Scores, view: ProfileOptions) -> None:
    """Of results that were made elsewhere, which no slider can change."""
    with st.container():  # where a study's are, so that the page never holds both
        st.fragment(_mount)("profiles", {"picture": picture(scores, view)}, scores, view, (), edit, f"{OF_TABLE}hide")


def _started(plan: Plan, key: str, timed: bool) -> Study:
    jobs = plan.jobs()
    kept: Study | None = st.session_state.get(f"{key}_study")
    if kept and kept.jobs == jobs:
        jobs, counts = kept.jobs, kept.counts
    else:
        forget(key)
        counts = _counted_soon(plan) if quick.is_quick(jobs) else None
    batches = partial(schedule, jobs, timed, is_quick=bool(counts))
    work = study_of(key, jobs, measure if timed else count, jobs, batches) if timed or not counts else None
    if work and counts and not (kept and kept.work is work):
        work.wait(_WAIT_FOR_TIMES)
    study = st.session_state[f"{key}_study"] = Study(jobs, counts, work)
    return study


def _counted_soon(plan: Plan) -> list[Outcome] | None:
    is_open, deadline = tab_is_open(), time.monotonic() + _LONGEST_WAIT

    def check(doing: str, done: float) -> None:
        if time.monotonic() > deadline or not is_open():
            raise TimeoutError

    with suppress(Exception):  # a run that fails does so again in the stream, which reports it
        return quick.counts(plan, check)
    return None


def _mount(
    key: str,
    data: Json,
    scores: Scores,
    view: ProfileOptions,
    jobs: Sequence[Job],
    on_edit: Callable[[Mapping[str, str]], None],
    hiding_key: str,
) -> None:
    """The component, and what its clicks do."""
    state, solvers = st.session_state, scores.contestants

    def toggle(event: Json) -> None:
        if event["trace"] < len(solvers) and view.compared(solvers) != [solver := solvers[event["trace"]]]:
            hidden = {*choices_of().read(hiding_key, list, ())} ^ {solver}
            choices_of().set(hiding_key, *(name for name in solvers if name in hidden))

    def name_problems(event: Json) -> None:
        solver, measure = solvers[min(event["trace"], len(solvers) - 1)], event["measure"]
        if event["heading"] == data["picture"]["heading"] and solver in view.compared(solvers):
            told = behind_step(scores, view, measure, solver, event["x"])
            state[f"{key}_step"] = told | {"event": event["number"], "solver": solver, "opens": bool(jobs)}

    def open_run(event: Json) -> None:
        for job in jobs:
            if (job.problem, job.solver) == (event["problem"], event["solver"]):
                open_on_explore(job.scene(list(dict.fromkeys(each.method for each in jobs))))

    css = "\n".join(map(asset, ("markup/sliders.css", "profiles/figure.css", "profiles/profile.css")))
    data = data | {"height": view.height, "step": state.get(f"{key}_step")}
    handlers: Handlers = {"edit": on_edit, "legend": toggle, "step": name_problems, "open": open_run}
    mount(
        "profiles/component.js",
        f"{key}_figures",
        asset("profiles/profile.html"),
        css,
        data,
        handlers,
        ("edit", "legend"),
    )
