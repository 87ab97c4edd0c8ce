"""A correction found on one page serves the others."""

import datetime as dt
import re

import numpy as np
import pytest

from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.notation.printing import clock_text
from starpair.notation.times import parse_time
from starpair.reduction.reducer import Reducer
from starpair.sky.names import find_star
from support import truth
from support.books import book_of, codes, example, reductions
from support.timekeepers import SCALES, STATIONS, Timekeeper, local_mjd, signal_row, station


def signals(*rows, date="2024-05-01"):
    return {"method": "time-signal", "date": date, "readings": list(rows)}


def noon(day, reading):
    return {"date": dt.date(2024, 5, day), "signal": "12 00 00", "time": reading}


def taken(book, date, reading, **keys):
    """The correction that a later star page takes at a reading, and its origin."""
    row = {"star": "Polaris", "time": reading, "horizontal": 0}
    book = book.with_page({"method": "azimuth", "date": date, "readings": [row], **keys})
    page = Reducer(METHODS).pages(book)[-1].page
    return float(page.correction.at(page.unwrapped(parse_time(reading)))), page.correction.origin


THREE_DAYS = signals(noon(1, "12 00 03.42"), noon(2, "12 00 03.77"), noon(3, "12 00 04.17"))


@pytest.mark.parametrize(
    ("date", "reading", "expected", "words"),
    [
        ("2024-05-01", "18 00 03.5", -3.42 - 0.35 / 4, "interpolated from page 1 (time-signal"),
        ("2024-05-03", "0 00 04", -3.97, "interpolated from page 1"),
        ("2024-05-04", "0 00 04.4", -4.37, "carried over 12.0 h at −0.400 s a day"),
        ("2024-05-01", "0 00 03.2", -3.245, "at −0.350 s a day"),
    ],
)
def test_signals_are_interpolated_and_continued(date, reading, expected, words):
    value, origin = taken(book_of(THREE_DAYS, station=station(50, 8)), date, reading)
    assert value == pytest.approx(expected, abs=1e-4)
    assert words in origin


def test_signals_an_hour_apart_are_interpolated_but_give_no_rate_for_days():
    rows = {"signal": "20 00 00", "time": "20 00 01"}, {"signal": "21 00 00", "time": "21 00 01.4"}
    book = book_of(signals(*rows), station=station(50, 8))
    assert taken(book, "2024-05-01", "20 15 01.1")[0] == pytest.approx(-1.1, abs=1e-4)
    value, origin = taken(book, "2024-05-03", "20 00 00")
    assert value == pytest.approx(-1.4, abs=1e-4)
    assert "no rate known" in origin


def test_a_given_correction_wins_and_another_clock_gets_nothing():
    book = book_of(THREE_DAYS, station=station(50, 8))
    assert taken(book, "2024-05-02", "20 00 00", clock={"correction": 5})[0] == 5
    other = taken(book, "2024-05-02", "20 00 00", clock={"name": "Watch"})
    assert other == (0, "not given, and taken as zero")


@pytest.mark.parametrize("position", STATIONS)
@pytest.mark.parametrize("scale", SCALES)
def test_signals_pass_through_a_comparison_into_an_azimuth(position, scale):
    standard = Timekeeper(position, "utc", correction_s=3.0, rate=-2.0)
    watch = Timekeeper(position, *scale, correction_s=-200.0, rate=25.0)
    at = [local_mjd(position, hours) for hours in (-12, 21, 24.5, 26, 60)]
    compared = [
        {"other": "Watch", "reads": watch.reading(mjd), "time": standard.reading(mjd)}
        for mjd in (at[1], at[3])
    ]
    where = truth.location(*position)
    azimuth = np.degrees(truth.horizon(find_star("Spica").index, at[2], where)[0])
    seen = [
        {"star": "Spica", "time": watch.reading(at[2]), "horizontal": float(azimuth)},
        {"mark": "Tower", "horizontal": 100.0},
    ]
    book = book_of(
        {"method": "azimuth", "date": watch.page_date(at[2]), "readings": seen}
        | {"clock": {"name": "watch", **watch.keys}},
        {"method": "clock-comparison", "date": standard.page_date(at[1]), "readings": compared}
        | {"others": {"Watch": {**watch.keys, "dial": 24}}},
        signals(signal_row(standard, at[0]), signal_row(standard, at[4]), date="2019-03-19"),
        station=station(*position),
    )
    stars, comparison, _ = Reducer(METHODS).pages(book)
    assert stars.reduction.result("azimuth").value == pytest.approx(100 * DEGREE, abs=0.03 * ARCSEC)
    assert stars.page.correction.origin.startswith("interpolated from page 2 (clock-comparison")
    assert comparison.page.correction.origin.startswith("interpolated from page 3 (time-signal")


def test_stars_give_the_correction_and_a_comparison_the_rate():
    book = example("hamburg-1905-time").updated(("page", 1), {"clock": None})
    stars, comparison = (page.reduction for page in Reducer(METHODS).pages(book))
    u, rate = stars.results[0].value, comparison.result("clock_rate").value
    lange = comparison.result("clock_correction", "Lange 17").value
    assert lange == pytest.approx(338.46 + (u + 79.65), abs=0.01)
    early, _ = taken(book, "1905-11-01", "1 00 00")
    late, origin = taken(book, "1905-11-01", "4 00 00")
    assert late - early == pytest.approx(rate / 8, abs=1e-4)
    assert origin.startswith("from page 1 (time-zenith-distance")
    assert "the rate of page 2" in origin


def test_an_error_of_longitude_does_not_pass_for_a_rate():
    stars = Reducer(METHODS).pages(example("hamburg-1905-time"))[0].reduction.fixes[0]
    book = example("hamburg-1905-time").removed(("page", 1))
    night = Reducer(METHODS).pages(book)[0].page.night
    rows = []
    for days in (-0.5, 0.5):  # the signals say 8 s more than the stars, and a rate of 2 s a day
        mjd = round((stars.utc_mjd + days) * 24) / 24
        reading_s = night.time_s(mjd) - (stars.correction_s + 8 + 2 * (mjd - stars.utc_mjd))
        rows.append(signal_row(Timekeeper((0, 0), "utc"), mjd) | {"time": clock_text(reading_s, 4)})
    value, origin = taken(
        book.with_page(signals(*rows, date="1905-11-01")), "1905-11-01", "5 22 00"
    )
    assert value == pytest.approx(stars.correction_s + 0.5, abs=0.01)
    shift = re.search(r"shifted by −(\S+) s to agree with the stars", origin)
    assert float(shift[1]) == pytest.approx(8, abs=0.01)


def test_the_books_own_rate_runs_on_from_its_first_page():
    pages = [{"method": "azimuth", "date": f"2026-08-{day}"} for day in (10, 13)]
    clock = {"correction": 1.0, "at": "20 00 00", "rate": 3.0}
    book = book_of(
        *({**page, "readings": [{"time": "20 00 00"}]} for page in pages),
        station=station(47, 8),
        clock=clock,
    )
    assert [
        reduced.page.correction.at(72000.0) for reduced in Reducer(METHODS).pages(book)
    ] == pytest.approx([1, 10])


def test_a_correction_from_another_night_without_a_rate_is_remarked():
    book = example("hamburg-1904-equal-altitudes").updated(("page", 0), {"clock": None})
    assert codes(reductions(book)[0]) == ["stale-correction"]
