"""Rows into lines, and the soundings between two fixes placed by their times."""

from collections.abc import Iterator, Sequence

import numpy as np

from starpair.errors import Notice
from starpair.methods.soundings.fixes import Fixes
from starpair.notation.constants import HOUR_DAYS, MINUTE_DAYS, Array
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.coast.soundings import SoundingLine
from starpair.reduction.page import Page, Row

# A boat that has logged nothing for so long has not held its course meanwhile.
PAUSE_DAYS = 15 * MINUTE_DAYS + 1e-8
_LONG_NIGHT_DAYS = 6 * HOUR_DAYS
_WANDER = 0.03  # of a leg, half way along it: a boat holds neither course nor speed exactly
_MOST_NAMED = 5


def in_lines(
    page: Page, clock: PageClock
) -> tuple[list[Row], Array, list[SoundingLine], list[Notice]]:
    """The rows in use with their instants, each line in order of time. A line ends where its name
    changes or, if it has none, at a pause."""
    every_mjd = clock.utc_mjds([row["time"] for row in page.rows])
    names, name = {}, ""
    for row in page.tables["readings"]:
        names[row.index] = name = row["line"] or name
    rows = [row for row in page.rows if row.use]
    mjds = every_mjd[np.array([row.use for row in page.rows], bool)]
    named = np.array([names[row.index] for row in rows], object)
    steps = np.diff(mjds)
    ends = (named[1:] != named[:-1]) | ((named[1:] == "") & (np.abs(steps) > PAUSE_DAYS))
    starts = [0, *(np.flatnonzero(ends) + 1).tolist()] if rows else []
    spans = zip(starts, [*starts[1:], len(rows)], strict=False)
    lines = [SoundingLine(named[start], start, stop) for start, stop in spans]
    notices = [*_check_order(rows, mjds, ends, clock), *clock.doubts(mjds)]
    order = np.lexsort((mjds, np.cumsum([False, *ends])[: len(rows)]))
    return [rows[k] for k in order], mjds[order], lines, notices


def _check_order(
    rows: Sequence[Row], mjds: Array, ends: Array, clock: PageClock
) -> Iterator[Notice]:
    steps = np.diff(mjds)
    for k in np.flatnonzero((steps < 0) & ~ends)[:_MOST_NAMED] + 1:
        message = f"is {-steps[k - 1] / MINUTE_DAYS:.1f} min earlier than the row above; check both"
        yield Notice.warning("time-order", message, rows[k].index, "time")
    for k in np.flatnonzero(steps > _LONG_NIGHT_DAYS)[:_MOST_NAMED] + 1:
        day = clock.moment(mjds[k]).date()
        if rows[k]["time"].date is None and day != clock.moment(mjds[k - 1]).date():
            message = (
                f"is taken to be of the next day, {day}, and so are the rows below; "
                "write the date before its time to settle this"
            )
            yield Notice.warning("next-day", message, rows[k].index, "time")


def placed_along(
    lines: Sequence[SoundingLine], mjds: Array, fixes: Fixes, suspect: Array
) -> tuple[Array, Array, Array]:
    """Every row's place, its error, and whether it rests on a suspect fix. Before a line's first
    fix and after its last there is no place."""
    places, sigmas_m, doubtful = fixes.places.copy(), fixes.sigmas_m.copy(), suspect.copy()
    for _, start, stop in lines:
        index = np.arange(start, stop)
        fixed = index[~np.isnan(fixes.places[start:stop])]
        if len(fixed) < 2:
            continue
        between = np.setdiff1d(np.arange(fixed[0], fixed[-1]), fixed)
        after = fixed[np.searchsorted(fixed, between)]
        before = fixed[np.searchsorted(fixed, between) - 1]
        share = (mjds[between] - mjds[before]) / np.maximum(mjds[after] - mjds[before], 1e-12)
        leg = places[after] - places[before]
        places[between] = places[before] + share * leg
        ends_m = sigmas_m[before] + share * (sigmas_m[after] - sigmas_m[before])
        sigmas_m[between] = np.hypot(ends_m, _WANDER * np.abs(leg) * np.sin(np.pi * share))
        doubtful[between] = suspect[before] | suspect[after]
    return places, sigmas_m, doubtful


def runs_of(chosen: Array) -> list[tuple[int, int]]:
    """The first and last place of each unbroken run of true values."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], chosen, [False]])))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def and_the_next(first: int, last: int) -> str:
    """For a message on the first row of a run."""
    if first == last:
        return ""
    more = last - first
    return " (nor has the next row)" if more == 1 else f" (nor have the next {more} rows)"


def check_unplaced(rows: Sequence[Row], places: Array, has_depth: Array) -> Iterator[Notice]:
    """A page with no fix at all is only a list of reductions."""
    unplaced = np.isnan(places)
    if unplaced.all():
        return
    for first, last in runs_of(unplaced & has_depth)[: 2 * _MOST_NAMED]:
        message = (
            f"has no position{and_the_next(first, last)}: it needs a fix before and after it "
            "on its own line"
        )
        # The line in hand is still waiting for its next fix.
        make = Notice.needs if last == len(rows) - 1 else Notice.warning
        yield make("no-position", message, rows[first].index, "angles")
