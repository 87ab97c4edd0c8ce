"""A method's pointings as a page that is yet to be observed, to make its error budget from.

The observer is taken to read the weather, and whatever level the instrument has.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import erfa
import numpy as np

from starpair.clocks.clock import Correction
from starpair.notation.constants import TAU, Array
from starpair.planning.night_sky import NightSky
from starpair.planning.pointing import Pointing
from starpair.planning.predicted_errors import WEAKEST_SLOPE
from starpair.reduction.budget import Sensitivity, unread_tilt
from starpair.reduction.page import Page, Row, Target
from starpair.reduction.page_timing import timing_of
from starpair.reduction.stars.unknown import time_scale
from starpair.sky.horizon import Direction


@dataclass(frozen=True, eq=False)
class PlannedPage:
    """Arrays have an entry for each pointing. A pointing's share is the change of the result
    with the angle measured there, time counting as hour angle; `key` is "latitude" or "time"."""

    sky: NightSky
    method: str
    pointings: Sequence[Pointing]
    correction: Correction | None

    @cached_property
    def page(self) -> Page:
        sky, night = self.sky, self.sky.night
        setup = replace(sky.setup, clock=sky.setup.clock.on(night.date))
        timing = timing_of(setup.clock, night, [night.midnight_s], [])
        timing = replace(timing, correction=self.correction or timing.correction)
        settings = {
            "date": night.date,
            "weather.temperature": sky.weather.temperature_c,
            "weather.pressure": sky.weather.pressure_hpa,
        }
        return Page(0, sky.methods[self.method], setup, settings, {}, timing=timing)

    @property
    def has_level(self) -> bool:
        return bool(self.sky.setup.instrument.level_value_rad)

    @cached_property
    def rows(self) -> list[Row]:
        values = {"level": self.has_level}
        targets = (Target(pointing.star.name, pointing.star) for pointing in self.pointings)
        return [Row(k, values, True, True, target) for k, target in enumerate(targets)]

    @cached_property
    def seen(self) -> Direction:
        azimuth, zenith = np.array(
            [(p.azimuth_rad, p.zenith_distance_rad) for p in self.pointings]
        ).T
        latitude = self.sky.latitude_rad
        hour_angle, dec = erfa.ufunc.ae2hd(azimuth, TAU / 4 - zenith, latitude)
        return Direction(azimuth, zenith, hour_angle, dec, latitude)

    def stars(self, shares: Array) -> list[tuple[Row, float]]:
        return list(zip(self.rows, shares.tolist(), strict=True))

    def height_slopes(self, key: str) -> Array:
        """The change of each zenith distance with the hour angle or the latitude."""
        return np.asarray(self.seen.dz_dt if key == "time" else self.seen.dz_dlatitude)

    def by_heights(self, key: str, shares: Array, circle: bool) -> Sensitivity:
        """Of a result from zenith distances, read on the circle or all kept the same."""
        seen, for_time = self.seen, key == "time"
        shares = shares * time_scale(self.page) if for_time else shares
        refraction_rad = self.sky.weather.refraction_rad(seen.zenith_distance_rad)
        return Sensitivity(
            hour_angle=-float(shares @ seen.dz_dt),
            latitude=-float(shares @ seen.dz_dlatitude) if for_time else None,
            stars=self.stars(shares),
            tilt=unread_tilt(self.rows, shares, np.asarray(seen.azimuth_rad)),
            refraction=float(shares @ refraction_rad) if circle else None,
            finds_time=for_time,
        )

    def by_clamped_pairs(self, key: str) -> Sensitivity:
        """Of the mean of pairs that each give the result by their difference in zenith distance."""
        slopes = self.height_slopes(key)
        gains = reciprocal(slopes[::2] - slopes[1::2])
        shares = np.column_stack([gains, -gains]).ravel() / len(gains)
        return self.by_heights(key, shares, circle=False)


def reciprocal(slopes: Array) -> Array:
    """Finite even where the stars determine nothing."""
    return 1 / np.copysign(np.maximum(np.abs(slopes), WEAKEST_SLOPE), slopes)
