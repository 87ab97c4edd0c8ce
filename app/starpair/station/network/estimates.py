"""Coordinates, ellipses and lines with their errors, from the two adjustments."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from starpair.adjustment.propagation import BudgetLine, Source, effects_table, total
from starpair.adjustment.sparse import Rows, Screened, Solution, SparseFit
from starpair.notation.constants import DEGREE, TAU, Array, Floats
from starpair.reduction import quantities
from starpair.reduction.budget import random_lines
from starpair.reduction.error_sources import POSITION, SCATTER
from starpair.reduction.quantities import Quantity
from starpair.reduction.results import Result
from starpair.reduction.survey.surfaces import Plane
from starpair.station.network.datum import Datum, StarAzimuth
from starpair.station.network.heights import Heights
from starpair.station.network.positions import Positions
from starpair.station.network.results import EAST, HEIGHT, NORTH, Ellipse, Line, Surface
from starpair.station.values import GRID_BEARING

STAR_AZIMUTH = Source("star_azimuth", "Azimuth from the stars")
LATITUDE = replace(quantities.LATITUDE, decimals=5)
LONGITUDE = replace(quantities.LONGITUDE, decimals=5)
DISTANCE = quantities.plain("distance", "Distance", "s", "m", 4)
BACK_AZIMUTH = replace(quantities.AZIMUTH, key="azimuth_back", label="Back azimuth")

Table = dict[str, list[Result]]


def sigma0(fit: SparseFit) -> float:
    return 1.0 if fit.scatter is None else fit.scatter


def height_results(heights: Heights) -> dict[str, Result]:
    rows = Rows(heights.columns[:, None], np.ones((len(heights.names), 1)))

    def table(solution: Solution) -> Table:
        return {"height": _results(HEIGHT, solution.state, rows, solution.fit)}

    return dict(zip(heights.names, _with_and_without(heights.found, table)["height"], strict=True))


def coordinate_results(positions: Positions, datum: Datum) -> Table:
    """By the key of each coordinate, its results in the order of the points."""

    def table(solution: Solution) -> Table:
        stars = _star_effects(positions, solution.fit)
        station_m = datum.station_error_rad * datum.ellipsoid.geod.a
        found = {}
        for quantity, values, slopes in _coordinates(solution.state, datum):
            rows, shift = Rows(positions.columns, slopes), station_m * np.hypot(*slopes.T)
            found[quantity.key] = _results(quantity, values, rows, solution.fit, stars, shift)
        return found

    return _with_and_without(positions.found, table)


def _coordinates(places: Array, datum: Datum) -> list[tuple[Quantity, Array, Array]]:
    """Each with its values, and their change for a metre east and a metre north."""
    east, north = (np.tile(step, (len(places), 1)) for step in np.eye(2))
    if datum.surface is not Surface.ELLIPSOID:
        return [(EAST, places[:, 0], east), (NORTH, places[:, 1], north)]
    longitude, latitude = places.T * DEGREE
    meridian_m, normal_m = datum.ellipsoid.radii_m(places[:, 1])
    found = [
        (LATITUDE, latitude, (north.T / meridian_m).T),
        (LONGITUDE, longitude, (east.T / (normal_m * np.cos(latitude))).T),
    ]
    if (grid := datum.grid) and np.isfinite(values := grid.coordinates(places)).all():
        steps = [grid.coordinates(datum.ellipsoid.moved(places, s)) - values for s in (east, north)]
        for axis, q in enumerate((EAST, NORTH)):
            own = (
                q if grid.unit == "m" else quantities.plain(q.key, q.label, q.symbol, grid.unit, 4)
            )
            found.append((own, values[:, axis], np.column_stack([s[:, axis] for s in steps])))
    return found


def plan_m(places: Array, datum: Datum) -> Array:
    """East and north in metres: on the grid, or else about the first held point."""
    if datum.grid and datum.surface is Surface.ELLIPSOID:
        plan = datum.grid.coordinates(places) * datum.grid.signs * datum.grid.unit_m
        if np.isfinite(plan).all():
            return plan
    return datum.geometry.flattened(places, np.array(next(iter(datum.places.values()))))


def ellipses(positions: Positions, fit: SparseFit, factor: float) -> list[Ellipse | None]:
    """About the held points: the observations' errors times `factor`, and the whole error of the
    azimuths from the stars."""
    ones = np.ones((len(positions.columns), 1))
    east, north = (Rows(positions.columns[:, [axis]], ones) for axis in (0, 1))
    stars = _star_effects(positions, fit)

    def covariance(first: Rows, second: Rows) -> Array:
        own = factor**2 * fit.cofactors_of(first, second)
        return own if stars is None else own + np.sum(first.of(stars) * second.of(stars), axis=1)

    east_east, north_north = covariance(east, east), covariance(north, north)
    skew = (north_north - east_east) / 2 + 1j * covariance(east, north)
    mean = (east_east + north_north) / 2
    major, minor = (np.sqrt(np.maximum(mean + s * abs(skew), 0.0)) for s in (1, -1))
    axes = np.column_stack([major, minor, np.angle(skew) / 2 % math.pi]).tolist()
    held = positions.columns[:, 0] < 0
    return [None if is_held else Ellipse(*own) for own, is_held in zip(axes, held, strict=True)]


def line_results(
    positions: Positions, datum: Datum, pairs: Sequence[tuple[str, str]]
) -> list[Line]:
    if not pairs:
        return []
    starts, ends = np.array([[positions.numbers[name] for name in pair] for pair in pairs]).T
    columns = np.hstack([positions.columns[starts], positions.columns[ends]])

    def table(solution: Solution) -> Table:
        places, fit = solution
        stars = _star_effects(positions, fit)
        out = datum.geometry.legs(places[starts], places[ends])
        back = datum.geometry.legs(places[ends], places[starts])
        wanted = [
            (DISTANCE, out.length_m, out.length_slopes),
            (quantities.AZIMUTH, out.azimuth_rad % TAU, out.azimuth_slopes),
            (BACK_AZIMUTH, back.azimuth_rad % TAU, back.azimuth_slopes[:, [2, 3, 0, 1]]),
        ]
        if datum.grid and datum.surface is Surface.ELLIPSOID:
            plan = plan_m(places, datum)
            bearings = Plane().legs(plan[starts], plan[ends]).azimuth_rad % TAU
            wanted.append((GRID_BEARING, bearings, out.azimuth_slopes))
        return {q.key: _results(q, v, Rows(columns, slopes), fit, stars) for q, v, slopes in wanted}

    found = _with_and_without(positions.found, table)
    return [Line(*pair, *results) for pair, *results in zip(pairs, *found.values(), strict=True)]


def _star_effects(positions: Positions, fit: SparseFit) -> Array | None:
    """What each cause of error in the stars' azimuths does to the unknowns, beyond the random
    error. Marks share most causes, so these do not average away; nor may a small σ₀ shrink them."""
    stars = {k: o for k, o in enumerate(positions.observations) if isinstance(o, StarAzimuth)}
    if not stars:
        return None
    lost = math.sqrt(max(1 - total(_unit_lines(fit))[0] ** 2, 0.0))
    scatter = np.diag([lost * o.sigma for o in stars.values()])
    causes = np.hstack([effects_table([o.shared for o in stars.values()]), scatter])
    # The triangular factor has the same covariance, with one cause for each mark.
    factor = np.linalg.qr(causes.T).R
    return np.column_stack([fit.gains(k) for k in stars]) @ factor.T


def _results(
    quantity: Quantity,
    values: Array,
    rows: Rows,
    fit: SparseFit,
    stars: Array | None = None,
    station: Floats = 0.0,
) -> list[Result]:
    """What depends on held points alone has no `sigma`. `station` is what the error of the
    station's position does to each value."""
    expected = np.sqrt(np.maximum(fit.cofactors_of(rows), 0.0))
    from_stars = 0.0 if stars is None else np.linalg.norm(rows.of(stars), axis=1)
    table = np.column_stack(np.broadcast_arrays(values, expected, from_stars, station))
    factor, dof = sigma0(fit), max(fit.dof, 0)
    unit_lines = [(line, line.sigma) for line in _unit_lines(fit)]
    results = []
    for value, unit, star_error, station_error in table.tolist():
        budget = []
        if unit:
            budget += [
                BudgetLine(line.source, {"network": size * unit}, line.basis, line.dof)
                for line, size in unit_lines
            ]
        if star_error > 1e-3 * unit:
            budget.append(BudgetLine(STAR_AZIMUTH, {"azimuth": star_error}, "its own budget"))
        if station_error:
            budget.append(BudgetLine(POSITION, {quantity.key: station_error}, "of the station"))
        sigma = factor * unit if unit else None
        results.append(Result(quantity, value, sigma, dof, budget=tuple(budget)))
    return results


def _unit_lines(fit: SparseFit) -> list[BudgetLine]:
    """The random error of a value whose cofactor is 1. As on a star page, a few observations that
    agree by chance do not make it much smaller than their stated errors promise."""
    if fit.scatter is None:
        return [BudgetLine(SCATTER, {"network": 1.0}, "the stated standard errors")]
    return list(random_lines(Result(DISTANCE, 0.0, fit.scatter, fit.dof), "network", 1.0))


def _with_and_without(found: Screened, table: Callable[[Solution], Table]) -> Table:
    whole = table(found.whole)
    if found.whole is found.clean:
        return whole
    clean = table(found.clean)
    return {
        key: [
            Result(r.quantity, r.value, r.sigma, r.dof, without_flagged=other, budget=r.budget)
            if r.sigma is not None
            else r
            for r, other in zip(results, clean[key], strict=True)
        ]
        for key, results in whole.items()
    }
