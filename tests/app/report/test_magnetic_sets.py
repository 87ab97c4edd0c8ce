"""The magnetic field in the answers, the terminal, the summary and the certificate."""

import math

import pytest

from starpair.book.book import Book
from starpair.reduction.blocks import Plot
from starpair.report import magnetic_sets, sheets
from starpair.report.answers import answers
from starpair.report.terminal import results_text
from starpair.station.book_reduction import reduce_book
from support.books import example
from support.magnetic_books import REPEAT_STATION, with_variometer

WILHELMSHAVEN = "wilhelmshaven-1903-magnetic"


def reports(reduced):
    printed = (sheets.certificate(reduced), sheets.station_sheet(reduced))
    return [results_text(reduced), *(repr(document.blocks) for document in printed)]


def test_the_declination_is_the_first_answer_and_the_marks_azimuth_follows_the_field():
    found = answers(reduce_book(example(REPEAT_STATION)))
    assert [answer.result.quantity.symbol for answer in found] == list("DIHZFA")
    assert math.degrees(found[0].result.value) == pytest.approx(-28.9, abs=0.001)
    assert found[0].result.budget and "2026-03-10 06:13 UT" in found[0].note


def test_a_book_without_stars_has_a_result_and_no_pole():
    reduced = reduce_book(example(WILHELMSHAVEN))
    values = magnetic_sets.set_values(reduced)
    assert {value.result.quantity.symbol for value in values} == set("DIH")
    for text in reports(reduced):
        assert "IGRF-14" in text and all(v.result.text(reduced.setup.units) in text for v in values)
        assert not [word for word in ("NO RESULT", "pole", "stars", "plumb") if word in text]


def test_the_difference_is_observed_less_model():
    reduced = reduce_book(example(REPEAT_STATION))
    total = magnetic_sets.set_values(reduced)[-1]
    model, difference = (
        float(text.replace("−", "-").removesuffix("nT").replace(" ", ""))
        for text in total.model_texts(reduced.setup.units)
    )
    assert model + difference == pytest.approx(25900, abs=1)


def test_before_the_models_years_the_reports_say_so_and_have_no_column_for_it():
    reduced = reduce_book(
        Book.from_text(example(WILHELMSHAVEN).text.replace("1903-03-23", "1893-03-23"))
    )
    for text in reports(reduced):
        assert "covers only 1900 to 2030" in text and "Difference" not in text


def test_the_summary_plots_a_drifting_baseline():
    reduced = reduce_book(with_variometer(10.0, 13.0, 8.0))
    plots = [b for b in sheets.station_sheet(reduced).blocks if isinstance(b, Plot)]
    vertical = next(plot for plot in plots if plot.title.startswith("Vertical baseline"))
    assert vertical.series[0].y == pytest.approx([0, -3, 2], abs=1e-6)


def test_a_crowded_certificate_keeps_the_whole_of_the_last_set():
    reduced = reduce_book(with_variometer(10.0, 13.0, 8.0))
    text = repr(sheets.certificate(reduced).blocks)
    last = [v for v in magnetic_sets.set_values(reduced) if v.page is reduced.pages[-1]]
    assert len(last) == 8 and all(v.result.text(reduced.setup.units) in text for v in last)
    assert "earlier values" in text


def test_a_star_book_says_nothing_of_magnetism():
    for text in reports(reduce_book(example("hamburg-1905-time"))):
        assert "magnetic" not in text.lower()
