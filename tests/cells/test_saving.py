"""Whatever writes a user's file leaves it whole or new, keeps its mode and its links, and names it in an error."""

import errno
import os
import stat
import sys
from pathlib import Path

import pytest

import hcdhz
from hcdhz.cells.saving import append, save
from hcdhz.cli import main

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no modes, pipes or limits of this kind")
TABLE = Path(__file__).parents[1] / "data" / "uploads" / "row-a-run.csv"
BENCH = ["bench", "--problems", "Raydan 1", "--sizes", "2", "--workers", "1"]
COMMANDS = {
    "page.html": ["export", "?f=x^2&maxiter=1&methods=HZ"],
    "report.zip": ["profile", str(TABLE), "--report"],
    "results.csv": [*BENCH, "--out"],
}


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_bytes(b"what was there")
    return tmp_path / "old"


@posix
@pytest.mark.parametrize("write", [save, append])
def test_a_disk_that_fills_up_leaves_the_old_file_and_no_other(old, write):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(OSError) as failure:
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
        try:
            write(old, bytes(5000))
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (failure.value.errno, failure.value.filename) == (errno.EFBIG, str(old))
    assert {path: path.read_bytes() for path in old.parent.iterdir()} == {old: b"what was there"}


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o750])
def test_the_mode_and_a_link_are_kept(old, mode):
    old.chmod(mode)
    (link := old.with_name("link")).symlink_to(old.name)
    save(link, b"new")
    assert (link.is_symlink(), old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (True, b"new", mode)


@posix
def test_a_new_file_is_like_any_other_also_behind_a_link_and_under_the_longest_name(old):
    new = old.with_name("n" * 255)
    (link := old.with_name("link")).symlink_to(new)
    save(link, b"new")
    assert (link.is_symlink(), new.read_bytes(), new.stat().st_mode) == (True, b"new", old.stat().st_mode)


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        save(pipe, b"new")
        assert (reader.read(), pipe.is_fifo()) == (b"new", True)


@pytest.mark.parametrize("name", ["no folder/file", "old/file", "."])
def test_an_error_names_the_path_that_was_given(old, name):
    with pytest.raises(OSError) as failure:
        save(old.parent / name, b"new")
    assert failure.value.filename == str(old.parent / name)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_refuses_a_read_only_file_by_name_and_keeps_a_mode(tmp_path, capsys, monkeypatch, name):
    monkeypatch.setattr("hcdhz.player.take_home.page.take_home_page", lambda scene: "a page")
    monkeypatch.setattr("hcdhz.figures.report.Report._add_figure", lambda *_: None)
    (path := tmp_path / name).touch(0o400)
    assert main([*COMMANDS[name], str(path)]) == 1
    assert f"{path}: The file is read-only" in capsys.readouterr().err and not path.read_bytes()
    path.chmod(0o600)
    mode = path.stat().st_mode
    assert main([*COMMANDS[name], str(path)]) == 0
    assert (list(tmp_path.iterdir()), path.stat().st_mode) == ([path], mode) and path.read_bytes()


def test_nothing_else_in_the_package_writes_a_file():
    sources = {path: path.read_text(encoding="utf-8") for path in Path(hcdhz.__file__).parent.rglob("*.py")}
    writers = {path.parts[-2:] for path, text in sources.items() if ".write_bytes(" in text or ".write_text(" in text}
    in_temporary_folders = {
        ("cli", "solver.py"),
        *(("site", f"{name}.py") for name in ("pyodide", "packing", "storing")),
    }
    assert writers - in_temporary_folders == {("cells", "saving.py")}
