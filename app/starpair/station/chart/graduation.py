"""The border's scales of latitude and longitude, in minutes and their decimals."""

import math
from typing import NamedTuple

import numpy as np

from starpair.notation.constants import Array, centred
from starpair.station.chart.mercator import Mercator

# In minutes: the step between numbers, and the bars into which it is divided.
_STEPS = (
    *((step / 10**n, bars) for n in (3, 2, 1, 0) for step, bars in ((1, 10), (2, 4), (5, 5))),
    *((10, 10), (20, 4), (30, 6), (60, 6), (120, 4), (300, 5), (600, 10), (1800, 6), (3600, 6)),
)


class Graduation(NamedTuple):
    """Along one side, in the plan's metres. Every other division is a dark bar, with two ends."""

    bars_m: Array
    labels: list[tuple[float, str]]


def latitude_scale(
    projection: Mercator, south_m: float, north_m: float, gap_m: float
) -> Graduation:
    """The numbers stand at least about `gap_m` apart."""
    ends_deg = projection.degrees(np.array([[0, south_m], [0, north_m]]))[0]
    minutes, step, numbered = _divisions(ends_deg * 60, gap_m / (north_m - south_m))
    places_m = projection.plan_m(minutes / 60, projection.longitude_deg)[:, 1]
    texts = [_text(value, step, "NS") for value in minutes[numbered]]
    return _graduation(places_m, numbered, texts, south_m, north_m)


def longitude_scale(projection: Mercator, west_m: float, east_m: float, gap_m: float) -> Graduation:
    minute_m = projection.plan_m(0.0, projection.longitude_deg + 1 / 60)[0, 0]
    middle = projection.longitude_deg * 60
    ends = middle + np.array([west_m, east_m]) / minute_m
    minutes, step, numbered = _divisions(ends, gap_m / (east_m - west_m))
    texts = [_text(centred(value, 360 * 60), step, "EW") for value in minutes[numbered]]
    return _graduation((minutes - middle) * minute_m, numbered, texts, west_m, east_m)


def _divisions(ends: Array, gap_share: float) -> tuple[Array, float, Array]:
    """The minutes at which bars begin and end, the step of the numbers, and which have one."""
    least = (ends[1] - ends[0]) * gap_share
    step, bars = next((entry for entry in _STEPS if entry[0] >= least), _STEPS[-1])
    first, last = ends / (2 * step / bars)
    counts = np.arange(2 * math.floor(first), 2 * math.floor(last) + 2)
    return counts * step / bars, step, counts % bars == 0


def _graduation(
    places_m: Array, numbered: Array, texts: list[str], low_m: float, high_m: float
) -> Graduation:
    labels = zip(places_m[numbered].tolist(), texts, strict=True)
    within = [(place_m, text) for place_m, text in labels if low_m <= place_m <= high_m]
    return Graduation(places_m.clip(low_m, high_m).reshape(-1, 2), within)


def _text(minutes: float, step: float, sides: str) -> str:
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    degrees, rest = divmod(round(abs(minutes) * 10**decimals), 60 * 10**decimals)
    side = "" if rest == 0 and degrees in (0, 180) else sides[int(minutes < 0)]
    width = decimals + 3 if decimals else 2
    return f"{degrees}° {rest / 10**decimals:0{width}.{decimals}f}′ {side}".rstrip()
