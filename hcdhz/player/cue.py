"""How one stage of a lesson sets up the instrument."""

import re
from dataclasses import asdict, dataclass

from hcdhz.lessons.lesson import Lesson
from hcdhz.player.packing import Json
from hcdhz.scene.window import Window

TABS = ("run", "step", "theory", "table")
_SUBSCRIPT = re.compile(r"(?<=[βθαλxgd])_(\w+)")


@dataclass(frozen=True)
class Cue:
    """While there is a question, what would give its answer away is hidden until the run has been played."""

    title: str
    number: int  # counted from 0
    count: int
    text: str
    question: str = ""
    answer: str = ""
    sliders: tuple[str, ...] = ()  # as in a Stage
    tab: str = "run"  # one of TABS
    window: Window | None = None
    until: int | None = None  # the last step that is played
    starts: tuple[str, ...] = ()  # to choose from

    def payload(self) -> Json:
        prose = {name: _SUBSCRIPT.sub(r"_{\1}", getattr(self, name).strip()) for name in ("text", "question", "answer")}
        return asdict(self) | prose


def stage_cue(whole: Lesson, number: int) -> Cue:
    stage = whole.stages[number]
    words = stage.text, stage.question, stage.answer
    tab = stage.show if stage.show in TABS else TABS[0]
    return Cue(
        whole.title, number, len(whole.stages), *words, stage.sliders, tab, stage.window, stage.until, stage.starts
    )
