"""GeoJSON (RFC 7946), whose positions are always longitude and latitude on WGS 84."""

import itertools
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from starpair.errors import InputError
from starpair.exchange.datum_shift import DatumShift
from starpair.notation.constants import Array, centred
from starpair.station.network.results import Network, Surface

Feature = dict[str, Any]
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
    shift = DatumShift(network.epsg, ellipsoid)
    features = []
    for name, record in records.items():
        if "latitude" not in record:
            continue
        (place,) = shift.to_wgs84(np.array([[record["longitude"], record["latitude"]]]))
        if not np.isfinite(place).all():
            raise InputError(f"{name} cannot be carried from {network.projection} to WGS 84")
        features.append(point_feature(place.round(10).tolist(), record))
    remarks = [*remarks, shift.remark] if shift.remark else list(remarks)
    return collection_text({"datum": network.datum, "remarks": remarks}, features), remarks


def collection_text(about: Mapping[str, Any], features: Iterable[Feature]) -> str:
    """A feature to a line, which keeps a large file small and quick to write."""
    head = json.dumps({"type": "FeatureCollection", **about}, ensure_ascii=False)
    lines = ",\n".join(json.dumps(each, ensure_ascii=False, allow_nan=False) for each in features)
    return f'{head.removesuffix("}")}, "features": [\n{lines}\n]}}\n'


def point_feature(place_deg: Sequence[float], properties: Mapping[str, Any]) -> Feature:
    return _feature("Point", place_deg, properties)


def line_feature(places_deg: Array, properties: Mapping[str, Any]) -> Feature | None:
    """Cut where it crosses 180° (§ 3.1.9), lest a map draw it round the Earth. Places that are
    NaN are passed over. None if no two places differ."""
    places = places_deg[~np.isnan(places_deg).any(1)].round(8).tolist()
    parts = [places[:1]]
    for (longitude, latitude), after in itertools.pairwise(places):
        if abs(after[0] - longitude) > 180:
            edge, step = math.copysign(180, longitude), centred(after[0] - longitude, 360)
            share = (edge - longitude) / step if step else 0.0
            crossing = round(latitude + share * (after[1] - latitude), 8)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append(after)
    unrepeated = ([place for place, _ in itertools.groupby(part)] for part in parts)
    parts = [part for part in unrepeated if len(part) > 1]
    if len(parts) > 1:
        return _feature("MultiLineString", parts, properties)
    return _feature("LineString", parts[0], properties) if parts else None


def _feature(kind: str, coordinates: Any, properties: Mapping[str, Any]) -> Feature:
    geometry = {"type": kind, "coordinates": coordinates}
    finite = {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in properties.items()
    }
    return {"type": "Feature", "geometry": geometry, "properties": finite}
