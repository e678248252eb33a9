"""Shows one figure as the profiles are shown. Unlike st.plotly_chart it loads no second Plotly, and saves as SVG."""

import json
from collections.abc import Mapping
from typing import Any

from hcdhz.player.assets import asset
from hcdhz.ui.component import mount


def study_plot(figure: Mapping[str, Any], *, key: str, name: str, description: str, height: int) -> None:
    """`name` is that of a saved file."""
    data = {"figure": json.dumps(figure), "name": name, "description": description, "height": height}
    mount("profiles/study-plot.js", key, '<div data-testid="study-plot"></div>', asset("profiles/figure.css"), data, {})
