"""Draws a profile or a league on paper, as PDF and SVG. Plotly would need a browser for that, so Matplotlib does it."""

import html
import io
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

DASHES = {"dot": (1, 1.5), "dash": (4, 2), "longdash": (7, 2), "dashdot": (4, 2, 1, 2), "longdashdot": (7, 2, 1, 2)}
_MARKERS = {"square": "s", "diamond": "D", "pentagon": "p", "hexagon": "h", "star": "*", "x": "X", "cross": "P"}
_MARKERS |= {"triangle-up": "^", "triangle-down": "v", "triangle-left": "<", "triangle-right": ">", "hourglass": "d"}
# Journals refuse Type 3 fonts, and a user's name must not be taken for mathematics.
_STYLE: Any = {"pdf.fonttype": 42, "svg.fonttype": "none", "text.parse_math": False, "font.size": 9}
# With no date and no random ids, the same figure is the same file.
_STYLE["svg.hashsalt"] = "hcdhz"
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_STYLING = threading.Lock()  # Matplotlib's settings are the whole process's


@contextmanager
def styled() -> Iterator[None]:
    with _STYLING, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # an SVG keeps such a name as text
        yield


def printed(figure: Mapping[str, Any], height: float) -> dict[str, bytes]:
    """A figure of ours, by the ending of its file. `height` is in inches."""
    layout = figure["layout"]
    with styled():
        sheet = Figure((6.5, height), layout=(engine := ConstrainedLayoutEngine()))
        names = ["x", "x2"][: 1 + ("xaxis2" in layout)]
        panels = dict(zip(names, sheet.subplots(1, len(names), sharey=True, squeeze=False)[0], strict=True))
        shown = [trace for trace in figure["data"] if trace.get("visible", True) is True]
        drawn = [(trace, _draw(panels[trace.get("xaxis", "x")], trace)) for trace in shown]
        for shape in layout.get("shapes", ()):
            panels[shape["xref"]].axvline(shape["x0"], color=shape["line"]["color"], linewidth=0.7, zorder=1)
        for note in layout.get("annotations", ()):
            panel, place = panels[note["xref"].split()[0]], (note["x"], note["y"])
            panel.annotate(note["text"], place, xycoords=("axes fraction", "data"), ha=note["xanchor"], va="center")
        for name, panel in panels.items():
            _axis(panel, "x", layout[name.replace("x", "xaxis")])
            panel.grid(color="#E5E5E5", linewidth=0.6)
            panel.set_axisbelow(True)
        _axis(panels["x"], "y", layout["yaxis"])
        keys = [(artist, html.unescape(trace["name"])) for trace, artist in drawn if trace.get("showlegend", True)]
        if len(panels) > 1:
            sheet.legend(*zip(*keys, strict=True), loc="outside upper center", ncols=4, frameon=False)
        else:
            panels["x"].legend(*zip(*keys, strict=True), loc="lower right", ncols=1 + len(keys) // 13, handlelength=3)
            panels["x"].set_title(layout["title"]["text"])
        engine.execute(sheet)
        sheet.set_layout_engine(None)  # or each file would be laid out again, and drawn twice
        files = {}
        for ending, metadata in _UNDATED.items():
            sheet.savefig(out := io.BytesIO(), format=ending, metadata=metadata)
            files[ending] = out.getvalue()
    return files


def _draw(panel: Axes, trace: Mapping[str, Any]) -> object:
    x, y = trace["x"], trace["y"]
    if "fill" in trace:
        return panel.fill(x, y, facecolor=trace["fillcolor"], edgecolor=trace["line"]["color"], linewidth=0.4)[0]
    marker = trace["marker"]
    look: dict[str, Any] = {"color": marker["color"], "marker": _MARKERS.get(marker["symbol"], "o"), "markersize": 5}
    if error := trace.get("error_x"):
        return panel.errorbar(x, y, xerr=[error["arrayminus"], error["array"]], linestyle="", **look)
    line, marked = trace["line"], np.flatnonzero(marker["size"]).tolist()
    look |= {"dashes": DASHES.get(line["dash"], ()), "linewidth": line["width"] / 2, "markevery": marked}
    return panel.step(x, y, where="post", **look)[0]


def _axis(panel: Axes, letter: str, axis: Mapping[str, Any]) -> None:
    drawn, logarithmic = panel.xaxis if letter == "x" else panel.yaxis, axis.get("type") == "log"
    if logarithmic:
        panel.set(**{f"{letter}scale": "log"})
        drawn.set_major_formatter("{x:g}")
        drawn.set_minor_formatter("")
    if "tickvals" in axis:
        drawn.set_ticks(axis["tickvals"], list(map(html.unescape, axis["ticktext"])))
        drawn.set_ticks([], minor=True)
    elif "tickformat" in axis:
        drawn.set_major_formatter(f"{{x:{axis['tickformat']}}}")
    if "range" in axis:
        panel.set(**{f"{letter}lim": [10.0**end if logarithmic else end for end in axis["range"]]})
    drawn.set_label_text(html.unescape(axis.get("title", {}).get("text", "").replace("<br>", " ")))
