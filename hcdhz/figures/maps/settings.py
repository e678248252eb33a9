"""The maps of settings: each method's cost on one objective, and the verdict on a set of problems."""

import math

import numpy as np

from hcdhz.figures.maps.colours import FAILED_GREY, SHADES, VIRIDIS, CostScale, failure_words, picture, ramp, shade
from hcdhz.figures.maps.sheet import DOT, Key, Legend, MapSheet, Mark, Scale
from hcdhz.figures.maps.words import caption, fixed_words
from hcdhz.figures.style import VERMILION, method_styles
from hcdhz.methods import Method
from hcdhz.scene import Scene
from hcdhz.solver import Settings, Status
from hcdhz.study.maps.grid import Grid
from hcdhz.study.maps.survey import Survey
from hcdhz.study.maps.verdict import FIRST, verdicts

_NOISE_GREY = "#CFCFCF"
_RATIO_SPANS = (1.05, 1.1, 1.25, 1.5, 2, 4, 10, 100)


def costs_sheet(scene: Scene, survey: Survey, measure: str) -> MapSheet:
    """A panel for each method, on one scale of colours."""
    grid, runs = survey.grid, survey.records()
    solved = runs["status"] == Status.CONVERGED
    costs, palette, stand_ins = CostScale(runs[measure][solved]), ramp(*VIRIDIS), grid.stand_ins(len(runs))
    colours = np.where(solved, shade(costs.fractions(runs[measure])), SHADES)
    panels = {name: picture([*palette, FAILED_GREY], colours[:, k], stand_ins) for k, name in enumerate(scene.names)}
    legend: Legend = ["Every point is one run from your start, with those two settings."]
    if solved.any():
        legend.append(costs.legend(f"Darker takes more {measure}:", palette))
    if not solved.all():
        legend.append(Key(FAILED_GREY, failure_words(runs["status"])))
    ring, words = _own_settings(scene.shared, grid)
    title = f"{measure.capitalize()} for each σ and {grid.up.name}"
    return MapSheet(grid, title, panels, [*legend, *words], ring, caption(scene, grid.varied))


def verdict_sheet(rival: Method, shared: Settings, survey: Survey, measure: str) -> MapSheet:
    grid = survey.grid
    cells = verdicts(survey, measure)
    some = next(iter(cells.values())).duel
    logs = np.array([math.log(v.duel.ratio.value) if v.duel.ratio else math.nan for v in cells.values()])
    noise, unknown = np.array([verdict.is_noise for verdict in cells.values()]), np.isnan(logs)
    usual = np.quantile(abs(logs[~unknown]), 0.9) if not unknown.all() else 0
    span = next((span for span in _RATIO_SPANS if math.log(span) >= usual), _RATIO_SPANS[-1])
    palette = ramp(VERMILION, "#FFFFFF", method_styles((FIRST, rival))[1].colour)
    colours = np.select([unknown, noise], [SHADES + 1, SHADES], shade(0.5 + 0.5 * logs / math.log(span)))
    pixels = picture([*palette, _NOISE_GREY, FAILED_GREY], colours, grid.stand_ins(len(cells)))

    count = some.wins + some.ties + some.losses + some.different_values + some.failures
    labels = [(0.0, f"≤ {1 / span:.2f}: {some.first} wins"), (0.5, "1"), (1.0, f"≥ {span:g}: it loses")]
    legend: Legend = [
        f"Every cell is a study of {count:,} problems, with those two settings.",
        Scale(f"{some.first}'s {measure} ÷ {some.second}'s, where both solve the problem:", palette, labels),
        Key(_NOISE_GREY, "noise: a start moved by 1e-12 can change as much"),
        Key("#FFFFFF", "a clear difference, by its 95% interval. Some of so many cells get one by chance.", letter=DOT),
        *([Key(FAILED_GREY, "too few problems solved by both")] if unknown.any() else []),
    ]
    dots = [Mark(*place, DOT) for place, verdict in cells.items() if verdict.is_clear]
    ring, words = _own_settings(shared, grid)
    title = f"{some.first} against {some.second}"
    return MapSheet(
        grid, title, {"": pixels}, [*legend, *words], [*dots, *ring], fixed_words((FIRST, rival), shared, "restart")
    )


def _own_settings(shared: Settings, grid: Grid) -> tuple[list[Mark], Legend]:
    """The ring and its line of the legend; or no ring, and a sentence on which setting is off the scale."""
    value = shared.delta if grid.varied == "delta" else math.inf if shared.restart is None else shared.restart
    blank = [] if grid.allowed.all() else ["Blank: δ must lie below σ."]
    outside = [
        f"{axis.name} = {v:g}" for axis, v in ((grid.across, shared.sigma), (grid.up, value)) if axis.index(v) is None
    ]
    if outside:
        return [], [*blank, f"Your settings are off this map, at {' and '.join(outside)}."]
    return [Mark(shared.sigma, value)], [Key("", "your settings"), *blank]
