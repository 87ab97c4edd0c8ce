"""The setting list: what the clock and both circles must read for each pointing."""

from collections.abc import Collection
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from starpair.instrument.theodolite import Instrument
from starpair.planning.method_plan import plan_of
from starpair.planning.night_sky import NightSky
from starpair.planning.pointing import Pointing
from starpair.planning.programme_item import ProgrammeItem
from starpair.reduction.method import Method


@dataclass(frozen=True)
class Setting:
    """Circle readings in the pointing's face, with the refraction of a standard atmosphere."""

    pointing: Pointing
    clock_s: float
    vertical_rad: float
    horizontal_rad: float
    remark: str


def set_zenith_distance_rad(method: Method, own_rad: float, pair_rad: Collection[float]) -> float:
    """Where to set the telescope for a star, given the refracted zenith distances of the star and
    of both stars of its pair. If the method leaves the telescope clamped between them, they share
    the mean setting."""
    shared = method.plan and plan_of(method).clamped and len(pair_rad) == 2
    return fmean(pair_rad) if shared else own_rad


def circle_readings_rad(
    instrument: Instrument, azimuth_rad: float, set_rad: float, face: int | None
) -> tuple[float, float]:
    """The horizontal and the vertical circle; face 1 unless another is given."""
    horizontal = instrument.horizontal_reading_rad(azimuth_rad, face or 1, set_rad)
    vertical = instrument.vertical_reading_rad(set_rad, face or 1)
    return (
        instrument.as_engraved_rad("horizontal", float(horizontal)),
        instrument.as_engraved_rad("vertical", float(vertical)),
    )


def settings(sky: NightSky, item: ProgrammeItem) -> list[Setting]:
    method, instrument, weather = sky.methods[item.recipe.method], sky.setup.instrument, sky.weather
    true_rad = np.array([pointing.zenith_distance_rad for pointing in item.pointings])
    pair_rad = weather.refracted_rad(true_rad).tolist()
    found = []
    for pointing, own_rad in zip(item.pointings, pair_rad, strict=True):
        set_rad = set_zenith_distance_rad(method, own_rad, pair_rad)
        horizontal, vertical = circle_readings_rad(
            instrument, pointing.azimuth_rad, set_rad, pointing.face
        )
        remark = item.recipe.remark(sky, pointing, own_rad - set_rad)
        clock_s = float(sky.reading_s(pointing.time_s))
        found.append(Setting(pointing, clock_s, vertical, horizontal, remark))
    return found
