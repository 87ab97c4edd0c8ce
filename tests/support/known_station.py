"""A night at a well-known astronomic station, by an observer whose lag is known."""

from dataclasses import replace

from support.faultless_nights import NIGHTS
from support.noisy_nights import noisy_night


def late_night(lag_s, kind="zinger", hemisphere="north"):
    """Timing late reads the clock as if it were fast by that much, which the book is not told."""
    scene = replace(NIGHTS[hemisphere][0], keeps="utc", correction_s=-lag_s, rate_s_per_day=0.0)
    night = noisy_night(kind, 1, scene=scene, noise=0.3)
    night.head["clock"] |= {"correction": 0.0, "sigma": 0.001}
    night.head["station"] |= {"source": "stars", "sigma": 0.1}
    return night
