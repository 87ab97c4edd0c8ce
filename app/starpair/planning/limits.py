"""Testing all candidates at once against the light, the Moon, the horizon and the catalogue."""

import math

import erfa
import numpy as np

from starpair.notation.constants import DEGREE, TAU, Array
from starpair.planning.cautions import Caution
from starpair.planning.geometry import Aspect
from starpair.planning.night_sky import NightSky, confusable
from starpair.planning.recipe import Recipe
from starpair.sky.catalogue import DOUBTFUL_RAD

LONGEST_PASSAGE_S = 600.0
_SUNSET_RAD = 0.83 * DEGREE  # refraction and the semidiameter


def star_cautions(sky: NightSky) -> Array:
    """Of every star of the catalogue."""
    return (
        (sky.star_sigmas_rad > DOUBTFUL_RAD) * Caution.DOUBTFUL.value
        | sky.catalogue.double * Caution.DOUBLE.value
        | confusable(sky.catalogue) * Caution.NEIGHBOUR.value
    )


def cautions(
    sky: NightSky, recipe: Recipe, star: Array, time_s: Array, aspect: Aspect, half_s: Array
) -> Array:
    """The flags of each candidate; `half_s` is half of each star's turn at the telescope."""
    found: Array = np.zeros(star.shape, int)
    if sky.request.horizon:
        hidden = TAU / 4 - aspect.zenith_distance_rad < sky.skyline_rad(aspect.azimuth_rad)
        found |= hidden * Caution.HIDDEN.value
    if not recipe.by_day:
        minute = sky.minute(time_s)
        found |= _light(sky)[minute] | near_moon(sky, star, minute) * Caution.MOON.value
        if not recipe.one_body:  # there would be no other star to take
            found |= star_cautions(sky)[star]
    flags: Array = found[:, 0] | found[:, -1]
    flags[flags & Caution.DAYLIGHT.value > 0] &= ~Caution.TWILIGHT.value
    if recipe.stars == 2:
        spare_s = time_s[:, 1] - time_s[:, 0] - half_s[:, 0] - half_s[:, 1]
        flags |= (spare_s < sky.request.gap_s - 1) * Caution.HURRIED.value
    return flags | recipe.cautions(aspect)


def _light(sky: NightSky) -> Array:
    depression = sky.sun_depression_rad
    light = np.where(depression < _SUNSET_RAD, Caution.DAYLIGHT.value, Caution.TWILIGHT.value)
    return light * (depression < sky.request.twilight_rad)


def near_moon(sky: NightSky, star: Array, minute: Array) -> Array:
    """Only while the Moon is up. Its parallax, up to 1°, is added to the distance kept."""
    near = np.zeros(star.shape, bool)
    if not sky.request.moon_rad:
        return near
    limit = min(sky.request.moon_rad + DEGREE, TAU / 2)
    stars, moon = erfa.ufunc.s2c(*sky.places[:2]), erfa.ufunc.s2c(*sky.moon.place[:2])
    # It moves at most 8° in half a day, so few stars need the exact test.
    maybe = (stars @ moon[len(moon) // 2] > math.cos(min(limit + 8 * DEGREE, TAU / 2)))[star]
    maybe &= (sky.moon.direction.zenith_distance_rad < 91 * DEGREE)[minute]
    near[maybe] = np.sum(stars[star[maybe]] * moon[minute[maybe]], axis=1) > math.cos(limit)
    return near
