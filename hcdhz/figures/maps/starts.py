"""The maps of starts: where a method ends, and which method is first."""

from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np

from hcdhz.figures.maps.colours import FAILED_GREY, SHADES, CostScale, failure_words, picture, ramp, shade
from hcdhz.figures.maps.sheet import Key, Legend, MapSheet, Mark, Pixels, Scale
from hcdhz.figures.maps.words import caption, percent
from hcdhz.figures.style import method_styles
from hcdhz.scene import Scene
from hcdhz.solver import Status
from hcdhz.solver.result import Vector
from hcdhz.study.maps.basins import APART, ELSEWHERE, FAILED, LEVEL, MOST_ENDS, Basin, basins, winners
from hcdhz.study.maps.grid import Indices
from hcdhz.study.maps.survey import Survey

# For each colour, the end point that it last stood for.
Lettering = Sequence[tuple[float, float] | None]

# Each from pale, through the colour of its key, to deep. The hue turns a little, since a darkened yellow is mud.
_TONES = (
    ("#FFF6C8", "#F5A11A", "#7A2406"),
    ("#D5F1FC", "#2A8FD8", "#0C1F5C"),
    ("#FDDDE8", "#DB5C9F", "#560F4B"),
    ("#DDF7D6", "#1FAE86", "#053F45"),
    ("#E9E2FC", "#8E6BE0", "#2A1466"),
    ("#FFD9CF", "#E03A3A", "#560A1E"),
    ("#F5FAC9", "#A6BE2F", "#28480F"),
    ("#DCFBF7", "#2FC3D6", "#0A4558"),
)
_HUES = tuple(tones[1] for tones in _TONES)
_SAND = ("#ECE8DF", "#A89F8C", "#453F38")
_PALE, _PLUM = "#F1EFEA", "#3B2A4D"
_BIG_LEAD = 1.5


def ends_sheet(scene: Scene, survey: Survey, measure: str, before: Lettering = ()) -> tuple[MapSheet, Lettering]:
    """For the scene's one method. An end point keeps the colour that it had `before`, as the map refines or zooms."""
    runs = survey.records()[:, 0]
    ends, numbers = basins(scene, runs)
    slots, lettering = _slots(ends, before)
    costs = CostScale(runs[measure][runs["status"] == Status.CONVERGED])
    # ELSEWHERE and FAILED count from the end of this list.
    ramps = [*(ramp(*_TONES[slot]) for slot in slots), ramp(*_SAND), [FAILED_GREY] * SHADES]
    pixels, shares = _painted(survey, ramps, numbers, costs.fractions(runs[measure]))

    lettered = sorted(zip(slots, ends, shares, strict=False), key=lambda entry: entry[0])
    legend: Legend = ["Every point is a start. Its colour tells where the run from there ends:"]
    legend += [Key(_HUES[slot], end.name, percent(share), ascii_uppercase[slot]) for slot, end, share in lettered]
    if shares[ELSEWHERE]:
        legend.append(Key(_SAND[1], "other points of small gradient", percent(shares[ELSEWHERE])))
    if shares[FAILED]:
        legend.append(Key(FAILED_GREY, failure_words(runs["status"]), percent(shares[FAILED])))
    if shares[FAILED] < 1:
        legend.append(costs.legend(f"Darker takes more {measure}:", ramps[shares[:FAILED].argmax()]))
    marks = [Mark(*end.point, ascii_uppercase[slot]) for slot, end, _ in lettered]
    title = f"Where {scene.names[0]} ends"
    return _with_own_start(scene, survey, title, pixels, legend, marks), lettering


def winners_sheet(scene: Scene, survey: Survey, measure: str) -> MapSheet:
    numbers, margins = winners(scene, survey.records(), measure)
    hues = [style.colour for style in method_styles(scene.methods)]
    others = {
        APART: (_PLUM, "no race: they end at different points"),
        LEVEL: (_PALE, "a tie for first"),
        FAILED: (FAILED_GREY, "none converged"),
    }
    # Those three are negative, so they count from the end of this list.
    ramps = [ramp(ramp("#ffffff", hue)[SHADES // 3], hue) for hue in hues]
    ramps += [[others.get(number, others[FAILED])[0]] * SHADES for number in range(min(others), 0)]
    pixels, shares = _painted(survey, ramps, numbers, (margins - 1) / (_BIG_LEAD - 1))

    legend: Legend = [f"Every point is a start. Its colour tells who needs the fewest {measure}:"]
    legend += [Key(hue, method, percent(share)) for hue, method, share in zip(hues, scene.names, shares, strict=False)]
    legend += [Key(*others[number], percent(shares[number])) for number in (LEVEL, APART, FAILED) if shares[number]]
    labels = [(0.0, "hardly more"), (1.0, f"≥ {_BIG_LEAD:g} times as many")]
    legend.append(Scale("Deeper is a greater lead. The runner-up needs:", ramps[0], labels))
    return _with_own_start(scene, survey, "Who is first", pixels, legend, [])


def _painted(survey: Survey, ramps: Sequence[Sequence[str]], numbers: Indices, depths: Vector) -> tuple[Pixels, Vector]:
    """Each run in the ramp of its number, and the share of the picture that each ramp has."""
    places, stand_ins = numbers % len(ramps), survey.grid.stand_ins(len(numbers))
    pixels = picture([colour for tints in ramps for colour in tints], places * SHADES + shade(depths), stand_ins)
    return pixels, np.bincount(places[stand_ins].ravel(), minlength=len(ramps)) / stand_ins.size


def _with_own_start(
    scene: Scene, survey: Survey, title: str, pixels: Pixels, legend: Legend, marks: list[Mark]
) -> MapSheet:
    x, y = scene.start().tolist()
    if survey.grid.cell_at(x, y):
        legend.append(Key("", "your start"))
    return MapSheet(survey.grid, title, {"": pixels}, legend, [*marks, Mark(x, y)], caption(scene, "x0"))


def _slots(ends: Sequence[Basin], before: Lettering) -> tuple[list[int], Lettering]:
    """The colour of each end. A new end takes one that was never used, or else one whose end is out of sight."""
    points = [*before, *[None] * MOST_ENDS][:MOST_ENDS]
    slots: dict[Basin, int] = {}
    for slot, point in enumerate(points):
        for end in ends:
            if point and end not in slots and end.holds(np.array(point)):
                slots[end] = slot
                break
    free = sorted(set(range(MOST_ENDS)) - set(slots.values()), key=lambda slot: (points[slot] is not None, slot))
    # From left to right. Their shares change as the map fills in, so one link would not always give the same letters.
    new = sorted((end for end in ends if end not in slots), key=lambda end: np.round(end.point, 3).tolist())
    slots |= dict(zip(new, free, strict=False))
    for end, slot in slots.items():
        points[slot] = end.point
    return [slots[end] for end in ends], points
