"""The threads' offsets in zenith distance from the middle one, as they lie in face 1."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean

import numpy as np

from starpair.errors import Notice
from starpair.instrument.theodolite import face_sign
from starpair.methods.constants.adopting import offer, warned
from starpair.methods.constants.star_transits import TRANSITS, Transit, transits
from starpair.notation import kinds, printing
from starpair.notation.constants import ARCSEC, centred
from starpair.notation.fields import Field
from starpair.reduction import columns, quantities, slips
from starpair.reduction.averaging import average
from starpair.reduction.blocks import Block, Paragraph, steps
from starpair.reduction.blunder_notices import flagged_notices
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction, Single
from starpair.reduction.vertical_circle import check_levels, levelled_rad

_OFFSET_SIGMA_RAD = 1.5 * ARCSEC  # one offset at best
_OFFSET = quantities.small_angle("thread_offset", "Offset", "x")
_SLOWEST = 0.05  # of an equatorial star's speed


@dataclass(frozen=True)
class Crossing:
    """The mark or star on one thread. `position_rad` grows with the thread's z in face 1."""

    row: Row
    position_rad: float
    observed: str


Run = dict[int, Crossing]  # once through the threads, by their numbers from 1


def _offsets_rad(run: Run, middle: set[int]) -> dict[int, float]:
    """From the middle thread, or from the mean of the two middle ones."""
    first_rad = next(iter(run.values())).position_rad
    along = {k: centred(crossing.position_rad - first_rad) for k, crossing in run.items()}
    zero_rad = fmean(along[k] for k in middle)
    return {k: position - zero_rad for k, position in along.items()}


def _reduce(
    page: Page, runs: list[Run], count: int, guesses: list[slips.Slip], formula: str
) -> Reduction:
    middle = {(count + 1) // 2, count // 2 + 1}
    offsets, results, singles, notices = [], [], [], []
    for run in runs:
        row = next(iter(run.values())).row
        if len(run) > 1 and middle <= run.keys():
            offsets.append((run, _offsets_rad(run, middle)))
        elif row.use:
            numbers = " and ".join(map(str, sorted(middle)))
            message = f"needs the middle thread ({numbers}) and another"
            notices.append(Notice.needs("missing", message, row.index))
    for number in range(1, count + 1):
        label = f"Thread {number}"
        values = [(run[number].row, own[number]) for run, own in offsets if number in run]
        own_singles = [Single(label, (row.index,), _OFFSET, x, row.use) for row, x in values]
        mean = average(own_singles, _OFFSET_SIGMA_RAD)
        singles += mean.singles
        notices += flagged_notices(page, mean, _OFFSET_SIGMA_RAD, lambda _: guesses)
        if mean.result:
            quantity = quantities.small_angle(f"thread_{number}", label)
            results.append(replace(mean.result, quantity=quantity))
        elif offsets:
            notices.append(Notice.needs("missing", f"needs thread {number}", table="page"))
    singles.sort(key=lambda single: single.rows)
    working = partial(_working, page, offsets, count, formula)
    found = Reduction(results, singles, notices, working=working)
    return _offer_threads(page, found) if results and len(results) == count else found


def _offer_threads(page: Page, found: Reduction) -> Reduction:
    # Adding zero turns −0.0 into 0.0.
    values = [round(result.value / ARCSEC, 2) + 0.0 for result in found.results]
    if sorted(values) not in (values, values[::-1]) or len(set(values)) < len(values):
        return warned(found, "thread-order", "the threads do not lie in the order of their numbers")
    # Whichever end they were counted from, a setting star meets the least z first.
    return offer(page, found, "threads", sorted(values))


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
    rows = [row for row in page.rows if row.use]
    runs: list[Run] = []
    upright = None
    for row in [row for row in rows if row["level"]] or rows:
        reading_rad = levelled_rad(page, row)
        if upright != (reading_rad < np.pi) or row["thread"] in runs[-1]:
            runs.append({})
        upright = reading_rad < np.pi
        # A thread that lies at a greater z in face 1 meets the mark at a smaller reading.
        runs[-1][row["thread"]] = Crossing(row, -reading_rad, page.units.circle(reading_rad))
    count = max((row["thread"] for row in rows), default=0)
    guesses = slips.circle_slips(page, -1.0, "its reading")
    formula = "V′ = V − μ c̄      x = V′(middle) − V′(thread)"
    return _reduce(page, runs, count, guesses, formula).with_notices(check_levels(page, rows))


def _by_star(page: Page) -> Reduction:
    found, notices = transits(page)
    count = max((len(t.row["transits"].seconds) for t in found if t.row.use), default=0)
    runs = []
    for transit in found:
        row = transit.row
        if len(row["transits"].seconds) != count:
            if row.use:
                message = f"needs {count} times like the others; write - for a missed thread"
                notices.append(Notice.needs("thread-count", message, row.index, "transits"))
        elif transit.speed(transit.zenith_rad) < _SLOWEST:
            message = f"{row.star.name} is too near the meridian to cross the threads"
            notices.append(Notice.warning("slow-star", message, row.index, "star"))
        else:
            runs.append(_star_run(page, transit, count))
    formula = "cos z = sin φ sin δ + cos φ cos δ cos t, less refraction      x = ± (z − z(middle))"
    return _reduce(page, runs, count, [], formula).with_notices(notices)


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
    goal=Goal.CONSTANTS,
)
BY_STAR = Method(
    "thread-offsets-star",
    "Thread offsets from a star",
    "A star near the prime vertical is timed over the horizontal threads.",
    (columns.STAR, columns.FACE, replace(TRANSITS, label="Thread times")),
    _by_star,
    needs=Need.TIMED_STARS | Need.WEATHER,
    goal=Goal.CONSTANTS,
)
