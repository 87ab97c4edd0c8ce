"""What holds a network, and what it says when something is lacking or wrong."""

import math
from dataclasses import replace

import pytest
from pyproj import Geod, Transformer

from starpair.book.book import Book, open_book
from starpair.book.setup import book_setup
from starpair.reduction.survey_observations import Direction
from starpair.station.book_reduction import reduce_book
from starpair.station.network.adjusting import adjust_observations
from support.books import example_path
from support.plane_surveys import grid_survey

POLAR = [{"mark": "B", "azimuth": 40, "distance": 900}]


def network_of(readings, at="A", **head):
    page = {"method": "directions", "at": at, "readings": readings}
    return reduce_book(Book.new(**head).with_page(page)).network


def codes(network):
    return {notice.code for notice in network.notices}


@pytest.mark.parametrize(
    ("code", "ellipsoid", "longitude", "latitude"),
    [(2263, "GRS80", -73.9, 40.7), (2053, "WGS84", 29.2, -26.0), (31467, "bessel", 9.3, 50.0)],
    ids=["feet", "westing-and-southing", "northing-first"],
)
def test_grid_coordinates_are_in_the_projections_own_unit_and_axes(
    code, ellipsoid, longitude, latitude
):
    source = {2263: 4269, 2053: 4148, 31467: 4314}[code]
    project = Transformer.from_crs(source, code, always_xy=True).transform
    east, north = project(longitude, latitude)
    network = network_of(
        POLAR, station={"projection": f"EPSG:{code}"}, points={"A": {"east": east, "north": north}}
    )
    found = network.points["B"].coordinates
    truth = project(*Geod(ellps=ellipsoid).fwd(longitude, latitude, 40, 900)[:2])
    assert (found["east"].value, found["north"].value) == pytest.approx(truth, abs=2e-4)
    assert found["east"].quantity.unit == ("ft" if code == 2263 else "m")
    assert math.degrees(network.lines[0].grid_bearing.value) == pytest.approx(40, abs=0.3)


@pytest.mark.parametrize(
    ("head", "words"),
    [
        ({"network": {"ellipsoid": "besel"}}, "is not a name that PROJ knows"),
        ({"station": {"projection": "EPSG:4326"}}, "is not the EPSG code"),
        (
            {"station": {"projection": "UTM 32N"}, "network": {"ellipsoid": "bessel"}},
            "is not that of",
        ),
        (
            {"points": {"A": {"latitude": 5, "longitude": 5}, "B": {"east": 0, "north": 0}}},
            "B is not held",
        ),
    ],
)
def test_a_datum_that_cannot_be_used_is_an_error(head, words):
    errors = [n.message for n in network_of(POLAR, **head).notices if n.level == "error"]
    assert len(errors) == 1
    assert words in errors[0]


def test_a_local_network_takes_the_circles_zero_for_north_and_names_what_it_cannot_place():
    network = network_of(
        [
            {"mark": "B", "horizontal": 90, "distance": 100},
            {"mark": "C", "horizontal": 180, "distance": 50},
            {"mark": "Far", "horizontal": 10},
        ]
    )
    assert network.points["B"].plan_m == pytest.approx((100, 0), abs=1e-6)
    assert network.points["C"].plan_m == pytest.approx((0, -50), abs=1e-6)
    assert network.points["Far"].lacks
    assert codes(network) == {"unplaced", "unchecked"}


def test_one_held_point_without_an_azimuth_places_nothing():
    rows = [{"mark": "B", "horizontal": 90, "distance": 100}]
    network = network_of(rows, points={"A": {"east": 5, "north": 5}})
    assert not network.points["B"].coordinates
    assert "azimuth" in network.points["B"].lacks
    assert "no-datum" in codes(network)


def test_held_points_alone_give_their_line():
    points = {"A": {"latitude": -40, "longitude": 179.9}, "B": {"latitude": -41, "longitude": -179}}
    (line,) = reduce_book(Book.new(points=points)).network.lines
    azimuth, _, length_m = Geod(ellps="WGS84").inv(179.9, -40, -179, -41)
    assert (math.degrees(line.azimuth.value), line.distance.value) == pytest.approx(
        (azimuth, length_m)
    )
    assert line.distance.sigma is None


@pytest.mark.parametrize("slip_deg", [0.02, 1, 100, 180])
def test_a_blunder_of_any_size_is_flagged_and_the_truth_is_found_without_it(slip_deg):
    survey = grid_survey(3, 3, seed=2)
    observations = list(survey.observations)
    k = next(k for k, o in enumerate(observations) if isinstance(o, Direction) and o.at == "1/1")
    wrong = observations[k]
    observations[k] = replace(wrong, reading_rad=wrong.reading_rad + math.radians(slip_deg))
    held = {n: dict(zip(("east", "north"), survey.points[n], strict=True)) for n in ("0/0", "2/2")}
    network = adjust_observations(book_setup(Book.new(points=held).head), observations)
    assert [(r.start, r.end) for r in network.residuals if r.flagged] == [(wrong.at, wrong.to)]
    east = network.points["1/1"].coordinates["east"]
    clean = east.without_flagged or east
    assert clean.value == pytest.approx(survey.points["1/1"][0], abs=4 * clean.sigma)
    assert clean.sigma < 0.02


def test_the_stars_azimuth_reaches_the_network_with_its_whole_error():
    book = open_book(example_path("noise-free-azimuth"))
    stars = reduce_book(book)
    assert stars.network is None
    azimuth = stars.station.marks[0].at_centre
    rows = [{"mark": azimuth.subject.upper(), "horizontal": 0, "distance": 1000}]
    page = {"method": "directions", "at": stars.setup.station.name, "readings": rows}
    (line,) = reduce_book(book.with_page(page)).network.lines
    geodetic = stars.station.marks[0].geodetic or azimuth
    assert line.azimuth.value == pytest.approx(geodetic.value, abs=1e-9)
    assert line.azimuth.total_sigma >= 0.999 * geodetic.total_sigma > 2 * line.azimuth.sigma


def test_progress_may_cancel():
    def cancel(share):
        raise InterruptedError

    reduced = reduce_book(
        Book.new().with_page({"method": "directions", "at": "A", "readings": POLAR})
    )
    with pytest.raises(InterruptedError):
        reduced.adjusted_network(cancel)
    assert reduced.network.points["B"].ellipse
