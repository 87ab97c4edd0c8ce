"""How well a star page's readings fit, as a verdict and as a cost by which edits are ranked."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from starpair.errors import Notice
from starpair.notation.constants import ARCMIN, ARCSEC, DAY_S, TAU, TIME_SECOND, centred
from starpair.notation.times import ThreadTimes
from starpair.reduction.page import Page, Row
from starpair.reduction.quantities import AZIMUTH, CLOCK_CORRECTION, LATITUDE, LONGITUDE
from starpair.reduction.residuals import Residuals, about_each_subject, drift
from starpair.reduction.results import Reduction
from starpair.reduction.stars.vertical_residuals import COARSEST_CIRCLE_RAD
from starpair.sky.names import SUN_INDEX

# Warnings that no sound page can have, and those that a slip in one row can cause as well.
_IMPOSSIBLE = frozenset(
    {"below-horizon", "unsolvable", "far-from-start", "other-almucantar", "large-scatter"}
)
_ACCUSING = _IMPOSSIBLE | {
    "blunder", "star-elsewhere", "thread-misfit", "wrong-face",
    "faces-disagree", "constant-error", "side", "one-sided-pair",
}  # fmt: skip
_IMPOSSIBLE_COST, _ACCUSATION_COST, _DAYLIGHT_COST = 4.0, 0.5, 3.0
# The expected and the coarsest single value, with no circle read and with one.
_WITHOUT_CIRCLE_RAD = 0.8 * ARCSEC, 30 * ARCSEC
_WITH_CIRCLE_RAD = 5 * ARCSEC, COARSEST_CIRCLE_RAD
# Most adopted positions are good to some seconds of arc, and one in twenty is a rough guess.
_USUAL_START_RAD, _ROUGH_START_RAD, _ROUGH_SHARE = 10 * ARCSEC, 10 * ARCMIN, 0.05
_FAR_IN_USUAL_STARTS = 8
_USUAL_DELAY_S, _LARGEST_DELAY_COST = 300.0, 4.0  # of an observation after its planned time


class Offset(NamedTuple):
    """How far a result lies from the adopted latitude or, `in_time`, from longitude and clock."""

    in_time: bool
    angle_rad: float
    usual_rad: float

    @property
    def is_far(self) -> bool:
        return abs(self.angle_rad) > _FAR_IN_USUAL_STARTS * self.usual_rad

    @property
    def cost(self) -> float:
        def cauchy(width_rad: float) -> float:
            return width_rad / math.pi / (width_rad**2 + self.angle_rad**2)

        rough = cauchy(max(_ROUGH_START_RAD, self.usual_rad))
        return min(-math.log((1 - _ROUGH_SHARE) * cauchy(self.usual_rad) + _ROUGH_SHARE * rough), 4)


@dataclass(frozen=True)
class Misfit:
    """All that a page's readings can reveal. Each part is computed when it is first asked for."""

    page: Page
    found: Reduction

    @cached_property
    def residuals(self) -> Sequence[Residuals]:
        stated = self.found.residuals
        every = _of_singles(self.page, self.found) if stated is None else stated
        return [own for own in every if own.is_finite]

    @cached_property
    def offsets(self) -> list[Offset]:
        page, site, offsets = self.page, self.page.night.site, []
        usual_rad = math.hypot(page.setup.station.sigma_rad or 0.0, _USUAL_START_RAD)
        in_time_rad = math.hypot(usual_rad, (page.correction.sigma_s or 0.0) * TIME_SECOND)
        for result in self.found.results:
            value = (result.without_flagged or result).value
            if result.quantity is LATITUDE:
                offsets.append(Offset(False, value - site.latitude_rad, usual_rad))
            elif result.quantity is LONGITUDE:
                offsets.append(Offset(True, centred(value - site.longitude_rad), in_time_rad))
            elif result.quantity is CLOCK_CORRECTION and page.correction.known:
                apart_s = value - float(page.correction.at(page.night.midnight_s))
                offsets.append(Offset(True, centred(apart_s * TIME_SECOND), 2 * in_time_rad))
        return offsets

    @cached_property
    def accusations(self) -> list[Notice]:
        return [notice for notice in self.found.notices if is_accusation(notice)]

    @property
    def impossible(self) -> list[Notice]:
        return [notice for notice in self.accusations if notice.code in _IMPOSSIBLE]

    @property
    def is_suspicious(self) -> bool:
        """Whether a common cause is worth looking for. One bad row is that row's blunder."""
        rows = {notice.row for notice in self.accusations}
        if None in rows or len(rows) > 1 or (rows and not self.found.results):
            return True
        if any(offset.is_far for offset in self.offsets):
            return True
        return any(
            own.blunders > 1 or own.scatter_rad > own.coarsest_rad / 4 or own.share_an_error
            for own in self.residuals
        )

    @cached_property
    def cost(self) -> float:
        """−ln of the readings' likelihood, but for a constant; see `adjustment.likelihood`."""
        cost = sum(own.fit.cost for own in self.residuals)
        cost += sum(offset.cost for offset in self.offsets)
        cost += _IMPOSSIBLE_COST * len(self.impossible) + _ACCUSATION_COST * len(self.accusations)
        return cost + _timing_cost(self.page)

    def notices(self) -> Iterator[Notice]:
        """A plain warning of a misfit that no other warning speaks of."""
        if any(n.code in _IMPOSSIBLE or n.code == "blunder" for n in self.accusations):
            return
        for own in self.residuals:
            if own.misfit:
                size = self.page.units.size(own.scatter_rad, 0)
                how = "miss or drift together, by about" if own.share_an_error else "scatter by"
                advice = "check the date, the zone, the clock, the position and the names"
                yield Notice.warning("misfit", f"{own.what} {how} {size}; {advice}", table="page")


def is_accusation(notice: Notice) -> bool:
    """Whether it blames readings for what may be one mistake in the page's settings."""
    unreadable = notice.code == "bad-value" and notice.key in ("horizontal", "vertical")
    return unreadable or (notice.code in _ACCUSING and notice.level != "needs")


def reading_s(page: Page, row: Row) -> float | None:
    """The row's clock reading on the night's running scale, if it has one."""
    for key, value in row.values.items():
        if isinstance(value, ThreadTimes):
            return page.times(row, key).mean_s
    return None if row.values.get("time") is None else float(page.unwrapped(row["time"]))


def _of_singles(page: Page, found: Reduction) -> list[Residuals]:
    """For a method that states no residuals of its own: its single values against each other."""
    if not found.results:
        return []
    quantity = found.results[0].quantity
    singles = [
        s for s in found.singles if s.used and s.quantity is quantity and s.value is not None
    ]
    if len(singles) < 2 or quantity not in (LATITUDE, LONGITUDE, CLOCK_CORRECTION, AZIMUTH):
        return []
    values = np.array([s.value for s in singles], float)
    values = values * TIME_SECOND if quantity is CLOCK_CORRECTION else values
    reads_circle = any(column.kind.name == "circle" for column in page.method.columns)
    sigma_rad, coarsest_rad = _WITH_CIRCLE_RAD if reads_circle else _WITHOUT_CIRCLE_RAD
    if quantity is not LATITUDE:  # an error on the sky is this much more in time or azimuth
        secant = 1 / max(math.cos(page.night.site.latitude_rad), 0.1)
        sigma_rad, coarsest_rad = sigma_rad * secant, coarsest_rad * secant
    rows = [single.rows[0] for single in singles]
    values, allowed = about_each_subject(values, [single.subject for single in singles])
    sigmas, suspected = np.full(len(rows), sigma_rad), [drift(np.array(rows))]
    return [Residuals("the single values", rows, values, sigmas, allowed, suspected, coarsest_rad)]


def _timing_cost(page: Page) -> float:
    """Stars are seldom observed by day, and mostly at the times for which they were planned."""
    timed = [(row, s) for row in page.rows if row.use and (s := reading_s(page, row)) is not None]
    true_s = {row: s + float(page.correction.at(s)) for row, s in timed if row.target}
    stars_s = sorted(s for row, s in true_s.items() if not row.star.is_sun)
    cost = 0.0
    if stars_s:
        sun = page.night.observe(SUN_INDEX, stars_s[len(stars_s) // 2])
        cost += _DAYLIGHT_COST if sun.zenith_distance_rad < TAU / 4 else 0.0
    planned = [(s, row["planned.time"]) for row, s in true_s.items()]
    if delays_s := [centred(s - due_s, DAY_S) for s, due_s in planned if due_s is not None]:
        cost += min(math.log1p(abs(np.median(delays_s)) / _USUAL_DELAY_S), _LARGEST_DELAY_COST)
    return cost
