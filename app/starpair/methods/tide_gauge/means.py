"""Mean high and low water, the range, and the intervals after the Moon (Handbuch 1906, § 76)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from starpair.methods.tide_gauge import quantities
from starpair.methods.tide_gauge.turning_points import half_tides, ranges_m
from starpair.notation.constants import TAU, Array, centred, mean_direction_rad
from starpair.reduction.coast.gauges import Extreme
from starpair.reduction.coast.tide_curve import TIDE_DAYS
from starpair.reduction.page import Page
from starpair.reduction.results import Result
from starpair.sky.places import moon_hour_angle_rad

_TIDE_H = TIDE_DAYS * 24
SINGLE_HEIGHT_M = 0.1  # one high water against the next
_SINGLE_INTERVAL_H = 0.25
# The length of the mean of the delays as unit vectors. Below this the tide does not follow the
# Moon's transits.
_FOLLOWS_MOON = 0.5


def heights_of(extremes: Sequence[Extreme], is_high: bool) -> Array:
    return np.array(
        [e.height_m for e in extremes if e.is_high == is_high and e.height_m is not None]
    )


def span_days(extremes: Sequence[Extreme]) -> float:
    """The days that were observed, without the gaps between them."""
    steps = np.diff([extreme.utc_mjd for extreme in extremes])
    return float(np.sum(np.minimum(steps, 2 * TIDE_DAYS))) + TIDE_DAYS / 2


def water_means(page: Page, extremes: Sequence[Extreme]) -> list[Result]:
    """Their errors are those of taking them for the means of many years."""
    name, days = page.settings["gauge"], span_days(extremes)
    ranges = ranges_m(extremes, half_tides(extremes))
    range_m = float(ranges.mean()) if len(ranges) else 0.0
    weather = quantities.weather_line(name, days, quantities.OWN_WEATHER_M)
    results = []
    for quantity, values, share in (
        (quantities.MEAN_HIGH, heights_of(extremes, True), 0.5),
        (quantities.MEAN_LOW, heights_of(extremes, False), -0.5),
        (quantities.MEAN_RANGE, ranges, 1.0),
    ):
        if len(values):
            lines = [
                *([weather] if quantity is not quantities.MEAN_RANGE else []),
                quantities.springs_line(name, days, share * range_m),
                quantities.node_line(name, share * range_m),
            ]
            results.append(quantities.mean_result(quantity, values, name, SINGLE_HEIGHT_M, lines))
    return results


def delays_h(utc_mjds: Array) -> Array:
    """The hours since the Moon's last upper or lower transit at Greenwich."""
    days = moon_hour_angle_rad(utc_mjds) % math.pi / math.pi * TIDE_DAYS
    days += centred(moon_hour_angle_rad(utc_mjds - days), math.pi) / math.pi * TIDE_DAYS
    return days * 24


def intervals(page: Page, extremes: Sequence[Extreme]) -> Iterator[Result]:
    """After the transit at Greenwich and, if the station is known, after the local one."""
    name, site, days = page.settings["gauge"], page.setup.station.site, span_days(extremes)
    halves = [extremes[b].utc_mjd - extremes[a].utc_mjd for a, b in half_tides(extremes)]
    if halves and np.median(halves) > 0.75 * TIDE_DAYS:  # one tide a day
        return
    local = []
    for is_high, quantity, local_quantity in (
        (True, quantities.HIGH_INTERVAL, quantities.LOCAL_HIGH_INTERVAL),
        (False, quantities.LOW_INTERVAL, quantities.LOCAL_LOW_INTERVAL),
    ):
        mjds = np.array([e.utc_mjd for e in extremes if e.is_high == is_high])
        if not len(mjds):
            continue
        phases_rad = delays_h(mjds) / _TIDE_H * TAU
        if abs(np.exp(1j * phases_rad).mean()) < _FOLLOWS_MOON:
            continue
        middle_rad = mean_direction_rad(phases_rad)
        hours = (middle_rad + centred(phases_rad - middle_rad)) / TAU * _TIDE_H
        springs = quantities.springs_line(name, days, _TIDE_H / TAU)
        mean = quantities.mean_result(quantity, hours, name, _SINGLE_INTERVAL_H, [springs])
        yield replace(mean, value=mean.value % _TIDE_H)
        if site:  # the Moon passes a place in the east earlier
            value_h = (mean.value + site.longitude_rad / math.pi * _TIDE_H) % _TIDE_H
            local.append(replace(mean, quantity=local_quantity, value=value_h))
    yield from local
