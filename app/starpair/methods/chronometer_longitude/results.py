"""The longitude of each new place, its checks, and the corrections handed on."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from statistics import fmean, median

import numpy as np

from starpair.adjustment.least_squares import fit
from starpair.clocks.clock import CarriedFix, Clock, Fix
from starpair.errors import Notice
from starpair.methods.chronometer_longitude.voyage import Carriage, Stop
from starpair.notation import printing
from starpair.notation.constants import DAY_S, TAU, TIME_SECOND, centred
from starpair.reduction import clock_checks, quantities, slips
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction, Result, Single

_FAR_S = 240.0  # one degree
DIFFERENCE = quantities.Quantity(
    "longitude_difference",
    "Longitude difference",
    "Δλ",
    "s",
    lambda v, _, n: printing.span(v, n),
    DAY_S,
)
# A place other than the book's station, whose longitude must not be mixed with the station's.
PLACE_LONGITUDE = replace(quantities.LONGITUDE, key="place_longitude")


def place_longitude(
    page: Page, carriages: list[Carriage], weights: dict[Row, float], is_station: bool
) -> Reduction:
    """One place's longitude, and a single for each chronometer."""
    start, visit = carriages[0].start, carriages[0].visit
    quantity, subject = (
        (quantities.LONGITUDE, "") if is_station else (PLACE_LONGITUDE, visit.row["place"])
    )
    own = {row: list(group) for row, group in groupby(carriages, lambda c: c.chronometer)}
    offsets = {row: fmean(centred(c.east_s - visit.east_s, DAY_S) for c in own[row]) for row in own}
    counted = {row: weights[row] for row in own if weights.get(row)}
    if not counted:
        message = "needs a chronometer in use, with a weight"
        return Reduction(notices=[Notice.needs("missing", message, table="page")])
    counted_s = np.array([offsets[row] for row in counted])
    mean = fit(np.ones((len(counted), 1)), counted_s, np.array(list(counted.values())))
    mean_s, sigma_s, dof = float(mean.unknowns[0]), mean.sigma(0), mean.dof

    def longitude_rad(offset_s: float) -> float:
        return centred((visit.east_s + offset_s) * TIME_SECOND, TAU)

    def difference_s(offset_s: float) -> float:
        return centred(visit.east_s + offset_s - start.east_s, DAY_S)

    value_rad = longitude_rad(mean_s)
    remark = f"in time {quantities.longitude_in_time(value_rad)}"
    sigma_rad = None if sigma_s is None else sigma_s * TIME_SECOND
    way = f"{visit.row['place']} east of {start.row['place']}"
    results = [
        Result(quantity, value_rad, sigma_rad, dof, len(counted), subject, remark),
        Result(DIFFERENCE, difference_s(mean_s), sigma_s, dof, len(counted), subject, way),
    ]
    usual_s = median(offsets[row] for row in counted)
    singles = []
    notices: list[Notice] = []
    for row, offset_s in offsets.items():
        first, miss_s = own[row][0], offset_s - usual_s
        if row in counted:
            notices += _check_carriage(first, miss_s)
        single = Single(
            row["name"],
            tuple(carriage.visit.row.index for carriage in own[row]),
            quantity,
            longitude_rad(offset_s),
            used=row in counted,
            subject=subject,
            residual=(offset_s - mean_s) * TIME_SECOND,
            flagged=row in counted and abs(miss_s) > _allowed_miss_s(first),
            extra={
                DIFFERENCE.key: difference_s(offset_s),
                "rate": first.rate_s_per_day,
                "weight": counted.get(row, 0.0) / sum(counted.values()),
            },
        )
        singles.append(single)
    site = page.setup.station.site
    if is_station and site and abs(centred(value_rad - site.longitude_rad)) > _FAR_S * TIME_SECOND:
        message = "the longitude is over 1° from the station's: are the corrections to local time?"
        notices.append(Notice.warning("far-from-start", message, visit.row.index, "corrections"))
    return Reduction(results, singles, notices)


def _allowed_miss_s(carriage: Carriage) -> float:
    """How far a sound chronometer may lie from the others; they part further with each day."""
    return 1.0 + 0.3 * abs(carriage.way.days)


def _check_carriage(carriage: Carriage, miss_s: float) -> Iterator[Notice]:
    name, row = carriage.chronometer["name"], carriage.visit.row.index
    if abs(rate := carriage.rate_s_per_day) > clock_checks.WILD_RATE_S_PER_DAY:
        message = f"{name} has a rate of {printing.signed(rate, 0)} s a day: check its entries"
        yield Notice.warning("wild-rate", message, row, "corrections")
    if abs(miss_s) > (allowed_s := _allowed_miss_s(carriage)):
        guesses = slips.time_slips(-1 / TIME_SECOND, "its reading here")
        message = f"{name} lies {printing.span(miss_s)} from the others"
        message += slips.explanation(miss_s, allowed_s / 2, guesses)
        yield Notice.warning("blunder", message, row, "corrections")


def stop_fixes(
    page: Page, stops: list[Stop], chronometers: list[Row], station: str | None
) -> list[Fix]:
    """The corrections found at the station. Those of other places are to another local time."""
    return [
        CarriedFix(
            Clock(row["name"], row["keeps"]),
            stop.utc_mjd,
            centred(value_s, DAY_S),
            None,
            page.origin,
        )
        for row in chronometers
        for stop in stops
        if row.use
        and stop.place == station
        and (value_s := stop.correction_s(row.index)) is not None
    ]
