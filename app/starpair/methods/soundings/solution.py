"""A page's soundings, placed and reduced."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from starpair.errors import InputError, Notice
from starpair.methods.soundings import jumps, lines
from starpair.methods.soundings.crossings import Crossing, check_crossings, find_crossings
from starpair.methods.soundings.fixes import GNSS_SIGMA_M, Fixes, read_fixes
from starpair.methods.soundings.tide import Tide, check_cover, check_sizes, read_tide
from starpair.notation.constants import Array
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.coast.soundings import Soundings
from starpair.reduction.page import Page, Row

_LEAST_SIGMA_M, _SIGMA_SHARE = 0.1, 0.005  # of one sounding, from a small boat in a slight sea


@dataclass(frozen=True)
class Solution:
    """The arrays follow `rows`."""

    page: Page
    rows: list[Row]
    soundings: Soundings
    fixes: Fixes
    tide: Tide | None
    reductions_m: Array
    crossings: list[Crossing]
    notices: list[Notice]


def sounding_sigmas_m(page: Page, sounded_m: Array) -> Array:
    if (given_m := page.settings["depth_sigma"]) is not None:
        return np.full(len(sounded_m), given_m)
    return np.maximum(_LEAST_SIGMA_M, _SIGMA_SHARE * sounded_m)


def solve(page: Page, clock: PageClock) -> Solution:
    """For a page with at least one row in use."""
    rows, mjds, runs, notices = lines.in_lines(page, clock)
    fixes = read_fixes(page, rows)
    suspect, jump_notices = jumps.find_jumps(rows, mjds, runs, fixes)
    places, position_sigmas_m, doubtful = lines.placed_along(
        runs, mjds, fixes, suspect | fixes.weak
    )
    sounded_m = np.array([row["depth"] for row in rows], float)
    has_depth = ~np.isnan(sounded_m)
    notices += [*fixes.notices, *jump_notices, *lines.check_unplaced(rows, places, has_depth)]
    notices += jumps.check_depths(rows, runs, sounded_m)
    tide = None
    reductions_m = tide_sigmas_m = np.full(len(rows), np.nan)
    try:
        tide = read_tide(page)
    except InputError as error:
        if has_depth.any():
            message = f"no sounding has a depth below datum: {error}"
            notices.append(Notice.warning("no-tide", message, key="tide.gauge", table="page"))
    if tide:
        reductions_m, tide_sigmas_m = tide.reductions_m(mjds), tide.sigmas_m(mjds)
        doubtful |= tide.is_suspect(mjds) & ~np.isnan(reductions_m)
        notices += check_cover(tide, rows, mjds, np.isnan(reductions_m) & has_depth, clock)
        notices += check_sizes(tide, rows, reductions_m)
        notices += tide.gauge.zone_doubts(clock.is_stated([row["time"] for row in rows]))
    latitudes_deg, longitudes_deg = fixes.plane.degrees(places)
    soundings = Soundings(
        page=page.number,
        rows=np.array([row.index for row in rows]),
        utc_mjds=mjds,
        latitudes_deg=latitudes_deg,
        longitudes_deg=longitudes_deg,
        position_sigmas_m=np.where(np.isnan(places), np.nan, position_sigmas_m),
        sounded_m=sounded_m,
        depths_m=sounded_m + (page.settings["draught"] or 0.0) - reductions_m,
        depth_sigmas_m=np.hypot(sounding_sigmas_m(page, sounded_m), tide_sigmas_m),
        is_fix=~np.isnan(fixes.places),
        doubtful=doubtful,
        bottoms=tuple(row["bottom"] or "" for row in rows),
        lines=tuple(runs),
        triples=tuple(dict.fromkeys(fixes.sighted.values())),
        clock=clock,
        gauge=tide.gauge.name if tide else "",
        datum=_datum_text(tide) if tide else "",
        datum_sigma_m=tide.datum.result.total_sigma if tide else None,
        has_typed_fixes=any(row["latitude"] is not None for row in rows),
        vessel=page.settings["vessel"],
        tide_ratio=tide.ratio if tide else 1.0,
    )
    earlier = page.taken(Soundings)
    crossings = find_crossings(soundings, earlier, fixes.plane)
    notices += check_crossings(crossings, tide.reductions_m) if tide else ()
    notices += _check_frames(soundings, earlier)
    return Solution(page, rows, soundings, fixes, tide, reductions_m, crossings, notices)


def _datum_text(tide: Tide) -> str:
    reading = f"{tide.datum.result.value:.2f} m on the staff at {tide.gauge.name}"
    return f"{tide.datum.name} ({reading})" if tide.datum.name else reading


def _check_frames(own: Soundings, earlier: Sequence[Soundings]) -> Iterator[Notice]:
    """A network that the stars placed may lie hundreds of metres from where GNSS has it."""
    pages = [*earlier, own]
    shared_m = max(soundings.shared_sigma_m for soundings in pages)
    by_gnss = any(soundings.has_typed_fixes for soundings in pages)
    takes_part = own.has_typed_fixes or own.shared_sigma_m
    if by_gnss and takes_part and shared_m > 2 * GNSS_SIGMA_M:
        message = (
            f"the network's place on the Earth is known only to ± {shared_m:.0f} m, so its sextant "
            "fixes and those by GNSS may lie that far apart; hold one of its points by GNSS"
        )
        yield Notice.warning("mixed-positions", message, table="page")
