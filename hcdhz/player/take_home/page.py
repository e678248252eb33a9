"""Putting the page together, and sharing its room between the stages."""

import base64
import gzip
import html
from collections.abc import Sequence
from functools import cache
from string import Template
from typing import NamedTuple

from hcdhz.player.assets import asset, plotly_script, script
from hcdhz.player.cue import Cue
from hcdhz.player.markup import player_css, player_html, styles
from hcdhz.player.packing import Json, script_json
from hcdhz.player.publishing import known_site
from hcdhz.player.reading import reading_payload
from hcdhz.player.take_home.grid import SliderGrid
from hcdhz.player.take_home.katex import katex_parts
from hcdhz.player.take_home.pool import Pool
from hcdhz.scene import Scene
from hcdhz.scene.file import to_file
from hcdhz.scene.link import link_problem, to_link
from hcdhz.show.comparison import run_scene
from hcdhz.show.framing import cut_to_window, fit_window
from hcdhz.show.summary import scene_words

MOST_BYTES = 6_000_000
_TYPESET_FROM = 1_400_000  # bytes: a smaller page cannot spare the room for KaTeX
_BESIDE_THE_POOL = 0.04  # of a stage's room, for the list of its cells
_FOR_SCENE_FILES = 0.75  # of the room, at most
_NO_FILE = "The data are too large to come with it: ask for the scene file."
_FIXED_START = "The start can be dragged only in HCDHZ Explorer itself."
NO_SLIDERS = "This stage runs a study. Its sliders need HCDHZ Explorer itself."


class Still(NamedTuple):
    """A picture that stands in place of the player."""

    heading: str
    svg: str
    sentences: Sequence[str]


Shown = Scene | Sequence[Still]


def take_home_page(scene: Scene, most_bytes: int = MOST_BYTES) -> str:
    return _page("HCDHZ Explorer", [(scene, None)], most_bytes)


def lesson_page(stages: Sequence[tuple[Shown, Cue]], name: str = "") -> str:
    """Of a stage's stills, all but the first are folded away. `name` is the lesson's in a link, if it has one."""
    return _page(stages[0][1].title, stages, MOST_BYTES, name)


def _page(title: str, stages: Sequence[tuple[Shown, Cue | None]], most_bytes: int, name: str = "") -> str:
    links = [_on_the_site(shown, name, number) for number, (shown, _) in enumerate(stages)]
    scenes = [scene.checked() for scene, _ in stages if isinstance(scene, Scene)]
    has_surface = any(scene.view == "surface" and scene.objective().n == 2 for scene in scenes)
    katex, katex_css = katex_parts() if most_bytes >= _TYPESET_FROM else ("", "")
    frame = {
        "title": html.escape(title),
        "style": katex_css + styles("alone") + player_css(),
        "preview": _preview(*stages[0], links[0]),
        "player": player_html(),
        "katex": _compressed(katex),
        "plotly": _compressed(plotly_script() if has_surface else ""),
        "script": script("take-home/page.js"),
    }
    page, pool = Template(asset("take-home/page.html")), Pool()
    # Plotly alone is more than a smaller page could hold.
    room = (MOST_BYTES if has_surface else most_bytes) - len(page.substitute(frame, data="").encode())
    room -= sum(len(script_json(cue.payload())) for _, cue in stages if cue)
    texts = {scene: to_file(scene) for scene in scenes}
    has_files = len(script_json(list(texts.values()))) <= _FOR_SCENE_FILES * room
    files = {scene: pool.add(text) if has_files else None for scene, text in texts.items()}
    stills = [None if isinstance(shown, Scene) else pool.add([one._asdict() for one in shown]) for shown, _ in stages]

    grids: dict[int, SliderGrid] = {}

    def described(number: int) -> Json:
        scene, cue = stages[number]
        if not isinstance(scene, Scene):
            return {"cue": cue and cue.payload(), "note": NO_SLIDERS, "stills": stills[number], "site": links[number]}
        notes = [grids[number].note(), _FIXED_START if cue else "", "" if has_files else _NO_FILE]
        note, reading = " ".join(filter(None, notes)), reading_payload(scene)
        return {
            "grid": grids[number].payload(),
            "note": note,
            "reading": reading,
            "file": files[scene],
            "site": links[number],
        }

    def share(among: int) -> int:
        """What one stage leaves unused goes to those after it."""
        return int((1 - _BESIDE_THE_POOL) * (room - pool.size - len(script_json(list(map(described, grids))))) / among)

    # Every stage gets its own setting before any gets others.
    for number, (scene, cue) in enumerate(stages):
        if isinstance(scene, Scene):
            grids[number] = SliderGrid(scene, cue, pool, share(len(scenes) - len(grids)))
    waiting = [grid for grid in grids.values() if grid.can_refine]
    for done, grid in enumerate(waiting):
        grid.refine(share(len(waiting) - done))
    whole = script_json(list(map(described, range(len(stages)))))
    return page.substitute(frame, data=f'{{"pool":{pool.text()},"stages":{whole}}}')


def _on_the_site(shown: Shown, lesson: str, number: int) -> str:
    if not (site := known_site()):
        return ""
    if lesson:
        return f"{site}?lesson={lesson}.{number + 1}"
    return site + to_link(shown) if isinstance(shown, Scene) and not link_problem(shown) else ""


def _preview(shown: Shown, cue: Cue | None, link: str) -> str:
    """What the page is until its script runs, which in a file's preview it never does."""
    from hcdhz.figures.preview import preview_png  # Matplotlib is slow to load

    if isinstance(shown, Scene):
        comparison = run_scene(shown, as_shown=True)
        kind, picture = "png", preview_png(cut_to_window(comparison, fit_window(comparison)[0]))
        words = f"{reading_payload(shown)['text'][:300]} · {scene_words(shown)[:300]}"
    else:
        kind, picture, words = "svg+xml", shown[0].svg.encode(), shown[0].heading
    way = f', or <a href="{html.escape(link)}">open it on the site</a>' if link else ""
    return (
        f"<p>This is a still picture, as scripts do not run here. To play it, open this file in a browser{way}.</p>"
        f'<img src="data:image/{kind};base64,{base64.b64encode(picture).decode()}" alt="A still of the first picture">'
        f"<p>{html.escape(f'{cue.title}: {words}' if cue else words)}</p>"
    )


@cache
def _compressed(source: str) -> str:
    return base64.b64encode(gzip.compress(source.encode(), 6, mtime=0)).decode() if source else ""
