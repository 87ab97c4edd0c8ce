"""Bearings and coordinates on a map projection, through pyproj."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from starpair.errors import InputError
from starpair.notation.constants import TAU, Array, centred
from starpair.notation.numbers import quoted
from starpair.sky.horizon import Site

_STEP_M = 20.0
OVERLAP_DEG = 3.0  # a zone is often carried on into half of the next one
_EAST_NORTH = {"east": (1, 0), "west": (-1, 0), "north": (0, 1), "south": (0, -1)}


@dataclass(frozen=True)
class GridBearing:
    """From grid north, clockwise, also on projections whose axes point south and west."""

    projection: str
    bearing_rad: float
    convergence_rad: float  # geodetic azimuth minus the grid bearing of its first step
    chord_rad: float  # added for the straight line to the mark, if its distance is known
    outside: bool  # the station is not in the area that the projection is meant for


def _epsg_number(code: str) -> int | None:
    """A UTM zone is that of WGS 84; its letter is the hemisphere, not a band of latitude."""
    text = code.strip().lower()
    if utm := re.fullmatch(r"utm ?(?:zone )?([0-9]{1,2}) ?(n|s|north|south)", text):
        zone = int(utm[1])
        return (32600 if utm[2][0] == "n" else 32700) + zone if 1 <= zone <= 60 else None
    match = re.fullmatch(r"(?:epsg[: ]*)?([0-9]{4,6})", text)
    return int(match[1]) if match else None


def utm_zone(site: Site) -> str:
    """The regular 6° zone; the wider ones of Norway and Svalbard are not offered."""
    zone = int((math.degrees(site.longitude_rad) + 180) % 360 // 6) + 1
    return f"UTM {zone}{'S' if site.latitude_rad < 0 else 'N'}"


@lru_cache(maxsize=8)
def _projection(code: str) -> tuple[Any, Any]:
    import pyproj

    number = _epsg_number(code)
    try:
        crs = pyproj.CRS.from_epsg(number) if number else None
        if crs is not None and crs.is_projected:
            crs = crs.to_2d()
            return crs, pyproj.Transformer.from_crs(crs.geodetic_crs, crs)
    except pyproj.exceptions.ProjError:
        pass
    raise InputError(
        f"{quoted(code)} is not the EPSG code of a map projection that PROJ can compute, "
        "nor a UTM zone with its hemisphere, as in UTM 32N"
    )


def grid_bearing(
    code: str, geodetic: Site, azimuth_rad: float, distance_m: float | None
) -> GridBearing:
    """The grid bearing of a geodetic azimuth: azimuth − convergence + arc-to-chord correction.

    No series is used: PROJ lays the geodesic out on the ellipsoid and projects points of it.
    The position is taken to be in the projection's own datum; no datum is transformed, and the
    mark's height is neglected.
    """
    crs, transformer = _projection(code)
    longitude, latitude = math.degrees(geodetic.longitude_rad), math.degrees(geodetic.latitude_rad)
    zero_rad, axes = prime_meridian_rad(crs), _axes(crs)

    def on_grid(along_m: float) -> complex:
        east, north, _ = crs.get_geod().fwd(longitude, latitude, math.degrees(azimuth_rad), along_m)
        angles = {"east": centred(math.radians(east) - zero_rad), "north": math.radians(north)}
        inputs = [
            angles[a.direction] / a.unit_conversion_factor for a in crs.geodetic_crs.axis_info[:2]
        ]
        return sum(
            (
                v * complex(n, e)
                for v, (e, n) in zip(transformer.transform(*inputs), axes, strict=True)
            ),
            0j,
        )

    def bearing(start_m: float, end_m: float) -> float:
        line = on_grid(end_m) - on_grid(start_m)
        if not math.isfinite(abs(line)):
            raise InputError(f"the station lies beyond the reach of {crs.name}")
        return math.atan2(line.imag, line.real) % TAU

    tangent = bearing(-_STEP_M, _STEP_M)
    chord = bearing(0.0, distance_m) if distance_m else tangent
    return GridBearing(
        projection_name(code),
        chord,
        centred(azimuth_rad - tangent),
        centred(chord - tangent),
        not covers(code, geodetic),
    )


def projection_name(code: str) -> str:
    return f"{_projection(code)[0].name} (EPSG {_epsg_number(code)})"


def covers(code: str, site: Site, margin_deg: float = 0.0) -> bool:
    """Whether a place lies in the area that the projection is meant for."""
    area = _projection(code)[0].area_of_use
    if area is None:
        return True
    longitude, latitude = math.degrees(site.longitude_rad), math.degrees(site.latitude_rad)
    width_deg = (area.east - area.west) % 360 or 360
    return bool(
        area.south - margin_deg <= latitude <= area.north + margin_deg
        and (longitude - area.west + margin_deg) % 360 <= width_deg + 2 * margin_deg
    )


def grid_position(code: str, easting: float, northing: float) -> Site:
    """The place of grid coordinates, in the projection's own unit and datum. On a grid whose
    axes point west and south, they are the westing and the southing."""
    crs, transformer = _projection(code)
    inputs = [easting if east else northing for east, _ in _axes(crs)]
    outputs = transformer.transform(*inputs, direction="INVERSE")
    angles = {
        axis.direction: value * axis.unit_conversion_factor
        for axis, value in zip(crs.geodetic_crs.axis_info[:2], outputs, strict=True)
    }
    if all(map(math.isfinite, outputs)):
        site = Site(angles["north"], centred(angles["east"] + prime_meridian_rad(crs)), 0.0)
        if covers(code, site, OVERLAP_DEG):
            return site
    raise InputError(f"this lies outside the area of {crs.name}; are the two coordinates swapped?")


def prime_meridian_rad(crs: Any) -> float:
    return float(crs.prime_meridian.longitude * crs.prime_meridian.unit_conversion_factor)


def _axes(crs: Any) -> list[tuple[int, int]]:
    """How far east and north each of the grid's two axes points."""
    axes = [_EAST_NORTH.get(axis.direction, (0, 1)) for axis in crs.axis_info[:2]]
    # At the poles, both axes are said to run along meridians.
    if abs(axes[0][0]) == abs(axes[1][0]):
        return [(1, 0), (0, 1)] if crs.axis_info[0].name == "Easting" else [(0, 1), (1, 0)]
    return axes


class Grid:
    """A projection, for many points at once. Coordinates are as `grid_position` takes them."""

    def __init__(self, code: str) -> None:
        self._crs, self._transformer = _projection(code)
        self.code, self.name, self.epsg = code, projection_name(code), _epsg_number(code)
        self.geod = self._crs.get_geod()
        axis, axes = self._crs.axis_info[0], _axes(self._crs)
        self.unit_m = float(axis.unit_conversion_factor)
        self.unit = "ft" if "foot" in axis.unit_name else axis.unit_name.replace("metre", "m")
        # -1 for a westing or a southing
        self.signs = np.sum(axes, axis=0)
        self._order = [0, 1] if axes[0][0] else [1, 0]

    def coordinates(self, places_deg: Array) -> Array:
        """Rows of easting and northing, from rows of longitude and latitude."""
        east, north = np.radians(places_deg).T
        angles = {"east": centred(east - prime_meridian_rad(self._crs)), "north": north}
        axes = self._crs.geodetic_crs.axis_info[:2]
        inputs = [(angles[a.direction] / a.unit_conversion_factor).tolist() for a in axes]
        return np.column_stack(self._transformer.transform(*inputs))[:, self._order]

    def places(self, coordinates: Array) -> Array:
        """The reverse of `coordinates`; nan for a point outside the projection's area."""
        inputs = coordinates[:, self._order].T.tolist()
        outputs = self._transformer.transform(*inputs, direction="INVERSE")
        angles = {
            axis.direction: np.nan_to_num(values, posinf=np.nan) * axis.unit_conversion_factor
            for axis, values in zip(self._crs.geodetic_crs.axis_info[:2], outputs, strict=True)
        }
        east = centred(angles["east"] + prime_meridian_rad(self._crs))
        places = np.degrees(np.column_stack([east, angles["north"]]))
        # Points of one survey lie close together, so each tenth of a degree is tried once.
        cells, cell_of = np.unique(places.round(1), axis=0, return_inverse=True)
        inside = [covers(self.code, Site(n, e, 0.0), OVERLAP_DEG) for e, n in np.radians(cells)]
        return np.where(np.array(inside, bool)[cell_of.reshape(-1, 1)], places, np.nan)
