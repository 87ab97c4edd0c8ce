"""The mark, which carries true north onto the circle."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from statistics import fmean

import numpy as np

from starpair.adjustment.propagation import (
    Budget,
    BudgetLine,
    best_weights,
    carried,
    effects_table,
    total,
)
from starpair.errors import Notice
from starpair.instrument.observer_errors import Observer
from starpair.methods.magnetic_direction import elements, positions
from starpair.notation.constants import ARCMIN, ARCSEC, TAU, Array, centred
from starpair.reduction import error_sources
from starpair.reduction.budget import whole_budget
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Assumption, MarkAzimuth

_UNSTATED_AZIMUTH_RAD = 10 * ARCSEC  # about what a set on the Sun gives
_UNKNOWN_COLLIMATION_RAD = 20 * ARCSEC
# Sound sets close on the mark within half a minute.
_MOVED_RAD = 1 * ARCMIN
_MISREAD_RAD = 4 * ARCMIN  # more than any adjusted telescope's collimation
_AZIMUTHS_DIFFER_RAD = 2 * ARCMIN


@dataclass(frozen=True)
class Reference:
    """A mark's azimuth and mean reading. The budget is that of azimuth less reading."""

    name: str
    azimuth_rad: float
    origin: str
    rows: Sequence[Row]
    readings_rad: Array
    reading_rad: float
    budget: Budget
    assumptions: Sequence[Assumption]

    def declination_rad(self, meridian_rad: float, correction_rad: float, near_rad: float) -> float:
        """A circle may read magnetic south, so of two opposite values the nearer is taken."""
        found_rad = self.azimuth_rad + meridian_rad - self.reading_rad + correction_rad
        return float(centred(near_rad + centred(found_rad - near_rad, positions.HALF_TURN)))


def find_reference(page: Page) -> tuple[Reference | None, list[Notice]]:
    """The first mark that is read and has an azimuth."""
    by_name: dict[str, list[Row]] = {}
    for row in page.rows:
        if row.use and row["mark"] and not row["position"]:
            by_name.setdefault(row["mark"].casefold(), []).append(row)
    notices = [notice for rows in by_name.values() for notice in _check(page, rows)]
    for rows in by_name.values():
        if reference := _reference(page, rows):
            return reference, [*notices, *_check_azimuths(page, reference)]
    if by_name:
        row = next(iter(by_name.values()))[0]
        message = (
            f"the declination needs the true azimuth of {row['mark']}: "
            "give it among the book's marks, or observe it on a page with the Sun or a star"
        )
        notices.append(Notice.needs("no-mark-azimuth", message, row.index, "mark"))
    elif positions.rows_in(page, (*positions.FLUXGATE_DECLINATION, *positions.NEEDLE_DECLINATION)):
        notices.append(
            Notice.needs("no-mark", "the declination needs a reading of a mark", key="mark")
        )
    return None, notices


def _observed(page: Page, name: str) -> list[MarkAzimuth]:
    return [found for found in page.taken(MarkAzimuth) if found.is_of(name)]


def _azimuth(page: Page, name: str) -> tuple[float, str, Budget] | None:
    """As the book states it, or else the best mean of its own pages."""
    mark = page.setup.mark(name)
    if mark.azimuth_rad is not None:
        stated = mark.azimuth_sigma_rad
        sigma_rad, basis = (
            (_UNSTATED_AZIMUTH_RAD, "assumed") if stated is None else (stated, "stated")
        )
        line = BudgetLine(elements.MARK_AZIMUTH, {mark.name: sigma_rad}, basis)
        return mark.azimuth_rad, "the book's marks", (line,)
    if not (found := _observed(page, name)):
        return None
    budgets = [whole_budget(each.result, each.origin) for each in found]
    effects = effects_table(budgets)
    # The small addition keeps the matrix regular when pages share all their errors.
    weights = best_weights(effects @ effects.T + (0.01 * ARCSEC) ** 2 * np.eye(len(found)))
    first_rad = found[0].result.value
    offsets_rad = centred(np.array([each.result.value for each in found]) - first_rad)
    budget = carried(zip(weights.tolist(), budgets, strict=True))
    origin = ", ".join(each.origin for each in found)
    # One line, so that the stars' scatter is not taken for that of the magnetic readings.
    causes = {
        (line.source.key, cause): size for line in budget for cause, size in line.effects.items()
    }
    whole = BudgetLine(elements.MARK_AZIMUTH, dict(causes.items()), origin, total(budget)[1])
    return float(first_rad + weights @ offsets_rad) % TAU, origin, (whole,)


def _readings(rows: Sequence[Row]) -> tuple[Array, list[int]]:
    """The readings modulo 180°, and the half of the circle, 0 or 1, on which each was made."""
    read_rad = np.array([row["horizontal"].mean_rad for row in rows])
    readings_rad = positions.gathered(read_rad)
    return readings_rad, [int(abs(turn) > TAU / 4) for turn in centred(read_rad - readings_rad)]


def _change(page: Page, rows: Sequence[Row]) -> tuple[float, Row]:
    """The largest change of the mark from its first visit, face by face, and where it shows."""
    readings_rad, halves = _readings(rows)
    sensed = [row.index for row in page.rows if row["position"]]
    changes = [(0.0, rows[0])]
    for half in set(halves):
        own = [k for k in range(len(rows)) if halves[k] == half]
        runs = groupby(own, key=lambda k: sum(index < rows[k].index for index in sensed))
        first, *later = (list(run) for _, run in runs)
        before_rad = fmean(readings_rad[first])
        changes += [(abs(fmean(readings_rad[run]) - before_rad), rows[run[0]]) for run in later]
    return max(changes, key=lambda change: change[0])


def _reference(page: Page, rows: Sequence[Row]) -> Reference | None:
    name = rows[0]["mark"]
    if not (azimuth := _azimuth(page, name)):
        return None
    azimuth_rad, origin, budget = azimuth
    readings_rad, halves = _readings(rows)
    reading_rad = fmean(fmean(readings_rad[np.equal(halves, half)]) for half in set(halves))
    pointing_rad = Observer(page.instrument).circle_rad / math.sqrt(len(rows))
    sigma_rad = math.hypot(pointing_rad, _change(page, rows)[0] / 2)
    budget += (
        BudgetLine(elements.MARK_READING, {page.number: sigma_rad}, "precision and closure"),
    )
    assumptions = []
    mark = page.setup.mark(name)
    if mark.azimuth_rad is not None and mark.azimuth_sigma_rad is None:
        message = f"no error is given for the azimuth of {name}, so 10″ is assumed"
        assumptions.append(Assumption("mark-azimuth-error", message, "azimuth_sigma", "marks"))
    # A needle is sighted through the same telescope as the mark, so there the collimation cancels.
    if len(set(halves)) == 1 and positions.rows_in(page, positions.FLUXGATE):
        message = "the mark is read in one face only, so the collimation is taken as zero"
        assumptions.append(Assumption("collimation", message, "face", "readings"))
        budget += (
            BudgetLine(error_sources.COLLIMATION, {"mark": _UNKNOWN_COLLIMATION_RAD}, "one face"),
        )
    return Reference(
        name, azimuth_rad, origin, rows, readings_rad, reading_rad, budget, assumptions
    )


def _check(page: Page, rows: Sequence[Row]) -> Iterator[Notice]:
    readings_rad, _ = _readings(rows)
    misses_rad = np.abs(readings_rad - np.median(readings_rad))
    wild = np.flatnonzero(misses_rad > _MISREAD_RAD).tolist()
    change_rad, where = _change(page, rows)
    if len(wild) == 1 or (len(wild) and change_rad <= _MOVED_RAD):
        for k in wild:
            size = page.units.size(float(misses_rad[k]), 0)
            message = f"differs by {size} from the mark's other readings: the circle misread?"
            yield Notice.warning("misread-circle", message, rows[k].index, "horizontal")
    elif change_rad > _MOVED_RAD:
        message = (
            f"the mark reads {page.units.size(change_rad, 0)} away from its first readings: "
            "the instrument has moved or the circle was misread; repeat the set"
        )
        yield Notice.warning("mark-moved", message, where.index, "horizontal")


def _check_azimuths(page: Page, reference: Reference) -> Iterator[Notice]:
    for found in _observed(page, reference.name):
        miss_rad = abs(float(centred(found.result.value - reference.azimuth_rad)))
        if miss_rad > max(_AZIMUTHS_DIFFER_RAD, 3 * (found.result.total_sigma or 0.0)):
            message = (
                f"{found.origin} finds the azimuth of {reference.name} "
                f"{page.units.size(miss_rad, 0)} away from the one used here"
            )
            yield Notice.warning("azimuths-differ", message, reference.rows[0].index, "mark")
