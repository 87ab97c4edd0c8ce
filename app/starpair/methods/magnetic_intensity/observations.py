"""Sets of swings and of deflections, and the intensity that they give (Handbuch 1906, § 102)."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from starpair.notation.constants import ARCMIN, DAY_S, DEGREE, centred, circular_mean
from starpair.reduction.page import Page, Row

MERIDIAN = "meridian"
# The side on which the magnet lies, then the way its north end points. The first two turn the
# needle one way, the last two the other.
POSITIONS = ("east east", "west east", "west west", "east west")


def interval_s(row: Row) -> float:
    return float((row["end"] - row["start"]) % DAY_S)


def mean_temperature_c(rows: Iterable[Row]) -> float | None:
    read = [row["temperature"] for row in rows if row["temperature"] is not None]
    return fmean(read) if read else None


def mean_reading_rad(rows: Iterable[Row]) -> float:
    return circular_mean([row["horizontal"].mean_rad for row in rows])


@dataclass(frozen=True)
class SwingSet:
    magnet: str
    name: str
    rows: Sequence[Row]
    swings: float
    amplitude_rad: float | None

    @property
    def label(self) -> str:
        return f"magnet {self.magnet}" + (f", set {self.name}" if self.name else "")

    @cached_property
    def timed_s(self) -> float:
        """From one transit to the next, which is half a full period."""
        return fmean(map(interval_s, self.rows)) / self.swings

    @property
    def arc_factor(self) -> float:
        return 1 + (self.amplitude_rad or 0.0) ** 2 / 16

    @property
    def swing_s(self) -> float:
        """T for a vanishing arc."""
        return self.timed_s / self.arc_factor


@dataclass(frozen=True)
class DeflectionSet:
    """One magnet at one distance. Its angles exist only if no position is `missing`."""

    magnet: str
    distance_mm: float
    rows: Sequence[Row]

    @property
    def label(self) -> str:
        return f"magnet {self.magnet} at {self.distance_mm:g} mm"

    @property
    def missing(self) -> list[str]:
        return [position for position in POSITIONS if not self.rows_in(position)]

    def rows_in(self, position: str) -> list[Row]:
        return [row for row in self.rows if row["position"] == position]

    @cached_property
    def readings_rad(self) -> list[float]:
        return [mean_reading_rad(self.rows_in(position)) for position in POSITIONS]

    @property
    def sides_rad(self) -> tuple[float, float]:
        return circular_mean(self.readings_rad[:2]), circular_mean(self.readings_rad[2:])

    @property
    def differences_rad(self) -> tuple[float, float]:
        first, second, third, fourth = self.readings_rad
        return abs(float(centred(first - second))), abs(float(centred(third - fourth)))

    @property
    def middle_rad(self) -> float:
        return circular_mean(self.sides_rad)

    @property
    def half_difference_rad(self) -> float:
        one, other = self.sides_rad
        return abs(float(centred(one - other))) / 2

    @property
    def has_two_sides(self) -> bool:
        """With positions mixed up, a side's readings lie as far apart as the sides do."""
        return max(self.differences_rad) < self.half_difference_rad / 2

    @property
    def inequality_rad(self) -> float:
        """What unequal deflections add to the half difference."""
        tangent = math.tan(self.half_difference_rad)
        squares = sum((difference / DEGREE) ** 2 for difference in self.differences_rad)
        return 0.5236 * ARCMIN * (tangent / 8 + 1 / (6 * tangent)) * squares

    @property
    def angle_rad(self) -> float:
        return self.half_difference_rad - self.inequality_rad


@dataclass(frozen=True)
class Determination:
    """H from one set of deflections and all the swings of its magnet."""

    deflections: DeflectionSet
    swings: Sequence[SwingSet]
    constant: float
    a: float
    b: float
    deflection_c: float
    swing_c: float

    @property
    def log_swing(self) -> float:
        return fmean(math.log10(each.swing_s) for each in self.swings)

    @property
    def terms(self) -> tuple[float, ...]:
        """Those of log H = C − log T − ½ log sin φ − a t_d − b (t_d − t_s)."""
        return (
            self.constant,
            -self.log_swing,
            -math.log10(math.sin(self.deflections.angle_rad)) / 2,
            -self.a * self.deflection_c,
            -self.b * (self.deflection_c - self.swing_c),
        )

    @property
    def intensity_nt(self) -> float:
        return 10 ** sum(self.terms)


def swing_sets(page: Page) -> list[SwingSet]:
    groups: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in page.rows:
        if row.use and row["horizontal"] is None and interval_s(row):
            groups[row["magnet"].casefold(), row["set"] or ""].append(row)
    sets = []
    for (_, name), rows in groups.items():
        arcs = [fmean(row["arc"]) for row in rows if row["arc"]]
        division_rad = page.settings["arc_value"]
        amplitude_rad = fmean(arcs) * division_rad if arcs and division_rad is not None else None
        sets.append(SwingSet(rows[0]["magnet"], name, rows, page.settings["swings"], amplitude_rad))
    return sets


def deflection_sets(page: Page) -> list[DeflectionSet]:
    groups: dict[tuple[str, float], list[Row]] = defaultdict(list)
    for row in page.rows:
        if row.use and not row["mark"] and row["position"] in POSITIONS:
            groups[row["magnet"].casefold(), row["distance"]].append(row)
    return [DeflectionSet(rows[0]["magnet"], rows[0]["distance"], rows) for rows in groups.values()]


def free_needle_rows(page: Page) -> list[Row]:
    return [row for row in page.rows if row.use and row["position"] == MERIDIAN]
