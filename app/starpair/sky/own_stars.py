"""A user's own stars, and the catalogue that results from adding them to the program's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import erfa
import numpy as np

from starpair.notation.constants import ARCSEC, Array
from starpair.sky.catalogue import HIPPARCOS_EPOCH, MAS, Catalogue, OwnColumns, catalogue

_KM_S_IN_AU_A_YEAR = erfa.DAU / 1000 / (erfa.DJY * erfa.DAYSEC)
# Two modern places of one star agree far better than this, unless it has a companion.
_SAME_PLACE_RAD = 3 * ARCSEC
# A source that is fainter by more is the catalogue star's companion.
_SAME_STAR_MAGNITUDES = 1.5


class OwnStar(NamedTuple):
    """ICRS at the Julian `epoch`. `pm_ra_mas` includes cos δ, and the errors are those of one
    coordinate: `sigma_mas` at the epoch, growing by `drift_mas` a year."""

    name: str
    ra_rad: float
    dec_rad: float
    epoch: float
    pm_ra_mas: float
    pm_dec_mas: float
    parallax_mas: float
    radial_km_s: float | None
    magnitude: float
    sigma_mas: float
    drift_mas: float


def _column(own: Sequence[OwnStar], name: str) -> Array:
    return np.array([getattr(star, name) for star in own], float)


def _axes(ra_rad: Array, dec_rad: Array) -> tuple[Array, Array, Array]:
    """Unit vectors towards the stars, and to the east and north of them."""
    outward = erfa.ufunc.s2c(ra_rad, dec_rad)
    east = np.stack([-np.sin(ra_rad), np.cos(ra_rad), np.zeros_like(ra_rad)], axis=-1)
    return outward, east, np.cross(outward, east)


def _at_catalogue_epoch(own: Sequence[OwnStar]) -> dict[str, Array]:
    """Each star moved along a straight line in space, which is the model of ERFA's `pmpx` that
    carries it on to the date. Lengths are in units of the star's distance at its own epoch."""
    outward, east, north = _axes(_column(own, "ra_rad"), _column(own, "dec_rad"))
    parallax_mas = _column(own, "parallax_mas")
    radial_km_s = np.nan_to_num(_column(own, "radial_km_s"))
    velocity = MAS * (
        east * _column(own, "pm_ra_mas")[:, None]
        + north * _column(own, "pm_dec_mas")[:, None]
        + outward * (radial_km_s / _KM_S_IN_AU_A_YEAR * parallax_mas)[:, None]
    )
    position = outward + velocity * (HIPPARCOS_EPOCH - _column(own, "epoch"))[:, None]
    ra_rad, dec_rad, distance = erfa.ufunc.p2s(position)
    outward_mas, east_mas, north_mas = (
        np.sum(velocity * axis, axis=1) / MAS for axis in _axes(ra_rad, dec_rad)
    )
    outward_au = np.divide(outward_mas, parallax_mas, np.zeros(len(own)), where=parallax_mas > 0)
    return {
        "ra_rad": erfa.ufunc.anp(ra_rad),
        "dec_rad": dec_rad,
        "pm_ra_mas": east_mas / distance,
        "pm_dec_mas": north_mas / distance,
        "parallax_mas": parallax_mas / distance,
        "radial_km_s": outward_au * _KM_S_IN_AU_A_YEAR,
    }


def _catalogue_vectors(index: Array | int, epoch: float) -> Array:
    stars = catalogue()
    outward, east, north = _axes(stars.ra_rad[index], stars.dec_rad[index])
    motion = east * stars.pm_ra_mas[index, None] + north * stars.pm_dec_mas[index, None]
    return outward + motion * MAS * (epoch - HIPPARCOS_EPOCH)


def apart_rad(star: OwnStar, index: int) -> float:
    """From a catalogue star, at the own star's epoch."""
    own = erfa.ufunc.s2c(star.ra_rad, star.dec_rad)
    return float(erfa.ufunc.sepp(own, _catalogue_vectors(index, star.epoch)))


def catalogue_indices(own: Sequence[OwnStar], named: Mapping[int, int]) -> list[int]:
    """Each star's index: that of the catalogue star which it repeats, or a new one past the end.
    `named` has those that their names settle, by their position in `own`."""
    stars, moved = catalogue(), _at_catalogue_epoch(own)
    # A wide first cut, since a star without a motion may have been anywhere near in 1991.
    reach_rad = 400 * ARCSEC
    order = np.argsort(stars.dec_rad)
    firsts, lasts = (
        np.searchsorted(stars.dec_rad[order], moved["dec_rad"] + side * reach_rad)
        for side in (-1, 1)
    )
    vectors = erfa.ufunc.s2c(stars.ra_rad, stars.dec_rad)[order]
    matches = []
    for k, vector in enumerate(erfa.ufunc.s2c(moved["ra_rad"], moved["dec_rad"])):
        band = slice(firsts[k], lasts[k])
        for index in order[band][vectors[band] @ vector > np.cos(reach_rad)].tolist():
            apart = apart_rad(own[k], index)
            as_bright = own[k].magnitude < stars.magnitude[index] + _SAME_STAR_MAGNITUDES
            if apart < _SAME_PLACE_RAD and as_bright:
                matches.append((apart, k, index))
    found, taken = dict(named), set(named.values())
    for _, k, index in sorted(matches):
        if k not in found and index not in taken:
            found[k] = index
            taken.add(index)
    new = iter(range(len(stars.hip), len(stars.hip) + len(own)))
    return [found[k] if k in found else next(new) for k in range(len(own))]


def extended_catalogue(own: Sequence[OwnStar], indices: Sequence[int]) -> Catalogue:
    """The catalogue with the own stars at their indices. Its designations stay as they are."""
    stars, moved = catalogue(), _at_catalogue_epoch(own)
    count = max(len(stars.hip), max(indices) + 1)

    def padded(column: Array) -> Array:
        return np.pad(column, (0, count - len(column)))

    def merged(column: Array, values: Array) -> Array:
        column = padded(column.astype(float))
        column[list(indices)] = values
        return column

    zeros, radial_km_s = np.zeros(count), moved.pop("radial_km_s")
    moved |= {name: _column(own, name) for name in ("magnitude", "sigma_mas", "drift_mas")}
    columns = {name: merged(getattr(stars, name), values) for name, values in moved.items()}
    for name in ("hip", "in_gaia", "miss_mas", "double"):
        columns[name] = padded(getattr(stars, name))
    own_columns = OwnColumns(
        epoch=merged(zeros + np.nan, _column(own, "epoch")),
        radial_km_s=merged(zeros, radial_km_s),
        has_radial=merged(zeros, np.isfinite(_column(own, "radial_km_s"))) > 0,
    )
    return replace(stars, own=own_columns, **columns)  # type: ignore[arg-type]
