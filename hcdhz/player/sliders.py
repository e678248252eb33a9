"""What the browser is told of a scene's sliders. static/sliders/sliders.js builds them from it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from hcdhz.formula import set_constant
from hcdhz.methods import SETTINGS
from hcdhz.methods.numbers import write_number
from hcdhz.methods.rows import who_restarts
from hcdhz.methods.settings import PAPERS_SLIDERS, SLIDERS, texts_of
from hcdhz.player.packing import Json
from hcdhz.scene import Problem, Scene, SceneError
from hcdhz.scene.changes import CONSTANT, row_key, split_row_key
from hcdhz.solver import Settings

MOST_CONSTANTS = 12
WHO, RULE_CONSTANTS = "who", "constants of rules"
OF_METHODS = (*SLIDERS, WHO, RULE_CONSTANTS)

_USUAL_COUNT = 3  # of sliders for settings
_LEADS = (1, 1.1, 1.2, 1.3, 1.5, 1.7, 2, 2.2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)
_PAPER = {key: texts_of(Settings())[key] for key in PAPERS_SLIDERS}
_START: Json = {"key": "x0", "label": "Start", "hint": "The starts that this stage suggests."}
_WHO = {
    "key": WHO,
    "label": "Who restarts",
    "hint": "The paper does not say whether HZ and CD restart, and most of HCDHZ's advantage depends on it.",
    "stops": ["all", "hcdhz"],
    "choices": ["all methods", "HCDHZ only"],
}


def sliders_payload(scene: Scene, names: Sequence[str] | None = None, starts: Sequence[str] = ()) -> Json:
    """One set of sliders. A name is a setting's, a constant's or `who`; one that applies to nothing is left out."""
    if names is None:
        names = (*OF_METHODS, *_constants(scene))
    of_rules = [key for row in range(len(scene.methods)) for key in _of_rule(scene, row) if RULE_CONSTANTS in names]
    described = _described(
        scene, [*filter(None, (_key_for(scene, name) for name in names)), *of_rules[:MOST_CONSTANTS]]
    )
    if len(starts) > 1:
        choices = [", ".join(map(str.strip, start.split(","))) or "the default" for start in starts]
        described["sliders"].append(_START | {"stops": list(starts), "choices": choices})
        described["values"]["x0"] = scene.x0
    return described


def row_sliders_payload(scene: Scene) -> Json:
    """With `sets`: for each row, the keys to show while the sliders move all rows, and while they move it alone."""
    others = [key for name in (WHO, *_constants(scene)) if (key := _key_for(scene, name))]
    sets = []
    for row, method in enumerate(scene.methods):
        used = [name for name in SLIDERS if method.offers(name, scene.shared)]
        followed = [name for name in SLIDERS if name not in used and _key_for(scene, name) == name]
        shown = used + followed[: max(0, _USUAL_COUNT - len(used))]
        of_all = [_source(scene, row, name) if name in used else name for name in SLIDERS if name in shown]
        of_row, of_rule = [row_key(row, name) for name in used], _of_rule(scene, row)
        sets.append([of_all + of_rule + others, of_row + of_rule + [key for key in others if key != WHO]])
    return _described(scene, dict.fromkeys(key for both in sets for keys in both for key in keys)) | {"sets": sets}


def constant_stops(value: float, whole: bool = False) -> list[str]:
    """Two decades either way, since a constant often sets a condition number. A size or an index goes by ones."""
    if whole:
        return [str(number) for number in range(max(min(1, int(value)), int(value) - 20), int(value) + 21)]
    if value == 0:
        return [write_number(twentieths / 20) for twentieths in range(-40, 41)]
    power = math.floor(math.log10(abs(value)))
    sizes = [float(f"{lead}e{decade}") for decade in range(power - 2, power + 2) for lead in _LEADS]
    sizes.append(float(f"1e{power + 2}"))
    values = {value, *(math.copysign(size, value) for size in sizes if 0 < size < math.inf)}
    return [write_number(number) for number in sorted(values)]


def _constants(problem: Problem) -> list[str]:
    return [CONSTANT + name for name in list(problem.objective().constants)[:MOST_CONSTANTS]]


def _of_rule(scene: Scene, row: int) -> list[str]:
    return [row_key(row, CONSTANT + name) for name in list(scene.methods[row].direction.constants)[:MOST_CONSTANTS]]


def _key_for(scene: Scene, name: str) -> str:
    """A setting's slider is the shared one, or if no row follows that, the first row's that has one of its own."""
    if name == WHO:
        return WHO if who_restarts(scene.methods) else ""
    if name in _PAPER or (name in SLIDERS and name not in scene.objective().constants):
        keys = [
            _source(scene, row, name) for row, method in enumerate(scene.methods) if method.offers(name, scene.shared)
        ]
        return name if name in keys else next(iter(keys), "")
    name = name.removeprefix(CONSTANT)
    return CONSTANT + name if name in scene.objective().constants else ""


def _source(scene: Scene, row: int, name: str) -> str:
    """The key from which a row has this setting."""
    return row_key(row, name) if name in scene.methods[row].fixed else name


def _described(scene: Scene, keys: Iterable[str]) -> Json:
    values = {name: text for name, text in texts_of(scene.shared).items() if name in SLIDERS}
    values[WHO] = who_restarts(scene.methods)
    for row, method in enumerate(scene.methods):
        values |= {
            row_key(row, name): text for name, text in texts_of(scene.settings(method)).items() if name in SLIDERS
        }
    sliders: list[Json] = []
    for key in keys:
        whose, name = split_row_key(key)
        if name.startswith(CONSTANT):
            name, is_formulas = name.removeprefix(CONSTANT), whose is None
            value = (
                scene.objective().constants[name]
                if whose is None
                else scene.methods[whose].direction.constants[name].value
            )
            values[key], stops = write_number(value), constant_stops(value, is_formulas and _must_be_whole(scene, name))
            hint = f"The {'formula' if is_formulas else 'rule'}'s constant {name}."
            words = {"label": name, "hint": hint, "rule": f"{name} must be a number."}
            sliders.append({"key": key, "stops": stops, "whose": "" if is_formulas else "the rule", **words})
        else:
            sliders.append(_WHO if key == WHO else _setting_slider(scene, key, values[key]))
    return {"sliders": sliders, "values": values}


def _setting_slider(scene: Scene, key: str, text: str) -> Json:
    row, name = split_row_key(key)
    setting = SETTINGS[name]
    value = math.inf if text == "off" else float(text)  # a link may have set it between the stops
    return {
        "key": key,
        "setting": name,
        "whose": "" if row is None or len(scene.methods) == 1 else scene.methods[row].short_name,
        "stops": [setting.write(stop) for stop in sorted({*setting.stops, value})],
        "paper": _PAPER.get(name, ""),
        "limits": [None if math.isinf(limit) else limit for limit in setting.limits],
        "above": _bounds(scene, key, setting.above),
        "below": _bounds(scene, key, setting.below),
    } | {field: getattr(setting, field) for field in ("label", "gloss", "hint", "rule")}


def _bounds(scene: Scene, key: str, other: str) -> list[str]:
    """The keys of the values of another setting, which this one must not pass."""
    (row, name), shared = split_row_key(key), scene.shared
    if not other:
        return []
    if row is not None:
        return [row_key(row, other)] if scene.methods[row].uses(other, shared) else []
    rows = [k for k, method in enumerate(scene.methods) if method.follows(name, shared) and method.uses(other, shared)]
    return sorted({*(_source(scene, k, other) for k in rows), *[other] * (shared.uses(name) and shared.uses(other))})


def _must_be_whole(problem: Problem, name: str) -> bool:
    """Whether a constant is a size or an index."""
    value = problem.objective().constants[name]
    try:
        if float(value).is_integer():
            replace(problem, formula=set_constant(problem.formula, name, value + 0.5, problem.data)).objective()
    except SceneError:
        return True
    return False
