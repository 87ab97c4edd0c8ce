"""Whether a page's air pressure suits the station's height, and what it does to the result."""

import math
from collections.abc import Iterator
from dataclasses import replace

from starpair.book.setup import Setup
from starpair.errors import Notice
from starpair.notation.constants import ARCSEC, TIME_SECOND
from starpair.notation.printing import in_sentence
from starpair.reduction import quantities
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction
from starpair.sky.refraction import Weather

# Weather moves the pressure at sea level by about 4.5 %. Higher up, a column of air that is 35 K
# warmer or colder than the standard one adds 1.5 % for each kilometre.
WEATHER_SHARE = 0.046
COLUMN_SHARE_PER_M = 0.015 / 1000
# From this height up, such a pressure would be 1049 hPa or more at sea level. That is far rarer
# than a figure copied from the forecast.
UPLAND_M, SEA_LEVEL_HPA = 400.0, 1000.0
_LEAST_EFFECT_RAD = 0.01 * ARCSEC  # the last digit that a result shows
_FACTORY_WEATHER = (20.0, 1013)  # °C and hPa, which a total station shows until it is told others
PRESSURE_KEY, _TEMPERATURE_KEY = "weather.pressure", "weather.temperature"


def _suits_height(pressure_hpa: float, height_m: float) -> bool:
    """Whether real weather gives this pressure at this height."""
    if height_m >= UPLAND_M and pressure_hpa >= SEA_LEVEL_HPA:
        return False
    excess = pressure_hpa / Weather.standard(height_m).pressure_hpa - 1
    return abs(excess) <= math.hypot(WEATHER_SHARE, COLUMN_SHARE_PER_M * height_m)


def check_pressure(page: Page, found: Reduction) -> Iterator[Notice]:
    """A doubtful pressure is still used. Only then is the page reduced again, without it."""
    pressure_hpa = page.settings.get(PRESSURE_KEY)
    if not pressure_hpa or not (doubt := pressure_doubt(page.setup, pressure_hpa)):
        return
    cleared, usual = {PRESSURE_KEY: None}, "the usual pressure"
    if (page.settings[_TEMPERATURE_KEY], round(pressure_hpa)) == _FACTORY_WEATHER:
        cleared, usual = {**cleared, _TEMPERATURE_KEY: None}, "the usual pressure and temperature"
        doubt += ", like the 20 °C"
    without = page.method.reduce(replace(page, settings={**page.settings, **cleared}))
    if effect := _effect(page, found, without):
        message = f"{doubt}; with {usual} {effect}"
        yield Notice.warning("doubtful-pressure", message, key=PRESSURE_KEY, table="page")


def pressure_doubt(setup: Setup, pressure_hpa: float | None) -> str:
    """Why this pressure is unlikely at the book's station, or "" if it is not."""
    site = setup.station.site
    if not pressure_hpa or site is None or _suits_height(pressure_hpa, site.height_m):
        return ""
    height_m = site.height_m
    pressure = f"the pressure of {pressure_hpa:.0f} hPa"
    usual_hpa = Weather.standard(height_m).pressure_hpa
    if "station.height" not in setup.written and pressure_hpa < usual_hpa:
        return (
            f"{pressure} does not suit sea level, where {usual_hpa:.0f} hPa is usual, and the "
            "station has no height: give the height, or check the pressure"
        )
    if pressure_hpa > usual_hpa and _suits_height(pressure_hpa, 0.0):
        question = "it may be a forecast's for sea level or the instrument's factory setting"
    else:
        question = "check the height, the pressure and its unit"
    return (
        f"{pressure} does not suit the height of {height_m:.0f} m, "
        f"where {usual_hpa:.0f} hPa is usual: {question}"
    )


def _effect(page: Page, found: Reduction, without: Reduction) -> str:
    """What becomes of the first result that moves, or "" if none does."""
    for result in found.results:
        quantity = result.quantity
        if (other := without.result(quantity.key, result.subject)) is None:
            continue
        change = quantity.difference(other.value, result.value)
        change_rad = change * TIME_SECOND if quantity is quantities.CLOCK_CORRECTION else change
        if abs(change_rad) >= _LEAST_EFFECT_RAD:
            return (
                f"the {in_sentence(result.label)} would change by "
                f"{quantity.residual_text(change, page.units)}, "
                f"to {quantity.text(other.value, page.units)}"
            )
    return ""
