"""The station's plots, as plain descriptions."""

from collections import defaultdict
from typing import Literal

from starpair.notation import printing
from starpair.notation.constants import DAY_S, centred
from starpair.notation.printing import Units
from starpair.reduction.blocks import Plot, Series
from starpair.station.clock_history import ClockHistory
from starpair.station.combining import Combined

_STYLES: dict[str, tuple[Literal["points", "open", "crosses"], str]] = {
    "": ("points", "single value"),
    "upper": ("points", "upper passage"),
    "lower": ("open", "lower passage"),
    "flagged": ("crosses", "blunder?"),
}


def residuals_by_night(combined: Combined, units: Units) -> Plot:
    """Every single value about the final one, in book order, with each page's mean as a line."""
    quantity = combined.result.quantity
    name, size = quantity.small_unit(units)
    points: dict[str, list[tuple[int, float]]] = defaultdict(list)
    means: list[Series] = []
    count = 0
    for determination in combined.determinations:
        singles = determination.singles
        for number, (single, offset) in enumerate(
            zip(singles, combined.offsets(singles), strict=True), count + 1
        ):
            kind = "flagged" if single.flagged else single.group if single.group in _STYLES else ""
            points[kind].append((number, offset / size))
        if singles:
            level = quantity.difference(determination.result.value, combined.result.value) / size
            ends = [count + 0.6, count + len(singles) + 0.4]
            means.append(Series(ends, [level] * 2, "line", "" if means else "page's mean"))
        count += len(singles)
    series = [
        Series([x for x, _ in own], [y for _, y in own], *_STYLES[kind])
        for kind, own in sorted(points.items())
    ]
    return Plot(
        f"{combined.result.label}: residuals",
        "single values in book order",
        f"residual ({name})",
        series + means,
        zero_line=True,
    )


def clock_plots(history: ClockHistory) -> list[Plot]:
    instants = [fix.utc_mjd for fix in history.fixes]
    first_s = history.fixes[0].correction_s
    base_s = round(first_s / 60) * 60 if abs(first_s) > 100 else 0
    corrections = [centred(fix.correction_s - base_s, DAY_S) for fix in history.fixes]
    label = f"beyond {printing.span(base_s, 0)} (s)" if base_s else "correction (s)"
    curves = [(f"Correction of {history.name}", label, instants, corrections)]
    if len(rates := history.rates) > 1:
        curves.append(
            (
                f"Rate of {history.name}",
                "rate (s/day)",
                [(a.utc_mjd + b.utc_mjd) / 2 for a, b, _ in rates],
                [rate for *_, rate in rates],
            )
        )
    return [
        Plot(title, "", unit, [Series(x, y, "line"), Series(x, y)], dates=True)
        for title, unit, x, y in curves
    ]
