"""The JSON of `starpair reduce`. Its keys are public: add, never rename."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from starpair.diagnosis.causes import CauseNotice, LikelyCause
from starpair.errors import Notice
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result, Single
from starpair.station.book_reduction import BookReduction
from starpair.station.combining import Combined
from starpair.station.values import StationValues

if TYPE_CHECKING:
    from starpair.station.network.results import Closure, Line, Network, Point, Residual, Variance

Json = dict[str, Any]


def results_json(reduced: BookReduction) -> Json:
    return {
        "pages": [_page(page) for page in reduced.pages],
        "station": _station(reduced.station) if reduced.station else {"azimuths": {}},
        **({"network": _network(reduced.network)} if reduced.network else {}),
        "warnings": _notices(reduced.all_notices),
        "places": reduced.places,
        "simulated": reduced.setup.simulated,
    }


def _result(result: Result) -> Json:
    number = result.quantity.number
    entry: Json = {
        "value": number(result.value),
        "sigma": None if result.sigma is None else number(result.sigma),
        "total_sigma": None if (whole := result.total_sigma) is None else number(whole),
        "unit": result.quantity.unit,
        "count": int(result.count),
        "dof": int(result.dof),
    }
    if result.without_flagged:
        entry["without_flagged"] = _result(result.without_flagged)
    if result.time_utc:
        entry["time"] = f"{result.time_utc.isoformat(timespec='seconds')}Z"
    if result.budget:
        entry["budget"] = {line.source.key: number(line.sigma) for line in result.budget}
    return entry


def _single(single: Single) -> Json:
    number = single.quantity.number
    value = {} if single.value is None else {single.quantity.key: number(single.value)}
    return {
        "label": single.label,
        **value,
        "used": bool(single.used),
        "residual": None if single.residual is None else number(single.residual),
        "flagged": bool(single.flagged),
        "rows": [int(index) + 1 for index in single.rows],
        **({"passage": single.group} if single.group else {}),
        **single.extra,
    }


def _notices(notices: Sequence[Notice]) -> list[Json]:
    return [
        {
            "code": n.code,
            "level": n.level,
            "row": None if n.row is None else int(n.row) + 1,
            "message": str(n),
            **(_cause(n.likely) if isinstance(n, CauseNotice) else {}),
        }
        for n in notices
    ]


def _cause(likely: LikelyCause) -> Json:
    corrected: Json = {}
    for result in likely.corrected:
        corrected.setdefault(result.quantity.key, result.quantity.number(result.value))
    return {"cause": likely.cause.value, "corrected": corrected}


def _page(page: ReducedPage) -> Json:
    results: Json = {}
    named: Json = {}
    for result in page.reduction.results:
        results.setdefault(result.quantity.key, _result(result))
        if result.subject:
            named.setdefault(result.subject, {})[result.quantity.key] = _result(result)
    entry = {
        "method": page.method.name if page.method else str(page.data.get("method", "")),
        "date": page.date_text,
        "results": results,
        "results_by_name": named,
        "singles": [_single(single) for single in page.reduction.singles],
        "warnings": _notices(page.reduction.notices),
        "assumptions": [{"code": a.code, "message": a.message} for a in page.reduction.assumptions],
    }
    if page.reduction.model:
        entry["model"] = {r.quantity.key: _result(r) for r in page.reduction.model}
    if page.page and page.page.method.stars:
        night = page.page.night
        entry["earth_orientation"] = {
            "ut1_utc": float(night.ut1_utc_s(night.epoch_mjd)),
            "ut1_source": night.ut1_source,
            "pole_x": night.pole_rad[0] / ARCSEC,
            "pole_y": night.pole_rad[1] / ARCSEC,
            "pole_source": night.pole_source,
        }
    return entry


def _combined(combined: Combined) -> Json:
    entry = _result(combined.result) | {"adopted": combined.adopted}
    number = combined.result.quantity.number
    if (scatter := combined.single_sigma) is not None:
        entry["single_sigma"] = number(scatter)
    if test := combined.passage_test():
        entry["passages"] = {
            "upper": _result(test.upper),
            "lower": _result(test.lower),
            "mean": number(test.mean),
            "difference": number(test.difference),
            "t": test.t,
        }
    return entry


def _station(station: StationValues) -> Json:
    entry: Json = {
        "latitude": _combined(station.latitude),
        "longitude": _combined(station.longitude),
        "azimuths": {m.mark.name: _combined(m.combined) for m in station.marks},
    }
    for combined in station.determined:
        entry |= {
            c.quantity.key: _result(c) for family in combined.families for c in family.constants
        }
    if station.centring:
        entry["centre"] = {
            "latitude": _result(station.centre_latitude) | {"adopted": station.latitude.adopted},
            "longitude": _result(station.centre_longitude) | {"adopted": station.longitude.adopted},
            "azimuths": {m.mark.name: _result(m.at_centre) for m in station.marks},
        }
    if station.deflection:
        entry["deflection"] = {part.quantity.key: _result(part) for part in station.deflection}
    for mark in station.marks:
        for key, result in (
            ("geodetic_azimuths", mark.geodetic),
            ("grid_bearings", mark.grid_bearing),
            ("laplace_misclosures", mark.misclosure),
        ):
            if result:
                entry.setdefault(key, {})[mark.mark.name] = _result(result)
    return entry


def _network(network: "Network") -> Json:
    return {
        "points": {point.name: _point(point) for point in network.points.values()},
        "lines": [_line(line) for line in network.lines],
        "positions": _variance(network.positions),
        "heights": _variance(network.heights),
        "observations": [_observation(residual) for residual in network.residuals],
        "closures": [_closure(closure) for closure in network.closures],
    }


def _point(point: "Point") -> Json:
    entry = {}
    for key, result in point.coordinates.items():
        held = point.height_held if key == "height" else point.position_held
        entry[key] = _result(result) | {"held": bool(held)}
    if ellipse := point.ellipse:
        entry["ellipse"] = {
            "major": float(ellipse.major_m),
            "minor": float(ellipse.minor_m),
            "azimuth": float(ellipse.azimuth_rad / DEGREE % 180),
        }
    return entry


def _line(line: "Line") -> Json:
    return {
        "from": line.start,
        "to": line.end,
        "distance": _result(line.distance),
        "azimuth": _result(line.azimuth),
        "back_azimuth": _result(line.back_azimuth),
        "grid_bearing": _result(line.grid_bearing) if line.grid_bearing else None,
    }


def _variance(variance: "Variance | None") -> Json | None:
    return {"sigma0": float(variance.sigma0), "dof": int(variance.dof)} if variance else None


def _number(value: float | None, unit: float = 1.0) -> float | None:
    return None if value is None else float(value / unit)


def _observation(residual: "Residual") -> Json:
    return {
        "kind": residual.kind.value,
        "from": residual.start,
        "to": residual.end,
        "page": int(residual.page),
        "rows": [int(row) + 1 for row in residual.rows],
        "residual": _number(residual.residual, ARCSEC if residual.kind.is_angle else 1.0),
        "normalised": _number(residual.normalised),
        "redundancy": float(residual.redundancy),
        "flagged": bool(residual.flagged),
    }


def _closure(closure: "Closure") -> Json:
    return {
        "kind": closure.kind,
        "points": list(closure.points),
        "angular": _number(closure.angular_rad, ARCSEC),
        "linear": _number(closure.linear_m),
        "length": _number(closure.length_m),
    }
