"""Where the compiled engine is kept between processes.

Numba notices a change only in the file of the function that it caches, so the folder is named after all the sources.
Each process that compiles has a folder of its own, which others use only once it is stamped. So no two write to one
file, and what a killed one leaves is never read.
"""

import hashlib
import os
import secrets
import shutil
import sys
import time
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_SOURCES = (
    "engine/compiled/**/*.py",
    "solver/curvature/*.py",
    "solver/line_search/*.py",
    *(f"solver/{name}.py" for name in ("iteration", "line", "result", "rules", "safeguards", "settings", "turn")),
    "formula/compile/tape/instructions.py",
)
_STAMP = "complete"
_LONGEST_NAME = 140  # of our folder, Numba's folder and its file, together
_ABANDONED_AFTER = 3600  # seconds


def folder() -> Path | None:
    """A filled one, or else a new one to compile into. None if there is nowhere to write."""
    stem = _stem()
    return _filled() or (stem and stem.with_name(f"{stem.name}-{secrets.token_hex(3)}"))


def is_filled() -> bool:
    return _filled() is not None


def can_be_filled() -> bool:
    return _stem() is not None


def mark_filled(own: Path) -> None:
    if (own / _STAMP).exists():
        return
    with suppress(OSError):
        (own / _STAMP).touch()
        for other in own.parent.glob(f"{own.name.partition('-')[0]}-*"):
            if not (other / _STAMP).exists() and time.time() - other.stat().st_mtime > _ABANDONED_AFTER:
                shutil.rmtree(other, ignore_errors=True)


def empty() -> None:
    if filled := _filled():
        shutil.rmtree(filled, ignore_errors=True)


def _filled() -> Path | None:
    stem = _stem()
    return stem and min((stamp.parent for stamp in stem.parent.glob(f"{stem.name}-*/{_STAMP}")), default=None)


@cache
def _stem() -> Path | None:
    """How the folders' paths begin: inside the install if that will do, or else among the user's caches."""
    from hcdhz.formula.functions import FUNCTIONS

    digest = hashlib.blake2b(repr((list(FUNCTIONS), str(_PACKAGE), sys.version, version("numba"))).encode())
    for source in sorted(path for pattern in _SOURCES for path in _PACKAGE.glob(pattern)):
        if source.name != "driver.py":
            digest.update(source.read_bytes())
    kind = "checked" if os.environ.get("NUMBA_BOUNDSCHECK", "0") != "0" else "engine"
    return next((home / f"{kind}-{digest.hexdigest()[:12]}" for home in _homes() if _will_do(home)), None)


def _will_do(home: Path) -> bool:
    """Whether Numba's longest path can be written there: on Windows, a path has at most 259 characters.

    tempfile cannot be asked. On Windows it takes a refusal for a name in use, and tries two billion others.
    """
    probe = home / secrets.token_hex(_LONGEST_NAME // 2)
    try:
        home.mkdir(parents=True, exist_ok=True)
        probe.touch()
    except OSError:
        return False
    with suppress(OSError):  # a virus scanner may hold it
        probe.unlink()
    return True


def _homes() -> list[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen) / "hcdhz"]
    homes = [_PACKAGE / "engine" / "__pycache__"]
    with suppress(RuntimeError):  # there may be no home directory
        homes.append(users_cache())
    return homes


def users_cache() -> Path:
    usual = "Library/Caches" if sys.platform == "darwin" else ".cache"
    return Path(os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or Path.home() / usual) / "hcdhz"
