"""The mean level and the datum from a gauge's own record."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from starpair.adjustment.propagation import BudgetLine, carried
from starpair.errors import InputError, Notice
from starpair.methods.tide_gauge import constants, quantities
from starpair.methods.tide_gauge.harmonics import Harmonics
from starpair.methods.tide_gauge.keys import DATUMS
from starpair.methods.tide_gauge.means import SINGLE_HEIGHT_M, heights_of, span_days
from starpair.notation.constants import HOUR_DAYS, Array
from starpair.reduction.coast.gauges import Basis, Extreme, Level
from starpair.reduction.coast.tide_curve import TIDE_DAYS
from starpair.reduction.quantities import Quantity
from starpair.reduction.results import Result

# The waves whose amplitudes are taken off the mean level, or which a prediction needs.
_WAVES = {
    "MSL": (),
    "MLWS": ("M2", "S2"),
    "ISLW": ("M2", "S2", "K1", "O1"),
    "LAT": ("M2", "S2", "N2", "K2", "K1", "O1", "P1"),
}
_FEWEST_DAYS = 14.0  # for a mean of low waters: springs and neaps
_NODAL_DAYS = 6798.0
_HALF_TIDE_SHARE = 0.03  # of the range: how far shallow water puts half tide from the mean level
_DAILY_SHARE = 0.15  # of the range: the daily inequality, which a single tide keeps


def given(quantity: Quantity, value_m: float, name: str = "") -> Level:
    return Level(Result(quantity, value_m, remark="as given"), Basis.GIVEN, name)


def record_level(gauge: str, fit: Harmonics | None, extremes: Sequence[Extreme]) -> Level | None:
    """The mean of the hourly heights or, failing those, of high and low waters. Its error is
    that of taking it for the mean of many years."""
    highs_m, lows_m = heights_of(extremes, True), heights_of(extremes, False)
    if fit:
        count, value_m, remark = len(fit.heights_m), fit.mean_m, "the mean of hourly heights"
        steps = np.minimum(np.diff(fit.utc_mjds), 1.0)  # the weather of a gap is not in the mean
        days, tide_m = float(steps.sum()), fit.mean_unresolved_m
    elif len(highs_m) and len(lows_m):
        count, value_m = len(highs_m) + len(lows_m), float(highs_m.mean() + lows_m.mean()) / 2
        remark, days = "half way between mean high and low water", span_days(extremes)
        share = np.hypot(_HALF_TIDE_SHARE, _DAILY_SHARE / min(len(highs_m), len(lows_m)))
        tide_m = float(share * (highs_m.mean() - lows_m.mean()))
    else:
        return None
    budget = (
        quantities.weather_line(gauge, days, quantities.OWN_WEATHER_M),
        BudgetLine(quantities.UNRESOLVED, {(gauge, "mean"): tide_m}, "estimated"),
    )
    result = Result(quantities.MEAN_LEVEL, value_m, count=count, remark=remark, budget=budget)
    return Level(result, Basis.RECORD)


def named_datum(
    code: str, mean: Level, own: Level, fit: Harmonics | None, extremes: Sequence[Extreme]
) -> Level:
    """So far below the best mean level as this record puts the datum below its `own` mean."""
    if code in _WAVES:
        waves = fit.constituents if fit else {}
        if lacking := [name for name in _WAVES[code] if name not in waves]:
            days = "half a year" if code == "LAT" else "15 days"
            raise InputError(
                f"{DATUMS[code]} needs {', '.join(lacking)}, and so {days} of hourly heights; "
                "type the datum's staff reading, or name a reference gauge"
            )
        parts = [constants.amplitude(waves[name], 1) for name in _WAVES[code]]
        below_m, terms = sum(part.value for part in parts), [(-1.0, p.budget) for p in parts]
        if code == "LAT" and fit:
            below_m = fit.mean_m - _lowest_predicted_m(fit)
            terms.append((-1.0, (quantities.node_line(code, below_m),)))
    else:
        low = _mean_low_water(code, extremes, own.result.value)
        below_m, terms = own.result.value - low.value, [(1.0, low.budget)]
    result = replace(
        mean.result,
        quantity=quantities.DATUM,
        value=mean.result.value - below_m,
        count=own.result.count,
        remark=DATUMS[code],
        budget=carried([(1.0, mean.result.budget), *terms]),
    )
    return Level(result, min(mean.basis, Basis.CARRIED), DATUMS[code])


def _mean_low_water(code: str, extremes: Sequence[Extreme], mean_m: float) -> Result:
    lows = [e for e in extremes if not e.is_high and e.height_m is not None]
    if not lows or (days := span_days(lows)) < _FEWEST_DAYS:
        raise InputError(
            f"{DATUMS[code]} needs the low waters of {_FEWEST_DAYS:.0f} days; "
            "type the datum's staff reading, or name a reference gauge"
        )
    heights_m: Array = heights_of(lows, False)
    if code == "MLLW":  # tidal days begin a quarter of a tide before the first low water
        mjds = np.array([low.utc_mjd for low in lows])
        day = ((mjds - mjds[0]) / (2 * TIDE_DAYS) + 0.25).astype(int)
        lower_m = np.minimum.reduceat(heights_m, np.unique(day, return_index=True)[1])
        # The last day may have had only its higher one read.
        heights_m = lower_m[:-1] if day[-1] != day[-2] else lower_m
    below_m = mean_m - float(heights_m.mean())
    # The daily waves swing four times as much with the Moon's node as M2 does.
    nodal = quantities.node_line(code, below_m * (2 if code == "MLLW" else 1))
    lines = [quantities.springs_line(code, days, below_m), nodal]
    return quantities.mean_result(quantities.DATUM, heights_m, code, SINGLE_HEIGHT_M, lines)


def _lowest_predicted_m(fit: Harmonics) -> float:
    """Over one turn of the Moon's node. A coarse step, which keeps time with no constituent, finds
    the great springs; those are then searched finely."""
    coarse = fit.utc_mjds[0] + np.arange(0, _NODAL_DAYS, 3.7 * HOUR_DAYS)
    heights_m = np.concatenate([fit.predicted_m(part) for part in np.array_split(coarse, 8)])
    days = np.unique(np.round(coarse[np.argsort(heights_m)[:40]] + [[-1], [0], [1]]))
    fine = (days[:, None] + np.arange(-0.5, 0.5, HOUR_DAYS / 6)).ravel()
    return float(fit.predicted_m(fine).min())


def check_given(mean: Level | None, datum: Level | None, own: Level | None) -> Iterator[Notice]:
    """Both are staff readings, which is easily mistaken for a depth below the mean level."""
    if own is None:
        return
    level_m, leeway_m = own.result.value, max(2.5 * (own.result.total_sigma or 0.0), 0.5)
    for level, key in ((mean, "mean_level"), (datum, "datum")):
        if level is None or level.basis is not Basis.GIVEN:
            continue
        above_m = level.result.value - level_m
        if above_m > leeway_m or (key == "mean_level" and above_m < -leeway_m):
            message = (
                f"the given {level.result.label.lower()} lies {abs(above_m):.2f} m "
                f"{'above' if above_m > 0 else 'below'} the mean of these readings; "
                "it must be a reading of the same staff"
            )
            yield Notice.warning("given-level", message, key=key, table="page")
