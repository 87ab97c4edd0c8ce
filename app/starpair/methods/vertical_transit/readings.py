"""A star's contacts and the mark's link angles, raw or summarised."""

import math
from statistics import fmean, median

import numpy as np

from starpair.notation.constants import ARCSEC, TIME_SECOND, Array
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction
from starpair.reduction.stars.pointings import Pointings

_LINK_JUMP_RAD = 10 * ARCSEC
_CONTACTS_APART_S = 0.4  # at the equator; a slower star is allowed more


def contacts_s(page: Page, row: Row, out: Reduction) -> list[float]:
    """Clock readings that average as the contacts do. A summary stands for one pair of them."""
    if row["before"] and row["after"]:
        before, after = page.times(row, "before").seconds, page.times(row, "after").seconds
        if len(before) == len(after):  # the screw runs back over the same contacts
            both = zip(before, reversed(after), strict=True)
            if kept := [s for a, b in both if a is not None and b is not None for s in (a, b)]:
                return kept
        message = (
            f"needs the same contacts before and after reversal, not {len(before)} and {len(after)}"
        )
    elif row["time"] is not None:
        half_s = (
            2 * math.asin(math.sqrt(row["m"] * ARCSEC / 2)) / TIME_SECOND / page.night.sidereal_rate
        )
        return [page.unwrapped(row["time"]) + way * half_s for way in (-1, 1)]
    else:
        message = "needs the contacts before and after reversal, or their mean time"
    if row.use:
        out.warn("missing", message, row.index, "after" if row["before"] else "time", level="needs")
    return []


def _link_rad(page: Page, row: Row) -> float | None:
    if row["angle"] is not None:
        return float(row["angle"])
    screw = page.instrument.micrometer_value_rad
    if not (row["first"] and row["second"] and screw):
        return None
    turns = page.instrument.micrometer_sense * (fmean(row["first"]) - fmean(row["second"])) / 2
    zenith, axis = page.settings["mark_zenith_distance"], -row["inclination"] * TIME_SECOND
    return float((turns * screw - axis * math.cos(zenith)) / math.sin(zenith))


def check_contacts(seen: Pointings, speeds: Array, out: Reduction) -> None:
    """The two passes of every contact lie about one middle. `speeds` is each star's sin p cos q."""
    middles = seen.sighting.reading_s.reshape(-1, 2).mean(axis=1)
    starts = np.searchsorted(seen.owner[::2], np.arange(len(seen.rows)))
    apart = np.maximum.reduceat(middles, starts) - np.minimum.reduceat(middles, starts)
    for k in np.flatnonzero(seen.used & (apart * np.abs(speeds) > _CONTACTS_APART_S)).tolist():
        message = f"the middles of the contacts differ by {apart[k]:.1f} s: one misread?"
        out.warn("contacts", message, seen.rows[k].index, "after")


def read_links(page: Page, out: Reduction) -> Array:
    """The clock readings and the link angles, in order of time."""
    found = []
    for row in page.tables["links"]:
        if row.ready and row.use:
            if (angle := _link_rad(page, row)) is not None:
                found.append((page.unwrapped(row["time"]), angle, row.index))
            else:
                message = "needs the angle, or both micrometer readings and the micrometer value"
                out.warn("missing", message, row.index, level="needs", table="links")
    found.sort()
    for k, (_, angle, index) in enumerate(found if len(found) > 2 else ()):
        start = min(max(k - 1, 0), len(found) - 3)
        jump = angle - median(link[1] for link in found[start : start + 3])
        if abs(jump) > _LINK_JUMP_RAD:
            message = f"the link angle lies {page.units.small(jump, 0)} from its neighbours"
            out.warn("link-jump", message, index, table="links")
    return np.array(found).reshape(-1, 3).T[:2]


def link_at(links: Array, reading_s: Array) -> Array:
    return np.interp(reading_s, *links) if links[0].size else np.zeros_like(reading_s)
