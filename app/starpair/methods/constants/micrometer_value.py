"""The value of a micrometer's turn, from a star timed on the movable wire."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from statistics import median

import numpy as np

from starpair.adjustment.blunders import find_blunders
from starpair.adjustment.least_squares import Fit, fit_line
from starpair.errors import Notice
from starpair.methods.constants.adopting import conclude, offer_arcseconds
from starpair.methods.constants.star_transits import TRANSITS, Transit, across_rad, transits
from starpair.notation import kinds, printing
from starpair.notation.constants import ARCSEC, TIME_SECOND, Array, mean_direction_rad
from starpair.notation.fields import Field
from starpair.reduction import columns, quantities
from starpair.reduction.blocks import Block, steps_by_column
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction, Single
from starpair.reduction.working import by_formula, formulas

_TIMING_SIGMA_RAD = 0.8 * ARCSEC  # one time at best, as an angle on the sky
_MOST_OBLIQUE = 0.2  # the share of the star's motion that must go across the wire


@dataclass(frozen=True)
class Passage:
    """A star's run over the wire, which is upright if the screw measures azimuth."""

    transit: Transit
    measures_azimuth: bool

    @property
    def turns(self) -> Array:
        return self.transit.steps * self.transit.row["turns"]

    def positions_at(self, azimuths_rad: Array, zeniths_rad: Array) -> Array:
        """Along the screw, from the first."""
        along = across_rad(azimuths_rad, zeniths_rad) if self.measures_azimuth else zeniths_rad
        return along - along[0]

    @cached_property
    def positions_rad(self) -> Array:
        return self.positions_at(self.transit.direction.azimuth_rad, self.transit.zenith_rad)

    @cached_property
    def line(self) -> Fit:
        """The star's position against the turns."""
        return fit_line(self.turns, self.positions_rad)

    @property
    def value_rad(self) -> float:
        return abs(float(self.line.unknowns[1]))

    def per_turn(self, values: Array) -> float:
        return float(fit_line(self.turns, values).unknowns[1])


def _value(page: Page) -> Reduction:
    timed, notices = transits(page)
    passages, singles = [], []
    for transit in timed:
        row, passage = transit.row, Passage(transit, page.settings["measures"] == "azimuth")
        slowest = _MOST_OBLIQUE * math.cos(transit.direction.dec_rad[0])
        if transit.speed(passage.positions_rad) < slowest:
            message = f"{row.star.name} runs almost along the wire: check what the screw measures"
            notices.append(Notice.warning("oblique-star", message, row.index, "star"))
            continue
        passages.append(passage)
        quantity = quantities.MICROMETER_VALUE
        singles.append(Single(row.star.name, (row.index,), quantity, passage.value_rad, row.use))
        if row.use:
            notices += _check_times(passage)
    floor = _TIMING_SIGMA_RAD / median([float(np.ptp(p.turns)) for p in passages] or [1.0])
    found = offer_arcseconds(page, conclude(page, singles, floor), "micrometer_value", 3)
    lines = [passage.line for passage in passages if passage.transit.row.use]
    if len(lines) == 1:  # one star has only its own times to show its scatter
        result = replace(found.results[0], sigma=lines[0].sigma(1), dof=lines[0].dof)
        found = replace(found, results=[result])
    return replace(found, working=partial(_working, page, passages)).with_notices(notices)


def _check_times(passage: Passage) -> Iterator[Notice]:
    turns, transit = passage.turns, passage.transit
    design = np.column_stack([np.ones(len(turns)), turns - turns.mean()])
    for step in transit.steps[find_blunders(design, passage.positions_rad, _TIMING_SIGMA_RAD)]:
        message = f"time {step + 1} does not fit the others: miscounted, or a turn skipped?"
        yield Notice.warning("time-misfit", message, transit.row.index, "transits")


def _working(page: Page, passages: list[Passage]) -> list[Block]:
    factor = "cos q" if page.settings["measures"] == "azimuth" else "sin q"
    titles = [f"{p.transit.row.index + 1}: {p.transit.row.star.name}" for p in passages]
    tables = steps_by_column(titles, [_column(page, passage, factor) for passage in passages])
    return [*formulas(f"R ≈ 15 (Δt / n) sin p {factor}"), *tables]


def _column(page: Page, passage: Passage, factor: str) -> dict[tuple[str, str], str]:
    """The triangle, solved at each time, allows for the curvature of the star's path."""
    seen = passage.transit.direction
    turn_s = passage.per_turn(passage.transit.reading_s) * page.night.sidereal_rate
    q, sin_p = mean_direction_rad(seen.parallactic_rad), math.cos(seen.dec_rad[0])
    share = abs(math.cos(q) if passage.measures_azimuth else math.sin(q))
    by_triangle = passage.per_turn(passage.positions_at(*by_formula(seen)))
    airless_rad = passage.positions_at(seen.azimuth_rad, seen.zenith_distance_rad)
    refraction = passage.per_turn(passage.positions_rad - airless_rad) * np.sign(by_triangle)
    return {
        ("Turns", "n"): f"{np.ptp(passage.turns):g}",
        ("Sidereal time for one turn", "Δt / n"): f"{turn_s:.4f} s",
        ("Polar distance", "sin p"): f"{sin_p:.6f}",
        ("Parallactic angle", factor): f"{share:.6f}",
        ("First order", ""): f"{turn_s * TIME_SECOND * sin_p * share / ARCSEC:.3f}″",
        ("The same by the triangle", ""): f"{abs(by_triangle) / ARCSEC:.3f}″",
        ("Refraction", ""): printing.arcsec(refraction, 3),
        ("Micrometer value", "R"): f"{passage.value_rad / ARCSEC:.3f}″",
    }


VALUE = Method(
    "micrometer-value",
    "Micrometer value",
    "A star is timed on the movable wire, which is moved on by whole turns.",
    (
        columns.STAR,
        Field(
            "turns",
            "Turns",
            kinds.number("", 0.01, 200),
            "from one time to the next; blank is 1",
            default=1.0,
            carry=True,
        ),
        TRANSITS,
    ),
    _value,
    settings=(
        Field(
            "measures",
            "The screw measures",
            kinds.choice(("azimuth", "altitude")),
            "azimuth with an upright wire, altitude with a level one",
            default="azimuth",
        ),
    ),
    needs=Need.TIMED_STARS | Need.WEATHER,
    goal=Goal.CONSTANTS,
)
