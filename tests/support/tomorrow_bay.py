"""The truth behind the example `simulated-2026-whole-survey`: a made-up bay across 180°.

`scripts/make_whole_survey.py` observes it, and the tests compare the reduced book with it. Nothing
here uses Starpair. A place is metres east and north of `ORIGIN`, along the geodesic from it, and a
time is hours from the midnight that begins `DAY` in `ZONE`.
"""

import datetime as dt
import math
from typing import NamedTuple

import numpy as np
from pyproj import Geod

EXAMPLE = "simulated-2026-whole-survey"
GEOD = Geod(ellps="WGS84")
ORIGIN = 180.0, -16.8
DAY, ZONE = dt.date(2026, 6, 16), "Pacific/Fiji"

STATION = "Pillar"
SET_UPS = "Pillar", "Base End", "East Head", "West Head"  # the others are only intersected
POINTS = {
    "Pillar": (-330, -40),
    "Base End": (390, -25),
    "East Head": (1010, 690),
    "West Head": (-980, 760),
    "Church": (60, -210),
    "Palm": (-800, 170),
    "Cairn": (820, 160),
}
XI_ARCSEC, ETA_ARCSEC = 3.5, -2.5  # the deflection of the vertical
DECLINATION_DEG, INCLINATION_DEG, FIELD_NT = 12.8, -37.4, 41400.0


def degrees_of(place):
    """Longitude and latitude."""
    return GEOD.fwd(*ORIGIN, math.degrees(math.atan2(*place)), math.hypot(*place))[:2]


def place_of(longitude_deg, latitude_deg):
    azimuth_deg, _, length_m = GEOD.inv(*ORIGIN, longitude_deg, latitude_deg)
    azimuth_rad = math.radians(azimuth_deg)
    return length_m * math.sin(azimuth_rad), length_m * math.cos(azimuth_rad)


def sight(start, end):
    """The geodetic azimuth in degrees, and the length in metres, between two places."""
    azimuth_deg, _, length_m = GEOD.inv(*degrees_of(start), *degrees_of(end))
    return azimuth_deg % 360, length_m


def plumb_line():
    """The station's astronomic longitude and latitude."""
    longitude_deg, latitude_deg = degrees_of(POINTS[STATION])
    eta_deg = ETA_ARCSEC / 3600 / math.cos(math.radians(latitude_deg))
    return longitude_deg + eta_deg, latitude_deg + XI_ARCSEC / 3600


def mark_azimuth_deg(mark):
    """Astronomic, by Laplace's equation."""
    laplace_deg = ETA_ARCSEC / 3600 * math.tan(math.radians(plumb_line()[1]))
    return sight(POINTS[STATION], POINTS[mark])[0] + laplace_deg


# Each wave's speed in degrees an hour, its amplitude in metres, and the time of one crest.
_WAVES = {
    "M2": (28.9841042, 0.58, 7.4),
    "S2": (30.0, 0.09, 7.2),
    "N2": (28.4397295, 0.13, 7.7),
    "K1": (15.0410686, 0.09, 5.0),
    "O1": (13.9430356, 0.05, 9.0),
}


class Gauge(NamedTuple):
    """`lead_h` and `ratio` compare its tide with that of the waves above."""

    name: str
    mean_level_m: float
    lead_h: float = 0.0
    ratio: float = 1.0

    @property
    def datum_m(self):
        """Mean low water springs, on the staff."""
        return self.mean_level_m - self.ratio * (_WAVES["M2"][1] + _WAVES["S2"][1])

    def height_m(self, hours):
        waves = (
            amplitude_m * np.cos(np.radians(speed * (hours + self.lead_h - crest_h)))
            for speed, amplitude_m, crest_h in _WAVES.values()
        )
        wind_m = 0.03 + 0.05 * np.sin(hours / 21)  # the same at both gauges
        return self.mean_level_m + self.ratio * sum(waves) + wind_m


PORT = Gauge("Old Port", 1.25)
JETTY = Gauge("Jetty", 1.84, lead_h=25 / 60, ratio=1.15)
SHOAL, BANK = (350, 690), (-400, 250)


def shore_m(east_m):
    """How far north the beach lies."""
    return 650 * (east_m / 1000) ** 4


def depth_m(place):
    """Below datum: a slope, a channel that winds in from the sea, a drying bank and a shoal."""
    east_m, north_m = place
    out_m = north_m - shore_m(east_m)
    channel_east_m = 40 - 150 * math.sin(north_m / 420)
    channel_m = 6.5 * math.exp(-(((east_m - channel_east_m) / 150) ** 2)) * math.tanh(out_m / 300)

    def hump(centre, east_width_m, north_width_m):
        east, north = (east_m - centre[0]) / east_width_m, (north_m - centre[1]) / north_width_m
        return math.exp(-(east**2) - north**2)

    bottom_m = 0.4 + 0.009 * out_m + 9e-6 * out_m**2 + channel_m
    bottom_m += (-0.9 - bottom_m) * hump(BANK, 240, 170)
    return bottom_m + (1.6 - bottom_m) * hump(SHOAL, 130, 120)


def bottom(place):
    if math.dist(place, SHOAL) < 150:
        return "Co"
    return "M" if depth_m(place) > 9 else "S"


class Cast(NamedTuple):
    """One sounding: where the boat truly was, and when."""

    line: str
    hours: float
    place: tuple[float, float]
    is_fix: bool


_CAST_S, _TURN_S, _CASTS_A_FIX, _APART_M = 20, 120, 4, 38


def _run(lines, start_h):
    """The helmsman wanders off each line, and the boat's speed varies a little."""
    casts, time_s = [], round(start_h * 3600)
    for name, start, end in lines:
        last = _CASTS_A_FIX * round(math.dist(start, end) / _APART_M / _CASTS_A_FIX)
        for k in range(last + 1):
            wander = 5 * math.sin(time_s / 70), 4 * math.sin(time_s / 95)
            place = np.add(start, np.subtract(end, start) * k / last) + wander
            casts.append(Cast(name, time_s / 3600, tuple(place.tolist()), k % _CASTS_A_FIX == 0))
            time_s += _CAST_S
        time_s += _TURN_S
    return casts


def main_lines():
    """Out and back, square to the beach, about the morning's high water."""
    lines = []
    for number, east_m in enumerate(range(-650, 651, 125), 1):
        ends = [(east_m, shore_m(east_m) + 70), (east_m, 980)]
        lines.append((str(number), *(ends if number % 2 else ends[::-1])))
    return _run(lines, 6.5)


def cross_lines():
    """Near low water, so that a wrong tide would show where they cross the others."""
    return _run([("A", (-690, 520), (690, 470)), ("B", (690, 880), (-690, 900))], 13.0)
