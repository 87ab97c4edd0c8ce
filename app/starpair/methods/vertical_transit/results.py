"""From the vertical to the mark's azimuth, with its checks and error budget."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from starpair.adjustment.propagation import Source
from starpair.errors import Notice
from starpair.instrument.observer_errors import CONTACT_PAIRS, Observer
from starpair.methods.vertical_transit.readings import link_shares
from starpair.methods.vertical_transit.solution import FAR_FROM_VERTICAL_RAD, Solution, stars_of
from starpair.methods.vertical_transit.working import working
from starpair.notation.constants import ARCSEC, TAU, Array, centred
from starpair.reduction import error_sources, quantities, slips
from starpair.reduction.averaging import average
from starpair.reduction.blunder_notices import flagged_notices
from starpair.reduction.budget import Sensitivity, line, with_budget
from starpair.reduction.results import Reduction, Result, Single
from starpair.reduction.stars.pointings import one_of
from starpair.reduction.stars.unknown import Unknown, pole_term_rad
from starpair.sky.refraction import SET_RAD

PAIR_SIGMA_RAD = 0.4 * ARCSEC  # one pair at best; smaller misfits are never called blunders
_ORDINARY_OBSERVER = 1.5  # times the model's errors, which leave out those of the star places
_LINK = Source("link_angles", "Link angles")
BY_PAIRS = replace(quantities.AZIMUTH, key="azimuth_by_pairs", label="Pair by pair, azimuth")
BY_NIGHT = replace(quantities.AZIMUTH, key="azimuth_by_night", label="In one adjustment, azimuth")


def conclude(solution: Solution) -> Reduction:
    page = solution.page
    mean = average(_singles(solution), PAIR_SIGMA_RAD, expected=_expected_rad(solution))
    singles, results, notices = mean.singles, [], list(_check_pairs(solution))
    if mean.result:
        if not solution.links:
            message = "needs a link angle; until then the mark is taken to be in the vertical"
            notices.append(Notice.needs("no-links", message, table="links"))
        notices += flagged_notices(page, mean, PAIR_SIGMA_RAD, partial(_time_slips, solution))
        flagged = np.array([single.flagged for single in singles if single.used])
        night = _by_night(solution, solution.used, mean.result)
        if night is None:
            message = "the stars do not fit one adjustment, so the pairs give the result"
            notices.append(Notice.warning("unsolvable", message, table="page"))
        elif mean.result.without_flagged:
            clean = _by_night(solution, solution.used[~flagged], mean.result)
            night = replace(night, without_flagged=clean)
        singles, second = _with_second_unknown(solution, singles, flagged)
        results = [*_azimuths(solution, mean.result, night), *second]
    return Reduction(
        results,
        singles,
        notices,
        handed=page.mark_azimuths(results),
        working=partial(working, solution, singles),
    )


def _azimuths(solution: Solution, by_pairs: Result, night: Result | None) -> list[Result]:
    """The solution that the page asks for, and beside it the other if there are several pairs."""
    first, other, quantity = by_pairs, night, BY_NIGHT
    if night and solution.page.settings["solution"] == "night":
        first, other, quantity = night, by_pairs, BY_PAIRS
    first = with_budget(solution.page, first, _sensitivity(solution))
    if other is None or len(solution.used) == 1:
        return [first]
    other = with_budget(solution.page, other, _sensitivity(solution))
    return [first, replace(other, quantity=quantity)]


def _expected_rad(solution: Solution) -> Array:
    """The likely standard error of each sound pair's azimuth, which depends much on its stars."""
    observer, zenith = Observer(solution.page.instrument), solution.direction.zenith_distance_rad
    by_star = observer.contact_rad(solution.slopes["time"]) ** 2 / CONTACT_PAIRS
    by_star += observer.air_rad(zenith) ** 2 + (observer.axis_rad * np.cos(zenith)) ** 2
    by_pair = np.sum(solution.gains[:, 0] ** 2 * by_star.reshape(-1, 2), axis=1)
    return _ORDINARY_OBSERVER * np.sqrt(by_pair + observer.link_rad**2)[solution.sound]


def _time_slips(solution: Solution, single: int) -> list[slips.Slip]:
    k = np.flatnonzero(solution.sound)[single]
    per_radian = solution.gains[k, 0] * solution.slopes["time"].reshape(-1, 2)[k]
    return slips.pair_slips(solution.pairs[k], per_radian.tolist())


def _singles(solution: Solution) -> list[Single]:
    """The mark's azimuth from each sound pair, grouped by the passage of its poleward star."""
    page, direction = solution.page, solution.direction
    subject = page.setup.mark(page.settings["mark"] or "the mark").name
    poleward = (direction.dec_rad * math.copysign(1, page.night.site.latitude_rad)).reshape(-1, 2)
    below = (np.cos(direction.hour_angle_rad) < 0).reshape(-1, 2)
    lower = np.where(poleward[:, 0] > poleward[:, 1], *below.T)
    values = solution.azimuth_rad + solution.link_rad + pole_term_rad(page, quantities.AZIMUTH)
    return [
        Single(
            pair.label,
            pair.indices,
            quantities.AZIMUTH,
            float(values[k]) % TAU,
            pair.use,
            subject,
            group="lower" if lower[k] else "upper",
        )
        for k, pair in enumerate(solution.pairs)
        if solution.sound[k]
    ]


def _check_pairs(solution: Solution) -> Iterator[Notice]:
    off = np.abs(centred(solution.azimuth_rad - solution.page.settings["instrument_azimuth"]))
    hidden = solution.direction.zenith_distance_rad.reshape(-1, 2).max(axis=1) > SET_RAD
    for k, pair in enumerate(solution.pairs):
        if pair.use and not solution.sound[k]:
            message = f"pair {pair.label} cannot be solved: check its names and times"
            if solution.transits.second == "time":
                message += ", or try variant B"
            yield Notice.warning("unsolvable", message, pair.first.index)
        elif pair.use and (off[k] > FAR_FROM_VERTICAL_RAD or hidden[k]):
            message = f"the stars of pair {pair.label} were not in the instrument's vertical then"
            yield Notice.warning("far-from-start", message, pair.first.index)


def _by_night(solution: Solution, pairs: Array, like: Result) -> Result | None:
    found = solution.adjusted(pairs)
    if found is None:
        return None
    value = (float(found.unknowns[0]) + pole_term_rad(solution.page, quantities.AZIMUTH)) % TAU
    return Result(like.quantity, value, found.sigma(0), found.dof, len(pairs), like.subject)


def _sensitivity(solution: Solution, second: Unknown | None = None) -> Sensitivity:
    """Of the azimuth, or of the second unknown if that is given."""
    used, rows = solution.used, solution.transits.seen.rows
    stars, finds = stars_of(used), solution.transits.second
    gains = solution.gains[used, 1] * second.scale if second else solution.gains[used, 0]
    shares = gains.ravel() / len(used)
    by_time, by_latitude = (float(shares @ solution.slopes[k][stars]) for k in ("time", "latitude"))
    observer, seen = Observer(solution.page.instrument), one_of(solution.direction, stars)
    zenith = seen.zenith_distance_rad
    variances = (
        observer.contact_rad(seen.da_dt * np.sin(zenith)) ** 2 / CONTACT_PAIRS
        + observer.air_rad(zenith) ** 2
        + (observer.axis_rad * np.cos(zenith)) ** 2
    )
    # All pairs share the few link angles, so their scatter cannot show the error of those.
    link = error_sources.Size(observer.link_rad, "assumed")
    by_links = math.hypot(*link_shares(solution.links, solution.reading_s[used])) or 1.0
    return Sensitivity(
        hour_angle=None if finds == "time" and not second else by_time,
        latitude=None if finds == "latitude" else by_latitude,
        stars=list(zip((rows[k] for k in stars.tolist()), shares.tolist(), strict=True)),
        others=[] if second else [line(_LINK, solution.page.number, by_links, link)],
        expected=math.sqrt(shares**2 @ variances),
        finds_time=finds == "time",
        usual_personal_s=error_sources.MICROMETER_PERSONAL_S,
    )


def _with_second_unknown(
    solution: Solution, singles: list[Single], flagged: Array
) -> tuple[list[Single], list[Result]]:
    """The time, or the latitude if the vertical lies more than 30° from the meridian: the
    singles with each pair's own value added, and the mean of those."""
    page, used, for_time = solution.page, solution.used, solution.transits.second == "time"
    if not for_time and abs(math.sin(page.settings["instrument_azimuth"])) <= 0.5:
        return singles, []
    unknown = Unknown.of(page, for_time, solution.reading_s[used].tolist())
    quantity = unknown.quantity
    values = np.asarray(unknown.values(solution.other_rad[used])).tolist()
    extras = ({quantity.key: quantity.number(value)} for value in values)
    singles = [s._replace(extra=next(extras)) if s.used else s for s in singles]
    result = average([Single("", (), quantity, v) for v in values], 0.0, flagged=flagged).result
    result = result and with_budget(page, result, _sensitivity(solution, unknown))
    if result and quantity is quantities.CLOCK_CORRECTION:
        result = unknown.with_remark(result)
    return singles, [result] if result else []
