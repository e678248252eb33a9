"""All of a site's files, made in memory before any is written."""

import html
import json
import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from string import Template

from markdown_it import MarkdownIt

from hcdhz.figures.median import illustrated_method
from hcdhz.lessons.course import NAMES, Place, lesson, linked_place, titles
from hcdhz.lessons.lesson import Lesson, read_lesson
from hcdhz.player.assets import asset, plotly_script, script
from hcdhz.player.cue import TABS, stage_cue
from hcdhz.player.markup import player_css, player_html, styles
from hcdhz.player.packing import Json, compact_json, script_json
from hcdhz.player.stills import profile_stills
from hcdhz.player.take_home.page import NO_SLIDERS
from hcdhz.scene import SceneError
from hcdhz.scene.file import decode
from hcdhz.scene.link import page_pairs, to_link, whole_scene
from hcdhz.scene.model import opening_scene
from hcdhz.site import runtime
from hcdhz.site.folder import Files, write_site, written_before
from hcdhz.site.licences import licences
from hcdhz.site.pyodide import ENVIRONMENT, BrowserPython

# Many hosts know no type for .mjs, and a browser runs no module that comes without one.
_PYTHONS_FILES = {
    "loader.js": "pyodide.mjs",
    "module.js": "pyodide.asm.mjs",
    "python.wasm": "pyodide.asm.wasm",
    **{f"{name}.zip": f"{name}.zip" for name in ("stdlib", "numpy", "hcdhz", "small", "later")},
}


def build_site(
    folder: Path, link: str = "", lesson_files: Sequence[Path] = (), say: Callable[[str], object] = print
) -> None:
    written_before(folder)
    texts, own = _own_lessons(lesson_files)
    explore, home = _opening(link, own)
    places = {
        f"?lesson={place.entry}": place
        for name in (*NAMES, *own)
        for place in (Place(name, number, stage.scene) for number, stage in enumerate(lesson(name, own).stages))
    }
    studies = {link: place for link, place in places.items() if place.stage(own).show == "profile"}
    packages, files = runtime.fetch(say), Files()
    with tempfile.TemporaryDirectory() as work:
        python = BrowserPython(Path(work), packages, say)
        say("Running the opening scene and the lessons.")
        pages = python.stored_pages(texts, {link: link not in studies for link in (explore, home, *places)})
        boot: Json = {
            "files": {
                Path(name).stem: files.add(name, Path(work, file).read_bytes()) for name, file in _PYTHONS_FILES.items()
            },
            "info": json.loads(Path(work, "pyodide-lock.json").read_bytes())["info"],
            "env": ENVIRONMENT,
            "lessons": texts,
        }
    for link, (name, number, scene) in studies.items():
        cue = stage_cue(lesson(name, own), number)
        stills = [still._asdict() for still in profile_stills(scene, cue)]
        pages[link] |= {"study": {"cue": cue.payload(), "stills": stills, "note": NO_SLIDERS}}
    stored = _store(pages, files, [explore, home, *(link for link, place in places.items() if place.name in own)])
    site = {
        "home": home,
        "explore": explore,
        "stored": stored,
        "tabs": TABS,
        "lessons": titles(own, "From your lecturer"),
        "worker": files.add("worker.js", script("site/worker.js")),
        "boot": boot,
    }
    plotly = files.add("plotly.js", plotly_script())
    page = _page(site, files, packages["katex"], plotly)
    # Python can make any other stored run again, and few visitors ask for SymPy's ∇f or for Plotly.
    later = {*stored.values(), boot["files"]["later"], plotly} - {stored[link] for link in (explore, home, *studies)}
    needed = {"now": sorted(files.keys() - later), "later": sorted(later), "page": Files().add("index.html", page)}
    offline = f"const FILES = {json.dumps(needed)};\n{asset('site/offline.js')}"
    write_site(folder, files, {"licences.txt": licences(packages), "index.html": page, "offline.js": offline})


def _own_lessons(paths: Sequence[Path]) -> tuple[str, dict[str, Lesson]]:
    """Their texts as JSON, and the lessons. A link names each after its file."""
    texts, own = dict[str, str](), dict[str, Lesson]()
    for path in paths:
        name = "-".join(re.findall(r"[^\W_]+", path.stem.lower())).encode("ascii", "ignore").decode().strip("-")
        if not name or name.isdecimal() or name in (*NAMES, *own):
            raise ValueError(f"{path}: a link names a lesson after its file, and cannot use {name!r}. Rename the file.")
        try:
            own[name], texts[name] = read_lesson(contents := path.read_bytes()), decode(contents)
        except SceneError as error:
            raise ValueError(f"{path}: {error}") from None
    return json.dumps(texts), own


def _opening(link: str, own: Mapping[str, Lesson]) -> tuple[str, str]:
    """The queries of Explore's first scene, and of what the site opens on: that scene, or a lesson's stage."""
    if wanted := dict(page_pairs(link)).get("lesson"):
        place, complaints = linked_place(wanted, link, own)
        if complaints or not place:
            raise ValueError(" ".join(complaints))
        stage = place.stage(own)
        is_as_written = place.scene == stage.scene or stage.show == "profile"
        home = f"?lesson={place.entry}" if is_as_written else to_link(place.scene, [("lesson", place.entry)])
        return to_link(opening_scene()), home
    explore = to_link(whole_scene(link) if link.strip("? ") else opening_scene())
    return explore, explore


def _store(pages: Mapping[str, Json], files: Files, lecturers: Sequence[str]) -> dict[str, str]:
    """Each page's file, under its link and under the address that it then writes."""
    stored = {}
    for link, page in pages.items():
        if page["notices"] and link in lecturers:
            raise ValueError(f"Nothing was written, as {link[:60]} would not open whole. {' '.join(page['notices'])}")
        stored[link] = stored[page["address"]] = files.add("run.json", compact_json(page))
    return stored


def _page(site: Json, files: Files, katex_package: Path, plotly: str) -> str:
    katex = runtime.npm_files(katex_package)

    def font(source: re.Match[str]) -> str:
        return f"src:url({files.add(source[1], katex[f'dist/fonts/{source[1]}'])})"

    katex_css = re.sub(r"src:url\(fonts/([\w-]+\.woff2)\)[^;}]*", font, katex["dist/katex.min.css"].decode())
    return Template(asset("site/page.html")).substitute(
        style=katex_css + player_css() + styles("alone", "tools", "site"),
        tools=asset("markup/tools.html"),
        player=player_html(),
        lessons=asset("markup/lesson-list.html"),
        method=_method(),
        katex=files.add("katex.js", katex["dist/katex.min.js"]),
        plotly=plotly,
        site=script_json(site),
        script=script("site/page.js"),
    )


def _method() -> str:
    """The formulas are taken out first, since Markdown would read their signs as its own. The page typesets them."""
    parts = re.split(r"\$([^$]+)\$", illustrated_method())
    marked = MarkdownIt("commonmark").enable("table").render("<i></i>".join(parts[::2]))
    formulas = iter(parts[1::2])
    return re.sub("<i></i>", lambda _: f'<span class="math">{html.escape(next(formulas))}</span>', marked)
