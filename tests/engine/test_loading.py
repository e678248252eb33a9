"""Numba is loaded only when it is wanted, its cache is used, and nothing depends on it."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from hcdhz.engine import cache
from run import CHECKING_BOUNDS

ROOT = Path(__file__).parents[2]
SOLVE = "hcdhz.minimize('(x - 3)^2 + y^4', [0, 1], 'PRP+'%s).success"


def python(*arguments, **environment):
    done = subprocess.run(
        [sys.executable, *arguments], cwd=ROOT, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.mark.slow
def test_the_library_does_not_load_numba_unasked():
    assert python("-c", f"import sys, hcdhz; print({SOLVE % ''}, 'numba' in sys.modules)").stdout == "True False\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("ModuleNotFoundError('No module', name='numba')", "Numba is not installed."),
        ("OSError('no libllvmlite\\nand more')", "Numba did not load: no libllvmlite."),
    ],
)
def test_without_numba_everything_runs_and_one_line_says_why_it_is_slower(tmp_path, fault, cause):
    (tmp_path / "numba.py").write_text(f"raise {fault}")
    code = f"""import sys; sys.path.insert(0, sys.argv[1])
import hcdhz, hcdhz.engine, hcdhz.scene, hcdhz.show.comparison
show = hcdhz.show.comparison.run_scene(hcdhz.scene.Scene())
print({SOLVE % ", compiled=True"}, all(track.result.success for track in show.tracks), hcdhz.engine.name())"""
    done = python("-c", code, str(tmp_path), HCDHZ_ENGINE="")
    assert done.stdout == "True True interpreted\n"
    assert done.stderr.count(f"Runs are slower than they could be, because {cause}") == 1


@pytest.mark.slow
@pytest.mark.usefixtures("compiled_engine")
def test_a_second_process_compiles_nothing():
    code = f"""import hcdhz, hcdhz.engine, numba.core.event
waits = hcdhz.engine.needs_compiling()
with numba.core.event.install_recorder("numba:compile") as recorder:
    print(waits, {SOLVE % ", compiled=True"}, len(recorder.buffer))"""
    assert python("-c", code).stdout == "False True 0\n"


@pytest.fixture
def package(tmp_path, monkeypatch, compiled_engine):
    """An install of its own, with the user's caches beside it."""
    package = tmp_path / "hcdhz"
    (package / "solver").mkdir(parents=True)
    monkeypatch.setattr(cache, "_PACKAGE", package)
    monkeypatch.setattr(cache, "_stem", cache._stem.__wrapped__)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "caches"))
    return package


def compile_into(folder, to_the_end=True):
    folder.mkdir()
    (folder / "code").touch()
    if to_the_end:
        cache.mark_filled(folder)
    return folder


def test_the_cache_follows_the_sources(package):
    rules = package / "solver" / "rules.py"
    rules.write_text("1")
    first = compile_into(cache.folder())
    rules.write_text("2")
    assert not cache.is_filled()
    rules.write_text("1")
    assert cache.folder() == first
    assert first.is_relative_to(package)


def test_the_cache_leaves_an_install_that_cannot_be_written(package, tmp_path, monkeypatch):
    (package / "engine").touch()  # a file where the cache's folder would go stops even root
    assert cache.folder().parent == tmp_path / "caches" / "hcdhz"
    monkeypatch.setenv("LOCALAPPDATA", str(package / "engine"))
    assert cache.folder() is None


@pytest.mark.skipif(sys.platform == "win32", reason="Its limit depends on a setting")
def test_the_cache_leaves_an_install_whose_path_is_too_long_for_numbas_names(package, tmp_path, monkeypatch):
    while len(str(package)) < os.pathconf(tmp_path, "PC_PATH_MAX") - 150:
        package /= "OneDrive - A University"
    package.mkdir(parents=True)
    monkeypatch.setattr(cache, "_PACKAGE", package)
    assert cache.folder().parent == tmp_path / "caches" / "hcdhz"


@pytest.mark.usefixtures("compiled_engine")
def test_the_room_that_the_cache_asks_for_holds_numbas_names():
    folder = cache.folder()
    longest = max(len(str(path.relative_to(folder.parent))) for path in folder.rglob("*.nbc"))
    assert longest + len(".tmp.") + 16 <= cache._LONGEST_NAME


@pytest.mark.usefixtures("package")
def test_processes_that_compile_together_or_are_killed_never_share_a_folder():
    killed, slow, quick = cache.folder(), cache.folder(), cache.folder()
    for folder in (killed, slow):
        compile_into(folder, to_the_end=False)
    assert not cache.is_filled()
    os.utime(killed, (0, 0))
    compile_into(quick)
    assert cache.folder() == quick
    assert (killed.exists(), slow.exists()) == (False, True)


@pytest.mark.slow
@pytest.mark.usefixtures("compiled_engine")
def test_a_scene_is_drawn_while_another_process_compiles_and_that_ends_with_this_one(tmp_path):
    code = """import sys, time, psutil
from hcdhz import engine
from hcdhz.player.payload import payload
from hcdhz.scene import Scene
from hcdhz.show.comparison import run_scene
engine.start()
with engine.interpreting():
    runs = payload(run_scene(Scene()))["runs"]
while engine.compiling() == 0:
    time.sleep(0.05)
print(all(run["converged"] for run in runs), 0 < engine.compiling() < 1, "numba" in sys.modules)
print(psutil.Process().children()[0].pid)"""
    *told, compiler = python("-c", code, NUMBA_CACHE_DIR=str(tmp_path)).stdout.split()
    assert told == ["True", "True", "False"]
    with suppress(psutil.NoSuchProcess):
        while psutil.Process(int(compiler)).status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.05)
    assert not list(tmp_path.rglob("complete"))


@pytest.mark.slow
@pytest.mark.usefixtures("compiled_engine")
def test_tapes_and_runs_stay_within_their_arrays():
    tests = "tests/engine/test_tape.py", "tests/engine/test_runs.py"
    quick = "not (first_steps or heavy or abandon or time_budget)"
    python("-m", "pytest", "-q", "-p", "no:cacheprovider", "-k", quick, *tests, **CHECKING_BOUNDS)
