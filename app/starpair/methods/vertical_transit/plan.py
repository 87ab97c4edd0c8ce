"""Planning pairs of transits through a mark's vertical.

Source: Hunziker, Astronomisch-geodätische Arbeiten in der Schweiz 27 (1968), part I.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from starpair.instrument.observer_errors import Observer
from starpair.methods.vertical_transit.advice import advise
from starpair.methods.vertical_transit.predicted_errors import variant_a, variant_b
from starpair.notation.constants import ARCMIN, DEGREE, Array, Floats
from starpair.notation.printing import book_angle, clock_text
from starpair.planning import balance, geometry
from starpair.planning.geometry import Aspect
from starpair.planning.method_plan import Adviser, MethodPlan
from starpair.planning.night_sky import NightSky
from starpair.planning.offer import WITH_MICROMETER, Offer
from starpair.planning.planned_page import PlannedPage, reciprocal
from starpair.planning.pointing import Pointing
from starpair.planning.recipe import DiagramKind, ExtraForm, Recipe
from starpair.planning.request import Request
from starpair.planning.search_rules import MINUTE_RAD, Passages, ordered_pairs
from starpair.reduction import error_sources
from starpair.reduction.budget import Sensitivity
from starpair.sky import triangle

_VARIANT_A_REACH_RAD = 30 * DEGREE  # from the meridian; the advice works the limit out exactly
_FOLLOWED_RAD = 10 * ARCMIN  # either side of the vertical
_PACE_S = 1080.0  # about three pairs an hour, which leaves time for the mark
_LINKS = ExtraForm(
    "The mark, between the pairs",
    ("Time", "Micrometer, position 1", "Micrometer, position 2", "Inclination"),
)


def _pairs(sky: NightSky, stars: Array) -> Passages:
    """One star on the mark's side of the zenith and one on the other."""
    azimuth = (sky.request.azimuth_rad or 0.0) - sky.night.pole_shift.azimuth_rad
    ra, dec = sky.places.ra_rad[stars], sky.places.dec_rad[stars]
    hour_angle = np.concatenate(triangle.vertical_crossings(dec, azimuth, sky.latitude_rad))
    aspect = Aspect.of(hour_angle, np.tile(dec, 2), sky.latitude_rad)
    z = aspect.zenith_distance_rad
    keep = (z >= 5 * DEGREE) & (z <= 65 * DEGREE)
    ahead = (aspect.north * math.cos(azimuth) + aspect.east * math.sin(azimuth) > 0)[keep]
    stars, sidereal, z = np.tile(stars, 2)[keep], (np.tile(ra, 2) + hour_angle)[keep], z[keep]
    i, j, later = geometry.followers(sidereal, 5 * MINUTE_RAD, 25 * MINUTE_RAD)
    total = z[i] + z[j]
    good = (ahead[i] != ahead[j]) & (total >= 55 * DEGREE) & (total <= 120 * DEGREE)
    return ordered_pairs(sky, stars[i[good]], stars[j[good]], sidereal[i[good]], later[good])


def _upper_and_lower(aspect: Aspect) -> Array:
    """As many polar stars should pass above the pole as below it, to show lateral refraction."""
    below = np.cos(aspect.hour_angle_rad).min(axis=1) < 0
    return np.where(below, -balance.ALTERNATING, balance.ALTERNATING)[:, None]


def _followed_s(sky: NightSky, aspect: Aspect, dec_rad: Floats) -> Floats:
    """How long before its transit a star enters the micrometer's field."""
    reach_rad = min(_FOLLOWED_RAD, sky.field_radius_rad)
    return reach_rad / sky.turn_rad_s / np.maximum(np.abs(aspect.sideways), 1e-3)


def _entering(sky: NightSky, pointing: Pointing, below_rad: float) -> str:
    """When and how high a star enters the field on its way to the vertical."""
    place = sky.place(np.array(pointing.star.index), np.array(pointing.time_s))
    aspect = Aspect.of(pointing.sidereal_rad - place.ra_rad, place.dec_rad, sky.latitude_rad)
    early_s = float(_followed_s(sky, aspect, place.dec_rad))
    seen = sky.night.horizon(place, pointing.sidereal_rad - early_s * sky.turn_rad_s)
    z = sky.setup.units.angle(float(sky.weather.refracted_rad(seen.zenith_distance_rad)), -1)
    below = ", below the pole" if abs(seen.hour_angle_rad) > 90 * DEGREE else ""
    return f"enters {clock_text(sky.reading_s(pointing.time_s - early_s))} at z {z}{below}"


def _sensitivities(planned: PlannedPage, finds_time: bool) -> dict[str, Sensitivity]:
    """A pair's azimuth is that mean of its stars' in which the second unknown cancels: the time,
    or else the vertical's tilt and with it the latitude."""
    seen = planned.seen
    by_tilt = np.resize([1, -1], len(planned.rows)) / np.tan(seen.zenith_distance_rad)
    first, second = np.reshape(seen.da_dt if finds_time else by_tilt, (-1, 2)).T
    of_first = second * reciprocal(second - first)
    weights = np.column_stack([of_first, 1 - of_first]).ravel() / len(first)
    effect = Sensitivity(
        hour_angle=None if finds_time else float(weights @ seen.da_dt),
        latitude=float(weights @ seen.da_dlatitude) if finds_time else None,
        stars=planned.stars(weights / np.sin(seen.zenith_distance_rad)),
        finds_time=finds_time,
        usual_personal_s=error_sources.MICROMETER_PERSONAL_S,
    )
    return {"azimuth": effect}


def _usual_variant(request: Request, latitude_rad: float) -> str:
    aside = abs(math.sin(request.azimuth_rad or 0.0))
    return "A" if aside <= math.sin(_VARIANT_A_REACH_RAD) + 1e-9 else "B"


def _variant_on_page(sky: NightSky, page: Mapping[str, Any], star: int) -> str:
    return "B" if str(page.get("variant")).strip().upper() == "B" else "A"


def _recipe(variant: str, sigma_rad: Callable[[Observer, Aspect, Array], Array]) -> Recipe:
    def page_keys(sky: NightSky, first: Pointing) -> dict[str, Any]:
        azimuth = book_angle(sky.request.azimuth_rad or 0.0)
        return {"mark": sky.mark_name, "instrument_azimuth": azimuth, "variant": variant}

    return Recipe(
        f"Azimuth from transits, variant {variant}",
        "azimuth",
        6.0,
        _pairs,
        sigma_rad,
        variant=variant,
        sensitivities=partial(_sensitivities, finds_time=variant == "A"),
        in_vertical=True,
        balance=_upper_and_lower,
        pace_s=_PACE_S,
        half_passage_s=_followed_s,
        page_keys=page_keys,
        remark=_entering,
        form=("Contacts before", "Contacts after", "Mean time", "Inclination"),
        extra_form=_LINKS,
        diagram=DiagramKind(north_and_south=True),
    )


_OFFER = Offer(
    "A bearing from stars in line with the mark (Niethammer)",
    "Stars are timed as they pass above the mark and opposite it, so no horizontal circle is "
    "needed.",
    WITH_MICROMETER,
    effort=4,
)
PLAN = MethodPlan(
    (_recipe("A", variant_a), _recipe("B", variant_b)),
    rank=5,
    offers=(_OFFER,),
    asks=("azimuth", "mark"),
    usual_variant=_usual_variant,
    variant_on_page=_variant_on_page,
    adviser=Adviser(advise, "by variant A, by variant B and by the pole star"),
)
