"""Telling a page's sets apart: between sets the horizontal circle may have been turned."""

from bisect import bisect
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from starpair.notation.constants import ARCMIN, DEGREE, TAU, centred
from starpair.reduction.faces import face_of
from starpair.reduction.page import Row

_TURNED_RAD = 1.0 * DEGREE
_NUDGED_RAD = 2 * ARCMIN
_LARGEST_SLIP_RAD = 2.5 * DEGREE


def find_sets(stars: Mapping[Row, float], marks: Mapping[Row, float]) -> dict[Row, str]:
    """Each row's set. `stars` holds the reading of north that each star gives, and `marks` each
    mark's reading, both brought to face 1.

    A written `set` holds until the next one. If there is none, stars and marks that agree on
    north form a set, and a row that agrees with no set is a slip within its neighbours' set.
    """
    rows = sorted([*stars, *marks], key=lambda row: row.index)
    if any(row["set"] for row in rows):
        sets, current = {}, next(row["set"] for row in rows if row["set"])
        for row in rows:
            sets[row] = current = row["set"] or current
        return sets
    if not stars or not marks:
        return dict.fromkeys(rows, "1")
    north = _north(stars, marks)
    clusters = _clusters(rows, north, _TURNED_RAD)
    whole = [part for c in clusters if _is_whole(c) for part in _nudged(c, north)] or [rows]
    whole += _unfinished(rows, clusters, whole, north)
    whole.sort(key=lambda cluster: cluster[0].index)
    sets = {row: str(number) for number, cluster in enumerate(whole, 1) for row in cluster}
    placed = [row for row in rows if row in sets]
    for row in rows:
        if row not in sets:
            sets[row] = sets[_nearest(row, placed, north)[1]]
    return sets


def _north(stars: Mapping[Row, float], marks: Mapping[Row, float]) -> dict[Row, float]:
    """A mark's rough azimuth is the one that most of its neighbouring rows agree on."""
    north = dict(stars)
    for name, _ in Counter(row["mark"].casefold() for row in marks).most_common():
        known = sorted(north, key=lambda row: row.index)
        own = [row for row in marks if row["mark"].casefold() == name]
        after = np.searchsorted([row.index for row in known], [row.index for row in own]).tolist()
        votes = np.array([
            marks[row] - north[other]
            for row, k in zip(own, after, strict=True)
            for other in known[max(k - 2, 0) : k + 2]
        ])  # fmt: skip
        trials = votes[:: len(votes) // 24 | 1]
        apart = np.abs(centred(votes - trials[:, None]))
        near = np.sum(apart < _TURNED_RAD, axis=1) + np.sum(apart < _NUDGED_RAD, axis=1)
        azimuth = float(trials[near.argmax()])
        north |= {row: marks[row] - azimuth for row in own}
    return north


def _clusters(rows: Sequence[Row], north: Mapping[Row, float], gap_rad: float) -> list[list[Row]]:
    """The rows parted wherever north jumps by more than the gap, each part in book order."""
    around = sorted(rows, key=lambda row: north[row] % TAU)
    clusters = [[around[0]]]
    for before, row in pairwise(around):
        if (north[row] - north[before] + 1e-9) % TAU > gap_rad:
            clusters.append([])
        clusters[-1].append(row)
    if len(clusters) > 1 and (north[around[0]] - north[around[-1]]) % TAU <= gap_rad:
        clusters[0] += clusters.pop()
    return [sorted(cluster, key=lambda row: row.index) for cluster in clusters]


def _is_whole(rows: Sequence[Row]) -> bool:
    return len({bool(row["mark"]) for row in rows}) == 2


def _nudged(cluster: list[Row], north: Mapping[Row, float]) -> list[list[Row]]:
    """A turn of minutes is believed if it leaves whole sets, one after another."""
    faces = set(map(face_of, cluster))
    parts = _clusters(cluster, north, _NUDGED_RAD)
    parts = [part for part in parts if _is_whole(part) and set(map(face_of, part)) == faces]
    parts.sort(key=lambda part: part[0].index)
    in_turn = all(a[-1].index < b[0].index for a, b in pairwise(parts))
    return parts if len(parts) > 1 and in_turn and min(map(len, parts)) > 2 else [cluster]


def _nearest(row: Row, placed: Sequence[Row], north: Mapping[Row, float]) -> tuple[float, Row]:
    """Of the rows before and after, the one that agrees better but for the face, and how well."""
    k = bisect(placed, row.index, key=lambda other: other.index)
    beside = placed[max(k - 1, 0) : k + 1]
    found = [(abs(centred(north[row] - north[other], TAU / 2)), other) for other in beside]
    return min(found, key=lambda item: item[0])


def _unfinished(
    rows: Sequence[Row],
    clusters: Sequence[list[Row]],
    whole: Sequence[list[Row]],
    north: Mapping[Row, float],
) -> list[list[Row]]:
    """A set just begun as the first one began, and sets of marks whose star never came."""
    placed = sorted((row for cluster in whole for row in cluster), key=lambda row: row.index)
    taken, found = set(placed), []
    for cluster in clusters:
        first = cluster[0]
        if taken.isdisjoint(cluster) and _nearest(first, placed, north)[0] > _LARGEST_SLIP_RAD:
            begun = first.index > placed[-1].index and bool(first["mark"]) == bool(rows[0]["mark"])
            if begun or (first["mark"] and len(cluster) > 1):
                found.append(cluster)
    return found
