"""From the runs of each leg to its level length."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from starpair.errors import Notice
from starpair.notation import printing
from starpair.notation.constants import DEGREE
from starpair.reduction.blocks import Block, Grid
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Assumption, Reduction, Result
from starpair.reduction.slips import explanation
from starpair.reduction.survey.agreement import length_slips, outliers
from starpair.reduction.survey.lines import between_two_points
from starpair.reduction.survey.quantities import DISTANCE, with_subjects
from starpair.reduction.survey_observations import LevelDistance
from starpair.reduction.working import formulas

_STEEPEST_RAD = 60 * DEGREE  # beyond it, the angle is surely a zenith distance


@dataclass(frozen=True)
class Leg:
    """One row. `factor` leads from a run as written to the level length."""

    row: Row
    factor: float
    length_m: float
    sigma_m: float


def reduce_legs(page: Page) -> Reduction:
    rows, notices = between_two_points(page.rows)
    by_ends: dict[frozenset[str], list[Leg]] = {}
    legs = []
    for row in rows:
        if abs(row["slope"] or 0.0) > _STEEPEST_RAD:
            message = "the slope counts from the level, not from the zenith; the row is left out"
            notices.append(Notice.error("steep-slope", message, row.index, "slope"))
            continue
        legs.append(_leg(page, row))
        ends = frozenset((row["from"].casefold(), row["to"].casefold()))
        by_ends.setdefault(ends, []).append(legs[-1])
    for same in by_ends.values():
        notices += _check_runs(same)
    return Reduction(
        with_subjects([_result(same) for same in by_ends.values()]),
        notices=notices,
        handed=[_observation(page, leg) for leg in legs],
        working=lambda: _working(page, list(by_ends.values())),
        assumptions=list(_assumptions(page, legs)),
    )


def _leg(page: Page, row: Row) -> Leg:
    factor = (page.settings["scale"] or 1.0) * math.cos(row["slope"] or 0.0)
    length_m = factor * fmean(row["distance"])
    return Leg(row, factor, length_m, row["sigma"] or page.instrument.length_sigma_m(length_m))


def _observation(page: Page, leg: Leg) -> LevelDistance:
    row = leg.row
    return LevelDistance(
        page=page.number,
        rows=(row.index,),
        at=row["from"],
        to=row["to"],
        sigma=leg.sigma_m,
        distance_m=leg.length_m,
    )


def _mean_m(same: Sequence[Leg]) -> float:
    return fmean([leg.length_m for leg in same], [leg.sigma_m**-2 for leg in same])


def _result(same: Sequence[Leg]) -> tuple[str, str, Result]:
    first, runs = same[0].row, sum(len(leg.row["distance"]) for leg in same)
    sigma_m = min(leg.sigma_m for leg in same)  # the tape's own error does not average out
    result = Result(
        DISTANCE, _mean_m(same), sigma_m, count=runs, remark=f"level, from {first['from']}"
    )
    return first["from"], first["to"], result


def _check_runs(same: Sequence[Leg]) -> Iterator[Notice]:
    """The standard error is that of a row's mean, so one of its n runs may have √n times it."""
    runs = [(leg, run_m) for leg in same for run_m in leg.row["distance"]]
    sigmas_m = [leg.sigma_m * math.sqrt(len(leg.row["distance"])) for leg, _ in runs]
    for miss in outliers([leg.factor * run_m for leg, run_m in runs], sigmas_m):
        leg, run_m = runs[miss.place]
        message = (
            f"the run of {run_m:.3f} m differs from the leg's other runs by "
            f"{printing.signed(miss.size, 3)} m, and {miss.allowed:.3f} m is allowed"
        )
        message += explanation(miss.size, miss.allowed, length_slips("it", leg.factor))
        yield Notice.warning("runs-disagree", message, leg.row.index, "distance")


def _assumptions(page: Page, legs: Sequence[Leg]) -> Iterator[Assumption]:
    if legs and page.settings["scale"] is None:
        message = "no scale is given, so the lengths are taken as corrected for the tape's error"
        yield Assumption("scale", message, "scale")
    stated = page.setup.written & {"instrument.distance_sigma", "instrument.distance_ppm"}
    if not stated and any(leg.row["sigma"] is None for leg in legs):
        message = "no standard error is given, so a length is taken as good to 5 mm + 5 ppm"
        yield Assumption("distance-sigma", message, "distance_sigma", "instrument")


def _working(page: Page, lines: Sequence[Sequence[Leg]]) -> list[Block]:
    cells = []
    for same in lines:
        mean_m = _mean_m(same)
        for leg in same:
            row = leg.row
            for run_m in row["distance"]:
                level_m = leg.factor * run_m
                names = [str(row.index + 1), row["from"], row["to"]]
                lengths = [f"{run_m:.4f}", f"{leg.factor:.7f}", f"{level_m:.4f}"]
                cells.append([*names, *lengths, printing.signed(level_m - mean_m, 4)])
        cells.append(["Mean", "", "", "", "", f"{mean_m:.4f}", ""])
    header = ["Row", "From", "To", "Run m′, m", "Scale × cos ν", "Level D, m", "From the mean, m"]
    return [*formulas("D = scale × m′ cos ν, with ν the slope"), Grid(header, cells, 3)]
