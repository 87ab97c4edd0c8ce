"""A zone by name does everywhere what its offset would, also in the night when clocks change."""

import datetime as dt

import pytest

from starpair.book.book import Book
from starpair.clocks.zone_entry import zone_keys
from starpair.diagnosis.search import likely_causes
from starpair.exchange.export_readings import readings_csv
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC
from starpair.observing.session import Session
from starpair.planning.plan import Plan
from starpair.planning.reading_rows import planned_rows
from starpair.planning.request_fields import read_request
from starpair.planning.retiming import with_head
from starpair.reduction.reducer import Reducer
from starpair.simulation import practice_books
from starpair.simulation.whole_night import observe
from starpair.sky.star_list import CATALOGUE_STARS
from support.books import example
from support.imports import imported

ZURICH = {"zone": "Europe/Zurich", "utc_offset": None}
# The evening, the programme's beginning, and the evening's offset.
# In the last three nights the clocks change.
NIGHTS = [
    (dt.date(2026, 8, 10), "23:00", "+02:00"),
    (dt.date(2026, 1, 10), "01:00", "+01:00"),
    (dt.date(2026, 10, 24), "04:00", "+02:00"),
    (dt.date(2026, 10, 24), "01:00", "+02:00"),
    (dt.date(2026, 3, 28), "03:30", "+01:00"),
]


def prepared(clock, date, start):
    book = Book.new(station={"latitude": 47.4, "longitude": 8.5}).updated(("clock",), clock)
    request = read_request(METHODS, {"method": "pevtsov", "start": start, "pairs": 3})
    plan = Plan.make(METHODS, book, date, request)
    return plan.sending(plan.items)[0].book


def values(book):
    return [page.reduction.results[0].value for page in Reducer(METHODS).pages(book)]


def planned_utc_s(book):
    """The planned instants, in seconds of MJD."""
    page = Reducer(METHODS).page(book, 0).page
    times_s = [
        row.time_s for row in planned_rows(book.rows(("page", 0, "readings")), CATALOGUE_STARS)
    ]
    return [float(page.scale.utc_mjd(page.unwrapped(s))) * 86400 for s in times_s]


@pytest.mark.parametrize("night", NIGHTS)
def test_a_rehearsal_gives_the_truth_and_survives_export(night):
    blank = practice_books.rehearsal(METHODS, prepared(ZURICH, *night[:2]), 1)
    blank = practice_books.concealed(METHODS, blank, 1, noise=False)
    truth = practice_books.truth_of(blank)
    book = observe(METHODS, blank, truth).book
    assert values(book) == pytest.approx([truth.site.latitude_rad], abs=0.05 * ARCSEC)
    back = imported(readings_csv(book)).book
    assert back.get(("clock", "zone")) == "Europe/Zurich" and values(back) == values(book)
    elsewhere = imported(readings_csv(book), book.updated(("clock",), zone_keys("+5"))).book
    assert values(elsewhere)[-1] == values(book)[0]


@pytest.mark.parametrize("night", NIGHTS)
@pytest.mark.parametrize(("old", "new"), [("Zurich", "Lisbon"), ("+3", "Zurich"), ("Zurich", "+3")])
def test_prepared_rows_keep_their_instants_and_take_the_new_zone(night, old, new):
    book = prepared(zone_keys(old), *night[:2])
    moved = with_head(METHODS, book, "clock", zone_keys(new))
    assert planned_utc_s(moved) == pytest.approx(planned_utc_s(book), abs=1.1, rel=0)
    zurich_h = int(night[2][:3])
    hours = {"Zurich": zurich_h, "Lisbon": zurich_h - 1, "+3": 3}[new]
    assert Reducer(METHODS).page(moved, 0).page.clock.utc_offset_s == hours * 3600


@pytest.mark.parametrize("clock", [zone_keys("Lisbon"), ZURICH | {"utc_offset": 1}])
def test_a_zone_cause_mends_the_page_and_is_undone(clock):
    right = example("simulated-2026-position")
    session = Session()
    session.begin(wrong := right.updated(("clock",), clock))
    cause = likely_causes(wrong, 0, Reducer(METHODS))[0]
    assert cause.cause == "zone"
    session.edit(cause.applied(wrong))
    assert values(Book.from_text(session.book.text))[0] == values(right)[0]
    session.undo()
    assert session.book.text == wrong.text
