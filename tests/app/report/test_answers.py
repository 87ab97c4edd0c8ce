"""What counts as a book's answer, and what the certificate must confess."""

import math
from dataclasses import replace

import pytest

from starpair.book.book import Book
from starpair.methods.registry import METHODS
from starpair.reduction import error_sources
from starpair.reduction.quantities import LATITUDE
from starpair.reduction.results import Result
from starpair.report import remedies, sheets
from starpair.report.answers import answers, references
from starpair.report.station_plan import station_plan
from starpair.station.book_reduction import reduce_book
from support.books import case, example
from support.marks import SPIRE_DEG, book_with_marks


def certificate(book):
    return repr(sheets.certificate(reduce_book(book)).blocks)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("gurten-1945-07-18", ["azimuth"]),  # its position and deflection are only adopted
        ("rigi-1949-latitude", ["latitude", "xi"]),
        ("hamburg-1904-equal-altitudes", ["latitude", "clock_correction"]),
        ("hamburg-1905-time", ["clock_correction"]),
        ("jaluit-1904-longitude", ["longitude"]),
    ],
)
def test_the_answer_is_what_the_record_was_observed_for(name, keys):
    reduced = reduce_book(example(name))
    assert [answer.result.quantity.key for answer in answers(reduced)] == keys
    document = sheets.all_sheets(reduced)
    assert document.blocks[0].text == "Certificate of results"
    assert not [key for key in METHODS if f"'{key}'" in repr(document.blocks)]


def test_with_a_projection_each_mark_answers_with_its_grid_bearing():
    reduced = reduce_book(book_with_marks({"Mast": 300.0}, projection="32632", source="gnss"))
    found = {answer.result.subject: answer for answer in answers(reduced)}
    # UTM 32 has its meridian at 9° east, and the convergence is Δλ sin φ to a fraction of 1″.
    convergence_deg = (8 + 30 / 60 + 25 / 3600 - 9) * math.sin(math.radians(47 + 24.5 / 60))
    for name, azimuth_deg in (("Spire", SPIRE_DEG), ("Mast", 300.0)):
        values = [math.degrees(r.value) for r in (found[name].result, *found[name].beneath)]
        expected = [azimuth_deg - convergence_deg, azimuth_deg, azimuth_deg]
        assert values == pytest.approx(expected, abs=0.3 / 3600)
    grid_north = station_plan(reduced).grid_north
    assert math.degrees(grid_north.azimuth_rad) == pytest.approx(convergence_deg, abs=1e-4)
    assert grid_north.lines[1].endswith("west") and "UTM zone 32N" in references(reduced)[-1]


def test_an_unchecked_clock_is_the_largest_error_of_a_sun_azimuth():
    book = case("18-sun-clock-half-second").updated(("station",), {"source": "stars"})
    result = answers(reduce_book(book))[0].result
    sizes = [line.sigma for line in remedies.sources(result)]
    assert sizes == sorted(sizes, reverse=True)
    assert math.hypot(*sizes) == pytest.approx(result.total_sigma)
    assert remedies.sources(result)[0].source == error_sources.CLOCK
    assert "time signal" in remedies.remedy(result)


def test_the_certificate_says_whether_the_pole_is_the_mean_one():
    assert "; the mean pole" in certificate(example("noise-free-azimuth"))
    assert "not the mean pole" in certificate(case("21-talcott-beyond-the-tables"))


def test_a_certificate_never_looks_clean_when_it_is_not():
    clean = example("noise-free-azimuth")
    assert "IN DOUBT" not in certificate(clean)
    assert "results: SIMULATED" in certificate(clean.updated((), {"simulated": True}))
    assert "NO RESULT" in certificate(Book.new())
    slip = example("rigi-1949-07-31").updated(("page", 0, "readings", 0), {"micrometer": 3.0})
    for book, said in (
        (case("16-polaris-zone-one-hour"), "Likely mistake"),
        (case("15-two-sets-disagree"), "Warning"),
        (slip, "Flagged readings"),
        (clean.updated(("page", 0, "readings", 1), {"limb": None}), "limb"),
        (clean.updated(("page", 1, "readings", 1), {"horizontal": "cloud"}), "Left out"),
    ):
        text = certificate(book)
        assert "IN DOUBT" in text and said in text


def test_scatter_from_a_blunder_is_not_met_with_more_sets():
    scattered = Result(LATITUDE, 0.8, sigma=1e-4, dof=7)
    assert "more sets" in remedies.remedy(scattered)
    assert "flagged" in remedies.remedy(scattered, has_flagged=True)
    clean = replace(scattered, sigma=1e-6)
    assert "flagged" in remedies.remedy(replace(scattered, without_flagged=clean))
