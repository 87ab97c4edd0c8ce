"""Diurnal aberration and parallax as a hand computation has them, for the printed sheets.

`horizon.to_horizon` applies both rigorously, with vectors. These are the classical terms of first
order, good to 0.001″, so a sheet that adds up is a check of the one against the other.
"""

from typing import NamedTuple

import erfa
import numpy as np

from starpair.notation.constants import Floats
from starpair.sky.horizon import ROTATION_RAD_S, Direction, geocentric_m
from starpair.sky.triangle import to_local


class Shift(NamedTuple):
    """What is added to the azimuth and zenith distance of the bare triangle."""

    azimuth_rad: Floats
    zenith_distance_rad: Floats


def diurnal_aberration(seen: Direction) -> Shift:
    """0.32″ cos φ towards the east point."""
    size_rad = ROTATION_RAD_S * geocentric_m(seen.latitude_rad)[0] / erfa.CMPS
    azimuth, zenith = seen.azimuth_rad, seen.zenith_distance_rad
    return Shift(
        size_rad * np.cos(azimuth) / np.sin(zenith), size_rad * np.sin(azimuth) * np.cos(zenith)
    )


def horizontal_parallax_rad(latitude_rad: float, nearness: Floats, height_m: float) -> Floats:
    """The station's distance from the Earth's centre, as seen from the Sun."""
    return np.hypot(*geocentric_m(latitude_rad, height_m)) * nearness / erfa.DAU


def parallax(seen: Direction, nearness: Floats, height_m: float) -> Shift:
    """The Sun's 8.8″ sin z, away from the geocentric zenith. `nearness` is 1 / distance in au."""
    from_axis_m, from_equator_m = geocentric_m(seen.latitude_rad, height_m)
    _, north_m, up_m = to_local(from_axis_m, 0.0, from_equator_m, seen.latitude_rad)
    north, up = north_m * nearness / erfa.DAU, up_m * nearness / erfa.DAU
    azimuth, zenith = seen.azimuth_rad, seen.zenith_distance_rad
    return Shift(
        north * np.sin(azimuth) / np.sin(zenith),
        up * np.sin(zenith) - north * np.cos(azimuth) * np.cos(zenith),
    )
