"""The socket on which the server listens, and its addresses. This loads no Streamlit, so a browser can start first."""

import asyncio
import errno
import ipaddress
import os
import socket
import sys
from contextlib import suppress

_USUAL_PORTS = range(8501, 8601)
_EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def listen(host: str, port: int | None) -> socket.socket:
    for candidate in [port] if port else _USUAL_PORTS:
        try:
            # macOS and Windows let a server on one address share its port with one on all, and answer in its place.
            if sys.platform != "linux":
                _bound(_EVERYWHERE.get(host, "::" if ":" in host else "0.0.0.0"), candidate).close()
            return _bound(host, candidate, listening=True)
        except OSError as error:
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                raise ValueError(f"Cannot listen on {host}: {error.strerror}.") from None
    raise ValueError(f"Port {port or 'range 8501–8600'} is in use or not allowed. Choose another with --port.")


def _bound(host: str, port: int, listening: bool = False) -> socket.socket:
    # With the protocol named, asyncio turns Nagle's algorithm off, which would add 40 ms to every request.
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if os.name == "posix":  # on Windows this option would let two servers share even one address
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
        if listening:
            listener.listen()
    except OSError:
        listener.close()
        raise
    return listener


def keep_accepting(loop: asyncio.AbstractEventLoop) -> None:
    """Windows's loop stops listening for good when one connection is reset as it is accepted (CPython issue 93821).

    Its other loop has no such fault, but fails beyond 512 sockets, which a large class opens.
    """
    if (proactor := getattr(loop, "_proactor", None)) is None:
        return
    accept = proactor.accept

    async def accept_another(listener: socket.socket) -> object:
        while True:
            try:
                return await accept(listener)
            except OSError:
                if listener.fileno() == -1:
                    raise
                await asyncio.sleep(0.01)

    proactor.accept = lambda listener: loop.create_task(accept_another(listener))


def addresses(host: str, port: int, base_path: str = "") -> list[str]:
    """The address to open here, then what others on the network need to know."""
    everywhere = host in _EVERYWHERE
    path = f"/{base_path.strip('/')}/" if base_path.strip("/") else ""

    def url(name: str) -> str:
        return f"http://[{name}]:{port}{path}" if ":" in name else f"http://{name}:{port}{path}"

    if is_loopback(host):
        return [url(host)]
    return [
        url("localhost" if everywhere else host),
        f"Students can open {url(_network_address() if everywhere else host)}",
        "Anyone on this network can use it: there is no password.",
    ]


def _network_address() -> str:
    with suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as probe:
        # Connecting a UDP socket sends nothing: it asks which interface leads out. The address is a reserved one.
        probe.connect(("192.0.2.1", 9))
        return str(probe.getsockname()[0])
    # A classroom's own network may lead nowhere.
    with suppress(OSError):
        return next(
            name
            for name in [*socket.gethostbyname_ex(socket.gethostname())[2], socket.gethostname()]
            if not is_loopback(name)
        )
    return socket.gethostname()


def is_loopback(host: str) -> bool:
    return ipaddress.ip_address(host).is_loopback if is_number(host) else host == "localhost"


def is_number(name: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(name) is not None
    return False
