"""What lies under the profiles. One section is open at a time, and only that one is computed."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import streamlit as st

from hcdhz.figures.profile_page import ProfileOptions
from hcdhz.methods.settings import tested_norm
from hcdhz.player.assets import asset, script
from hcdhz.solver import Settings
from hcdhz.study.analysis.scores import Scores
from hcdhz.study.plan import Plan
from hcdhz.ui.choices import choices_of
from hcdhz.ui.internals import Container
from hcdhz.ui.places import page_script
from hcdhz.ui.profiles import download, league, tables
from hcdhz.ui.profiles.view import Study

if TYPE_CHECKING:
    import pandas as pd

_LEAGUE, _WINS, _RUNS = "league", "wins", "runs"
_TITLES = {_LEAGUE: "League", _WINS: "Wins and losses", _RUNS: "All runs"}


def of_study(plan: Plan, study: Study, view: ProfileOptions) -> None:
    """While the study runs, a table holds still at the moment it was opened."""
    sections = {
        _LEAGUE: lambda: league.of_study(plan, view),
        _WINS: lambda: _wins(study.scores(), view),
        _RUNS: lambda: tables.runs_to_open(study.answers(), plan.methods),
    }
    with _row(sections, f"{_how_to_read(view)} {_what_solved_means(plan.shared)}"):
        if st.button(
            "The verdict over all settings",
            type="tertiary",
            icon=":material/grid_on:",
            help="HCDHZ against a rival for each σ and threshold. A click on that map sets these sliders.",
        ):
            choices_of("maps").set("map", "verdict")
            st.switch_page(page_script("maps"))
        download.of_study(plan, study, view)


def of_upload(table: "pd.DataFrame", scores: Scores, view: ProfileOptions) -> None:
    sections = {
        _LEAGUE: lambda: league.of_scores(scores, view),
        _WINS: lambda: _wins(scores, view),
        _RUNS: lambda: tables.show_table(table, _TITLES[_RUNS]),
    }
    league.stop()
    with _row(sections, _how_to_read(view)):
        download.of_upload(scores, view)


def _row(sections: Mapping[str, Callable[[], None]], caption: str) -> Container:
    """The row of buttons, and under it the open section, or else the caption."""
    row = st.container(horizontal=True, vertical_alignment="center")
    tied = choices_of().segment("open", sections)
    chosen = row.segmented_control("More", format_func=_TITLES.__getitem__, label_visibility="collapsed", **tied)
    is_new = chosen != st.session_state.get("profiles_section", chosen)
    st.session_state.profiles_section = chosen
    if chosen != _LEAGUE:
        league.stop()  # its own Stop button has gone
    with st.container(key="profiles_section_body"):
        if chosen and chosen in sections:
            _reveal(now=is_new)
            sections[chosen]()
        else:
            st.caption(caption)
    return row


def _reveal(now: bool) -> None:
    component = st.components.v2.component(
        "reveal", css=asset("profiles/section.css"), js=script("profiles/reveal.js"), isolate_styles=False
    )
    component(data={"now": now}, key="profiles_reveal")


def _wins(scores: Scores, view: ProfileOptions) -> None:
    tables.wins(scores, view.compared(scores.contestants))


def _how_to_read(view: ProfileOptions) -> str:
    within = "a budget" if view.by_budget else "τ times the best cost: at τ = 1 how often it is best"
    return f"Higher is better. A curve is the share of problems solved within {within}. Click a step for its problems."


def _what_solved_means(shared: Settings) -> str:
    test = f"{tested_norm(shared)} ≤ {shared.gtol:g}"
    return f"Solved means {test} within {shared.maxiter:,} iterations and {shared.seconds:g} s."
