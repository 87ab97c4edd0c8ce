"""What the window's plan adds: short programmes and stored pins."""

import datetime as dt
import math

import pytest

from starpair.book.book import Book
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC
from starpair.notation.printing import Units
from starpair.planning.method_plan import recipes_of
from starpair.planning.plan import Plan, plan_for_now
from starpair.planning.programme import Programme
from starpair.planning.request_fields import RequestFields, read_request
from starpair.sky.instants import mjd_of

DATE = dt.date(2024, 3, 10)
STATION = Book.new(station={"latitude": -34.0, "longitude": 8.5})
NORTH = STATION.updated(("station",), {"latitude": 47.0})


def short(book, **keys):
    return Plan.make(METHODS, book, DATE, read_request(METHODS, keys), sparing=True)


@pytest.mark.parametrize("recipe", recipes_of(METHODS), ids=lambda recipe: recipe.title)
def test_a_short_programme_that_stays_as_it_is_pinned_and_dropped(recipe):
    keys = {"method": recipe.method, "variant": recipe.variant, "azimuth": 20}
    plan = short(STATION, **keys)
    assert plan.programme.predicted_total and len(plan.items) >= 2
    assert plan.items[-1].end_s - plan.items[0].start_s < 3 * 3600
    dropped, pinned = plan.items[:2]
    book = plan.dropping(dropped).pinning(pinned).with_pins_stored().book
    again = short(Book.from_text(book.text), **keys)
    (back,) = again.pinned
    assert back.title == pinned.title and back.start_s == pytest.approx(pinned.start_s, abs=0.1)
    assert again.holding(dropped) is None


@pytest.mark.parametrize(("method", "accuracy"), [("azimuth", 1.3), ("pevtsov", 1.1)])
def test_one_fewer_would_miss_the_accuracy(method, accuracy):
    plan = short(NORTH, method=method, accuracy=accuracy)
    recipe, fewer = plan.items[0].recipe, Programme(plan.sky, plan.items[:-1])
    assert plan.programme.worst_error_rad(recipe) <= accuracy * ARCSEC
    assert fewer.worst_error_rad(recipe) > accuracy * ARCSEC
    assert len(plan.filled().items) > 2 * len(plan.items)


def test_the_next_mornings_sun_is_taken_only_if_the_afternoons_will_not_do():
    keys = {"method": "azimuth-altitude", "variant": "sun"}
    for accuracy, sides in ((60, {False}), (3, {False, True})):
        items = short(NORTH, accuracy=accuracy, **keys).items
        assert len(items) <= 4
        assert {item.stars[0].azimuth_rad < math.pi for item in items} == sides


@pytest.mark.parametrize("hour", [8, 14])
def test_with_no_date_the_sun_is_taken_within_minutes(hour):
    request = read_request(METHODS, {"method": "azimuth", "variant": "sun"})
    now_mjd = mjd_of(DATE) + hour / 24
    plan = plan_for_now(METHODS, NORTH, request, None, now_mjd)
    assert 0 <= plan.sky.night.utc_mjd(plan.items[0].start_s) - now_mjd < 10 / 1440


def test_a_pin_follows_the_clock_but_not_another_latitude_or_mark():
    keys = {"method": "vertical-transit", "azimuth": 20}
    plan = short(NORTH, **keys)
    book = plan.pinning(plan.items[0]).with_pins_stored().book
    (back,) = short(book.updated(("clock",), {"utc_offset": 2}), **keys).pinned
    assert back.start_s == pytest.approx(plan.items[0].start_s + 7200, abs=0.1)
    assert not short(book.updated(("station",), {"latitude": 48}), **keys).pinned
    assert not short(book, **keys | {"azimuth": 22}).pinned


@pytest.mark.parametrize(
    "slip",
    [{"stars": "Vega"}, {"stars": ["Sun", "Nope"]}, {"sidereal_times": ["", 99]}, {"method": 3}],
)
def test_a_pin_spoilt_by_hand_is_passed_over(slip):
    plan = short(NORTH)
    book = plan.pinning(plan.items[0]).with_pins_stored().book
    (entry,) = book.get(("programme", "pinned"))
    book = book.updated(("programme",), {"pinned": [entry | slip, entry], "dropped": "all"})
    assert [item.title for item in short(book).pinned] == [plan.items[0].title]


def test_methods_to_mix_are_shown_in_words_and_stored_as_keys():
    kind, units = RequestFields(METHODS).then.kind, Units()
    for name in RequestFields(METHODS).offered:
        shown = kind.show(f"{name} talcott", units)
        assert shown == f"{METHODS[name].title}; {METHODS['talcott'].title}"
        assert kind.store(shown, units) == f"{name} talcott"
        assert kind.read(METHODS[name].title, units) == kind.read(name, units) == (name,)


def test_the_suns_predicted_scatter_holds_the_error_of_its_limb():
    """A set has two pointings, each 3″ uncertain on the sky."""
    plan = short(NORTH, method="azimuth", variant="sun")
    assert all(item.sigma_rad > 3 * ARCSEC / math.sqrt(2) for item in plan.items)
