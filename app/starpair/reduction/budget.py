"""The error budget: what each uncertain input does to a result."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from starpair.notation.constants import ARCSEC, TIME_SECOND, Array
from starpair.reduction.page import Page, Row
from starpair.reduction.results import BudgetLine, Result

# Assumed where the book states no error: a position from a map or a satellite receiver misses
# the plumb line by about this, and a clock set by ear or by key misses by about that.
POSITION_SIGMA_RAD = 5 * ARCSEC
CLOCK_SIGMA_S = 0.1
ADOPTED_POSITION = "Adopted position"


@dataclass(frozen=True)
class Sensitivity:
    """The change of a result for one radian of each input; None where it does not enter.

    `stars` gives each row's share for an error of its place, and `tilt` the whole effect of
    tilts of one radian that no level recorded. With `finds_time`, the result is itself the
    clock correction or longitude, so that the one it replaces is no source of error.
    """

    hour_angle: float | None = None
    latitude: float | None = None
    stars: Sequence[tuple[Row, float]] = ()
    tilt: float | None = None
    finds_time: bool = False


def with_budget(page: Page, result: Result, effect: Sensitivity) -> Result:
    night, station = page.night, page.setup.station
    lines = []
    if result.sigma is not None:
        lines.append(BudgetLine("Scatter", result.sigma, f"{result.dof} degrees of freedom"))
    by_utc, per_second = night.keeps == "utc", abs(effect.hour_angle or 0.0) * TIME_SECOND
    if effect.hour_angle is not None and (by_utc or not effect.finds_time):
        known_s = page.correction.sigma_s
        sigma_s = CLOCK_SIGMA_S if known_s is None else known_s
        basis = f"{sigma_s:.2g} s" + (", assumed" if known_s is None else "")
        lines.append(BudgetLine("Clock", per_second * sigma_s, basis))
    longitude = (effect.hour_angle or 0.0) if by_utc and not effect.finds_time else 0.0
    if effect.latitude is not None or longitude:
        sigma_rad = POSITION_SIGMA_RAD if station.sigma_rad is None else station.sigma_rad
        across = longitude / max(math.cos(night.site.latitude_rad), 1e-6)
        basis = f"{sigma_rad / ARCSEC:.2g}″" + (", assumed" if station.sigma_rad is None else "")
        sigma = math.hypot(effect.latitude or 0.0, across) * sigma_rad
        lines.append(BudgetLine(ADOPTED_POSITION, sigma, basis))
    if effect.stars:
        lines.append(_star_line(page, effect.stars))
    if effect.hour_angle is not None and by_utc:
        lines.append(BudgetLine("UT1", per_second * night.ut1_sigma_s, night.ut1_source))
    if effect.tilt is not None:
        sigma_rad = page.instrument.tilt_sigma_rad
        basis = f"{sigma_rad / ARCSEC:.2g}″" if effect.tilt else "the level was read"
        lines.append(BudgetLine("Unread tilt", abs(effect.tilt) * sigma_rad, basis))
    return replace(result, budget=tuple(lines))


def unread_tilt(rows: Sequence[Row], shares: Array, azimuths_rad: Array) -> float:
    """The effect of a vertical axis that leans by one radian, the worst way, unseen by a level."""
    unread = np.array([not row["level"] for row in rows])
    return float(abs(np.sum(unread * shares * np.exp(1j * azimuths_rad))))


def _star_line(page: Page, shares: Sequence[tuple[Row, float]]) -> BudgetLine:
    """A star's error is the same each time it is observed, so its shares add before squaring."""
    rows = [row for row, _ in shares]
    by_star: dict[int | str, float] = defaultdict(float)
    for (row, share), sigma_rad in zip(shares, page.star_sigmas_rad(rows).tolist(), strict=True):
        by_star[row.star.identity] += abs(share) * sigma_rad
    typed = any(row.star.dec_rad is not None for row in rows)
    return BudgetLine(
        "Star places", math.hypot(*by_star.values()), "almanac" if typed else "catalogue"
    )


def total_sigma(budget: Sequence[BudgetLine]) -> float:
    return math.hypot(*(line.sigma for line in budget))
