"""The triangles between soundings, as far as the water in them counts as surveyed."""

import numpy as np
from scipy.spatial import Delaunay, QhullError

from starpair.notation.constants import Array

_LONGEST = 2.5  # times the lines' spacing: one missed line is bridged, and two are not
_EVEN = 1.5  # a triangle within this of the smallest at its corners shows the spacing there
_DETOUR = 2.0  # a track this much longer than the straight way has turned and come back
_WIDEST_SHARE = 0.5  # of the whole survey; lines farther apart say nothing of what is between
_SAME_PLACE_M = 0.01


def surveyed_triangles(plan_m: Array, depths_m: Array, line_numbers: Array) -> Array:
    """Rows of three soundings, anticlockwise. The soundings come line by line, in order of time.
    Of several at one place, only the shoalest is a corner."""
    none = np.empty((0, 3), int)
    if len(plan_m) < 3:
        return none
    from_middle_m = plan_m - plan_m.mean(axis=0)  # Qhull loses digits far from the origin
    places = from_middle_m[:, 0] + 1j * from_middle_m[:, 1]
    by_depth = np.argsort(depths_m, kind="stable")
    distinct = by_depth[np.unique(np.round(places[by_depth] / _SAME_PLACE_M), return_index=True)[1]]
    try:
        corners = distinct[Delaunay(from_middle_m[distinct]).simplices]
    except QhullError:  # fewer than three places, or all in a straight line
        return none
    following = np.roll(corners, -1, axis=1)
    sides_m = np.abs(places[corners] - places[following])
    run_m = np.concatenate([[0.0], np.abs(np.diff(places)).cumsum()])
    came_back = np.abs(run_m[corners] - run_m[following]) > _DETOUR * sides_m
    joins_lines = (came_back | (line_numbers[corners] != line_numbers[following])).any(axis=1)
    if not joins_lines.any():
        return none
    lengths_m = sides_m.max(axis=1)
    spacings_m = _spacings_m(corners[joins_lines], lengths_m[joins_lines], len(places))
    size_m = np.abs(places - places[np.abs(places).argmax()]).max()
    limits_m = np.minimum(_LONGEST * spacings_m[corners].min(axis=1), _WIDEST_SHARE * size_m)
    return np.asarray(corners[lengths_m <= limits_m])


def _spacings_m(corners: Array, lengths_m: Array, count: int) -> Array:
    """The lines' spacing at each sounding, from the triangles that join two lines. It is the
    survey's usual one, or more where the lines are evenly wider apart, as they are offshore."""
    smallest_m = np.full(count, np.inf)
    np.minimum.at(smallest_m, corners.ravel(), lengths_m.repeat(3))
    even = lengths_m <= _EVEN * smallest_m[corners].min(axis=1)
    spacings_m = np.full(count, np.median(lengths_m))
    np.maximum.at(spacings_m, corners[even].ravel(), lengths_m[even].repeat(3))
    return spacings_m
