"""The views that a comparison offers, and the data of the chosen one. static/views/ draws them."""

from collections.abc import Callable

import numpy as np

from hcdhz.cache import Progress, no_progress
from hcdhz.player.packing import Json, pack
from hcdhz.show.comparison import Comparison
from hcdhz.show.views.predictions import boundaries, fitted_curves, line_words
from hcdhz.show.views.quadratic import descent_on
from hcdhz.show.views.suitable import SuitableViews, suitable_views
from hcdhz.solver.result import Vector

MOST_DOTS = 3000
_LABELS = {
    "contours": "Contours",
    "surface": "3D",
    "fit": "Fit",
    "classifier": "Classifier",
    "image": "Image",
    "signal": "Signal",
    "spectrum": "Eigenvalues",
    "stretch": "Stretch",
}


@np.errstate(all="ignore")
def views_payload(comparison: Comparison, progress: Progress = no_progress) -> Json:
    suitable = suitable_views(comparison.scene, progress)
    labels = _LABELS | ({"contours": "Graph"} if suitable.n == 1 else {})
    chosen = suitable.choice(comparison.scene.view)
    return {
        "offered": [{"name": name, "label": labels[name]} for name in suitable.names],
        "chosen": chosen,
        "data": _DATA[chosen](comparison, suitable) if chosen in _DATA else None,
    }


def fit_words(comparison: Comparison, progress: Progress = no_progress) -> str:
    model = suitable_views(comparison.scene, progress).model
    return line_words(comparison, model) if model else ""


def _fit(comparison: Comparison, suitable: SuitableViews) -> Json:
    assert suitable.model
    model, curves = suitable.model, fitted_curves(comparison, suitable.model)
    dots, note = _dots(np.column_stack([model.inputs[0].numbers, model.observed.numbers]))
    return {
        "labels": [model.inputs[0].name, model.observed.name],
        "dots": pack(dots),
        "inputs": pack(curves.inputs),
        "runs": [
            {"steps": pack(steps), "heights": pack(heights, _precision_for(model.observed.numbers))}
            for steps, heights in zip(curves.steps, curves.heights, strict=True)
        ],
        "note": f"The data, and each method's curve at this step.{note}",
    }


def _classifier(comparison: Comparison, suitable: SuitableViews) -> Json:
    assert suitable.model
    model, found = suitable.model, boundaries(comparison, suitable.model)
    rows = np.column_stack([column.numbers for column in (*model.inputs, model.observed)])
    dots, note = _dots(rows)
    return {
        "labels": [column.name for column in model.inputs],
        "window": found.window,
        "classes": [
            {"name": f"{model.observed.name} = {label:g}", "dots": pack(dots[dots[:, 2] == label, :2])}
            for label in np.unique(rows[:, 2])
        ],
        "rows": len(rows),
        "runs": [
            {
                "steps": pack(steps),
                "regions": pack(np.vstack(regions), _precision_for(*rows.T[:2])),
                "firstPoints": pack(np.cumsum([0, *map(len, regions)])),
                "right": pack(right),
            }
            for steps, regions, right in zip(found.steps, found.regions, found.right, strict=True)
        ],
        "note": f"The data, and each method's boundary at this step.{note}",
    }


def _signal(comparison: Comparison, suitable: SuitableViews) -> Json:
    given = "" if suitable.target is None else " The dots are the data."
    kind = _precision_for(*(track.snapshots[-1] for track in comparison.tracks))
    return {
        "target": None if suitable.target is None else pack(suitable.target),
        "runs": [
            {"steps": pack(track.snapshot_steps), "x": pack(track.snapshots, kind)} for track in comparison.tracks
        ],
        "note": f"The entries of each method's x at this step, in order.{given}",
    }


def _image(comparison: Comparison, suitable: SuitableViews) -> Json:
    # One scale for every picture, set by where the runs end. Noise and early steps may overshoot it.
    staying = [track for track in comparison.tracks if not track.runs_away] or comparison.tracks
    ends = np.clip(np.nan_to_num([track.snapshots[-1] for track in staying]), -1e300, 1e300)
    low, high = float(ends.min()), float(ends.max())
    if suitable.target is not None:
        darkest, lightest = np.quantile(suitable.target, [0.1, 0.9]).tolist()
        low, high = min(low, darkest), max(high, lightest)
    high = high if high > low else low + max(1, abs(low))

    def shades(values: Vector) -> Json:
        return pack(np.rint(255 * np.clip(np.nan_to_num((values - low) / (high - low)), 0, 1)), "u1")

    others = " Choose a method on the scoreboard to see its own." * (
        suitable.target is not None and len(comparison.tracks) > 1
    )
    return {
        "shape": suitable.image,
        "range": [low, high],
        "target": None if suitable.target is None else shades(suitable.target),
        "runs": [
            {"steps": pack(track.snapshot_steps), "shades": shades(track.snapshots)} for track in comparison.tracks
        ],
        "note": f"x at this step, laid out row by row.{others}",
    }


def _spectrum(comparison: Comparison, suitable: SuitableViews) -> Json:
    assert suitable.quadratic
    quadratic = suitable.quadratic
    distinct = quadratic.eigenvalues[quadratic.first_of_each]
    count = f"The Hessian has {len(distinct)} distinct eigenvalue{'s' * (len(distinct) > 1)}"
    span = f" from {distinct[0]:.4g} to {distinct[-1]:.4g}" if len(distinct) > 1 else f", {distinct[0]:.4g}"
    zeros = f" (and {quadratic.nullity} at 0, left out)" if quadratic.nullity else ""
    descents = [descent_on(quadratic, track) for track in comparison.tracks]
    return {
        "eigenvalues": pack(distinct),
        "heading": f"{count}{span}{zeros}: κ = {quadratic.condition:.4g}",
        "steepestRate": quadratic.steepest_rate,
        "conjugateRate": quadratic.conjugate_rate,
        "runs": [
            {
                "steps": pack(track.snapshot_steps),
                "errors": pack(descent.errors),
                "remaining": pack(descent.remaining, "f4"),
                "alpha": pack(descent.alpha) if track.method.is_beta_alone(track.settings) else None,
                "beta": pack(descent.beta),
                "note": descent.hypothesis,
            }
            for track, descent in zip(comparison.tracks, descents, strict=True)
        ],
    }


def _stretch(comparison: Comparison, suitable: SuitableViews) -> Json:
    assert suitable.quadratic
    return {"matrix": suitable.quadratic.stretch.tolist(), "centre": suitable.quadratic.minimiser.tolist()}


def _dots(rows: Vector) -> tuple[Vector, str]:
    """A sample where the rows are too many to draw, with the words that say so."""
    if len(rows) <= MOST_DOTS:
        return rows, ""
    sample = np.random.default_rng(0).choice(len(rows), MOST_DOTS, replace=False)
    return rows[sample], f" {MOST_DOTS:,} of the {len(rows):,} rows are drawn."


def _precision_for(*axes: Vector) -> str:
    """Single precision halves the payload, but cannot draw small differences far from 0."""
    return "f4" if all(1e-30 < np.abs(values).max() < min(1e30, 1e3 * np.ptp(values)) for values in axes) else "f8"


_DATA: dict[str, Callable[[Comparison, SuitableViews], Json]] = {
    "fit": _fit,
    "classifier": _classifier,
    "signal": _signal,
    "image": _image,
    "spectrum": _spectrum,
    "stretch": _stretch,
}
