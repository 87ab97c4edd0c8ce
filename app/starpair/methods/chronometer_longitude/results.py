"""The longitude of each new place, its checks, and the corrections handed on."""

import math
from dataclasses import replace
from itertools import groupby
from statistics import fmean, median

from starpair.clocks.clock import CarriedFix, Clock, Fix
from starpair.methods.chronometer_longitude.voyage import Carriage, Stop
from starpair.notation import printing
from starpair.notation.constants import DAY_S, TAU, TIME_SECOND, centred
from starpair.reduction import clock_pages, quantities, slips
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction, Result, Single

_FAR_S = 240.0  # one degree
DIFFERENCE = quantities.Quantity(
    "longitude_difference", "Longitude difference", "Δλ", "s", lambda v, _: printing.span(v), DAY_S
)
# A place other than the book's station, whose longitude must not be mixed with the station's.
PLACE_LONGITUDE = replace(quantities.LONGITUDE, key="place_longitude")


def conclude(
    page: Page,
    out: Reduction,
    carriages: list[Carriage],
    weights: dict[Row, float],
    is_station: bool,
) -> None:
    """One place's longitude, and a single for each chronometer."""
    start, visit = carriages[0].start, carriages[0].visit
    quantity, subject = (
        (quantities.LONGITUDE, "") if is_station else (PLACE_LONGITUDE, visit.row["place"])
    )
    own = {row: list(group) for row, group in groupby(carriages, lambda c: c.chronometer)}
    offsets = {row: fmean(centred(c.east_s - visit.east_s, DAY_S) for c in own[row]) for row in own}
    counted = {row: weights[row] for row in own if weights.get(row)}
    if not counted:
        out.warn(
            "missing", "needs a chronometer in use, with a weight", level="needs", table="page"
        )
        return
    total, dof = sum(counted.values()), len(counted) - 1
    mean_s = sum(w * offsets[row] for row, w in counted.items()) / total
    squares = sum(w * (offsets[row] - mean_s) ** 2 for row, w in counted.items()) / total
    sigma_s = math.sqrt(squares / dof) if dof else None

    def longitude_rad(offset_s: float) -> float:
        return centred((visit.east_s + offset_s) * TIME_SECOND, TAU)

    def difference_s(offset_s: float) -> float:
        return centred(visit.east_s + offset_s - start.east_s, DAY_S)

    value_rad = longitude_rad(mean_s)
    remark = f"in time {quantities.longitude_in_time(value_rad)}"
    sigma_rad = None if sigma_s is None else sigma_s * TIME_SECOND
    way = f"{visit.row['place']} east of {start.row['place']}"
    out.results += [
        Result(quantity, value_rad, sigma_rad, dof, len(counted), subject, remark),
        Result(DIFFERENCE, difference_s(mean_s), sigma_s, dof, len(counted), subject, way),
    ]
    usual_s = median(offsets[row] for row in counted)
    for row, offset_s in offsets.items():
        rows = tuple(c.visit.row.index for c in own[row])
        single = Single(
            row["name"], rows, quantity, longitude_rad(offset_s), row in counted, subject
        )
        single.residual = (offset_s - mean_s) * TIME_SECOND
        single.extra = {
            DIFFERENCE.key: difference_s(offset_s),
            "rate": own[row][0].rate_s_per_day,
            "weight": counted.get(row, 0.0) / total,
        }
        single.flagged = row in counted and _check(own[row][0], offset_s - usual_s, out)
        out.singles.append(single)
    site = page.setup.station.site
    if is_station and site and abs(centred(value_rad - site.longitude_rad)) > _FAR_S * TIME_SECOND:
        message = "the longitude is over 1° from the station's: are the corrections to local time?"
        out.warn("far-from-start", message, visit.row.index, "corrections")


def _check(carriage: Carriage, miss_s: float, out: Reduction) -> bool:
    name, row, rate = (
        carriage.chronometer["name"],
        carriage.visit.row.index,
        carriage.rate_s_per_day,
    )
    if abs(rate) > clock_pages.WILD_RATE_S_PER_DAY:
        message = f"{name} has a rate of {printing.signed(rate, 0)} s a day: check its entries"
        out.warn("wild-rate", message, row, "corrections")
    allowed_s = 1.0 + 0.3 * abs(carriage.way.days)
    if abs(miss_s) > allowed_s:
        guesses = slips.time_slips(-1 / TIME_SECOND, "its reading here")
        message = f"{name} lies {printing.span(miss_s)} from the others"
        out.warn(
            "blunder",
            message + slips.explanation(miss_s, allowed_s / 2, guesses),
            row,
            "corrections",
        )
    return abs(miss_s) > allowed_s


def stop_fixes(
    page: Page, stops: list[Stop], chronometers: list[Row], station: str | None
) -> list[Fix]:
    """Only the corrections found at the station itself are to its local time."""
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
