"""The pinned requirements on every system that they serve, and what run.py does with them."""

import itertools
import site
import subprocess
import sys
import threading
from contextlib import nullcontext
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import run
from checks.pin import ranges

SYSTEMS = [("linux", "x86_64"), ("linux", "aarch64"), ("darwin", "arm64"), ("darwin", "x86_64"), ("win32", "AMD64")]
# Parsing refuses a line that is an option, such as an index's address.
LISTED = [
    Requirement(line)
    for path in run.REQUIREMENTS.values()
    for line in path.read_text(encoding="utf-8").splitlines()
    if line and not line.startswith("#")
]
WANTED = [requirement for group in run.REQUIREMENTS for requirement in ranges(group)]


def on(python, system, requirements):
    machine = dict(zip(("sys_platform", "platform_machine"), system, strict=True))
    machine |= {"python_version": python, "python_full_version": f"{python}.1"}
    applying = [each for each in requirements if not each.marker or each.marker.evaluate(machine)]
    by_name = {canonicalize_name(each.name): each.specifier for each in applying}
    assert all(by_name[canonicalize_name(each.name)] == each.specifier for each in applying)
    return by_name


def test_every_tested_python_gets_one_exact_version_within_each_range():
    assert not any(each.url for each in LISTED)
    for python, system in itertools.product(["3.11", "3.12", "3.13"], SYSTEMS):
        pins = {name: pin for name, [pin] in on(python, system, LISTED).items()}
        assert {pin.operator for pin in pins.values()} == {"=="}
        assert "numba" in pins
        for name, allowed in on(python, system, WANTED).items():
            assert name in pins, "Run `python -m checks.pin`."
            assert pins[name].version in allowed, "Run `python -m checks.pin`."


def test_a_newer_python_gets_the_ranges():
    for python, system in itertools.product(["3.14", "3.20"], SYSTEMS):
        assert on(python, system, LISTED) == on(python, system, WANTED)
        assert ("numba" in on(python, system, LISTED)) == (python == "3.14" and system != ("darwin", "x86_64"))


@pytest.fixture
def pip(tmp_path, monkeypatch):
    """Stands in for every program that run.py starts. It fails on a list with any name in `refused`."""

    def start(command, **_):
        listed = Path(command[-1]).read_text("utf-8") if "-r" in command else ""
        names = {line.partition("==")[0] for line in listed.splitlines()}
        start.calls.append(command)
        start.installed |= set() if names & start.refused else names
        errors = [start.complaint.format(name) for name in names & start.refused]
        return subprocess.CompletedProcess(command, len(errors), stderr="".join(errors).encode())

    start.calls, start.installed, start.refused = [], set(), set()
    start.complaint = "ERROR: No matching distribution found for {}==1.0"
    for name in ("python", "pip"):
        (tmp_path / name).touch()
    monkeypatch.setattr(run.os, "environ", dict(run.os.environ))
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run, "PYTHON", tmp_path / "python")
    monkeypatch.setattr(run.subprocess, "run", start)
    return start


def test_it_installs_the_pins_once_and_leaves_the_compiling_to_the_dashboard(pip):
    run.install("test")
    assert {"streamlit", "numba", "pytest"} <= pip.installed
    assert "loky" not in pip.installed
    assert not any(run.COMPILE in command for command in pip.calls)
    pip.calls.clear()
    run.install()
    assert not pip.calls


def test_it_installs_the_rest_where_numba_cannot_be_had(pip, capsys):
    pip.refused = {"llvmlite"}
    run.install()
    assert "streamlit" in pip.installed
    assert "numba" not in pip.installed
    assert "Installed without Numba" in capsys.readouterr().out


def test_the_tests_get_cutests_problems_where_h5py_cannot_be_had(pip):
    pip.refused = {"h5py"}
    run.install("test")
    assert {"optiprofiler", "pytest", "numba"} <= pip.installed


def test_a_failed_install_is_tried_again_the_next_time(pip):
    pip.refused = {"streamlit"}
    with pytest.raises(SystemExit, match="streamlit has no wheel"):
        run.install()
    pip.refused = set()
    run.install()
    assert {"streamlit", "numba"} <= pip.installed


def test_the_tests_begin_once_the_engine_is_compiled(pip):
    run.test(["--quick"])
    assert pip.calls[-2][-1] == run.COMPILE
    assert "pytest" in pip.calls[-1]


def test_another_failure_is_told_in_pips_words_and_not_laid_on_numba(pip, capsys):
    pip.refused, pip.complaint = {"numba"}, "ERROR: [Errno 28] No space left on device"
    with pytest.raises(SystemExit, match="No space left"):
        run.install()
    assert "Numba" not in capsys.readouterr().out


def test_the_install_counts_the_packages_as_they_arrive(pip, tmp_path, capsys):
    log, ended = tmp_path / "log", threading.Event()

    def happen():
        log.write_text("Collecting a\nProcessing ./b.whl\n")
        yield False
        log.write_text(log.read_text() + "Installing collected packages: a, b\n")
        (tmp_path / "Lib/site-packages/a-1.dist-info").mkdir(parents=True)
        yield from (False, True)

    ended.wait = lambda _, steps=happen(): next(steps)  # noqa: B008
    run.show_progress(log, ended)
    assert [line.partition(": ")[2].strip() for line in capsys.readouterr().out.splitlines()] == [
        "fetching package 2",
        "unpacked 1 of 2 packages",
    ]


@pytest.mark.parametrize(
    ("system", "macos", "advice"),
    [
        ("win32", "", "64-bit"),
        ("win-arm64", "", "64-bit"),
        ("macosx-10.9-universal2", "11.7.10", "macOS 12"),
        ("macosx-10.9-x86_64", "10.16", None),
        ("macosx-11.0-arm64", "26.1", None),
        ("win-amd64", "", None),
    ],
)
def test_a_python_without_wheels_is_told_so_before_anything_is_fetched(pip, monkeypatch, system, macos, advice):
    monkeypatch.setattr(run.sysconfig, "get_platform", lambda: system)
    monkeypatch.setattr(run.platform, "mac_ver", lambda: (macos, "", ""))
    with pytest.raises(SystemExit, match=advice) if advice else nullcontext():
        run.install()
    assert bool(pip.calls) == (advice is None)


def test_on_windows_a_deep_folder_gets_its_environment_elsewhere(tmp_path):
    deep = [Path("/", "OneDrive - A University" * 5, name) for name in "ab"]
    first, second = (run.environment_for(root, str(tmp_path)) for root in deep)
    assert first != second and first.is_relative_to(tmp_path)
    assert run.environment_for(deep[0], None) == deep[0] / ".venv"
    assert run.environment_for(Path("/short"), str(tmp_path)) == Path("/short/.venv")


def test_the_path_file_reads_alike_in_every_code_page(pip, tmp_path, monkeypatch):
    root, folder = tmp_path / "Área de Trabalho", tmp_path / "Lib" / "site-packages"
    folder.mkdir(parents=True)
    (folder / "_editable_impl_hcdhz.pth").write_bytes(str(root).encode())
    monkeypatch.setattr(run, "ROOT", root)
    monkeypatch.setattr(sys, "path", [])
    run.mend_path_file()
    assert (folder / "_editable_impl_hcdhz.pth").read_bytes().isascii()
    site.addsitedir(str(folder))
    assert sys.path[-1] == str(root)
