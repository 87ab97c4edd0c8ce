"""A theodolite, total station or transit instrument: its constants and its circles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from starpair.notation.constants import ARCSEC, TAU, Floats, centred

Bubbles = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Instrument:
    """Constants in radians, seconds of time and metres. None means not known.

    Faces are 1 and 2; the methods take numbers or arrays. A "reading" is that of a clockwise
    circle, or of one that counts from the zenith; `as_engraved_rad` leads to any other and back.
    """

    name: str = ""
    circle_unit: str = "deg"
    vertical_zero: str = "zenith"
    circle_sense: str = "clockwise"
    microscopes: int = 1
    level_value_rad: float | None = None
    second_level_value_rad: float | None = None
    striding_level_value_rad: float | None = None
    level_sense: int = 1
    collimation_rad: float | None = None
    zenith_point_rad: float | None = None
    telescope_offset_m: float = 0.0
    threads_rad: tuple[float, ...] = ()
    micrometer_value_rad: float | None = None
    micrometer_sense: int = 1
    contact_width_s: float = 0.0
    backlash_s: float = 0.0
    magnification: float = 30.0
    orientation_rad: float = 0.0  # the horizontal reading of true north in face 1
    precision_rad: float | None = None  # of one circle reading
    levelling: str | None = None  # compensator, index or plate
    tilt_sigma_rad: float | None = None  # of an axis tilt that was not read
    kind_title: str = ""  # as in "Optical theodolite"; blank if the book gives no kind
    typical: tuple[str, ...] = ()  # keys of constants that are its kind's, not its own
    # A survey's standard errors: of one pointing, of a mean length, and of one set-up of a level.
    direction_sigma_rad: float = 5 * ARCSEC
    vertical_sigma_rad: float = 10 * ARCSEC
    distance_sigma_m: float = 0.005
    distance_ppm: float = 5.0
    levelling_sigma_m: float = 0.001

    def length_sigma_m(self, length_m: float) -> float:
        return self.distance_sigma_m + self.distance_ppm * 1e-6 * length_m

    @property
    def has_usual_circles(self) -> bool:
        return self.vertical_zero == "zenith" and self.circle_sense == "clockwise"

    def as_engraved_rad(self, circle: str, reading_rad: float) -> float:
        """What the "horizontal" or "vertical" circle shows for a reading. Both conversions are
        reflections, so the same call turns what it shows into the reading."""
        if circle == "horizontal" and self.circle_sense != "clockwise":
            return -reading_rad % TAU
        if circle == "vertical" and self.vertical_zero != "zenith":
            return (TAU / 4 - reading_rad) % TAU
        return reading_rad

    def level_rad(self, centre: Floats) -> Floats:
        """μ c̄ for a bubble centre on the altitude level."""
        return self.level_sense * (self.level_value_rad or 0.0) * centre

    def zenith_distance_rad(self, levelled_rad: Floats, face: Floats) -> Floats:
        """The observed z from V′ = V − μ c̄, refraction still in it."""
        return centred(face_sign(face) * (levelled_rad - (self.zenith_point_rad or 0.0)))

    def vertical_reading_rad(
        self, observed_rad: Floats, face: Floats, centre: Floats = 0.0
    ) -> Floats:
        """The vertical circle's reading on a refracted zenith distance."""
        levelled_rad = (self.zenith_point_rad or 0.0) + face_sign(face) * observed_rad
        return (levelled_rad + self.level_rad(centre)) % TAU

    def tilt_rad(self, bubbles: Bubbles) -> float:
        """The height i of the axis' right end, from the striding level in its two positions."""
        value_rad = self.striding_level_value_rad or self.level_value_rad or 0.0
        sums = [math.copysign(1, right - left) * (right + left) for right, left in bubbles]
        return value_rad * sum(sums) / (2 * len(sums)) if sums else 0.0

    def horizontal_errors_rad(
        self, face: Floats, zenith_rad: Floats, tilt_rad: Floats = 0.0, distance_m: Floats = np.inf
    ) -> tuple[Floats, Floats, Floats]:
        """What collimation, an eccentric telescope and tilt each add to a horizontal reading."""
        sign, sin = face_sign(face), np.maximum(np.sin(zenith_rad), 1e-6)
        return (
            sign * (self.collimation_rad or 0.0) / sin,
            sign * self.telescope_offset_m / distance_m,
            tilt_rad * np.cos(zenith_rad) / sin,
        )

    def horizontal_reading_rad(
        self,
        azimuth_rad: Floats,
        face: Floats,
        zenith_rad: Floats,
        tilt_rad: Floats = 0.0,
        distance_m: Floats = np.inf,
    ) -> Floats:
        """The horizontal circle's reading on a direction."""
        errors_rad = sum(self.horizontal_errors_rad(face, zenith_rad, tilt_rad, distance_m))
        return (azimuth_rad + self.orientation_rad + (face - 1) * math.pi + errors_rad) % TAU


def face_sign(face: Floats) -> Floats:
    """+1 in face 1 and −1 in face 2."""
    return 3 - 2 * face


def bubble_centre(bubbles: Bubbles | None) -> float:
    """The mean centre c̄ of some pairs of bubble ends; zero if the level was not read."""
    return sum(a + b for a, b in bubbles) / (2 * len(bubbles)) if bubbles else 0.0


def thread_centres(bubbles: Bubbles, threads: int) -> list[float]:
    """The centre at each thread: readings bracket the threads if there is one more of them."""
    if len(bubbles) == threads + 1:
        return [bubble_centre(bubbles[k : k + 2]) for k in range(threads)]
    return [bubble_centre(bubbles)] * threads
