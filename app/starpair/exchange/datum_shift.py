"""Between a book's own latitudes and longitudes and those of WGS 84."""

import math

import numpy as np

from starpair.notation.constants import Array, centred
from starpair.station.grid import prime_meridian_rad

_WGS84_EPSG = 4326


class DatumShift:
    """Places are rows of longitude and latitude, in degrees. `epsg` is the book's projection, if it
    has one. `datum` is the name of its datum unless that is WGS 84, and `remark` what must be said
    of a file that was carried to WGS 84."""

    def __init__(self, epsg: int | None, ellipsoid: str | None) -> None:
        self.datum = self.remark = ""
        if epsg is None:
            if ellipsoid and ellipsoid.upper() != "WGS84":
                self.remark = (
                    f"The ellipsoid {ellipsoid} names no datum, so latitudes and longitudes are "
                    "written unchanged; they may lie hundreds of metres from those of WGS 84."
                )
            return
        from pyproj import CRS, Transformer

        datum = CRS.from_epsg(epsg).geodetic_crs
        if datum is None or datum.to_epsg() == _WGS84_EPSG:
            return
        self.datum = datum.name
        self.remark = (
            f"Carried from {datum.name} to WGS 84 by the best shift that PROJ has at hand: "
            "commonly good to some metres, and none at all where it knows of none."
        )
        self._transformer = Transformer.from_crs(datum, _WGS84_EPSG, always_xy=True)
        # A few datums count in gon, or from a meridian of their own.
        self._unit_deg = math.degrees(datum.axis_info[0].unit_conversion_factor)
        self._zero_deg = np.array([math.degrees(prime_meridian_rad(datum)), 0.0])

    def to_wgs84(self, places_deg: Array) -> Array:
        if not self.datum:
            return places_deg
        own = (places_deg - self._zero_deg) / self._unit_deg
        return _folded(np.column_stack(self._transformer.transform(*own.T.tolist())))

    def from_wgs84(self, places_deg: Array) -> Array:
        if not self.datum:
            return places_deg
        longitudes_deg, latitudes_deg = places_deg.T.tolist()
        own = self._transformer.transform(longitudes_deg, latitudes_deg, direction="INVERSE")
        return _folded(np.column_stack(own) * self._unit_deg + self._zero_deg)


def _folded(places_deg: Array) -> Array:
    """Within ±180°, and NaN where PROJ failed."""
    longitudes_deg, latitudes_deg = np.where(np.isfinite(places_deg), places_deg, np.nan).T
    return np.column_stack([centred(longitudes_deg, 360), latitudes_deg])
