"""The finder's prisms, and where they point the telescope on a given night."""

import math
from dataclasses import dataclass

import erfa
import numpy as np

from starpair.notation.constants import ARCMIN, DEGREE, TAU, Array, centred
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction
from starpair.sky.catalogue import HIPPARCOS_EPOCH, MAS, catalogue
from starpair.sky.names import find_star
from starpair.sky.refraction import SET_RAD

FINDER_SIGMA_RAD = 0.5 * ARCMIN
LATITUDES_RAD = (15 * DEGREE, 75 * DEGREE)
_FARTHEST_MISS_RAD = 1.5 * DEGREE
_CONSTANTS = ("finder.p1", "finder.p2", "finder.s")


def finder_stars() -> Array:
    return np.array([find_star(name).index for name in ("alpha UMi", "beta UMi")])


@dataclass(frozen=True)
class Finder:
    """The polar distances of Polaris and β UMi, and the latter's excess in right ascension."""

    p1_rad: float
    p2_rad: float
    s_rad: float

    @classmethod
    def of_places(cls, ra_rad: Array, dec_rad: Array) -> "Finder":
        p1_rad, p2_rad = (TAU / 4 - dec_rad).tolist()
        return cls(p1_rad, p2_rad, float(ra_rad[1] - ra_rad[0]) % TAU)

    @classmethod
    def of_epoch(cls, year: float) -> "Finder":
        """Built for the mean places of an epoch."""
        stars, index, years = catalogue(), finder_stars(), year - HIPPARCOS_EPOCH
        ra, dec = stars.ra_rad[index], stars.dec_rad[index]
        moved = erfa.s2c(
            ra + stars.pm_ra_mas[index] * MAS * years / np.cos(dec),
            dec + stars.pm_dec_mas[index] * MAS * years,
        )
        return cls.of_places(*erfa.c2s(moved @ erfa.pmat06(*erfa.epj2jd(year)).T))

    @property
    def vectors(self) -> Array:
        """The two stars, with the pole on the third axis and Polaris over the first."""
        return erfa.s2c([0.0, self.s_rad], [TAU / 4 - self.p1_rad, TAU / 4 - self.p2_rad])

    def aim(self, vectors: Array) -> Array:
        """Where the telescope points when the two stars stand there, in any right-handed frame."""
        return _triad(self.vectors)[:, 2] @ _triad(vectors)

    def miss_rad(self, sky: "Finder") -> tuple[float, float]:
        """ξ, from the pole towards Polaris, and η, towards 6 h more of right ascension."""
        along, across, _ = np.arcsin(self.aim(sky.vectors)).tolist()
        return along, across


def _triad(vectors: Array) -> Array:
    """Polaris, the normal of the great circle through both stars, and the third axis."""
    normal = np.cross(*vectors)
    normal /= np.linalg.norm(normal)
    return np.array([vectors[0], normal, np.cross(vectors[0], normal)])


@dataclass(frozen=True)
class Setting:
    """The finder set on the pole. Without a time it is taken to have hit it."""

    row: Row
    azimuth_rad: float
    zenith_rad: float
    hour_angle_rad: float | None = None  # of Polaris


def page_finder(page: Page, sky: Finder, out: Reduction) -> Finder | None:
    given, epoch = [page.settings[key] for key in _CONSTANTS], page.settings["finder.epoch"]
    if None in given and (epoch is None or any(given)):
        key = _CONSTANTS[given.index(None)] if any(given) else "finder.epoch"
        message = "needs the finder's epoch, or else all three of p₁, p₂ and s"
        out.warn("missing", message, key=key, level="needs", table="page")
        return None
    finder = Finder.of_epoch(epoch) if None in given else Finder(*given)
    near = 0 < finder.p1_rad < 3 * DEGREE and abs(finder.p2_rad - sky.p2_rad) < 2 * DEGREE
    if not near or math.hypot(*finder.miss_rad(sky)) > _FARTHEST_MISS_RAD:
        message = "no finder has these constants: p₁ is about 1°, p₂ about 15° 40′ and s about 13 h"
        out.warn("finder-constants", message, key="finder.p1", level="error", table="page")
        return None
    return finder


def find_setting(
    page: Page, finder: Finder, row: Row, miss_rad: float, out: Reduction
) -> Setting | None:
    night = page.night
    if row["time"] is None:
        if miss_rad > 2 * FINDER_SIGMA_RAD and row.use:
            message = (
                f"needs the time: the finder misses the pole by {page.units.angle(miss_rad, -1)}"
            )
            out.warn("finder-untimed", message, row.index, "time", level="needs")
        uncorrected = Setting(row, 0.0, TAU / 4 - night.site.latitude_rad)
        return None if miss_rad > 2 * FINDER_SIGMA_RAD else uncorrected
    if not page.correction.known and night.keeps != "utc" and not out.notices:
        message = "no correction is known for this clock, so it is taken as zero"
        out.warn("no-clock-correction", message, table="page")
    reading_s = page.unwrapped(row["time"])
    seen = night.observe(finder_stars(), reading_s + page.correction.at(reading_s))
    if row.use and seen.zenith_distance_rad[1] > SET_RAD:
        message = "β UMi is below the horizon then; check the date, time and zone"
        out.warn("below-horizon", message, row.index, "time")
    # East, north and up are right-handed, so the angle from east is 90° less the azimuth.
    heights = TAU / 4 - page.weather.refracted_rad(seen.zenith_distance_rad)
    from_east, height = erfa.c2s(finder.aim(erfa.s2c(TAU / 4 - seen.azimuth_rad, heights)))
    return Setting(
        row,
        centred(TAU / 4 - float(from_east)),
        TAU / 4 - float(height),
        float(seen.hour_angle_rad[0]),
    )
