"""A star's contacts and the mark's link angles, raw or summarised."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from starpair.errors import Notice
from starpair.instrument.observer_errors import Observer
from starpair.notation.constants import ARCSEC, TIME_SECOND, Array
from starpair.reduction.page import Page, Row
from starpair.reduction.stars.pointings import Pointings

_LINK_JUMP_RAD = 10 * ARCSEC  # an instrument on a pillar drifts less from one link to the next
_CONTACTS_APART_S = 0.4  # at the equator; a slower star is allowed more
# So is an observer whose contacts all scatter widely: this many times the page's usual range, but
# no more than this many of the model's errors, which one half as noisy again seldom reaches.
_USUAL_RANGES, _WIDEST_CONTACTS = 2.5, 11.0


def contacts_s(page: Page, row: Row) -> list[float]:
    """The clock readings of a row's contacts, the two passes of each side by side; none if the
    row is incomplete. A mean time with its m is turned into one contact that has the same m."""
    if row["before"] and row["after"]:
        before, after = page.times(row, "before").seconds, page.times(row, "after").seconds
        if len(before) != len(after):
            return []
        passes = zip(before, reversed(after), strict=True)  # the screw runs back over them
        return [s for a, b in passes if a is not None and b is not None for s in (a, b)]
    if row["time"] is None:
        return []
    half_rad = 2 * math.asin(math.sqrt(row["m"] * ARCSEC / 2))
    half_s = half_rad / TIME_SECOND / page.night.sidereal_rate
    return [page.unwrapped(row["time"]) + way * half_s for way in (-1, 1)]


def missing_contacts(row: Row) -> Notice:
    """Why a row has no contacts."""
    message = "needs the contacts before and after reversal, or their mean time"
    if row["before"] and row["after"]:
        before, after = len(row["before"].seconds), len(row["after"].seconds)
        message = f"needs the same contacts before and after reversal, not {before} and {after}"
    return Notice.needs("missing", message, row.index, "after" if row["before"] else "time")


def _link_rad(page: Page, row: Row) -> float | None:
    if row["angle"] is not None:
        return float(row["angle"])
    screw = page.instrument.micrometer_value_rad
    if not (row["first"] and row["second"] and screw):
        return None
    turns = page.instrument.micrometer_sense * (fmean(row["first"]) - fmean(row["second"])) / 2
    zenith, axis = page.settings["mark_zenith_distance"], -row["inclination"] * TIME_SECOND
    return float((turns * screw - axis * math.cos(zenith)) / math.sin(zenith))


def check_contacts(seen: Pointings, speeds: Array) -> Iterator[Notice]:
    """The two passes of every contact lie about one middle. `speeds` is each star's sin p cos q."""
    middles = seen.sighting.reading_s.reshape(-1, 2).mean(axis=1)
    starts = np.searchsorted(seen.owner[::2], np.arange(len(seen.rows)))
    apart = np.maximum.reduceat(middles, starts) - np.minimum.reduceat(middles, starts)
    at_equator_s = apart * np.abs(speeds)
    widest_s = _WIDEST_CONTACTS * Observer(seen.page.instrument).contact_s(1.0)
    limit_s = max(_CONTACTS_APART_S, min(_USUAL_RANGES * median(at_equator_s.tolist()), widest_s))
    for k in np.flatnonzero(seen.used & (at_equator_s > limit_s)).tolist():
        message = f"the middles of the contacts differ by {apart[k]:.1f} s: one misread?"
        yield Notice.warning("contacts", message, seen.rows[k].index, "after")


class Link(NamedTuple):
    """The mark's azimuth less the vertical's, at a clock reading."""

    reading_s: float
    angle_rad: float
    row: int


def read_links(page: Page) -> tuple[list[Link], list[Notice]]:
    """The links in order of time."""
    links, notices = [], []
    for row in page.tables["links"]:
        if row.ready and row.use:
            if (angle_rad := _link_rad(page, row)) is not None:
                links.append(Link(page.unwrapped(row["time"]), angle_rad, row.index))
            else:
                message = "needs the angle, or both micrometer readings and the micrometer value"
                notices.append(Notice.needs("missing", message, row.index, table="links"))
    links.sort()
    return links, [*notices, *_check_jumps(page, links)]


def _check_jumps(page: Page, links: Sequence[Link]) -> Iterator[Notice]:
    """Each link is compared with the median of the three nearest, itself among them."""
    if len(links) < 3:
        return
    for k, link in enumerate(links):
        start = min(max(k - 1, 0), len(links) - 3)
        jump = link.angle_rad - median(near.angle_rad for near in links[start : start + 3])
        if abs(jump) > _LINK_JUMP_RAD:
            message = f"the link angle lies {page.units.small(jump, 0)} from its neighbours"
            yield Notice.warning("link-jump", message, link.row, table="links")


def link_at(links: Sequence[Link], reading_s: Array) -> Array:
    """The link angle, interpolated; zero if there is no link."""
    if not links:
        return np.zeros_like(reading_s)
    times_s, angles_rad, _ = zip(*links, strict=True)
    return np.interp(reading_s, times_s, angles_rad)


def link_shares(links: Sequence[Link], reading_s: Array) -> Array:
    """Each link's share in the mean of the link angles at these readings."""
    times_s = [link.reading_s for link in links]
    return np.array([np.interp(reading_s, times_s, own).mean() for own in np.eye(len(links))])
