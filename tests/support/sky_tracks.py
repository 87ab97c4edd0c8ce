"""Known truth for the star methods: stations, their clocks, and where astropy puts the stars."""

import datetime as dt
import math
from dataclasses import dataclass, field
from functools import cache, cached_property

import erfa
import numpy as np
from astropy.coordinates import get_sun
from astropy.time import Time
from numpy.polynomial import chebyshev

from starpair.sky.catalogue import DOUBTFUL_RAD, catalogue
from support import truth

ARCSEC = math.radians(1 / 3600)
WEATHER = {"temperature": 8.0, "pressure": 960.0, "humidity": 40.0}
SUN = -1
POLE_STARS = (11767, 104382)  # the HIP numbers of Polaris and σ Octantis
_REACH_S = 3 * 3600
_NODES = chebyshev.chebpts1(12)


@cache
def _stars():
    stars = catalogue()
    bright = np.flatnonzero(stars.magnitude < 4.9)
    poles = np.flatnonzero(np.isin(stars.hip, POLE_STARS))
    return np.union1d(bright[stars.sigma_rad(bright, 2026) <= DOUBTFUL_RAD], poles)


@cache
def _tracks(latitude, longitude, utc):
    """Polynomials in time for the (north, east, up) of each star and, last, the Sun; and for
    sidereal and mean time. They follow astropy within 0.0001″."""
    mjd = Time(utc).mjd + _NODES * _REACH_S / 86400
    where = truth.location(latitude, longitude, 400.0)
    stars, sun = truth.horizon(_stars(), mjd[:, None], where), truth.horizon("sun", mjd, where)
    a, z = (np.column_stack(both) for both in zip(stars, sun, strict=True))
    vectors = np.stack([np.sin(z) * np.cos(a), np.sin(z) * np.sin(a), np.cos(z)], axis=-1)
    fitted = chebyshev.chebfit(_NODES, vectors.reshape(len(mjd), -1), 11).reshape(vectors.shape)
    time, sidereal_s = truth.utc(mjd), truth.sidereal_s(mjd, where)
    greenwich_s = erfa.gst06a(time.ut1.jd1, time.ut1.jd2, time.tt.jd1, time.tt.jd2) / ARCSEC / 15
    mean_s = time.ut1.mjd % 1 * 86400 + sidereal_s - greenwich_s
    clocks = {
        keeps: chebyshev.chebfit(_NODES, np.unwrap(seconds, period=86400), 3)
        for keeps, seconds in (("sidereal", sidereal_s), ("mean", mean_s))
    }
    return fitted, clocks


@dataclass(frozen=True)
class Scene:
    """A station around one instant. Times `t` are seconds from `utc`, up to three hours."""

    name: str
    latitude: float
    longitude: float
    utc: str
    keeps: str = "utc"
    zone_h: float = 0.0
    correction_s: float = 0.0
    rate_s_per_day: float = field(default=0.0, kw_only=True)

    @property
    def _tracks(self):
        return _tracks(self.latitude, self.longitude, self.utc)

    @cached_property
    def sun_radius(self):
        return 959.63 * ARCSEC / get_sun(Time(self.utc)).distance.au

    def vector(self, star, t):
        """North, east and up, last, for a star or for a slice of them."""
        terms = self._tracks[0][:, star]
        powers = chebyshev.chebvander(np.asarray(t) / _REACH_S, 11)
        return (powers @ terms.reshape(len(terms), -1)).reshape(np.shape(t) + terms.shape[1:])

    def direction(self, star, t):
        """Azimuth and true zenith distance in radians."""
        north, east, up = np.moveaxis(self.vector(star, t), -1, 0)
        return np.arctan2(east, north) % math.tau, np.arctan2(np.hypot(north, east), up)

    def everything(self, t):
        return self.direction(slice(0, -1), t)

    def star_near(self, azimuth_deg, zenith_deg, t):
        a, z = math.radians(azimuth_deg), math.radians(zenith_deg)
        wanted = [math.sin(z) * math.cos(a), math.sin(z) * math.sin(a), math.cos(z)]
        return int(np.argmax(self.vector(slice(0, -1), t) @ wanted))

    def when(self, function, target, t):
        """The time near `t` at which a function of time takes a value."""
        t = np.zeros(np.shape(target)) + t
        for _ in range(9):
            now, later = function(np.array([t, t + 1]))
            t = t + (target - now) / (later - now)
        assert np.all(np.abs(target - now) < 1e-4 * ARCSEC), "the star never gets there"
        return t

    def correction_at(self, t):
        day_s = 86164.09 if self.keeps == "sidereal" else 86400
        return self.correction_s + self.rate_s_per_day * t / day_s

    def reading_s(self, t):
        if self.keeps == "utc":
            start = dt.datetime.fromisoformat(self.utc)
            true_s = start.hour * 3600 + start.minute * 60 + self.zone_h * 3600 + t
        else:
            true_s = chebyshev.chebval(t / _REACH_S, self._tracks[1][self.keeps])
        return (true_s - self.correction_at(t)) % 86400

    def reading(self, t):
        minutes, seconds = divmod(round(float(self.reading_s(t)), 5), 60)
        return f"{int(minutes // 60):02} {int(minutes % 60):02} {seconds:08.5f}"

    def date(self, t):
        """Of a page whose first reading is at `t`."""
        ahead_h = self.zone_h if self.keeps == "utc" else self.longitude / 15
        ahead_s = t - (43200 if self.keeps == "sidereal" else self.correction_s)
        moment = dt.datetime.fromisoformat(self.utc) + dt.timedelta(hours=ahead_h, seconds=ahead_s)
        return moment.date()

    def head(self, finds=(), **instrument):
        """The book's head. What the page `finds` starts several arcminutes off, or unknown."""
        clock = {"keeps": self.keeps, "correction": self.correction_s}
        if self.rate_s_per_day:
            clock |= {"rate": self.rate_s_per_day, "at": self.reading(0.0)}
        latitude, longitude = self.latitude + 0.11 * ("latitude" in finds), self.longitude
        if self.keeps == "utc":
            clock["utc_offset"] = self.zone_h
            longitude = (longitude + 0.09 * ("time" in finds) + 180) % 360 - 180
        elif "time" in finds:
            del clock["correction"]
        station = {"latitude": latitude, "longitude": longitude, "height": 400.0}
        return {"station": station, "clock": clock, "instrument": instrument}


def star_name(star):
    return "Sun" if star == SUN else f"HIP {catalogue().hip[_stars()[star]]}"


def star_number(name):
    """The inverse of `star_name`."""
    if name == "Sun":
        return SUN
    return int(np.flatnonzero(catalogue().hip[_stars()] == int(name.removeprefix("HIP ")))[0])


def place_sigma_rad(star, year):
    if star == SUN:
        return 0.0
    stars, index = catalogue(), _stars()[star]
    return math.hypot(stars.sigma_rad(index, year), stars.orbit_sigma_rad(index, year))


def refracted(zenith):
    """The zenith distance at which a true one is seen, in `WEATHER`."""
    a, b = erfa.refco(WEATHER["pressure"], WEATHER["temperature"], WEATHER["humidity"] / 100, 0.574)
    seen = zenith
    for _ in range(6):
        seen = zenith - a * np.tan(seen) - b * np.tan(seen) ** 3
    return seen


ZURICH = Scene("summer time", 47.408, 8.507, "2021-08-10 21:00", "utc", 2, -0.35)
SANTIAGO = Scene("south, sidereal 0 h", -33.45, -70.66, "2019-10-21 02:35", "sidereal", 0, 71.3)
QUITO = Scene("-0 13, mean midnight", -13 / 60, -78.51, "2016-03-05 05:05", "mean", 0, -23.4)
TAVEUNI = Scene("180, new year", -16.8, 179.97, "2020-12-31 11:50", "utc", 12, 1.25)
DELHI = Scene("half-hour zone, midnight", 28.6, 77.2, "2018-05-20 18:20", "utc", 5.5, 0.0)
TROMSO = Scene("arctic, clock hours off", 69.65, 18.96, "1998-01-14 17:00", "sidereal", 0, 30000.0)
PERTH = Scene("mean clock hours off", -31.95, 115.86, "2005-06-09 14:00", "mean", 0, -19000.0)
SCENES = (ZURICH, SANTIAGO, QUITO, TAVEUNI, DELHI, TROMSO, PERTH)
DAYS = (
    Scene("northern afternoon", 50.1, 17.0, "2011-05-30 14:30", "utc", 2, 0.4),
    Scene("southern morning", -34.9, 138.6, "2020-11-02 22:30", "utc", 10.5, 0.0),
    Scene("mean clock hours off", -13 / 60, -78.51, "2016-03-05 20:30", "mean", 0, 9000.0),
)
