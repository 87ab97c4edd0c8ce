"""A geodetic azimuth as a bearing on a map projection, through pyproj."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from starpair.errors import InputError
from starpair.notation.constants import TAU, centred
from starpair.notation.numbers import quoted
from starpair.sky.horizon import Site

_STEP_M = 20.0
_EAST_NORTH = {"east": (1, 0), "west": (-1, 0), "north": (0, 1), "south": (0, -1)}


@dataclass(frozen=True)
class GridBearing:
    """From grid north, clockwise, also on projections whose axes point south and west."""

    projection: str
    bearing_rad: float
    convergence_rad: float  # geodetic azimuth minus the grid bearing of its first step
    chord_rad: float  # added for the straight line to the mark, if its distance is known
    outside: bool  # the station is not in the area that the projection is meant for


@lru_cache(maxsize=8)
def _projection(code: str) -> tuple[Any, Any]:
    import pyproj

    match = re.fullmatch(r"(?:epsg[: ]*)?([0-9]{4,6})", code.strip().lower())
    try:
        crs = pyproj.CRS.from_epsg(int(match[1])) if match else None
        if crs is not None and crs.is_projected:
            crs = crs.to_2d()
            return crs, pyproj.Transformer.from_crs(crs.geodetic_crs, crs)
    except pyproj.exceptions.ProjError:
        pass
    raise InputError(
        f"{quoted(code)} is not the EPSG code of a map projection that PROJ can compute"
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
    meridian = crs.prime_meridian
    zero_rad = meridian.longitude * meridian.unit_conversion_factor
    axes = [_EAST_NORTH.get(axis.direction, (0, 1)) for axis in crs.axis_info[:2]]
    # At the poles, both axes are said to run along meridians.
    if abs(axes[0][0]) == abs(axes[1][0]):
        axes = [(1, 0), (0, 1)] if crs.axis_info[0].name == "Easting" else [(0, 1), (1, 0)]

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
    area = crs.area_of_use
    inside = area is None or (
        area.south <= latitude <= area.north
        and (
            (longitude - area.west) % 360 <= (area.east - area.west) % 360
            or area.east - area.west == 360
        )
    )
    name = f"{crs.name} (EPSG {code.strip().upper().removeprefix('EPSG').strip(': ')})"
    return GridBearing(
        name, chord, centred(azimuth_rad - tangent), centred(chord - tangent), not inside
    )
