"""A page that needs no sky, runs for a week and takes a mark's azimuth from a star page."""

import datetime as dt
from dataclasses import replace
from graphlib import CycleError

import pytest

from starpair.adjustment.least_squares import fit_line
from starpair.clocks.clock import SignalFix, StarFix
from starpair.clocks.dating import running_s
from starpair.errors import Notice
from starpair.methods.registry import METHODS
from starpair.notation import kinds
from starpair.notation.constants import ARCMIN, DAY_S, DEGREE, centred
from starpair.notation.fields import Field
from starpair.reduction import quantities
from starpair.reduction.method import Method, Need
from starpair.reduction.method_list import MethodList
from starpair.reduction.reducer import Reducer
from starpair.reduction.results import MarkAzimuth, Reduction, Result
from starpair.report.results_json import results_json
from starpair.report.sheets import all_sheets
from starpair.station.book_reduction import reduce_book
from support.books import book_of, codes, example

NEEDLE = quantities.small_angle("needle", "Needle at the start")
DRIFT = quantities.small_angle("drift", "Drift in a day")


def watch_the_needle(page):
    """The true direction of a compass needle, from its bearings on a mark."""
    marks = [mark for mark in page.taken(MarkAzimuth) if mark.is_of(page.settings["mark"])]
    if not marks:
        return Reduction(
            notices=[Notice.needs("missing", "needs the mark's azimuth", table="page")]
        )
    times_s = running_s(page.date, [(row["date"], row["time"]) for row in page.rows])
    needles = [centred(marks[0].result.value - row["bearing"]) for row in page.rows]
    start, drift = fit_line([time_s / DAY_S for time_s in times_s], needles).unknowns
    return Reduction([Result(NEEDLE, start, remark=marks[0].origin), Result(DRIFT, drift)])


COMPASS = Method(
    "compass-watch",
    "Compass watch",
    "A needle watched for days.",
    (
        Field("date", "Date", kinds.DATE),
        Field("time", "Time", kinds.TIME, required=True),
        Field("bearing", "Bearing of the mark", kinds.READING, required=True),
    ),
    watch_the_needle,
    needs=Need.DATE,
    takes=(MarkAzimuth,),
    settings=(Field("mark", "Mark", kinds.MARK, required=True),),
)
WITH_COMPASS = MethodList(*METHODS.values(), COMPASS)
# Hours from the page's 0 h. Past midnight a row follows on; after a longer gap it has a date.
HOURS = (20, 26, 40, 57, 130, 150, 166)


def compass_page(mark, azimuth_deg):
    """The needle stands 11° west and moves east by 2′ a day."""
    start = dt.date(1905, 6, 1)
    rows = [
        {"time": f"{hours % 24}:00:00", "bearing": azimuth_deg + 11 - hours / 24 * 2 / 60}
        for hours in HOURS
    ]
    for k in (4, 5):
        rows[k]["date"] = start + dt.timedelta(days=HOURS[k] // 24)
    return {"method": "compass-watch", "date": start, "mark": mark, "readings": rows}


def star_book():
    book = example("hamburg-1905-azimuth")
    return book, Reducer(METHODS).page(book, 0).reduction.result("azimuth")


def test_it_spans_a_week_and_takes_the_azimuth_from_the_star_page():
    book, azimuth = star_book()
    book = book.with_page(compass_page(azimuth.subject.upper(), azimuth.value / DEGREE))
    reduced = reduce_book(book, Reducer(WITH_COMPASS))
    page = reduced.pages[-1]
    needle, drift = page.reduction.results
    assert (needle.value / DEGREE, drift.value / ARCMIN) == pytest.approx((-11, 2))
    assert needle.remark.startswith("page 1 (azimuth")
    assert page.page.timing is None and not page.reduction.notices
    assert results_json(reduced)["pages"][-1]["results"]["drift"]["value"] == pytest.approx(120)
    assert any("Drift in a day = +120.00″" in str(block) for block in all_sheets(reduced).blocks)


def test_it_follows_an_edit_of_the_star_page():
    book, azimuth = star_book()
    book = book.with_page(compass_page(azimuth.subject, azimuth.value / DEGREE))
    reducer = Reducer(WITH_COMPASS)
    reducer.pages(book)
    stars, compass = reducer.pages(book.updated(("station",), {"latitude": 53}))
    moved = stars.reduction.result("azimuth").value - azimuth.value
    assert abs(moved) > ARCMIN / 60
    assert compass.reduction.results[0].value == pytest.approx(-11 * DEGREE + moved)


def test_it_needs_no_station_and_is_given_no_sky():
    reduced = Reducer(WITH_COMPASS).page(book_of(compass_page("Spire", 10)), 0)
    assert codes(reduced.reduction) == ["missing"]
    with pytest.raises(AssertionError, match="declares neither"):
        _ = reduced.page.night


def test_methods_that_would_wait_for_each_other_are_refused():
    circular = replace(COMPASS, takes=(StarFix,), gives=(SignalFix,))
    with pytest.raises(CycleError):
        MethodList(*METHODS.values(), circular)


def test_a_fault_of_the_program_is_not_blamed_on_the_readings(caplog):
    def faulty(page):
        first, second = page.rows
        return first, second

    book = star_book()[0].with_page(compass_page("Spire", 10))
    methods = MethodList(*METHODS.values(), replace(COMPASS, reduce=faulty))
    stars, compass = (page.reduction for page in Reducer(methods).pages(book))
    assert stars.results and codes(compass) == ["program-fault"]
    assert "too many values" in caplog.text
    caplog.clear()


def test_a_star_page_says_when_a_reading_seems_to_be_of_the_next_night():
    book = example("noise-free-position")
    rows = book.rows(("page", 0, "readings"))
    start_h = Reducer(METHODS).page(book, 0).page.rows[0]["times"].mean_s / 3600
    later = [rows[0] | {"time": f"{int(start_h + h) % 24} 00 00"} for h in (8, 23)]
    book = book.inserted(("page", 0, "readings"), later)
    notices = Reducer(METHODS).page(book, 0).reduction.notices
    assert [n.row for n in notices if n.code == "another-night"] == [len(rows) + 1]
