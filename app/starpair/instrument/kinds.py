"""Kinds of instrument, with the constants and errors that are usual for each.

The values are round figures for planning and practice, in the book's keys and units.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from starpair.notation.constants import ARCSEC

# These enter a result and differ from one instrument to the next. All are in arcseconds.
_TO_BE_MEASURED = ("level_value", "striding_level_value", "threads")
FIVE_THREADS_ARCSEC = [-180.0, -90.0, 0.0, 90.0, 180.0]
_TOTAL_STATION_ACCURACIES_ARCSEC = (0.5, 1, 2, 3, 5, 10)


@dataclass(frozen=True)
class InstrumentKind:
    """`values` are filled in when it is chosen; `asks` are the keys worth showing for it."""

    title: str
    values: Mapping[str, Any]
    asks: tuple[str, ...]


def _total_station(accuracy_arcsec: float) -> InstrumentKind:
    return InstrumentKind(
        f"Total station, {accuracy_arcsec:g}″",
        {"precision": accuracy_arcsec, "levelling": "compensator", "magnification": 30},
        ("circle_unit",),
    )


KINDS = {
    **{f"total-station-{a:g}": _total_station(a) for a in _TOTAL_STATION_ACCURACIES_ARCSEC},
    "theodolite": InstrumentKind(
        "Optical theodolite",
        {"precision": 2, "levelling": "index", "magnification": 30},
        ("circle_unit", "precision", "levelling", "vertical_zero"),
    ),
    "universal": InstrumentKind(
        "Universal theodolite",
        {
            "precision": 1,
            "levelling": "plate",
            "magnification": 45,
            "level_value": 3.0,
            "striding_level_value": 3.0,
            "threads": FIVE_THREADS_ARCSEC,
        },
        ("circle_unit", "microscopes", "level_value", "striding_level_value", "threads"),
    ),
    "transit": InstrumentKind(
        "Transit instrument",
        {
            "precision": 60,  # it has only setting circles
            "levelling": "plate",
            "magnification": 86,
            "level_value": 1.5,
            "striding_level_value": 1.5,
        },
        ("level_value", "striding_level_value", "micrometer_value", "contact_width"),
    ),
    "finder-prism": InstrumentKind(
        "Meridian finder",
        {"precision": 6, "levelling": "plate", "magnification": 30},  # its theodolite's
        ("circle_unit", "precision"),
    ),
}


def kind_changes(key: str, table: Mapping[str, Any]) -> dict[str, Any]:
    """The changes that make a raw [instrument] table one of this kind. What the former kind
    filled in gives way; what the observer typed stays."""
    former = KINDS.get(str(table.get("kind")))
    filled = [k for k, value in (former.values if former else {}).items() if table.get(k) == value]
    if key.startswith("total-station"):  # chosen by its precision
        filled.append("precision")
    new = {k: value for k, value in KINDS[key].values.items() if k in filled or k not in table}
    typical = ", ".join(k for k in _TO_BE_MEASURED if k in new)
    return dict.fromkeys(filled) | {"kind": key, **new, "typical": typical or None}


def still_typical(values: Mapping[str, Any]) -> tuple[str, ...]:
    """Of a table that has been read: the constants marked as typical that nobody has changed."""
    usual = KINDS[values["kind"]].values if values["kind"] else {}

    def unchanged(key: str) -> bool:
        own_rad, usual_rad = np.ravel(values[key] or ()), np.ravel(usual[key]) * ARCSEC
        return own_rad.shape == usual_rad.shape and np.allclose(own_rad, usual_rad, atol=0)

    marked = (key for key in _TO_BE_MEASURED if key in values["typical"] and key in usual)
    return tuple(filter(unchanged, marked))
