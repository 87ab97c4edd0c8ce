"""From the vertical to the mark's azimuth, with its checks and error budget."""

import math
from dataclasses import replace

import numpy as np

from starpair.methods.vertical_transit.solution import FAR_FROM_VERTICAL_RAD, Solution
from starpair.notation import printing
from starpair.notation.constants import ARCSEC, TAU, Array, centred
from starpair.reduction import quantities, slips
from starpair.reduction.averaging import average
from starpair.reduction.budget import Sensitivity, with_budget
from starpair.reduction.results import Reduction, Result, Single
from starpair.reduction.stars import unknown as page_values
from starpair.sky.refraction import SET_RAD

PAIR_SIGMA_RAD = 0.4 * ARCSEC
BY_PAIRS = replace(quantities.AZIMUTH, key="azimuth_by_pairs", label="Pair by pair, azimuth")
BY_NIGHT = replace(quantities.AZIMUTH, key="azimuth_by_night", label="In one adjustment, azimuth")


def conclude(solution: Solution, out: Reduction) -> None:
    page = solution.page
    _add_singles(solution, out)
    by_pairs = average(out.singles, PAIR_SIGMA_RAD)
    if by_pairs is None:
        return
    if not solution.links[0].size:
        message = "needs a link angle; until then the mark is taken to be in the vertical"
        out.warn("no-links", message, level="needs", table="links")
    by_time = solution.gains[:, 0] * solution.slopes["time"].reshape(-1, 2)
    for k, single in zip(np.flatnonzero(solution.sound), out.singles, strict=True):
        if single.flagged:
            guesses = slips.pair_slips(solution.pairs[k], by_time[k].tolist())
            slips.report_blunder(page, out, single, by_pairs, PAIR_SIGMA_RAD, guesses)

    night = _by_night(solution, solution.used, by_pairs)
    if by_pairs.without_flagged:
        clean = solution.used[[not single.flagged for single in out.singles if single.used]]
        night = replace(night, without_flagged=_by_night(solution, clean, by_pairs))
    first, other = by_pairs, replace(night, quantity=BY_NIGHT)
    if page.settings["solution"] == "night":
        first, other = night, replace(by_pairs, quantity=BY_PAIRS)
    out.results.append(with_budget(page, first, _sensitivity(solution)))
    if len(solution.used) > 1:
        out.results.append(other)
    _add_second_result(solution, out)


def _add_singles(solution: Solution, out: Reduction) -> None:
    page, seen = solution.page, solution.transits.seen
    subject = page.setup.mark(page.settings["mark"] or "the mark").name
    by_time = solution.transits.second == "time"
    direction = seen.direction(np.repeat(solution.other_rad, 2) if by_time else 0.0)
    poleward = (direction.dec_rad * math.copysign(1, page.night.site.latitude_rad)).reshape(-1, 2)
    below = (np.cos(direction.hour_angle_rad) < 0).reshape(-1, 2)
    lower = np.where(poleward[:, 0] > poleward[:, 1], *below.T)
    values = (
        solution.azimuth_rad
        + solution.link_rad
        + page_values.pole_term_rad(page, quantities.AZIMUTH)
    )
    off = np.abs(centred(solution.azimuth_rad - page.settings["instrument_azimuth"]))
    hidden = direction.zenith_distance_rad.reshape(-1, 2).max(axis=1) > SET_RAD
    for k, pair in enumerate(solution.pairs):
        if solution.sound[k]:
            parts = (quantities.AZIMUTH, float(values[k]) % TAU, pair.use, subject)
            group = "lower" if lower[k] else "upper"
            out.singles.append(Single(pair.label, pair.indices, *parts, group=group))
        if pair.use and not solution.sound[k]:
            message = f"pair {pair.label} cannot be solved: check its names and times"
            out.warn("unsolvable", message + ", or try variant B" * by_time, pair.first.index)
        elif pair.use and (off[k] > FAR_FROM_VERTICAL_RAD or hidden[k]):
            message = f"the stars of pair {pair.label} were not in the instrument's vertical then"
            out.warn("far-from-start", message, pair.first.index)


def _by_night(solution: Solution, pairs: Array, like: Result) -> Result:
    azimuth, sigma, dof = solution.adjusted(pairs)
    value = (azimuth + page_values.pole_term_rad(solution.page, quantities.AZIMUTH)) % TAU
    return Result(like.quantity, value, sigma, dof, len(pairs), like.subject)


def _sensitivity(solution: Solution) -> Sensitivity:
    used, rows = solution.used, solution.transits.seen.rows
    stars = (2 * used[:, None] + (0, 1)).ravel()
    shares = solution.gains[used, 0].ravel() / len(used)
    by_time, by_latitude = (float(shares @ solution.slopes[k][stars]) for k in ("time", "latitude"))
    second = solution.transits.second
    return Sensitivity(
        hour_angle=None if second == "time" else by_time,
        latitude=None if second == "latitude" else by_latitude,
        stars=list(zip((rows[k] for k in stars.tolist()), shares.tolist(), strict=True)),
    )


def _add_second_result(solution: Solution, out: Reduction) -> None:
    """The time, or the latitude where the vertical lies far enough from the meridian."""
    page, used, for_time = solution.page, solution.used, solution.transits.second == "time"
    if not for_time and abs(math.sin(page.settings["instrument_azimuth"])) <= 0.5:
        return
    epoch_s = float(solution.reading_s[used].mean())
    quantity, values = page_values.unknown(page, for_time, solution.other_rad[used], epoch_s)
    pairs = [single for single in out.singles if single.used]
    singles = [Single("", (), quantity, value) for value in values.tolist()]
    for pair, own in zip(pairs, singles, strict=True):
        pair.extra[quantity.key] = quantity.number(own.value or 0.0)
    if result := average(singles, 0.0, flagged=np.array([pair.flagged for pair in pairs])):
        remark = f"at clock reading {printing.hms(epoch_s, 0)}" if quantity.unit == "s" else ""
        out.results.append(replace(result, remark=remark))
