"""How each method, or variant of one, is planned: its stars, its error, its rows, its balance."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from starpair.errors import InputError
from starpair.instrument.observer_errors import Observer
from starpair.notation.constants import ARCMIN, DEGREE, Array
from starpair.notation.printing import Units
from starpair.planning import precision, searches
from starpair.planning.geometry import Aspect
from starpair.planning.outlook import Outlook
from starpair.planning.request import METHOD, VARIANTS, Request

VARIANT_A_REACH_RAD = 30 * DEGREE
_POLE_STAR_LATITUDES_RAD = (15 * DEGREE, 78 * DEGREE)


class Step(NamedTuple):
    """One row: a pointing on the first or second star, or on the mark (None). `offset` counts
    pointings from the middle of that star's turn."""

    star: int | None
    offset: float = 0.0
    face: int | None = None
    limb: str | None = None


def _no_balance(aspect: Aspect) -> Array:
    return np.zeros((len(aspect.up), 1))


def _east_and_west(aspect: Aspect) -> Array:
    return 1.5 * np.sign(aspect.east[:, :1])


def _height_difference(unit_rad: float) -> Callable[[Aspect], Array]:
    def balance(aspect: Aspect) -> Array:
        northward = np.sign(aspect.north) * aspect.zenith_distance_rad
        return northward.sum(axis=1, keepdims=True) / unit_rad

    return balance


def passes_below_pole(aspect: Aspect) -> Array:
    """Of each pair: whether its polar star is in the lower half of its daily circle."""
    return np.cos(aspect.hour_angle_rad).min(axis=1) < 0


def _upper_and_lower(aspect: Aspect) -> Array:
    return np.where(passes_below_pole(aspect), -1.5, 1.5)[:, None]


def _all_round(aspect: Aspect) -> Array:
    """Evenly spread azimuths cancel in their first harmonics."""
    angles = aspect.azimuth_rad * np.array([1, 2, 3, 4, 5, 6], "f4")
    return np.hstack([np.cos(angles), np.sin(angles)]) * np.tile([1.0, 0.8, 0.7, 0.6, 0.5, 0.4], 2)


@dataclass(frozen=True)
class Recipe:
    """`balance` gives each candidate a vector, and the scheduler keeps their sum short.
    `pace_s` is the least time from one's start to the next. With `threads` the star is timed
    at every horizontal thread; a `movable` pair may be taken at another zenith distance.
    `half_width_s` is how much of the stars' curves the diagram shows."""

    method: str
    variant: str | None
    title: str
    quantity: str
    magnitude: float
    search: Callable[[Outlook, Array], searches.Passages]
    sigma_rad: Callable[[Observer, Aspect, Array], Array]
    steps: tuple[Step, ...] = (Step(0), Step(1))
    balance: Callable[[Aspect], Array] = _no_balance
    pace_s: float = 0.0
    threads: bool = False
    movable: bool = False
    half_width_s: float = 1200.0
    noun: str = "pair"

    @property
    def star_steps(self) -> list[Step]:
        return [step for step in self.steps if step.star is not None]

    @property
    def stars(self) -> int:
        return len({step.star for step in self.star_steps})

    @property
    def by_day(self) -> bool:
        return self.variant == "sun"

    @property
    def in_vertical(self) -> bool:
        return self.method == "vertical-transit"

    @property
    def numbers_pairs(self) -> bool:
        """Whether its rows have the key `pair`."""
        return self.steps == Recipe.steps

    def step_s(self, sky: Outlook) -> float:
        """From one pointing on a star to the next."""
        busy_s = searches.crossing_s(sky) if self.threads else searches.POINTING_S
        return sky.request.gap_s + busy_s

    def counted(self, count: int) -> str:
        return f"{count} {self.noun}{'s' * (count != 1)}"


_MARK_1, _MARK_2 = Step(None, face=1), Step(None, face=2)
_BOTH_FACES = (Step(0, -0.5, 1), Step(0, 0.5, 2), Step(1, -0.5, 2), Step(1, 0.5, 1))
_TWICE = tuple(Step(star, k - 1.5, face) for star in (0, 1) for k, face in enumerate((1, 2, 2, 1)))


def _transits(variant: str, sigma_rad: Callable[[Observer, Aspect, Array], Array]) -> Recipe:
    title = f"Azimuth from transits, variant {variant}"
    return Recipe(
        "vertical-transit", variant, title, "azimuth", 6.0, searches.vertical_transits, sigma_rad,
        balance=_upper_and_lower, pace_s=1080.0,
    )  # fmt: skip


# fmt: off
RECIPES = (
    Recipe(
        "zinger", None, "Zinger pairs", "time", 4.5, searches.zinger, precision.zinger,
        balance=_east_and_west, threads=True, movable=True, half_width_s=600.0,
    ),
    Recipe(
        "pevtsov", None, "Pevtsov pairs", "latitude", 6.0, searches.pevtsov, precision.pevtsov,
        balance=_east_and_west, threads=True, movable=True, half_width_s=7200.0,
    ),
    Recipe(
        "talcott", None, "Talcott pairs", "latitude", 6.3, searches.talcott, precision.talcott,
        balance=_height_difference(12 * ARCMIN),
    ),
    Recipe(
        "azimuth", "polaris", "Azimuth by the pole star", "azimuth", 6.5, searches.pole_sets,
        precision.azimuth_set, (_MARK_1, *_BOTH_FACES[:2], _MARK_2),
        half_width_s=7200.0, noun="set",
    ),
    Recipe(
        "azimuth", "pairs", "Azimuth by east and west stars", "azimuth", 4.5,
        searches.azimuth_pairs, precision.azimuth_set,
        (_MARK_1, _MARK_2, *_BOTH_FACES, _MARK_1, _MARK_2), movable=True,
    ),
    Recipe(
        "azimuth", "sun", "Azimuth by the Sun", "azimuth", 6.5, searches.sun_sets,
        precision.azimuth_set,
        (_MARK_1, Step(0, -0.5, 1, "left"), Step(0, 0.5, 2, "right"), _MARK_2),
        half_width_s=7200.0, noun="set",
    ),
    _transits("A", precision.variant_a),
    _transits("B", precision.variant_b),
    Recipe(
        "time-zenith-distance", None, "Time stars", "time", 4.0, searches.time_stars,
        precision.time_stars, _BOTH_FACES, _east_and_west, threads=True, movable=True,
    ),
    Recipe(
        "latitude-zenith-distance", None, "Latitude stars", "latitude", 5.0,
        searches.latitude_stars, precision.latitude_stars, _TWICE,
        _height_difference(10 * DEGREE), half_width_s=2400.0,
    ),
    Recipe(
        "position", "zenith-distances", "Position stars", "position", 4.5,
        searches.position_stars, precision.position_star, (Step(0, face=1),), _all_round,
        movable=True, noun="star",
    ),
    Recipe(
        "position", "equal-altitudes", "Position by equal altitudes", "position", 5.0,
        searches.almucantar_stars, precision.almucantar_star, (Step(0),), _all_round, noun="star",
    ),
)
# fmt: on


def recipe_named(method: str, variant: str | None) -> Recipe:
    return next(r for r in RECIPES if (r.method, r.variant) == (method, variant))


def recipes_for(request: Request, latitude_rad: float) -> list[Recipe]:
    """The recipe of each method asked for, the first with precedence. The variant belongs to
    whichever method has one of that name; the others take what suits the station and mark."""
    methods = [METHOD.kind.read(name, Units()) for name in (request.method, *request.then)]
    if request.variant and not any(request.variant in VARIANTS[name] for name in methods):
        known = VARIANTS[methods[0]]
        has = f"has the variants {', '.join(known)}" if known else "has no variants"
        raise InputError(f"variant: {methods[0]} {has}, so “{request.variant}” does not apply")
    if "vertical-transit" in methods and request.azimuth_rad is None:
        raise InputError("azimuth: transits through a mark's vertical need the mark's azimuth")
    return [
        recipe_named(name, _variant(name, request, latitude_rad)) for name in dict.fromkeys(methods)
    ]


def _variant(method: str, request: Request, latitude_rad: float) -> str | None:
    if request.variant in VARIANTS[method]:
        return request.variant
    if method == "azimuth":
        low, high = _POLE_STAR_LATITUDES_RAD
        limit = math.inf if request.max_magnitude is None else request.max_magnitude
        bright = searches.pole_star_at(latitude_rad).magnitude <= limit
        return "polaris" if bright and low <= abs(latitude_rad) <= high else "pairs"
    if method == "vertical-transit":
        aside = abs(math.sin(request.azimuth_rad or 0.0))
        return "A" if aside <= math.sin(VARIANT_A_REACH_RAD) + 1e-9 else "B"
    if method == "position":
        return "equal-altitudes" if request.zenith_distance_rad else "zenith-distances"
    return None
