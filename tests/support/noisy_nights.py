"""Seeded, realistic nights of every star method, with astropy as the authority.

    night = noisy_night("zinger", seed=3, hemisphere="south", errors=ORDINARY)
    night.book, night.head, night.pages[0], night.truth["longitude"], night.miss(result)

`head` and `pages` are plain tables of the caller's own: change them to make a mistake, and `book`
follows. Circle readings are numbers in degrees, and times are "hh mm ss.sss". The random errors
are those of `starpair.instrument.observer_errors`, added to a faultless night that is cached.
"""

import copy
import math
import zlib
from dataclasses import dataclass

import numpy as np

from starpair.instrument import observer_errors as expected
from support.books import book_of
from support.faultless_nights import ALL_KINDS, KINDS, NIGHTS, SUNNY_DAYS, faultless, seconds_of
from support.sky_tracks import ARCSEC, Scene

__all__ = ["HEMISPHERES", "KINDS", "ORDINARY", "SMALL", "Errors", "NoisyNight", "noisy_night"]

HEMISPHERES = tuple(NIGHTS)
MAGNIFICATION = 30  # what a book that names none is taken to have
_TIME_SECOND = 15.041 * ARCSEC
_REFRACTION_SHARE = 0.005  # by which the air differs from the thermometer's; 55″ tan z is the whole


@dataclass(frozen=True)
class Errors:
    """Standard deviations of what is drawn once a book, and declared in its head."""

    clock_s: float
    position: float  # arcseconds, north and east
    tilt: float  # arcseconds, north and east; it shows in the rows that have no level
    personal_s: float


ORDINARY = Errors(clock_s=0.1, position=5.0, tilt=2.0, personal_s=0.05)
SMALL = Errors(clock_s=0.001, position=0.02, tilt=0.02, personal_s=0.001)


@dataclass
class NoisyNight:
    """`truth` is by the results' keys, in degrees, and in seconds for the clock correction."""

    scene: Scene
    head: dict
    pages: list[dict]
    truth: dict[str, float]

    @property
    def book(self):
        return book_of(*self.pages, **self.head)

    def miss(self, result):
        """A result less the truth, in the result's own unit: radians or seconds."""
        key = result.quantity.key
        if key == "clock_correction":
            return result.value - self.truth[key]
        return math.remainder(result.value - math.radians(self.truth[key]), math.tau)


def noisy_night(
    kind, seed, hemisphere="north", *, errors=None, noise=1.0, sky=0, scene=None, size=None
):
    """`kind` is one of `ALL_KINDS`, or a list of them for a book of several pages.

    `seed` is a number, or anything that draws as numpy's `normal` does. Without `errors`, clock,
    position and weather are right and the head states no error of theirs. `noise`
    multiplies the observer's random errors. `sky` picks one of a few stations and dates, each of
    which costs astropy half a second once; `scene` gives any other. `size` counts the sets, pairs
    or stars of a page.
    """
    kinds = [kind] if isinstance(kind, str) else list(kind)
    if scene is None:
        scenes = (SUNNY_DAYS if "azimuth-sun" in kinds else NIGHTS)[hemisphere]
        scene = scenes[sky % len(scenes)]
    random = seed
    if not hasattr(seed, "normal"):
        place = zlib.crc32(scene.name.encode())
        random = np.random.default_rng([seed, ALL_KINDS.index(kinds[0]), place])
    head = scene.head()
    if errors:
        _spoil_and_declare(head, errors, random)
    hands = _Hands(random, noise, errors)
    truth = {"latitude": scene.latitude, "longitude": scene.longitude}
    truth["clock_correction"] = scene.correction_s
    pages = []
    for each in kinds:
        night = faultless(each, scene, size)
        pages.append(hands.page(night))
        if len(kinds) == 1:
            head["instrument"] |= copy.deepcopy(night.instrument)
        elif night.instrument:
            pages[-1]["instrument"] = copy.deepcopy(night.instrument)
        if night.mark_azimuth is not None:
            truth["azimuth"] = night.mark_azimuth
    return NoisyNight(scene, head, pages, truth)


def _spoil_and_declare(head, errors, random):
    station, clock = head["station"], head["clock"]
    north_deg, east_deg = (random.normal(size=2) * errors.position / 3600).tolist()
    station["longitude"] += east_deg / math.cos(math.radians(station["latitude"]))
    station["latitude"] += north_deg
    clock["correction"] += random.normal() * errors.clock_s
    station["sigma"], clock["sigma"] = errors.position, errors.clock_s
    head["instrument"]["tilt_sigma"] = errors.tilt
    head["observer"] = {"sigma": errors.personal_s}


class _Hands:
    """An observer who copies a faultless page with his own errors. Angles are in radians."""

    def __init__(self, random, noise, errors):
        self.random, self.noise = random, noise
        self.lag_s, self.lean, self.more_refraction = 0.0, np.zeros(2), 0.0
        if errors:
            self.lag_s = random.normal() * errors.personal_s
            self.lean = random.normal(size=2) * errors.tilt * ARCSEC
            self.more_refraction = random.normal() * _REFRACTION_SHARE * 55 * ARCSEC
        self.place_errors = {}

    def page(self, night):
        page = copy.deepcopy(night.page)
        self.screw = night.instrument.get("micrometer_value")
        for row, sight in zip(page["readings"], night.sights, strict=True):
            if "horizontal" in row:
                self._both_circles(row, sight)
            elif "vertical" in row:
                self._vertical_circle(row, sight)
            elif "micrometer" in row:
                self._micrometer(row, sight)
            elif "before" in row:
                self._contacts(row, sight)
            else:
                self._threads(row, sight)
            if "level" in row:
                row["level"] = self._bubbles(row["level"][0])
        for link in page.get("links", ()):
            sigma = self._setting_rad() / math.sqrt(2 * expected.MICROMETER_SETTINGS)
            link["angle"] = round(link["angle"] + self._draw(sigma) / ARCSEC, 3)
        return page

    def _draw(self, sigma):
        return float(self.random.normal() * sigma * self.noise)

    def _displacement(self, row, sight):
        """Of the image, sideways and downwards: by the air, and by the star's place."""
        if "mark" in row:
            return 0.0, 0.0
        if row["star"] not in self.place_errors:
            self.place_errors[row["star"]] = self.random.normal(size=2) * sight.place_sigma
        air = expected.ZENITH_AIR_RAD / math.sqrt(math.cos(sight.zenith))
        air = expected.SUN_LIMB_RAD if row["star"] == "Sun" else air
        sideways, downwards = (self._draw(air) + float(e) for e in self.place_errors[row["star"]])
        return sideways, downwards - self.more_refraction * math.tan(sight.zenith)

    def _lean(self, azimuth):
        """How far the vertical axis leans towards an azimuth."""
        return float(self.lean @ [math.cos(azimuth), math.sin(azimuth)])

    def _downwards(self, row, sight):
        """What is added to the zenith distance, by the axis too unless a level was read."""
        downwards = self._displacement(row, sight)[1]
        if "level" not in row:
            downwards += self._draw(expected.COMPENSATOR_RAD) - self._lean(sight.azimuth)
        return downwards

    def _bisection_rad(self, speed, constants_s=expected.KEY_S):
        reaction_s, sight_s = constants_s
        return math.hypot(reaction_s * speed, sight_s * _TIME_SECOND / MAGNIFICATION)

    def _setting_rad(self):
        return self._bisection_rad(0.0, expected.RECORDING_MICROMETER_S)

    def _booked(self, reading, late_s=0.0):
        total_s = round(seconds_of(reading) + late_s + self.lag_s, 3) % 86400
        minutes, seconds = divmod(total_s, 60)
        return f"{int(minutes // 60):02} {int(minutes % 60):02} {seconds:06.3f}"

    def _circle(self, reading_deg, error):
        return round((reading_deg + math.degrees(error + self._draw(expected.CIRCLE_RAD))) % 360, 7)

    def _bubbles(self, ends):
        return [
            [round(end + self._draw(expected.BUBBLE_END), 2) for end in ends]
            for _ in range(expected.LEVEL_READINGS)
        ]

    def _both_circles(self, row, sight):
        sideways = self._displacement(row, sight)[0]
        sideways += self._draw(self._bisection_rad(sight.sideways))
        axis = self._draw(expected.COMPENSATOR_RAD) - self._lean(sight.azimuth + math.pi / 2)
        error = (sideways + axis * math.cos(sight.zenith)) / math.sin(sight.zenith)
        row["horizontal"] = self._circle(row["horizontal"], error)
        self._vertical_circle(row, sight)

    def _vertical_circle(self, row, sight):
        error = self._downwards(row, sight) + self._draw(self._bisection_rad(sight.downwards))
        row["vertical"] = self._circle(row["vertical"], error if row["face"] == 1 else -error)
        if "time" in row:
            row["time"] = self._booked(row["time"])

    def _threads(self, row, sight):
        speed, downwards = sight.downwards, self._downwards(row, sight)

        def timed(reading):
            error = self._draw(self._bisection_rad(speed)) - downwards
            return self._booked(reading, error / speed)

        if "times" in row:
            row["times"] = [timed(reading) for reading in row["times"]]
        else:
            row["time"] = timed(row["time"])

    def _micrometer(self, row, sight):
        southwards = -self._downwards(row, sight) * math.cos(sight.azimuth)
        turn = self.screw * ARCSEC * (1 if row["eyepiece"] == "east" else -1)
        row["micrometer"] = [
            round(turns + (southwards + self._draw(self._setting_rad())) / turn, 4)
            for turns in row["micrometer"]
        ]

    def _contacts(self, row, sight):
        speed, sideways = sight.sideways, self._displacement(row, sight)[0]
        sideways += self._draw(expected.COMPENSATOR_RAD) * math.cos(sight.zenith)
        # The expected error is that of the mean of a contact's two passes.
        sigma = math.sqrt(2) * self._bisection_rad(speed, expected.RECORDING_MICROMETER_S)
        for key in ("before", "after"):
            row[key] = [self._booked(r, (self._draw(sigma) - sideways) / speed) for r in row[key]]
