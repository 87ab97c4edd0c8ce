"""Adopting a found position or personal equation, on nights made with astropy."""

import math

import pytest

from starpair.book.setup import book_setup
from starpair.notation.constants import ARCSEC
from starpair.reduction.error_sources import position_error_rad
from starpair.station.adopting import with_found_values
from starpair.station.book_reduction import reduce_book
from starpair.station.personal_equation import at_known_station, with_personal_equation
from support.known_station import late_night
from support.noisy_nights import noisy_night


def adopted(kind, **station):
    night = noisy_night(kind, 1)
    night.head["station"] |= station
    night.head["station"]["latitude"] += 8 / 3600
    values = reduce_book(night.book).station
    return night, values, with_found_values(night.book, values)


def test_both_coordinates_are_then_from_the_stars_and_gnss_stays_the_geodetic_position():
    night, before, book = adopted("position-zenith-distances", source="gnss")
    station = book_setup(book.head).station
    assert station.source == "stars"
    east_rad = before.longitude.result.total_sigma * math.cos(station.site.latitude_rad)
    worse_rad = max(before.latitude.result.total_sigma, east_rad)
    assert 0 <= station.sigma_rad - worse_rad <= 0.01 * ARCSEC
    assert abs(station.site.latitude_rad - math.radians(night.truth["latitude"])) < 3 * worse_rad
    assert reduce_book(book).station.deflection[0].value / ARCSEC == pytest.approx(-8, abs=2)


@pytest.mark.parametrize(
    "station",
    [
        {"source": "gnss"},
        {"source": "gnss", "centre": {"azimuth": 45, "distance": 20}},
        {"source": "map", "sigma": 2},
        {},
        {"source": "stars", "sigma": 9},
    ],
)
def test_a_latitude_alone_makes_the_longitude_no_better(station):
    night, before, book = adopted("talcott", **station)
    old, new = (book_setup(each.head).station for each in (night.book, book))
    assert position_error_rad(new, "longitude").sigma >= position_error_rad(old, "longitude").sigma
    assert position_error_rad(new, "latitude").sigma >= before.latitude.result.total_sigma
    deflection = reduce_book(book).station.deflection
    assert [part.quantity.key for part in deflection] == ["xi"] * (station.get("source") == "gnss")
    if station == {"source": "gnss"}:
        assert position_error_rad(new, "latitude").sigma < ARCSEC


@pytest.mark.parametrize("hemisphere", ["north", "south"])
@pytest.mark.parametrize("kind", ["zinger", "position-equal-altitudes"])
def test_a_known_lag_is_found_and_adopting_it_gives_the_true_longitude(kind, hemisphere):
    night = late_night(0.24, kind, hemisphere)
    night.head["observer"] = {"personal_equation": -0.1}  # an earlier value makes no difference
    found = at_known_station(reduce_book(night.book).pages[0])
    assert found.late_s == pytest.approx(0.24, abs=0.02) and 0.03 < found.sigma_s < 0.08
    page = reduce_book(with_personal_equation(night.book, found)).pages[0]
    assert abs(night.miss(page.reduction.result("longitude"))) < 0.03 * ARCSEC


def test_only_a_station_known_from_elsewhere_gives_a_personal_equation():
    book = late_night(0.24).book
    others = [{"source": "gnss"}, {"sigma": None}, {"sigma": 5}]
    books = [book.updated(("station",), keys) for keys in others]
    books.append(with_found_values(book, reduce_book(book).station))
    assert [at_known_station(reduce_book(each).pages[0]) for each in books] == [None] * 4
