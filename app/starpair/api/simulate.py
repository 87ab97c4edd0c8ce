"""Simulating a night from a script."""

import datetime as dt
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from starpair.api.astropy_arguments import night_of, position
from starpair.methods.registry import METHODS
from starpair.simulation.whole_night import save_simulated, simulated_night

if TYPE_CHECKING:
    from astropy.coordinates import EarthLocation
    from astropy.time import Time
    from astropy.units import Quantity


def simulate_night(
    path: str | PathLike[str],
    *,
    method: str,
    latitude: "float | str | Quantity | None" = None,
    longitude: "float | str | Quantity | None" = None,
    date: "dt.date | str | Time",
    seed: int = 1,
    noise: bool = True,
    blunders: int = 0,
    location: "EarthLocation | None" = None,
) -> dict[str, Any]:
    """Write a simulated book and return its truth, just as `starpair simulate --json` does.

    Angles are degrees or sexagesimal text, north and east positive. Raises InputError if an
    argument cannot be used or the file is some other book, and OSError if it cannot be written.
    astropy's angles and times are taken too, and `location` stands for both coordinates.
    """
    where = position(latitude, longitude, location)
    night = simulated_night(
        METHODS,
        method=method,
        latitude=where.latitude,
        longitude=where.longitude,
        height=where.height_m,
        date=night_of(date, where),
        seed=seed,
        noise=noise,
        blunders=blunders,
    )
    book = night.book
    if where.geodetic:  # the simulated plumb line has no deflection
        geodetic = {"geodetic.latitude": where.latitude, "geodetic.longitude": where.longitude}
        book = book.updated(("station",), geodetic)
    save_simulated(book, Path(path))
    return night.truth
