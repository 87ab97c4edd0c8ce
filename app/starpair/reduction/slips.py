"""Naming the one slip that would explain a misfit."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from starpair.notation.angles import UNIT_RAD
from starpair.notation.constants import ARCMIN, DEGREE, TIME_SECOND, centred
from starpair.reduction.columns import limb_sign
from starpair.reduction.page import Page, Row
from starpair.reduction.stars.pairing import Pair
from starpair.sky.catalogue import Catalogue
from starpair.sky.horizon import Direction, separation_rad, to_horizon
from starpair.sky.places import Place

# The misfit that a slip would cause, and the slip in words.
Slip = tuple[float, str]

_NEIGHBOUR_RAD = 8 * DEGREE
_TIME_SLIPS = (
    (60, "one minute"), (1, "one second"), (10, "ten seconds"), (3600, "one hour"),
    (120, "two minutes"), (300, "five minutes"), (600, "ten minutes"), (30, "half a minute"),
    (5, "five seconds"), (2, "two seconds"), (20, "twenty seconds"), (180, "three minutes"),
)  # fmt: skip


def time_slips(per_radian: float, what: str = "the time") -> list[Slip]:
    """`per_radian` is the misfit for one radian more of hour angle."""
    return [
        (sign * seconds * TIME_SECOND * per_radian, f"{what} is {words} too {way}")
        for seconds, words in _TIME_SLIPS
        for sign, way in ((1, "late"), (-1, "early"))
    ]


def pair_slips(pair: Pair, per_radian: Iterable[float]) -> list[Slip]:
    """A miscounted time of either star, given the misfit for one radian of each hour angle."""
    stars = zip(pair.rows, per_radian, strict=True)
    return [s for row, gain in stars for s in time_slips(gain, f"the time of {row.star.name}")]


def circle_slips(page: Page, per_radian: float, what: str) -> list[Slip]:
    """A wrong digit in a circle reading; `per_radian` is the misfit for one radian more of it."""
    unit = page.instrument.circle_unit
    if unit in ("gon", "mil"):
        steps = (0.01, 0.1, 1, 10) if unit == "gon" else (0.1, 1, 10, 100)
        numbers = [step * digit for digit in (1, 5, 2) for step in steps]
        sizes = [(number * UNIT_RAD[unit], f"{number:g} {unit}") for number in numbers]
    else:
        sizes = [(n * ARCMIN, f"{n}′") for n in (1, 10, 5, 20, 2, 30, 40)]
        sizes += [(n * DEGREE, f"{n}°") for n in (1, 10, 5, 2)]
    return [
        (sign * size * per_radian, f"{what} is {words} too {way}")
        for size, words in sizes
        for sign, way in ((1, "large"), (-1, "small"))
    ]


@lru_cache(maxsize=256)
def _neighbours(stars: Catalogue, index: int) -> tuple[int, ...]:
    """The stars nearby that are bright enough to be taken for this one."""
    bright = np.flatnonzero(stars.magnitude < max(stars.magnitude[index] + 2, 5.0))
    bright = bright[np.abs(stars.dec_rad[bright] - stars.dec_rad[index]) < _NEIGHBOUR_RAD]
    polar, own_polar = (90 * DEGREE - stars.dec_rad[k] for k in (bright, index))
    apart = separation_rad(stars.ra_rad[bright], polar, stars.ra_rad[index], own_polar)
    return tuple(k for k in bright[apart < _NEIGHBOUR_RAD].tolist() if k != index)


def star_slips(page: Page, row: Row, seen: Direction, of_azimuth: bool = False) -> list[Slip]:
    """A miscounted time or a neighbouring star, by what each adds to the observed z or azimuth
    of a star that should have stood at `seen`."""
    timing = time_slips(-page.night.sidereal_rate)
    shifts = [(0.0, 0.0), *((shift, 0.0) for shift, _ in timing)]
    words = [words for _, words in timing]
    named = row.star.star
    if named and not named.is_sun:
        others = _neighbours(page.night.stars.catalogue, named.index)
        place = page.night.place(np.array([named.index, *others]), page.times(row).mean_s)
        ra, dec = place.ra_rad.tolist(), place.dec_rad.tolist()
        shifts += [(ra[0] - a, d - dec[0]) for a, d in zip(ra[1:], dec[1:], strict=True)]
        words += [f"the star was {page.night.stars.at(index).name}" for index in others]
    later, north = np.transpose(shifts)
    moved = to_horizon(
        Place(0.0, seen.dec_rad + north), seen.hour_angle_rad + later, seen.latitude_rad
    )
    values = moved.azimuth_rad if of_azimuth else moved.zenith_distance_rad
    return list(zip(centred(values[1:] - values[0]).tolist(), words, strict=True))


def zenith_slips(
    page: Page, row: Row, seen: Direction, semidiameter_rad: float, sign: int | None
) -> Iterator[Slip]:
    """All that can spoil an observed z. `sign` is the face's, or None if no circle was read."""
    yield from limb_slips(row, semidiameter_rad, ("upper", "lower"))
    if sign is not None:
        yield from circle_slips(page, sign, "the vertical reading")
    yield from star_slips(page, row, seen)


def limb_slips(row: Row, semidiameter: float, limbs: tuple[str, str]) -> list[Slip]:
    """`semidiameter` is the misfit if the second limb was observed instead of the centre."""
    names = {-1: f"{limbs[0]} limb", 0: "centre", 1: f"{limbs[1]} limb"}
    written = limb_sign(row["limb"], limbs)
    return [
        ((offset - written) * semidiameter, f"the Sun's {names[offset]} was observed")
        for offset in names
        if row.star.is_sun and offset != written
    ]


def explanation(size: float, tolerance: float, slips: Iterable[Slip]) -> str:
    """The end of a warning: the few slips that leave no more than the tolerance, best first."""
    allowed = min(tolerance + 0.01 * abs(size), 0.3 * abs(size))
    fitting = sorted((abs(size - effect), words) for effect, words in slips)
    guesses = [words for left, words in fitting[:3] if left <= allowed]
    return "; it fits if " + ", or if ".join(guesses) if guesses else ""
