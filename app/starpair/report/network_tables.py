"""An adjusted network as tables, which the sheets and the terminal share."""

import math
from collections.abc import Iterable, Iterator, Sequence

from starpair.adjustment.blunders import NORMAL_LIMIT
from starpair.notation import printing
from starpair.notation.printing import Units, counted, number_text
from starpair.reduction.blocks import Grid
from starpair.reduction.results import Result
from starpair.station.network.results import Closure, Network, Point, Residual, Variance

_FINEST_DECIMALS = 4  # of a metre
_HEADINGS = {
    "latitude": "Latitude",
    "longitude": "Longitude",
    "east": "East, m",
    "north": "North, m",
    "height": "Height, m",
}


def _decimals(sigmas_m: Iterable[float | None]) -> int:
    """Those of a metre that show the smallest error to two digits."""
    least_m = min((sigma for sigma in sigmas_m if sigma), default=0.01)
    return min(max(1 - math.floor(math.log10(least_m)), 1), _FINEST_DECIMALS)


def _grid(header: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int) -> Grid:
    """Without the columns that are empty in every row."""
    kept = [k for k in range(len(header)) if any(row[k] for row in rows)]
    cells = [[row[k] for k in kept] for row in rows]
    return Grid([header[k] for k in kept], cells, sum(k < text_columns for k in kept))


def is_found(point: Point) -> bool:
    """Whether the adjustment gave it a position or a height, rather than the book."""
    has_position = point.plan_m is not None and not point.position_held
    return has_position or ("height" in point.coordinates and not point.height_held)


def coordinates_grid(network: Network, units: Units, points: Sequence[Point] = ()) -> Grid:
    """These points or all, each with its errors. Where both kinds of coordinates are known, the
    grid's are shown, and `errors_grid` has the others."""
    points = points or [point for point in network.points.values() if point.coordinates]
    on_grid = any("east" in point.coordinates for point in points)
    keys = ("east", "north") if on_grid else ("latitude", "longitude")
    rows = []
    for point in points:
        decimals, height = _point_decimals(point, network), point.coordinates.get("height")
        held = [("position", point.position_held), ("height", point.height_held)]
        row = [point.name, ", ".join(name for name, is_held in held if is_held)]
        row += [_coordinate_text(point.coordinates.get(key), decimals) for key in keys]
        row += _position_errors(point, decimals, units)
        sigma_m = height.total_sigma if height else None
        decimals = _height_decimals(point, network)
        rows.append(
            [*row, _coordinate_text(height, decimals), number_text(sigma_m or None, decimals)]
        )
    header = ["Point", "Held", *(_HEADINGS[key] for key in keys)]
    return _grid([*header, "Ellipse a, b, m", "a towards", "Height, m", "±, m"], rows, 2)


def _point_decimals(point: Point, network: Network) -> int:
    """A held point gets as many as the best of the others."""
    if point.ellipse and point.ellipse.major_m:
        return _decimals([point.ellipse.major_m])
    return _decimals(other.ellipse.major_m for other in network.points.values() if other.ellipse)


def _height_decimals(point: Point, network: Network) -> int:
    own = point.coordinates.get("height")
    if own is None or own.total_sigma:
        return _decimals([own.total_sigma if own else None])
    heights = (other.coordinates.get("height") for other in network.points.values())
    return _decimals(height.total_sigma for height in heights if height)


def _coordinate_text(result: Result | None, decimals: int) -> str:
    """`decimals` are those of a metre; an arcsecond needs one more."""
    if result is None:
        return ""
    if result.quantity.unit == "deg":
        return printing.dms(result.value, decimals + 1, sign=True)
    return number_text(result.value, decimals)


def _position_errors(point: Point, decimals: int, units: Units) -> list[str]:
    if not (ellipse := point.ellipse) or not ellipse.major_m:
        return ["", ""]
    name, size_rad = units.axis_unit
    towards = f"{ellipse.azimuth_rad % math.pi / size_rad:.0f}" + (
        name if name == "°" else f" {name}"
    )
    return [
        f"{number_text(ellipse.major_m, decimals)}, {number_text(ellipse.minor_m, decimals)}",
        towards,
    ]


def errors_grid(network: Network) -> Grid:
    """The standard errors east and north, after latitude and longitude if the list of
    coordinates had no room for those."""
    rows = []
    for point in network.points.values():
        if point.plan_m is None:
            continue
        found, decimals = point.coordinates, _point_decimals(point, network)
        geographic = [
            found.get(key) if "east" in found else None for key in ("latitude", "longitude")
        ]
        sigmas = [number_text(sigma or None, decimals) for sigma in point.sigmas_m]
        row = [*(_coordinate_text(result, decimals) for result in geographic), *sigmas]
        if any(row):
            rows.append([point.name, *row])
    return _grid(["Point", "Latitude", "Longitude", "± east, m", "± north, m"], rows, 1)


def without_flagged_grid(network: Network) -> Grid:
    """Each coordinate that the flagged observations move, with and without them."""
    rows = []
    for point in network.points.values():
        for key, result in point.coordinates.items():
            if (clean := result.without_flagged) is None or clean.value == result.value:
                continue
            is_height = key == "height"
            decimals = (_height_decimals if is_height else _point_decimals)(point, network)
            texts = [_coordinate_text(each, decimals) for each in (result, clean)]
            sigma = clean.total_sigma
            if clean.quantity.unit == "deg":
                error = printing.arcsec(sigma, decimals + 1)[1:] if sigma else ""
            else:
                error = number_text(sigma, decimals)
            rows.append([point.name, _HEADINGS[key], *texts, error])
    return _grid(["Point", "Coordinate", "With the flagged", "Without them", "±"], rows, 2)


def length_text(length: Result) -> str:
    """In metres, with its error."""
    decimals = _decimals([length.total_sigma])
    error = f" ± {number_text(length.total_sigma, decimals)}" if length.total_sigma else ""
    return number_text(length.value, decimals) + error


def lines_grid(network: Network, units: Units, without_flagged: bool = False) -> Grid:
    rows = []
    for line in network.lines:
        results = [line.distance, line.azimuth, line.back_azimuth, line.grid_bearing]
        if without_flagged:
            results = [result.without_flagged if result else None for result in results]
        length, azimuth, *others = results
        if length is None or azimuth is None:
            continue
        texts = [other.value_text(units) if other else "" for other in others]
        forward = azimuth.text(units) if azimuth.total_sigma else azimuth.value_text(units)
        rows.append([line.start, line.end, length_text(length), forward, *texts])
    return _grid(["From", "To", "Length, m", "Azimuth", "Back azimuth", "Grid bearing"], rows, 2)


def closures_grid(network: Network, units: Units) -> Grid:
    header = ["Check", "Points", "", "Angles", "Limit", "Linear, m", "Limit, m", "Length, m"]
    return _grid(header, [_closure_row(closure, units) for closure in network.closures], 3)


def _closure_row(closure: Closure, units: Units) -> list[str]:
    angle_rad, linear_m = closure.angular_rad, closure.linear_m
    limit_rad = NORMAL_LIMIT * (closure.angular_sigma_rad or 0.0)
    limit_m = NORMAL_LIMIT * (closure.linear_sigma_m or 0.0)
    pairs = ((angle_rad, limit_rad), (linear_m, limit_m))
    exceeds = any(value and limit and abs(value) > limit for value, limit in pairs)
    decimals = _decimals([closure.linear_sigma_m])
    names = closure.points
    if len(names) > 4:
        names = (*names[:2], f"({len(names) - 3} more)", names[-1])
    return [
        closure.kind.capitalize(),
        " – ".join(names),
        "too large" if exceeds else "",
        "" if angle_rad is None else units.small(angle_rad, 1),
        units.size(limit_rad, 1) if limit_rad else "",
        number_text(linear_m, decimals),
        number_text(limit_m or None, decimals),
        number_text(closure.length_m, 1),
    ]


def residuals_grid(residuals: Iterable[Residual], units: Units) -> Grid:
    rows = [
        [
            place_text(each),
            each.kind.replace("_", " "),
            each.start,
            f"{each.backsight} → {each.end}" if each.backsight else each.end,
            "blunder?" if each.flagged else "unchecked" if each.normalised is None else "",
            residual_text(each, units),
            "" if each.normalised is None else printing.signed(each.normalised, 1),
            f"{abs(each.redundancy):.2f}",
        ]
        for each in residuals
    ]
    return _grid(["Page: rows", "Kind", "At", "To", "", "v", "w", "r"], rows, 5)


def place_text(residual: Residual) -> str:
    rows = ", ".join(str(row + 1) for row in residual.rows)
    return f"{residual.page}: {rows}" if rows else str(residual.page or "")


def residual_text(residual: Residual, units: Units) -> str:
    if residual.kind.is_angle:
        return units.small(residual.residual, 1)
    return f"{printing.signed(residual.residual, _FINEST_DECIMALS)} m"


def network_facts(network: Network) -> Iterator[tuple[str, str]]:
    """What holds the network, and how well each adjustment fits."""
    yield "Datum", network.datum
    if network.projection and network.projection not in network.datum:
        yield "Projection", network.projection
    for name, variance in (("Positions", network.positions), ("Heights", network.heights)):
        if variance:
            yield name, _variance_text(variance)
    beyond = [point for point in network.points.values() if _exceeds_its_ellipse(point)]
    if beyond:
        worst = max(beyond, key=_whole_error_m)
        error_m = _whole_error_m(worst)
        text = "They are about the held points and scaled by σ₀; the whole error is larger"
        yield (
            "Ellipses",
            f"{text}: for {worst.name} ± {number_text(error_m, _decimals([error_m]))} m",
        )


def _whole_error_m(point: Point) -> float:
    return math.hypot(*(sigma_m or 0.0 for sigma_m in point.sigmas_m))


def _exceeds_its_ellipse(point: Point) -> bool:
    """By more than a tenth, which no projection's scale explains."""
    ellipse = point.ellipse
    return ellipse is not None and _whole_error_m(point) > 1.1 * math.hypot(*ellipse[:2])


def _variance_text(variance: Variance) -> str:
    if not variance.dof:
        return "nothing is observed twice over, so the errors rest on the stated precision alone"
    return f"σ₀ = {variance.sigma0:.2f} with {counted(variance.dof, 'degree')} of freedom"
