"""The reduction of soundings as the sheet prints it, and their profile."""

import math
from collections.abc import Iterator

import numpy as np

from starpair.methods.soundings.solution import Solution
from starpair.methods.soundings.tide import Tide
from starpair.notation.constants import DEGREE, MINUTE_DAYS
from starpair.notation.printing import clock_text, dms, number_text, signed
from starpair.reduction.blocks import Block, Facts, Grid, Heading, Paragraph, Plot, Series
from starpair.reduction.working import formulas

_MOST_CROSSINGS = 200
_MOST_MARKERS = 300


def working(found: Solution) -> list[Block]:
    depths = _depths(found, found.tide) if found.tide else ()
    return [*depths, *_positions(found), *_crossings(found)]


def _degrees(value_deg: float) -> str:
    return "" if math.isnan(value_deg) else dms(value_deg * DEGREE, 2, sign=True)


def _line_names(found: Solution) -> list[str]:
    return [line.name for line in found.soundings.lines for _ in range(line.start, line.stop)]


def _depths(found: Solution, tide: Tide) -> Iterator[Block]:
    soundings, draught_m = found.soundings, found.page.settings["draught"] or 0.0
    yield Heading("Depths", 3)
    rounding = f", to the nearest {tide.step_m:g} m" if tide.step_m else ""
    yield from formulas(
        f"reduction = p (H(s + u) − K₀) + offset{rounding}", "depth = sounded + draught − reduction"
    )
    constants = f"p = {tide.ratio:g}, offset = {tide.offset_m:g} m, draught = {draught_m:g} m"
    datum = f"{tide.datum.result.value:.3f} m on the staff at {tide.gauge.name}"
    yield Facts([("Datum K₀", datum), ("Constants", constants)])
    mjds = soundings.utc_mjds
    columns = {
        "u (min)": [number_text(u, 1) for u in tide.leads_days(mjds) / MINUTE_DAYS],
        "H (m)": [number_text(h, 3) for h in tide.gauge_heights_m(mjds)],
        "Reduction": [number_text(r, 3) for r in found.reductions_m],
        "Sounded": list(map(number_text, soundings.sounded_m)),
        "Depth (m)": list(map(number_text, soundings.depths_m)),
    }
    if not (tide.high_lead_days or tide.low_lead_days):
        del columns["u (min)"]
    cells = [
        [str(row.index + 1), name, clock_text(row["time"].time_s), *values]
        for row, name, *values in zip(
            found.rows, _line_names(found), *columns.values(), strict=True
        )
    ]
    yield Grid(["Row", "Line", "Time s", *columns], cells, 2)


def _positions(found: Solution) -> Iterator[Block]:
    soundings, fixes = found.soundings, found.fixes
    # A position that was typed stands among the readings already.
    computed = [k for k, row in enumerate(found.rows) if row["latitude"] is None]
    if not (computed := [k for k in computed if not math.isnan(soundings.latitudes_deg[k])]):
        return
    yield Heading("Positions", 3)
    if fixes.mark_places:
        marks = [
            [mark.name, _degrees(mark.latitude_deg), _degrees(mark.longitude_deg)]
            for mark in fixes.mark_places
        ]
        yield Grid(["Mark", "Latitude", "Longitude"], marks)
    if shared_m := soundings.shared_sigma_m:
        yield Paragraph(
            f"The network as a whole may lie ± {shared_m:.0f} m off, and all fixes with it."
        )
    cells = [
        [
            str(found.rows[k].index + 1),
            ("sextant" if soundings.is_fix[k] else "by time")
            + (", doubtful" if soundings.doubtful[k] else ""),
            _degrees(soundings.latitudes_deg[k]),
            _degrees(soundings.longitudes_deg[k]),
            number_text(fixes.cuts_rad[k] / DEGREE, 1),
            number_text(soundings.position_sigmas_m[k], 0),
        ]
        for k in computed
    ]
    yield Grid(["Row", "Placed", "Latitude", "Longitude", "Cut (°)", "± (m)"], cells, 2)


def _crossings(found: Solution) -> Iterator[Block]:
    if not found.crossings:
        return
    yield Heading("Crossings", 3)
    shown = found.crossings
    if len(shown) > _MOST_CROSSINGS:
        shown = sorted(shown, key=lambda crossing: -abs(crossing.difference_m))[:_MOST_CROSSINGS]
        yield Paragraph(f"Of {len(found.crossings)}, the {len(shown)} that differ most.")
    cells = [
        [
            crossing.own.line,
            str(crossing.own.row + 1),
            f"{crossing.other_name}, row {crossing.other.row + 1}",
            "disagree" if crossing.disagrees else "",
            number_text(crossing.own.depth_m),
            number_text(crossing.other.depth_m),
            signed(crossing.difference_m),
            number_text(crossing.sigma_m),
        ]
        for crossing in shown
    ]
    yield Grid(["Line", "Row", "Crosses", "", "Depth (m)", "There", "Difference", "±"], cells, 4)


def profile_plots(found: Solution) -> list[Plot]:
    """The bottom and the water's surface by the clock, as an echo sounder's roll shows them."""
    soundings = found.soundings
    if np.count_nonzero(~np.isnan(soundings.depths_m)) < 2:
        return []
    starts = [line.start for line in soundings.lines[1:]]
    times = soundings.clock.on_axis(soundings.utc_mjds)
    broken = np.insert(times, starts, times[starts]).tolist()
    series = [
        Series(broken, np.insert(-soundings.depths_m, starts, np.nan).tolist(), "line", "Bottom"),
        Series(broken, np.insert(found.reductions_m, starts, np.nan).tolist(), "dashed", "Water"),
    ]
    if len(times) <= _MOST_MARKERS:
        known = ~np.isnan(soundings.depths_m)
        series.append(Series(times[known].tolist(), (-soundings.depths_m[known]).tolist()))
    x_label = f"Time ({soundings.clock.axis_name})"
    return [Plot("Along the lines", x_label, "Above datum (m)", series, True, dates=True)]
