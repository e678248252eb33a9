"""The window that fits a comparison's paths."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from hcdhz.scene.window import Window
from hcdhz.show.budget import CONTOURS, Budget, OutOfTime, work
from hcdhz.show.comparison import Comparison
from hcdhz.show.track import Track
from hcdhz.solver.result import Vector

_FARTHEST = 1e150
_MOST_WORK = 5e6  # terms spent on seeing how f is scaled


def fit_window(comparison: Comparison) -> tuple[Window, bool]:
    """A window round every path, and whether equal scales on its axes give a readable picture."""
    points = framed_points(comparison)
    points = np.clip(np.nan_to_num(points), -_FARTHEST, _FARTHEST)
    low, high = points.min(axis=0), points.max(axis=0)
    u, v = (low + high) / 2
    width, height = high - low
    if comparison.scene.objective().n == 1:
        return _curve_window(comparison, width, low[1], high[1]), False
    side = max(width, height)
    if side <= 1e-9 * max(abs(u), abs(v)):
        side = 3 * max(1, 1e-3 * abs(u), 1e-3 * abs(v))
    elif side > 30 * min(width, height) > 0 and _is_badly_scaled(comparison, Window.around(u, v, side, side)):
        return Window.around(u, v, 1.3 * width, 1.3 * height), False
    return Window.around(u, v, max(1.25 * width, 0.6 * side), max(1.25 * height, 0.6 * side)), True


def framed_points(comparison: Comparison) -> Vector:
    """A run that diverges is framed only as far as shows that it does."""
    staying = [track for track in comparison.tracks if not track.runs_away]
    leaving = [track.path for track in comparison.tracks if track.runs_away]
    parts = [part for track in staying for part in (track.path, _best_if_near(track.path, track.best))]
    points = np.vstack(parts or [path[:2] for path in leaving])
    reach = (1.5 if staying else 3) * np.ptp(points, axis=0).max()
    return np.vstack([points, *(path[np.abs(path - path[0]).max(axis=1) <= reach] for path in leaving)])


def cut_to_window(comparison: Comparison, window: Window) -> Comparison:
    """For a picture that shows all that it is given: the path and f of a run that diverges end as it leaves."""
    left, right, bottom, top = window

    def cut(track: Track) -> Track:
        is_inside = ((track.path >= (left, bottom)) & (track.path <= (right, top))).all(axis=1)
        count, trace = max(1, int(is_inside.cumprod().sum())), track.result.trace
        result = replace(track.result, trace=replace(trace, f=trace.f[:count]))
        return replace(track, path=track.path[:count], result=result)

    return replace(comparison, tracks=tuple(cut(track) if track.runs_away else track for track in comparison.tracks))


def _curve_window(comparison: Comparison, travelled: float, lowest: float, highest: float) -> Window:
    """Centred on the end, and wide enough to show the far side of the valley and what lies next to it."""
    first = comparison.tracks[0]
    end = float(np.clip(first.path[0 if first.runs_away else -1, 0], -_FARTHEST, _FARTHEST))
    reach = 3.3 * travelled if travelled > 1e-9 * abs(end) else 2 * max(1, abs(end))
    heights = _glance(comparison, np.linspace(end - reach, end + reach, 101), np.zeros(1))
    if np.isfinite(heights).any():
        foot, middle = np.clip(np.nanquantile(heights, [0.02, 0.4]), -_FARTHEST, _FARTHEST)
        highest = max(highest, middle)
        lowest = min(lowest, max(foot, lowest - 2 * (highest - lowest)) if highest > lowest else foot)
    return Window.around(end, (lowest + highest) / 2, 2 * reach, 1.3 * (highest - lowest) or max(1, abs(lowest)))


def _best_if_near(path: Vector, best: Vector) -> Vector:
    """On an unbounded f the best point is astronomically far, and would shrink the path to a dot."""
    size = np.ptp(path, axis=0).max() + np.abs(path[-1]).max() + 1
    return best if np.abs(best - path[-1]).max() < 5 * size else path[-1]


def _is_badly_scaled(comparison: Comparison, square: Window) -> bool:
    """Whether f changes so much faster along one axis that equal scales would show only stripes."""
    u, v = square.centre
    if 9 * work(comparison.scene.objective()) > _MOST_WORK:
        return False
    values = _glance(comparison, np.array([square.left, u, square.right]), np.array([square.bottom, v, square.top]))
    changes = float(np.ptp(values[1])), float(np.ptp(values[:, 1]))
    return max(changes) > 1e4 * min(changes)


def with_margin(window: Window, equal_scales: bool) -> Window:
    """Enough to fill a plot of any usual shape that is fitted round the window."""
    width, height = window.size
    if equal_scales:
        width, height = max(width, 1.9 * height), max(height, 0.95 * width)
    return Window.around(*window.centre, 1.05 * width, 1.05 * height)


def _glance(comparison: Comparison, u: Vector, v: Vector) -> Vector:
    """f at a few places, to choose a window by; NaN if even they take too long."""
    budget = Budget(comparison.scene.objective(), CONTOURS / 5 * comparison.scene.shared.seconds)
    with suppress(OutOfTime):
        return comparison.plane.values(budget, u, v)
    return np.full((len(v), len(u)), np.nan)
