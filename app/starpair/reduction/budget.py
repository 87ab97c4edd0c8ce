"""A page's error budget: what each uncertain input does to a result."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from starpair.adjustment.propagation import Budget, BudgetLine, Source, total
from starpair.book.setup import Station
from starpair.instrument.observer_errors import SUN_LIMB_RAD, Observer
from starpair.notation.constants import TIME_SECOND, Array
from starpair.notation.printing import counted
from starpair.reduction import error_sources as sources
from starpair.reduction.page import Page, Row
from starpair.reduction.quantities import Quantity
from starpair.reduction.results import Result
from starpair.sky.horizon import Direction, Site, pole_shift
from starpair.sky.time_scale import TimeScale

# The precision to be expected of the instrument counts as much as this many spare readings.
EXPECTATION_DOF = 6
_NOTHING = 1e-9  # an error that the way of observing cancels is not listed


@dataclass(frozen=True)
class Sensitivity:
    """The true result minus the one found, if an input is truly one radian larger than the
    reduction took it; None where it does not enter.

    `stars` gives each row's share for an error of its place, and `tilt` the effect of a standing
    axis that leans north (the real part) or east, unseen by a level. `refraction` is the effect of
    doubling it, and `others` are lines of the method's own. `expected` is the standard error that
    the readings' random errors should give the result. With `finds_time`, the result is itself
    the clock correction or longitude, so that the one it replaces is no source of error.
    """

    hour_angle: float | None = None
    latitude: float | None = None
    stars: Sequence[tuple[Row, float]] = ()
    tilt: complex | None = None
    refraction: float | None = None
    others: Sequence[BudgetLine] = ()
    expected: float = 0.0
    finds_time: bool = False
    usual_personal_s: float = sources.KEY_PERSONAL_S


def line(source: Source, cause: Hashable, factor: float, size: sources.Size) -> BudgetLine:
    """One cause, whose effect is `factor` times its size."""
    return BudgetLine(source, {cause: factor * size.sigma}, size.basis)


def with_budget(page: Page, result: Result, effect: Sensitivity) -> Result:
    lines = [
        *_time_lines(page, effect),
        *_position_lines(page, effect),
        *([_star_line(page, effect.stars)] if effect.stars else []),
        *pole_lines(page.night, page.night.site, result.quantity),
        *_instrument_lines(page, effect, result.quantity.is_azimuth),
        *(own for own in effect.others if own.sigma > _NOTHING),
    ]

    def budgeted(own: Result) -> Result:
        return replace(own, budget=(*random_lines(own, page.number, effect.expected), *lines))

    clean = result.without_flagged
    return replace(budgeted(result), without_flagged=clean and budgeted(clean))


def random_lines(result: Result, owner: Hashable, expected: float = 0.0) -> Iterator[BudgetLine]:
    """The scatter and, since a few readings may agree by chance, what it lacks of its weighted
    mean with the `expected` error. `owner` tells these errors from those of other results."""
    cause, scatter = (owner, result.quantity.key, result.subject), result.sigma or 0.0
    dof = 0 if result.sigma is None else result.dof
    share = EXPECTATION_DOF / (EXPECTATION_DOF + dof)
    lacking = math.sqrt(max(expected**2 - scatter**2, 0.0) * share)
    # An expectation that the scatter far exceeds was wrong, and adds no certainty.
    belief = min(expected / scatter, 1.0) ** 2 if scatter else 1.0
    pooled_dof, whole = max(dof + EXPECTATION_DOF * belief, 1), math.hypot(scatter, lacking)

    def part(source: Source, sigma: float, basis: str) -> BudgetLine:
        # Shared out in this way, the two lines together have the pooled degrees of freedom.
        own_dof = pooled_dof * (sigma / whole) ** 2 if sigma > 1e-6 * whole else math.inf
        return BudgetLine(source, {cause: sigma}, basis, own_dof)

    if result.sigma is not None:
        yield part(sources.SCATTER, scatter, f"{counted(dof, 'degree')} of freedom")
    if lacking:
        yield part(sources.FEW_READINGS, lacking, "the instrument's expected precision")


def whole_budget(result: Result, owner: Hashable = None) -> Budget:
    """A result's budget, or its scatter alone if it has none."""
    return result.budget or tuple(random_lines(result, owner))


def pointing_errors_rad(
    page: Page, rows: Sequence[Row], seen: Direction, circle: bool, in_azimuth: bool = False
) -> Array:
    """The expected error on the sky of each row's timed pointing, in zenith distance or across
    it, with that of the level and, if it was read, the circle."""
    observer, zenith = Observer(page.instrument), seen.zenith_distance_rad
    threads = np.array([len(row["times"].observed_s) for row in rows])
    sun = np.array([row.star.is_sun for row in rows])
    speed = seen.da_dt * np.sin(zenith) if in_azimuth else seen.dz_dt
    level = observer.axis_rad * np.cos(zenith) if in_azimuth else observer.level_rad
    reading = observer.circle_rad * (np.sin(zenith) if in_azimuth else 1.0) if circle else 0.0
    air = np.where(sun, SUN_LIMB_RAD, observer.air_rad(zenith))
    return np.sqrt(observer.thread_rad(speed) ** 2 / threads + air**2 + level**2 + reading**2)


def unread_tilt(rows: Sequence[Row], shares: Array, azimuths_rad: Array) -> complex:
    """`Sensitivity.tilt`, from what a radian more of each row's zenith distance does. An axis that
    leans towards a star makes its zenith distance read too small."""
    unread = np.array([not row.values.get("level") for row in rows])
    return complex(np.sum(unread * shares * np.exp(1j * azimuths_rad)))


def tilt_line(page: Page, tilt: complex, size: sources.Size) -> BudgetLine:
    """The pages of a night share one lean, which acts like a deflection of the plumb line. If an
    automatic index rights one circle only, the two sizes belong to different causes."""
    parts = {"north": tilt.real, "east": tilt.imag}
    effects: dict[Hashable, float] = {
        (page.date, way, size.sigma): part * size.sigma for way, part in parts.items()
    }
    return BudgetLine(sources.TILT, effects, size.basis if tilt else "the level was read")


def clock_line(page: Page, per_second: float) -> BudgetLine:
    """Pages share a clock's error unless they state corrections of their own."""
    cause = page.clock.identity, page.clock.correction_s
    return line(
        sources.CLOCK, cause, per_second, sources.clock_error_s(page.clock, page.correction)
    )


def ut1_line(scale: TimeScale, per_second: float) -> BudgetLine:
    return line(sources.UT1, "ut1", per_second, sources.Size(scale.ut1_sigma_s, scale.ut1_source))


def position_line(station: Station, north: float, east: float) -> BudgetLine:
    """For a result that changes by `north` and `east` with one radian of latitude and longitude."""
    cosine = max(math.cos(station.site.latitude_rad if station.site else 0.0), 1e-6)
    factors = {"latitude": north, "longitude": east / cosine}
    sizes = {key: sources.position_error_rad(station, key) for key in factors}
    effects: dict[Hashable, float] = {key: factors[key] * sizes[key].sigma for key in factors}
    largest = max(factors, key=lambda key: abs(effects[key]))
    return BudgetLine(sources.POSITION, effects, sizes[largest].basis)


def pole_lines(scale: TimeScale, site: Site, quantity: Quantity) -> Iterator[BudgetLine]:
    """A pole that is only predicted, or not known. The wobble takes months to change."""
    name, sigma_rad, season = f"{quantity.key}_rad", scale.pole_sigma_rad, scale.epoch_mjd // 100
    shifts = {"x": pole_shift(site, sigma_rad, 0.0), "y": pole_shift(site, 0.0, sigma_rad)}
    if sigma_rad and name in shifts["x"]._fields:
        effects: dict[Hashable, float] = {(k, season): getattr(s, name) for k, s in shifts.items()}
        yield BudgetLine(
            sources.POLE, effects, "predicted" if scale.pole_source == "predicted" else "not known"
        )


def hour_angle_error_rad(page: Page) -> float:
    """What the clock, the observer and the adopted longitude leave unknown of all hour angles."""
    effect = Sensitivity(hour_angle=1.0)
    return total([*_time_lines(page, effect), *_position_lines(page, effect)])[0]


def _rests_on_utc(page: Page, effect: Sensitivity) -> bool:
    """Whether the hour angles come by way of UT1 and the longitude."""
    return page.clock.keeps == "utc" or (page.correction.by_signals and not effect.finds_time)


def _time_lines(page: Page, effect: Sensitivity) -> Iterator[BudgetLine]:
    if effect.hour_angle is None:
        return
    per_second = effect.hour_angle * TIME_SECOND
    finds_correction = effect.finds_time and page.clock.keeps != "utc"
    if not finds_correction:
        yield clock_line(page, per_second)
    if finds_correction or not page.correction.by_stars:  # or the correction has taken it up
        size = sources.personal_error_s(page.setup.personal, effect.usual_personal_s)
        yield line(sources.PERSONAL, page.setup.personal, -per_second, size)
    if _rests_on_utc(page, effect):
        yield ut1_line(page.night, per_second)


def _position_lines(page: Page, effect: Sensitivity) -> Iterator[BudgetLine]:
    uses_longitude = effect.hour_angle and not effect.finds_time and _rests_on_utc(page, effect)
    east = effect.hour_angle if uses_longitude else None
    if effect.latitude is not None or east:
        yield position_line(page.setup.station, effect.latitude or 0.0, east or 0.0)


def _instrument_lines(page: Page, effect: Sensitivity, in_azimuth: bool) -> Iterator[BudgetLine]:
    if effect.tilt is not None:
        yield tilt_line(page, effect.tilt, sources.tilt_error_rad(page.instrument, in_azimuth))
    if effect.refraction is not None:
        known = (page.settings[f"weather.{key}"] is not None for key in ("temperature", "pressure"))
        yield line(
            sources.REFRACTION, page.date, effect.refraction, sources.refraction_error(*known)
        )


def _star_line(page: Page, shares: Sequence[tuple[Row, float]]) -> BudgetLine:
    """A star's error is the same each time it is observed, so its shares add before squaring."""
    rows = [row for row, _ in shares]
    by_star: dict[Hashable, float] = defaultdict(float)
    sigmas_rad = page.star_sigmas_rad(rows, with_orbits=True).tolist()
    for (row, share), sigma_rad in zip(shares, sigmas_rad, strict=True):
        by_star[row.star.identity] += abs(share) * sigma_rad
    typed = any(row.star.dec_rad is not None for row in rows)
    return BudgetLine(sources.STAR_PLACES, dict(by_star), "almanac" if typed else "catalogue")
