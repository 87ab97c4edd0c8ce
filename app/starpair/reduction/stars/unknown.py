"""How a solved hour angle or latitude becomes the page's result, referred to the mean pole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from starpair.adjustment.propagation import total
from starpair.clocks.clock import StarFix
from starpair.errors import Notice
from starpair.notation import printing
from starpair.notation.constants import DEGREE, TIME_SECOND, Array, Floats
from starpair.reduction.error_sources import PERSONAL
from starpair.reduction.page import Page
from starpair.reduction.quantities import (
    CLOCK_CORRECTION,
    LATITUDE,
    LONGITUDE,
    Quantity,
    longitude_in_time,
)
from starpair.reduction.results import Result

# No map is this far out, so such a result means a wrong name, date or clock.
FAR_FROM_START_RAD = 0.5 * DEGREE


def pole_term_rad(page: Page, quantity: Quantity) -> float:
    """What refers this page's latitude, longitude or azimuth to the mean pole."""
    typed: float | None = page.settings.get("pole_correction")
    if quantity is CLOCK_CORRECTION:  # local time belongs to the meridian of the date
        return 0.0
    return float(getattr(page.night.pole_shift, f"{quantity.key}_rad")) if typed is None else typed


def time_scale(page: Page) -> float:
    """The change of the longitude or the clock correction for one radian of hour angle."""
    return 1.0 if page.clock.keeps == "utc" else 1 / (TIME_SECOND * page.night.sidereal_rate)


@dataclass(frozen=True)
class Unknown:
    """The latitude or the time. Stars give a local clock's correction, and with a UTC clock the
    longitude. A method solves for an "extra": what the latitude or the hour angles lack."""

    page: Page
    quantity: Quantity
    pole_rad: float
    epoch_s: float  # the clock reading at which a correction holds

    @classmethod
    def of(cls, page: Page, for_time: bool, readings_s: Sequence[float] = ()) -> "Unknown":
        time = LONGITUDE if page.clock.keeps == "utc" else CLOCK_CORRECTION
        quantity = time if for_time else LATITUDE
        epoch_s = fmean(readings_s) if readings_s else 0.0
        return cls(page, quantity, pole_term_rad(page, quantity), epoch_s)

    @property
    def scale(self) -> float:
        """The change of the result for one radian of extra."""
        return 1.0 if self.quantity is LATITUDE else time_scale(self.page)

    @property
    def start(self) -> float:
        """The value with which the page was computed."""
        if self.quantity is CLOCK_CORRECTION:
            return float(self.page.correction.at(self.epoch_s))
        site = self.page.night.instant_site
        return site.latitude_rad if self.quantity is LATITUDE else site.longitude_rad

    def values(self, extra_rad: Floats) -> Floats:
        return self.quantity.difference(self.start + self.pole_rad + extra_rad * self.scale, 0.0)

    def with_remark(self, result: Result) -> Result:
        if self.quantity is LONGITUDE:
            return replace(
                result, remark=f"in time {longitude_in_time(result.value, result.decimals)}"
            )
        if self.quantity is CLOCK_CORRECTION:
            return replace(result, remark=f"at clock reading {printing.hms(self.epoch_s, 0)}")
        return result

    def fixes(self, result: Result) -> list[StarFix]:
        """The result as other pages take it, if it is a clock correction."""
        if self.quantity is not CLOCK_CORRECTION:
            return []
        page, clock = self.page, self.page.clock
        # The personal equation is left out: it cancels on a page timed by the same observer.
        sigma_s = total(line for line in result.budget if line.source != PERSONAL)[0]
        instant = float(page.night.utc_mjd(self.epoch_s + result.value))
        return [StarFix(clock, instant, result.value, sigma_s, page.origin, clock.rate_s_per_day)]


def check_latitude(extra_latitude_rad: Array) -> Iterator[Notice]:
    if np.median(np.abs(extra_latitude_rad)) > FAR_FROM_START_RAD:
        message = "the stars give a latitude far from the station's"
        yield Notice.warning(
            "far-from-start", message + "; check their names, the date and the clock"
        )
