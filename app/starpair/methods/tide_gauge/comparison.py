"""A gauge against its reference, over the tides seen at both (Handbuch 1906, § 77).

Capitals belong to the reference. With m′ and M′ the half sums of mean high and low water, and p
the ratio of the mean ranges: m₀ = m′ + M₀ − M′, and the datum is K = m₀ − p (M₀ − K₀).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from starpair.adjustment.least_squares import fit
from starpair.adjustment.means import robust_scatter
from starpair.adjustment.propagation import carried
from starpair.errors import InputError, Notice
from starpair.methods.tide_gauge import quantities
from starpair.methods.tide_gauge.means import heights_of, span_days
from starpair.methods.tide_gauge.turning_points import half_tides, ranges_m
from starpair.notation.constants import MINUTE_DAYS, TAU, Array, mean_direction_rad
from starpair.notation.printing import signed
from starpair.reduction.budget import random_lines
from starpair.reduction.coast.gauges import Basis, Extreme, Gauge, Level
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.coast.tide_curve import TIDE_DAYS
from starpair.reduction.results import Result

_SAME_TIDE_DAYS = TIDE_DAYS / 4  # from the usual lead
_SINGLE_LEAD_MIN, _SINGLE_HEIGHT_M = 10.0, 0.05  # what one tide may be expected to differ by
_LEAD_SLIP_MIN, _HEIGHT_SLIP_M = 45.0, 0.3  # the least that is called a slip or a storm
_SCATTERS = 5.0
_WIND = "wind is the weak point: it has put a datum carried over a fortnight 0.20 m out"


class Pair(NamedTuple):
    own: Extreme
    other: Extreme

    @property
    def lead_min(self) -> float:
        """Positive if the tide here is earlier."""
        return (self.other.utc_mjd - self.own.utc_mjd) / MINUTE_DAYS


@dataclass(frozen=True)
class Comparison:
    """`excess` is m′ − M′. Of the pairs, `measured` are those with both heights."""

    reference: Gauge
    pairs: list[Pair]
    measured: list[Pair]
    leads: list[Result]
    ratio: Result
    excess: Result


def compare(name: str, extremes: Sequence[Extreme], reference: Gauge) -> Comparison:
    pairs = _paired(extremes, reference.extremes)
    measured = [p for p in pairs if None not in (p.own.height_m, p.other.height_m)]
    own, other = [p.own for p in measured], [p.other for p in measured]
    halves = half_tides(own)
    ranges, other_ranges = ranges_m(own, halves), ranges_m(other, halves)
    if not halves or not other_ranges.sum():
        raise InputError(
            f"no high water and following or preceding low water were read both here and at "
            f"{reference.name}, so nothing is carried; check the two pages' dates"
        )
    leads = [
        quantities.mean_result(
            quantity, [p.lead_min for p in pairs if p.own.is_high == high], name, _SINGLE_LEAD_MIN
        )
        for quantity, high in ((quantities.HIGH_LEAD, True), (quantities.LOW_LEAD, False))
    ]
    ratio = ranges.sum() / other_ranges.sum()
    # Neighbouring ranges share a reading, so only half of them are independent.
    singles = ratio + math.sqrt(2) * (ranges - ratio * other_ranges) / other_ranges.mean()
    single_ratio = 2 * _SINGLE_HEIGHT_M / other_ranges.mean()
    ratio_result = quantities.mean_result(quantities.RATIO, singles, name, single_ratio)
    return Comparison(reference, pairs, measured, leads, ratio_result, _excess(name, own, other))


def _paired(own: Sequence[Extreme], others: Sequence[Extreme]) -> list[Pair]:
    """The usual lead is taken within half a tide. It is found first, so that tides some six hours
    apart all go to the same side."""
    pairs: list[Pair] = []
    usual_days = 0.0
    for is_high in (True, False):
        mine = [extreme for extreme in own if extreme.is_high == is_high]
        theirs = [extreme for extreme in others if extreme.is_high == is_high]
        if not mine or not theirs:
            continue
        mjds, their_mjds = (np.array([e.utc_mjd for e in side]) for side in (mine, theirs))
        apart = their_mjds[_nearest(their_mjds, mjds + usual_days)] - mjds - usual_days
        near = np.abs(apart) < 0.75 * TIDE_DAYS
        if near.any():
            usual_days += mean_direction_rad(apart[near] / TIDE_DAYS * TAU) / TAU * TIDE_DAYS
        nearest = _nearest(their_mjds, mjds + usual_days)
        same = np.abs(their_mjds[nearest] - mjds - usual_days) < _SAME_TIDE_DAYS
        pairs += [Pair(mine[k], theirs[nearest[k]]) for k in np.flatnonzero(same)]
    return sorted(pairs, key=lambda pair: pair.own.utc_mjd)


def _nearest(rising: Array, values: Array) -> Array:
    return np.searchsorted((rising[:-1] + rising[1:]) / 2, values)


def _excess(name: str, own: list[Extreme], other: list[Extreme]) -> Result:
    differences = [heights_of(own, high) - heights_of(other, high) for high in (True, False)]
    design = np.repeat(np.eye(2), [len(part) for part in differences], 0)
    means = fit(design, np.concatenate(differences))
    spread = math.sqrt(means.cofactors.trace()) / 2
    sigma_m = None if means.scatter is None else means.scatter * spread
    result = Result(
        quantities.MEAN_LEVEL, float(means.unknowns.mean()), sigma_m, means.dof, len(own)
    )
    weather = quantities.weather_line(name, span_days(own), quantities.CARRIED_WEATHER_M)
    return replace(result, budget=(*random_lines(result, name, _SINGLE_HEIGHT_M * spread), weather))


def shared_means(found: Comparison) -> list[Result]:
    """Mean high and low water here, then at the reference. They hold for these tides alone."""
    sides = (
        ("", [p.own for p in found.measured]),
        (found.reference.name, [p.other for p in found.measured]),
    )
    return [
        Result(
            quantity,
            float(np.mean(heights := heights_of(extremes, is_high))),
            count=len(heights),
            subject=subject,
            remark="of the tides seen at both gauges",
        )
        for subject, extremes in sides
        for quantity, is_high in ((quantities.MEAN_HIGH, True), (quantities.MEAN_LOW, False))
    ]


def carried_mean(found: Comparison) -> Level | None:
    if (known := found.reference.mean_level) is None:
        return None
    result = replace(
        found.excess,
        value=found.excess.value + known.result.value,
        budget=carried([(1.0, found.excess.budget), (1.0, known.result.budget)]),
        remark=f"carried from {found.reference.name}",
    )
    return Level(result, Basis.CARRIED)


def carried_datum(found: Comparison, mean: Level) -> Level | None:
    their_mean, their_datum = found.reference.mean_level, found.reference.datum
    if their_mean is None or their_datum is None:
        return None
    ratio, below_m = found.ratio.value, their_mean.result.value - their_datum.result.value
    terms = [
        (1.0, mean.result.budget),
        (-below_m, found.ratio.budget),
        (-ratio, their_mean.result.budget),
        (ratio, their_datum.result.budget),
    ]
    sigmas = mean.result.sigma or 0.0, below_m * (found.ratio.sigma or 0.0)
    result = replace(
        found.excess,
        quantity=quantities.DATUM,
        value=mean.result.value - ratio * below_m,
        sigma=math.hypot(*sigmas) or None,
        budget=carried(terms),
        remark=f"carried from {found.reference.name}; {_WIND}",
    )
    name = f"{their_datum.name or 'chart datum'}, carried from {found.reference.name}"
    return Level(result, Basis.CARRIED, name)


def check_pairs(found: Comparison, clock: PageClock) -> Iterator[Notice]:
    """A tide that differs between the two gauges as no other does is a slip, or a storm."""
    for is_high in (True, False):
        pairs = [p for p in found.pairs if p.own.is_high == is_high]
        for k, miss in _strays([p.lead_min for p in pairs], _LEAD_SLIP_MIN):
            yield _stray(
                pairs[k], f"{abs(miss):.0f} min {'early' if miss > 0 else 'late'}", found, clock
            )
        pairs = [p for p in found.measured if p.own.is_high == is_high]
        own, other = (heights_of(side, is_high) for side in zip(*pairs, strict=True))
        for k, miss in _strays(own - found.ratio.value * other, _HEIGHT_SLIP_M):
            yield _stray(pairs[k], f"{signed(miss)} m out", found, clock)


def _strays(values: Sequence[float] | Array, least: float) -> list[tuple[int, float]]:
    if len(values) < 3:
        return []
    misses = np.asarray(values) - np.median(values)
    limit = max(least, _SCATTERS * robust_scatter(misses))
    worst = np.argsort(-np.abs(misses))[:5]
    return [(int(k), float(misses[k])) for k in sorted(worst) if abs(misses[k]) > limit]


def _stray(pair: Pair, size: str, found: Comparison, clock: PageClock) -> Notice:
    message = (
        f"the {pair.own.name} of {clock.text(pair.own.utc_mjd)} is {size}, judging by "
        f"{found.reference.name}; check both gauges' readings, and strike out a storm's"
    )
    return Notice.warning("blunder", message, pair.own.row)
