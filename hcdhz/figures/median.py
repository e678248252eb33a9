"""The method in words, with the three cases of the hybrid as number lines. Plotly would take a second to load."""

from statistics import median

from hcdhz.figures.style import GREY, usual_colour
from hcdhz.lessons.course import method_text

_HZ, _CD = 46, 74  # places across, in hundredths
_CASES = {"θ clipped to 0": 33, "0 &lt; θ &lt; 1": 57, "θ clipped to 1": 87}  # the places of β_HS
_HEIGHT = 80


def illustrated_method() -> str:
    """Markdown, with formulas between dollars and one SVG element."""
    cases = "".join(_case(words, hs, _HEIGHT * row + 40) for row, (words, hs) in enumerate(_CASES.items()))
    style = f'width="100%" height="{_HEIGHT * len(_CASES)}" fill="currentColor" text-anchor="middle"'
    svg = f'<div><svg role="img" aria-label="β in each of its three cases" {style}>{cases}</svg></div>'
    return method_text().replace("<!-- median -->", svg)


def _case(words: str, hs: int, y: int) -> str:
    def line(left: int, right: int, colour: str, width: int, half: int = 0) -> str:
        ends = f'x1="{left}%" x2="{right}%" y1="{y - half}" y2="{y + half}"'
        return f'<line {ends} stroke="{colour}" stroke-width="{width}"/>'

    parts = [f'<text y="{y + 5}" text-anchor="start">{words}</text>', line(28, 96, GREY, 1)]
    parts.append(line(_HZ, _CD, "#E6B80080", 10))
    for name, x in {"HZ": _HZ, "CD": _CD, "HS": hs}.items():
        label = f'<text x="{x}%" y="{y - 18}">β<tspan dy="3" font-size="70%">{name}</tspan></text>'
        parts += line(x, x, usual_colour(name), 3, half=10), label
    chosen = median([_HZ, _CD, hs])
    parts.append(f'<circle cx="{chosen}%" cy="{y}" r="7" fill="{usual_colour("HCDHZ")}"/>')
    return "".join([*parts, f'<text x="{chosen}%" y="{y + 27}" font-weight="bold">β</text>'])
