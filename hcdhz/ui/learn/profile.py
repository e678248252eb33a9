"""A stage of a lesson that shows a performance profile in place of paths."""

import html
import re
from collections.abc import Callable, Mapping

import streamlit as st

from hcdhz.player.cue import Cue
from hcdhz.player.stills import VIEW, lesson_study
from hcdhz.scene import Scene
from hcdhz.ui.profiles.view import live_profiles
from hcdhz.ui.text import plain
from hcdhz.ui.waiting import wait_for_engine

_STYLE = """
.hc-lesson-words { font-size: 1.1rem; line-height: 1.3; }
.hc-lesson-words p { margin: 0 0 0.2rem; font-size: inherit; }
.hc-lesson-words summary { width: fit-content; font-weight: 600; cursor: pointer; }
"""


def profile_stage(
    scene: Scene, cue: Cue, on_edit: Callable[[Mapping[str, str]], None], on_turn: Callable[[int], None]
) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"#### {plain(cue.title)}", anchors=False, width="stretch")
        with st.container(horizontal=True, vertical_alignment="center", width="content"):
            st.button("Back", disabled=cue.number == 0, on_click=on_turn, args=[cue.number - 1])
            st.text(f"{cue.number + 1} of {cue.count}")
            st.button("Next", disabled=cue.number + 1 == cue.count, on_click=on_turn, args=[cue.number + 1])
    st.html(_words(cue))
    wait_for_engine()
    live_profiles(scene, lesson_study(scene), VIEW, "lesson-profile", sliders=cue.sliders, on_edit=on_edit, timed=False)


def _words(cue: Cue) -> str:
    text, question, answer = (
        re.sub(r"_\{([^}]*)\}", r"<sub>\1</sub>", html.escape(cue.payload()[part])).replace("\n\n", "<br>")
        for part in ("text", "question", "answer")
    )
    question = question and f"<p><strong>Predict:</strong> {question}</p>"
    answer = answer and f"<details><summary>Answer</summary><p>{answer}</p></details>"
    words = f"<p>{text}</p>{question}{answer}"
    return f'<style>{_STYLE}</style><div class="hc-lesson-words" data-testid="lesson">{words}</div>'
