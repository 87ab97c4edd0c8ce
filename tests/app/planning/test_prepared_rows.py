import datetime as dt

import pytest

from starpair.book.book import Book
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC
from starpair.observing.appointments import Appointment
from starpair.planning.circle_settings import settings
from starpair.planning.method_plan import recipes_of
from starpair.planning.plan import Plan
from starpair.planning.reading_rows import booked_items
from starpair.planning.request import Request
from starpair.planning.retiming import with_head
from starpair.planning.writing_rows import plan_into_book
from starpair.reduction.reducer import Reducer
from support.books import example

DATE = dt.date(2024, 3, 10)
CLOCKS = [{"keeps": "sidereal"}, {"keeps": "mean"}, {"utc_offset": "+13:00"}, {}]


def new_book(clock=None, longitude=-172.0):
    return Book.new(station={"latitude": -20.0, "longitude": longitude}, clock=clock or {})


def assert_reduction_sees_the_planned_sky(book):
    """The page, read as the reductions read it, has each star where its row says."""
    for reduced in Reducer(METHODS).pages(book):
        assert not [n for n in reduced.reduction.notices if n.level == "error" or "key" in n.code]
        page = reduced.page
        rows = [row for row in page.tables["readings"] if row["planned.time"] is not None]
        for row in rows:
            time_s = page.unwrapped(row["planned.time"])
            seen = page.night.observe(row.star.star.index, time_s)
            assert seen.zenith_distance_rad == pytest.approx(
                row["planned.zenith_distance"], abs=0.2 * ARCSEC
            )


@pytest.mark.parametrize(
    ("number", "recipe"),
    list(enumerate(recipes_of(METHODS))),
    ids=lambda r: getattr(r, "title", ""),
)
def test_prepared_rows_are_read_by_the_method_and_come_back_as_the_programme(number, recipe):
    blank = new_book(CLOCKS[number % 4])
    book, programme = plan_into_book(
        METHODS, blank, recipe.method, DATE, azimuth_rad=0.3, variant=recipe.variant, pairs=5
    )
    reopened = Book.from_text(book.text)
    assert len(reopened.rows(("page", 0, "readings"))) == 5 * len(recipe.steps)
    assert_reduction_sees_the_planned_sky(reopened)
    for back, item in zip(booked_items(reopened, programme.sky), programme.items, strict=True):
        assert (back.recipe, back.title) == (item.recipe, item.title)
        assert back.start_s == pytest.approx(item.start_s, abs=0.1)
        assert [p[-3:] for p in back.pointings] == [p[-3:] for p in item.pointings]
        assert len(back.in_book.rows) == len(recipe.steps)


def test_an_azimuth_set_has_the_classical_order_of_faces():
    book, _ = plan_into_book(
        METHODS, new_book(), "azimuth", DATE, variant="pairs", pairs=1, mark="Spire"
    )
    rows = book.rows(("page", 0, "readings"))
    assert [row["face"] for row in rows] == [1, 2, 1, 2, 2, 1, 1, 2]
    assert [row.get("mark") for row in rows] == ["Spire"] * 2 + [None] * 4 + ["Spire"] * 2
    assert rows[2]["planned"]["azimuth"] < 180 < rows[4]["planned"]["azimuth"]


def test_a_page_has_the_date_of_its_first_row_whatever_is_sent_or_dropped():
    plan = Plan.make(METHODS, new_book(longitude=0.0), DATE, Request("zinger"))
    evening, morning = plan.items[0], plan.items[-1]
    plan, _ = plan.sending([morning])
    assert plan.book.get(("page", 0, "date")) == dt.date(2024, 3, 11)
    plan, sent = plan.sending([evening])
    assert sent[1:] == (0, 0) and plan.book.get(("page", 0, "date")) == DATE
    assert [row["pair"] for row in plan.book.rows(("page", 0, "readings"))] == [2, 2, 1, 1]
    assert_reduction_sees_the_planned_sky(plan.book)
    plan = plan.dropping(plan.holding(evening))
    assert_reduction_sees_the_planned_sky(plan.book)
    assert not plan.dropping(plan.holding(morning)).book.pages


def test_a_pair_joins_the_nights_page_after_its_readings():
    book = example("hamburg-1904-equal-altitudes")
    plan = Plan.make(METHODS, book, dt.date(1904, 7, 12), Request("zinger"))
    assert plan.sky.correction.at(plan.items[0].start_s) == pytest.approx(129.96, abs=0.01)
    sent = plan.sending(plan.items[:1])[1]
    assert sent[1:] == (1, 2) and sent.book.pages[0] is book.pages[0]
    assert [row["pair"] for row in sent.book.rows(("page", 1, "readings"))] == [237, 237, 238, 238]


def test_a_second_method_keeps_clear_of_the_first_and_an_empty_night_changes_nothing():
    book, _ = plan_into_book(METHODS, new_book(), "talcott", DATE)
    book, both = plan_into_book(METHODS, book, "zinger", DATE)
    assert len(book.pages) == len(both.recipes) == 2 and not both.notes
    same, nothing = plan_into_book(METHODS, book, "pevtsov", DATE, max_magnitude=0)
    assert same is book and nothing.notes


@pytest.mark.parametrize(
    "changes", [{"keeps": "sidereal"}, {"keeps": "mean"}, {"utc_offset": "-11:00"}]
)
def test_prepared_rows_follow_a_change_of_the_clocks_scale(changes):
    book, programme = plan_into_book(METHODS, new_book(), "zinger", DATE, pairs=4)
    changed = with_head(METHODS, book, "clock", changes)
    assert_reduction_sees_the_planned_sky(changed)
    again = Plan.make(METHODS, changed, DATE, Request("zinger")).items
    expected = [item.stars[0].sidereal_rad for item in programme.items]
    assert [item.stars[0].sidereal_rad for item in again] == pytest.approx(
        expected, abs=0.3 * ARCSEC
    )


def test_a_long_move_takes_out_only_the_rows_not_begun():
    book, _ = plan_into_book(METHODS, new_book(), "zinger", DATE, pairs=4)
    book = book.updated(("page", 0, "readings", 0), {"time": "7 00 00"})
    near, far = (
        with_head(METHODS, book, "station", {"latitude": value}) for value in (-20.01, -25)
    )
    assert len(near.rows(("page", 0, "readings"))) == 8
    assert [row.get("time") for row in far.rows(("page", 0, "readings"))] == ["7 00 00", None]


def test_rows_that_the_observer_has_spoilt_are_passed_over():
    book, programme = plan_into_book(METHODS, new_book(), "zinger", DATE, pairs=4)
    book = book.updated(("page", 0, "readings", 3), {"star": "Nonesuch"})
    book = book.removed(("page", 0, "readings", 5)).inserted(("page", 0, "readings"), [7, {}])
    titles = [item.title for item in booked_items(book, programme.sky)]
    assert titles == [programme.items[0].title, programme.items[3].title]


@pytest.mark.parametrize("method", ["zinger", "pevtsov", "talcott", "time-zenith-distance"])
@pytest.mark.parametrize("labelled", [True, False])
def test_the_field_book_and_the_setting_list_give_the_same_settings(method, labelled):
    book, programme = plan_into_book(METHODS, new_book(), method, DATE, pairs=3)
    if not labelled:
        for k in range(6):
            book = book.updated(("page", 0, "readings", k), {"pair": None})
    page = Reducer(METHODS).page(book, 0).page
    shown = [Appointment(page, row).settings_rad() for row in page.tables["readings"]]
    printed = [each for item in programme.items for each in settings(programme.sky, item)]
    for own, setting in zip(shown, printed, strict=True):  # the book rounds to 0.00001°
        assert own == pytest.approx(
            (setting.horizontal_rad, setting.vertical_rad), abs=0.02 * ARCSEC
        )
    assert (shown[0][1] == shown[1][1]) == (method != "time-zenith-distance")


def test_pairs_are_read_back_by_their_labels_when_their_rows_interleave():
    book, programme = plan_into_book(METHODS, new_book(), "zinger", DATE, pairs=2)
    rows = book.rows(("page", 0, "readings"))
    book = book.replaced(("page", 0, "readings"), [rows[k] for k in (0, 2, 1, 3)])
    assert [item.in_book.rows for item in booked_items(book, programme.sky)] == [(0, 2), (1, 3)]
