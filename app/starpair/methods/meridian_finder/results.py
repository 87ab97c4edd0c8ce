"""From the settings on the pole and the readings on the marks to each mark's azimuth."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np

from starpair.adjustment.propagation import BudgetLine, Source, total
from starpair.errors import Notice
from starpair.instrument.theodolite import face_sign
from starpair.methods.meridian_finder.model import FINDER_SIGMA_RAD, Finder
from starpair.methods.meridian_finder.pole_settings import Setting
from starpair.methods.meridian_finder.working import printed_working
from starpair.notation.constants import ARCMIN, ARCSEC, TAU, circular_mean
from starpair.reduction import quantities, slips
from starpair.reduction.averaging import average
from starpair.reduction.blunder_notices import flagged_notices
from starpair.reduction.budget import random_lines
from starpair.reduction.circle_sets import find_sets
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction, Result, Single

_SETTING_SIGMA_RAD = 12 * ARCSEC  # one setting at best, on the sky
_FACES_APART_RAD = 8 * ARCMIN  # more than the errors of axes and prisms explain
_FINDER = Source("the_finder", "The finder")
_MISS = quantities.Quantity(
    "finder_miss",
    "The finder's miss of the pole",
    "",
    "arcsec",
    lambda v, units, _: units.angle(v, 0),
)


def conclude(
    page: Page, finder: Finder, sky: Finder, settings: list[Setting], marks: list[Row]
) -> Reduction:
    readings = {row: _corrected_rad(page, row, TAU / 4) for row in marks}
    readings |= {s.row: _corrected_rad(page, s.row, s.zenith_rad) for s in settings}
    face_1 = {row: value - (row["face"] - 1) * math.pi for row, value in readings.items()}
    north = {s.row: face_1[s.row] - s.azimuth_rad for s in settings}
    sets = find_sets(north, {row: face_1[row] for row in marks})
    by_mark: dict[str, list[Row]] = defaultdict(list)
    for row in marks:
        by_mark[row["mark"].casefold()].append(row)
    parts = []
    for own in by_mark.values():
        name, azimuths, notices = page.setup.mark(own[0]["mark"]).name, {}, []
        for row, north_rad in north.items():
            partners = [m for m in own if (sets[m], m["face"]) == (sets[row], row["face"])]
            if partners:
                azimuths[row] = (circular_mean([face_1[m] for m in partners]) - north_rad) % TAU
            elif row.use:
                message = f"needs a reading on {name} in face {row['face']}"
                notices.append(Notice.needs("missing", message, row.index, "face"))
        parts.append(_mean_azimuth(page, name, azimuths).with_notices(notices))
    found = Reduction.joined(parts)
    results, singles = list(found.results), list(found.singles)
    if results:
        remark = "allowed for in the azimuth" if all(s.stars for s in settings) else ""
        results.append(Result(_MISS, math.hypot(*finder.miss_rad(sky)), remark=remark))
    return Reduction(
        results,
        singles,
        found.notices,
        handed=page.mark_azimuths(results),
        working=partial(printed_working, page, finder, sky, settings, marks, readings, singles),
    )


def _corrected_rad(page: Page, row: Row, zenith_rad: float) -> float:
    """H′, with whatever is known of the collimation and the telescope's offset."""
    distance_m = (row["mark"] and page.setup.mark(row["mark"]).distance_m) or math.inf
    errors = page.instrument.horizontal_errors_rad(row["face"], zenith_rad, 0.0, distance_m)
    return float(row["horizontal"].mean_rad - sum(errors))


def _mean_azimuth(page: Page, mark: str, azimuths: dict[Row, float]) -> Reduction:
    """One mark's result from what each setting gives, with the faces weighted alike."""
    singles = [
        Single(f"Setting {row.index + 1}", (row.index,), quantities.AZIMUTH, value, row.use, mark)
        for row, value in azimuths.items()
    ]
    faces = [row["face"] for row in azimuths]
    both_faces = len({row["face"] for row in azimuths if row.use}) > 1
    effects = [face_sign(np.array(faces, float))] if both_faces else []
    floor = _SETTING_SIGMA_RAD / math.cos(page.night.site.latitude_rad)
    singles, result = mean = average(singles, floor, [(face,) for face in faces], effects)
    if result is None:
        return Reduction(singles=singles)
    guesses = slips.circle_slips(page, -1.0, "its reading")
    notices = list(flagged_notices(page, mean, floor, lambda _: guesses))
    widest = max((s for s in singles if s.used), key=lambda s: abs(s.residual or 0.0))
    apart_rad = 2 * abs(widest.residual or 0.0)
    if not both_faces:
        message = "the errors of the axes and prisms cancel only with settings in both faces"
        notices.append(Notice.needs("one-face", message, table="page"))
    elif not result.without_flagged and apart_rad > _FACES_APART_RAD:
        message = (
            f"the settings differ by {page.units.angle(apart_rad, -1)}: a slip in one of them?"
        )
        notices.append(Notice.warning("faces-disagree", message, widest.rows[0], "horizontal"))
    return Reduction([_with_finder_error(page, result)], singles, notices)


def _with_finder_error(page: Page, result: Result) -> Result:
    """Settings that happen to agree must not outweigh a star's azimuth in the station's mean.
    The finder's own error is in `sigma` too, as scripts have always found it there."""
    finder = BudgetLine(_FINDER, {"finder": FINDER_SIGMA_RAD}, "prisms and setting, assumed")
    budget = (*random_lines(result, page.number), finder)
    return replace(result, sigma=total(budget)[0], dof=0, budget=budget)
