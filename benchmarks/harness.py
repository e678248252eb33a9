"""A served app and a browser, for the browser tests, the benchmarks and the README's recording."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple

import psutil
from playwright.sync_api import Browser, expect, sync_playwright

from run import BROWSERS

ROOT = Path(__file__).resolve().parent.parent
HCDHZ = (sys.executable, "-m", "hcdhz", "--no-browser", "--port")
FILE_SERVER = (sys.executable, "-m", "http.server", "--bind", "127.0.0.1")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


class App(NamedTuple):
    url: str
    process: psutil.Process


@contextmanager
def serving(
    command: Sequence[str] = HCDHZ,
    folder: Path = ROOT,
    *,
    port: int = 0,
    environment: Mapping[str, str] | None = None,
    log: IO[bytes] | int | None = None,
) -> Iterator[App]:
    """Run a command whose last argument is to be the port, until the block ends. `log` gets all that it prints."""
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    with psutil.Popen(
        [*command[:-1], f"{command[-1]}{port}"] if command[-1].endswith("=") else [*command, str(port)],
        cwd=folder,
        env={**os.environ, **(environment or {})},
        stdin=subprocess.DEVNULL,
        stdout=log or subprocess.DEVNULL,
        stderr=log,
    ) as process:
        try:
            deadline = time.monotonic() + 120
            while not _is_listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{' '.join(command)} {port} did not start")
                time.sleep(0.02)
            yield App(f"http://127.0.0.1:{port}", process)
        finally:
            with suppress(psutil.NoSuchProcess):
                for member in [*process.children(recursive=True), process]:
                    with suppress(psutil.NoSuchProcess):
                        member.kill()


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def launch_browser(*flags: str, whole: bool = True) -> Iterator[Browser]:
    """The browser that HCDHZ_BROWSER names, else a Chromium on the path, else Playwright's own.

    Unless a `whole` one is wanted, Chromium's headless shell comes first: the same engine, for a fifth less work.
    """
    expect.set_options(timeout=30_000)
    names = sorted(BROWSERS, key=lambda name: name.endswith("shell") == whole)
    path = os.environ.get("HCDHZ_BROWSER") or next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        # WebGL in software, for machines with no graphics card.
        yield playwright.chromium.launch(executable_path=path, args=[*_QUIET, "--enable-unsafe-swiftshader", *flags])
