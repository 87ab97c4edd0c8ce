"""What the altitude method adds to a page: the clock's error, warnings and sensitivities."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from starpair.adjustment.means import balanced_weights
from starpair.errors import Notice
from starpair.methods.azimuth.altitudes import Altitudes
from starpair.notation import printing
from starpair.notation.constants import ARCMIN, Array
from starpair.reduction import error_sources, quantities, slips
from starpair.reduction.budget import Sensitivity, line
from starpair.reduction.page import Page
from starpair.reduction.results import Assumption, Reduction, Result
from starpair.reduction.stars.target_checks import check_heights

# In middle latitudes the gain passes this about an hour and a half from the meridian.
WEAK_GAIN = 4.0
# A watch may well be some minutes out; more suggests a wrong zone, star or vertical reading.
_LIKELY_CLOCK_ERROR_S = 20 * 60.0
_CLEAR_CHANGE_RAD = 5 * ARCMIN  # of z between two rows, beyond what an index error explains
# It rests on the adopted longitude and takes up all errors of z, so no other page is given it.
IMPLIED_CORRECTION = replace(quantities.CLOCK_CORRECTION, decimals=1)


def with_altitudes(found: Reduction, altitudes: Altitudes, flagged: Array) -> Reduction:
    """The page's azimuths, with what else the altitudes tell. `flagged` is by star row."""
    if not found.results:
        return found
    seen, signs = altitudes.seen, altitudes.measured.signs
    good = seen.used & ~flagged
    used = np.flatnonzero(good if good.any() else seen.used)
    sides = np.sign(altitudes.direction.dz_dt)
    weights = balanced_weights(list(zip(sides[used].tolist(), signs[used].tolist(), strict=True)))
    correction_s = float(weights @ seen.mean(seen.sighting.correction_s)[used])
    remark = "implied by the altitudes and the station's position; the azimuth does not rest on it"
    results = [Result(IMPLIED_CORRECTION, correction_s, count=len(used), remark=remark)]
    if altitudes.mark_zenith_point_rad is not None:
        remark = "from the mark in both faces"
        results.append(
            Result(quantities.ZENITH_POINT, altitudes.mark_zenith_point_rad, remark=remark)
        )
    notices = [
        *check_heights(seen.page, seen.rows, altitudes.measured.true_rad, refracted=True),
        *_check_gain(altitudes, used),
        *_check_clock(float(weights @ altitudes.late_s[used])),
        *_check_side(altitudes, used),
    ]
    assumptions = []
    if not altitudes.zenith_point_known and len(set(signs[used].tolist())) == 2:
        message = "the vertical circle's index error is not known; it cancels between the faces"
        assumptions.append(Assumption("index-error", message, "zenith_point", "instrument"))
    elif not altitudes.zenith_point_known:
        message = (
            "the vertical circle's index error goes wholly into the azimuth; take the star in both "
            "faces, read the mark's vertical circle in both, or give the zenith point"
        )
        notices.append(Notice.warning("index-unknown", message))
    return replace(
        found,
        results=[*found.results, *results],
        notices=[*found.notices, *notices],
        assumptions=[*found.assumptions, *assumptions],
    )


def _check_gain(altitudes: Altitudes, used: Array) -> Iterator[Notice]:
    worst = int(used[altitudes.gain[used].argmax()])
    if (gain := altitudes.gain[worst]) > WEAK_GAIN:
        row = altitudes.seen.rows[worst]
        message = (
            f"{row.star.name} is so near the meridian that an error of the altitude or the "
            f"latitude counts {gain:.0f} times in the azimuth; observe further east or west"
        )
        yield Notice.warning("near-meridian", message, row.index, "vertical")


def _check_clock(late_s: float) -> Iterator[Notice]:
    if abs(late_s) > _LIKELY_CLOCK_ERROR_S:
        message = (
            f"the altitudes differ from the clock by {printing.span(late_s, 0)}; that is harmless "
            "if the clock is so far out, but check the star, the date, the zone and the position"
        )
        yield Notice.warning("far-from-start", message)


def _check_side(altitudes: Altitudes, used: Array) -> Iterator[Notice]:
    """A clock that is hours out can put a star on the wrong side of the meridian, which mirrors
    its azimuth. The star then rises where it should sink."""
    seen, zenith_rad = altitudes.seen, altitudes.measured.true_rad
    by_star: dict[int | str, list[int]] = {}
    for k in sorted(used.tolist(), key=lambda k: seen.reading_s[k]):
        by_star.setdefault(seen.rows[k].star.identity, []).append(k)
    for own in by_star.values():
        sinking = np.sign(altitudes.direction.dz_dt[own])
        same_side = sinking[1:] == sinking[:-1]
        as_expected_rad = np.sum(np.diff(zenith_rad[own]) * sinking[1:] * same_side)
        if as_expected_rad < -_CLEAR_CHANGE_RAD:
            row = seen.rows[own[0]]
            side, motion = ("west", "rises") if sinking[0] > 0 else ("east", "sinks")
            message = (
                f"the clock puts {row.star.name} in the {side}, but by the vertical circle it "
                f"{motion}; the azimuth is wrong until the time and the zone are roughly right"
            )
            yield Notice.warning("wrong-side", message, row.index, "times")


def altitude_slips(altitudes: Altitudes, k: int) -> list[slips.Slip]:
    """Slips of a row's zenith distance, by what each adds to its reading of north."""
    page, row = altitudes.seen.page, altitudes.seen.rows[k]
    per_radian, sign = -float(altitudes.da_dz[k]), float(altitudes.measured.signs[k])
    radius_rad = float(altitudes.seen.semidiameter_rad[k])
    return [
        *slips.circle_slips(page, per_radian * sign, "the vertical reading"),
        *slips.limb_slips(row, per_radian * radius_rad, ("upper", "lower")),
    ]


def lean_upwards(page: Page, shares: Array, azimuths_rad: Array) -> complex:
    """The axis' lean along the line of sight moves the vertical reading, unless an index rights
    it. This is its effect, by the lean's direction."""
    across, along = (error_sources.tilt_error_rad(page.instrument, way) for way in (True, False))
    upwards = complex(shares @ np.exp(1j * azimuths_rad))
    return upwards * (along.sigma / across.sigma if across.sigma else 1.0)


def altitude_sensitivity(
    by_clock: Sensitivity, altitudes: Altitudes, stars: Array, weights: Array
) -> Sensitivity:
    """That of the mean of some rows, from what it would be by the hour angle."""
    page, measured = altitudes.seen.page, altitudes.measured
    shares = weights * altitudes.da_dz[stars]
    upwards = lean_upwards(page, shares, np.asarray(altitudes.direction.azimuth_rad)[stars])
    index = error_sources.constant_error_rad(altitudes.zenith_point_known)
    by_index = -float(shares @ measured.signs[stars])
    rows = [altitudes.seen.rows[k] for k in stars.tolist()]
    return replace(
        by_clock,
        hour_angle=None,
        latitude=float(weights @ altitudes.da_dlatitude[stars]),
        stars=list(zip(rows, (weights * altitudes.da_ddec[stars]).tolist(), strict=True)),
        tilt=complex((by_clock.tilt or 0.0) + upwards),
        refraction=float(shares @ measured.refraction_rad[stars]),
        others=[*by_clock.others, line(error_sources.INDEX, page.date, by_index, index)],
    )
