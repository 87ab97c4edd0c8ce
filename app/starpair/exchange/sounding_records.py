"""The reduced soundings as plain records, and the datum that their positions are on."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from starpair.book.setup import Setup
from starpair.errors import InputError
from starpair.exchange.datum_shift import DatumShift
from starpair.notation.constants import Array
from starpair.reduction.coast.soundings import Soundings
from starpair.reduction.reducer import ReducedPage
from starpair.station.grid import Grid

Record = dict[str, Any]


def places_of(soundings: Soundings) -> Array:
    return np.column_stack([soundings.longitudes_deg, soundings.latitudes_deg])


class Frame:
    """Marks are on the book's own datum, and so are the soundings of a book that fixes any by its
    marks. In one that has only typed positions, they are a receiver's, on WGS 84."""

    def __init__(self, setup: Setup, every: Sequence[Soundings]) -> None:
        try:
            self.grid = Grid(setup.station.projection) if setup.station.projection else None
        except InputError as error:
            raise InputError(f"station: projection: {error}") from error
        self.shift = DatumShift(self.grid.epsg if self.grid else None, setup.network.ellipsoid)
        self.by_marks = any(soundings.triples for soundings in every)
        self._has_typed = any(soundings.has_typed_fixes for soundings in every)

    def on_wgs84(self, places_deg: Array) -> Array:
        return self.shift.to_wgs84(places_deg) if self.by_marks else places_deg

    def on_grid(self, places_deg: Array) -> Array:
        """Rows of easting and northing; NaN without a projection, or beyond its reach."""
        if self.grid is None:
            return np.full_like(places_deg, np.nan)
        own_deg = places_deg if self.by_marks else self.shift.from_wgs84(places_deg)
        found = self.grid.coordinates(own_deg)
        return np.where(np.isfinite(found), found, np.nan)

    def remarks(self) -> Iterator[str]:
        if self.shift.datum and not self.by_marks:
            yield (
                "The typed positions are taken to be on WGS 84, and carried to the grid's datum, "
                f"{self.shift.datum}, by the best shift that PROJ has at hand."
            )
        elif self.shift.datum and self._has_typed:
            yield (
                f"The typed positions are taken to be on {self.shift.datum}, as the marks are; "
                "if a receiver gave them on WGS 84, they may be hundreds of metres out."
            )


def sounding_records(page: ReducedPage, soundings: Soundings, frame: Frame) -> Iterator[Record]:
    """One for each entry of `soundings`, in degrees and metres. What is not known is None."""
    singles = {single.rows[0]: single.extra for single in page.reduction.singles}
    warnings = defaultdict(list)
    for notice in page.reduction.notices:
        if notice.table == "readings":
            warnings[notice.row].append(notice.message)
    places_deg = places_of(soundings)
    # Eight decimals of a degree are a millimetre.
    degrees, grid = places_deg.tolist(), frame.on_grid(places_deg).tolist()
    for k, row in enumerate(soundings.rows.tolist()):
        single = singles[row]
        yield {
            "page": soundings.page,
            "row": row + 1,
            "line": single["line"],
            "time": single["time"],
            "latitude": _number(degrees[k][1], 8),
            "longitude": _number(degrees[k][0], 8),
            **({"east": _number(grid[k][0]), "north": _number(grid[k][1])} if frame.grid else {}),
            "sounded": _number(soundings.sounded_m[k]),
            "reduction": _number(single.get("reduction")),
            "depth": _number(soundings.depths_m[k]),
            "depth_sigma": _number(single.get("depth_sigma")),
            "position_sigma": _number(single.get("position_sigma")),
            "relative_sigma": _number(soundings.position_sigmas_m[k]),
            "bottom": soundings.bottoms[k],
            "fix": bool(soundings.is_fix[k]),
            "doubtful": bool(soundings.doubtful[k]),
            "warnings": " | ".join(warnings.get(row, ())),
            "datum": soundings.datum,
            "simulated": page.setup.simulated,
        }


def _number(value: Any, decimals: int = 3) -> float | None:
    """Adding zero turns −0.0 into 0.0."""
    return None if value is None or math.isnan(value) else round(float(value), decimals) + 0.0
