"""The whole error: what it holds, what does not average away, and how it is printed."""

import datetime as dt
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from starpair.notation.printing import Units
from starpair.reduction import quantities
from starpair.reduction.results import Result
from starpair.report.results_json import results_json
from starpair.sky import earth
from starpair.sky.catalogue import catalogue
from starpair.sky.names import find_star
from starpair.station.book_reduction import reduce_book
from support import observing
from support.books import book_of, case, codes
from support.observing import Theodolite, later, miss, pole_star, reduced, scatter
from support.sky_tracks import ARCSEC, ZURICH

SPIRE = 123 + 27 / 60 + 24.4 / 3600
SINE, COSINE = (f(math.radians(ZURICH.latitude)) for f in (math.sin, math.cos))


def json_of(book):
    return results_json(reduce_book(book))


def arcsec(result, key="total_sigma"):
    return result[key] * (3600 if result["unit"] == "deg" else 1)


def zinger(seed=0, noise=0.5):
    return observing.equal_altitude_page(ZURICH, "zinger", 3, noise=scatter(noise, seed))


def head(clock_s=0.0, personal_s=0.0, **station):
    found = ZURICH.head(levelling="compensator", level_value=observing.LEVEL_VALUE)
    found["clock"]["sigma"], found["observer"] = clock_s, {"sigma": personal_s}
    found["station"] |= station
    return found


def test_two_sets_that_disagree():
    page = json_of(case("15-two-sets-disagree"))["pages"][0]
    assert arcsec(page["results"]["azimuth"]) == approx(29, abs=1)
    assert [warning["code"] for warning in page["warnings"]] == ["sets-disagree"]


def test_a_gnss_position_gives_no_deflection_and_the_unknown_one_is_in_the_grid_bearing():
    station = json_of(case("17-gnss-position-as-both"))["station"]
    geodetic = station["geodetic_azimuths"]["Spire"]
    wrong = 10 * math.tan(math.radians(47.4))  # η is really 10″
    assert "deflection" not in station
    assert arcsec(station["azimuths"]["Spire"]) < 2 < wrong / 1.96 < arcsec(geodetic) < wrong
    assert arcsec(station["grid_bearings"]["Spire"]) == approx(arcsec(geodetic))


def test_an_unchecked_clock_is_allowed_for_in_a_sun_shot():
    book = case("18-sun-clock-half-second").updated(("station",), {"source": "stars", "sigma": 0.1})
    azimuth = reduce_book(book).pages[0].reduction.results[0]
    assert 6 < abs(miss(azimuth, SPIRE)) < azimuth.interval_95 / ARCSEC < 20


def test_a_declared_clock_error_reaches_the_deflection():
    station = json_of(case("19-declared-clock-error"))["station"]
    assert arcsec(station["longitude"]) == approx(7.5, abs=0.3)
    assert arcsec(station["longitude"], "sigma") == approx(0.22, abs=0.01)
    assert list(station["deflection"]) == ["eta"]
    assert arcsec(station["deflection"]["eta"]) == approx(5, abs=0.3)


def test_an_unknown_pole_is_counted():
    latitude = json_of(case("21-talcott-beyond-the-tables"))["station"]["latitude"]
    # The pole has lain 0.1″ to 0.6″ from its origin throughout this century.
    assert 0.2 < latitude["budget"]["pole"] * 3600 < arcsec(latitude) < 0.5


def test_every_result_in_the_json_has_a_total_sigma():
    def results(value):
        if isinstance(value, dict) and "sigma" in value:
            yield value
        for item in value.values() if isinstance(value, dict) else value:
            yield from results(item) if isinstance(item, dict | list) else ()

    book = case("17-gnss-position-as-both").updated(("marks", "Spire"), {"geodetic_azimuth": SPIRE})
    found = list(results(json_of(book)))
    assert len(found) > 8 and all((r["total_sigma"] or 0) >= (r["sigma"] or 0) for r in found)


def test_a_shared_clock_and_observer_do_not_average_away_but_own_clocks_do():
    def whole(pages):
        return reduce_book(book_of(*pages, **head(0.2, 0.1))).station.longitude.result.total_sigma

    pages = [zinger(seed, 0.1) for seed in range(4)]
    assert whole(pages) / ARCSEC == approx(15 * math.hypot(0.2, 0.1), rel=0.02)
    own = [page | {"clock": {"correction": 1e-4 * k}} for k, page in enumerate(pages)]
    assert whole(own) / ARCSEC == approx(15 * math.hypot(0.2 / 2, 0.1), rel=0.03)


def test_methods_are_weighted_by_their_whole_errors():
    """The second page scatters less, but its own clock is half a second out, and says it may be."""
    second = observing.zenith_page(ZURICH, "time-zenith-distance", (70, 250))
    second["clock"] = {"correction": 0.5, "sigma": 0.5}
    station = reduce_book(book_of(zinger(), second, **head(0.01, sigma=0))).station
    longitude, parts = station.longitude.result, [f.result for f in station.longitude.families]
    by_hand = np.average([p.value for p in parts], weights=[p.total_sigma**-2 for p in parts])
    assert parts[1].sigma < parts[0].sigma
    assert longitude.value == approx(by_hand, abs=0.005 * ARCSEC)
    assert abs(miss(longitude, ZURICH.longitude)) < longitude.interval_95 / ARCSEC
    assert not station.notices


def test_methods_that_disagree_widen_the_error_and_are_warned_of():
    second = observing.zenith_page(ZURICH, "time-zenith-distance", (70, 250))

    def station(correction_s):
        second["clock"] = {"correction": correction_s, "sigma": 0.01}
        return reduce_book(book_of(zinger(), second, **head(0.01))).station

    agreeing, apart = station(0.0), station(1.0)
    assert (codes(agreeing), codes(apart)) == ([], ["methods-disagree"])
    assert apart.longitude.result.total_sigma > 3.5 * agreeing.longitude.result.total_sigma


def test_a_clock_error_cancels_or_adds_in_the_geodetic_azimuth_as_it_really_does():
    theodolite = Theodolite(ZURICH).observe(ZURICH.star_near(180, 50, 0))
    settings = head(
        0.3, geodetic={"latitude": ZURICH.latitude, "longitude": ZURICH.longitude + 0.001}
    )

    def geodetic(correction_s):
        settings["clock"]["correction"] = correction_s
        return reduce_book(book_of(zinger(), theodolite.page, **settings)).station.marks[0].geodetic

    clock = next(line for line in geodetic(0.0).budget if line.source.key == "clock")
    assert sum(clock.effects.values()) == approx(
        geodetic(0.3).value - geodetic(0.0).value, rel=0.01
    )


def test_a_personal_equation_is_taken_off_the_times():
    page, settings = zinger(noise=0), head()
    for row in page["readings"]:
        row["times"] = [later(time, 0.25) for time in row["times"]]
    assert miss(reduced(page, settings).results[0], ZURICH.longitude) == approx(-3.76, abs=0.02)
    settings["observer"] = {"personal_equation": 0.25}
    assert miss(reduced(page, settings).results[0], ZURICH.longitude) == approx(0, abs=0.02)


def test_faultless_readings_claim_no_more_than_the_instrument_can_give():
    page, settings = Theodolite(ZURICH).observe(pole_star(ZURICH)).page, head(sigma=0)

    def whole(**instrument):
        settings["instrument"] |= instrument
        return reduced(page, settings).results[0].total_sigma / ARCSEC

    # The circle enters by the mean of the stars' readings less the mean of the mark's.
    counts = [sum(key in row for row in page["readings"]) for key in ("star", "mark")]
    usual, coarse = whole(), whole(precision=10)
    # Against the expectation stands the one spare reading, which shows no scatter at all.
    circle = (10**2 - 1) * sum(1 / n for n in counts) * 6 / 7
    assert coarse**2 - usual**2 == approx(circle, rel=0.01)
    assert usual > 1


@pytest.mark.parametrize(("levelling", "tilt"), [("compensator", 1), ("index", 15), ("plate", 15)])
def test_an_unread_tilt_counts_by_how_the_instrument_was_levelled(levelling, tilt):
    book = case("17-gnss-position-as-both").updated(("instrument",), {"levelling": levelling})
    budget = json_of(book)["pages"][0]["results"]["azimuth"]["budget"]
    assert budget["unread_tilt"] * 3600 == approx(tilt * SINE / COSINE, rel=0.03)


def test_a_year_old_prediction_of_ut1_covers_the_miss_that_was_seen():
    days = np.arange(60000.0, 60400.0)
    table = earth.Table(np.array([days, *np.zeros((3, 400)), np.full(400, 0.024)]), 60000.0)
    assert 0.186 / 1.96 < table.ut1_sigma_s(60365.0) < 0.186
    assert table.ut1_sigma_s(60000.0) == 0.024


def test_polaris_orbit_is_counted_without_making_it_doubtful():
    index, stars = find_star("Polaris").index, catalogue()
    whole = math.hypot(stars.sigma_rad(index, 2027), stars.orbit_sigma_rad(index, 2027))
    assert whole / ARCSEC == approx(0.15, abs=0.005)
    book = case("17-gnss-position-as-both").updated(("page", 0), {"date": dt.date(2029, 8, 10)})
    page = json_of(book)["pages"][0]
    assert page["results"]["azimuth"]["budget"]["star_places"] * 3600 > 0.15 / COSINE
    assert "doubtful-star" not in [warning["code"] for warning in page["warnings"]]


@pytest.mark.parametrize(
    ("sigma", "text"),
    [
        (0.087, "123° 27′ 24.46″ ± 0.09″"),
        (0.54, "123° 27′ 24.46″ ± 0.54″"),
        (0.998, "123° 27′ 24.5″ ± 1.0″"),
        (6.6, "123° 27′ 24.5″ ± 6.6″"),
        (29.2, "123° 27′ 24″ ± 29″"),
    ],
)
def test_no_more_digits_than_the_error_supports(sigma, text):
    result = Result(quantities.AZIMUTH, math.radians(SPIRE) + 0.06 * ARCSEC, sigma * ARCSEC)
    assert result.text(Units()) == text
    assert replace(result, sigma=29 * ARCSEC).text(Units("gon")) == "137.1742 gon ± 9.0 mgon"
    assert replace(result, sigma=8.1 * ARCSEC).text(Units("gon")) == "137.1742 gon ± 2.5 mgon"
    assert replace(result, sigma=39 * ARCSEC).text(Units("gon")) == "137.174 gon ± 12 mgon"


@pytest.mark.parametrize(("early_s", "warned"), [(0.5, False), (15.0, True)])
def test_a_deflection_that_only_a_wrong_clock_explains_is_warned_of(early_s, warned):
    page = zinger()
    for row in page["readings"]:
        row["times"] = [later(time, -early_s) for time in row["times"]]
    station = reduce_book(book_of(page, **head(0.01, source="gnss"))).station
    assert ("large-deflection" in codes(station)) == warned
