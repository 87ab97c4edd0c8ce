"""Niethammer's azimuth from transits through the mark's vertical. No circle is read.

The instrument is reversed in mid-transit, so over all contacts a star stands on average in the
plane normal to the axis, but for the angle k by which each contact fires early. That condition
is solved as it stands; the sheet shows the classical series beside it.
Source: Hunziker, Astronomisch-geodätische Arbeiten in der Schweiz 27 (1968), part I.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from starpair.methods.vertical_transit.results import conclude
from starpair.methods.vertical_transit.solution import Solution, solve
from starpair.notation import kinds
from starpair.notation.constants import TAU
from starpair.notation.fields import Field, is_blank
from starpair.reduction import columns
from starpair.reduction.method import Goal, Method, Table, imported_later
from starpair.reduction.page import Page
from starpair.reduction.results import MarkAzimuth, Reduction
from starpair.reduction.stars.true_time import solve_at_true_time


def _reduce(page: Page) -> Reduction:
    solution, notices = solve_at_true_time(page, solve, Solution.lack_rad)
    return (conclude(solution) if solution else Reduction()).with_notices(notices)


def _unless(*keys: str) -> Callable[[Mapping[str, Any]], bool]:
    """The test for a column that is asked for only while these others are blank."""
    return lambda row: all(is_blank(row.get(key)) for key in keys)


_INCLINATION = Field(
    "inclination",
    "Inclination",
    kinds.number("s", -60, 60),
    "height of the axis' left end, facing the mark",
    default=0.0,
)
_TURNS = kinds.number("turns", -1000, 1000, many=True)
_LINKS = Table(
    "links",
    "Link angles",
    (
        Field("time", "Time", kinds.TIME, required=True),
        Field(
            "angle",
            "Link angle ΔA",
            kinds.arcseconds(-7200, 7200),
            "mark less vertical; blank for raw readings",
            when=_unless("first", "second"),
        ),
        Field(
            "first",
            "Micrometer M′",
            _TURNS,
            "on the mark, where a mark to the right reads more",
            when=_unless("angle"),
        ),
        Field("second", "Micrometer M″", _TURNS, "on the mark, reversed", when=_unless("angle")),
        replace(_INCLINATION, when=_unless("angle")),
    ),
)
VERTICAL_TRANSIT = Method(
    "vertical-transit",
    "Azimuth from stars in line with the mark (Niethammer)",
    "Stars are timed through the mark's vertical, with a transit instrument and a recording "
    "micrometer.",
    (
        columns.PAIR,
        columns.STAR,
        Field(
            "time",
            "Mean time",
            kinds.TIME,
            "of all contacts; blank for raw contacts",
            when=_unless("before", "after"),
        ),
        Field(
            "m",
            "m",
            kinds.number("″", 0, 2000),
            "mean of 2 sin²(Θ/2) / sin 1″",
            default=0.0,
            when=lambda row: not is_blank(row.get("time")),
        ),
        Field("before", "Contacts before", kinds.TIMES, when=_unless("time")),
        Field("after", "Contacts after", kinds.TIMES, when=_unless("time")),
        _INCLINATION,
    ),
    _reduce,
    settings=(
        Field("mark", "Mark", kinds.MARK),
        Field(
            "instrument_azimuth", "Azimuth of the vertical", kinds.AZIMUTH, "roughly", required=True
        ),
        Field(
            "variant",
            "Variant",
            kinds.choice(("A", "B")),
            "A also finds the time, B takes it as known",
            default="A",
        ),
        Field(
            "solution",
            "Solution",
            kinds.choice(("pairs", "night")),
            "which gives the page's result",
            default="pairs",
        ),
        Field(
            "mark_zenith_distance",
            "Mark's zenith distance z₀",
            kinds.ANGLE,
            "for raw links; blank is the horizon",
            default=TAU / 4,
        ),
    ),
    constants=("contact_width", "backlash", "micrometer_value", "micrometer_sense"),
    extra_tables=(_LINKS,),
    gives=(MarkAzimuth,),
    plan=imported_later("starpair.methods.vertical_transit.plan", "PLAN"),
    drill=imported_later("starpair.methods.vertical_transit.drill", "DRILL"),
    goal=Goal.BEARING,
)
