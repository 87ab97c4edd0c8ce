"""Planning Talcott pairs.

Source: Hunziker, Astronomisch-geodätische Arbeiten in der Schweiz 27 (1968), part II.
"""

from collections.abc import Sequence
from dataclasses import replace

from starpair.instrument.observer_errors import MICROMETER_SETTINGS, Observer
from starpair.notation.constants import ARCMIN, Array
from starpair.planning import balance
from starpair.planning.geometry import Aspect
from starpair.planning.method_plan import MethodPlan
from starpair.planning.night_sky import NightSky
from starpair.planning.offer import WITH_MICROMETER, Offer
from starpair.planning.planned_page import PlannedPage
from starpair.planning.pointing import Pointing
from starpair.planning.predicted_errors import sigma_of_difference
from starpair.planning.recipe import DiagramKind, Recipe
from starpair.planning.search_rules import Passages, culminations, north_and_south
from starpair.reduction.budget import Sensitivity


def _pairs(sky: NightSky, stars: Array) -> Passages:
    # Closer to the zenith than half the micrometer's range, a star's side would be in doubt.
    return north_and_south(sky, culminations(sky, stars, 0.2, 30), (2.5, 10), 24 * ARCMIN)


def _sigma_rad(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """Half the error of the difference in z that the micrometer measures."""
    variance = observer.micrometer_rad**2 / MICROMETER_SETTINGS + observer.level_rad**2
    variance = variance + observer.air_rad(aspect.zenith_distance_rad) ** 2 + place_variance
    return sigma_of_difference(variance, aspect.cos_azimuth)


def _sensitivities(planned: PlannedPage) -> dict[str, Sensitivity]:
    """On the meridian the time does not enter."""
    return {"latitude": replace(planned.by_clamped_pairs("latitude"), hour_angle=None)}


def _with_eyepieces(pointings: Sequence[Pointing], number: int) -> list[Pointing]:
    """A pair begins with the eyepiece where the one before it ended, which saves a reversal."""
    sides = ("east", "west") if number % 2 else ("west", "east")
    return [p._replace(eyepiece=side) for p, side in zip(pointings, sides, strict=True)]


def _place_in_field(sky: NightSky, pointing: Pointing, below_rad: float) -> str:
    if not pointing.eyepiece:
        return ""
    off = sky.setup.units.angle(abs(below_rad), -1).removeprefix("0° ")
    off = off.removeprefix("0") if off[1].isdigit() else off
    return f"eyepiece {pointing.eyepiece}, {off} {'below' if below_rad > 0 else 'above'}"


_PAIRS = Recipe(
    "Talcott pairs",
    "latitude",
    6.3,
    _pairs,
    _sigma_rad,
    sensitivities=_sensitivities,
    # An error of the micrometer's value cancels if the night's differences add up to zero.
    balance=balance.north_and_south(12 * ARCMIN),
    strict_balance=True,
    in_turn=_with_eyepieces,
    remark=_place_in_field,
    form=("Micrometer 1", "Micrometer 2", "Micrometer 3", "Level", "Second level"),
    diagram=DiagramKind(north_and_south=True),
)
_OFFER = Offer(
    "Latitude with an eyepiece micrometer (Horrebow-Talcott)",
    "The micrometer measures the small difference in height of a north and a south star, so "
    "neither a fine circle nor an exact clock is needed.",
    WITH_MICROMETER,
    effort=2,
)
PLAN = MethodPlan((_PAIRS,), rank=3, clamped=True, offers=(_OFFER,))
