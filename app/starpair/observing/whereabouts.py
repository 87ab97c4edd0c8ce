"""Where is it now? A star's or the Sun's direction at present, and the circles' settings for it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.instrument.theodolite import Instrument
from starpair.notation.constants import DEGREE, TAU
from starpair.observing.orientation import on_limb_rad
from starpair.observing.present import Present
from starpair.observing.session import Session
from starpair.reduction.moving_limbs import limb_at
from starpair.sky.catalogue import catalogue
from starpair.sky.horizon import separation_rad
from starpair.sky.names import SUN, SUN_INDEX, Star, star_at
from starpair.sky.night import Night
from starpair.sky.refraction import SET_RAD, Weather

_BRIGHT_MAGNITUDE = 2.1  # takes in Polaris
_CLEAR_OF_HORIZON_RAD = 85 * DEGREE
# The Sun is in the field, or one careless turn from it.
_NEAR_SUN_RAD = 15 * DEGREE


class Whereabouts(NamedTuple):
    """The direction includes refraction; the circles are as engraved."""

    azimuth_rad: float
    altitude_rad: float
    horizontal_rad: float
    vertical_rad: float
    is_up: bool
    near_sun: bool  # true of the Sun itself too


def _night(now: Present) -> Night:
    if now.night is None:
        raise InputError("the station needs a latitude and a longitude")
    return now.night


def whereabouts(
    now: Present, star: Star, instrument: Instrument, face: int = 1, limb: str | None = None
) -> Whereabouts:
    """`instrument` carries the reading of north. Raises InputError without a station."""
    # The window starts sooner without the planner.
    from starpair.planning.circle_settings import circle_readings_rad

    night = _night(now)
    weather = now.page.weather if now.page else Weather.standard(night.site.height_m)
    seen, sun = (night.observe(index, now.time_s) for index in (star.index, SUN_INDEX))
    radius_rad = night.place(SUN_INDEX, now.time_s).semidiameter_rad if star.is_sun else 0.0
    azimuth_rad, true_rad = on_limb_rad(
        seen.azimuth_rad, seen.zenith_distance_rad, radius_rad, limb_at(night, limb, now.time_s)
    )
    is_up = true_rad < SET_RAD
    zenith_rad = float(weather.refracted_rad(true_rad)) if is_up else true_rad
    from_sun_rad = separation_rad(azimuth_rad, true_rad, sun.azimuth_rad, sun.zenith_distance_rad)
    near_sun = star.is_sun or (sun.zenith_distance_rad < SET_RAD and from_sun_rad < _NEAR_SUN_RAD)
    circles_rad = circle_readings_rad(instrument, azimuth_rad, zenith_rad, face)
    return Whereabouts(azimuth_rad % TAU, TAU / 4 - zenith_rad, *circles_rad, is_up, bool(near_sun))


def bright_and_up(now: Present) -> list[Star]:
    """The Sun if it is up, and the bright stars that are, by name."""
    night = _night(now)
    indices = np.flatnonzero(catalogue().magnitude < _BRIGHT_MAGNITUDE)
    is_up = night.observe(indices, now.time_s).zenith_distance_rad < _CLEAR_OF_HORIZON_RAD
    stars = sorted((star_at(int(index)) for index in indices[is_up]), key=lambda star: star.name)
    by_day = night.observe(SUN_INDEX, now.time_s).zenith_distance_rad < SET_RAD
    return [SUN, *stars] if by_day else stars


def oriented_book(session: Session, now: Present, star: Star, reading_rad: float) -> Book:
    """With the reading of north that follows if the horizontal circle, in face 1, showed
    `reading_rad` on a star. It is for the methods whose rows have no such reading."""
    setup = session.page.setup if session.page else session.setup
    found = whereabouts(now, star, replace(setup.instrument, orientation_rad=0.0))
    if not found.is_up:
        raise InputError(f"{star.name} is below the horizon, so that was another star")
    north = setup.units.circle_entry((reading_rad - found.horizontal_rad) % TAU, 0)
    return session.book.updated(("instrument",), {"orientation": north})
