"""The rows that have a position of their own, on a plane that touches the Earth among them."""

import difflib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyproj

from starpair.errors import InputError, Notice
from starpair.methods.soundings import sextant
from starpair.methods.soundings.keys import sextant_text
from starpair.notation.constants import DEGREE, Array
from starpair.notation.numbers import quoted
from starpair.reduction.coast.soundings import (
    NetworkMarks,
    PlacedMark,
    median_place_deg,
    placed_as_given,
    places_of_marks_deg,
)
from starpair.reduction.page import Page, Row
from starpair.reduction.survey.surfaces import Ellipsoid

GNSS_SIGMA_M = 5.0  # a plain receiver, with its antenna somewhere on the boat
_WGS84 = Ellipsoid(pyproj.Geod(ellps="WGS84"))
_FAR_M = 200_000.0  # from the rest of the page, or from the station: a wrong sign or digit
_MOVED_M = 1.0  # a mark that is less far out spoils no sextant fix
_Marks = tuple[PlacedMark, PlacedMark, PlacedMark]


@dataclass(frozen=True)
class LocalPlane:
    """A place on it is north + i east, in metres. `origin` is a longitude and latitude."""

    origin: Array

    @classmethod
    def among(cls, latitudes_deg: Array, longitudes_deg: Array) -> "LocalPlane":
        """At the median, which a wild position does not move."""
        if not len(latitudes_deg):
            return cls(np.zeros(2))
        latitude_deg, longitude_deg = median_place_deg(latitudes_deg, longitudes_deg)
        return cls(np.array([longitude_deg, latitude_deg]))

    def places(self, latitudes_deg: Array, longitudes_deg: Array) -> Array:
        plan_m = _WGS84.flattened(np.column_stack([longitudes_deg, latitudes_deg]), self.origin)
        plan_m = np.where(np.isnan(latitudes_deg)[:, None], np.nan, np.clip(plan_m, -1e9, 1e9))
        return np.asarray(plan_m[:, 1] + 1j * plan_m[:, 0])

    def degrees(self, places: Array) -> tuple[Array, Array]:
        """Latitudes and longitudes."""
        found = _WGS84.unflattened(np.column_stack([places.imag, places.real]), self.origin)
        longitudes_deg, latitudes_deg = np.where(np.isnan(places)[:, None], np.nan, found).T
        return latitudes_deg, longitudes_deg


@dataclass(frozen=True)
class Fixes:
    """An entry for each row, NaN if it is no fix. `sighted` has the marks of each sextant fix by
    the row's place in the list, and `mark_places` where those lie."""

    plane: LocalPlane
    places: Array
    sigmas_m: Array
    cuts_rad: Array
    weak: Array
    sighted: dict[int, _Marks]
    mark_places: dict[PlacedMark, complex]
    notices: list[Notice]

    def triple(self, k: int) -> sextant.Triple:
        left, middle, right = (self.mark_places[mark] for mark in self.sighted[k])
        return left, middle, right


def read_fixes(page: Page, rows: Sequence[Row]) -> Fixes:
    sighted, notices = _sighted_marks(page, rows)
    typed_deg = np.degrees(np.array([(r["latitude"], r["longitude"]) for r in rows], float))
    lacking = np.isnan(typed_deg)
    for k in np.flatnonzero(lacking.sum(1) == 1).tolist():
        key = "latitude" if lacking[k, 0] else "longitude"
        notices.append(Notice.needs("missing", f"needs {key}", rows[k].index, key))
    typed = ~lacking.any(1)
    marks = list(dict.fromkeys(mark for triple in sighted.values() for mark in triple))
    marks_deg = places_of_marks_deg(marks)
    plane = LocalPlane.among(*np.concatenate([marks_deg, typed_deg[typed]]).T)
    count = len(rows)
    fixes = Fixes(
        plane,
        plane.places(*np.where(typed[:, None], typed_deg, np.nan).T),
        np.where(typed, GNSS_SIGMA_M, np.nan),
        np.full(count, np.nan),
        np.zeros(count, bool),
        sighted,
        dict(zip(marks, plane.places(*marks_deg.T).tolist(), strict=True)) if marks else {},
        notices,
    )
    for k in list(sighted):
        notices += _solve(page, rows[k], k, fixes)
    notices += _check_far(page, rows, fixes)
    notices += _check_marks(fixes)
    return fixes


def _sighted_marks(page: Page, rows: Sequence[Row]) -> tuple[dict[int, _Marks], list[Notice]]:
    """A row with angles and no marks has those of the last row that named some."""
    placed: dict[str, PlacedMark | None] = {}
    sighted, notices, names = {}, [], None
    place_of = {row.index: k for k, row in enumerate(rows)}
    for row in page.tables["readings"]:
        names = row["marks"] or (None if row.unread & {"marks", None} else names)
        if row.index not in place_of or not row["angles"]:
            continue
        if names is None:
            notices.append(Notice.needs("missing", "needs marks", row.index, "marks"))
            continue
        for name in (name for name in names if name not in placed):
            try:
                placed[name] = _placed(page, name)
            except InputError as error:
                placed[name] = None
                notices.append(_unknown_mark(page, row, name, str(error)))
        left, middle, right = (placed[name] for name in names)
        if left and middle and right:
            sighted[place_of[row.index]] = left, middle, right
    return sighted, notices


def _unknown_mark(page: Page, row: Row, name: str, advice: str) -> Notice:
    """Its `detail` is the mark's name."""
    given = [mark.name for mark in page.setup.marks.values() if placed_as_given(mark)]
    if close := difflib.get_close_matches(name[:60], given, 1, 0.8):
        advice = f"did you mean “{close[0]}”? If not, {advice}"
    message = f"the mark {quoted(name)} has no position, so no fix uses it: {advice}"
    return Notice("unknown-mark", message, "error", row.index, "marks", detail=name)


def _placed(page: Page, name: str) -> PlacedMark:
    mark = page.setup.mark(name)
    if given := placed_as_given(mark):
        return given
    if mark.latitude_rad is not None or mark.longitude_rad is not None:
        raise InputError("give both its latitude and its longitude under Marks")
    for network in page.taken(NetworkMarks):
        return network.find(name)
    raise InputError("give its latitude and longitude under Marks")


def _solve(page: Page, row: Row, k: int, fixes: Fixes) -> Iterator[Notice]:
    marks, triple, angles_rad = fixes.sighted[k], fixes.triple(k), row["angles"]
    names = f"{marks[0].name}, {marks[1].name} and {marks[2].name}"
    if min(abs(triple[n] - triple[n - 1]) for n in range(3)) < 0.01:
        del fixes.sighted[k]
        yield Notice.error("no-fix", f"two of {names} have the same position", row.index, "marks")
        return
    mark_sigma_m = max(mark.sigma_m for mark in marks)
    fix = sextant.three_point_fix(triple, angles_rad, page.settings["angle_sigma"], mark_sigma_m)
    cut_rad = fixes.cuts_rad[k] = sextant.danger_cut_rad(triple, angles_rad)
    danger = f"the boat is near the danger circle through {names}: the two position circles cut at"
    danger += f" only {cut_rad / DEGREE:.1f}°"
    if fix is None:
        del fixes.sighted[k]
        if cut_rad < sextant.WEAK_CUT_RAD:
            message = f"{danger}, and give no fix; take other marks"
            yield Notice.warning("danger-circle", message, row.index, "angles")
        else:
            message = f"no place sees {names} from left to right at these angles; check their order"
            yield Notice.warning("no-fix", message, row.index, "marks")
        return
    if not np.isnan(fixes.places[k]):  # a typed position holds, and the angles check it
        del fixes.sighted[k]
        apart_m = abs(fix.place - fixes.places[k])
        shared_m = max(mark.shared_sigma_m for mark in marks)
        if apart_m > 3 * math.hypot(fix.sigma_m, GNSS_SIGMA_M, shared_m):
            message = f"the angles put the boat {apart_m:.0f} m from the position, which is used"
            yield Notice.warning("fixes-disagree", message, row.index, "angles")
        return
    fixes.places[k], fixes.sigmas_m[k] = fix.place, fix.sigma_m
    error = f"so the fix is uncertain by ± {fix.sigma_m:.0f} m"
    if cut_rad < sextant.WEAK_CUT_RAD:
        fixes.weak[k] = True
        yield Notice.warning(
            "danger-circle", f"{danger}, {error}; take other marks", row.index, "angles"
        )
    elif sextant.has_small_angle(angles_rad):
        message = f"an angle of only {sextant_text(min(angles_rad))} changes slowly, {error}"
        yield Notice.warning("small-angle", message, row.index, "angles")


def _check_marks(fixes: Fixes) -> Iterator[Notice]:
    """A blunder in the network counts until it is struck out, and the fixes inherit it."""
    moved = [mark for mark in fixes.mark_places if mark.flagged_m > _MOVED_M]
    if moved:
        fixes.weak[[k for k, marks in fixes.sighted.items() if set(marks) & set(moved)]] = True
        worst = max(moved, key=lambda mark: mark.flagged_m)
        message = (
            f"flagged observations of the network move {worst.name} by {worst.flagged_m:.0f} m, "
            "and the fixes with it; correct them or strike them out"
        )
        yield Notice.warning("mark-in-doubt", message, table="page")


def _check_far(page: Page, rows: Sequence[Row], fixes: Fixes) -> Iterator[Notice]:
    advice = "check the signs, and that latitude and longitude are not swapped"
    for mark, place in fixes.mark_places.items():
        if abs(place) > _FAR_M:
            message = (
                f"the mark {mark.name} lies {abs(place) / 1000:.0f} km from the rest; {advice}"
            )
            yield Notice.warning("far-position", message, table="marks")
    far = np.flatnonzero(np.abs(fixes.places) > _FAR_M)
    if len(far):
        # Such a fix would drag the soundings beside it across the sea.
        fixes.places[far] = np.nan
        others = f", as are {len(far) - 1} more" if len(far) > 1 else ""
        message = (
            f"lies hundreds of kilometres from the rest and is not used as a fix{others}; {advice}"
        )
        yield Notice.warning("far-position", message, rows[far[0]].index, "latitude")
    site = page.setup.station.site
    if site and not np.isnan(fixes.places).all():
        station = fixes.plane.places(*np.degrees([[site.latitude_rad], [site.longitude_rad]]))
        if abs(station[0]) > _FAR_M:
            message = f"the soundings lie hundreds of kilometres from the station; {advice}"
            yield Notice.warning("far-position", message, table="page")
