"""A map laid out as one SVG: title, pictures, axes and legend. The screen and the saved file are the same drawing."""

import base64
import html
import io
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from hcdhz.study.maps.grid import Axis, Grid, round_step

Pixels = NDArray[np.uint8]  # rows from the bottom up × columns × RGBA

DOT = "•"
WIDE_FROM = 720

_FONT, _LINE = 14, 19
_LETTER = 0.5  # a letter's width, in units of the font's size, on the generous side
_LEGEND_WIDTH = 285
_LEFT, _BELOW, _GAP = 62, 44, 16
_OFF_BAND, _OFF_GAP = 16, 4
_HALO = 'fill="#111" stroke="#fff" stroke-width="3" paint-order="stroke" stroke-linejoin="round"'


class Key(NamedTuple):
    """A line of the legend."""

    colour: str
    text: str
    share: str = ""
    letter: str = ""


class Scale(NamedTuple):
    """A bar of colours, with labels at fractions of its length."""

    title: str
    colours: Sequence[str]
    labels: Sequence[tuple[float, str]]


Legend = list[str | Key | Scale]


class Mark(NamedTuple):
    """A lettered point, or a bare DOT; without a letter, the ring round the user's own choice."""

    across: float
    up: float
    letter: str = ""


@dataclass(frozen=True)
class MapSheet:
    grid: Grid
    title: str
    panels: dict[str, Pixels]  # by heading
    legend: Legend
    marks: Sequence[Mark]
    caption: str  # what was run, so that a saved picture tells it

    @property
    def description(self) -> str:
        """For those who cannot see it."""
        shares = [f"{key.text}: {key.share}" for key in self.legend if isinstance(key, Key) and key.share]
        return ". ".join([self.title, *shares])


class Frame(NamedTuple):
    """Where a panel's equal cells lie."""

    x: float
    y: float
    width: float
    height: float


class Drawing(NamedTuple):
    svg: str
    width: float
    height: float
    frames: list[Frame]
    off_height: float  # how far the row for off reaches above a frame


def drawing(sheet: MapSheet, width: float = 1200, height: float = 660) -> Drawing:
    """On a wide sheet the legend stands at the right. On a narrow one it goes below, and the sheet grows."""
    wide = width >= WIDE_FROM
    span = _LEGEND_WIDTH if wide else width - 4
    top = 6 if wide else _title(sheet, 0, span)[1] + 6
    frames = _frames(sheet, top, width - span - 2 * _GAP if wide else span, height - top if wide else math.inf)
    right, bottom = max(f.x + f.width for f in frames), max(f.y + f.height for f in frames) + _BELOW
    x = right + 1.5 * _GAP if wide else 2
    title, y = _title(sheet, x, span)
    legend, y = _legend(sheet.legend, x, y if wide else bottom, span)
    caption, y = _paragraph(sheet.caption, x, y + 8, span, size=12)
    panels = [
        _panel(sheet, heading, frame, with_labels=frame.x == frames[0].x)
        for heading, frame in zip(sheet.panels, frames, strict=True)
    ]
    width, height = math.ceil(x + span + 2), math.ceil(max(bottom, y + 4))
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'color="#111" fill="currentColor" font-family="Helvetica, Arial, sans-serif" font-size="{_FONT}">'
        f'<rect class="paper" width="100%" height="100%" fill="#fff"/>{title}{"".join(panels)}'
        f'<g class="legend">{legend}</g>{caption}</svg>'
    )
    return Drawing(svg, width, height, frames, _off_height(sheet.grid))


def _title(sheet: MapSheet, x: float, width: float) -> tuple[str, float]:
    return _paragraph(sheet.title, x, 0, width * 0.95, size=18, style='font-weight="650"')


def _off_height(grid: Grid) -> float:
    return (_OFF_BAND + _OFF_GAP) * grid.up.has_off


def _frames(sheet: MapSheet, top: float, width: float, height: float) -> list[Frame]:
    """As large as they can be. Starts keep square cells; settings may stretch a little to fill the room."""
    count, grid = len(sheet.panels), sheet.grid
    above = (_LINE + 3) * any(sheet.panels) + _off_height(grid)
    flattest, tallest = (grid.across.count / grid.up.count,) * 2 if grid.varied == "x0" else (1.6, 0.8)

    def size(columns: int) -> tuple[float, float]:
        across = (width - _LEFT - (columns - 1) * _GAP) / columns
        up = min(height / math.ceil(count / columns) - above - _BELOW, across * (1 if height == math.inf else 9))
        across = max(40, min(across, up * flattest))
        return across, max(40, min(up, across / tallest))

    columns = max(range(1, count + 1), key=lambda columns: math.prod(size(columns)))
    across, up = size(columns)
    return [
        Frame(_LEFT + k % columns * (across + _GAP), top + above + k // columns * (above + up + _BELOW), across, up)
        for k in range(count)
    ]


def _panel(sheet: MapSheet, heading: str, frame: Frame, *, with_labels: bool) -> str:
    grid, pixels, (x, y, width, height) = sheet.grid, sheet.panels[heading], frame
    off_middle = y - _OFF_GAP - _OFF_BAND / 2

    def across(value: float) -> float:
        return x + width * (value - grid.across.low) / (grid.across.high - grid.across.low)

    def up(value: float) -> float:
        return off_middle if value == math.inf else y + height * (grid.up.high - value) / (grid.up.high - grid.up.low)

    parts = [_image(pixels[: grid.up.count], frame)]
    if grid.up.has_off:
        parts.append(_image(pixels[-1:], Frame(x, y - _off_height(grid), width, _OFF_BAND)))
    parts.append(_text(heading, x + width / 2, y - _off_height(grid) - 7, 'text-anchor="middle" font-weight="650"'))
    title, ticks = _ticks(grid.across, width, 70)
    for value, label in ticks:
        parts.append(f'<path d="M{across(value):.1f} {y + height:.1f}v4" stroke="currentColor"/>')
        parts.append(_text(label, across(value), y + height + 18, 'text-anchor="middle" font-size="12"'))
    parts.append(_text(title, x + width / 2, y + height + 37, 'text-anchor="middle"'))
    if with_labels:
        title, ticks = _ticks(grid.up, height, 45)
        for value, label in [*ticks, *[(math.inf, "off")] * grid.up.has_off]:
            parts.append(f'<path d="M{x:.1f} {up(value):.1f}h-4" stroke="currentColor"/>')
            parts.append(_text(label, x - 7, up(value) + 4, 'text-anchor="end" font-size="12"'))
        parts.append(_text(title, -y - height / 2, 13, 'text-anchor="middle" transform="rotate(-90)"'))
    marks = [mark for mark in sheet.marks if grid.cell_at(mark.across, mark.up)]
    return "".join(parts + [_mark(across(mark.across), up(mark.up), mark.letter) for mark in marks])


def _ticks(axis: Axis, length: float, spacing: float) -> tuple[str, list[tuple[float, str]]]:
    """The axis's title and its labelled values. Close in, numbers grow too long: the title takes their common part."""
    step = round_step(2 * (axis.high - axis.low) / max(4.5, length / spacing))
    multiples = range(math.ceil(axis.low / step), math.floor(axis.high / step) + 1)
    title, first = axis.name[:40], 0
    if any(len(f"{k * step:.13g}") > 7 for k in multiples) and min(map(abs, multiples)) > 10:
        first = multiples[0]
        title += f" {'−' if first > 0 else '+'} {abs(first * step):.13g}"
    labels = (f"{(k - first) * step:.13g}" for k in multiples)
    labels = (f"{float(label):.2g}" if len(label) > 7 else label for label in labels)
    return title, [(k * step, re.sub("^-", "−", label)) for k, label in zip(multiples, labels, strict=True)]


def _image(pixels: Pixels, frame: Frame) -> str:
    png = io.BytesIO()
    Image.fromarray(pixels[::-1]).save(png, "png", compress_level=1)
    place = 'x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"'.format(*frame)
    # Cells that are only a pixel or two wide would be drawn unevenly with hard edges.
    edges = ' style="image-rendering:pixelated"' * (frame.width > 2.5 * pixels.shape[1])
    return (
        f'<image {place} preserveAspectRatio="none"{edges} '
        f'href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>'
        f'<rect {place} fill="none" stroke="#888" stroke-width="0.7"/>'
    )


def _mark(x: float, y: float, letter: str) -> str:
    circle = f'<circle cx="{x:.1f}" cy="{y:.1f}"'
    if letter == DOT:
        return f'{circle} r="2.2" fill="#111"/>'
    if letter:
        label = _text(letter, x, y + 4.3, 'text-anchor="middle" font-size="12" font-weight="700" fill="#111"')
        return f'{circle} r="9" fill="#fff" stroke="#111" stroke-width="1.3"/>{label}'
    ring = f'{circle} r="7" fill="none" stroke='
    return f'<g class="ring">{ring}"#111" stroke-width="5"/>{ring}"#fff" stroke-width="2.4"/></g>'


def _legend(entries: Legend, x: float, y: float, width: float) -> tuple[str, float]:
    parts = []
    for entry in entries:
        if isinstance(entry, Key):
            parts.append(_swatch(entry, x, y + 3) + _text(entry.share, x + width, y + 16, 'text-anchor="end"'))
            part, y = _paragraph(entry.text, x + 28, y + 2, width - 28 - 36 * bool(entry.share))
            y += 1
        elif isinstance(entry, Scale):
            part, y = _scale(entry, x, y + 8, width)
        else:
            part, y = _paragraph(entry, x, y + 4, width)
            y += 4
        parts.append(part)
    return "".join(parts), y


def _swatch(key: Key, x: float, y: float) -> str:
    """Without a colour, it explains the ring."""
    if not key.colour:
        return _mark(x + 10, y + 9, "").replace(' class="ring"', "")
    box = f'<rect x="{x:.1f}" y="{y:.1f}" width="20" height="17" rx="3" fill="{key.colour}" stroke="#888" '
    style = f'text-anchor="middle" font-size="12" font-weight="700" {_HALO}'
    return f'{box}stroke-width="0.5"/>{_text(key.letter, x + 10, y + 13, style)}'


def _scale(scale: Scale, x: float, y: float, width: float) -> tuple[str, float]:
    title, y = _paragraph(scale.title, x, y, width)
    colours = np.array([[[*bytes.fromhex(colour[1:]), 255] for colour in scale.colours]], dtype=np.uint8)
    parts = [title, _image(colours, Frame(x, y + 3, width, 13))]
    for fraction, label in scale.labels:
        anchor = "start" if fraction == 0 else "end" if fraction == 1 else "middle"
        parts.append(_text(label, x + fraction * width, y + 31, f'text-anchor="{anchor}" font-size="12"'))
    return "".join(parts), y + 40


def _paragraph(text: str, x: float, y: float, width: float, size: int = _FONT, style: str = "") -> tuple[str, float]:
    """The text from y down, and where it ends. SVG does not break lines by itself."""
    lines, leading = textwrap.wrap(text, max(10, int(width / (_LETTER * size)))), size * _LINE / _FONT
    spans = [
        f'<tspan x="{x:.1f}" y="{y + size + k * leading:.1f}">{_plain(line)}</tspan>' for k, line in enumerate(lines)
    ]
    return f'<text font-size="{size}" {style}>{" ".join(spans)}</text>', y + len(lines) * leading


def _text(text: str, x: float, y: float, style: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{_plain(text)}</text>' if text else ""


def _plain(text: str) -> str:
    """XML has no way to write a control character."""
    return html.escape("".join(letter if letter.isprintable() else " " for letter in text))
