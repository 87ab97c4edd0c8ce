"""The tide's curve with its fit, what the fit leaves, and the days to come."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from starpair.methods.tide_gauge.analysis import Analysis
from starpair.methods.tide_gauge.currents import current_plots
from starpair.methods.tide_gauge.harmonics import Harmonics
from starpair.notation.constants import HOUR_DAYS, Array
from starpair.reduction.blocks import Plot, Series
from starpair.reduction.coast.tide_curve import TideCurve

PREDICTED_DAYS = 7
_MOST_POINTS = 2400
_MOST_MARKERS = 400
_LEGIBLE_DAYS = 16  # over more, one tide cannot be told from the next
_STEP_DAYS = HOUR_DAYS / 6


def predicted_curve(found: Analysis, fit: Harmonics) -> TideCurve:
    """The week after the record, about the best mean level that is known."""
    mjds = fit.utc_mjds[-1] + np.arange(0, PREDICTED_DAYS, _STEP_DAYS)
    shift_m = found.mean.result.value - fit.mean_m if found.mean else 0.0
    return TideCurve.plain(mjds, fit.predicted_m(mjds) + shift_m)


def tide_plots(found: Analysis) -> list[Plot]:
    plots = list(_height_plots(found)) if len(found.record.curve) else []
    return [*plots, *current_plots(found.record, found.extremes, found.clock)]


def _height_plots(found: Analysis) -> Iterator[Plot]:
    curve, fit = found.record.curve, found.fit

    def plot(
        tab: str, title: str, series: list[Series], y_label: str = "Staff reading (m)"
    ) -> Plot:
        return Plot(title, f"Time ({found.clock.axis_name})", y_label, series, dates=True, tab=tab)

    if found.record.days <= _LEGIBLE_DAYS:
        yield plot("Curve", f"The tide at {found.name}", _record_series(found, curve, fit))
    else:
        last = curve.only(curve.utc_mjds > curve.utc_mjds[-1] - PREDICTED_DAYS)
        yield plot(
            "Last week",
            f"The tide at {found.name}: the last week",
            _record_series(found, last, fit),
        )
        yield plot("Whole record", "The whole record", _record_series(found, curve, None))
    if fit:
        misses = TideCurve.plain(fit.utc_mjds, fit.heights_m - fit.fitted_m)
        line = _line(found, *_broken_at_gaps(misses), "")
        yield plot("Residuals", "Read less fitted: weather and slips", [line], "Residual (m)")
        ahead = predicted_curve(found, fit)
        series = [_line(found, ahead.utc_mjds, ahead.heights_m, "Predicted")]
        yield plot("Prediction", "Prediction for the next week", [*series, *_datum(found, ahead)])


def _record_series(found: Analysis, curve: TideCurve, fit: Harmonics | None) -> list[Series]:
    axis = found.clock.on_axis
    if len(curve) > _MOST_MARKERS:
        series = [_line(found, *_broken_at_gaps(curve), "Read")]
    else:
        count = min(int(np.ptp(curve.utc_mjds) / _STEP_DAYS) + 2, _MOST_POINTS)
        mjds = np.union1d(np.linspace(curve.utc_mjds[0], curve.utc_mjds[-1], count), curve.utc_mjds)
        read = Series(axis(curve.utc_mjds).tolist(), curve.heights_m.tolist(), label="Read")
        series = [read] if fit else [read, _line(found, mjds, curve.heights_at(mjds), "Curve")]
    if fit:
        mjds = np.arange(curve.utc_mjds[0], curve.utc_mjds[-1] + _STEP_DAYS, _STEP_DAYS)
        fitted = Series(axis(mjds).tolist(), fit.fitted_at(mjds).tolist(), "line", "Fitted")
        series.append(replace(fitted, style="dashed") if len(curve) > _MOST_MARKERS else fitted)
    if curve.suspect.any():
        odd = curve.only(curve.suspect)
        series.append(
            Series(axis(odd.utc_mjds).tolist(), odd.heights_m.tolist(), "crosses", "Flagged")
        )
    return [*series, *_datum(found, curve)]


def _datum(found: Analysis, curve: TideCurve) -> list[Series]:
    if found.datum is None:
        return []
    ends = found.clock.on_axis(curve.utc_mjds[[0, -1]]).tolist()
    return [Series(ends, [found.datum.result.value] * 2, "bold", "Datum")]


def _broken_at_gaps(curve: TideCurve) -> tuple[Array, Array]:
    gaps = curve.after_gaps
    mjds = np.insert(curve.utc_mjds, gaps, curve.utc_mjds[gaps])
    return mjds, np.insert(curve.heights_m, gaps, np.nan)


def _line(found: Analysis, mjds: Array, heights_m: Array, label: str) -> Series:
    """A long one keeps only the highest and lowest of each stretch, and its gaps."""
    if len(mjds) > _MOST_POINTS:
        parts = np.array_split(np.arange(len(mjds)), _MOST_POINTS // 2)
        known_m = np.nan_to_num(heights_m, nan=float(np.nanmean(heights_m)))
        ends = [part[pick(known_m[part])] for part in parts for pick in (np.argmin, np.argmax)]
        kept = np.union1d(ends, np.flatnonzero(np.isnan(heights_m)))
        mjds, heights_m = mjds[kept], heights_m[kept]
    return Series(found.clock.on_axis(mjds).tolist(), heights_m.tolist(), "line", label)
