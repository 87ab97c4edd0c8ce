"""The ranges and labels of the pair diagram, which are the same on screen and on paper."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from starpair.notation.constants import DEGREE, Array
from starpair.notation.printing import clock_text
from starpair.planning.plot_data import Curve, Diagram
from starpair.planning.programme_item import ProgrammeItem
from starpair_ui.widgets.ticks import Tick, angle_ticks


class Scale(NamedTuple):
    ends_rad: tuple[float, float]  # at the bottom and at the top
    ticks: list[Tick]


class Mark(NamedTuple):
    """Where a star is observed on one of its curves. `way` is −1 for a label to the left."""

    sidereal_s: float
    angle_rad: float
    label: str
    way: int


def _range(curves: Sequence[Array], margin: float) -> tuple[float, float]:
    low, high = float(np.min(curves)), float(np.max(curves))
    spare = max((high - low) * margin, 0.02 * DEGREE)
    return low - spare, high + spare


def zenith_scale(diagram: Diagram, most_ticks: int) -> Scale:
    low, high = _range([curve.zenith_distance_rad for curve in diagram.curves], 0.1)
    ends = high, low - (high - low) * 0.14  # room for the legend
    return Scale(ends, [t for t in angle_ticks(ends, diagram.units, most_ticks) if t.value >= 0])


def azimuth_scale(diagram: Diagram, index: int) -> Scale:
    """Two stars' azimuths often run parallel; each gets its own scale, shifted apart."""
    low, high = _range([diagram.curves[index].azimuth_rad], 0.3)
    shift = (high - low) * 0.15 * (1 - 2 * index) * (len(diagram.curves) - 1)
    ends = low - shift, high - shift
    return Scale(ends, angle_ticks(ends, diagram.units, 5, diagram.units.azimuth_zero_rad))


def almucantar(diagram: Diagram, item: ProgrammeItem) -> tuple[float, str]:
    """The zenith distance that an item's stars share, and its label."""
    z_rad = float(np.mean([p.zenith_distance_rad for p in item.stars]))
    return z_rad, f"z = {diagram.units.angle(z_rad, -1)}"


def marks(diagram: Diagram, curve: Curve, item: ProgrammeItem) -> tuple[Mark, Mark]:
    """The marks of an item's star on its curves of zenith distance and of azimuth."""
    pointing = next(p for p in item.stars if p.star.index == curve.pointing.star.index)
    sidereal_s = diagram.sidereal_of(pointing.time_s)
    azimuth_rad = float(np.interp(sidereal_s, diagram.sidereal_s, curve.azimuth_rad))
    time = clock_text(np.interp(sidereal_s, diagram.sidereal_s, diagram.clock_s))
    if not item.recipe.movable:
        time += f"\n{diagram.units.angle(pointing.zenith_distance_rad, -1)}"
    way = -1 if pointing is item.stars[0] and len(item.stars) > 1 else 1
    return (
        Mark(sidereal_s, pointing.zenith_distance_rad, time, way),
        Mark(sidereal_s, azimuth_rad, diagram.units.azimuth(pointing.azimuth_rad, -1), way),
    )
