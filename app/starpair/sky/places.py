"""Geocentric apparent places, referred to the true equator and equinox as an almanac has them.

IAU 2006/2000A precession and nutation, proper motion, annual parallax and aberration, and the
Sun's light deflection, by ERFA's `apci13` and `atciq`. ERFA counts right ascension from the
intermediate origin; subtracting the equation of the origins refers it to the equinox.
The IERS celestial pole offsets (under 0.001″) are neglected, and so are radial velocities
except those of a book's own stars.
"""

from functools import lru_cache
from typing import NamedTuple, cast

import erfa
import numpy as np

from starpair.notation.constants import ARCSEC, TAU, Array, Floats
from starpair.sky.catalogue import HIPPARCOS_EPOCH, MAS, Catalogue, catalogue
from starpair.sky.names import SUN_INDEX

# Nutation is costly and smooth: interpolating over three hours is good to 0.0001″.
_NODES_A_DAY = 8
_SUN_RADIUS_RAD = 959.63 * ARCSEC  # at one astronomical unit


class Place(NamedTuple):
    """Numbers or arrays. `nearness` is 1 / distance in au: zero for a star."""

    ra_rad: Floats
    dec_rad: Floats
    nearness: Floats = 0.0

    @property
    def semidiameter_rad(self) -> Floats:
        """The Sun's; zero for a star."""
        return _SUN_RADIUS_RAD * self.nearness


@lru_cache(maxsize=4096)
def _node(number: int) -> Array:
    """ERFA's star-independent parameters as plain numbers, then the equation of the origins."""
    astrom, origins = erfa.ufunc.apci13(erfa.DJM0, number / _NODES_A_DAY)
    geocentric = [np.ravel(astrom[name]) for name in ("pmt", "eb", "eh", "em", "v", "bm1", "bpn")]
    unused = np.zeros(erfa.dt_eraASTROM.itemsize // 8 - sum(map(len, geocentric)))
    return np.concatenate([*geocentric, unused, [origins]])


def _interpolated(tt_mjd: Floats, columns: slice | int) -> Array:
    if isinstance(tt_mjd, float):  # for one instant, sorting out the nodes is most of the work
        number, share = divmod(tt_mjd * _NODES_A_DAY, 1)
        first, last = _node(int(number))[columns], _node(int(number) + 1)[columns]
        return cast(Array, first + share * (last - first))
    position = np.asarray(tt_mjd, float) * _NODES_A_DAY
    floors = np.floor(position)
    if floors.size and floors.max() - floors.min() < _NODES_A_DAY:  # one night needs no sorting
        numbers = np.arange(floors.min(), floors.max() + 1)
        which = (floors - numbers[0]).astype(int)
    else:
        numbers, which = np.unique(floors, return_inverse=True)
        which = which.reshape(position.shape)
    before, after = (np.array([_node(int(n) + k)[columns] for n in numbers]) for k in (0, 1))
    fraction = position - numbers[which]
    fraction = fraction[..., None] if isinstance(columns, slice) else fraction
    return before[which] + fraction * (after - before)[which]


def equation_of_origins_rad(tt_mjd: Floats) -> Floats:
    """Earth rotation angle minus Greenwich apparent sidereal time."""
    return _interpolated(tt_mjd, -1)


def _frame(tt_mjd: Floats) -> tuple[Floats, Floats]:
    values = _interpolated(tt_mjd, slice(None))
    astrom = np.ascontiguousarray(values[..., :-1]).view(erfa.dt_eraASTROM)[..., 0]
    return astrom, values[..., -1]


def apparent_place(index: Floats, tt_mjd: Floats, stars: Catalogue | None = None) -> Place:
    """The places of catalogue stars (or of the Sun, for SUN_INDEX); the arguments broadcast."""
    stars = stars or catalogue()
    astrom, origins = _frame(tt_mjd)
    astrom["pmt"] += 2000 - HIPPARCOS_EPOCH  # so that proper motion runs from the catalogue's epoch
    ra, dec = erfa.ufunc.atciq(
        stars.ra_rad[index],
        stars.dec_rad[index],
        stars.pm_ra_mas[index] * MAS / np.cos(stars.dec_rad[index]),
        stars.pm_dec_mas[index] * MAS,
        stars.parallax_mas[index] / 1000,
        stars.own.radial_km_s[index] if stars.own else 0.0,
        astrom,
    )
    place = Place((ra - origins) % TAU, dec, np.zeros_like(dec))
    is_sun = np.asarray(index) == SUN_INDEX
    if not is_sun.any():
        return place
    return Place(*(np.where(is_sun, *pair) for pair in zip(sun_place(tt_mjd), place, strict=True)))


def sun_place(tt_mjd: Floats) -> Place:
    """The Sun's centre, good to about 0.02″ from 1900 to 2100 and 0.05″ back to 1800."""
    heliocentric, barycentric, _ = erfa.ufunc.epv00(erfa.DJM0, tt_mjd)
    light_days = np.linalg.norm(heliocentric["p"], axis=-1, keepdims=True) / erfa.DC
    sun_velocity = barycentric["v"] - heliocentric["v"]
    distance, direction = erfa.ufunc.pn(-heliocentric["p"] - sun_velocity * light_days)
    astrom, origins = _frame(tt_mjd)
    direction = erfa.ufunc.ab(direction, astrom["v"], distance, astrom["bm1"])
    return _of_date(direction, distance, astrom, origins)


def moon_place(tt_mjd: Floats) -> Place:
    """The Moon's centre to about 20″: for keeping away from it, not for observing it."""
    distance, direction = erfa.ufunc.pn(erfa.ufunc.moon98(erfa.DJM0, tt_mjd)["p"])
    return _of_date(direction, distance, *_frame(tt_mjd))


def moon_hour_angle_rad(utc_mjd: Floats) -> Floats:
    """At Greenwich, to some seconds of time, for the tides of a whole year at once. UTC stands for
    both UT1 and TT, and the shorter nutation of IAU 2000B is used."""
    to_date = erfa.ufunc.c2i00b(erfa.DJM0, utc_mjd)
    moon = erfa.ufunc.rxp(to_date, erfa.ufunc.moon98(erfa.DJM0, utc_mjd)["p"])
    return erfa.ufunc.era00(erfa.DJM0, utc_mjd) - erfa.ufunc.c2s(moon)[0]


def precessed(ra_rad: Floats, dec_rad: Floats, tt_mjd: float) -> Place:
    """An ICRS direction turned to the equator of date and no more, for drawing charts."""
    return _of_date(erfa.ufunc.s2c(ra_rad, dec_rad), np.inf, *_frame(tt_mjd))


def _of_date(direction: Array, distance_au: Floats, astrom: Floats, origins: Floats) -> Place:
    ra, dec = erfa.ufunc.c2s(erfa.ufunc.rxp(astrom["bpn"], direction))
    return Place((ra - origins) % TAU, dec, 1 / distance_au)
