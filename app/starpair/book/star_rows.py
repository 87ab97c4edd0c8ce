"""The book's [stars] table: the user's own stars, a row each."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from starpair.errors import InputError, Notice
from starpair.notation.angles import parse_latitude, parse_right_ascension
from starpair.notation.constants import DEGREE
from starpair.notation.numbers import parse_number, quoted
from starpair.sky.own_stars import OwnStar
from starpair.sky.star_list import CATALOGUE_STARS, StarList

MOST_STARS = 5000
LONGEST_NAME = 60
# Errors that count where a row states none. They are estimates on the safe side, in mas and mas
# a year: a catalogue from before Gaia, and the motion and parallax of a star of the 6th magnitude.
UNSTATED_SIGMA_MAS = 50.0
UNSTATED_PM_SIGMA_MAS = 2.5
UNKNOWN_MOTION_MAS = 100.0
UNKNOWN_PARALLAX_MAS = 10.0
# Barnard's star moves 10 400 mas a year, and the nearest star has a parallax of 768 mas.
_RANGES = {
    "epoch": (1800, 2200),
    "pm_ra": (-11_000, 11_000),
    "pm_dec": (-11_000, 11_000),
    "parallax": (-100, 800),
    "radial_velocity": (-2000, 2000),
    "magnitude": (-2, 30),
    "sigma": (0, 1e7),
    "pm_sigma": (0, 11_000),
}
_REQUIRED = ("name", "ra", "dec", "epoch", "magnitude")
_MOST_NOTICES = 10


def read_star(row: Any) -> OwnStar:
    """An unknown key is refused, since a misspelt motion would otherwise count as none."""
    if not isinstance(row, dict):
        raise InputError("is not a table of keys and values in { }")
    if unknown := [key for key in row if key not in _RANGES and key not in _REQUIRED]:
        raise InputError(f"has the unknown key {quoted(unknown[0])}")
    if missing := [key for key in _REQUIRED if key not in row]:
        raise InputError(f"lacks {', '.join(missing)}")
    if ("pm_ra" in row) != ("pm_dec" in row):
        raise InputError("needs both pm_ra and pm_dec, or neither")
    name = " ".join(str(row["name"]).split())
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise InputError(f"needs a name of 1 to {LONGEST_NAME} printable characters")
    values = {key: _number(key, row[key]) for key in _RANGES if key in row}
    ra, dec = row["ra"], row["dec"]
    # Plain degrees are the usual case, and need no parser.
    plain = type(ra) is float and type(dec) is float and 0 <= ra <= 360 and abs(dec) <= 90
    parallax_sigma_mas = 0.0 if "parallax" in values else UNKNOWN_PARALLAX_MAS
    drift_mas = values.get("pm_sigma", UNSTATED_PM_SIGMA_MAS)
    return OwnStar(
        name=name,
        ra_rad=ra * DEGREE if plain else parse_right_ascension(ra),
        dec_rad=dec * DEGREE if plain else parse_latitude(dec),
        epoch=values["epoch"],
        pm_ra_mas=values.get("pm_ra", 0.0),
        pm_dec_mas=values.get("pm_dec", 0.0),
        parallax_mas=max(values.get("parallax", 0.0), 0.0),  # a negative one is noise
        radial_km_s=values.get("radial_velocity"),
        magnitude=values["magnitude"],
        sigma_mas=math.hypot(values.get("sigma", UNSTATED_SIGMA_MAS), parallax_sigma_mas),
        drift_mas=drift_mas if "pm_ra" in values else UNKNOWN_MOTION_MAS,
    )


def _number(key: str, raw: Any) -> float:
    value, (lowest, highest) = raw if type(raw) is float else parse_number(raw), _RANGES[key]
    if not lowest <= value <= highest:
        raise InputError(f"{key} {value:g} is not between {lowest:g} and {highest:g}")
    return value


@dataclass(frozen=True, eq=False)
class _Same:
    """A table as a key for the cache. Edits elsewhere in a book leave it the very same object."""

    table: Any

    def __hash__(self) -> int:
        return id(self.table)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.table is self.table


def book_stars(head: Mapping[str, Any]) -> tuple[StarList, tuple[Notice, ...]]:
    """The stars that a book can name, and why any of its own were left out."""
    return _read(_Same(head["stars"])) if "stars" in head else (CATALOGUE_STARS, ())


@lru_cache(maxsize=8)
def _read(key: _Same) -> tuple[StarList, tuple[Notice, ...]]:
    table, own, troubles = key.table, [], []
    rows = table.get("list") if isinstance(table, dict) else None
    if not isinstance(rows, list) or len(rows) > MOST_STARS:
        message = f"stars: the table needs list = [ … ] with at most {MOST_STARS} rows"
        return CATALOGUE_STARS, (Notice.error("bad-value", message, table="stars"),)
    if unknown := sorted(table.keys() - {"list", "source"}):
        troubles.append(f"the key {quoted(unknown[0])} is unknown, so every star")
        rows = []
    for number, row in enumerate(rows, 1):
        try:
            own.append(read_star(row))
        except InputError as error:
            troubles.append(f"row {number}: {error}; it")
    stars = StarList(own, str(table.get("source", "")))
    troubles += [f"{reason}; it" for reason in stars.refused]
    messages = [f"stars: {trouble} is left out" for trouble in troubles[:_MOST_NOTICES]]
    if len(troubles) > _MOST_NOTICES:
        messages.append(f"stars: {len(troubles) - _MOST_NOTICES} more are left out")
    return stars, tuple(Notice.error("bad-value", text, table="stars") for text in messages)
