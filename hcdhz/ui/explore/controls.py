"""What every page may have: Settings, Data and Share in the header, and the formula's row."""

from hcdhz.player.assets import asset
from hcdhz.player.markup import formula_row_html, styles
from hcdhz.player.packing import Json
from hcdhz.player.tools import scene_tools
from hcdhz.scene.opening import ACTS
from hcdhz.ui.component import Handlers, mount
from hcdhz.ui.explore.player import editable_bar
from hcdhz.ui.state import acting, edit, editing


def header_tools(with_objective: bool = True, site: str = "") -> None:
    mount_tools(scene_tools(editing(), site, with_objective), {kind: acting(act) for kind, act in ACTS.items()})


def mount_tools(data: Json, handlers: Handlers) -> None:
    """At the right of the header, where they take no room on the page."""
    mount("header/component.js", "header-bar", asset("markup/tools.html"), styles("controls", "tools"), data, handlers)


def formula_row() -> None:
    """For a page with a picture of its own."""
    data = {"bar": editable_bar()}
    mount("formula-row.js", "formula-row", formula_row_html(), styles("controls"), data, {"edit": edit})
