"""A glance at a coast page while it is written: the tide so far, or the boat's track.

Both use only what the page hands on, so they are quick however long the page is.
"""

import numpy as np

from starpair.notation.constants import DEGREE, Array, centred
from starpair.reduction.blocks import Plot, Series, Style
from starpair.reduction.coast.gauges import Gauge
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.coast.soundings import Soundings, places_of_marks_deg
from starpair.reduction.page import Page
from starpair.reduction.reducer import ReducedPage

_SHOWN_DAYS = 2.0
_CURVE_POINTS = 300
_MOST_MARKERS = 150
_KM_A_DEGREE = 111.2  # on a sphere, which will do for a sketch


def glance(page: ReducedPage, row: int | None = None) -> Plot | None:
    """None until there is something to see. `row` is the one in hand, which is pointed out."""
    for item in page.reduction.handed:
        if isinstance(item, Soundings):
            return _track(item, row)
        if isinstance(item, Gauge) and page.page and len(item.curve):
            return _tide(item, page.page, row)
    return None


def _tide(gauge: Gauge, page: Page, row: int | None) -> Plot:
    """The days about the row in hand, or else the last ones."""
    clock, curve = PageClock(page), gauge.curve
    end_mjd, series = curve.utc_mjds[-1], []
    so_far = [each for each in page.rows if row is not None and each.index <= row]
    if so_far and so_far[-1].index == row and (height_m := so_far[-1]["height"]) is not None:
        mjd = float(clock.utc_mjds([each["at"] for each in so_far])[-1])
        end_mjd = min(end_mjd, mjd + _SHOWN_DAYS / 2)
        series.append(Series([float(clock.on_axis(mjd))], [height_m], "open"))
    shown = curve.only(
        np.abs(curve.utc_mjds - (end_mjd - _SHOWN_DAYS / 2)) <= _SHOWN_DAYS / 2 + 1e-6
    )
    if len(shown):
        mjds = np.linspace(shown.utc_mjds[0], shown.utc_mjds[-1], _CURVE_POINTS)
        series.append(Series(clock.on_axis(mjds).tolist(), curve.heights_at(mjds).tolist(), "line"))
        x = np.asarray(clock.on_axis(shown.utc_mjds))
        if len(shown) <= _MOST_MARKERS:
            series.append(Series(x.tolist(), shown.heights_m.tolist()))
        odd = shown.suspect
        series.append(Series(x[odd].tolist(), shown.heights_m[odd].tolist(), "crosses"))
    return Plot(f"The tide at {gauge.name}", clock.axis_name, "Staff (m)", series, dates=True)


def _track(soundings: Soundings, row: int | None) -> Plot | None:
    placed = ~np.isnan(soundings.latitudes_deg)
    if not placed.any():
        return None
    first = int(placed.argmax())
    latitude_deg, longitude_deg = soundings.latitudes_deg[first], soundings.longitudes_deg[first]

    def plan_km(latitudes_deg: Array, longitudes_deg: Array) -> Array:
        east_deg = centred(longitudes_deg - longitude_deg, 360) * np.cos(latitude_deg * DEGREE)
        return np.array([east_deg, latitudes_deg - latitude_deg]) * _KM_A_DEGREE

    places = plan_km(soundings.latitudes_deg, soundings.longitudes_deg)
    starts = [line.start for line in soundings.lines[1:]]
    series = [_series(np.insert(places, starts, np.nan, axis=1), "line")]
    apart = np.abs(soundings.rows - (soundings.rows.max() if row is None else row))
    near = placed & (apart <= _MOST_MARKERS)
    series.append(_series(places[:, near & soundings.is_fix], "points"))
    series.append(_series(places[:, near & soundings.doubtful], "crosses"))
    if row is not None:
        series.append(_series(places[:, apart == 0], "open"))
    if marks := soundings.marks:
        east_km, north_km = plan_km(*places_of_marks_deg(marks).T).tolist()
        names = [mark.name for mark in marks]
        series.append(Series(east_km, north_km, "open", point_labels=names))
    return Plot("The track, in km from the first fix", "", "North", series, square=True)


def _series(places: Array, style: Style) -> Series:
    return Series(places[0].tolist(), places[1].tolist(), style)
