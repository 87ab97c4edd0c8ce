"""The network's points as GeoJSON, whose positions are always longitude and latitude on WGS 84."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from starpair.errors import InputError
from starpair.exchange.export_files import json_text
from starpair.station.grid import prime_meridian_rad
from starpair.station.network.results import Network, Surface

_Shift = Callable[[float, float], tuple[float, ...]]
_WGS84_EPSG = 4326
_NO_PLACE = {
    Surface.PLANE: "the network is plane, with no place on the Earth; name `station.projection`",
    Surface.LOCAL: "the network is local, with no place on the Earth; hold a point's position",
}


def geojson_text(
    network: Network,
    ellipsoid: str | None,
    records: Mapping[str, Mapping[str, Any]],
    remarks: Sequence[str],
) -> tuple[str, list[str]]:
    """`records` are each point's properties, which keep the book's own coordinates. The height is
    only among those, since GeoJSON's third coordinate would be above the ellipsoid."""
    if network.surface in _NO_PLACE:
        cause = _NO_PLACE[network.surface]
        raise InputError(f"GeoJSON needs latitudes and longitudes, but {cause}, or use CSV or DXF")
    shift, remark = _to_wgs84(network, ellipsoid)
    features = []
    for name, record in records.items():
        if "latitude" not in record:
            continue
        place = [round(each, 10) for each in shift(record["longitude"], record["latitude"])]
        if not all(map(math.isfinite, place)):
            raise InputError(f"{name} cannot be carried from {network.projection} to WGS 84")
        geometry = {"type": "Point", "coordinates": place}
        features.append({"type": "Feature", "geometry": geometry, "properties": record})
    remarks = [*remarks, remark] if remark else list(remarks)
    about = {"datum": network.datum, "remarks": remarks}
    return json_text({"type": "FeatureCollection", **about, "features": features}), remarks


def _unchanged(longitude_deg: float, latitude_deg: float) -> tuple[float, float]:
    return longitude_deg, latitude_deg


def _to_wgs84(network: Network, ellipsoid: str | None) -> tuple[_Shift, str]:
    """The step from the network's degrees to those of WGS 84, and what must be said of it."""
    if network.epsg is None:
        if ellipsoid is None or ellipsoid.upper() == "WGS84":
            return _unchanged, ""
        return _unchanged, (
            f"The ellipsoid {ellipsoid} names no datum, so latitudes and longitudes are "
            "written unchanged; they may lie hundreds of metres from those of WGS 84."
        )
    from pyproj import CRS, Transformer

    datum = CRS.from_epsg(network.epsg).geodetic_crs
    if datum is None or datum.to_epsg() == _WGS84_EPSG:
        return _unchanged, ""
    transformer = Transformer.from_crs(datum, _WGS84_EPSG, always_xy=True)
    # A few datums count in gon, or from a meridian of their own.
    unit_deg = math.degrees(datum.axis_info[0].unit_conversion_factor)
    zero_deg = math.degrees(prime_meridian_rad(datum))

    def shift(longitude_deg: float, latitude_deg: float) -> tuple[float, ...]:
        own = (longitude_deg - zero_deg) / unit_deg, latitude_deg / unit_deg
        return tuple(transformer.transform(*own))

    return shift, (
        f"Carried from {datum.name} to WGS 84 by the best shift that PROJ has at hand: commonly "
        "good to some metres, and none at all where it knows of none."
    )
