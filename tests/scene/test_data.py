"""The user's own columns: from a table to a fit, and into links, files and take-home pages."""

import gc
import io
import json
import pickle
import re

import numpy as np
import openpyxl
import pytest

from hcdhz.cells import Answers
from hcdhz.player.take_home.page import take_home_page
from hcdhz.scene import SceneError
from hcdhz.scene.changes import CONSTANT, scene_keys
from hcdhz.scene.data import MOST_COLUMNS, MOST_NUMBERS, MOST_ROWS, Data
from hcdhz.scene.data.fit import columns_to_fit, straight_line
from hcdhz.scene.data.table import DataFile
from hcdhz.scene.file import MOST_BYTES, from_file, to_file
from hcdhz.scene.keys import with_keys
from hcdhz.scene.link import LONGEST, from_link, link_problem, to_link
from tests.scenes import scene_of, solved, varied

SMALL = Data({"t": [0, 1.5, 2], "y": [5.1, -3.25, 1900]})


def read_table(table):
    return DataFile(table).read(Answers())


def line_through(rows):
    random = np.random.default_rng(rows)
    t = random.uniform(-2, 3, rows)
    data = Data({"t": t, "y": 1 - 2 * t + random.normal(size=rows)})
    return scene_of(straight_line(data), "0", data=data, methods=("HCDHZ",))


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "table",
    [
        "t\ty\r\n0\t5.1\r\n1.5\t-3.25\r\n2\t1,900.0\r\n",
        "t;y\n0;5,1\n1,5;−3,25\n2;1900\n".encode("utf-16"),
        b"# decay\nt (s),y [mV]\n0,5.1\n\n1.5,-3.25\n2,1.9e3",
        workbook(["t", "y"], [0, 5.1], [1.5, "-3.25"], [2, 1900]),
    ],
    ids=["pasted", "decimal commas", "title and units", "xlsx"],
)
def test_a_table_gives_named_vectors(table):
    assert read_table(table)[0] == SMALL


def test_columns_of_words_and_dates_are_left_out_and_the_user_is_told():
    data, notes = read_table("site,day,y,remark\nOslo,2024-01-31,1.5,\nLima,1/2/2024 10:00,2,checked")
    assert data == Data({"y": [1.5, 2]})
    assert [note.split('"')[1] for note in notes] == ["site", "day", "remark"]


@pytest.mark.parametrize(
    ("headings", "names"),
    [
        ("Time (s);my value;α;x[1];x[2]", "Time my_value alpha x1 x2"),
        ("e;n;sin;;c1", "c2 c3 c5 c4 c1"),
        ("T (K);T (C);T;a;b", "T_K T_C T a b"),
        ("<b>;$x$;y';=cmd;温度", "b x y cmd 温度"),
    ],
)
def test_every_heading_becomes_a_name_that_a_formula_can_use_and_the_user_is_told(headings, names):
    data, notes = read_table(f"{headings}\n1;2;3;4;5\n2;3;5;7;11")
    assert list(data) == names.split()
    renamed = [name for name, heading in zip(data, headings.split(";"), strict=True) if heading not in ("", name)]
    assert all(any(note.endswith(f"is called {name}.") for note in notes) for name in renamed)
    every_column = scene_of(f"sum(({' + '.join(data)} - q)^2)", data=data).objective()
    assert every_column([0]) == 15**2 + 28**2
    measured, given = (data[name] for name in columns_to_fit(data))
    assert scene_of(straight_line(data), data=data).objective()([1, 2]) == np.mean((measured - 1 - 2 * given) ** 2)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("t,y\n0,1\n1,n/a\n2,3", 'Line 3, column "y": "n/a" is not a number'),
        ("t,y\n0,1\n1,\n2,3", 'Line 3, column "y": .* empty cell'),
        ("t,y\n0,1\n1,NaN", 'Line 3, column "y": "NaN"'),
        (workbook(["t", "y"], [0, 1], [1, "#DIV/0!"]), 'Line 3, column "y": "#DIV/0!"'),
        ("t,y\n", "No row holds numbers"),
    ],
    ids=range(5),
)
def test_the_cell_that_is_not_a_number_is_named(table, cause):
    with pytest.raises(SceneError, match=cause):
        read_table(table)


@pytest.mark.parametrize(
    ("rows", "columns", "cause"),
    [(MOST_ROWS + 1, 1, "100,001 rows"), (1, MOST_COLUMNS + 1, "51 columns"), (MOST_ROWS, 6, "600,000 numbers")],
)
def test_the_limits_are_named(rows, columns, cause):
    with pytest.raises(SceneError, match=f"{cause}, and the limit is"):
        Data({f"c{k}": np.zeros(rows) for k in range(columns)})


@pytest.mark.parametrize(
    ("rows", "columns", "cause"), [(110_000, 1, "rows"), (60_000, 10, "numbers"), (2, 10**5, "columns")]
)
def test_a_file_past_a_limit_is_refused_before_its_cells_are_read(rows, columns, cause, monkeypatch):
    monkeypatch.delattr("hcdhz.scene.data.table.first_sheet")
    with pytest.raises(SceneError, match=f"{cause}, and the limit is"):
        read_table((",".join(["1.5"] * columns) + "\n") * rows)


def test_so_is_a_workbook(monkeypatch):
    monkeypatch.delattr("hcdhz.scene.data.table.first_sheet")
    monkeypatch.setattr("hcdhz.scene.data.columns.MOST_ROWS", 500)
    with pytest.raises(SceneError, match="rows, and the limit is"):
        read_table(workbook(*[[1]] * 1100))


def test_the_most_data_still_fits_a_scene_file():
    assert MOST_NUMBERS * len(json.dumps([-1.2345678901234567e-100, 0])[:-2]) < MOST_BYTES


@pytest.mark.slow
def test_ten_thousand_pasted_rows_give_the_least_squares_line():
    scene = line_through(10_000)
    t, y = scene.data.values()
    data, _ = read_table("t\ty\n" + "\n".join(f"{a}\t{b}" for a, b in zip(t, y, strict=True)))
    assert data == scene.data
    run = solved(scene, "HCDHZ")
    assert run.success and run.x == pytest.approx(np.polynomial.polynomial.polyfit(t, y, 1), abs=1e-5)


def test_a_constant_beside_data_can_be_moved():
    scene = scene_of("w = 1\nsum((y - a t)^2) + w a^2", data=SMALL)
    moved = with_keys(scene, scene_keys(scene, {f"{CONSTANT}w": 4}))
    assert moved.objective()([2]) - scene.objective()([2]) == pytest.approx(12)


def test_a_start_may_name_a_column_or_an_array_of_the_formula():
    scene = scene_of("sum((x - y)^2) + sum(diff(x)^2)", "y", data=SMALL)
    assert list(scene.start()) == list(SMALL["y"]) and from_link(to_link(scene)) == (scene, [])
    image = scene_of("Y = [1 2; 3 4]\nsum((reshape(x, 2, 2) - Y)^2)", " Y ", n=4)
    assert image.objective()(image.start()) == 0 and from_link(to_link(image)) == (image, [])
    with pytest.raises(SceneError, match="y has 3 entries, but f takes 1"):
        scene_of("sum((y - a t)^2)", "y", data=SMALL).checked()
    assert list(scene_of(x0="pi").start()) == [np.pi] * 2


def test_a_little_data_travels_in_the_link():
    scene = line_through(20)
    assert not link_problem(scene) and "@" not in to_link(scene)
    assert from_link(to_link(scene)) == (scene, [])
    assert pickle.loads(pickle.dumps(scene)) == scene


@pytest.mark.slow
def test_much_data_stays_on_the_server_and_travels_in_the_file():
    scene = line_through(1000)
    link, file = to_link(scene), to_file(scene).encode()
    assert len(link) < 200 and "1,000 rows" in link_problem(scene) and "file" in link_problem(scene)
    assert from_link(link) == (scene, [])
    del scene
    for k in range(400):
        scene_of("sum((t - a)^2)", data=Data({"t": [k]})).objective()
    gc.collect()
    assert "Open the scene's file" in from_link(link)[1][-1]
    assert from_file(file) == (line_through(1000), [])


def test_a_long_formula_makes_a_link_too_long_as_well():
    assert "too long" in link_problem(scene_of("x^2 #" + "." * LONGEST))


def test_a_take_home_page_carries_the_scene_with_its_data():
    scene = varied(line_through(1000), maxiter=2)
    stored = json.loads(
        re.search(r'<script id="data"[^>]*>(.*?)</script>', take_home_page(scene, 500_000), re.DOTALL)[1]
    )
    assert from_file(stored["pool"][stored["stages"][0]["file"]["$"]].encode()) == (scene, [])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("t=1,2;y=3", "t has 2, y has 1"),
        ("t=1,x", "list of numbers"),
        ("t=1,nan", "Entry 2 of the column t"),
        ("t=1;t=2", "each column once"),
        ("1,2,3", "each column once"),
        ("pi=1,2", "cannot name a column"),
        ({"t": [1, None]}, "Entry 2 of the column t"),
        ({"t": [[1, 2]]}, "flat list"),
        ({"t": [1, [2]]}, "list of numbers"),
        ({"t": [10**400]}, "list of numbers"),
        ({"t": []}, "no numbers"),
    ],
)
def test_bad_data_in_a_file_is_named_and_the_rest_is_kept(data, cause):
    scene, (complaint,) = from_file(json.dumps({"format": "hcdhz-scene", "version": 2, "n": 3, "data": data}).encode())
    assert scene == scene_of(n=3) and cause in complaint
