"""Rules that keep a night's stars in balance, so that constant errors cancel.

Each gives every candidate a vector, and the scheduler keeps the sum of those chosen short.
"""

from collections.abc import Callable

import numpy as np

from starpair.notation.constants import Array
from starpair.planning.geometry import Aspect

ALTERNATING = 1.5  # long enough that two kinds take turns, unless one of them is far the better


def none(aspect: Aspect) -> Array:
    return np.zeros((len(aspect.up), 1))


def east_and_west(aspect: Aspect) -> Array:
    """The first star is as often in the east as in the west."""
    return ALTERNATING * np.sign(aspect.east[:, :1])


def north_and_south(unit_rad: float) -> Callable[[Aspect], Array]:
    """The differences in z, north star less south star, add up to about `unit_rad` at most."""

    def differences(aspect: Aspect) -> Array:
        northward = np.sign(aspect.north) * aspect.zenith_distance_rad
        return northward.sum(axis=1, keepdims=True) / unit_rad

    return differences
