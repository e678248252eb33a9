"""A comparison in words: how each run ended, where the paths part, and what the picture leaves out."""

import math
from collections.abc import Iterable, Sequence
from typing import TypedDict

import numpy as np

from hcdhz.methods.rows import settings_words
from hcdhz.methods.settings import tested_norm
from hcdhz.scene.function import PREFIX
from hcdhz.scene.model import Scene
from hcdhz.show.comparison import Comparison
from hcdhz.show.endpoint import End
from hcdhz.show.framing import framed_points
from hcdhz.show.track import Track
from hcdhz.solver import Status
from hcdhz.solver.result import Vector

_VISIBLE = 0.005  # of the paths' extent: about the width of a line
_LONGEST_HEADING = 220
_MOST_LISTED, _MOST_NAMED = 4, 8  # coordinates of a point, without and with names of their own
_KINDS = {
    "minimum": "a local minimum",
    "saddle": "a saddle, not a minimum. Move the start a little to get past it",
    "maximum": "a maximum, not a minimum. The gradient vanishes there too; move the start",
    "undecided": "a point whose kind is undecided: the second derivatives do not tell",
    "short": "short of the stationary point: at this scale of f, the gradient is within the tolerance too early",
    "flat": "a point where f is only flat: no stationary point is near. The tolerance is too coarse for f here",
    "": "a point where the gradient is small; the problem is too large to tell of which kind within the budget",
}
_EARLY = ("short", "flat")
_OF_SCALE = {Status.SEARCH_FAILED.message, Status.UNBOUNDED.message}
_STALLED = "a local minimum. At this scale of f, rounding keeps the gradient from coming within the tolerance"
_PURE = "Pure Newton is drawn to any point where the gradient vanishes. Give it a search, or move the start."
_RESCALE = "No tolerance suits all the variables: give them units in which they are of a like size."


def formula_words(scene: Scene) -> str:
    """On one line. A long formula loses its beginning, since the objective comes last."""
    lines = [" ".join(line.split()) for line in scene.formula.strip().removeprefix(PREFIX).splitlines() if line.strip()]
    kept = [line for k, line in enumerate(lines[:-1]) if len("; ".join(lines[k:])) <= _LONGEST_HEADING] + lines[-1:]
    return f"Minimise {'…; ' * (len(kept) < len(lines))}{'; '.join(kept).replace(':;', ':')}"


def scene_words(scene: Scene) -> str:
    objective, start = scene.objective(), scene.x0 or _point(scene.start())
    problem = [
        *([f"n = {objective.n:,}"] if objective.scalable else []),
        *(f"{name} = {value:g}" for name, value in objective.constants.items()),
        f"start {start}" + (f", perturbed with seed {scene.jitter}" if scene.jitter else ""),
    ]
    tolerance = [f"tolerance {scene.shared.gtol:g}"] * (scene.shared.gtol != Scene.shared.gtol)
    return " · ".join(problem + settings_words(scene.methods, scene.shared) + tolerance)


class ScoreRow(TypedDict):
    steps: int
    evaluations: int
    restarts: int | None  # None for a method that has none
    f: str
    outcome: str  # the kind of the End, where that is known; otherwise why the run ended


def score_rows(comparison: Comparison) -> list[ScoreRow]:
    kinds, rows = comparison.end_kinds | dict.fromkeys(comparison.stalled, "stalled at minimum"), []
    for track in comparison.tracks:
        result = track.result
        kind, final = kinds.get(track.name, ""), result.trace.f[-1] if track.runs_away else result.fun
        f = "undefined" if np.isnan(final) else f"{final:.6g}"
        outcome = _status_words(track)[0] if kind in ("", "undecided") else kind.replace("short", "stopped short")
        rows.append(
            ScoreRow(steps=result.nit, evaluations=result.nfev, restarts=_restarts(track), f=f, outcome=outcome)
        )
    return rows


def _restarts(track: Track) -> int | None:
    """One that was decided at the last iterate was never taken, unless a search then failed along it."""
    trace = track.result.trace
    taken = trace.restarted if trace.unfinished else trace.restarted[:-1]
    return int(taken.sum()) if track.method.offers("restart", track.settings) or track.settings.every else None


def outcome_sentences(comparison: Comparison) -> list[tuple[str, bool]]:
    """Each sentence, with whether it is a warning."""
    by_kind: dict[str, list[str]] = {}
    for end in comparison.ends:
        by_kind.setdefault(end.kind, []).extend(end.methods)
    names = _telling_names(comparison.scene)
    place = _place(comparison.ends[0], names) if len(comparison.ends) == 1 else ""
    pure = {one.name for one in comparison.tracks if (one.settings.form, one.settings.search) == ("newton", "fixed")}
    sentences = []
    for kind, methods in by_kind.items():
        did = f"stopped {_at(place)}" if kind in _EARLY and place else "stopped " if kind == "short" else ""
        sentence = f"{_listed(methods)} {did or f'converged to {place}'}{_KINDS[kind]}."
        if kind in ("saddle", "maximum") and pure.intersection(methods):
            sentence = f"{sentence.rpartition('. ')[0]}. {_PURE}"
        sentences.append((sentence, kind in ("saddle", "maximum", *_EARLY)))
    if "short" in by_kind and suited_tolerance(comparison) is None:
        sentences.append((_RESCALE, True))
    if len(comparison.ends) > 1:
        sentences.append((_different_ends(comparison.ends, names), True))
    for end in comparison.stalls:
        sentences.append((f"{_listed(end.methods)} stopped {_at(_place(end, names))}{_STALLED}.", True))
    failures: dict[str, list[str]] = {}
    for track in comparison.tracks:
        if not track.result.success and track.name not in comparison.stalled:
            failures.setdefault(_status_words(track)[1], []).append(track.name)
    sentences += [(f"{_listed(methods)}: {message}", True) for message, methods in failures.items()]
    if failures.keys() & _OF_SCALE and comparison.scene.objective().data_used:
        sentences.append(("The data's units can cause this: in the formula, bring each column near to 0 ± 1.", True))
    return sentences


def suited_tolerance(comparison: Comparison) -> float | None:
    """Where the scale of f ended runs too early, or kept them from ending: a power of ten that suits it better."""
    if early := [end.tolerance for end in comparison.ends if end.kind in _EARLY]:
        tight = min(tolerance or 0 for tolerance in early)
        return float(f"1e{math.floor(math.log10(tight))}") if 1e-150 < tight < comparison.scene.shared.gtol else None
    # The tolerance changes no step, so each of these runs will pass the same least gradient again.
    least = [track.result.trace.grad_norm.min() for track in comparison.tracks if track.name in comparison.stalled]
    return float(f"1e{math.ceil(math.log10(max(least)))}") if any(least) else None


def _status_words(track: Track) -> tuple[str, str]:
    if not track.method.keeps_trials and track.result.status is Status.SEARCH_FAILED and not track.result.cause:
        norm = tested_norm(track.settings)
        return "gave up", f"SciPy stopped before {norm} was within our tolerance. We have no record of its searches."
    if track.runs_away and track.result.status is not Status.DIVERGED:
        return "did not settle", "With this fixed step f ends higher than it began. Try a shorter step, or a search."
    if track.settings.search in ("armijo", "nonmonotone") and track.result.message == Status.SEARCH_FAILED.message:
        return "search failed", "Backtracking found no step that lowers f enough: a kink, or rounding hides the fall."
    return track.result.status.label, track.result.message


def _telling_names(scene: Scene) -> Sequence[str]:
    """The variables' names, unless their order goes without saying, as that of x, y or of x1, x2 does."""
    names = list(scene.objective().variables[: _MOST_NAMED + 1])
    is_numbered = len({name.rstrip("0123456789]") for name in names}) == 1 < len(names)
    return () if len(names) > _MOST_NAMED or is_numbered or names == list("xyz")[: len(names)] else names


def _place(end: End, names: Sequence[str]) -> str:
    return f"{_near(end, names, 4)}, " if names or len(end.point) <= _MOST_LISTED else ""


def _at(place: str) -> str:
    return place if place.startswith("within ") else f"at {place}"


def _near(end: End, names: Sequence[str], digits: int) -> str:
    """The point, and how far from it the methods stopped if that would show in its digits."""
    count = len(names) or _MOST_LISTED
    shown, spread = np.abs(end.point[:count]), end.spread[:count]
    # A coordinate of 0 has no digits, and borrows those of the largest.
    visible = spread[spread > 10.0**-digits * np.where(shown, shown, shown.max())]
    within = f"within {_rounded_up(visible.max())} of " if visible.size else ""
    named = ", ".join(f"{name} = {number + 0.0:.{digits}g}" for name, number in zip(names, end.point, strict=False))
    return within + (named or _point(end.point, digits))


def _rounded_up(value: float) -> str:
    unit = 10 ** np.floor(np.log10(value))
    return f"{np.ceil(value / unit) * unit:.1g}"


def _different_ends(ends: tuple[End, ...], names: Sequence[str]) -> str:
    digits = next((d for d in range(4, 17) if len({_point(end.point, d) for end in ends}) == len(ends)), 4)
    places = [f"{_listed(end.methods)} {_at(_near(end, names, digits))}, f = {end.value:.4g}" for end in ends]
    return f"The methods ended at different points, so their counts do not compare: {'; '.join(places)}."


def parting_step(comparison: Comparison) -> int | None:
    """The first step at which two paths are visibly apart in the picture."""
    shown = slice(0, 1 if comparison.scene.objective().n == 1 else 2)
    paths = [track.path[:, shown] for track in comparison.tracks]
    extent = np.ptp(framed_points(comparison)[:, shown], axis=0).max()
    steps = np.arange(max(len(path) for path in paths))
    held = [path[np.minimum(steps, len(path) - 1)] for path in paths]
    apart = np.ptp(held, axis=0).max(axis=1) > _VISIBLE * extent
    return int(apart.argmax()) if apart.any() else None


def picture_notes(comparison: Comparison) -> list[str]:
    notes = []
    if len(comparison.tracks) > 1 and any(track.result.nit for track in comparison.tracks):
        step = parting_step(comparison)
        together = "The paths lie on top of each other at this scale."
        notes.append(together if step is None else f"The paths part at step {step}.")
    n = comparison.scene.objective().n
    if n > 2:
        shares = sorted(round(100 * track.share) for track in comparison.tracks if track.result.nit)
        share = "–".join(map(str, sorted({*shares[:1], *shares[-1:]})))
        holds = f": the plane holds {share}% of the paths' movement" if shares else ""
        notes.append(
            f"A projection from {n:,} dimensions{holds}. "
            f"The contours are the slice through {comparison.plane.through}'s end point."
        )
    return notes


def _listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def _point(x: Vector, digits: int = 4) -> str:
    shown = [f"{coordinate + 0.0:.{digits}g}" for coordinate in x[:_MOST_LISTED]]
    return f"({', '.join(shown)}{', …' if len(x) > _MOST_LISTED else ''})"
