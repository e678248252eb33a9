"""Our lessons in the order of a course, and the links that open them."""

import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from hcdhz.lessons.lesson import Lesson, Stage, read_lesson
from hcdhz.scene import Scene
from hcdhz.scene.keys import complaints_about, with_usable_keys
from hcdhz.scene.link import link_texts, read_link

# Each name is that of a file in data/, and the lesson's name in a link.
COURSE = {
    "Why it works": ("zigzag", "stretch", "quadratic", "eigenvalues", "preconditioning"),
    "Beyond quadratics": ("wolfe", "jamming", "minima", "fit", "image"),
    "The hybrid": ("theta", "exact-search", "profiles"),
    "Its neighbours": ("step-length", "momentum", "newton"),
}
NAMES = tuple(name for part in COURSE.values() for name in part)
# A link may give a number in place of these names. It is no place in the course, so that the course can change.
_NUMBERED = ("zigzag", "quadratic", "wolfe", "jamming", "theta", "exact-search", "minima", "profiles")


class Place(NamedTuple):
    """Where a class is: a stage, and its scene as they have changed it."""

    name: str
    number: int  # counted from 0
    scene: Scene

    @property
    def entry(self) -> str:
        """As a link's `lesson` names the stage."""
        return f"{self.name}.{self.number + 1}"

    def stage(self, own: Mapping[str, Lesson]) -> Stage:
        return lesson(self.name, own).stages[self.number]


def lesson(name: str, own: Mapping[str, Lesson] = {}) -> Lesson:
    """`own` holds a lecturer's lessons, by their names."""
    return own.get(name) or _ours(name)


@cache
def _ours(name: str) -> Lesson:
    return read_lesson((files("hcdhz.lessons") / "data" / f"{name}.toml").read_bytes())


def titles(own: Mapping[str, Lesson], heading: str) -> list[tuple[str, list[tuple[str, str]]]]:
    """Each part of the course with its lessons' names and titles, and then a lecturer's own under this heading."""
    parts = [(part, [(name, lesson(name).title) for name in names]) for part, names in COURSE.items()]
    return parts + [(heading, [(name, whole.title) for name, whole in own.items()])] * bool(own)


def method_text() -> str:
    """The method in words, as Markdown, with a comment where the figure of the median belongs."""
    return (files("hcdhz.lessons") / "method.md").read_text(encoding="utf-8")


def linked_place(wanted: str, link: str, own: Mapping[str, Lesson] = {}) -> tuple[Place | None, list[str]]:
    """The stage that `lesson=wolfe.2` names, with the rest of the link applied; and why any of it was not."""
    name, _, stage = wanted.strip().lower().partition(".")
    name = {str(number): known for number, known in enumerate(_NUMBERED, 1)}.get(name, name)
    if name not in (names := (*NAMES, *own)):
        return None, [f"There is no lesson {wanted[:20]}. The lessons are {', '.join(names)}."]
    stages = lesson(name, own).stages
    if not re.fullmatch("[0-9]{0,3}", stage) or not 1 <= int(stage or 1) <= len(stages):
        return Place(name, 0, stages[0].scene), [f"This lesson has stages 1 to {len(stages)}, and no {stage[:20]}."]
    number, texts = int(stage or 1) - 1, link_texts(link)
    scene, complaints = read_link(link)
    if "f" in texts and "f" not in complaints:
        return Place(name, number, scene), list(complaints.values())
    # Without a formula the link is no whole scene, and only changes the stage's own.
    scene, refused = with_usable_keys(stages[number].scene, {key: text for key, text in texts.items() if key != "v"})
    reasons = list(complaints_about(texts, refused).values())
    return Place(name, number, scene), reasons + ([complaints["v"]] if "v" in complaints else [])
