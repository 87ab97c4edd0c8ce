"""Simulating a night from a script."""

import datetime as dt
from os import PathLike
from pathlib import Path
from typing import Any

from starpair.methods.registry import METHODS
from starpair.simulation.whole_night import save_simulated, simulated_night


def simulate_night(
    path: str | PathLike[str],
    *,
    method: str,
    latitude: float | str,
    longitude: float | str,
    date: dt.date | str,
    seed: int = 1,
    noise: bool = True,
    blunders: int = 0,
) -> dict[str, Any]:
    """Write a simulated book and return its truth, just as `starpair simulate --json` does.

    Angles are degrees or sexagesimal text, north and east positive. Raises InputError if an
    argument cannot be used or the file is some other book, and OSError if it cannot be written.
    """
    night = simulated_night(
        METHODS,
        method=method,
        latitude=latitude,
        longitude=longitude,
        date=date,
        seed=seed,
        noise=noise,
        blunders=blunders,
    )
    save_simulated(night.book, Path(path))
    return night.truth
