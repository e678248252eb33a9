"""What a page's controls ask for, put as the keys of a scene.

Beside a scene's own keys, a control may send:

    constant-NAME   a constant's new value
    row-K-KEY       for row K, counted from 0: a setting of its own, `constant-NAME` of its rule, its `name`, or its
                    whole `method`
    add             the spelling of a new row
    remove, duplicate, pin   the name of a row
"""

import re
from collections.abc import Mapping
from dataclasses import replace

from hcdhz.formula import set_constant
from hcdhz.methods import METHOD_SETTINGS, Method, read_method, spelling_of
from hcdhz.methods.directions import read_direction
from hcdhz.methods.numbers import read_number, write_number
from hcdhz.methods.rows import newcomers
from hcdhz.methods.settings import SLIDERS, texts_of
from hcdhz.methods.spelling import read_name
from hcdhz.scene.errors import as_scene_error
from hcdhz.scene.keys import Texts, with_keys
from hcdhz.scene.model import Scene

CONSTANT = "constant-"
_LONGEST_UNNAMED = 32  # characters of a typed rule
_OF_A_ROW = re.compile(r"row-(\d{1,3})-([\w-]+)")


def row_key(row: int, key: str) -> str:
    return f"row-{row}-{key}"


def split_row_key(key: str) -> tuple[int | None, str]:
    """The row is None for a key that all share."""
    found = _OF_A_ROW.fullmatch(key)
    return (int(found[1]), found[2]) if found else (None, key)


def changed(scene: Scene, changes: Mapping[str, object]) -> Scene:
    return with_keys(scene, scene_keys(scene, changes))


def scene_keys(scene: Scene, changes: Mapping[str, object]) -> Texts:
    """A constant rewrites its line, so the formula stays the one truth."""
    rows, texts = list(scene.methods), Texts()
    with as_scene_error():
        for key, value in sorted(changes.items(), key=lambda change: change[0].startswith(CONSTANT)):
            text, (row, setting) = str(value), split_row_key(key)
            if key.startswith(CONSTANT):
                texts["f"] = set_constant(texts.get("f", scene.formula), key[len(CONSTANT) :], float(text), scene.data)
            elif row is not None:
                if row >= len(rows):
                    raise ValueError("That row is no longer there.")
                rows[row] = _changed_row(rows[row], setting, text)
            elif key == "add":
                rows += newcomers([_briefly_named(read_method(text))], rows)
            elif key == "remove":
                rows = [method for method in rows if method.name != text]
            elif key in ("duplicate", "pin"):
                rows += [_pinned(method, scene) if key == "pin" else method for method in rows if method.name == text]
            else:
                texts[key] = value
    return texts if tuple(rows) == scene.methods else texts | {"method": list(map(spelling_of, rows))}


def _changed_row(method: Method, key: str, text: str) -> Method:
    if key == "method":
        return _briefly_named(read_method(text))
    if key == "name":
        return replace(method, title=read_name(text))
    if key.startswith(CONSTANT) and (constant := method.direction.constants.get(key.removeprefix(CONSTANT))):
        rule, number = method.direction.text, write_number(read_number(text))
        return replace(method, direction=read_direction(rule[: constant.start] + number + rule[constant.end :]))
    if key not in METHOD_SETTINGS:
        raise ValueError(f"A row has no setting called {key[:40]}.")
    return method.with_own({key: text})


def _briefly_named(method: Method) -> Method:
    """A name stands in every sentence about its row."""
    is_long = len(method.short_name) > _LONGEST_UNNAMED and not method.title
    return replace(method, title="My rule") if is_long else method


def _pinned(method: Method, scene: Scene) -> Method:
    """A copy that no slider of the scene moves."""
    texts = texts_of(scene.settings(method))
    own = {key: texts[key] for key in (*SLIDERS, "search") if method.follows(key, scene.shared)}
    return replace(method.with_own(own), title=f"{method.short_name[:80]} pinned")
