import datetime as dt
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyproj
import pytest

from starpair.book.setup import book_setup
from starpair.errors import InputError
from starpair.notation.constants import ARCSEC, DEGREE, TIME_SECOND, centred
from starpair.reduction import quantities
from starpair.reduction.results import Result
from starpair.sky.horizon import Site
from starpair.station import geodesy
from starpair.station.book_reduction import compare_places, reduce_book
from starpair.station.grid import grid_bearing
from starpair.station.values import station_values
from support.books import book_of, example, seconds_past


@pytest.fixture(scope="module")
def gurten():
    return reduce_book(example("gurten-1945-azimuth")).station


def test_gurten_azimuth_of_ten_nights(gurten):
    combined = gurten.marks[0].combined
    assert combined.result.count == 74
    assert seconds_past(combined.result.value, 9, 31) == pytest.approx(4.39, abs=0.1)
    assert combined.single_sigma / ARCSEC == pytest.approx(0.73, abs=0.01)


def test_gurten_upper_and_lower_passages(gurten):
    test = gurten.marks[0].combined.passage_test()
    assert seconds_past(test.mean, 9, 31) == pytest.approx(4.44, abs=0.1)
    assert (test.difference / ARCSEC, test.t) == pytest.approx((0.72, 4.8), abs=0.1)


def test_gurten_centring_deflection_and_laplace(gurten):
    shift, mark = gurten.centring, gurten.marks[0]
    found = [
        shift.latitude_rad,
        mark.parallax_rad,
        shift.convergence_rad,
        *(part.value for part in gurten.deflection),
    ]
    assert np.array(found) / ARCSEC == pytest.approx([0.22, 84.97, -0.51, 2.91, -0.42], abs=0.02)
    assert shift.longitude_rad / TIME_SECOND == pytest.approx(-0.047, abs=0.001)
    assert (mark.at_centre.value - mark.combined.result.value) / ARCSEC == pytest.approx(
        84.46, abs=0.02
    )
    assert mark.misclosure.value / ARCSEC == pytest.approx(0.17, abs=0.1)
    assert gurten.latitude.adopted and gurten.longitude.adopted


@pytest.mark.parametrize("name", ["gurten-1945-azimuth", "rigi-1949-latitude"])
def test_the_readme_quotes_the_station_value_that_is_printed(name):
    reduced = reduce_book(example(name))
    printed = reduced.station.determined[0].result.text(reduced.setup.units).removeprefix("+")
    assert printed in (Path(__file__).parents[3] / "README.md").read_text("utf-8")


def test_rigi_latitude_and_screw_value():
    latitude = reduce_book(example("rigi-1949-latitude")).station.latitude
    assert 41.65 < seconds_past(latitude.result.value, 47, 3) < 41.92
    assert latitude.result.sigma / ARCSEC == pytest.approx(0.08, abs=0.02)
    assert 78.79 <= latitude.families[0].constants[0].value / ARCSEC <= 78.82


def test_the_simulated_stations():
    marks = reduce_book(example("noise-free-azimuth")).station.marks
    assert math.degrees(marks[0].combined.result.value) == pytest.approx(
        123.456789, abs=0.05 / 3600
    )
    station = reduce_book(example("noise-free-position")).station
    found = [math.degrees(c.result.value) for c in (station.latitude, station.longitude)]
    assert found == pytest.approx([47.408333, 8.506944], abs=0.02 / 3600)


def test_nights_either_side_of_north_average_to_north():
    book = example("noise-free-azimuth").removed(("page", 0))
    page = book.pages[0].data
    for day_page, offset in ((0, -3), (1, 3)):
        book = book.with_page(page) if day_page else book
        for row, reading in ((0, 335 + 9 / 60 + 31.44 / 3600), (5, 155 + 9 / 60 + 17.44 / 3600)):
            turned = (reading - 123.456789 + offset / 3600) % 360
            book = book.updated(("page", day_page, "readings", row), {"horizontal": turned})
    result = reduce_book(book).station.marks[0].combined.result
    assert abs(centred(result.value)) < 0.02 * ARCSEC
    assert 0 <= result.value < math.tau


def test_signals_and_stars_together_give_the_longitude():
    """A signal that makes the clock's correction one second less than the stars do puts the
    station one second east of its adopted longitude."""
    book = example("hamburg-1904-equal-altitudes").removed(("page", 0))
    page = reduce_book(book).pages[0].page
    reading_s = 16 * 3600 + 49 * 60
    sent = dt.datetime(1858, 11, 17) + dt.timedelta(float(page.night.utc_mjd(reading_s + 128.961)))
    row = {"signal": f"{sent:%H:%M:%S.%f}", "time": "16 49 00"}
    station = reduce_book(
        book.with_page({"method": "time-signal", "date": page.date, "readings": [row]})
    ).station
    east_s = (station.longitude.result.value - page.night.site.longitude_rad) / TIME_SECOND
    assert east_s == pytest.approx(1.0, abs=0.005)


def test_typed_places_are_compared_with_the_catalogue():
    (_, typed, modern), _ = compare_places(example("hamburg-1904-equal-altitudes"))
    assert seconds_past(typed.value, 53, 32) == pytest.approx(52.11, abs=0.1)
    assert seconds_past(modern.value, 53, 32) == pytest.approx(52.6, abs=0.1)


@pytest.mark.parametrize(("latitude", "longitude"), [(46.9, 7.4), (-33.4, -70.6), (-0.2, 179.9999)])
def test_centring_is_the_geodesics(latitude, longitude):
    geod = pyproj.Geod(ellps="WGS84")
    centre, mark = (
        geod.fwd(longitude, latitude, 70, 25)[:2],
        geod.fwd(longitude, latitude, 200, 900)[:2],
    )
    shift = geodesy.centring(Site(latitude * DEGREE, longitude * DEGREE), 70 * DEGREE, 25)
    azimuth = 200 * DEGREE + shift.parallax_rad(200 * DEGREE, 900) + shift.convergence_rad
    assert abs(centred(azimuth - geod.inv(*centre, *mark)[0] * DEGREE)) < 0.005 * ARCSEC
    assert shift.latitude_rad == pytest.approx((centre[1] - latitude) * DEGREE, abs=0.001 * ARCSEC)


@pytest.mark.parametrize(
    ("code", "latitude", "longitude", "central"),
    [
        ("32632", 47.4, 8.5, 9),
        ("EPSG:32719", -33.4, -70.6, -69),
        ("31467", 50, 10, 9),
        ("2053", -26, 28, 29),
    ],
)
def test_grid_convergence_of_transverse_mercator_whichever_way_its_axes_point(
    code, latitude, longitude, central
):
    found = grid_bearing(code, Site(latitude * DEGREE, longitude * DEGREE), 1.0, None)
    textbook = math.atan(math.tan((longitude - central) * DEGREE) * math.sin(latitude * DEGREE))
    assert found.bearing_rad == pytest.approx(1.0 - textbook, abs=0.02 * ARCSEC)
    assert not found.outside


def test_projections_counted_from_paris_and_at_the_pole():
    paris = grid_bearing("27572", Site(46.8 * DEGREE, 2.33722917 * DEGREE), 1.0, None)
    assert paris.convergence_rad == pytest.approx(0, abs=0.01 * ARCSEC)
    antarctic = grid_bearing("3031", Site(-75 * DEGREE, 30 * DEGREE), 0.0, None)
    assert antarctic.bearing_rad == pytest.approx(30 * DEGREE, abs=0.01 * ARCSEC)


def test_the_grid_bearing_is_that_between_the_projected_points():
    mark = pyproj.Geod(ellps="WGS84").fwd(11.5, 47.0, 10, 30_000)[:2]
    (e1, n1), (e2, n2) = (pyproj.Proj(32632)(*point) for point in ((11.5, 47.0), mark))
    found = grid_bearing("32632", Site(47 * DEGREE, 11.5 * DEGREE), 10 * DEGREE, 30_000)
    assert found.bearing_rad == pytest.approx(math.atan2(e2 - e1, n2 - n1), abs=0.001 * ARCSEC)
    assert abs(found.chord_rad) > 10 * ARCSEC


@pytest.mark.parametrize("code", ["4326", "99999", "UTM"])
def test_what_is_no_projection_is_refused(code):
    with pytest.raises(InputError, match="EPSG code"):
        grid_bearing(code, Site(0.8, 0.1), 1.0, None)


def test_an_adopted_position_that_the_book_itself_refutes_is_remarked():
    book = example("noise-free-position")
    assert reduce_book(book).notices == []
    sun = example("noise-free-azimuth")
    book = book.with_page({**sun.pages[0].data, "clock": sun.table(("clock",))})
    assert [notice.code for notice in reduce_book(book).notices] == ["adopted-far-off"]
    assert "20″" in reduce_book(book).notices[0].message


def test_the_grid_bearing_of_a_mark_is_freed_of_the_deflection_of_the_vertical():
    """A mark is laid out on the ellipsoid, and sighted in space from a plumb line 30″ of longitude
    east of the normal. Its grid bearing must be that between the projected points."""
    latitude, longitude, distance_m = 47.0, 11.5, 2000.0
    mark = pyproj.Geod(ellps="WGS84").fwd(longitude, latitude, 70.0, distance_m)[:2]
    in_space = pyproj.Transformer.from_crs(4979, 4978, always_xy=True).transform
    sight = np.subtract(in_space(*mark, 0), in_space(longitude, latitude, 0))
    plumb_longitude = longitude + 30 / 3600
    phi, lam = np.radians([latitude, plumb_longitude])
    east = np.array([-np.sin(lam), np.cos(lam), 0])
    north = np.array([-np.sin(phi) * np.cos(lam), -np.sin(phi) * np.sin(lam), np.cos(phi)])
    astronomic_rad = math.atan2(sight @ east, sight @ north)

    # Any azimuth page will do, once its result is replaced by this one.
    station = {"latitude": latitude, "longitude": plumb_longitude, "projection": "32632"}
    station["geodetic"] = {"latitude": latitude, "longitude": longitude}
    setup = book_setup(book_of(station=station, marks={"Tower": {"distance": distance_m}}).head)
    page = reduce_book(example("noise-free-azimuth")).pages[0]
    results = [Result(quantities.AZIMUTH, astronomic_rad, subject="Tower")]
    page = replace(page, reduction=replace(page.reduction, results=results))
    found = station_values(setup, [page]).marks[0]

    on_grid = pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform
    eastward, northward = np.subtract(on_grid(*mark), on_grid(longitude, latitude))
    assert found.geodetic.value == pytest.approx(70 * DEGREE, abs=0.01 * ARCSEC)
    assert found.grid.bearing_rad == pytest.approx(
        math.atan2(eastward, northward), abs=0.01 * ARCSEC
    )


def test_centring_on_a_mountain_is_the_step_in_space():
    """At 4000 m, a step of 500 m subtends 0.01″ less than on the ellipsoid."""
    in_space = pyproj.Transformer.from_crs(4979, 4978, always_xy=True).transform
    shift = geodesy.centring(Site(46 * DEGREE, 8 * DEGREE, 4000.0), 0.0, 500.0)
    centre = in_space(8, 46 + shift.latitude_rad / DEGREE, 4000)
    assert math.dist(in_space(8, 46, 4000), centre) == pytest.approx(500, abs=0.002)
