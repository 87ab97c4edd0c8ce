"""The threads' offsets in zenith distance from the middle one, as they lie in face 1."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean

import numpy as np

from starpair.instrument.theodolite import face_sign
from starpair.methods.constants.adopting import offer
from starpair.methods.constants.transits import TRANSITS, Transit, transits
from starpair.notation import kinds, printing
from starpair.notation.constants import ARCSEC, centred
from starpair.notation.fields import Field
from starpair.reduction import columns, quantities, slips
from starpair.reduction.averaging import average
from starpair.reduction.blocks import Block, Paragraph, steps
from starpair.reduction.method import Method, Need
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction, Single
from starpair.reduction.stars import pointings

_OFFSET_SIGMA_RAD = 1.5 * ARCSEC
_OFFSET = quantities.small_angle("thread_offset", "Offset", "x")
_SLOWEST = 0.05  # of an equatorial star's speed


@dataclass(frozen=True)
class Crossing:
    """The mark or star on one thread. `position_rad` grows with the thread's z in face 1."""

    row: Row
    position_rad: float
    observed: str


Run = dict[int, Crossing]  # once through the threads, by their numbers from 1


def _reduce(
    page: Page, out: Reduction, runs: list[Run], count: int, guesses: list[slips.Slip], formula: str
) -> Reduction:
    middle = {(count + 1) // 2, count // 2 + 1}
    offsets: list[tuple[Run, dict[int, float]]] = []
    for run in runs:
        first = next(iter(run.values()))
        if len(run) > 1 and middle <= run.keys():
            zero = fmean(centred(run[k].position_rad - first.position_rad) for k in middle)
            offsets.append(
                (
                    run,
                    {
                        k: centred(c.position_rad - first.position_rad) - zero
                        for k, c in run.items()
                    },
                )
            )
        elif first.row.use:
            message = (
                f"needs the middle thread ({' and '.join(map(str, sorted(middle)))}) and another"
            )
            out.warn("missing", message, first.row.index, level="needs")
    for number in range(1, count + 1):
        quantity = quantities.small_angle(f"thread_{number}", f"Thread {number}")
        singles = [
            Single(f"Thread {number}", (row.index,), _OFFSET, own[number], row.use)
            for run, own in offsets
            if number in run and (row := run[number].row)
        ]
        out.singles += singles
        if result := average(singles, _OFFSET_SIGMA_RAD):
            out.results.append(replace(result, quantity=quantity))
            for single in singles:
                if single.flagged:
                    slips.report_blunder(page, out, single, result, _OFFSET_SIGMA_RAD, guesses)
        elif offsets:
            out.warn("missing", f"needs thread {number}", level="needs", table="page")
    out.singles.sort(key=lambda single: single.rows)
    values = [round(result.value / ARCSEC, 2) + 0.0 for result in out.results]
    if values and len(values) == count:
        if sorted(values) not in (values, values[::-1]) or len(set(values)) < count:
            out.warn(
                "thread-order", "the threads do not lie in the order of their numbers", table="page"
            )
        else:
            # Whichever end they were counted from, a setting star meets the least z first.
            offer(page, out, "threads", sorted(values))
    out.working = partial(_working, page, offsets, count, formula)
    return out


def _working(
    page: Page, offsets: list[tuple[Run, dict[int, float]]], count: int, formula: str
) -> list[Block]:
    def line(
        name: str, symbol: str, k: int, text: Callable[[Crossing, float], str]
    ) -> tuple[str, str, list[str]]:
        return name, symbol, [text(run[k], own[k]) if k in run else "" for run, own in offsets]

    numbers = range(1, count + 1)
    lines = [line(f"Thread {k}", "", k, lambda crossing, _: crossing.observed) for k in numbers]
    lines += [
        line(f"Offset of thread {k}", "x", k, lambda _, x: page.units.small(x)) for k in numbers
    ]
    titles = [f"From row {min(c.row.index for c in run.values()) + 1}" for run, _ in offsets]
    return [Paragraph(formula, "formula"), *steps(titles, lines, across=3)]


def _on_mark(page: Page) -> Reduction:
    """A new run begins when a thread comes again or the face changes."""
    out = Reduction()
    rows = [row for row in page.rows if row.use]
    pointings.check_levels(page, rows, out)
    runs: list[Run] = []
    upright = None
    for row in rows:
        if any(r["level"] for r in rows) and not row["level"]:
            continue
        levelled_rad = pointings.levelled_rad(page, row)
        if upright != (levelled_rad < np.pi) or row["thread"] in runs[-1]:
            runs.append({})
        upright = levelled_rad < np.pi
        # A thread that lies at a greater z in face 1 meets the mark at a smaller reading.
        runs[-1][row["thread"]] = Crossing(row, -levelled_rad, page.units.circle(levelled_rad))
    count = max((row["thread"] for row in rows), default=0)
    guesses = slips.circle_slips(page, -1.0, "its reading")
    return _reduce(page, out, runs, count, guesses, "V′ = V − μ c̄      x = V′(middle) − V′(thread)")


def _by_star(page: Page) -> Reduction:
    out = Reduction()
    found = transits(page, out)
    count = max((len(t.row["transits"].seconds) for t in found if t.row.use), default=0)
    runs = []
    for transit in found:
        row = transit.row
        if len(row["transits"].seconds) != count:
            if row.use:
                message = f"needs {count} times like the others; write - for a missed thread"
                out.warn("thread-count", message, row.index, "transits", level="needs")
        elif transit.speed(transit.zenith_rad) < _SLOWEST:
            message = f"{row.star.name} is too near the meridian to cross the threads"
            out.warn("slow-star", message, row.index, "star")
        else:
            runs.append(_star_run(page, transit, count))
    formula = "cos z = sin φ sin δ + cos φ cos δ cos t, less refraction      x = ± (z − z(middle))"
    return _reduce(page, out, runs, count, [], formula)


def _star_run(page: Page, transit: Transit, count: int) -> Run:
    positions = face_sign(transit.row["face"]) * transit.zenith_rad
    numbers = transit.steps + 1 if positions[-1] > positions[0] else count - transit.steps
    return {
        number: Crossing(
            transit.row,
            position,
            f"{printing.hms(reading_s)}, z = {page.units.angle(abs(position), 1)}",
        )
        for number, position, reading_s in zip(
            numbers.tolist(), positions.tolist(), transit.reading_s, strict=True
        )
    }


ON_MARK = Method(
    "thread-offsets",
    "Thread offsets from a mark",
    "A mark is set on each horizontal thread in turn, and the vertical circle read.",
    (
        Field(
            "thread",
            "Thread",
            replace(kinds.choice(range(1, 26)), hint="its number, from 1"),
            "a thread keeps its number in both faces",
            required=True,
        ),
        columns.VERTICAL,
        columns.LEVEL,
    ),
    _on_mark,
    constants=("level_value", "level_sense"),
    needs=Need.DATE,
)
BY_STAR = Method(
    "thread-offsets-star",
    "Thread offsets from a star",
    "A star near the prime vertical is timed over the horizontal threads.",
    (columns.STAR, columns.FACE, replace(TRANSITS, label="Thread times")),
    _by_star,
    needs=Need.TIMED_STARS | Need.WEATHER,
)
