"""The plan of a station as plain data, which the screen and the certificate both draw."""

import math
from dataclasses import dataclass

from starpair.notation.printing import Units
from starpair.reduction.results import Result
from starpair.report.answers import found_deflection, mark_answer
from starpair.station.book_reduction import BookReduction
from starpair.station.values import ETA, XI, MarkValues, StationValues

STATION_PLAN = "station plan"  # the name of its painter


@dataclass(frozen=True)
class Sight:
    """A direction from the station, clockwise from true north, with its label's lines."""

    azimuth_rad: float
    lines: tuple[str, ...]
    distance_m: float | None = None


@dataclass(frozen=True)
class Deflection:
    """How far the zenith lies east and north of the ellipsoid's normal, with standard errors.
    A component that is not known is zero, and the lines say so."""

    east_north_rad: tuple[float, float]
    sigmas_rad: tuple[float, float]
    lines: tuple[str, ...]


@dataclass(frozen=True)
class StationPlan:
    """About the centre, if the book names one; `instrument` is then where that stood."""

    marks: tuple[Sight, ...]
    grid_north: Sight | None
    instrument: Sight | None
    deflection: Deflection | None
    marks_caption: str


def station_plan(reduced: BookReduction) -> StationPlan | None:
    """None if there is nothing to draw but north."""
    station, units = reduced.station, reduced.setup.units
    if station is None or not station.determined:
        return None
    if not (station.marks or station.centring or station.deflection):
        return None
    grid_north = instrument = None
    if grid := next((mark.grid for mark in station.marks if mark.grid), None):
        side = "east" if grid.convergence_rad >= 0 else "west"
        angle = f"{units.angle(abs(grid.convergence_rad), 0)} {side}"
        grid_north = Sight(grid.convergence_rad, ("Grid north", angle))
    if shift := station.centring:
        words = f"Instrument, {distance_text(shift.distance_m)} off (not to scale)"
        instrument = Sight(shift.azimuth_rad + math.pi, (words,), shift.distance_m)
    caption = f"with grid bearing from {units.counted_from}"
    if grid is None:
        caption = f"with astronomic azimuth from {units.counted_from}"
    marks = tuple(_sight(mark, units) for mark in station.marks)
    return StationPlan(
        marks, grid_north, instrument, _deflection(station, units), f"Mark, {caption}"
    )


def distance_text(distance_m: float) -> str:
    return f"{distance_m / 1000:.4g} km" if distance_m >= 1000 else f"{distance_m:.4g} m"


def _sight(mark: MarkValues, units: Units) -> Sight:
    distance_m = mark.mark.distance_m
    lines = [mark.mark.name or "Mark", units.azimuth(mark_answer(mark).result.value, 0)]
    if distance_m:
        lines.append(distance_text(distance_m))
    return Sight(mark.at_centre.value, tuple(lines), distance_m)


def _deflection(station: StationValues, units: Units) -> Deflection | None:
    if not station.deflection:
        return None
    known: dict[object, Result] = {part.quantity: part for part in station.deflection}
    lines, values, sigmas = ["Deflection of the zenith, with its error"], [], []
    for quantity, side in ((ETA, "east"), (XI, "north")):
        part = known.get(quantity)
        text = part.text(units) if part else "not known"
        if part and part not in found_deflection(station):
            text += ", adopted"
        lines.insert(1, f"{side} {quantity.symbol} {text}")
        values.append(part.value if part else 0.0)
        sigmas.append((part.total_sigma or 0.0) if part else 0.0)
    return Deflection((values[0], values[1]), (sigmas[0], sigmas[1]), tuple(lines))
