"""The hcdhz command, as a user types it."""

import json

import pytest

from hcdhz.cli import main

RESULTS = (
    "problem,solver,iterations,solved\np,HZ,5,true\np,CD,5,true\nq,HZ,9,true\nq,CD,2,false\nr,HZ,4,true\nr,CD,3,true\n"
)


def test_profile_counts_a_tie_for_each(tmp_path, capsys):
    (tmp_path / "r.csv").write_text(RESULTS)
    assert main(["profile", str(tmp_path / "r.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"HZ": {"solved": 3, "best": 2}, "CD": {"solved": 2, "best": 2}}
    assert main(["profile", str(tmp_path / "r.csv")]) == 0
    assert ["HZ", "3", "2"] in [line.split() for line in capsys.readouterr().out.splitlines()]


def test_export_writes_the_page_and_keeps_the_formula_as_text(tmp_path):
    link = "?f=x^2+3y^2 %23 </script><img src=x>&sigma=0.3&method=SD"
    assert main(["export", link, str(tmp_path / "σ.html")]) == 0
    page = (tmp_path / "σ.html").read_text(encoding="utf-8")
    assert "x^2+3y^2" in page
    assert "img src=x" in page
    assert "<img src=x" not in page


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--port 99999", "not a port"),
        ("bench", "--out"),
        ("bench --out o.csv --workers 0", "not a number from 1"),
        ("bench --out o.csv --tags nonsense", "not a tag"),
        ("bench --out o.csv --problems nonsense", "no problem called"),
        ("bench --out o.csv --sizes 0", "A size must be"),
        ("bench --out o.csv --sigma 2", "--sigma 2"),
        ("bench --out o.csv --perturbed -1", "perturbed starts"),
        ("bench --out o.csv --solvers HZZ", "HZZ"),
        ("bench --out o.csv --own ?f=sine(x)", "sine"),
        ("bench --out nowhere/o.csv", "nowhere"),
        ("bench --out .", "is not a file"),
        ("bench --out r.csv", "not a results file"),
        ("profile missing.csv", "missing.csv"),
        ("profile empty.csv", "empty"),
        ("profile r.csv --by cpu_seconds", "has no CPU time"),
        ("export ?f=x^2 nowhere/page.html", "nowhere"),
        ("export ?f=sine(x)+y^2 page.html", "sine"),
        ("export ?f=x^2+3y^2&sigma=7 r.csv", "sigma=7"),
        ("export ?f=x^2&v=9 page.html", "format 9"),
        ("export x^2+y^2 page.html", "holds no scene"),
    ],
)
def test_bad_input_gives_one_line_and_changes_nothing(arguments, cause, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"r.csv": RESULTS, "empty.csv": ""}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    try:
        status = main(arguments.split())
    except SystemExit as stop:
        status = stop.code
    [line] = capsys.readouterr().err.splitlines()
    assert status != 0
    assert cause in line
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files
