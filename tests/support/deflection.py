"""A rehearsed deflection station: its book, its hidden truth, and an observer's eye."""

import datetime as dt
import math

import numpy as np

from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC
from starpair.observing.deflection_rehearsal import rehearsal_book
from starpair.simulation import mount

DATE = dt.date(2024, 3, 12)


class Monotonic:
    """A clock that moves only when it is told to."""

    def __init__(self):
        self.now_s = 1000.0

    def __call__(self):
        return self.now_s


def deflection_book(seed=7, site=None):
    return rehearsal_book(METHODS, site, DATE, seed)


def hidden_deflection_rad(practice):
    true, geodetic = practice.truth.site, practice.session.setup.station.site
    east_rad = (true.longitude_rad - geodetic.longitude_rad) * math.cos(true.latitude_rad)
    return true.latitude_rad - geodetic.latitude_rad, east_rad


def point_by_hand(practice, sight):
    """Put the cross on the star, as it stands now."""
    world, time_s = practice.world, practice.hands.time_s
    azimuth_rad, zenith_rad = world.seen(sight.star.index, time_s)
    pose = mount.Pose(float(azimuth_rad), float(zenith_rad), sight.face)
    practice.hands.put(mount.pointed(world, pose, azimuth_rad, zenith_rad, time_s))


def wait_for_crossing(practice, clock, star, late_s=0.0):
    """Leave the telescope alone until the star is on the horizontal thread. Returns the wait."""
    hands, waits_s = practice.hands, np.arange(0.0, 120.0, 2.0)
    right, up = mount.star_in_field(practice.world, hands.pose, star.index, hands.time_s + waits_s)
    crossings = np.flatnonzero(np.diff(np.sign(up)))
    assert len(crossings) == 1, f"{star.name} does not cross the thread"
    k = crossings[0]
    assert abs(right[k]) < 300 * ARCSEC, f"{star.name} crosses far from the middle"
    wait_s = waits_s[k] + 2.0 * up[k] / (up[k] - up[k + 1])
    clock.now_s += wait_s + late_s
    return wait_s
