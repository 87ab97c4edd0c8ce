"""The hidden truth of a practice book, and the world in which one of its pages is observed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from starpair.instrument.theodolite import Instrument, face_sign
from starpair.notation.constants import ARCSEC, DAY_S, DEGREE, TAU, Floats
from starpair.reduction.page import Page
from starpair.simulation.chronometer import Chronometer
from starpair.simulation.drill import Drill, Level, drill_of
from starpair.simulation.hidden_errors import either_way, generator, hidden_fault
from starpair.sky.horizon import Site
from starpair.sky.names import SUN_INDEX
from starpair.sky.night import Night

LEVEL_MIDDLE = 20.0  # every level is divided from 0 to 40
BUBBLE_LENGTH = 14.0


@dataclass(frozen=True)
class Truth:
    """`hides_clock` says that the book is not told the clock's correction. `faults` holds only
    those that the user set, and `marks_rad` likewise; the seed gives the others."""

    seed: int
    site: Site
    epoch_mjd: float  # when no simulated time has elapsed
    instrument: str = "universal"
    noise: bool = True
    hides_clock: bool = False
    faults: Mapping[str, float] = field(default_factory=dict)
    marks_rad: Mapping[str, float] = field(default_factory=dict)

    def fault(self, key: str, booked: float | None = None) -> float:
        """An error as the user set it. Otherwise a value `booked` in the book is taken to be
        true, and without one the error is drawn from the seed."""
        if key in self.faults:
            return self.faults[key]
        return hidden_fault(key, self.seed, self.noise) if booked is None else booked


@lru_cache(maxsize=4096)
def _place_error(seed: int, index: int) -> tuple[float, float]:
    if index == SUN_INDEX:
        return 0.0, 0.0
    east, north = generator(seed, "star", index).normal(size=2)
    return east, north


@dataclass(frozen=True, eq=False)
class World:
    """What is really there. Times are true times on the page's scale, as in `Night`."""

    truth: Truth
    page: Page  # as the book has it

    @cached_property
    def drill(self) -> Drill:
        return drill_of(self.page.method).for_page(self.page)

    @property
    def linked_mark(self) -> str:
        """The mark in whose vertical the instrument is fixed, if it is."""
        return self.drill.linked_mark(self.page)

    @cached_property
    def night(self) -> Night:
        return replace(self.page.night, site=self.truth.site)

    @property
    def digital(self) -> bool:
        return self.truth.instrument == "total-station"

    @property
    def compensated(self) -> bool:
        """An instrument without a level takes the lean of its axes out of its readings."""
        booked = self.page.instrument
        strides = self.drill.level is Level.STRIDING and self.drill.reads_level
        return not (booked.level_value_rad or (strides and booked.striding_level_value_rad))

    @cached_property
    def instrument(self) -> Instrument:
        booked, truth = self.page.instrument, self.truth
        centred_rad = booked.level_rad(LEVEL_MIDDLE)
        given_rad = (
            None if booked.zenith_point_rad is None else booked.zenith_point_rad + centred_rad
        )
        screw_rad = booked.micrometer_value_rad
        north_rad = either_way(truth.seed, "orientation", 5 * ARCSEC, 20 * ARCSEC)
        return replace(
            booked,
            collimation_rad=truth.fault("collimation", booked.collimation_rad),
            zenith_point_rad=truth.fault("zenith_point", given_rad) - centred_rad,
            micrometer_value_rad=screw_rad and screw_rad + truth.fault("screw_value"),
            contact_width_s=truth.fault("contact_width", booked.contact_width_s),
            orientation_rad=booked.orientation_rad + north_rad,
        )

    @cached_property
    def chronometer(self) -> Chronometer:
        truth, clock, booked = self.truth, self.page.clock, self.page.correction
        start_s = float(self.night.time_s(truth.epoch_mjd))
        given_s = float(booked.at(start_s - booked.at(start_s)))
        mechanical = clock.keeps != "utc"
        steady = None if mechanical else 0.0
        return Chronometer(
            clock.keeps,
            start_s,
            truth.fault("clock_correction", None if truth.hides_clock and mechanical else given_s),
            truth.fault("clock_rate", clock.rate_s_per_day or 0.0),
            (truth.fault("temperature_a", steady), truth.fault("temperature_b", steady)),
            self.page.weather.temperature_c,
            cooling_c_per_hour=0.7,
            wander_s=truth.fault("wander", steady),
            seed=truth.seed,
        )

    def seen(self, index: Floats, time_s: Floats) -> tuple[Floats, Floats]:
        """Azimuth and refracted zenith distance. With noise, a star stands off its catalogue
        place by as much as the catalogue is unsure of it."""
        night, place = self.night, self.night.place(index, time_s)
        if self.truth.noise:
            draws = np.array([_place_error(self.truth.seed, k) for k in np.ravel(index).tolist()])
            east, north = draws.T.reshape(2, *np.shape(index)) * night.stars.catalogue.sigma_rad(
                index, night.year
            )
            place = place._replace(
                ra_rad=place.ra_rad + east / np.cos(place.dec_rad), dec_rad=place.dec_rad + north
            )
        direction = night.horizon(place, night.sidereal_rad(time_s))
        true_rad = direction.zenith_distance_rad
        lift_rad = true_rad - self.page.weather.refracted_rad(true_rad)
        azimuth_rad = (direction.azimuth_rad + night.pole_shift.azimuth_rad) % TAU
        return azimuth_rad, true_rad - lift_rad * self._refraction_factor

    @cached_property
    def _refraction_factor(self) -> float:
        return 1 + self.truth.fault("refraction") / 100

    def mark(self, name: str) -> tuple[float, float]:
        """A mark's azimuth and zenith distance. It stands near where the book expects it."""
        key, seed = name.casefold(), self.truth.seed
        random = generator(seed, "mark", key)
        anywhere_rad, zenith_rad = random.uniform(0, TAU), random.uniform(88.5, 89.8) * DEGREE
        zenith_rad = self.page.settings.get("mark_zenith_distance", zenith_rad)
        if key in self.truth.marks_rad:
            return self.truth.marks_rad[key], zenith_rad
        expected = (
            self.drill.plane_rad(self.page),
            self.page.setup.mark(name).geodetic_azimuth_rad,
            anywhere_rad,
        )
        near_rad = next(value for value in expected if value is not None)
        return (near_rad + either_way(seed, key, 10 * ARCSEC, 40 * ARCSEC)) % TAU, zenith_rad

    def mark_seen(self, name: str, face: int) -> tuple[float, float]:
        """The same from a telescope that stands beside the vertical axis."""
        azimuth_rad, zenith_rad = self.mark(name)
        distance_m = self.page.setup.mark(name).distance_m or math.inf
        aside_rad = self.instrument.horizontal_errors_rad(face, zenith_rad, 0.0, distance_m)[1]
        return azimuth_rad + aside_rad, zenith_rad

    @cached_property
    def _pillar(self) -> tuple[float, float, float, float]:
        """The vertical axis' lean to north and east, and its change in an hour."""
        if self.compensated:
            return 0.0, 0.0, 0.0, 0.0
        random = generator(self.truth.seed, "pillar")
        north, east = random.uniform(-2, 2, 2) * ARCSEC
        heading, drift = random.uniform(0, TAU), self.truth.fault("level_drift")
        return north, east, drift * math.cos(heading), drift * math.sin(heading)

    @cached_property
    def axis_tilt_rad(self) -> float:
        """By which the horizontal axis is not square to the vertical one."""
        return self.truth.fault("axis_tilt", 0.0 if self.compensated else None)

    def lean_rad(self, azimuth_rad: Floats, time_s: Floats) -> Floats:
        """How much the leaning vertical axis raises whatever points to an azimuth."""
        north, east, to_north, to_east = self._pillar
        # The pillar swings with the day's warmth, so that it never leans out of the level's range.
        hours = 24 / TAU * np.sin(TAU * (time_s - self.chronometer.start_s) / DAY_S)
        north, east = north + to_north * hours, east + to_east * hours
        return north * np.cos(azimuth_rad) + east * np.sin(azimuth_rad)

    def tilt_rad(self, azimuth_rad: Floats, face: Floats, time_s: Floats) -> Floats:
        """The height of the horizontal axis' right end."""
        return self.lean_rad(azimuth_rad + TAU / 4, time_s) + face_sign(face) * self.axis_tilt_rad
