"""Putting a newer IERS table in place, from a file or a download. A failure changes nothing."""

import datetime as dt
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import astropy_iers_data
import numpy as np

from starpair.atomic_write import SaveError, write_atomically
from starpair.errors import InputError
from starpair.notation.text import LARGEST_FILE_BYTES, decode, read_bytes
from starpair.sky import earth
from starpair.sky.instants import moment_of

ADDRESS: str = astropy_iers_data.IERS_A_URL
TIMEOUT_S = 20.0
_USUAL_SIZE_BYTES = 4_000_000  # for the progress bar, if the server names no length


class Coverage(NamedTuple):
    """The days for which the tables have values; `updated` if a user's file is among them."""

    first: dt.date
    last_measured: dt.date
    last_predicted: dt.date
    updated: bool


def coverage() -> Coverage:
    table = earth.table()
    first, measured, last = map(_date, (table.first_mjd, *_reach(table)))
    return Coverage(first, measured, last, earth.installed_path().exists())


def install_file(path: Path) -> Coverage:
    try:
        content = read_bytes(path)
    except InputError as error:
        raise InputError(f"{path.name} {error}") from error
    return install(content, path.name)


def install(content: bytes, name: str = "the download") -> Coverage:
    """Use this table from now on. Raises InputError if it is none, or no better than ours."""
    try:
        content = decode(content).encode("ascii", "replace")
        _check(earth.parse_table(content))
    except InputError as error:
        raise InputError(f"{name} {error}") from error
    path = earth.installed_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)
    except SaveError as error:
        raise InputError(f"{name} is not kept, since {error}") from error
    except OSError as error:
        raise InputError(f"{name} cannot be kept in {path.parent}: {error.strerror}") from error
    earth.table.cache_clear()
    return coverage()


def uninstall() -> Coverage:
    """Go back to the tables that came with the program."""
    try:
        earth.installed_path().unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"the loaded table cannot be removed: {error.strerror}") from error
    earth.table.cache_clear()
    return coverage()


def download(address: str, progress: Callable[[float], None] = lambda _: None) -> bytes:
    """The file at an address, for `install`. `progress` may raise to break off."""
    from http.client import HTTPException  # slow to import, and seldom wanted
    from urllib.request import urlopen

    if not address.lower().startswith(("http://", "https://")):
        raise InputError("the address must begin with https:// or http://")
    content = bytearray()
    try:
        with urlopen(address, timeout=TIMEOUT_S) as response:
            expected = response.length or 0
            while max(expected, len(content)) <= LARGEST_FILE_BYTES:
                progress(min(len(content) / (expected or _USUAL_SIZE_BYTES), 1.0))
                if not (piece := response.read1(65536)):
                    break
                content += piece
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(f"the download failed: {getattr(error, 'reason', error)}") from error
    if max(expected, len(content)) > LARGEST_FILE_BYTES:
        raise InputError(f"the download is larger than {LARGEST_FILE_BYTES // 10**6} MB")
    if len(content) < expected:
        raise InputError("the download failed: the connection broke off")
    return bytes(content)


def _check(newer: earth.Table) -> None:
    """Refuse a table that is absurd, brings nothing new, or leaves a gap after the shipped ones.

    It replaces any file loaded earlier, which therefore cannot fill the gap.
    """
    days = newer.columns[0]
    if not np.isfinite(newer.columns).all() or not 0 < days[0] < days[-1] < 100_000:
        raise InputError("has impossible dates or values")
    shipped = earth.parse_table(Path(astropy_iers_data.IERS_A_FILE).read_bytes())
    if newer.first_mjd > shipped.last_measured_mjd + 1:
        raise InputError(
            f"begins on {_date(newer.first_mjd)}, which leaves a gap after "
            f"{_date(shipped.last_measured_mjd)}; take the complete file, finals2000A.all"
        )
    if _reach(shipped.overlaid(newer)) <= _reach(earth.table()):
        raise InputError("holds nothing newer than the tables in use")


def _reach(table: earth.Table) -> tuple[float, float]:
    return table.last_measured_mjd, table.last_mjd


def _date(mjd: float) -> dt.date:
    return moment_of(mjd).date()
