"""Gets ready, while the user is on another page, what Profiles will need: Plotly, and the usual study's counts."""

import threading
from functools import cache
from importlib import import_module

import streamlit as st

from hcdhz.cache import no_progress
from hcdhz.player.assets import script

_AFTER_SECONDS = 1.5  # the opening page has the cores first


def preload_plotly(now: bool) -> None:
    """Once on every page. `now` is for a page that will draw a figure."""
    st.components.v2.component("plotly_ahead", js=script("profiles/preload.js"))(data={"now": now}, key="plotly-ahead")


@cache
def read_usual_study() -> None:
    """Once in a server's life. Reading its formulas takes several times as long as running them."""

    def read() -> None:
        from hcdhz.study.execution import quick
        from hcdhz.study.execution.measure import read_ahead
        from hcdhz.study.plan import Plan

        usual = Plan(noise=True)
        read_ahead(jobs := usual.jobs())
        if quick.is_quick(jobs):
            quick.counts(usual, no_progress)
        import_module("hcdhz.ui.profiles.sections")

    timer = threading.Timer(_AFTER_SECONDS, read)
    timer.daemon = True
    timer.start()
