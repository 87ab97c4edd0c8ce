"""The azimuth of a mark with Wild's meridian finder, corrected for the finder's age.

With Polaris on the cross and the image of β UMi as near it will come, the telescope
points at the spot that lies to the two stars as the pole did at the finder's epoch.
"""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np

from starpair.instrument.theodolite import face_sign
from starpair.methods.meridian_finder.model import (
    FINDER_SIGMA_RAD,
    LATITUDES_RAD,
    Finder,
    find_setting,
    finder_stars,
    page_finder,
)
from starpair.methods.meridian_finder.working import printed_working
from starpair.notation import kinds, printing
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE, TAU, circular_mean
from starpair.notation.fields import Field
from starpair.reduction import columns, quantities, slips
from starpair.reduction.averaging import average
from starpair.reduction.budget import total_sigma
from starpair.reduction.circle_sets import find_sets
from starpair.reduction.method import Method, Need, imported_later
from starpair.reduction.page import Page, Row
from starpair.reduction.results import BudgetLine, MarkAzimuth, Reduction, Result, Single

_SETTING_SIGMA_RAD = 12 * ARCSEC
_FACES_APART_RAD = 8 * ARCMIN


def _reduce(page: Page) -> Reduction:
    out = Reduction()
    latitude_rad = page.night.site.latitude_rad
    if latitude_rad < 2 * DEGREE:
        message = "the finder needs Polaris, which cannot be seen from this latitude"
        out.warn("no-polaris", message, level="error", table="page")
        return out
    if not LATITUDES_RAD[0] <= latitude_rad <= LATITUDES_RAD[1]:
        out.warn("finder-latitude", "the finder is made for 15° to 75° north", table="page")
    place = page.night.place(finder_stars(), page.night.midnight_s)
    sky = Finder.of_places(place.ra_rad, place.dec_rad)
    finder = page_finder(page, sky, out)
    if finder is None:
        return out
    miss_rad = math.hypot(*finder.miss_rad(sky))
    rows = [row for row in page.rows if not row["mark"]]
    settings = [s for row in rows if (s := find_setting(page, finder, row, miss_rad, out))]
    marks = [row for row in page.rows if row["mark"] and row.use]
    if not (marks and any(setting.row.use for setting in settings)):
        what = "a reading on the mark" if settings and not marks else "a setting on the pole"
        out.warn("missing", f"needs {what}", level="needs", table="page")
        return out
    readings = {row: _corrected_rad(page, row, TAU / 4) for row in marks}
    readings |= {s.row: _corrected_rad(page, s.row, s.zenith_rad) for s in settings}
    face_1 = {row: value - (row["face"] - 1) * math.pi for row, value in readings.items()}
    north = {s.row: face_1[s.row] - s.azimuth_rad for s in settings}
    sets = find_sets(north, {row: face_1[row] for row in marks})
    by_mark: dict[str, list[Row]] = defaultdict(list)
    for row in marks:
        by_mark[row["mark"].casefold()].append(row)
    for own in by_mark.values():
        name, singles, faces = page.setup.mark(own[0]["mark"]).name, [], []
        for row, north_rad in north.items():
            partners = [m for m in own if (sets[m], m["face"]) == (sets[row], row["face"])]
            if partners:
                value = (circular_mean([face_1[m] for m in partners]) - north_rad) % TAU
                singles.append(
                    Single(
                        f"Setting {row.index + 1}",
                        (row.index,),
                        quantities.AZIMUTH,
                        value,
                        row.use,
                        name,
                    )
                )
                faces.append(row["face"])
            elif row.use:
                message = f"needs a reading on {name} in face {row['face']}"
                out.warn("missing", message, row.index, "face", level="needs")
        _conclude(page, out, singles, faces)
    if out.results:
        remark = (
            "allowed for in the azimuth" if all(row["time"] is not None for row in north) else ""
        )
        out.results.append(Result(_MISS, miss_rad, remark=remark))
    out.working = partial(printed_working, page, finder, sky, settings, marks, readings, out)
    out.handed += page.mark_azimuths(out.results)
    return out


_MISS = quantities.Quantity(
    "finder_miss", "The finder's miss of the pole", "", "arcsec", lambda v, units: units.angle(v, 0)
)


def _corrected_rad(page: Page, row: Row, zenith_rad: float) -> float:
    """H′, with whatever is known of the collimation and the telescope's offset."""
    distance_m = (row["mark"] and page.setup.mark(row["mark"]).distance_m) or math.inf
    errors = page.instrument.horizontal_errors_rad(row["face"], zenith_rad, 0.0, distance_m)
    return float(row["horizontal"].mean_rad - sum(errors))


def _conclude(page: Page, out: Reduction, singles: list[Single], faces: list[int]) -> None:
    out.singles += singles
    secant = 1 / math.cos(page.night.site.latitude_rad)
    signs = face_sign(np.array(faces, float))
    used = {face for face, single in zip(faces, singles, strict=True) if single.used}
    effects = [signs] if len(used) > 1 else []
    result = average(singles, _SETTING_SIGMA_RAD * secant, [(face,) for face in faces], effects)
    if result is None:
        return
    budget = [BudgetLine("The finder", FINDER_SIGMA_RAD, "prisms and setting, assumed")]
    if result.sigma is not None:
        budget.insert(0, BudgetLine("Scatter", result.sigma, "of the settings"))
    # Settings that happen to agree must not outweigh a star's azimuth in the station's mean.
    out.results.append(replace(result, sigma=total_sigma(budget), dof=0, budget=tuple(budget)))
    guesses = slips.circle_slips(page, -1.0, "its reading")
    for single in singles:
        if single.flagged:
            slips.report_blunder(page, out, single, result, _SETTING_SIGMA_RAD * secant, guesses)
    widest = max((s for s in singles if s.used), key=lambda s: abs(s.residual or 0.0))
    if len(used) == 1:
        message = "the errors of the axes and prisms cancel only with settings in both faces"
        out.warn("one-face", message, level="needs", table="page")
    elif not result.without_flagged and 2 * abs(widest.residual or 0.0) > _FACES_APART_RAD:
        apart = page.units.angle(2 * abs(widest.residual or 0.0), -1)
        message = f"the settings differ by {apart}: a slip in one of them?"
        out.warn("faces-disagree", message, widest.rows[0], "horizontal")


_POLAR = replace(kinds.LATITUDE, hint="° ′ ″", echo=lambda value, _: printing.dms(value, 0))
MERIDIAN_FINDER = Method(
    "meridian-finder",
    "Azimuth with the meridian finder",
    "Wild's prism attachment on Polaris and β UMi, corrected for the years since it was built.",
    (
        Field("mark", "Mark", kinds.MARK, "blank for a setting on the pole"),
        columns.FACE,
        Field("time", "Time", kinds.TIME, "of the setting, to ten seconds", when=columns.on_star),
        columns.HORIZONTAL,
        columns.SET,
    ),
    _reduce,
    settings=(
        Field(
            "finder.epoch",
            "Finder's epoch",
            kinds.number("", 1850, 2100),
            "the year that it was built for",
        ),
        Field(
            "finder.p1",
            "Its p₁",
            _POLAR,
            "polar distance of Polaris; with p₂ and s, replaces the epoch",
            rare=True,
        ),
        Field("finder.p2", "Its p₂", _POLAR, "polar distance of β UMi", rare=True),
        Field(
            "finder.s",
            "Its s",
            kinds.RIGHT_ASCENSION,
            "right ascension of β UMi minus that of Polaris",
            rare=True,
        ),
    ),
    constants=("collimation", "telescope_offset"),
    needs=Need.DATE | Need.STATION | Need.SKY | Need.CLOCK | Need.WEATHER,
    gives=(MarkAzimuth,),
    drill=imported_later("starpair.methods.meridian_finder.drill", "DRILL"),
)
