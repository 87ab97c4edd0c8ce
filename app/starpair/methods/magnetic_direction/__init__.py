"""Magnetic declination and dip, by needle or DI-flux (Handbuch 1906, §§ 100-105)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from starpair.methods.magnetic_direction import positions
from starpair.methods.magnetic_direction.next_row import proposer_for
from starpair.methods.magnetic_direction.results import reduce_direction
from starpair.notation import kinds
from starpair.notation.constants import DEGREE
from starpair.notation.fields import Field, is_blank
from starpair.reduction import columns, faces
from starpair.reduction.method import Goal, Method, Need, Table, imported_later
from starpair.reduction.results import MarkAzimuth

_Raw = Mapping[str, Any]


def _off_mark(row: _Raw) -> bool:
    return is_blank(row.get("mark"))


def _on_mark(row: _Raw) -> bool:
    return is_blank(row.get("position"))


def _reads_horizontal(row: _Raw) -> bool:
    return not (_of_fluxgate_dip(row) or _of_dip_needle(row))


def _of_fluxgate(row: _Raw) -> bool:
    return positions.written_in(row) in positions.FLUXGATE


def _of_fluxgate_dip(row: _Raw) -> bool:
    return positions.written_in(row) in positions.FLUXGATE_DIP


def _of_dip_needle(row: _Raw) -> bool:
    return positions.written_in(row) in positions.NEEDLE_DIP


MAGNETIC_DIRECTION = Method(
    "magnetic-direction",
    "Magnetic declination and dip",
    "A fluxgate on the telescope (DI-flux) or a needle, read against a mark of known azimuth.",
    (
        Field("mark", "Mark", kinds.MARK, "blank for a position of the sensor", when=_on_mark),
        replace(faces.FACE, when=_on_mark),
        Field("position", "Position", positions.KIND, required=True, when=_off_mark),
        Field("needle", "Needle", kinds.TEXT, "its name", carry=True, when=_of_dip_needle),
        Field("time", "Time", kinds.TIME, when=_off_mark),
        replace(columns.HORIZONTAL, when=_reads_horizontal),
        replace(columns.VERTICAL, when=_of_fluxgate_dip),
        Field(
            "dip",
            "Dip",
            kinds.number("°", -180, 180, scale=DEGREE, many=True),
            "both tips; negative if the north end is up",
            required=True,
            when=_of_dip_needle,
        ),
        Field(
            "residual",
            "Residual",
            kinds.number("nT", -1e4, 1e4),
            "as displayed; blank is a null",
            when=_of_fluxgate,
        ),
        Field(
            "f",
            "Total field F",
            kinds.number("nT", 1e4, 1e5),
            "at the magnetometer; may be blank",
            when=_of_fluxgate_dip,
        ),
        Field(
            "variometer",
            "Variometer",
            kinds.number("nT", -1e5, 1e5, many=True),
            "h, e and z",
            optional=True,
            when=_of_fluxgate,
        ),
        Field(
            "scale_test",
            "Scale test",
            kinds.FLAG,
            "the telescope is turned about 10′ further",
            default=False,
            rare=True,
            when=_of_fluxgate_dip,
        ),
    ),
    reduce_direction,
    needs=Need.DATE | Need.STATION | Need.CLOCK,
    takes=(MarkAzimuth,),
    settings=(
        Field(
            "sensor",
            "Sensor",
            kinds.worded({"fluxgate": "Fluxgate (DI-flux)", "needle": "Needle"}),
            "blank follows the positions",
        ),
        Field(
            "sensor_sense",
            "Sensor sense",
            kinds.worded({1: "The usual way (+1)", -1: "The other way (−1)"}, {"+1": 1, "−1": -1}),
            "−1 if the display is negative when the telescope looks along the field",
            default=1,
        ),
        Field(
            "pier_difference",
            "Pier difference",
            kinds.number("nT", -1e4, 1e4),
            "F at the pier less F at the magnetometer",
            default=0.0,
        ),
        Field(
            "declination_correction",
            "Declination correction",
            kinds.ANGLE,
            "added to the declination, east positive",
        ),
    ),
    constants=("precision",),
    extra_tables=(
        Table(
            "needles",
            "Dip needles",
            (
                Field(
                    "correction",
                    "Correction",
                    kinds.number("°", -5, 5, scale=DEGREE),
                    "added to the dip",
                ),
            ),
            named=True,
        ),
    ),
    goal=Goal.MAGNETIC,
    proposer_for=proposer_for,
    guide=imported_later("starpair.methods.magnetic_direction.guidance", "guide"),
)
