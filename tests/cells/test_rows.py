"""A table of measurements gives the same numbers whatever stands around them, or asks, and its owner can answer."""

import itertools

import pytest

from hcdhz.cells import Answers, CellError, first_sheet, number_columns
from hcdhz.cells.glance import glance

TITLES = ["Decay of the sample", "Decay curve", "Decay", "# from the lab, 2024", "Measured in May, 2024", "Run 3 of 5"]
LABELS = [("10:30", "10:45:10"), ("2024-01", "2024-02"), ("1-Jan-24", "2-Jan-24"), ("1a", "1b"), ("A", "B")]
ENDINGS = [[], ["Total", "3", "6.5"], ["Mean", "1.5", "3.25"], ["Source: the lab"], ["# end"]]


def numbers(text, notes, **said):
    return number_columns(first_sheet(text, notes), notes, Answers(**said))


def read(text, **said):
    return numbers(text.replace(" / ", "\n"), [], **said)


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_titles_labels_and_totals_change_no_number_and_are_each_named(separator):
    for title, labels, ending in itertools.product(["", *TITLES], LABELS, ENDINGS):
        rows = [[title], ["at", "t", "y"], [labels[0], "1", "2"], [labels[1], "2", "4.5"], ending]
        text = "\n".join(map(separator.join, rows))
        notes = []
        assert numbers(text, notes) == {"t": [1, 2], "y": [2, 4.5]}, text
        said = " ".join(notes)
        assert ("line 1" in said, "line 5" in said, '"at"' in said) == (bool(title), bool(ending), True), text


@pytest.mark.parametrize("title", TITLES)
@pytest.mark.parametrize("separator", [",", " "])
def test_a_title_over_two_columns(title, separator):
    assert read(f"{title} / t{separator}y / 1{separator}2") == {"t": [1], "y": [2]}


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("country,2019,2020 / A,1.5,2.5 / B,3.5,4.5", {"2019": [1.5, 3.5], "2020": [2.5, 4.5]}),
        ("People / ,2020,2010 / A,15,25", {"2020": [15], "2010": [25]}),
        ("t,10,20 / 0,1,2 / 1,2,3", {"t": [0, 1], "10": [1, 2], "20": [2, 3]}),
        ("2019;1 / 2020;2", {"c1": [2019, 2020], "c2": [1, 2]}),
        ("2005 / 10 / 22", {"c1": [2005, 10, 22]}),
        ("A,1,2 / B,3.5,4", {"c2": [1, 3.5], "c3": [2, 4]}),
        ("Decay of the sample / 1,2 / 3,4", {"c1": [1, 3], "c2": [2, 4]}),
        ("t,y / s,mV / 1,2", {"t": [1], "y": [2]}),
        ("Time (s) Signal (V) / 1 2", {"Time": [1], "Signal": [2]}),
        ("t,y / 1,2 / 2,4 / Total,6 / Max,4", {"t": [1, 2], "y": [2, 4]}),
        ("name,y / Ann,1 / Total,1 / Bob,2 / Max,3", {"y": [1, 2, 3]}),
        ('area,price / 50,"1,250" / 70,"2,300"', {"area": [50, 70], "price": [1250, 2300]}),
        ("area;price / 50;1,250 / 70;2,300", {"area": [50, 70], "price": [1.25, 2.3]}),
    ],
)
def test_headings_are_told_from_numbers(text, columns):
    assert read(text) == columns


@pytest.mark.parametrize("first", ["dose,10,20", "country,2019,2020"])
def test_a_first_row_that_may_be_either_is_asked_about(first):
    text, (_, *numbers) = f"{first} / A,2000,1.5 / B,1999,2", first.split(",")
    with pytest.raises(CellError, match="may be headings or numbers"):
        read(text)
    assert read(text, header=1) == dict(zip(numbers, ([2000, 1999], [1.5, 2]), strict=True))
    assert read(text, header=0)["c2"] == [int(numbers[0]), 2000, 1999]


def test_a_decimal_mark_that_nothing_tells_is_asked_about_and_a_column_can_be_left_out():
    text = "id\ty / 1\t1,250 / 2a\t2,300 / 3\t3,000"
    with pytest.raises(CellError, match='"2a" is not a number'):
        read(text)
    with pytest.raises(CellError, match="which mark"):
        read(text, left_out=("id",))
    assert read(text, left_out=("id",), decimal_mark=".") == {"y": [1250, 2300, 3000]}
    assert read(text, left_out=("id",), decimal_mark=",") == {"y": [1.25, 2.3, 3]}


@pytest.mark.parametrize("row", ["{k},1.5\n", "{k};2\r\n\r\n", '{k},"1\n2\n3"\n', "| {k} | 5 |\r|---|---|\r"])
def test_a_glance_comes_close_to_the_number_of_rows_and_does_not_pass_it(row):
    assert 22_000 <= glance("".join(row.format(k=k + 10_000) for k in range(25_000))).rows <= 25_000
