"""The positions in which a sensor is read, and means in which each counts equally."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from starpair.adjustment.means import balanced_weights
from starpair.errors import InputError, Notice
from starpair.notation import kinds
from starpair.notation.constants import TAU, Array, centred
from starpair.notation.printing import Units
from starpair.reduction.page import Page, Row

HALF_TURN = TAU / 2
# Where the telescope looks, and then where the sensor lies on it.
FLUXGATE_DECLINATION = ("east up", "west up", "east down", "west down")
FLUXGATE_DIP = ("north up", "south down", "north down", "south up")
FLUXGATE = (*FLUXGATE_DECLINATION, *FLUXGATE_DIP)
NEEDLE_DECLINATION = ("erect", "inverted")
# The needle's end A, the side of the circle, and the needle's lettering.
NEEDLE_DIP = tuple(
    f"A {end} {side} {lettering}"
    for end in ("down", "up")
    for side, lettering in (("west", "out"), ("east", "out"), ("east", "in"), ("west", "in"))
)
NEEDLE = (*NEEDLE_DECLINATION, *NEEDLE_DIP)
_INITIALS = {"".join(word[0] for word in name.split()): name for name in FLUXGATE}
KIND = replace(
    kinds.choice((*FLUXGATE, *NEEDLE), _INITIALS),
    hint="east up, north down and so on; erect or inverted; A up east out and so on",
)


def written_in(raw_row: Mapping[str, Any]) -> str | None:
    """The position that a row of the book names, however it is abbreviated."""
    try:
        return str(KIND.read(raw_row.get("position", ""), Units()))
    except InputError:
        return None


def rows_in(page: Page, names: Sequence[str]) -> list[Row]:
    """The rows in these positions that count towards a result."""
    return [r for r in page.rows if r.use and r["position"] in names and not r["scale_test"]]


def missing(rows: Sequence[Row], names: Sequence[str], what: str) -> list[Notice]:
    """Only a whole set cancels the sensor's errors, so part of one gives no result."""
    lacking = [name for name in names if all(row["position"] != name for row in rows)]
    if not rows or not lacking:
        return []
    message = f"{what} needs all {len(names)} positions; still missing: {', '.join(lacking)}"
    return [Notice.needs("missing-position", message, key="position")]


def mean(rows: Sequence[Row], values: Sequence[float] | Array) -> float:
    """The mean within each position, and then of the positions."""
    return float(balanced_weights([(row["position"], None) for row in rows]) @ np.asarray(values))


def means(rows: Sequence[Row], values: Sequence[float] | Array) -> dict[str, float]:
    names = dict.fromkeys(row["position"] for row in rows)
    pairs = list(zip(rows, values, strict=True))
    return {name: fmean(v for row, v in pairs if row["position"] == name) for name in names}


def gathered(angles_rad: Sequence[float] | Array) -> Array:
    """Angles that are known modulo 180°, brought beside the most central of them."""
    angles = np.asarray(angles_rad, float)
    turns = np.exp(2j * angles)
    origin = angles[np.argmax((turns * turns.sum().conjugate()).real)]
    return np.asarray(origin + centred(angles - origin, HALF_TURN))


def check_repeats(
    page: Page, rows: Sequence[Row], values_rad: Array, limit_rad: float, key: str, causes: str
) -> Iterator[Notice]:
    """In each position, the row that lies too far from the others."""
    for name in dict.fromkeys(row["position"] for row in rows):
        own = [k for k, row in enumerate(rows) if row["position"] == name]
        # Of two rows, the one farther from the other positions is the likelier mistake.
        usual_rad = np.median(values_rad[own] if len(own) > 2 else values_rad)
        worst = own[int(np.argmax(np.abs(values_rad[own] - usual_rad)))]
        others = [k for k in own if k != worst]
        miss_rad = abs(values_rad[worst] - np.median(values_rad[others])) if others else 0.0
        if miss_rad > limit_rad:
            size = page.units.size(float(miss_rad), 0)
            message = f"differs by {size} from the rest of “{name}”: {causes}?"
            yield Notice.warning("misread-circle", message, rows[worst].index, key)
