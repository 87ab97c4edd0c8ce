"""From lengths and zenith distances as observed, to lengths on the surface and height differences.

The Earth is a sphere of the line's own radius, and a sight is an arc that bends k times as much.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from starpair.reduction.survey_observations import (
    HeightDifference,
    LevelDistance,
    Observation,
    SlopeDistance,
    ZenithDistance,
)

_REFRACTION_SIGMA = 0.05  # how far k strays from day to day
_TAPED_HEIGHTS_M = 0.003  # the error of the heights of instrument and target

Pair = tuple[str, str]


@dataclass
class Earth:
    """What is known so far. `lines` has the length and radius of each sight between placed points.
    Lengths are brought down to the ellipsoid only if `to_sea_level`."""

    radius_m: float
    refraction: float
    to_sea_level: bool
    heights_m: Mapping[str, float]
    usual_height_m: float
    lines: Mapping[Pair, tuple[float, float]] = field(default_factory=dict)

    def lengths(self, observations: Sequence[Observation]) -> list[LevelDistance]:
        return [
            LevelDistance(
                page=o.page,
                rows=o.rows,
                at=o.at,
                to=o.to,
                sigma=o.sigma,
                distance_m=self._length(o),
            )
            for o in observations
            if isinstance(o, LevelDistance | SlopeDistance)
        ]

    def rises(self, observations: Sequence[Observation]) -> list[HeightDifference]:
        """A zenith distance along a line of unknown length gives none."""
        measured: dict[frozenset[str], list[float]] = {}
        for o in observations:
            if isinstance(o, LevelDistance | SlopeDistance) and (o.at, o.to) not in self.lines:
                measured.setdefault(frozenset((o.at, o.to)), []).append(self._length(o))
        rises = []
        for o in observations:
            if isinstance(o, HeightDifference):
                rises.append(o)
            elif isinstance(o, SlopeDistance):
                rises.append(self._rise(o, *self._along_slope(o), o.zenith_sigma_rad))
            elif isinstance(o, ZenithDistance):
                if line := self.lines.get((o.at, o.to)):
                    length_m = line[0]
                elif runs := measured.get(frozenset((o.at, o.to))):
                    length_m = fmean(runs)
                else:
                    continue
                if (rise_m := self._over_length(o, length_m)) is not None:
                    rises.append(self._rise(o, length_m, rise_m, o.sigma))
        return rises

    def _radius_m(self, o: Observation) -> float:
        line = self.lines.get((o.at, o.to))
        return line[1] if line else self.radius_m

    def _height_m(self, *names: str) -> float:
        if not self.to_sea_level:
            return 0.0
        known = [self.heights_m[name] for name in names if name in self.heights_m]
        return sum(known) / len(known) if known else self.usual_height_m

    def _length(self, o: LevelDistance | SlopeDistance) -> float:
        radius = self._radius_m(o)
        if isinstance(o, LevelDistance):
            return o.distance_m * radius / (radius + self._height_m(o.at, o.to))
        length_m, rise_m = self._along_slope(o)
        # On a plane, the length is that half way up, so that it is the same from both ends.
        return length_m if self.to_sea_level else length_m * (1 + rise_m / (2 * radius))

    def _along_slope(self, o: SlopeDistance) -> tuple[float, float]:
        radius = self._radius_m(o)
        zenith = o.zenith_rad + self.refraction * o.distance_m * math.sin(o.zenith_rad) / (
            2 * radius
        )
        axis_m = radius + self._height_m(o.at) + o.instrument_height_m
        across, up = o.distance_m * math.sin(zenith), axis_m + o.distance_m * math.cos(zenith)
        rise_m = math.hypot(across, up) - axis_m + o.instrument_height_m - o.target_height_m
        return radius * math.atan2(abs(across), up), rise_m

    def _over_length(self, o: ZenithDistance, length_m: float) -> float | None:
        """None for a sight so steep that it never passes over the mark."""
        radius = self._radius_m(o)
        zenith = o.zenith_rad + self.refraction * length_m / (2 * radius)
        axis_m = radius + self._height_m(o.at) + o.instrument_height_m
        if (far_sine := math.sin(zenith - length_m / radius)) < 1e-4:
            return None
        return (
            axis_m * (math.sin(zenith) / far_sine - 1) + o.instrument_height_m - o.target_height_m
        )

    def _rise(
        self, o: ZenithDistance, length_m: float, rise_m: float, sigma_rad: float
    ) -> HeightDifference:
        bending_m = _REFRACTION_SIGMA * length_m**2 / (2 * self._radius_m(o))
        sigma_m = math.hypot(length_m * sigma_rad, bending_m, _TAPED_HEIGHTS_M)
        return HeightDifference(
            page=o.page, rows=o.rows, at=o.at, to=o.to, sigma=sigma_m, difference_m=rise_m
        )
