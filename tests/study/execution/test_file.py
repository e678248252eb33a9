"""Resuming from a results file: cut short, of an older version, or saved again by a spreadsheet."""

import csv
import io
import re
from dataclasses import replace
from pathlib import Path

import pytest

from hcdhz.scene import Scene
from hcdhz.study import plan
from hcdhz.study.analysis.profiles import standings
from hcdhz.study.analysis.scores import Scores
from hcdhz.study.execution.file import results_file
from hcdhz.study.execution.measure import count
from hcdhz.study.outcome import Lost
from hcdhz.study.results import COLUMNS, FORMAT, FORMATS, to_csv
from tests.scenes import contestant
from tests.study.calls import rows_of, sample_jobs
from tests.study.scores import read_results

SAMPLES = [Path(__file__).parents[2] / "data" / f"results-v{k + 1}.csv" for k in range(len(FORMATS))]
JOBS = sample_jobs()
NEWCOMER = JOBS[0]._replace(contestant=replace(JOBS[0].contestant, method=replace(JOBS[0].method, title="again")))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "results.csv"


def complete(path, jobs):
    with results_file(path, jobs) as file:
        for job in file.missing:
            file.add(job, count(job))
    return file.missing


def sample_cells():
    return list(csv.reader(io.StringIO(SAMPLES[-1].read_bytes().decode(), newline="")))


def saved(cells, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(cells)
    return text.getvalue().encode(encoding, "replace")


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_sample_of_each_version_is_read_and_resumed(sample, path):
    scores = Scores.of_table(read_results(sample.read_bytes(), sample.name))
    assert standings(scores, "iterations", ["HCDHZ", "-pp/gd"])["HCDHZ"] == {"solved": 2, "best": 2}
    path.write_bytes(sample.read_bytes())
    assert complete(path, JOBS) == []
    assert path.read_bytes() == sample.read_bytes()

    assert complete(path, [*JOBS, NEWCOMER]) == [NEWCOMER]
    *old, new = rows_of(path.read_bytes())
    assert old == [
        {"engine": "interpreted", "data": "", "norm": "inf", "spelling": ""} | row | {"format": FORMAT}
        for row in rows_of(sample.read_bytes())
    ]
    assert tuple(new) == COLUMNS == tuple(sample_cells()[0])


def test_a_file_cut_off_anywhere_resumes_and_loses_no_finished_run(path, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda _: None)  # the file is saved a thousand times
    jobs = JOBS[:2]
    complete(path, jobs)
    whole = path.read_bytes()
    ends = [k for k in range(len(whole)) if whole[k : k + 2] == b"\r\n"]
    for cut in range(ends[0], ends[2]):
        path.write_bytes(whole[:cut])
        finished = int(cut >= ends[1])
        with results_file(path, jobs) as file:
            assert file.missing == list(jobs[finished:])
        assert path.read_bytes() == whole[: ends[finished] + 2]


def test_resuming_tries_lost_runs_again_and_keeps_their_notes_and_the_runs_of_other_studies(path):
    answers = {job: count(job) for job in JOBS} | {JOBS[1]: Lost("its worker died")}
    path.write_bytes(re.sub(rb"(?s)(worker died.*?results-\d)", rb"\1,ask Ann", to_csv(answers)))
    assert complete(path, [*JOBS[:3], NEWCOMER]) == [JOBS[1], NEWCOMER]
    rows = rows_of(path.read_bytes())
    assert len(rows) == len(JOBS) + 1
    assert not any("lost" in row["outcome"] for row in rows)
    assert [(row["solver"], row[""]) for row in rows if row[""]] == [(JOBS[1].solver, "ask Ann")]


def as_excel_shows(cell, decimal):
    cell = {"True": "TRUE", "False": "FALSE"}.get(cell, cell)
    if re.fullmatch(r"-?[\d.]+(e-?\d+)?", cell):
        cell = (f"{float(cell):.2E}" if "e" in cell else f"{float(cell):.9g}").replace(".", decimal)
    return cell


SPREADSHEETS = {
    "English": lambda cells: saved([[as_excel_shows(cell, ".") for cell in row] for row in cells], "utf-8-sig"),
    "German": lambda cells: saved(
        [[as_excel_shows(cell, ",").replace("TRUE", "WAHR") for cell in row] for row in cells], "cp1252", delimiter=";"
    ),
    "Unicode text": lambda cells: saved(cells, "utf-16", delimiter="\t"),
    "read in the wrong code page": lambda cells: saved(cells).replace("δ".encode(), "Î´".encode()),
    "all quoted, unguarded": lambda cells: saved([[c.removeprefix("'") for c in row] for row in cells], quoting=1),
    "line ends": lambda cells: saved(cells, lineterminator="\n").replace(b"100\n", b"100\r\n").rstrip(),
    "padded": lambda cells: saved([[*row, "", ""] for row in [*cells[:3], [], *cells[3:], []]]),
    "columns moved": lambda cells: saved([[*row[:1], *row[:0:-1]] for row in cells]),
}


@pytest.mark.parametrize("save", SPREADSHEETS.values(), ids=SPREADSHEETS)
def test_a_file_saved_by_a_spreadsheet_resumes_and_keeps_its_notes(save, path):
    header, *runs = sample_cells()
    notes = [["Tuesday's runs"], [*header, "Remark"], [*runs[0], 'slow; see "B", café'], *([*r, ""] for r in runs[1:5])]
    path.write_bytes(save([*notes, ["to do: larger n"]]))
    assert complete(path, JOBS) == [JOBS[5]]

    title, rest = path.read_bytes().split(b"\r\n", 1)
    rows = rows_of(rest)
    assert title.rstrip(b",").endswith(b"Tuesday's runs")
    assert [row["Remark"] for row in rows] == ['slow; see "B", café', *[""] * 6]
    assert rows.pop(5)["problem"] == "to do: larger n"
    for row, run in zip(rows[:5], rows_of(SAMPLES[-1].read_bytes()), strict=False):
        for name in ("cpu_seconds", "f", "gradient_norm"):
            assert float(row[name]) == pytest.approx(float(run.pop(name)), rel=0.005, abs=0)
        assert run.items() <= row.items()
    assert complete(path, JOBS) == []


def on_a_bowl(**settings):
    problem = plan.Instance("x^2", "1", 1, function="Bowl")
    return [job._replace(instance=problem) for job in sample_jobs(**settings)[:3]]


def by_another_solver(text="FR", **settings):
    job = sample_jobs(**settings)[0]
    return [
        job._replace(contestant=contestant(text, Scene(shared=job.contestant.shared), settings.get("who", "hcdhz")))
    ]


@pytest.mark.parametrize("text", ["FR", "FR; sigma=0.3; restart=0.5; search=weak", "SciPy-CG"])
def test_a_solver_whose_name_tells_how_it_differs_joins_a_file(path, text):
    path.write_bytes(SAMPLES[0].read_bytes())
    assert complete(path, jobs := by_another_solver(text)) == jobs


@pytest.mark.parametrize(
    ("contents", "jobs", "cause"),
    [
        (SAMPLES[0].read_bytes(), sample_jobs(sigma=0.3), "with sigma = '0.1', and this study has '0.3'"),
        (SAMPLES[0].read_bytes(), sample_jobs(sigma=0.1000001), "with sigma = '0.1'"),
        (SAMPLES[0].read_bytes(), on_a_bowl(sigma=0.3), "with sigma = '0.1'"),
        (SAMPLES[0].read_bytes(), on_a_bowl(gtol=1e-3), "with gtol = '1e-06', and this study has '0.001'"),
        (SAMPLES[0].read_bytes(), by_another_solver(maxiter=9), "with maxiter = '60', and this study has '9'"),
        (SAMPLES[0].read_bytes(), by_another_solver(sigma=0.4), 'with sigma = .0.1.*as in "HZ; sigma=0.4"'),
        (SAMPLES[0].read_bytes(), by_another_solver(restart=0.5, who="all"), "with restart = '0.2'"),
        (SAMPLES[0].read_bytes().replace(b"results-1", b"results-9"), JOBS, "format 'hcdhz-results-9'"),
        (SAMPLES[0].read_bytes().replace(b",gtol,", b",tolerance,"), JOBS, "lost its column gtol"),
        (b"name,mark\nA,1\n", JOBS, "not a results"),
        (b"PK\x03\x04\x00\xff", JOBS, "not a results"),
    ],
    ids=range(11),
)
def test_a_file_that_holds_something_else_is_left_alone(path, contents, jobs, cause):
    path.write_bytes(contents)
    with pytest.raises(ValueError, match=cause):
        complete(path, jobs)
    assert {each.name: each.read_bytes() for each in path.parent.iterdir()} == {path.name: contents}


def test_a_file_that_is_saved_during_a_study_is_not_written_over(path):
    with results_file(path, JOBS) as file:
        file.add(JOBS[0], count(JOBS[0]))
        edited = path.read_bytes() + b"a note\r\n"
        path.write_bytes(edited)
        with pytest.raises(ValueError, match="Another program has changed"):
            file.add(JOBS[1], count(JOBS[1]))
    assert path.read_bytes() == edited
    assert complete(path, JOBS) == list(JOBS[1:])
