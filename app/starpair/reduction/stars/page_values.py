"""How a solved hour angle, latitude or azimuth becomes the page's quantity at the mean pole."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from starpair.clocks.clock import StarFix
from starpair.notation import printing
from starpair.notation.constants import DEGREE, TIME_SECOND, Array, Floats
from starpair.reduction import quantities
from starpair.reduction.page import Page
from starpair.reduction.quantities import Quantity
from starpair.reduction.results import Reduction, Result

FAR_FROM_START_RAD = 0.5 * DEGREE


def pole_term_rad(page: Page, quantity: Quantity) -> float:
    """What refers this page's latitude, longitude or azimuth to the mean pole."""
    typed: float | None = page.settings.get("pole_correction")
    if typed is not None:
        # A page that finds both coordinates has only one typed correction: the latitude's.
        both = quantity is quantities.LONGITUDE and page.method.name == "position"
        return 0.0 if both or quantity is quantities.CLOCK_CORRECTION else typed
    return float(getattr(page.night.pole_shift, f"{quantity.key}_rad", 0.0))


def time_quantity(page: Page) -> Quantity:
    """Stars give a local clock's correction, and with a UTC clock the longitude."""
    return quantities.LONGITUDE if page.clock.keeps == "utc" else quantities.CLOCK_CORRECTION


def time_scale(page: Page) -> float:
    """The change of `time_quantity` for one radian of hour angle."""
    return 1.0 if page.clock.keeps == "utc" else 1 / (TIME_SECOND * page.night.sidereal_rate)


def time_value(page: Page, extra_hour_angle_rad: Floats, epoch_s: float) -> Floats:
    """The longitude, or the clock correction at the reading `epoch_s`, given how much larger
    the hour angles are than the page's starting values make them."""
    if page.clock.keeps == "utc":
        start = page.night.instant_site.longitude_rad + pole_term_rad(page, quantities.LONGITUDE)
    else:
        start = float(page.correction.at(epoch_s))
    return time_quantity(page).difference(start + extra_hour_angle_rad * time_scale(page), 0.0)


def latitude_value(page: Page, extra_latitude_rad: Floats) -> Floats:
    start_rad = page.night.instant_site.latitude_rad + pole_term_rad(page, quantities.LATITUDE)
    return start_rad + extra_latitude_rad


def unknown(
    page: Page, for_time: bool, extra_rad: Floats, epoch_s: float
) -> tuple[Quantity, Floats]:
    """The quantity and its values for a method that finds either the time or the latitude."""
    if for_time:
        return time_quantity(page), time_value(page, extra_rad, epoch_s)
    return quantities.LATITUDE, latitude_value(page, extra_rad)


def check_latitude(extra_latitude_rad: Array, out: Reduction) -> None:
    if np.median(np.abs(extra_latitude_rad)) > FAR_FROM_START_RAD:
        message = "the stars give a latitude far from the station's"
        out.warn("far-from-start", message + "; check their names, the date and the clock")


def epoch_of(readings_s: Sequence[float]) -> float:
    return fmean(readings_s) if readings_s else 0.0


def add_result(page: Page, out: Reduction, result: Result, epoch_s: float) -> None:
    if result.quantity is quantities.LATITUDE:
        out.results.append(result)
    else:
        add_time_result(page, out, result, epoch_s)


def add_time_result(page: Page, out: Reduction, result: Result, epoch_s: float) -> None:
    """Record a longitude, or a clock correction together with the fix that serves other pages."""
    if result.quantity is quantities.LONGITUDE:
        out.results.append(
            replace(result, remark=f"in time {quantities.longitude_in_time(result.value)}")
        )
        return
    out.results.append(replace(result, remark=f"at clock reading {printing.hms(epoch_s, 0)}"))
    instant = float(page.night.utc_mjd(epoch_s + result.value))
    rate = page.clock.rate_s_per_day
    out.handed.append(StarFix(page.clock, instant, result.value, result.sigma, page.origin, rate))
