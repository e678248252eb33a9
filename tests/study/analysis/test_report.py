"""`hcdhz profile` with its league, its map and its download, whose commands must make the same files again."""

import csv
import io
import json
import shlex
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from hcdhz.cli import main
from hcdhz.problems.collection import collection
from hcdhz.study.maps import verdict
from hcdhz.study.plan import instances

TABLES = Path(__file__).parents[2] / "data" / "tables"
NAMES = ["-1 $x$", "<b>A_1</b>", 'B "2"', "C"]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def unpacked(name):
    with zipfile.ZipFile(name) as archive:
        archive.extractall()
        return {each: archive.read(each) for each in archive.namelist()}


def run_commands(files):
    commands = [line for line in files["README.txt"].decode().splitlines() if line.startswith("hcdhz ")]
    assert commands
    for line in commands:
        assert main(shlex.split(line)[1:]) == 0


def test_several_files_and_the_flags_that_correct_a_reading(capsys):
    right = json.loads((TABLES / "expected.jsonl").read_text().splitlines()[0])["counts"]
    assert main(["profile", *map(str, sorted(TABLES.glob("perprof-*"))), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == right
    command = ["profile", str(TABLES / "outcome-heading.csv"), "--json", "--explain"]
    assert main(command) == 1
    assert '"found": ?' in capsys.readouterr().err
    assert main([*command, "--column", "found=outcome"]) == 0
    assert json.loads(capsys.readouterr().out) == right


@pytest.mark.slow
def test_the_downloads_command_makes_the_same_files_whatever_the_names(capsys):
    with Path("my runs.csv").open("w", newline="") as file:
        rows = [[f"p{k}", 20 + k, 40 + 2 * k, 9999 if k == 3 else 21 + k, 1] for k in range(20)]
        csv.writer(file).writerows([["problem", *NAMES], *rows, ["Razem", 1, 1, 1, 1]])
    flags = ["--failure", "9999", "--skip", "Razem", "--hide", "C", f"--about={NAMES[1]}", "--league", "--linear"]
    assert main(["profile", "my runs.csv", *flags, "--report", "first.zip"]) == 0
    assert (
        f"{NAMES[1]} solves 20 of 20. Among 3, its place is 1 to 3 by problems solved, and 3 by"
        in capsys.readouterr().out
    )
    first = unpacked("first.zip")
    Path("my runs.csv").unlink()
    run_commands(first)
    assert unpacked("again.zip") == first
    for figure in ("league", "profile-iterations"):
        assert first[f"{figure}.pdf"].startswith(b"%PDF")
        texts = {*ElementTree.fromstring(first[f"{figure}.svg"]).itertext()}
        assert [name in texts for name in NAMES] == [True, True, True, False]
    assert rb"-1 \$x\$ & 20 & 1 to 3 & 0.50 (0.50 to 0.50) & 1 &" in first["league.tex"]


@pytest.mark.slow
def test_the_map_over_settings_needs_no_file_and_is_made_again_by_its_command(monkeypatch, capsys):
    monkeypatch.setattr(verdict, "whole_collection", lambda: instances(collection()[:12], [4]))
    monkeypatch.setattr(verdict, "_LEAST_CELLS", 3)
    assert main(["profile", "--map", "0", "--settings", "?who=hcdhz", "--report", "first.zip"]) == 0
    assert "clearly more at 0" in capsys.readouterr().out
    first = unpacked("first.zip")
    [name] = [each.removesuffix(".csv") for each in first if each.endswith(".csv")]
    cells = list(csv.DictReader(io.StringIO(first[f"{name}.csv"].decode("utf-8-sig"))))
    ratios = [float(cell["ratio"]) for cell in cells if cell["ratio"]]
    assert min(ratios) < 0.7 and max(ratios) == 1  # β = 0 is steepest descent, as is HCDHZ if it always restarts
    run_commands(first)
    assert unpacked(f"{name}.zip") == first


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "Name a file"),
        ("r.csv --report r.csv", "must end in .zip"),
        ("r.csv --about FR", 'no solver "FR"'),
        ("r.csv --hide HZ CD", "must leave a solver"),
        ("r.csv --column HZ", "found=outcome"),
        ("--map SciPy-CG", "must be one of our methods"),
        ("--map HCDHZ", "not called HCDHZ"),
        ("--map HZ --settings sigma", "as in a link"),
    ],
)
def test_a_mistaken_option_is_refused_by_name(flags, message, capsys):
    Path("r.csv").write_text("problem,HZ,CD\na,5,7\n")
    assert main(["profile", *flags.split()]) == 1
    assert message in capsys.readouterr().err
