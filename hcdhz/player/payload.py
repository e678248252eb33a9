"""A comparison as the JSON that the player draws. static/types.js describes it from the other side."""

import hashlib
import math
import re

import numpy as np

from hcdhz.cache import Progress, no_progress
from hcdhz.figures.style import Style, method_styles, usual_colour
from hcdhz.figures.surface import surface_figure
from hcdhz.methods import METHOD_SETTINGS
from hcdhz.player.cue import Cue
from hcdhz.player.packing import Json, pack
from hcdhz.player.rows import row_payload
from hcdhz.player.sliders import row_sliders_payload, sliders_payload
from hcdhz.player.views import fit_words, views_payload
from hcdhz.scene.function import OwnFunction
from hcdhz.scene.keys import to_keys
from hcdhz.scene.link import to_link
from hcdhz.scene.window import Window
from hcdhz.show.comparison import Comparison
from hcdhz.show.contours import contours
from hcdhz.show.framing import cut_to_window, fit_window, with_margin
from hcdhz.show.models import model_axes
from hcdhz.show.searches import allowed_rises
from hcdhz.show.steps import step_columns
from hcdhz.show.summary import (
    ScoreRow,
    formula_words,
    outcome_sentences,
    picture_notes,
    scene_words,
    score_rows,
    suited_tolerance,
)
from hcdhz.show.theory import check_theory
from hcdhz.show.track import Track
from hcdhz.solver import Restart, ThetaCase
from hcdhz.solver.line_search import Verdict
from hcdhz.solver.result import Vector
from hcdhz.solver.rules import NO_WEIGHT

# A dragged start is written out in the link, coordinate by coordinate.
MOST_DRAGGED = 100

_NUMBERED = re.compile(r"^([A-Za-z])[_\[]?(\d+)\]?$")
_MODELS = {"newton": "(∇²f)⁻¹"}
_CODES = {enum.__name__: {member.name: int(member) for member in enum} for enum in (Verdict, ThetaCase, Restart)}


def payload(comparison: Comparison, cue: Cue | None = None, progress: Progress = no_progress) -> Json:
    return runs_payload(comparison, progress) | stage_payload(comparison, cue, progress)


def stage_payload(comparison: Comparison, cue: Cue | None = None, progress: Progress = no_progress) -> Json:
    """The part that stays while the hand moves."""
    scene, plane, objective = comparison.scene, comparison.plane, comparison.scene.objective()
    window, equal_scales = fit_window(comparison)
    frame = _digest(objective.n, plane.origin.tobytes(), plane.axes.tobytes())
    movable = objective.n <= MOST_DRAGGED
    return {
        "link": to_link(scene),
        "interpreted": comparison.interpreted,
        "codes": _CODES,
        "cue": cue and cue.payload(),
        "sliders": sliders_payload(scene, cue.sliders, cue.starts) if cue else row_sliders_payload(scene),
        # The echo names constants without their values, so moving one keeps the zoom and the cursor.
        "subject": _digest(objective.latex, objective.n, scene.plane, to_keys(scene)["data"]),
        "frame": frame,
        "slice": _digest(frame, scene.formula, to_keys(scene)["data"]),
        "n": objective.n,
        "labels": [_NUMBERED.sub(r"\1_{\2}", label) for label in plane.labels],
        "colours": {name: usual_colour(name) for name in ("HZ", "CD", "HS")},
        "window": window,
        "equalScales": equal_scales,
        "fields": [field_payload(comparison, with_margin(window, equal_scales), progress=progress)],
        "mover": {"start": scene.start().tolist(), "axes": plane.axes.tolist()} if movable else None,
    }


def runs_payload(comparison: Comparison, progress: Progress = no_progress, most_steps: int | None = None) -> Json:
    """The part that follows the hand. Of a run longer than `most_steps`, only the beginning is sent."""
    scene, sentences = comparison.scene, outcome_sentences(comparison)
    view = views_payload(comparison, progress)
    sentences += [(line, False)] if (line := fit_words(comparison, progress)) else []
    # An exception in a user's function is known only once it has been called there.
    failures = objective.failures if isinstance(objective := scene.objective(), OwnFunction) else []
    runs = [
        row_payload(track.method, scene.shared)
        | _run_payload(track, score, style)
        | _record(comparison, track, most_steps)
        for track, score, style in zip(
            comparison.tracks, score_rows(comparison), method_styles(scene.methods), strict=True
        )
    ]
    cut = ", ".join(run["method"] for run in runs if run["cut"])
    surface = None
    if view["chosen"] == "surface":
        window, _ = fit_window(comparison)
        surface = surface_figure(cut_to_window(comparison, window), window)
    return {
        "keys": to_keys(scene),
        "facts": scene_words(scene),
        "heading": formula_words(scene),
        "gtol": scene.shared.gtol,
        "norm": "2" if scene.shared.norm == 2 else "∞",
        "notes": picture_notes(comparison)
        + ([f"Only the first {most_steps:,} steps of {cut} are here."] if cut else []),
        "news": " ".join(sentence for sentence, is_warning in sentences if not is_warning),
        "warning": " ".join([*failures, *(sentence for sentence, is_warning in sentences if is_warning)]),
        "suitedTolerance": (tolerance := suited_tolerance(comparison)) and f"{tolerance:g}",
        "runs": runs,
        "view": view,
        "surface": surface,
    }


def field_payload(comparison: Comparison, window: Window, finest: int = 200, progress: Progress = no_progress) -> Json:
    field = contours(comparison, window, finest, progress)
    outlines = [pack(outline, "f4") for outline in field.outlines]
    return {"window": window, "levels": field.levels.tolist(), "outlines": outlines, "note": field.note}


def follow_radii(track: Track) -> Vector:
    """For each iterate, the half-width of a window that shows the steps to and from it."""
    lengths = np.hypot(*np.diff(track.path, axis=0).T)
    longer = np.maximum(np.append(lengths, 0), np.insert(lengths, 0, 0))
    smallest = 1e-11 * np.maximum(np.abs(track.path).max(axis=1), 1e-30)  # floats can draw no less
    return np.asarray(np.maximum(smallest, 1.5 * longer))


def _run_payload(track: Track, score: ScoreRow, style: Style) -> Json:
    counts = (score["steps"], score["evaluations"], score["restarts"])
    final = score["f"].replace("-", "−")
    return {
        "style": style._asdict(),
        "hybrid": track.result.trace.is_hybrid,
        "coefficients": track.method.coefficients,
        "model": _MODELS.get(track.settings.form, "H") if track.method.has_model(track.settings) else "",
        "firstRestart": track.result.trace.first_restart.value,
        "recorded": track.method.keeps_trials,
        "settings": {
            key: getattr(track.settings, key) for key in METHOD_SETTINGS if track.method.offers(key, track.settings)
        },
        "needed": track.result.nit if track.result.success else None,
        "runsAway": track.runs_away,
        "outcome": track.result.status.label,
        "ending": score["outcome"],
        "score": [*("–" if count is None else f"{count:,}" for count in counts), final, score["outcome"]],
    }


@np.errstate(all="ignore")
def _record(comparison: Comparison, track: Track, most_steps: int | None) -> Json:
    result, trace = track.result, track.result.trace
    columns = step_columns(result)
    checks = check_theory(comparison.scene, track, columns)
    for name in ("theta", "theta_raw"):
        columns[name] = np.where(np.abs(columns[name]) <= NO_WEIGHT, 0, columns[name])
    if not trace.is_hybrid:
        columns["theta_case"] = _own_theta_cases(columns["theta"])
    steps = min(result.nit, most_steps or result.nit)
    whole = steps == result.nit
    columns = {name: column[:steps] for name, column in columns.items()}
    first_trials = trace.first_trials[: steps + 1]
    trials = trace.trials[: first_trials[-1]]
    if unfinished := whole and bool(trace.unfinished):
        columns["slope"] = np.append(columns["slope"], track.last_slope)
        trials = np.vstack([trials, trace.unfinished])
        first_trials = np.append(first_trials, len(trials))

    # In units of the first slope and the reach, a curve fits single precision whatever the scale of f.
    curves = track.curves[:steps]
    steepness = -columns["slope"][: len(curves), None]
    rises = (curves[:, 0] - trace.f[: len(curves), None]) / steepness / track.reach[: len(curves), None]
    end = track.path[-1] if track.runs_away else track.best
    of_iterates = {
        "f": trace.f,
        "gradNorm": trace.grad_norm,
        "path": track.path,
        "gradients": track.gradients,
        "directions": track.directions,
        "radii": follow_radii(track),
        "allowedRises": allowed_rises(trace, track.settings),
    }
    return {name: pack(rows[: steps + 1]) for name, rows in of_iterates.items()} | {
        "steps": steps,
        "searches": steps + unfinished,
        "converged": result.success and whole,
        "cut": not whole,
        "hasTheta": trace.is_hybrid or bool(np.isfinite(columns["theta"]).any()),
        "checks": [vars(check) for check in checks],
        "best": [number if math.isfinite(number) else 0 for number in end.tolist()],
        "models": pack(model_axes(comparison.scene, track)[:steps]),
        "columns": {name: pack(column) for name, column in columns.items()},
        "trials": pack(trials),
        "firstTrials": pack(first_trials),
        "reach": pack(track.reach[:steps]),
        "samples": curves.shape[2],
        "curveRises": pack(rises, "f4"),
        "wolfe": pack(track.wolfe[track.wolfe[:, 0] < steps]),
        "frameSteps": pack(track.frame_steps),
        "frames": pack(track.frames, "f4"),
    }


def _own_theta_cases(theta: Vector) -> Vector:
    """For a hybrid other than HCDHZ, all that is known of its θ is the value."""
    cases = [ThetaCase.CLIPPED_TO_0, ThetaCase.CLIPPED_TO_1, ThetaCase.INTERIOR]
    return np.select([theta <= 0, theta >= 1, np.isfinite(theta)], cases, ThetaCase.UNDETERMINED).astype(float)


def _digest(*parts: object) -> str:
    digest = hashlib.blake2b(digest_size=8)
    for part in parts:
        digest.update(part if isinstance(part, bytes) else repr(part).encode())
    return digest.hexdigest()
