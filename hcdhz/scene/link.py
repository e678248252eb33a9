"""A Scene as the query of a link, which people also read and write by hand."""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import quote, unquote

from hcdhz.scene.keys import VERSION, Texts, from_keys, to_keys
from hcdhz.scene.model import Scene

LONGEST = 8000  # what web servers and proxies commonly accept
_ALWAYS = ("f", "x0", "sigma", "delta", "restart")
_DEFAULTS = to_keys(Scene())
# Browsers and chat programs leave + ( ) , / = alone. Only a form encoder escapes them, and it writes a space as +.
_FORM_ENCODED = re.compile(r"%(2B|28|29|2C|2F|3D)", re.IGNORECASE)
_LEFT_ALONE = re.compile(r"%20|[ ^(),/]")
_SPACES = dict.fromkeys(("methods", "rule"), r"\+(?!$|%2[Cc](?!\+))") | {"method": r"\+(?!$|;|%3[Bb])"}
# What each page shows of a scene. These keys are no part of it.
_STUDY = ("tag", "size", "own", "starts", "budget")
_VIEW = ("measure", "profile", "axis", "tail", "about", "hide", "open", "league", "by")
PAGE_KEYS = {
    "explore": ("row", "tab"),
    "profiles": (*_STUDY, *_VIEW, "table", "table-about", "table-hide", "table-by"),
    "maps": ("map", "of", "against", "by", "zoom"),
    "learn": ("lesson", "hide"),
}
_OF_A_PAGE = {key for keys in PAGE_KEYS.values() for key in keys}
_FOREIGN = {"embed", "embed_options", *_OF_A_PAGE}  # the first two are Streamlit's


def to_link(scene: Scene, of_the_page: Iterable[tuple[str, str]] = ()) -> str:
    texts = {name: text for name, text in to_keys(scene).items() if name in _ALWAYS or text != _DEFAULTS[name]}
    return query_of(texts | {"v": str(VERSION)}, of_the_page)


def query_of(texts: Texts, first: Iterable[tuple[str, str]] = ()) -> str:
    pairs = [(name, text) for name, value in texts.items() for text in (value if name == "method" else [value])]
    return "?" + "&".join(f"{quote(name)}={_escaped(name, text)}" for name, text in (*first, *pairs))


def _escaped(name: str, text: str) -> str:
    return quote(text.replace("; ", ";") if name == "method" and '"' not in text else text, safe="^()[],*/=;")


def link_problem(scene: Scene) -> str:
    """Why the link would not open this scene on another computer; empty if it would."""
    if scene.is_python:
        return "This scene runs a Python function, which a link cannot carry. Share the take-home page."
    if scene.data and not scene.data.fits_a_link:
        return f"With {scene.data.rows:,} rows of data, a link would be too long. Share the scene file."
    if (length := len(to_link(scene))) > LONGEST:
        return f"At {length:,} characters, a link would be too long. Share the scene file."
    return ""


def link_texts(link: str) -> Texts:
    """The scene's keys in a whole address, or in its query alone."""
    texts = Texts()
    for name, text in _pairs(link):
        if name not in _FOREIGN:
            texts[name] = [*texts.get(name, ()), text] if name == "method" else text
    return texts


def page_pairs(link: str) -> list[tuple[str, str]]:
    return [(name, text) for name, text in _pairs(link) if name in _OF_A_PAGE]


def _pairs(link: str) -> Iterator[tuple[str, str]]:
    query = link.strip().partition("#")[0]
    if not re.match(r"\w+=", query):
        query = query.partition("?")[2]
    form_encoded = _FORM_ENCODED.search(query) and not _LEFT_ALONE.search(query)
    for pair in filter(None, query.split("&")):
        name, _, text = pair.partition("=")
        # By hand, x^2+y^2 is a sum. Read as a form, it would silently become the product x^2 y^2.
        name = unquote(name).lower()
        yield name, unquote(_with_spaces(name, text) if form_encoded else text)


def _with_spaces(name: str, text: str) -> str:
    """A + that ends a method's name was added by hand, and is no space: PRP+ is not PRP."""
    return re.sub(_SPACES.get(name, r"\+"), " ", text)


def read_link(link: str) -> tuple[Scene, dict[str, str]]:
    """The scene with every usable key of the link, and a complaint under each other one."""
    texts = link_texts(link)
    version = texts.pop("v", "1")
    scene, complaints = from_keys(texts)
    if version not in map(str, range(1, VERSION + 1)):
        complaints["v"] = f"This link has format {version[:20]}, and this release reads formats 1 to {VERSION}."
    return scene, complaints


def from_link(link: str) -> tuple[Scene, list[str]]:
    scene, complaints = read_link(link)
    return scene, list(complaints.values())


def whole_scene(link: str) -> Scene:
    """For a command, which must not go on with another scene than the one that it was given."""
    scene, complaints = from_link(link)
    if link.strip("? ") and not link_texts(link):
        raise ValueError("LINK holds no scene. Copy the dashboard's whole address, in quotes, or write '?f=x^2+y^2'.")
    if complaints:
        raise ValueError(" ".join(["Nothing was written: it would not show this link's scene.", *complaints]))
    return scene
