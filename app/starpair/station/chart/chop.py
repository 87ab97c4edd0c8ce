"""Keeping the waves out of the contours, without ever making the water deeper.

An echo sounder in a chop crosses a level again and again, and on flat ground a contour through
every crossing is a hatching. The contours therefore follow the shoal edge of the scatter.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from starpair.adjustment.means import robust_scatter
from starpair.notation.constants import Array

_DENSE = 3  # soundings to one spacing of the lines; with fewer, a scatter may be the ground's own
_FEWEST = 100  # on a line; a lead line gives fewer, and each of its depths is followed
_WINDOW = 4  # in spacings of the lines
_MOST_IN_WINDOW = 101
_BAND = 5  # the scatter's whole height, in standard deviations
_BEND_GAIN = 6**0.5  # a second difference scatters this much more than the depths themselves


class Calmed(NamedTuple):
    """`band_m` is the usual height of the scatter, and 0 if the lines are too sparse to tell."""

    depths_m: Array
    band_m: float


def calmed(plan_m: Array, depths_m: Array, line_numbers: Array, triangles: Array) -> Calmed:
    """A dip shorter than the window is filled, but by no more than its line's scatter, so that a
    narrow channel stays. Every shoal is left as it is, and so is ground without scatter."""
    if not len(triangles):
        return Calmed(depths_m, 0.0)
    places = plan_m[:, 0] + 1j * plan_m[:, 1]
    sample = places[triangles[:: len(triangles) // 2000 + 1]]
    spacing_m = np.median(np.abs(sample - np.roll(sample, 1, axis=1)).max(axis=1))
    calm_m, bands_m = depths_m.copy(), np.zeros(len(depths_m))
    for line in np.split(np.arange(len(places)), np.flatnonzero(np.diff(line_numbers)) + 1):
        if len(line) < _FEWEST:
            continue
        density = spacing_m / max(np.median(np.abs(np.diff(places[line]))), 1e-3)
        if density >= _DENSE:
            own_m = depths_m[line]
            window = min(round(_WINDOW * density), _MOST_IN_WINDOW, len(line))
            bands_m[line] = _BAND * robust_scatter(np.diff(own_m, 2)) / _BEND_GAIN
            calm_m[line] = np.maximum(_without_dips(own_m, window), own_m - bands_m[line])
    return Calmed(calm_m, float(np.median(bands_m)))


def _without_dips(depths_m: Array, window: int) -> Array:
    """The greatest of the running minima that cover each sounding."""
    least_m = sliding_window_view(depths_m, window).min(axis=1)
    least_m = np.pad(least_m, window - 1, "edge")
    return np.asarray(sliding_window_view(least_m, window).max(axis=1))
