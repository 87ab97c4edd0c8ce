"""The circle settings for a position: from the readings so far, or else from the IGRF."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from starpair.methods.magnetic_direction.next_row import position_of
from starpair.notation.constants import DEGREE, TAU, centred, circular_mean
from starpair.notation.printing import counted
from starpair.reduction.page import Page, Row
from starpair.reduction.results import MarkAzimuth
from starpair.reduction.row_guidance import DipNeedlePose, MagnetPose, RowGuidance, TelescopePose
from starpair.sky.geomagnetic import MagneticField, model_field

_HEADINGS_RAD = {"north": 0.0, "east": TAU / 4, "south": TAU / 2, "west": -TAU / 4}
_PICTURED_DIP_RAD = 60 * DEGREE  # only for the picture, while nothing is known of the dip
_STEEP_RAD = 5 * DEGREE  # nearer the plumb line than this, a vertical reading shows no face
_NO_MERIDIAN = "No horizontal setting yet: it needs the mark's reading and azimuth, and the IGRF."


def guide(page: Page, index: int, raw: Mapping[str, Any]) -> RowGuidance | None:
    """For the row of this index, from those before it. A mark needs no guidance."""
    so_far = _SoFar(page, index)
    match position_of(raw).split():
        case ["north" | "east" | "south" | "west" as looks, "up" | "down" as sensor]:
            return _for_fluxgate(so_far, looks, sensor)
        case ["erect" | "inverted" as way]:
            meridian_rad, basis = so_far.meridian(for_dip=False)
            task = f"Magnet {way}. Disturb it and tap the pivot."
            return RowGuidance(
                task, MagnetPose(way == "erect"), so_far.horizontal(meridian_rad), None, basis
            )
        case ["a", "up" | "down" as end, "east" | "west" as side, "out" | "in" as lettering]:
            return _for_dip_needle(so_far, end, side, lettering)
    return None


def _for_fluxgate(so_far: "_SoFar", looks: str, sensor: str) -> RowGuidance:
    for_dip = looks in ("north", "south")
    meridian_rad, basis = so_far.meridian(for_dip)
    zenith_rad: float | None = TAU / 4
    task = f"Telescope level, looking {looks}, sensor {sensor}. Turn it to the null."
    if for_dip:
        dip_rad, dip_basis = so_far.dip()
        zenith_rad = None if dip_rad is None else _null_zenith_rad(looks, dip_rad)
        task = f"In the magnetic meridian, looking {looks}, sensor {sensor}. Tilt to the null."
        basis = f"{basis} {dip_basis}"
    vertical_rad = None
    if zenith_rad is not None:
        in_face_1 = (sensor == "up") == so_far.is_up_in_face_1()
        reading_rad = zenith_rad if in_face_1 else TAU - zenith_rad
        vertical_rad = so_far.page.instrument.as_engraved_rad("vertical", reading_rad)
    pictured_rad = _null_zenith_rad(looks, _PICTURED_DIP_RAD) if zenith_rad is None else zenith_rad
    pose = TelescopePose(looks, sensor == "up", pictured_rad)
    horizontal_rad = so_far.horizontal(meridian_rad, _turn_rad(f"{looks} {sensor}"))
    return RowGuidance(task, pose, horizontal_rad, vertical_rad, basis)


def _for_dip_needle(so_far: "_SoFar", end: str, side: str, lettering: str) -> RowGuidance:
    meridian_rad, basis = so_far.meridian(for_dip=True)
    if meridian_rad is not None:
        basis += " Or half a turn on, so that the circle faces as shown."
    dip_rad = so_far.model.inclination_rad if so_far.model else _PICTURED_DIP_RAD
    task = f"In the magnetic meridian: end A {end}, circle facing {side}, lettering {lettering}."
    pose = DipNeedlePose(end == "down", side == "east", lettering == "out", dip_rad)
    horizontal_rad = so_far.horizontal(meridian_rad, 0.0 if side == "east" else math.pi)
    return RowGuidance(task, pose, horizontal_rad, None, basis)


def _null_zenith_rad(looks: str, dip_rad: float) -> float:
    """The zenith distance at which a telescope in the meridian is square to the field."""
    return (dip_rad if looks == "north" else -dip_rad) % math.pi


def _turn_rad(position: str) -> float:
    """A fluxgate position's horizontal reading, less that of `north up`."""
    looks, sensor = position.split()
    return _HEADINGS_RAD[looks] + (0.0 if sensor == "up" else math.pi)


def _is_level(row: Row) -> bool:
    return position_of(row.values).startswith(("east", "west", "erect", "inverted"))


def _is_dip(row: Row) -> bool:
    return position_of(row.values).startswith(("north", "south", "a "))


def _last_of_each(rows: Sequence[Row], circle: str) -> dict[str, Row]:
    return {position_of(row.values): row for row in rows if row[circle] is not None}


class _SoFar:
    """What the rows before one tell of the field. Readings are those of the usual circles."""

    def __init__(self, page: Page, index: int) -> None:
        self.page = page
        self.rows = [r for r in page.rows if r.index < index and r.use and not r["scale_test"]]
        self.model: MagneticField | None = None
        if site := page.setup.station.site:
            self.model = model_field(
                site.latitude_rad, site.longitude_rad, site.height_m, page.date
            )
        # Only the last set counts, since the circle may have been turned before it.
        self._level: list[Row] = []
        self._dips: list[Row] = []
        for row in self.rows:
            if _is_level(row) and self._dips:
                self._level, self._dips = [], []
            if _is_level(row):
                self._level.append(row)
            elif _is_dip(row):
                self._dips.append(row)

    def horizontal(self, meridian_rad: float | None, turn_rad: float = 0.0) -> float | None:
        if meridian_rad is None:
            return None
        return self.page.instrument.as_engraved_rad("horizontal", (meridian_rad + turn_rad) % TAU)

    def meridian(self, for_dip: bool) -> tuple[float | None, str]:
        """The reading of magnetic north, with a fluxgate's sensor up, and what it rests on."""
        found = self._meridians_rad()
        by_model_rad = self._model_meridian_rad()
        begins_set = self._dips and not for_dip
        if found and not (begins_set and by_model_rad is not None):
            # The first reading settles which end of the meridian is meant.
            offsets = [centred(each - found[0], math.pi) for each in found]
            basis = f"Meridian from {counted(len(found), 'position')} read."
            return found[0] + sum(offsets) / len(offsets), basis
        if by_model_rad is None:
            return None, _NO_MERIDIAN
        half_turn_rad = 0.0 if self.is_up_in_face_1() else math.pi
        return by_model_rad + half_turn_rad, "Meridian from the mark and the IGRF: may be 1° out."

    def dip(self) -> tuple[float | None, str]:
        dips_rad = []
        for position, row in _last_of_each(self._dips, "vertical").items():
            zenith_rad = abs(centred(row["vertical"].mean_rad))
            off_null_rad = self._off_null_rad(row, self.model.total_nt if self.model else None)
            sign = 1 if position.startswith("north") else -1
            dips_rad.append(
                sign * zenith_rad + math.copysign(1, zenith_rad - TAU / 4) * off_null_rad
            )
        if dips_rad:
            basis = f"Dip from {counted(len(dips_rad), 'position')}."
            return circular_mean(dips_rad, math.pi), basis
        if self.model:
            return self.model.inclination_rad, "Dip from the IGRF."
        return None, "The IGRF has no dip for this place and date."

    def is_up_in_face_1(self) -> bool:
        """A sensor may be mounted on either side of the telescope."""
        for row in reversed(self.rows):
            if _is_dip(row) and row["vertical"] is not None:
                sine = math.sin(row["vertical"].mean_rad)
                if abs(sine) > math.sin(_STEEP_RAD):
                    return (sine > 0) == position_of(row.values).endswith("up")
        found, by_model_rad = self._meridians_rad(), self._model_meridian_rad()
        return not found or by_model_rad is None or math.cos(found[0] - by_model_rad) > 0

    def _meridians_rad(self) -> list[float]:
        found = []
        for position, row in _last_of_each(self._level, "horizontal").items():
            reading_rad = row["horizontal"].mean_rad
            if position.startswith(("east", "west")):
                field_nt = self.model.horizontal_nt if self.model else None
                sign = 1 if position.startswith("east") else -1
                reading_rad += sign * self._off_null_rad(row, field_nt) - _turn_rad(position)
            found.append(reading_rad)
        return found

    def _off_null_rad(self, row: Row, field_nt: float | None) -> float:
        along_nt = (row["residual"] or 0.0) * self.page.settings["sensor_sense"]
        return math.asin(along_nt / field_nt) if field_nt and abs(along_nt) < field_nt else 0.0

    def _model_meridian_rad(self) -> float | None:
        """In face 1, by the last pointing on a mark."""
        row = next((r for r in reversed(self.rows) if r["mark"] and r["horizontal"]), None)
        azimuth_rad = self._azimuth_rad(row["mark"]) if row else None
        if row is None or azimuth_rad is None or self.model is None:
            return None
        reading_rad: float = row["horizontal"].mean_rad - (math.pi if row["face"] == 2 else 0.0)
        return reading_rad - azimuth_rad + self.model.declination_rad

    def _azimuth_rad(self, name: str) -> float | None:
        if (stated_rad := self.page.setup.mark(name).azimuth_rad) is not None:
            return stated_rad
        handed = (each for each in self.page.taken(MarkAzimuth) if each.is_of(name))
        return next((each.result.value for each in handed), None)
