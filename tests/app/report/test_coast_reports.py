"""What the terminal, the sheets and the certificate say of tides and soundings."""

import datetime as dt
import math
from dataclasses import replace

import pytest

from starpair.methods.tide_gauge.quantities import AMPLITUDE, PHASE
from starpair.reduction.blocks import ChartPages, Grid, Heading
from starpair.reduction.results import Result
from starpair.report import sheets
from starpair.report.answers import answers
from starpair.report.doubts import doubts
from starpair.report.many_values import side_by_side
from starpair.report.results_json import results_json
from starpair.report.terminal import results_text
from starpair.station.book_reduction import reduce_book
from support.books import book_of, example

DATE = dt.date(2026, 6, 1)
# Still water, one metre above the datum.
TIDE = {
    "method": "tide-gauge",
    "date": DATE,
    "gauge": "Pier",
    "datum": 1.0,
    "mean_level": 2.0,
    "readings": [{"at": f"{hour} 00", "height": 2.0} for hour in range(8, 13)],
}


def line(name, hour, *fixes):
    rows = [
        {"line": name, "time": f"{hour} 0{k}", "depth": depth, "latitude": lat, "longitude": lon}
        for k, (lat, lon, depth) in enumerate(fixes)
    ]
    return {"method": "soundings", "date": DATE, "readings": rows}


@pytest.mark.parametrize(
    "name", ["heligoland-1894-datum", "heligoland-1894-soundings", "simulated-2026-soundings"]
)
def test_a_book_of_coast_pages_has_no_star_wording(name):
    reduced = reduce_book(example(name))
    blocks = [b for b in sheets.all_sheets(reduced).blocks if not isinstance(b, ChartPages)]
    text = results_text(reduced) + repr(blocks)
    starry = ("pole", "dopted", "Station summary", "Instrument", "sky", "blunder?", "Single values")
    assert not [words for words in starry if words in text]


def test_a_given_level_is_no_answer():
    assert not answers(reduce_book(book_of(TIDE)))
    reduced = reduce_book(example("heligoland-1894-datum"))
    carried, reference = answers(reduced)
    assert carried.result.value == pytest.approx(2.24, abs=0.005)  # Handbuch 1906, § 77
    assert [result.label for result in carried.beneath] == ["Mean level", "Mean range"]
    assert (reference.result.label, reference.beneath) == ("Mean range of Wilhelmshaven", ())
    text = repr(sheets.certificate(reduced).blocks)
    assert "wind is the weak point" in text and "from 1894-05-12 to 1894-05-26" in text


def test_the_least_depth_and_the_worst_crossing_are_those_of_the_whole_book():
    north = line(1, 9, (54.0, 8.001, 6.0), (54.002, 8.001, 4.0))
    east = line(2, 10, (54.001, 8.0, 7.0), (54.001, 8.002, 7.0))
    reduced = reduce_book(book_of(TIDE, north, east))
    (answer,) = answers(reduced)
    assert (answer.result.value, answer.result.count) == (pytest.approx(3.0), 4)
    assert answer.remark.startswith("page 2")
    assert answer.beneath[0].value == pytest.approx(2.0, abs=0.01)
    text = repr(sheets.certificate(reduced).blocks)
    assert "IN DOUBT" in text and "1.00 m on the staff at Pier" in text
    assert [doubt.page_index for doubt in doubts(reduced)] == [2]


def test_many_soundings_and_their_warnings_are_counted_and_json_keeps_them():
    rows = [{"time": f"9 {k // 60} {k % 60}", "depth": 5 if k % 4 else "x"} for k in range(200)]
    reduced = reduce_book(book_of(TIDE, {"method": "soundings", "date": DATE, "readings": rows}))
    text = results_text(reduced)
    assert len(text.splitlines()) < 30
    assert "Soundings: 150;" in text and "and 40 more of this kind" in text
    assert len(results_json(reduced)["pages"][1]["singles"]) == 150


def test_constants_make_one_table_and_have_no_budgets():
    reduced = reduce_book(example("heligoland-1894-datum"))
    page = reduced.pages[1]
    budget = page.reduction.results[0].budget
    waves = [
        Result(AMPLITUDE, 1.25, subject="M2", budget=budget),
        Result(PHASE, math.pi / 2, subject="M2"),
    ]
    page = replace(
        page, reduction=replace(page.reduction, results=[*page.reduction.results, *waves])
    )
    lines = results_text(replace(reduced, pages=[page])).splitlines()
    assert [" ".join(text.split()) for text in lines if "M2" in text] == [
        "M2 1.25 m ± 0.10 m 90.0°"
    ]
    blocks = sheets.page_sheet(reduced.book, page).blocks
    assert "M2" not in repr(blocks)  # the method's own working has the table
    assert Heading("High and low waters") not in blocks  # they stand among the readings


def test_a_long_table_is_read_down_each_part():
    grid = side_by_side(Grid(["n"], [[str(k)] for k in range(5)]), 2)
    assert grid.rows == [["0", "3"], ["1", "4"], ["2", ""]]


def test_the_certificate_of_a_whole_survey_keeps_its_datum_and_depth():
    text = repr(sheets.certificate(reduce_book(example("simulated-2026-whole-survey"))).blocks)
    assert all(words in text for words in ("Latitude", "Least depth", "Chart datum of", "wind"))
