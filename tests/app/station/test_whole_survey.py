"""The example that runs from the stars to the chart, link by link against its truth."""

import itertools
import math

import numpy as np
import pytest

from starpair.notation.angles import parse_angle
from starpair.notation.constants import centred
from starpair.observing.session import Session
from starpair.reduction.coast.soundings import Soundings
from starpair.station.book_reduction import reduce_book
from support import tomorrow_bay as bay
from support.books import example

AZIMUTH, BASE, DIRECTIONS, _, JETTY, MAIN_LINES, CROSS_LINES, MAGNETIC = range(1, 9)
CASTS = bay.main_lines() + bay.cross_lines()


@pytest.fixture(scope="module")
def reduced():
    return reduce_book(example(bay.EXAMPLE))


def assert_true(result, truth, at_most):
    """Within three of its own errors, which must not be so large as to say nothing."""
    assert abs(result.value - truth) < 3 * result.total_sigma < 3 * at_most


def assert_angle(result, truth_deg, at_most_arcsec):
    truth_rad = result.value + centred(math.radians(truth_deg) - result.value)
    assert_true(result, truth_rad, math.radians(at_most_arcsec / 3600))


def place_of(point):
    keys = "longitude", "latitude"
    return np.array(bay.place_of(*(math.degrees(point.coordinates[key].value) for key in keys)))


def soundings_of(page):
    return next(item for item in page.reduction.handed if isinstance(item, Soundings))


def boat_places(*pages):
    every = [soundings_of(page) for page in pages]
    pairs = (zip(each.longitudes_deg, each.latitudes_deg, strict=True) for each in every)
    return np.array([bay.place_of(*pair) for pair in itertools.chain(*pairs)])


def test_nothing_is_warned_of(reduced):
    assert not reduced.all_notices
    assert not [notice for page in reduced.pages for notice in page.reduction.notices]


def test_the_stars_give_the_plumb_line_and_the_azimuths(reduced):
    station = reduced.station
    for found, truth_deg in zip(
        (station.longitude, station.latitude), bay.plumb_line(), strict=True
    ):
        assert_angle(found.result, truth_deg, 2)
    assert len(station.marks) == 2
    for mark in station.marks:
        assert_angle(mark.at_centre, bay.mark_azimuth_deg(mark.at_centre.subject), 2)


def test_the_network_has_its_true_shape_and_bearing(reduced):
    assert set(reduced.network.points) == set(bay.POINTS)
    for line in reduced.network.lines:
        azimuth_deg, length_m = bay.sight(bay.POINTS[line.start], bay.POINTS[line.end])
        assert_true(line.distance, length_m, 0.06)
        assert_angle(line.azimuth, azimuth_deg, 4)


def test_the_adopted_star_position_places_the_network(reduced):
    """It is then off by the deflection, 130 m, which its error allows for."""
    pillar = place_of(reduced.network.points[bay.STATION])
    assert math.dist(pillar, bay.place_of(*bay.plumb_line())) < 60
    for name, point in reduced.network.points.items():
        misses_m = np.abs(place_of(point) - bay.POINTS[name])
        assert max(misses_m) < min(point.sigmas_m) < 200


@pytest.mark.parametrize("said", [{}, {"sigma": 20}, {"source": "map"}])
def test_a_rough_start_that_was_never_replaced_is_warned_of_and_is_in_the_error(said):
    rough = {"latitude": "-16 48 15", "longitude": "179 59 30", "source": None, "sigma": None}
    network = reduce_book(example(bay.EXAMPLE).updated(("station",), rough | said)).network
    assert "held-far-off" in [notice.code for notice in network.notices]
    pillar = network.points[bay.STATION]
    assert 600 < math.dist(place_of(pillar), bay.POINTS[bay.STATION]) < 1.2 * min(pillar.sigmas_m)


def test_a_station_that_the_network_does_not_name_is_warned_of():
    network = reduce_book(example(bay.EXAMPLE).updated(("station",), {"name": "Bay"})).network
    assert "station-not-named" in [notice.code for notice in network.notices]


def test_a_position_by_gnss_holds_the_network_and_the_stars_give_the_deflection():
    longitude, latitude = bay.degrees_of(bay.POINTS[bay.STATION])
    by_gnss = {"latitude": latitude, "longitude": longitude, "source": "gnss", "sigma": 0.1}
    reduced = reduce_book(example(bay.EXAMPLE).updated(("station",), by_gnss))
    for name, point in reduced.network.points.items():
        assert math.dist(place_of(point), bay.POINTS[name]) < 0.06
    xi, eta = reduced.station.deflection
    assert_angle(xi, bay.XI_ARCSEC / 3600, 2)
    assert_angle(eta, bay.ETA_ARCSEC / 3600, 2)
    assert soundings_of(reduced.pages[MAIN_LINES]).shared_sigma_m == pytest.approx(3.1, abs=0.1)


def test_the_datum_is_carried_to_the_jetty(reduced):
    result = reduced.pages[JETTY].reduction.result
    assert_true(result("datum"), bay.JETTY.datum_m, 0.15)
    assert_true(result("mean_level"), bay.JETTY.mean_level_m, 0.15)
    assert_true(result("ratio"), bay.JETTY.ratio, 0.02)
    for key in ("high_lead", "low_lead"):
        assert_true(result(key), bay.JETTY.lead_h * 60, 3)


def test_every_sounding_has_its_true_depth_and_its_true_place_among_the_marks(reduced):
    pages = reduced.pages[MAIN_LINES], reduced.pages[CROSS_LINES]
    depths_m, depth_sigmas_m, sigmas_m = (
        np.concatenate([getattr(soundings_of(page), name) for page in pages])
        for name in ("depths_m", "depth_sigmas_m", "position_sigmas_m")
    )
    misses_m = depths_m - [bay.depth_m(cast.place) for cast in CASTS]
    assert np.all(np.abs(misses_m) < 3 * depth_sigmas_m) and max(depth_sigmas_m) < 0.15
    shift_m = place_of(reduced.network.points[bay.STATION]) - bay.POINTS[bay.STATION]
    apart_m = np.hypot(*(boat_places(*pages) - shift_m - [cast.place for cast in CASTS]).T)
    assert np.all(apart_m < 3 * sigmas_m) and max(sigmas_m) < 15
    assert np.hypot(*shift_m) < soundings_of(pages[0]).shared_sigma_m


def test_the_declination_rests_on_the_stars_azimuth(reduced):
    result = reduced.pages[MAGNETIC].reduction.result
    assert_angle(result("declination"), bay.DECLINATION_DEG, 10)
    assert_angle(result("inclination"), bay.INCLINATION_DEG, 10)


def test_a_longer_base_stretches_the_soundings_and_undo_brings_them_back():
    session = Session(example(bay.EXAMPLE))
    before = boat_places(session.page_at(MAIN_LINES))
    session.edit(session.book.updated(("page", BASE), {"scale": 1.01}))
    pillar = place_of(reduce_book(session.book, session.reducer).network.points[bay.STATION])
    after = boat_places(session.page_at(MAIN_LINES))
    assert after - pillar == pytest.approx(1.01 * (before - pillar), abs=0.01)
    session.undo()
    assert boat_places(session.page_at(MAIN_LINES)) == pytest.approx(before, abs=1e-6)


def test_another_reading_on_the_marks_turns_the_soundings_and_the_declination(reduced):
    book, turn_rad = reduced.book, math.radians(0.5)
    for k, row in enumerate(book.pages[AZIMUTH].data["readings"]):
        if "mark" in row:
            reading_deg = math.degrees(parse_angle(row["horizontal"]) + turn_rad) % 360
            book = book.updated(("page", AZIMUTH, "readings", k), {"horizontal": reading_deg})
    turned, pillar = reduce_book(book), place_of(reduced.network.points[bay.STATION])
    before, after = (
        (boat_places(each.pages[MAIN_LINES]) - pillar) @ [1j, 1] for each in (reduced, turned)
    )
    assert after == pytest.approx(before * np.exp(1j * turn_rad), abs=0.01)
    old, new = (each.pages[MAGNETIC].reduction.result("declination") for each in (reduced, turned))
    assert new.value - old.value == pytest.approx(turn_rad, abs=1e-7)


def test_a_misread_direction_moves_the_fixes_on_its_mark_and_puts_them_in_doubt():
    session = Session(example(bay.EXAMPLE))
    before, book = boat_places(session.page_at(MAIN_LINES)), session.book
    rows = book.pages[DIRECTIONS].data["readings"]
    for k in [k for k, row in enumerate(rows) if row["mark"] == "Palm"][:2]:
        reading_deg = (math.degrees(parse_angle(rows[k]["horizontal"])) + 1) % 360
        book = book.updated(("page", DIRECTIONS, "readings", k), {"horizontal": reading_deg})
    session.edit(book)
    page = session.page_at(MAIN_LINES)
    assert np.hypot(*(boat_places(page) - before).T).max() > 3
    assert "mark-in-doubt" in [notice.code for notice in page.reduction.notices]
    assert soundings_of(page).doubtful[np.hypot(*(boat_places(page) - before).T) > 3].all()
