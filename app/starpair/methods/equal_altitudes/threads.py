"""Matching the two stars' times and levels, thread by thread."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from starpair.errors import Notice
from starpair.instrument.theodolite import Bubbles, thread_centres
from starpair.notation.constants import DEGREE, Array, centred
from starpair.notation.times import ThreadTimes
from starpair.reduction.page import Page, Sighting
from starpair.reduction.stars.pairing import Pair, check_level, find_pairs, is_levelled
from starpair.reduction.stars.thread_spacing import Path, with_minutes
from starpair.reduction.stars.true_time import agreeing, height_costs
from starpair.sky import triangle


@dataclass(frozen=True)
class Threads:
    """Every thread that both stars of a pair crossed. Arrays are (star, thread) or (thread,)."""

    pair: Array  # which pair each belongs to
    number: Array  # counted as a setting star meets them
    reading_s: Array
    centre: Array


def collect(page: Page, for_time: bool) -> tuple[list[Pair], Threads, list[Notice]]:
    """The pairs that have a thread in common, and those threads."""
    rows = page.rows
    if not rows:
        return [], Threads(*[np.empty(0)] * 4), []
    times = {row: page.times(row) for row in rows}
    rough = page.sight(rows, [own.mean_s for own in times.values()])
    across = (np.sin if for_time else np.cos)(rough.direction.azimuth_rad)
    sides = dict(zip((row.index for row in rows), (across > 0).tolist(), strict=True))
    pairs, notices = find_pairs(page, sides)
    position = {row: k for k, row in enumerate(rows)}
    which = np.array([[position[row] for row in pair.rows] for pair in pairs], int).reshape(-1, 2)
    kept: list[Pair] = []
    table = []
    for pair, paths in zip(pairs, _paths(rough, which.T, for_time), strict=True):
        counts = [len(row["times"].seconds) for row in pair.rows]
        if counts[0] != counts[1]:
            notices += _check_counts(pair, counts)
            if min(counts) > 1:  # only a lone time has a known place among the other star's
                continue
        notices += check_level(pair, "level", page.instrument.level_value_rad)
        levelled = is_levelled(pair, "level", page.instrument.level_value_rad)
        first, second = (
            _crossings(page, times[row], row["level"] if levelled else (), max(counts), path)
            for row, path in zip(pair.rows, paths, strict=True)
        )
        if common := sorted(first.keys() & second.keys()):
            table += [(len(kept), k + 1, *first[k], *second[k]) for k in common]
            kept.append(pair)
        elif pair.use:
            message = f"pair {pair.label} needs a thread at which both stars were timed"
            notices.append(Notice.needs("no-common-thread", message, pair.second.index, "times"))
    numbers = np.array(table).reshape(-1, 6).T
    pair_of, number = numbers[:2].astype(int)
    return kept, Threads(pair_of, number, numbers[2::2], numbers[3::2]), notices


def closed_hour_angle(hour_angles: Array, decs: Array, latitude_rad: float) -> Array:
    """What the hour angles of two stars, along the first axis, lack of equal altitude; NaN if they
    never share one. They do so twice a day. The pairs' agreement decides which is meant, then a
    clock that is nearly right, then the stars' height."""
    ahead = hour_angles[1] - hour_angles[0]
    equal = np.array(triangle.equal_altitudes(decs[0], decs[1], ahead, latitude_rad))
    options = np.nan_to_num(centred(equal - hour_angles[0]))
    zenith = triangle.azimuth_and_zenith_distance(hour_angles[0] + options, decs[0], latitude_rad)[
        1
    ]
    costs = height_costs(zenith) + 0.3 * (np.abs(options) > 5 * DEGREE)
    return np.where(np.isnan(equal[0]), np.nan, agreeing(options, costs))


def _check_counts(pair: Pair, counts: list[int]) -> Iterator[Notice]:
    if pair.use:
        row, fewer = pair.rows[counts.index(min(counts))], min(counts)
        message = f"has {fewer} of its partner's {max(counts)} threads; "
        if fewer == 1:
            yield Notice.warning(
                "middle-thread", message + "it is taken for the middle one", row.index, "times"
            )
        else:
            message += 'mark each missed one with - (in the file, "")'
            yield Notice.needs("thread-count", message, row.index, "times")


def _paths(rough: Sighting, which: Array, for_time: bool) -> list[list[Path]]:
    """By pair and star. A clock may be hours off, so it is the solved hour angle that counts."""
    hour_angles, decs = rough.direction.hour_angle_rad[which], rough.place.dec_rad[which]
    latitude = rough.direction.latitude_rad
    if for_time and which.size:
        hour_angles = hour_angles + np.nan_to_num(closed_hour_angle(hour_angles, decs, latitude))
    numbers = np.transpose([rough.reading_s[which], centred(hour_angles), decs]).tolist()
    return [[Path(s, t, dec, latitude) for s, t, dec in pair] for pair in numbers]


def _crossings(
    page: Page, times: ThreadTimes, bubbles: Bubbles, count: int, path: Path
) -> dict[int, tuple[float, float]]:
    """A star's reading and bubble centre by thread. A rising star meets the threads in reverse."""
    seconds = with_minutes(page, times, path).seconds
    first = count // 2 if len(seconds) == 1 else 0  # a lone time is the middle thread's
    crossings = enumerate(zip(seconds, thread_centres(bubbles, len(seconds)), strict=True), first)
    return {
        k if path.hour_angle_rad > 0 else count - 1 - k: (second, centre)
        for k, (second, centre) in crossings
        if second is not None
    }
