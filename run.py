"""Set up a virtual environment in .venv, then run something in it.

python run.py [ARGUMENTS]         the dashboard, or any `hcdhz` command
python run.py test [ARGUMENTS]    the checks and the tests; the arguments go to pytest
python run.py test --quick        Ruff and the tests that need no browser and no other process
python run.py benchmarks [NAMES]  the benchmarks
python run.py systems [NAMES]     from Linux: the quick tests and the main path on Wine, WebKit and Firefox
"""

from __future__ import annotations

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import threading
import time
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
# On Windows a path has at most 259 characters, and the packages' files take some 165 of them.
LONGEST_ROOT = 90


def environment_for(root: Path, windows_caches: str | None) -> Path:
    """.venv, unless the packages' paths would be too long there, as under OneDrive."""
    if not windows_caches or len(str(root)) <= LONGEST_ROOT or (root / ".venv" / "installed-app").exists():
        return root / ".venv"
    return Path(windows_caches, "hcdhz", f"venv-{hashlib.sha256(bytes(root)).hexdigest()[:8]}")


ENVIRONMENT = environment_for(ROOT, os.environ.get("LOCALAPPDATA") if os.name == "nt" else None)
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
# Each group adds to those before it.
REQUIREMENTS = {
    "app": ROOT / "requirements.txt",
    "site": ROOT / "hcdhz" / "site" / "requirements.txt",
    "test": ROOT / "tests" / "requirements.txt",
    "bench": ROOT / "benchmarks" / "requirements.txt",
}
NUMBA = ("numba", "llvmlite")
PIP = (PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--progress-bar=off")
COMPILE = """
from hcdhz import engine
if engine.needs_compiling():
    print("Compiling the engine. This happens once.", flush=True)
    engine.prepare()
"""
# One test runs others on a second engine, which checks its bounds. With less optimising, Numba could not cache it.
CHECKING_BOUNDS = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "1"}
BROWSERS = ("chromium-headless-shell", "chromium", "google-chrome")


def run(*command: str | Path, folder: Path | None = ROOT, environment: dict[str, str] | None = None) -> None:
    """Stop at the first failure, with its exit status."""
    status = subprocess.run(command, cwd=folder, env=os.environ | (environment or {}), check=False).returncode
    if status:
        sys.exit(status)


def install(group: str = "app") -> None:
    """Does nothing, and so needs no network, until the requirements change."""
    groups = list(REQUIREMENTS)[: list(REQUIREMENTS).index(group) + 1]
    lines = [line for name in groups for line in REQUIREMENTS[name].read_text(encoding="utf-8").splitlines()]
    sources = b"".join(path.read_bytes() for path in [ROOT / "pyproject.toml", *REQUIREMENTS.values()])
    wanted = hashlib.sha256(sources + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{group}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    if advice := unsuitable(sysconfig.get_platform(), platform.mac_ver()[0]):
        sys.exit(advice)
    if not (PYTHON.exists() and any(PYTHON.parent.glob("pip*"))):
        print(f"Making a virtual environment in {ENVIRONMENT}", flush=True)
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
    print("Installing. This needs a network, once.", flush=True)
    mend_path_file()
    # Building a package from its source would take long, and then fail for want of a compiler.
    only_wheels = "--only-binary=" + (":all:" if group == "app" else ",".join([*NUMBA, "h5py"]))
    errors = install_list(lines, only_wheels)
    if missing(errors) == "h5py":  # optiprofiler asks for it, but nothing that is used of optiprofiler needs it
        alone = [line for line in lines if line.startswith("optiprofiler")]
        lines = [line for line in lines if line not in alone and not line.startswith("h5py")]
        errors = install_list(alone, "--no-deps") or install_list(lines, only_wheels)
    if missing(errors) in NUMBA:
        print("Numba has no wheel here. Everything works without it, more slowly.", flush=True)
        if not (errors := install_list([line for line in lines if not line.startswith(NUMBA)], only_wheels)):
            print(f"Installed without Numba. To try for it again, delete {ENVIRONMENT}.", flush=True)
    if errors:
        advice = f"Either there is no network, or {missing(errors)} has no wheel for this Python: 3.13 has them all."
        sys.exit(f"{errors}\nThe install failed. {advice if missing(errors) else 'pip says why above.'}")
    run(*PIP, "--quiet", "--no-deps", "-e", ".")
    mend_path_file()
    for name in groups:
        (ENVIRONMENT / f"installed-{name}").write_text(wanted)


def unsuitable(system: str, macos: str) -> str:
    """What to install instead, where pyarrow, which Streamlit needs, has no wheel. Else nothing."""
    if system in ("win32", "win-arm64"):
        return (
            f"Some packages do not exist for {'32-bit' if system == 'win32' else 'ARM'} Python on Windows. Install "
            'Python 3.13 from python.org with its "Windows installer (64-bit)", which Windows 11 on ARM runs too.'
        )
    # Some Pythons call every macOS from 11 on 10.16. There pip finds out.
    if macos and macos != "10.16" and int(macos.partition(".")[0]) < 12:
        return f"Some packages do not exist for macOS {macos}, with any Python. They need macOS 12 or later."
    return ""


def install_list(lines: list[str], *flags: str) -> str:
    """Returns what pip said if it failed."""
    listed, log, ended = ENVIRONMENT / "requirements.txt", ENVIRONMENT / "pip.log", threading.Event()
    listed.write_text("\n".join(lines), encoding="utf-8")
    # Bytecode for every module takes half of the time. Python makes it for those that are used, unless told not to.
    lazily = [] if os.environ.get("PYTHONDONTWRITEBYTECODE") else ["--no-compile"]
    with log.open("wb") as output:
        teller = threading.Thread(target=show_progress, args=(log, ended))
        teller.start()
        try:
            command = [str(part) for part in (*PIP, *flags, *lazily, "-r", listed)]
            done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, check=False)
        finally:
            ended.set()
            teller.join()
    return (done.stderr.decode(errors="replace").strip() or f"See {log}.") if done.returncode else ""


def show_progress(log: Path, ended: threading.Event) -> None:
    """pip says nothing while it unpacks, so the packages are counted as they arrive."""
    began, before, is_live = time.monotonic(), len(packages("*.dist-info")), sys.stdout.isatty()
    while not ended.wait(0.5 if is_live else 5):
        said, _, listed = log.read_bytes().partition(b"Installing collected packages:")
        if listed:
            unpacked = max(0, len(packages("*.dist-info")) - before)
            doing = f"unpacked {unpacked} of {listed.splitlines()[0].count(b',') + 1} packages"
        else:
            doing = f"fetching package {said.count(b'Collecting ') + said.count(b'Processing ')}"
        print(f"  {time.monotonic() - began:.0f} s: {doing}".ljust(40), end="\r" if is_live else "\n", flush=True)
    if is_live:
        print(" " * 40, end="\r", flush=True)


def packages(pattern: str) -> list[Path]:
    return [*ENVIRONMENT.glob(f"Lib/site-packages/{pattern}"), *ENVIRONMENT.glob(f"lib/*/site-packages/{pattern}")]


def missing(errors: str) -> str:
    """The package of which pip found nothing, if that is why it failed."""
    found = re.search(r"No matching distribution found for ([\w.-]+)", errors)
    return found[1] if found else ""


def mend_path_file() -> None:
    """The install writes this folder's path in UTF-8, and Python before 3.12.4 reads it in Windows's code page."""
    for path in packages("*hcdhz*.pth"):
        if not path.read_bytes().isascii():
            path.write_text(f"import sys; sys.path.append({str(ROOT)!a})\n", encoding="ascii")


def get_browser() -> None:
    if os.environ.get("HCDHZ_BROWSER") or any(map(shutil.which, BROWSERS)):
        return
    # Debian's own packages bring their libraries, which a bare container lacks. Only root can install them.
    if sys.platform == "linux" and shutil.which("apt-get") and os.geteuid() == 0:
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        for arguments in (["update"], *(["install", "--yes", name] for name in ("chromium", BROWSERS[0]))):
            subprocess.run(["apt-get", "-qq", *arguments], env=quiet, stdout=subprocess.DEVNULL, check=False)
        if shutil.which("chromium"):
            return
    run(PYTHON, "-m", "playwright", "install", "chromium")


def test(arguments: list[str]) -> None:
    # The tests start Python a hundred times, and each would compile the same sources again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    install("test")
    run(PYTHON, "-m", "ruff", "check")
    run(PYTHON, "-m", "ruff", "format", "--check")
    if "--quick" in arguments:
        run(PYTHON, "-c", COMPILE)  # or each worker and server would
    else:
        with ThreadPoolExecutor(1) as beside:
            engines = [beside.submit(run, PYTHON, "-c", COMPILE, environment=kind) for kind in ({}, CHECKING_BOUNDS)]
            get_browser()
            run(PYTHON, "-m", "mypy")
            run(PYTHON.with_stem("lint-imports"))
            run(PYTHON, "-m", "checks.javascript")
        for engine in engines:
            engine.result()
    run(PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses=4", "--dist=worksteal", *arguments)


def main(arguments: list[str]) -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"HCDHZ Explorer needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        test(arguments[1:])
    elif arguments[:1] == ["benchmarks"]:
        install("bench")
        get_browser()
        run(PYTHON, "-c", COMPILE)
        run(PYTHON, "-m", "benchmarks", *arguments[1:])
    elif arguments[:1] == ["systems"]:
        install("test")
        run(PYTHON, "-c", COMPILE)
        run(PYTHON, "-m", "checks.systems", *arguments[1:])
    else:
        install("site" if arguments[:1] == ["site"] else "app")
        run(PYTHON, "-m", "hcdhz", *arguments, folder=None)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
