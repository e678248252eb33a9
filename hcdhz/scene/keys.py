"""A Scene as named pieces of text: the one spelling that links, files, presets and lessons share."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from hcdhz.methods import SETTINGS, read_method, spelling_of
from hcdhz.methods.directions import as_it_was_read
from hcdhz.methods.numbers import read_whole
from hcdhz.methods.rows import distinct, with_restarts_for
from hcdhz.methods.settings import read_word, texts_of, with_texts
from hcdhz.scene.data import Data, read_data
from hcdhz.scene.errors import SceneError, as_scene_error
from hcdhz.scene.model import Scene

# Each key's text. That of `method` is a list, with one spelling for each row.
Texts = dict[str, Any]

VERSION = 3


class _Key(NamedTuple):
    field: str
    read: Callable[[Any], Any]
    write: Callable[[Any], Any]


def _as_text(value: object) -> str:
    """A file that is written by hand may hold JSON's own lists, numbers and switches."""
    if isinstance(value, bool):
        return "on" if value else "off"
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def _as_list(value: object) -> list[str]:
    return list(map(str, value)) if isinstance(value, list | tuple) else [str(value)]


def _read_plane(text: str) -> tuple[int, ...] | None:
    if read_word(text) == "principal":
        return None
    if text.count(",") != 1:
        raise SceneError("It must be principal, or two coordinates such as 1,2.")
    return tuple(read_whole(part) for part in text.split(","))


_OF_THE_PROBLEM = {
    "f": _Key("formula", str, str),
    "data": _Key("data", read_data, lambda data: data.key if data else ""),
    "x0": _Key("x0", str, str),
    "n": _Key("n", read_whole, str),
    "jitter": _Key("jitter", read_whole, str),
}
_OF_THE_PICTURE = {
    "view": _Key("view", read_word, str),
    "plane": _Key("plane", _read_plane, lambda plane: f"{plane[0]},{plane[1]}" if plane else "principal"),
}
_FIELDS = _OF_THE_PROBLEM | _OF_THE_PICTURE
KEYS = (*_OF_THE_PROBLEM, *SETTINGS, "method", *_OF_THE_PICTURE)
# Of versions 1 and 2. They are read, and never written.
OLD_KEYS = ("methods", "rule", "who")
# Keys that can be valid together though one alone is not.
_GROUPS = (
    ("f", "data", "n", "x0", "plane"),
    ("f", "data", "n"),
    ("f", "n", "x0", "plane"),
    ("f", "n"),
    (*SETTINGS, "method"),
    ("search", "sigma", "delta"),
    ("sigma", "delta"),
)


def to_keys(scene: Scene) -> Texts:
    texts = {name: key.write(getattr(scene, key.field)) for name, key in _FIELDS.items()}
    texts |= texts_of(scene.shared) | {"method": list(map(spelling_of, scene.methods))}
    return {name: texts[name] for name in KEYS}


def with_keys(scene: Scene, texts: Mapping[str, object]) -> Scene:
    """The scene with these keys changed, all or nothing."""
    texts, changes = _translated(texts), dict[str, Any]()
    if unknown := [name for name in texts if name not in (*KEYS, *OLD_KEYS)]:
        raise SceneError(f"There is no setting called {unknown[0]}. The settings are {', '.join(KEYS)}.")
    with as_scene_error():
        for name in texts.keys() & _FIELDS:
            text, key = texts[name], _FIELDS[name]
            changes[key.field] = (
                Data(text) if name == "data" and isinstance(text, Mapping) else key.read(_as_text(text))
            )
        if rule := unused_rule(texts):
            read_method(rule)
        shared = with_texts(scene.shared, {name: _as_text(texts[name]) for name in SETTINGS if name in texts})
        methods = map(read_method, _as_list(texts["method"])) if "method" in texts else scene.methods
        methods = with_restarts_for(_as_text(texts["who"]), methods) if "who" in texts else methods
        return replace(scene, methods=distinct(methods), shared=shared, **changes).checked()


def with_usable_keys(scene: Scene, texts: Mapping[str, object]) -> tuple[Scene, dict[str, SceneError]]:
    """The scene with every key that can be used, and the cause for each other one."""
    with suppress(SceneError):
        return with_keys(scene, texts), {}
    waiting, refused = _translated(texts), {}
    for group in _GROUPS:
        with suppress(SceneError):
            scene = with_keys(scene, {name: waiting[name] for name in group if name in waiting})
            waiting = {name: text for name, text in waiting.items() if name not in group}
    for name in [*(name for name in KEYS if name in waiting), *(name for name in waiting if name not in KEYS)]:
        try:
            scene = with_keys(scene, {name: waiting[name]})
        except SceneError as error:
            refused[name] = error
            if name == "method":
                scene, refused[name] = _with_usable_rows(scene, _as_list(waiting[name]), error)
    return scene, refused


def complaints_about(texts: Mapping[str, object], refused: Mapping[str, SceneError]) -> dict[str, str]:
    return {
        name: str(error) if name == "method" else _left_out(name, texts[name], error) for name, error in refused.items()
    }


def from_keys(texts: Mapping[str, object]) -> tuple[Scene, dict[str, str]]:
    """Missing and unusable keys take their defaults; each unusable one gets a complaint."""
    scene, refused = with_usable_keys(Scene(), texts)
    return scene, complaints_about(texts, refused)


def unused_rule(texts: Mapping[str, object]) -> str:
    """Versions 1 and 2 could hold a typed rule that no method ran."""
    return _as_text(_translated(texts).get("rule", "")).strip()


def _left_out(name: str, text: object, error: SceneError) -> str:
    return f"Left out {f'{name}={text}'[:200]}. {error}"


def _with_usable_rows(scene: Scene, spellings: list[str], error: SceneError) -> tuple[Scene, SceneError]:
    kept, reasons = list[str](), []
    for spelling in spellings:
        try:
            scene = with_keys(scene, {"method": [*kept, spelling]})
            kept.append(spelling)
        except SceneError as refusal:
            reasons.append(_left_out("method", spelling, refusal))
    return scene, SceneError(" ".join(reasons[:3]) or str(error))


def _translated(texts: Mapping[str, object]) -> Texts:
    """With `methods` and `rule` spelled as `method`. A rule that no method runs stays."""
    texts = dict(texts)
    rule, spellings = _as_text(texts.get("rule", "")), list[str]()
    if "methods" in texts:
        for entry in _as_list(texts.pop("methods")):
            spellings += [entry] if re.search(r"[=(*/]", entry) else re.findall(r"[^,;\s]+", entry)
        rows = [
            f"{as_it_was_read(rule)}; name=Typed" if spelling.lower() == "typed" else spelling for spelling in spellings
        ]
        if rows != spellings:
            texts.pop("rule", None)
        texts["method"] = [*rows, *(_as_list(texts["method"]) if "method" in texts else ())]
    return texts
