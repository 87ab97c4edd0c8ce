"""An adjusted survey, gathered into its points, lines, checks and warnings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from starpair.errors import Notice
from starpair.reduction.results import Result
from starpair.reduction.survey_observations import (
    HeightDifference,
    ZenithDistance,
)
from starpair.station.network import estimates, findings
from starpair.station.network.closures import (
    closure_warnings,
    levelling_closures,
    position_closures,
)
from starpair.station.network.datum import listed
from starpair.station.network.findings import warning
from starpair.station.network.positions import (
    points_of,
)
from starpair.station.network.results import (
    HEIGHT,
    Closure,
    Line,
    Network,
    Point,
    Residual,
    Surface,
    Variance,
)
from starpair.station.network.sight_reductions import Pair
from starpair.station.network.survey import Survey

_WEAK = 0.01  # an error of this share of a point's longest sight: rays that cut at a few degrees
_MOST_HELD_PAIRED = 30  # beyond this, the lines between all held points would swamp the others


def adjusted_network(survey: Survey) -> Network:
    datum, positions, heights = survey.datum, survey.positions, survey.heights
    survey.advance()
    points = _points(survey)
    lines = estimates.line_results(positions, datum, _pairs(survey)) if positions else []
    survey.advance()
    residuals: list[Residual] = []
    variances: list[Variance | None] = []
    notices = [*datum.notices, *survey.notices]
    for part in (positions, heights):
        if part is None or not part.observations:
            variances.append(None)
            continue
        observations, found, fit = part.observations, part.found, part.found.whole.fit
        residuals += [r for r in findings.residuals(observations, found) if r.page]
        variances.append(Variance(estimates.sigma0(fit), max(fit.dof, 0)))
        notices += findings.blunder_notices(observations, found, survey.setup.units)
        notices += findings.unchecked_notices(observations, found)
    closures = _closures(survey, lines)
    notices += [*_unplaced(survey, points), *_weak_points(survey), *closure_warnings(closures)]
    if heights:
        datum.sentences.append(f"Heights are held by {listed(list(datum.heights_m))}.")
    grid = datum.grid if datum.surface is Surface.ELLIPSOID else None
    survey.progress(1.0)
    return Network(
        datum.surface,
        " ".join(datum.sentences) or "Nothing holds the network.",
        points,
        lines,
        residuals,
        closures,
        positions=variances[0],
        heights=variances[1],
        projection=grid.name if grid else None,
        epsg=grid.epsg if grid else None,
        notices=list(dict.fromkeys(notices)),
    )


def _points(survey: Survey) -> dict[str, Point]:
    datum, positions = survey.datum, survey.positions
    heights = {name: Result(HEIGHT, height) for name, height in datum.heights_m.items()}
    heights |= estimates.height_results(survey.heights) if survey.heights else {}
    points = {
        name: Point(
            name,
            {"height": heights[name]} if name in heights else {},
            height_held=name in datum.heights_m,
            lacks=survey.lacks.get(name, ""),
        )
        for name in survey.names
    }
    if positions:
        places, fit = positions.found.whole
        table = estimates.coordinate_results(positions, datum)
        plan = estimates.plan_m(places, datum).tolist()
        ellipses = estimates.ellipses(positions, fit, estimates.sigma0(fit))
        for name, number in positions.numbers.items():
            coordinates = {key: results[number] for key, results in table.items()}
            points[name] = replace(
                points[name],
                coordinates={**coordinates, **points[name].coordinates},
                position_held=name in datum.places,
                plan_m=(plan[number][0], plan[number][1]),
                ellipse=ellipses[number],
            )
    for name, lack in _height_lacks(survey, heights).items():
        if not points[name].coordinates and not points[name].lacks:
            points[name] = replace(points[name], lacks=lack)
    return points


def _height_lacks(survey: Survey, known: dict[str, Result]) -> dict[str, str]:
    joined = {name for rise in survey.rises for name in (rise.at, rise.to)}
    sights = (o for o in survey.observations if isinstance(o, ZenithDistance | HeightDifference))
    return {
        name: "a connection to a point of known height"
        if name in joined
        else "a length for its zenith distance"
        for o in sights
        for name in (o.at, o.to)
        if name not in known
    }


def _pairs(survey: Survey) -> list[Pair]:
    """Placed points that an observation joins, and the held ones among each other."""
    placed = survey.positions.numbers if survey.positions else {}
    joined = [(o.at, n) for o in (*survey.observations, *survey.angular) for n in points_of(o)[1:]]
    if len(survey.datum.places) <= _MOST_HELD_PAIRED:
        joined += combinations(survey.datum.places, 2)
    pairs: dict[Pair, None] = {}
    for start, end in joined:
        if start in placed and end in placed and (end, start) not in pairs:
            pairs[start, end] = None
    return list(pairs)


def _unplaced(survey: Survey, points: dict[str, Point]) -> Iterator[Notice]:
    """One notice for all the points that lack the same."""
    heights = {
        name: p.coordinates["height"] for name, p in points.items() if "height" in p.coordinates
    }
    first = {name: o for o in reversed(survey.observations) for name in points_of(o)}
    none_placed = not any(point.ellipse for point in points.values())
    for what, lacks, no_datum in (
        ("position", survey.lacks, none_placed and len(survey.datum.places) < 2),
        ("height", _height_lacks(survey, heights), not survey.datum.heights_m),
    ):
        by_lack = defaultdict(list)
        for name, lack in lacks.items():
            by_lack[lack].append(name)
        for lack, names in by_lack.items():
            where = f" ({findings.place_in_book(first[names[0]])})" if names[0] in first else ""
            named = listed([names[0] + where, *names[1:]])
            message = f"no {what} is found for {named}, for lack of {lack}"
            yield warning("unplaced", message)
        if lacks and no_datum:
            needs = "a held height" if what == "height" else next(iter(by_lack))
            yield warning("no-datum", f"the network lacks {needs}")


def _weak_points(survey: Survey) -> Iterator[Notice]:
    """Judged by the stated standard errors, since a small σ₀ is no cure for poor geometry."""
    if not (positions := survey.positions) or not positions.observations:
        return
    places, fit = positions.found.clean
    numbers = positions.numbers
    ends = np.array(
        [(numbers[o.at], numbers[n]) for o in positions.observations for n in points_of(o)[1:]]
    )
    lengths_m = survey.datum.geometry.legs(places[ends[:, 0]], places[ends[:, 1]]).length_m
    reach_m = np.zeros(len(numbers))
    np.maximum.at(reach_m, ends, lengths_m[:, None])
    # A point on a short tie, such as a centre, shares the error of the one that it hangs on.
    np.maximum.at(reach_m, ends, reach_m[ends[:, ::-1]])
    ellipses = estimates.ellipses(positions, fit, 1.0)
    weak = [
        f"{name} (± {ellipse.major_m:.2f} m)"
        for name, ellipse, reach in zip(numbers, ellipses, reach_m, strict=True)
        if ellipse and ellipse.major_m > _WEAK * reach
    ]
    if weak:
        message = f"the sights fix {listed(weak)} poorly; add one that cuts the others squarely"
        yield warning("weak-geometry", message)


def _closures(survey: Survey, lines: Sequence[Line]) -> list[Closure]:
    levelling = levelling_closures(survey.observations, survey.datum.heights_m)
    if not (positions := survey.positions):
        return levelling
    known = {(o.start, o.end): (o.azimuth.value, o.distance.value) for o in lines}
    known |= {(o.end, o.start): (o.back_azimuth.value, o.distance.value) for o in lines}

    def line(start: str, end: str) -> tuple[float, float]:
        if (start, end) not in known:
            ends = (positions.found.whole.state[[positions.numbers[name]]] for name in (start, end))
            leg = survey.datum.geometry.legs(*ends)
            known[start, end] = float(leg.azimuth_rad[0]), float(leg.length_m[0])
        return known[start, end]

    in_order = sorted(positions.observations, key=lambda o: (o.page, o.rows[:1]))
    return [*position_closures(in_order, line, positions.numbers, survey.datum.places), *levelling]
