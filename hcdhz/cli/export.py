"""`hcdhz export`: write a scene's take-home page."""

import argparse
from pathlib import Path

from hcdhz.cli.serve import add_site


def add_arguments(export: argparse.ArgumentParser) -> None:
    export.add_argument("link", metavar="LINK", help="a link from the dashboard, or just its part from the ?")
    export.add_argument("file", metavar="FILE.html", type=Path)
    add_site(export)
    export.set_defaults(command=_export)


def _export(arguments: argparse.Namespace) -> None:
    from hcdhz.cells.saving import save
    from hcdhz.player.take_home.page import take_home_page
    from hcdhz.scene.link import whole_scene

    save(arguments.file, take_home_page(whole_scene(arguments.link)).encode())
    print(f"Wrote {arguments.file}")
