"""Whole survey books, made from true points on the ellipsoid with pyproj.

Sights are straight lines in space, taken in each station's own horizon, so that nothing here
shares a formula with the reduction. The books say that there is no refraction. Directions go to
the mark's foot on the ellipsoid, since the reduction neglects the skew of the normals (up to 0.1″
for each kilometre of the mark's height).
"""

import math
import random

from pyproj import Geod, Transformer

from starpair.book.book import Book

GEOD = Geod(ellps="WGS84")
FOOT_M = 0.3048
SIGMAS = {"direction_sigma": 2, "vertical_sigma": 4, "distance_sigma": 0.004, "distance_ppm": 0}
INSTRUMENT_HEIGHT_M, TARGET_HEIGHT_M = 1.5, 2.1

# The azimuth in degrees and the distance in metres from the site, and the height.
LAYOUT = {
    "A": (250, 1500, 410.0),
    "B": (140, 1300, 455.0),
    "C": (60, 1700, 520.0),
    "D": (340, 1400, 380.0),
    "E": (10, 200, 470.0),
    "Spire": (100, 3000, 600.0),
}
HELD = ("A", "B")
STATIONS = "ABCDE"


def true_points(latitude, longitude):
    """Latitude and longitude in degrees, and height, by name."""
    points = {}
    for name, (azimuth, distance_m, height_m) in LAYOUT.items():
        point_longitude, point_latitude, _ = GEOD.fwd(longitude, latitude, azimuth, distance_m)
        points[name] = (point_latitude, point_longitude, height_m)
    return points


def true_sights(points):
    """Azimuth and zenith distance in degrees, and slope distance, by station and mark."""
    sights = {}
    for at in STATIONS:
        latitude, longitude, height_m = points[at]
        horizon = Transformer.from_pipeline(
            "+proj=pipeline +step +proj=cart +ellps=WGS84 +step +proj=topocentric +ellps=WGS84 "
            f"+lat_0={latitude} +lon_0={longitude} +h_0={height_m + INSTRUMENT_HEIGHT_M}"
        )
        for mark, (mark_latitude, mark_longitude, mark_m) in points.items():
            if mark != at:
                east, north, up = horizon.transform(
                    mark_longitude, mark_latitude, mark_m + TARGET_HEIGHT_M
                )
                foot_east, foot_north, _ = horizon.transform(mark_longitude, mark_latitude, 0)
                sights[at, mark] = (
                    math.degrees(math.atan2(foot_east, foot_north)),
                    math.degrees(math.atan2(math.hypot(east, north), up)),
                    math.hypot(east, north, up),
                )
    return sights


def survey_book(points, sights, *, seed=None, gon_and_feet=False):
    """One round in one face at each station; without a `seed`, free of noise."""
    chance = random.Random(seed or 0)

    def noise(sigma):
        return 0.0 if seed is None else chance.gauss(0, sigma)

    def angle(degrees, sigma_arcsec):
        degrees = (degrees + noise(sigma_arcsec) / 3600) % 360
        return degrees / 0.9 if gon_and_feet else degrees

    def length(metres):
        return f"{metres / FOOT_M:.5f} ft" if gon_and_feet else metres

    zeros = {at: chance.uniform(0, 360) for at in STATIONS}
    rows = {at: [] for at in STATIONS}
    for (at, mark), (azimuth, zenith, slope_m) in sights.items():
        row = {
            "mark": mark,
            "face": 1,
            "horizontal": angle(azimuth - zeros[at], SIGMAS["direction_sigma"]),
            "vertical": angle(zenith, SIGMAS["vertical_sigma"]),
            "target_height": length(TARGET_HEIGHT_M),
        }
        if mark in STATIONS:
            row["slope_distance"] = length(slope_m + noise(SIGMAS["distance_sigma"]))
        rows[at].append(row)
    book = Book.new(
        instrument={**SIGMAS, "circle_unit": "gon" if gon_and_feet else "deg"},
        network={"refraction": 0},
        points={
            name: {"latitude": latitude, "longitude": longitude, "height": length(height_m)}
            for name, (latitude, longitude, height_m) in points.items()
            if name in HELD
        },
    )
    for at, readings in rows.items():
        page = {"method": "directions", "at": at, "instrument_height": length(INSTRUMENT_HEIGHT_M)}
        book = book.with_page({**page, "readings": readings})
    return book


def miss(point, truth):
    """The azimuth in radians and the distance in metres from an adjusted point to its truth."""
    latitude, longitude = (
        math.degrees(point.coordinates[k].value) for k in ("latitude", "longitude")
    )
    azimuth, _, distance_m = GEOD.inv(longitude, latitude, truth[1], truth[0])
    return math.radians(azimuth), distance_m
