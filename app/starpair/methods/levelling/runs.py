"""From staff readings to height differences, summed along each unbroken run."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from statistics import fmean

from starpair.adjustment.blunders import NORMAL_LIMIT
from starpair.errors import Notice
from starpair.notation.printing import signed
from starpair.reduction.blocks import Block, Grid
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Assumption, Reduction, Result
from starpair.reduction.slips import explanation
from starpair.reduction.survey.agreement import length_slips, outliers
from starpair.reduction.survey.lines import between_two_points, same_point
from starpair.reduction.survey.quantities import HEIGHT_DIFFERENCE, with_subjects
from starpair.reduction.survey_observations import HeightDifference
from starpair.reduction.working import formulas


@dataclass(frozen=True)
class Step:
    row: Row
    rise_m: float
    sigma_m: float


Run = list[Step]  # each step starts where the one before ended


def reduce_levelling(page: Page) -> Reduction:
    rows, notices = between_two_points(page.rows)
    steps = []
    for row in rows:
        if row["difference"] is not None and (row["back"] or row["fore"]):
            message = "has both staff readings and a difference, and is left out; give only one"
            notices.append(Notice.error("two-readings", message, row.index, "difference"))
            continue
        rise_m = row["difference"]
        if rise_m is None:
            rise_m = fmean(row["back"]) - fmean(row["fore"])
        steps.append(Step(row, rise_m, row["sigma"] or page.instrument.levelling_sigma_m))
        notices += _check_staff(steps[-1])
    runs = _runs(steps)
    return Reduction(
        with_subjects([found for run in runs for found in _results(run)]),
        notices=[*notices, *(notice for run in runs for notice in _check_loop(run))],
        handed=[_observation(page, step) for step in steps],
        working=lambda: _working(runs),
        assumptions=list(_assumptions(page, steps)),
    )


def _observation(page: Page, step: Step) -> HeightDifference:
    row = step.row
    return HeightDifference(
        page=page.number,
        rows=(row.index,),
        at=row["from"],
        to=row["to"],
        sigma=step.sigma_m,
        difference_m=step.rise_m,
        levelled=True,
    )


def _is_loop(run: Run) -> bool:
    return same_point(run[0].row["from"], run[-1].row["to"])


def _runs(steps: Sequence[Step]) -> list[Run]:
    runs: list[Run] = []
    for step in steps:
        if (
            not runs
            or _is_loop(runs[-1])
            or not same_point(runs[-1][-1].row["to"], step.row["from"])
        ):
            runs.append([])
        runs[-1].append(step)
    return runs


def _results(run: Run) -> list[tuple[str, str, Result]]:
    """Each point's height above the run's start, the last point first."""
    start, found, height_m, variance = run[0].row["from"], [], 0.0, 0.0
    for count, step in enumerate(run, 1):
        height_m, variance = height_m + step.rise_m, variance + step.sigma_m**2
        remark = "the loop's misclosure" if same_point(start, step.row["to"]) else f"above {start}"
        result = Result(
            HEIGHT_DIFFERENCE, height_m, math.sqrt(variance), count=count, remark=remark
        )
        found.append((start, step.row["to"], result))
    return [found[-1], *found[:-1]]


def _last_digit_m(readings_m: Sequence[float]) -> float:
    """The step to which a staff was evidently read."""
    for step_m in (0.01, 0.001):
        if all(abs(reading / step_m - round(reading / step_m)) < 1e-6 for reading in readings_m):
            return step_m
    return 0.0


def _check_staff(step: Step) -> Iterator[Notice]:
    """Each back reading with its fore reading must give the same rise, but for rounding."""
    row = step.row
    backs, fores = row["back"] or (), row["fore"] or ()
    if len(backs) != len(fores):
        message = f"has {len(backs)} back and {len(fores)} fore readings; each needs its partner"
        yield Notice.warning("staff-count", message, row.index, "fore")
    elif len(backs) > 1:
        rounding_m = _last_digit_m((*backs, *fores)) / math.sqrt(6)
        sigma_m = math.hypot(step.sigma_m * math.sqrt(len(backs)), rounding_m)
        rises_m = [back - fore for back, fore in zip(backs, fores, strict=True)]
        for miss in outliers(rises_m, [sigma_m] * len(backs)):
            message = (
                f"pair {miss.place + 1} of the readings gives a rise that differs by "
                f"{signed(miss.size, 3)} m, and {miss.allowed:.3f} m is allowed"
            )
            slips = length_slips("its back reading") + length_slips("its fore reading", -1)
            message += explanation(miss.size, miss.allowed, slips)
            yield Notice.warning("staff-disagrees", message, row.index, "fore")


def _check_loop(run: Run) -> Iterator[Notice]:
    misclosure_m = sum(step.rise_m for step in run)
    allowed_m = NORMAL_LIMIT * math.hypot(*(step.sigma_m for step in run))
    if _is_loop(run) and abs(misclosure_m) > allowed_m:
        message = (
            f"the loop from row {run[0].row.index + 1} misses {run[0].row['from']} by "
            f"{signed(misclosure_m, 3)} m, and {allowed_m:.3f} m is allowed"
        )
        message += explanation(misclosure_m, allowed_m, length_slips("one rise"))
        yield Notice.warning("loop-open", message, run[-1].row.index, "to")


def _assumptions(page: Page, steps: Sequence[Step]) -> Iterator[Assumption]:
    if any(step.row["back"] for step in steps):
        message = (
            "back and fore sights are taken as equally long, "
            "so that the level's error and the Earth's curvature cancel"
        )
        yield Assumption("equal-sights", message)
    stated = "instrument.levelling_sigma" in page.setup.written
    if not stated and any(step.row["sigma"] is None for step in steps):
        message = "no standard error is given, so each row is taken as good to 1 mm"
        yield Assumption("levelling-sigma", message, "levelling_sigma", "instrument")


def _working(runs: Sequence[Run]) -> list[Block]:
    cells = []
    for run in runs:
        for step, height_m in zip(run, accumulate(step.rise_m for step in run), strict=True):
            row = step.row
            staff = [f"{fmean(row[key]):.4f}" if row[key] else "" for key in ("back", "fore")]
            names = [str(row.index + 1), row["from"], row["to"]]
            cells.append([*names, *staff, signed(step.rise_m, 4), signed(height_m, 4)])
        if len(run) > 1 and all(step.row["back"] for step in run):
            back_m, fore_m = (sum(fmean(step.row[key]) for step in run) for key in ("back", "fore"))
            cells.append(
                ["Sum", "", "", f"{back_m:.4f}", f"{fore_m:.4f}", signed(back_m - fore_m, 4), ""]
            )
    header = ["Row", "From", "To", "Back, m", "Fore, m", "Rise, m", "Above the start, m"]
    return [
        *formulas("ΔH = Σ back − Σ fore, each the mean of its readings"),
        Grid(header, cells, 3),
    ]
