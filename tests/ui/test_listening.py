"""Where the server listens, and what it says of that."""

import asyncio
import errno
import socket
from types import SimpleNamespace

import pytest

from hcdhz.ui.serving import listening


def test_a_class_is_told_the_address_and_the_risk(monkeypatch):
    monkeypatch.setattr(listening, "_network_address", lambda: "192.168.1.20")
    assert listening.addresses("127.0.0.1", 8501) == ["http://127.0.0.1:8501"]
    own, students, risk = listening.addresses("0.0.0.0", 8600)
    assert own == "http://localhost:8600"
    assert students.endswith("http://192.168.1.20:8600")
    assert "Anyone on this network can use it" in risk


def test_every_address_has_the_base_path(monkeypatch):
    monkeypatch.setattr(listening, "_network_address", lambda: "192.168.1.20")
    assert listening.addresses("::1", 8501, "/user/a") == ["http://[::1]:8501/user/a/"]
    assert all(line.endswith(":8501/user/a/") for line in listening.addresses("0.0.0.0", 8501, "user/a")[:2])


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(ValueError, match=r"Port \d+ is in use"):
        listening.listen("127.0.0.1", taken.getsockname()[1])


@pytest.mark.parametrize(("old", "new"), [("127.0.0.1", "0.0.0.0"), ("0.0.0.0", "127.0.0.1")])
def test_no_port_is_shared_where_only_the_same_address_is_refused(monkeypatch, old, new):
    """That is the rule of macOS."""

    def bound(host, port, listening=False):
        if (host, port) == (old, 8501):
            raise OSError(errno.EADDRINUSE, "Address already in use")
        return SimpleNamespace(address=(host, port), close=lambda: None)

    monkeypatch.setattr(listening, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(listening, "_bound", bound)
    assert listening.listen(new, None).address == (new, 8502)


@pytest.mark.skipif(not hasattr(asyncio, "ProactorEventLoop"), reason="Only Windows has this loop")
@pytest.mark.parametrize("is_mended", [True, False])
def test_a_connection_that_is_reset_during_accept_ends_the_server_unless_it_keeps_accepting(is_mended):
    async def is_served():
        loop, served = asyncio.get_running_loop(), asyncio.Event()
        accept, reset = loop._proactor.accept, loop.create_future()
        reset.set_exception(OSError(errno.EINVAL, "The specified network name is no longer available", None, 64))
        failures = [reset]
        loop._proactor.accept = lambda listener: failures.pop() if failures else accept(listener)
        loop.set_exception_handler(lambda *_: served.set())
        if is_mended:
            listening.keep_accepting(loop)
        listener = socket.create_server(("127.0.0.1", 0))
        with socket.create_connection(listener.getsockname()):
            server = await asyncio.start_server(lambda _, writer: (served.set(), writer.close()), sock=listener)
            await asyncio.wait_for(served.wait(), 20)
        is_open = listener.fileno() != -1
        if is_open:
            server.close()
        return is_open

    with asyncio.Runner(loop_factory=asyncio.ProactorEventLoop) as runner:
        assert runner.run(is_served()) == is_mended
