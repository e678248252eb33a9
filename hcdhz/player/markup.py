"""The instrument's HTML and CSS, put together from their files."""

from string import Template

from hcdhz.player.assets import asset


def player_html() -> str:
    return Template(asset("markup/player.html")).substitute(
        formula=asset("markup/formula-bar.html"), rows=asset("markup/row-panel.html")
    )


def player_css() -> str:
    return styles("controls", "sliders", "player", "scoreboard", "table")


def formula_row_html() -> str:
    return f'<div class="hc-controls">{asset("markup/formula-bar.html")}</div>'


def styles(*names: str) -> str:
    return "".join(asset(f"markup/{name}.css") for name in names)
