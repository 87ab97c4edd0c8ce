"""The finder's prisms, and where they point the telescope when the two stars are set."""

from dataclasses import dataclass

import erfa
import numpy as np

from starpair.notation.constants import ARCMIN, DEGREE, TAU, Array
from starpair.sky.catalogue import HIPPARCOS_EPOCH, MAS, catalogue
from starpair.sky.names import find_star

FINDER_SIGMA_RAD = 0.5 * ARCMIN
LATITUDES_RAD = (15 * DEGREE, 75 * DEGREE)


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
