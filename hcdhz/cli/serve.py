"""`hcdhz`: open the dashboard."""

import argparse
import gc
import os
import re
import sys
import threading
import webbrowser

from hcdhz.player.publishing import VARIABLE, site_address


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=_port, help="the port to listen on (default: the first free one from 8501)")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; 0.0.0.0 lets a class join")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--base-path", metavar="PATH", help="serve under this path, as a hub or a proxy may need")
    parser.add_argument(
        "--allow-host", metavar="NAME", action="append", default=[], help="also answer to this name, such as a proxy's"
    )
    add_site(parser)
    own = parser.add_argument_group("your own function")
    own.add_argument("--objective", metavar="FILE.py:NAME", help="open on this Python function of an array x")
    own.add_argument("--x0", metavar="NUMBERS", help="its start, such as 0,3: one number for each variable")
    own.add_argument("--jac", metavar="FILE.py:NAME", help="its gradient (default: central differences)")
    # Before Python 3.14, argparse takes -1.2,1 for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    parser.set_defaults(command=_serve)


def add_site(parser: argparse.ArgumentParser) -> None:
    about = "where `hcdhz site`'s folder is published: links, QR codes and take-home pages then point there"
    parser.add_argument("--site", metavar="URL", type=_site, default=argparse.SUPPRESS, help=about)


def _site(text: str) -> str:
    try:
        os.environ[VARIABLE] = site_address(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def _serve(arguments: argparse.Namespace) -> None:
    if (arguments.objective, arguments.x0, arguments.jac) != (None, None, None):
        _open_on_function(arguments)
    from hcdhz.ui.serving.listening import addresses, listen

    base_path = arguments.base_path or os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH", "")
    with listen(arguments.host, arguments.port) as listener:
        if not arguments.no_browser:  # it starts while the server loads, and its request waits at the socket
            address = addresses(arguments.host, listener.getsockname()[1], base_path)[0]
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        gc.disable()  # collections would take a sixth of the loading, and find nothing; the server turns them on
        try:
            from hcdhz.ui.serving.server import serve

            serve(listener, arguments.host, base_path, arguments.allow_host)
        finally:
            gc.enable()


def _open_on_function(arguments: argparse.Namespace) -> None:
    if arguments.objective is None or arguments.x0 is None:
        raise ValueError("Give both the function and its start, as in: hcdhz --objective model.py:loss --x0 0,3")
    from hcdhz.cli.objective import load_objective
    from hcdhz.scene.model import open_on

    open_on(function := load_objective(arguments.objective, arguments.x0, arguments.jac))
    for sentence in function.failures:
        print(sentence, file=sys.stderr)
