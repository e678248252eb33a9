"""A scene as one small picture, for where no script runs."""

import io

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from hcdhz.figures.printed import DASHES, styled
from hcdhz.figures.style import method_styles
from hcdhz.scene.window import Window
from hcdhz.show.comparison import Comparison
from hcdhz.show.contours import contours
from hcdhz.show.framing import fit_window

_MOST_NAMED, _MOST_POINTS = 8, 2000
_ASPECT = 1.42


def preview_png(comparison: Comparison) -> bytes:
    """The contours and the whole paths, in the plane and the window that the player opens on."""
    window, equal_scales = fit_window(comparison)
    (width, height), size = window.size, np.array(window.size)
    if equal_scales:
        size = np.maximum(size, (height * _ASPECT, width / _ASPECT))
    corner = (window.left, window.bottom) - (size - window.size) / 2
    window = Window(corner[0], corner[0] + size[0], corner[1], corner[1] + size[1])
    with styled():
        canvas = FigureCanvasAgg(Figure((6.4, 4.4), 110))
        panel = canvas.figure.add_axes((0.1, 0.08, 0.87, 0.89))
        for outline in contours(comparison, window, 100).outlines:
            panel.plot(*(outline * size + corner).T, color="#B4BEC8", linewidth=0.7)
        styles, lines = method_styles(comparison.scene.methods), list[Line2D]()
        for track, style in zip(comparison.tracks, styles, strict=True):
            look = {"color": style.colour, "dashes": DASHES.get(style.dash, ()), "label": track.method.name[:40]}
            lines += panel.plot(*track.path[:_MOST_POINTS].T, ".-", linewidth=2.6 * 0.7 ** min(len(lines), 2), **look)  # type: ignore[arg-type]
        panel.set(xlim=window[:2], ylim=window[2:])
        panel.set_box_aspect(1 / _ASPECT)
        panel.legend(handles=lines[:_MOST_NAMED], loc="upper right")
        pixels, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
    picture = Image.frombytes("RGBA", size, pixels).convert("RGB")
    picture.quantize(64, Image.Quantize.FASTOCTREE).save(out := io.BytesIO(), "png")
    return out.getvalue()
