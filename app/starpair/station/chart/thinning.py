"""Choosing the soundings whose figures are printed: the shoalest first."""

from typing import NamedTuple

import numpy as np

from starpair.notation.constants import Array
from starpair.station.chart.figures import charted_dm


class Thinned(NamedTuple):
    """Numbers of soundings. The `flagged` are doubtful ones with no room for a figure, which
    would be shoaler than all those in their way; they get a sign instead."""

    shown: Array
    flagged: Array


def thin(places: Array, widths: Array, height: float, depths_m: Array, doubtful: Array) -> Thinned:
    """Each figure claims a box about its place, in any one unit, and no two shown boxes overlap.

    A sound sounding is left out only for a sound one that is no deeper and whose box overlaps its
    own. The doubtful come last, so that they hide none of those.
    """
    from_left = np.argsort(places[:, 0], kind="stable")
    xs, ys = places[from_left].T
    halves, depths_dm = widths[from_left] / 2, charted_dm(depths_m[from_left])
    doubtful, widest = doubtful[from_left], float(widths.max(initial=0.0))

    def overlapping(k: int) -> Array:
        start, stop = xs.searchsorted([xs[k] - widest, xs[k] + widest])
        across = np.abs(xs[start:stop] - xs[k]) < halves[start:stop] + halves[k]
        return np.asarray(
            start + np.flatnonzero(across & (np.abs(ys[start:stop] - ys[k]) < height))
        )

    hidden, outdone = np.zeros(len(xs), bool), np.zeros(len(xs), bool)
    shown, flagged = [], []
    for k in np.lexsort((depths_m[from_left], doubtful)).tolist():
        if outdone[k]:
            continue
        near = overlapping(k)
        outdone[near[depths_dm[near] >= depths_dm[k]]] = True
        if hidden[k]:
            flagged.append(k)
        else:
            shown.append(k)
            hidden[near] = True
    return Thinned(from_left[shown], from_left[flagged])
