"""Blunders in the horizontal readings, and whether the named star stood where it was seen."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from starpair.adjustment.blunders import Screening, densest, screen
from starpair.errors import Notice
from starpair.methods.azimuth.altitude_results import altitude_slips
from starpair.methods.azimuth.circle_readings import STAR, CircleReadings
from starpair.notation.constants import ARCMIN, ARCSEC, Array, centred, mean_direction_rad
from starpair.reduction import slips
from starpair.reduction.blunder_notices import Blunder
from starpair.reduction.residuals import Residuals
from starpair.reduction.stars.pointings import Pointings, one_of
from starpair.reduction.stars.target_checks import check_heights, check_limbs
from starpair.reduction.stars.vertical_residuals import COARSEST_SPARE_RAD
from starpair.reduction.vertical_circle import (
    no_level_value,
)

POINTING_SIGMA_RAD = 3 * ARCSEC
_LARGEST_FACE_ERROR_RAD = 1.5 * ARCMIN
_LARGEST_EFFECT_RAD = 25 * ARCMIN  # of face, side or limb; less than the Sun's width
_SMALLEST_SLIP_RAD = 45 * ARCSEC  # in a spare vertical reading, which is made with less care


def check_stars(seen: Pointings, verticals: Sequence[Residuals]) -> Iterator[Notice]:
    page, zenith = seen.page, seen.mean(seen.sighting.direction.zenith_distance_rad)
    yield from check_heights(page, seen.rows, zenith, refracted=False)
    yield from check_limbs(seen.rows, ("left", "right"))
    for residuals in verticals:
        yield from _check_verticals(seen, residuals, zenith)


def _check_verticals(seen: Pointings, residuals: Residuals, zenith_rad: Array) -> Iterator[Notice]:
    """Rows whose star was not even in the field, or that stand out from the page's others."""
    page, misses = seen.page, residuals.values_rad
    outside = np.abs(misses) > COARSEST_SPARE_RAD + seen.semidiameter_rad.max()
    odd = ~residuals.fit.kept & (np.abs(misses) > _SMALLEST_SLIP_RAD)
    if not (outside | odd).any():
        return
    positions = np.searchsorted([row.index for row in seen.rows], residuals.rows).tolist()
    # Beside a limb of the Sun, the horizontal thread may have lain anywhere on the disc.
    odd &= [not seen.rows[k].star.is_sun or seen.rows[k]["limb"] == "centre" for k in positions]
    for count, n in enumerate(np.flatnonzero(outside | odd).tolist()):
        k = positions[n]
        row, expected_rad = seen.rows[k], page.weather.refracted_rad(zenith_rad[k])
        expected = page.units.angle(expected_rad, -2 if outside[n] else 0)
        message = (
            f"{row.star.name} stood at z = {expected} then, not where the vertical circle reads"
        )
        if count < 3:  # more than a few have one cause, and it is not a slip
            guesses = slips.star_slips(page, row, one_of(seen.as_adopted, k))
            tolerance_rad = 3 * ARCMIN if outside[n] else _SMALLEST_SLIP_RAD
            message += slips.explanation(misses[n], tolerance_rad, guesses)
        yield Notice.warning("star-elsewhere", message, row.index, "vertical")


def check_striding_level(readings: CircleReadings) -> Iterator[Notice]:
    instrument = readings.page.instrument
    for row, tilt_rad in zip(readings.rows, readings.tilt_rad.tolist(), strict=True):
        if not row["level"] or math.isfinite(tilt_rad):
            continue
        if not (instrument.striding_level_value_rad or instrument.level_value_rad):
            yield no_level_value("striding_level_value")
        elif row.use:
            message = "needs the striding level in both positions; until then it is left out"
            yield Notice.needs("level-missing", message, row.index, "level")


def flag_blunders(readings: CircleReadings) -> tuple[Array, list[Blunder]]:
    """Every reading, on a star or on a mark, gives the direction of north in its set once the
    marks' azimuths are roughly known. So stars and marks outvote each other's slips."""
    used = np.flatnonzero(readings.use)
    sets, targets = np.unique(readings.set[used], return_inverse=True)[1], readings.target[used]
    north = readings.north_rad[used] - _rough_azimuths_rad(readings)[targets]
    first = np.arctan2(np.bincount(sets, np.sin(north)), np.bincount(sets, np.cos(north)))
    marks = targets[:, None] == np.arange(1, len(readings.names))
    design = np.column_stack([marks, readings.effects()[used]])
    values, on_star = centred(north - first[sets]), targets == STAR
    # Of two readings on the star or on a mark, nothing says which is the odd one.
    largest = np.where(on_star & (on_star.sum() > 2), _LARGEST_EFFECT_RAD, np.inf)
    found = screen(design, values, POINTING_SIGMA_RAD, design.shape[1], sets, largest)
    found = _blame_the_star(found, sets, on_star)
    flagged = np.zeros(len(readings.rows), bool)
    flagged[used] = found.flagged
    misfits = zip(used[found.flagged].tolist(), centred(found.misfits[found.flagged]), strict=True)
    blunders = []
    for k, size in sorted(misfits, key=lambda item: readings.rows[item[0]].index):
        what, text = f"the reading on {readings.name(k)}", readings.page.units.small(size, 0)
        guesses = _slips(readings, k)
        blunders.append(Blunder(readings.rows[k].index, what, text, size, found.scatter, guesses))
    return flagged, blunders


def _blame_the_star(found: Screening, sets: Array, on_star: Array) -> Screening:
    """Where a set's marks agree with each other but not with its star, it is likelier that a
    wrong name, limb or minute was carried through the set than that the marks were misread."""
    flagged, misfits = found.flagged.copy(), found.misfits.copy()
    for number in np.unique(sets[flagged & ~on_star]):
        own = sets == number
        marks = misfits[own & ~on_star]
        alike = len(marks) > 1 and np.ptp(marks) < 4 * found.scatter + 0.1 * abs(marks.mean())
        if alike and (flagged != on_star)[own].all():
            flagged[own], misfits[own] = on_star[own], misfits[own] - marks.mean()
    return Screening(flagged, misfits, found.scatter)


def _rough_azimuths_rad(readings: CircleReadings) -> Array:
    """By target: the angle that most of a mark's readings make with some stars of their set."""
    stars = np.flatnonzero(readings.use & (readings.target == STAR))
    stars = stars[np.argsort(readings.set[stars], kind="stable")]
    counts = np.bincount(readings.set[stars], minlength=len(readings.set_names))
    azimuths = np.zeros(len(readings.names))
    for target in range(1, len(readings.names)):
        marks = np.flatnonzero(
            readings.use & (readings.target == target) & (counts[readings.set] > 0)
        )
        if marks.size:
            sets = readings.set[marks]
            turns = np.arange(12)[:, None] + 5 * np.arange(len(marks))
            partners = stars[(np.cumsum(counts) - counts)[sets] + turns % counts[sets]]
            votes = (readings.north_rad[marks] - readings.north_rad[partners]).ravel()
            # Doubled, the angles agree even where a face is wrong.
            axis = mean_direction_rad(2 * votes) / 2
            first = axis + math.pi * (np.sum(np.cos(votes - axis)) < 0)
            azimuths[target] = (
                first + densest(centred(votes - first), np.zeros(votes.size, int))[0][0]
            )
    return azimuths


def _slips(readings: CircleReadings, k: int) -> list[slips.Slip]:
    page, row = readings.page, readings.rows[k]
    guesses = slips.circle_slips(page, 1.0, "the horizontal reading")
    guesses += [(sign * math.pi, f"it was made in face {3 - readings.face[k]}") for sign in (1, -1)]
    if readings.target[k] != STAR:
        return guesses
    seen = one_of(readings.direction, k)
    width = readings.seen.semidiameter_rad[k] / math.sin(seen.zenith_distance_rad)
    guesses += slips.limb_slips(row, width, ("left", "right"))
    if readings.altitudes:
        return guesses + altitude_slips(readings.altitudes, k)
    return guesses + slips.star_slips(page, row, seen, of_azimuth=True)


def check_faces(readings: CircleReadings, flagged: Array) -> Iterator[Notice]:
    good = readings.use & ~flagged
    if len(set(readings.face[good & (readings.target == STAR)].tolist())) == 1:
        message = "the errors of the axes cancel only with the star in both faces"
        yield Notice.needs("one-face", message)
    for target, name in list(enumerate(readings.names))[1:]:
        faces = set(readings.face[good & (readings.target == target)].tolist())
        if len(faces) == 1 and readings.collimation_rad is None:
            message = f"the collimation cancels only with {name} in both faces"
            yield Notice.needs("one-face", message)
    means = readings.means(good)[0]
    apart = centred(means[..., 0] - means[..., 1])[readings.target, readings.set]
    halves = apart * np.sin(readings.zenith_rad) / 2
    known = halves[good & np.isfinite(halves)]
    # A large collimation shows on stars and marks alike, and is no slip.
    on_both = len(set((readings.target == STAR)[good & np.isfinite(halves)].tolist())) == 2
    if on_both and np.ptp(known) < _LARGEST_FACE_ERROR_RAD:
        return
    told = set()
    wide = good & (readings.face == 2) & (np.abs(halves) > _LARGEST_FACE_ERROR_RAD)
    for k in np.flatnonzero(wide).tolist():
        if (key := (readings.target[k], readings.set[k])) not in told:
            told.add(key)
            message = (
                f"the faces on {readings.name(k)} differ by {readings.page.units.size(apart[k], 0)}"
            )
            row = readings.rows[k].index
            yield Notice.warning(
                "faces-disagree", message + ": a slip in one of them?", row, "horizontal"
            )
