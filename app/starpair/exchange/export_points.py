"""The network's points as CSV, GeoJSON or DXF."""

from typing import Any

from starpair.errors import InputError
from starpair.exchange.export_dxf import dxf_bytes
from starpair.exchange.export_files import Exported, csv_text, number_cell
from starpair.exchange.export_geojson import geojson_text
from starpair.notation.constants import DEGREE
from starpair.station.book_reduction import BookReduction
from starpair.station.network.results import Network, Point

_COLUMNS = (
    "name", "latitude", "longitude", "east", "north", "height",
    "sigma_east", "sigma_north", "sigma_height", "ellipse_major", "ellipse_minor",
    "ellipse_azimuth", "position_held", "height_held", "flagged", "lacks", "simulated",
)  # fmt: skip


def exported_points(reduced: BookReduction, format: str) -> Exported:
    network = reduced.network
    if network is None or not network.points:
        raise InputError("it has no survey pages or points, so there are no points to export")
    flagged = {
        name
        for each in network.residuals
        if each.flagged
        for name in (each.start, each.end, each.backsight)
    }
    records = {
        point.name: _record(point)
        | {"flagged": point.name in flagged, "simulated": reduced.setup.simulated}
        for point in network.points.values()
    }
    remarks = ["Flagged observations count in these coordinates."] if flagged else []
    if format == "csv":
        rows = [[number_cell(record.get(key)) for key in _COLUMNS] for record in records.values()]
        return Exported(csv_text([_COLUMNS, *rows]), remarks)
    if format not in ("geojson", "dxf"):
        raise InputError(f"points are written as csv, geojson or dxf, not as {format}")
    remarks += _left_out(network)
    if format == "dxf":
        return Exported(*dxf_bytes(network, remarks))
    ellipsoid = reduced.setup.network.ellipsoid
    return Exported(*geojson_text(network, ellipsoid, records, remarks))


def _left_out(network: Network) -> list[str]:
    unplaced = [point.name for point in network.points.values() if point.plan_m is None]
    if len(unplaced) == len(network.points):
        raise InputError("no point has a position; export the heights as CSV")
    return [f"Left out, for want of a position: {', '.join(unplaced)}."] if unplaced else []


def _record(point: Point) -> dict[str, Any]:
    """In degrees and metres."""
    record: dict[str, Any] = {"name": point.name}
    record |= {key: r.quantity.number(r.value) for key, r in point.coordinates.items()}
    record["sigma_east"], record["sigma_north"] = point.sigmas_m
    if height := point.coordinates.get("height"):
        record["sigma_height"] = height.total_sigma
    if ellipse := point.ellipse:
        record["ellipse_major"], record["ellipse_minor"] = ellipse.major_m, ellipse.minor_m
        record["ellipse_azimuth"] = ellipse.azimuth_rad / DEGREE % 180
    held = {"position_held": bool(point.position_held), "height_held": bool(point.height_held)}
    return record | held | {"lacks": point.lacks}
