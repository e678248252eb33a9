"""The tables under the profiles."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import streamlit as st

from hcdhz.cells import spreadsheet_text
from hcdhz.methods import Method
from hcdhz.study.analysis.compare import SAME_VALUE, duels
from hcdhz.study.analysis.scores import Scores
from hcdhz.study.analysis.verdict import duel_table
from hcdhz.study.results import Answers, results_table
from hcdhz.ui.state import open_on_explore

if TYPE_CHECKING:
    import pandas as pd

_NUMBERS = {
    "iterations": st.column_config.NumberColumn(format="localized"),
    "evaluations": st.column_config.NumberColumn(format="localized"),
    "cpu_seconds": st.column_config.NumberColumn("CPU seconds", format="%.3g"),
    "f": st.column_config.NumberColumn(format="%.6g"),
    "gradient_norm": st.column_config.NumberColumn("‖g‖", help="In the norm of the stopping test", format="%.1e"),
}


def wins(scores: Scores, solvers: Sequence[str]) -> None:
    """The first solver against each other, by the paper's rule."""
    import pandas as pd  # slow to load, and no profile needs it

    counts = duel_table([duel for measure in scores.measures for duel in duels(scores, measure, solvers)])
    show_table(pd.DataFrame(counts), "Wins, ties and losses")
    same = (
        f"Rule (4.1) compares two runs only where their final f differ by less than {SAME_VALUE:g}; the columns "
        "“f differs” and “Not solved” count the pairs that are left out."
        if "f" in scores.measured
        else "These results give no final f, so all pairs of solved runs are compared."
    )
    st.caption(
        f"{same} The cost ratio is the geometric mean of the solver's cost ÷ the other's, with a 95% "
        "bootstrap interval in which all sizes and starts of one function are resampled together."
    )


def runs_to_open(answers: Answers, methods: Sequence[Method]) -> None:
    """A twin's runs are left to the download: no link holds a start that was moved by 1e-12."""
    answers = {job: answer for job, answer in answers.items() if not job.contestant.nudged}

    def open_run() -> None:
        open_on_explore(list(answers)[st.session_state.profiles_open.row].scene(methods))

    button = st.column_config.ButtonColumn(
        "", width=70, pinned=True, type="tertiary", help="Open on Explore", on_click=open_run, key="profiles_open"
    )
    table = results_table(answers).drop(columns="solved")
    table.insert(0, "open", "Open")
    show_table(table, "All runs", open=button)


def show_table(table: "pd.DataFrame", name: str, **columns: Any) -> None:
    """Streamlit's table has an export of its own, which would hand a name such as =A1 to a spreadsheet as it is."""
    texts = table.select_dtypes(exclude=["number", "bool"]).map(spreadsheet_text, na_action="ignore")
    safe = table.assign(**texts).rename(columns=spreadsheet_text)
    st.dataframe(safe, hide_index=True, column_config=_NUMBERS | columns, placeholder="", alt=name)
