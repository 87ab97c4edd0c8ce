"""The geometry of a DI-flux set: from circles and residuals to the meridian and the dip.

The sensor reads the field along the telescope, R = H sin ζ cos a − Z cos ζ, where ζ is the zenith
distance and a the bearing from magnetic north. Each row solves this for the meridian or the dip.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from starpair.methods.magnetic_direction import positions
from starpair.notation.constants import DEGREE, TAU, Array, centred
from starpair.reduction.page import Page, Row
from starpair.sky.geomagnetic import MagneticField

# So near the plumb line, as on the magnetic equator, a telescope may tip to either side.
_UPRIGHT_RAD = 1 * DEGREE


@dataclass(frozen=True)
class Half:
    """The declination rows or the dip rows, with an array entry for each.

    `angles_rad` is the meridian or the dip, `terms_rad` the residual's part in it, and
    `variations_rad` the variometer's. `signs` is +1 where a positive residual adds to the angle.
    """

    rows: Sequence[Row]
    fields_nt: Array
    signs: Array
    terms_rad: Array
    angles_rad: Array
    variations_rad: Array
    complete: bool

    @property
    def steady_rad(self) -> Array:
        return self.angles_rad - self.variations_rad

    @property
    def field_nt(self) -> float:
        return self.mean(self.fields_nt)

    def mean(self, values: Sequence[float] | Array) -> float:
        return positions.mean(self.rows, values)

    def contrast_nt(self, signs: Sequence[float] | Array) -> float:
        """Half the difference between the positions of either sign, as a field."""
        steady_rad = self.steady_rad - self.mean(self.steady_rad)
        return self.field_nt * self.mean(steady_rad * np.asarray(signs))

    @property
    def offset_nt(self) -> float:
        return self.contrast_nt(self.signs)


@dataclass(frozen=True)
class FluxgateSet:
    """H, Z and F are those at the dip rows; without `measured` they rest on the model's F.
    `baselines_nt` has H₀ and Z₀ if a variometer was read."""

    declination: Half | None
    dip: Half | None
    horizontal_nt: float
    vertical_nt: float
    total_nt: float
    measured: bool
    baselines_nt: tuple[float, float] | None

    def field_at(self, row: Row) -> tuple[float, float]:
        """H and Z at a row, by its variometer. Without z, Z is that of the dip rows."""
        if not self.baselines_nt:
            return self.horizontal_nt, self.vertical_nt
        h, e, *z = row["variometer"]
        vertical_nt = self.baselines_nt[1] + z[0] if z else self.vertical_nt
        return math.hypot(self.baselines_nt[0] + h, e), vertical_nt

    def dip_change_rad(self, row: Row) -> float:
        """How much steeper the field was at a row than at the dip rows' mean."""
        horizontal_nt, vertical_nt = self.field_at(row)
        return math.atan2(vertical_nt, horizontal_nt) - math.atan2(
            self.vertical_nt, self.horizontal_nt
        )


def has_variometer(row: Row) -> bool:
    """A declination row can do without z."""
    counts = (3,) if row["position"] in positions.FLUXGATE_DIP else (2, 3)
    return len(row["variometer"] or ()) in counts


def sensor_side(row: Row) -> int:
    return 1 if row["position"].endswith("up") else -1


def sensor_face(row: Row) -> int:
    """+1 if this dip row has the sensor on top in face 1, and −1 if in face 2."""
    return sensor_side(row) * (1 if math.sin(row["vertical"].mean_rad) >= 0 else -1)


def mounting(dip_rows: Sequence[Row]) -> int:
    """The `sensor_face` of most rows. An upright telescope may have tipped past the side that its
    row names, so such rows overrule the usual mounting only if they all agree."""
    if clear := [row for row in dip_rows if not is_upright(row)]:
        return 1 if sum(map(sensor_face, clear)) >= 0 else -1
    return max(map(sensor_face, dip_rows), default=1)


def is_upright(row: Row) -> bool:
    return abs(math.sin(row["vertical"].mean_rad)) < _UPRIGHT_RAD


def circle_sign(row: Row, mounted: int) -> int:
    """+1 if the dip grows with the vertical reading."""
    looking = 1 if row["position"].startswith("north") else -1
    return looking * sensor_side(row) * (mounted if is_upright(row) else sensor_face(row))


def residual_sign(row: Row) -> int:
    """+1 looking east or below the horizon, where a positive residual adds to the angle."""
    if row["position"] in positions.FLUXGATE_DIP:
        return -1 if math.cos(row["vertical"].mean_rad) > 0 else 1
    return 1 if row["position"].startswith("east") else -1


def _terms_rad(rows: Sequence[Row], sense: int, fields_nt: Array) -> Array:
    residuals_nt = np.array([residual_sign(row) * sense * (row["residual"] or 0.0) for row in rows])
    return np.asarray(np.arcsin(np.clip(residuals_nt / fields_nt, -1, 1)))


def _dip_half(page: Page, rows: Sequence[Row], sense: int, total_nt: float) -> Half:
    pier_nt, mounted = page.settings["pier_difference"], mounting(rows)
    fields_nt = np.array([row["f"] + pier_nt if row["f"] else total_nt for row in rows])
    terms_rad = _terms_rad(rows, sense, fields_nt)
    read_rad = np.array([circle_sign(row, mounted) * row["vertical"].mean_rad for row in rows])
    dips_rad = positions.gathered(read_rad + terms_rad)
    dips_rad -= positions.HALF_TURN * round(positions.mean(rows, dips_rad) / positions.HALF_TURN)
    signs = np.array([residual_sign(row) for row in rows])
    complete = not positions.missing(rows, positions.FLUXGATE_DIP, "")
    return Half(rows, fields_nt, signs, terms_rad, dips_rad, np.zeros(len(rows)), complete)


def _declination_half(rows: Sequence[Row], sense: int, found: FluxgateSet) -> Half:
    fields_nt = np.array([found.field_at(row)[0] for row in rows])
    signs = np.array([residual_sign(row) for row in rows])
    terms_rad = _terms_rad(rows, sense, fields_nt)
    read_rad = np.array([row["horizontal"].mean_rad for row in rows])
    meridians_rad = positions.gathered((read_rad - signs * TAU / 4 + terms_rad) % TAU)
    variations_rad = np.zeros(len(rows))
    if found.baselines_nt:
        h, e = np.array([row["variometer"][:2] for row in rows]).T
        variations_rad = np.arctan2(e, found.baselines_nt[0] + h)
    complete = not positions.missing(rows, positions.FLUXGATE_DECLINATION, "")
    return Half(rows, fields_nt, signs, terms_rad, meridians_rad, variations_rad, complete)


def solve(page: Page, guide: MagneticField, sense: int) -> FluxgateSet:
    """The page must have a fluxgate row. `guide` stands in for whatever was not measured."""
    level_rows = positions.rows_in(page, positions.FLUXGATE_DECLINATION)
    dip_rows = positions.rows_in(page, positions.FLUXGATE_DIP)
    with_f = [row for row in dip_rows if row["f"]] or [row for row in level_rows if row["f"]]
    total_nt = guide.total_nt
    if with_f:
        total_nt = (
            positions.mean(with_f, [row["f"] for row in with_f]) + page.settings["pier_difference"]
        )
    dip = _dip_half(page, dip_rows, sense, total_nt) if dip_rows else None
    dip_rad = dip.mean(dip.angles_rad) if dip and dip.complete else guide.inclination_rad
    horizontal_nt, vertical_nt = total_nt * math.cos(dip_rad), total_nt * math.sin(dip_rad)
    baselines_nt = None
    if all(map(has_variometer, (*level_rows, *dip_rows))):
        rows = dip_rows or level_rows
        h, e, z = (
            positions.mean(rows, [(*row["variometer"], 0.0)[k] for row in rows]) for k in range(3)
        )
        if abs(e) < horizontal_nt:
            baselines_nt = math.sqrt(horizontal_nt**2 - e**2) - h, vertical_nt - z
    found = FluxgateSet(
        None, None, horizontal_nt, vertical_nt, total_nt, bool(with_f), baselines_nt
    )
    if dip:
        dip = replace(dip, variations_rad=np.array([found.dip_change_rad(row) for row in dip_rows]))
    declination = _declination_half(level_rows, sense, found) if level_rows else None
    return replace(found, declination=declination, dip=dip)


def scale_tests(page: Page, found: FluxgateSet) -> list[tuple[Row, float | None, float]]:
    """Each test row, the factor on the residuals that gives it the dip of the nearest ordinary row
    of its position (None if there is none, or the residual did not change), and that change."""
    tests: list[tuple[Row, float | None, float]] = []
    dip_rows = found.dip.rows if found.dip else ()
    for row in page.rows:
        if not (row.use and row["scale_test"] and row["position"] in positions.FLUXGATE_DIP):
            continue
        same = [other for other in dip_rows if other["position"] == row["position"]]
        base = min(same, key=lambda other: abs(other.index - row.index), default=row)
        change_nt = (row["residual"] or 0.0) - (base["residual"] or 0.0)
        if not change_nt:
            tests.append((row, None, 0.0))
            continue
        turn_rad = float(centred(row["vertical"].mean_rad - base["vertical"].mean_rad))
        turn_rad *= circle_sign(base, mounting(dip_rows))
        if has_variometer(row):
            turn_rad -= found.dip_change_rad(row) - found.dip_change_rad(base)
        shown_nt = residual_sign(base) * page.settings["sensor_sense"] * change_nt
        tests.append((row, -found.total_nt * math.sin(turn_rad) / shown_nt, change_nt))
    return tests
