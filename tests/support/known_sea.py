"""A known tide and a known bottom, and the pages that an observer would write of them.

Nothing here comes from Starpair or UTide. The tide is a sum of waves with the usual astronomical
arguments and first-order nodal terms; positions and sextant angles are pyproj's geodesics.
"""

import datetime as dt
import math

import erfa
import numpy as np
import pyproj

from starpair.report.results_json import results_json
from starpair.station.book_reduction import reduce_book
from support.books import book_of

GEOD = pyproj.Geod(ellps="WGS84")
START = dt.datetime(2026, 6, 1)
MEAN_M = 2.5
# Amplitude in metres and Greenwich phase in degrees.
NORTH_SEA = {
    "M2": (1.10, 312), "S2": (0.29, 20), "N2": (0.18, 286), "K2": (0.085, 18), "O1": (0.09, 240),
    "K1": (0.065, 35), "P1": (0.025, 40), "Q1": (0.025, 180), "M4": (0.07, 150),
}  # fmt: skip
ONE_TIDE_A_DAY = {"K1": (0.70, 100), "O1": (0.75, 40), "P1": (0.22, 95), "M2": (0.05, 10)}
# Multiples of the mean Sun's hour angle and of the longitudes of Moon, Sun and perigee; then a
# constant in degrees, and whose nodal terms apply.
_ARGUMENTS = {
    "M2": (2, -2, 2, 0, 0, "M2"), "S2": (2, 0, 0, 0, 0, None), "N2": (2, -3, 2, 1, 0, "M2"),
    "K2": (2, 0, 2, 0, 0, "K2"), "K1": (1, 0, 1, 0, -90, "K1"), "O1": (1, -2, 1, 0, 90, "O1"),
    "P1": (1, 0, -1, 0, 90, None), "Q1": (1, -3, 1, 1, 90, "O1"), "M4": (4, -4, 4, 0, 0, "M4"),
}  # fmt: skip
# f = a + b cos N + c cos 2N, and u = d sin N + e sin 2N in degrees.
_NODAL = {
    None: (1, 0, 0, 0, 0),
    "M2": (1.0, -0.037, 0, -2.14, 0),
    "M4": (1.001, -0.074, 0, -4.28, 0),
    "K1": (1.006, 0.115, -0.009, -8.86, 0.68),
    "O1": (1.009, 0.187, -0.015, 10.8, -1.34),
    "K2": (1.024, 0.286, 0.008, -17.74, 0.68),
}


def tide_m(hours, waves=NORTH_SEA, start=START):
    """The staff reading so many hours after the start, in UTC."""
    days = (start - dt.datetime(2000, 1, 1, 12)).total_seconds() / 86400 + np.asarray(hours) / 24
    centuries = days / 36525
    node = erfa.faom03(centuries)
    moon = erfa.faf03(centuries) + node
    angles = math.tau * days, moon, moon - erfa.fad03(centuries), moon - erfa.fal03(centuries)
    height = MEAN_M
    for name, (amplitude, phase) in waves.items():
        *multiples, constant, nodal = _ARGUMENTS[name]
        a, b, c, d, e = _NODAL[nodal]
        shift = constant - phase + d * np.sin(node) + e * np.sin(2 * node)
        argument = sum(n * angle for n, angle in zip(multiples, angles, strict=True))
        size = amplitude * (a + b * np.cos(node) + c * np.cos(2 * node))
        height = height + size * np.cos(argument + np.radians(shift))
    return height


def true_extremes(from_h, until_h, waves=NORTH_SEA):
    """(hour, "high" or "low", height), to the minute."""
    hours = np.arange(from_h, until_h, 1 / 60)
    heights = tide_m(hours, waves)
    turns = np.diff(np.sign(np.diff(heights)))
    return [
        (hours[k + 1], "high" if turns[k] < 0 else "low", heights[k + 1])
        for k in np.flatnonzero(turns)
    ]


def moment(hours, start=START):
    return start + dt.timedelta(seconds=round(float(hours) * 3600))


def gauge_page(hours, heights=None, **keys):
    heights = tide_m(hours) if heights is None else heights
    rows = [
        {"at": moment(hour), "height": round(float(height), 3)}
        for hour, height in zip(hours, heights, strict=True)
    ]
    return {"method": "tide-gauge", "date": START.date(), "gauge": "Pier", "readings": rows, **keys}


def extremes_page(extremes, **keys):
    rows = [
        {"at": moment(hour), "extreme": kind, "height": round(float(height), 3)}
        for hour, kind, height in extremes
    ]
    return gauge_page([], **{"readings": rows, **keys})


def logger_page(heights, minutes=60, start=START, **keys):
    series = {"from": start, "minutes": minutes, "heights": np.round(heights, 3).tolist()}
    return gauge_page([], **{"date": start.date(), "series": series, **keys})


def bottom_m(east, north):
    """Below a datum at 1.0 m on the staff."""
    return 1.0 - north / 180 + east / 900


class Bay:
    """The shore runs east and west, and the sea lies south of it. Places are metres from its
    middle, along geodesics."""

    DATUM_M = 1.0

    def __init__(self, latitude=54.2, longitude=7.9, seed=0, noise=0.0):
        """`noise` scales an observer's errors: 2′, 0.1 m, 3.5 m each way, a wandering boat."""
        self.origin, self.chance, self.noise = (
            (longitude, latitude),
            np.random.default_rng(seed),
            noise,
        )
        self.marks = {
            "Beacon": (-1200, 250),
            "Church": (0, 0),
            "Mill": (1300, 300),
            "Light": (100, 1000),
        }
        self.truth = []  # latitude, longitude and depth of every row that was made

    def degrees(self, east, north):
        azimuth, length = math.degrees(math.atan2(east, north)), math.hypot(east, north)
        longitude, latitude, _ = GEOD.fwd(*self.origin, azimuth, length)
        return latitude, longitude

    def _error(self, sigma):
        return float(self.chance.normal(0, sigma)) * self.noise

    def angles(self, east, north, marks=("Beacon", "Church", "Mill")):
        boat = self.degrees(east, north)[::-1]
        bearings = [GEOD.inv(*boat, *self.degrees(*self.marks[name])[::-1])[0] for name in marks]
        return [round(float(turn % 360) + self._error(2 / 60), 5) for turn in np.diff(bearings)]

    def line(self, name, start, end, hour, count=9, every=2, gnss=False, step_s=60):
        """Every so many rows is a fix."""
        rows, drift = [], np.zeros(2)
        step = (np.array(end, float) - start) / max(count - 1, 1)
        for k in range(count):
            drift += np.array([self._error(0.03), self._error(0.03)]) * np.hypot(*step)
            east, north = (start + k * step + drift).tolist()
            at = hour + k * step_s / 3600
            depth = bottom_m(east, north)
            sounded = depth + float(tide_m(at)) - self.DATUM_M + self._error(0.1)
            row = {"line": name, "time": f"{moment(at):%H %M %S}", "depth": round(sounded, 3)}
            if k % every == 0 and gnss:
                place = self.degrees(east + self._error(3.5), north + self._error(3.5))
                row |= {"latitude": round(place[0], 8), "longitude": round(place[1], 8)}
            elif k % every == 0:
                row |= {"marks": ["Beacon", "Church", "Mill"], "angles": self.angles(east, north)}
            rows.append(row)
            self.truth.append((*self.degrees(east, north), depth))
        return rows

    def lines(self, hour=8.0):
        """Two lines off the shore by sextant, and one across them by GNSS three hours later."""
        return [
            *self.line(1, (-300, -600), (-300, -1800), hour),
            *self.line(2, (250, -1800), (250, -600), hour + 0.25),
            *self.line(3, (-600, -1130), (600, -1130), hour + 3, gnss=True),
        ]

    def gauge(self, from_h=4, until_h=16, **keys):
        hours = np.arange(from_h, until_h + 0.01, 0.5)
        heights = tide_m(hours) + [self._error(0.02) for _ in hours]
        return gauge_page(hours, heights, **{"datum": self.DATUM_M, **keys})

    def page(self, rows, **keys):
        return {"method": "soundings", "date": START.date(), "draught": 0, "readings": rows, **keys}

    def book(self, *pages, **head):
        marks = {
            name: dict(zip(("latitude", "longitude"), self.degrees(*place), strict=True))
            for name, place in self.marks.items()
        }
        return book_of(*pages, **{"clock": {"utc_offset": 0}, "marks": marks, **head})


def apart_m(single, truth):
    return GEOD.inv(single["longitude"], single["latitude"], truth[1], truth[0])[2]


def pages_json(book):
    """As `reduce --json` gives them, with every working and plot built once."""
    reduced = reduce_book(book)
    for page in reduced.pages:
        page.reduction.working()
        page.reduction.plots()
    return results_json(reduced)["pages"]


def warned(page):
    """(code, row) of each warning of a page's JSON."""
    return [(warning["code"], warning["row"]) for warning in page["warnings"]]
