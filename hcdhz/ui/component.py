"""The one way in which a page shows one of our scripts, and hears what the user did there."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from hcdhz.player.assets import script

Handlers = Mapping[str, Callable[[Any], object]]


def mount(
    entry: str,
    key: str,
    html: str,
    css: str,
    data: Mapping[str, Any],
    handlers: Handlers,
    whole_page: Sequence[str] = (),
) -> None:
    """static/session.js numbers its events and repeats them until they are answered, so each is served exactly once.

    In a fragment, the kinds of event in `whole_page` make the rest of the page run too.
    """
    served_key = f"{key}-served"

    def serve() -> None:
        # An event can arrive after its component has left the page.
        sent, kinds = st.session_state.get(key, {}).get("events") or {}, set()
        sender, served = st.session_state.get(served_key, ("", 0))
        for number, kind, value in sent.get("events", ()):
            if (sent["sender"] != sender or number > served) and kind in handlers:
                st.session_state[served_key] = sent["sender"], number
                kinds.add(kind)
                handlers[kind](value)
        if kinds.intersection(whole_page):
            st.rerun()

    name = entry.removesuffix(".js").replace("/", "_").replace("-", "_")
    component = st.components.v2.component(name, html=html, css=css, js=script(entry), isolate_styles=False)
    # Streamlit would load pandas to see whether a dict holds a table, which takes as long as the rest of the page.
    component(data=[data, st.session_state.get(served_key)], key=key, on_events_change=serve)
