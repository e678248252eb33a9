"""What a page's user can do to the Editing beside changing keys: bring in data, or open a scene's file."""

import base64
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from hcdhz.cells import Answers
from hcdhz.scene.data.fit import columns_to_fit, straight_line
from hcdhz.scene.data.table import DataFile
from hcdhz.scene.editing import DataReport, Editing
from hcdhz.scene.errors import SceneError
from hcdhz.scene.file import from_file
from hcdhz.scene.keys import to_keys, with_usable_keys
from hcdhz.scene.model import Scene, opening_scene

Upload = Mapping[str, str]  # a file's `name`, and its `bytes` in base 64


def contents_of(upload: Upload) -> bytes:
    return base64.b64decode(upload["bytes"])


def columns_used(scene: Scene) -> set[str]:
    """Empty if the scene cannot be run."""
    try:
        return set(scene.checked().objective().data_used)
    except SceneError:
        return set()


def _with_scene_file(editing: Editing, upload: Upload) -> Editing:
    try:
        scene, complaints = from_file(contents_of(upload))
    except SceneError as error:
        return replace(editing, notices=(f"{upload['name']} was not opened. {error}",))
    return Editing(scene, notices=tuple(complaints))


def _with_table(editing: Editing, table: str | Upload) -> Editing:
    if isinstance(table, str) and not table.strip():
        return _saying(editing, "Paste the columns into the box first, with their names in the first row.", True)
    try:
        file = DataFile(table if isinstance(table, str) else contents_of(table))
    except SceneError as error:
        return _saying(editing, f"{error} Nothing was taken.", True)
    return _reading(editing, file, Answers())


def _with_answer(editing: Editing, answer: Mapping[str, Any]) -> Editing:
    """The last table, read again as its owner says."""
    if not (report := editing.report) or not report.file:
        return _saying(editing, "That table is no longer here. Paste or open it again.", True)
    said = report.said._replace(**answer)
    return _reading(editing, report.file, said._replace(left_out=tuple(said.left_out)))


def _reading(editing: Editing, file: DataFile, said: Answers) -> Editing:
    try:
        data, notes = file.read(said)
    except SceneError as error:
        return _saying(editing, f"{error} Nothing was taken.", True, file, said, error.__cause__)
    scene, typed, was_refused = editing.scene, editing.text("f"), "f" in editing.refused
    fit = replace(scene, formula=typed, data=data, x0="", plane=None)
    # A column that has gone would turn into a variable, and the fit into another problem.
    if columns_used(fit) and (was_refused or columns_used(scene) <= data.keys()):
        editing = Editing(with_usable_keys(fit, {key: to_keys(scene)[key] for key in ("x0", "plane")})[0])
    else:
        editing = Editing(_afresh(fit, straight_line(data), "0"))
        if was_refused:
            editing = editing.edited({"f": typed})  # Undo knows only formulas that were run
        else:
            fitted = " against ".join(filter(None, columns_to_fit(data)))
            notes.append(f"The formula is now a first fit of {fitted}. Change it, or bring yours back with Undo.")
    return _saying(editing, " ".join(notes), False, file, said)


def _without_data(editing: Editing, _: object) -> Editing:
    scene, opening = editing.scene, opening_scene()
    if columns_used(scene):
        scene = _afresh(scene, opening.formula, opening.x0)
    return Editing(replace(scene, data=None))


def _afresh(scene: Scene, formula: str, start: str) -> Scene:
    """A tolerance that suited the last data's units goes with them."""
    shared = replace(scene.shared, gtol=Scene.shared.gtol)
    return replace(scene, formula=formula, x0=start, jitter=0, shared=shared, plane=None, view=Scene.view)


def _saying(editing: Editing, text: str, is_error: bool, *more: Any) -> Editing:
    return replace(editing, report=DataReport(text, is_error, editing.scene.data, *more))


# By the kind of event that a page tells.
ACTS: dict[str, Callable[[Editing, Any], Editing]] = {
    "edit": Editing.edited,
    "table": _with_table,
    "table-answer": _with_answer,
    "no-table": _without_data,
    "scene-file": _with_scene_file,
}
