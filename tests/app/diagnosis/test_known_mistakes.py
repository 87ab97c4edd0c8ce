"""Books with one ordinary mistake each. Their readings were computed by astropy."""

from pathlib import Path

import pytest

import starpair
from starpair.book.book import Book, open_book
from starpair.cli.main import main
from starpair.diagnosis.search import likely_causes
from starpair.methods.registry import METHODS
from starpair.reduction.reducer import Reducer
from starpair.report.terminal import results_text
from starpair.station.book_reduction import reduce_book
from support.books import codes

CASES = Path(__file__).parents[2] / "support" / "cases"
MARK = 91 + 24 / 60 + 3 / 3600
SPIRE = 123 + 27 / 60 + 24.4 / 3600
PAGE = ("page", 0)


def case(number):
    return next(CASES.glob(f"{number}-*"))


def imported(number, tmp_path, *options):
    path = tmp_path / "book.toml"
    assert main(["import", str(case(number)), "-o", str(path), *options]) == 0
    # Whatever the importer could guess of the circles, the search must find alone.
    unsaid = {"vertical_zero": None, "circle_sense": None}
    path.write_bytes(open_book(path).updated(("instrument",), unsaid).content)
    return path


def first_warning(path):
    warnings = starpair.reduce_book(path)["pages"][0]["warnings"]
    assert warnings[0]["code"] == "likely-cause"
    assert not {"blunder", "star-elsewhere", "misfit"} & {w["code"] for w in warnings}
    return warnings[0]


def degrees(value, arcseconds):
    return pytest.approx(value, abs=arcseconds / 3600)


def test_zone_time_taken_as_utc():
    warning = first_warning(case("16"))
    assert (warning["cause"], warning["corrected"]["azimuth"]) == ("zone", degrees(SPIRE, 2))
    assert "UTC+01:00" in warning["message"]


def test_a_cause_is_shown_but_not_applied():
    reduced = reduce_book(open_book(case("16")))
    assert "! Likely cause: the readings fit if the clock kept UTC+01:00" in results_text(reduced)
    assert "page-in-doubt" in [notice.code for notice in reduced.notices]
    azimuth = reduced.pages[0].reduction.results[0]
    assert abs(azimuth.quantity.number(azimuth.value) - SPIRE) > 10 / 60


def test_an_entry_gets_a_plain_warning_and_no_search():
    assert set(codes(Reducer(METHODS).page(open_book(case("16")), 0).reduction)) == {"misfit"}


def test_applying_a_cause_keeps_the_readings_as_written():
    book = open_book(case("16"))
    mended = Book.from_text(likely_causes(book, 0, Reducer(METHODS))[0].applied(book).text)
    assert mended.pages[0].text == book.pages[0].text
    assert mended.get(("clock", "utc_offset")) == "+01:00"
    assert codes(reduce_book(mended).pages[0].reduction) == []


def test_a_cancelled_search_names_nothing():
    assert likely_causes(open_book(case("16")), 0, Reducer(METHODS), lambda: True) == []


def test_half_a_second_of_the_clock_is_no_mistake():
    assert codes(reduce_book(open_book(case("18"))).pages[0].reduction) == ["sun-filter"]


def test_a_watch_that_runs_on_through_a_leap_second():
    warning = first_warning(case("22"))
    assert (warning["cause"], warning["corrected"]["azimuth"]) == ("clock", degrees(SPIRE, 1))
    assert "leap second" in warning["message"]


def test_altitudes_taken_as_zenith_distances(tmp_path):
    warning = first_warning(imported("03b", tmp_path, "--method", "position"))
    assert warning["cause"] == "vertical-zero"
    assert warning["corrected"]["latitude"] == degrees(36 + 5.75 / 60, 4)
    assert warning["corrected"]["longitude"] == degrees(-94.175, 4)


def test_a_counter_clockwise_circle(tmp_path):
    path = imported("10", tmp_path)
    warning = first_warning(path)
    assert (warning["cause"], warning["corrected"]["azimuth"]) == ("circle-sense", degrees(MARK, 2))
    assert not any(
        single["flagged"] for single in starpair.reduce_book(path)["pages"][0]["singles"]
    )


def test_a_slow_clock_is_named_before_the_longitude_that_fits_as_well(tmp_path):
    path = imported("12", tmp_path, "--method", "azimuth")
    warning = first_warning(path)
    assert (warning["cause"], warning["corrected"]["azimuth"]) == ("clock", degrees(MARK, 10))
    assert starpair.reduce_book(path)["pages"][0]["warnings"][1]["cause"] == "longitude"


def test_four_pointings_on_one_limb_get_a_warning_but_no_guess(tmp_path):
    book = open_book(imported("02a", tmp_path))
    assert set(codes(reduce_book(book).pages[0].reduction)) == {"limb-assumed", "sun-filter"}
    for row in range(1, 5):
        book = book.updated((*PAGE, "readings", row), {"limb": "left"})
    azimuth = reduce_book(book).pages[0].reduction.results[0]
    assert azimuth.quantity.number(azimuth.value) == degrees(MARK, 2)
