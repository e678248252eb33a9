"""A lesson where no study can run: a stage's profile as a stored picture, and the whole lesson as a take-home page."""

import json
from functools import lru_cache

from hcdhz.figures.profile_page import ProfileOptions, picture
from hcdhz.lessons.lesson import Lesson
from hcdhz.methods.rows import who_restarts
from hcdhz.player.cue import Cue, stage_cue
from hcdhz.player.take_home.page import Still, lesson_page
from hcdhz.scene import Scene
from hcdhz.scene.keys import with_keys
from hcdhz.study.execution.measure import count
from hcdhz.study.execution.pool import run_each
from hcdhz.study.plan import Plan, budgeted
from hcdhz.study.results import scores_of

VIEW = ProfileOptions(("iterations",), tail=True)  # a lesson reads the share solved off the right end


def lesson_study(scene: Scene) -> Plan:
    """The scene's methods on the Profiles page's usual problems, at sizes small enough for a class to wait for."""
    return Plan(scene.methods, budgeted(scene.shared), sizes=(10, 100))


def take_home(whole: Lesson, name: str = "") -> str:
    """`name` is that by which a link opens it, if one does."""
    stages = [(stage, stage_cue(whole, number)) for number, stage in enumerate(whole.stages)]
    shown = [(profile_stills(s.scene, cue) if s.show == "profile" else s.scene, cue) for s, cue in stages]
    return lesson_page(shown, name)


def profile_stills(scene: Scene, cue: Cue) -> list[Still]:
    """For a page with no server: the stage's profile, and the other if the stage lets one choose who restarts."""
    who = who_restarts(scene.methods) if "who" in cue.sliders else ""
    other = [with_keys(scene, {"who": "all" if who == "hcdhz" else "hcdhz"})] if who else []
    return [_still(each) for each in (scene, *other)]


@lru_cache(maxsize=16)
def _still(scene: Scene) -> Still:
    from hcdhz.figures.printed import printed  # Matplotlib is slow to load

    plan = lesson_study(scene)
    jobs = plan.jobs()
    drawn = picture(scores_of(jobs, run_each(count, jobs)), VIEW, plan)
    svg = printed(json.loads(drawn["panels"][0]["figure"]), height=4.2)["svg"]
    return Still(drawn["heading"], svg.decode(), [*filter(None, [drawn["headline"]]), *drawn["sentences"]])
