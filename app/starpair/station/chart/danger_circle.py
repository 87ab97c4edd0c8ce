"""The circle through three marks, on which their two angles fix nothing."""

import cmath
import math

import numpy as np

from starpair.notation.constants import Array

_POINTS = 721
_LONGEST = 10  # times the marks' spread, either way: marks in a row have a circle without end


def danger_circle_m(marks_m: Array) -> Array:
    """Rows of east and north. It is traced from the middle mark by its tangent and curvature,
    since three marks nearly in a row have no usable centre. Mercator keeps small circles round."""
    left, middle, right = (complex(east, north) for east, north in marks_m.tolist())
    first, second, chord = middle - left, right - middle, right - left
    if not (first and second and chord):
        return np.empty((0, 2))
    tangent = cmath.rect(1, cmath.phase(first * second / chord))
    curvature = 2 * math.sin(cmath.phase(second / first)) / abs(chord)
    half_m = _LONGEST * (abs(first) + abs(second))
    if abs(curvature) * half_m > math.pi:
        half_m = math.pi / abs(curvature)
    along_m = np.linspace(-half_m, half_m, _POINTS)
    turn_rad = curvature * along_m / 2
    places = middle + tangent * along_m * np.sinc(turn_rad / math.pi) * np.exp(1j * turn_rad)
    return np.column_stack([places.real, places.imag])
