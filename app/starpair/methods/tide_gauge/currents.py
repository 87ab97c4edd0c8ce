"""A current that was read beside the tide. It is plotted, not reduced (Handbuch 1906, § 91)."""

from collections.abc import Iterator, Sequence

import numpy as np

from starpair.methods.tide_gauge import quantities
from starpair.methods.tide_gauge.record import Record
from starpair.notation.constants import DEGREE
from starpair.reduction.blocks import Plot, Series
from starpair.reduction.coast.gauges import Extreme
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.coast.tide_curve import TIDE_DAYS
from starpair.reduction.results import Result


def strongest(record: Record, clock: PageClock) -> Iterator[Result]:
    read = [k for k, row in enumerate(record.rows) if row["speed"] is not None]
    if read:
        k = max(read, key=lambda k: record.rows[k]["speed"])
        row, remark = record.rows[k], f"at {clock.text(record.row_mjds[k])}"
        if row["direction"] is not None:
            remark += f", setting {row['direction'] / DEGREE:.0f}° from north"
        yield Result(quantities.GREATEST_SPEED, row["speed"], count=len(read), remark=remark)


def current_plots(record: Record, extremes: Sequence[Extreme], clock: PageClock) -> list[Plot]:
    """By the hours from high water, as a tidal atlas has them. Where a reading has no high water
    near it, by the clock, as the tide's own curve is."""
    speeds, directions_rad = (
        np.array([row[key] for row in record.rows], float) for key in ("speed", "direction")
    )
    read = ~np.isnan(speeds)
    if not read.any():
        return []
    mjds, speeds, directions_rad = record.row_mjds[read], speeds[read], directions_rad[read]
    highs = np.array([extreme.utc_mjd for extreme in extremes if extreme.is_high] or [np.inf])
    apart = mjds[:, None] - highs
    days = apart[np.arange(len(mjds)), np.abs(apart).argmin(1)]
    by_clock = bool(np.any(np.abs(days) > 0.6 * TIDE_DAYS))
    x = clock.on_axis(mjds) if by_clock else days * 24
    x_label = f"Time ({clock.axis_name})" if by_clock else "Hours after high water"
    aimed = ~np.isnan(directions_rad)
    series, y_label = [Series(x.tolist(), speeds.tolist(), label="Speed")], "Speed (m/s)"
    if aimed.any():
        # Doubling the angles makes flood and ebb agree on one axis.
        axis_rad = (
            float(np.angle(np.sum((speeds * np.exp(2j * directions_rad))[aimed]))) / 2 % np.pi
        )
        along = (speeds * np.cos(directions_rad - axis_rad))[aimed]
        label = f"Towards {axis_rad / DEGREE:03.0f}°"
        series = [Series(x[aimed].tolist(), along.tolist(), label=f"{label} (m/s)")]
        series += [Series(x[~aimed].tolist(), speeds[~aimed].tolist(), "crosses", "Speed alone")]
        y_label = "Current (m/s)"
    heights_m = record.curve.heights_at(mjds)
    if (known := ~np.isnan(heights_m)).any():
        tide_m = heights_m[known] - (heights_m[known].max() + heights_m[known].min()) / 2
        series.append(
            Series(x[known].tolist(), tide_m.tolist(), "open", "Tide about its middle (m)")
        )
        y_label += ", tide (m)"
    shown = [each for each in series if len(each.x)]
    plots = [
        Plot(
            "The current against the tide",
            x_label,
            y_label,
            shown,
            True,
            dates=by_clock,
            tab="Current",
        )
    ]
    if aimed.any():
        sets = Series(x[aimed].tolist(), (directions_rad[aimed] / DEGREE).tolist())
        plots.append(
            Plot(
                "The current's set",
                x_label,
                "Towards (° from north)",
                [sets],
                dates=by_clock,
                tab="Its set",
            )
        )
    return plots
