"""The stars to magnitude 6.5, as columns of numbers. docs/catalogue.md says how they are made."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import starpair_data
from starpair.notation.constants import ARCSEC, Array, Floats

HIPPARCOS_EPOCH = 1991.25
GAIA_EPOCH = 2016.0
MAS = ARCSEC / 1000
DOUBTFUL_RAD = 0.15 * ARCSEC
SOURCE = "Hipparcos 2, with proper motions from the Hipparcos and Gaia DR3 positions"
# Radial velocities are not in the catalogue; 30 km/s, in au a year, stands for a typical one.
_TYPICAL_RADIAL_AU = 6.3
# Polaris circles a companion in 30 years. Hipparcos took three years of that for proper motion,
# so the error grows each year. Both figures are estimates, set to give 0.15″ in all in 2027.
_POLARIS_HIP, _POLARIS_ORBIT_MAS, _POLARIS_DRIFT_MAS = 11767, 30.0, 3.9


class Designations(NamedTuple):
    proper: str
    bayer: str
    flamsteed: str
    variable: str
    hd: str
    constellation: str


class OwnColumns(NamedTuple):
    """What only a book's own stars have. `epoch`, at which a place was given, is NaN for others."""

    epoch: Array
    radial_km_s: Array
    has_radial: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Catalogue:
    """One entry in each column for each star; a star is known by its index here.

    Positions are ICRS at epoch 1991.25; `pm_ra_mas` includes cos δ.
    """

    hip: NDArray[np.int32]
    hr: NDArray[np.int16]  # in the Yale Bright Star Catalogue; 0 for a star that is not
    ra_rad: Array
    dec_rad: Array
    pm_ra_mas: Array
    pm_dec_mas: Array
    parallax_mas: Array
    magnitude: Array
    in_gaia: NDArray[np.bool_]
    miss_mas: Array
    double: NDArray[np.bool_]
    sigma_mas: Array
    drift_mas: Array
    lines_rad: Array  # constellation figures: (segment, end, right ascension and declination)
    designations: tuple[Designations, ...]
    genitives: dict[str, str]
    own: OwnColumns | None = None

    def sigma_rad(self, index: Floats, year: float) -> Floats:
        """The uncertainty of a star's place, which grows away from the epochs of measurement."""
        last = np.where(self.in_gaia[index], GAIA_EPOCH, HIPPARCOS_EPOCH)
        years = np.maximum(np.maximum(HIPPARCOS_EPOCH - year, year - last), 0)
        motion_mas = np.hypot(self.pm_ra_mas[index], self.pm_dec_mas[index])
        radial_au: Floats = _TYPICAL_RADIAL_AU
        if self.own:
            epoch = self.own.epoch[index]
            years = np.where(np.isnan(epoch), years, np.abs(year - epoch))
            radial_au = np.where(self.own.has_radial[index], 0.0, radial_au)
        perspective = motion_mas * self.parallax_mas[index] * MAS * radial_au * years**2
        drift = self.drift_mas[index] * years
        return np.sqrt(self.sigma_mas[index] ** 2 + drift**2 + perspective**2) * MAS

    def orbit_sigma_rad(self, index: Floats, year: float) -> Floats:
        """What an orbit that the catalogue leaves out adds to that. Only Polaris' is counted."""
        drift_mas = _POLARIS_DRIFT_MAS * (year - HIPPARCOS_EPOCH)
        return (self.hip[index] == _POLARIS_HIP) * np.hypot(_POLARIS_ORBIT_MAS, drift_mas) * MAS


@cache
def catalogue() -> Catalogue:
    with np.load(starpair_data.CATALOGUE) as file:
        columns = dict(file)
    stars, constellations = (
        [line.split("|") for line in columns.pop(key).tobytes().decode().split("\n")]
        for key in ("designations", "constellations")
    )
    return Catalogue(
        **columns,
        designations=tuple(map(Designations._make, stars)),
        genitives=dict(constellations),
    )
