"""An instrument's file as one table of set-ups, sets and pointings, for a page that takes them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from textwrap import shorten

from starpair.exchange.book_settings import CIRCLE_UNIT, POINTS
from starpair.exchange.formats.shots import SURVEY_HEADER
from starpair.exchange.known_points import known_points
from starpair.exchange.source_tables import Line, Sheet, Source
from starpair.exchange.survey_sets import DirectionSet, direction_sets
from starpair.notation.printing import counted
from starpair.reduction.method import Method

_HEADER = (
    "at", "instrument_height", "set", "mark", "face", "horizontal", "vertical", "slope_distance",
    "distance", "target_height", "azimuth", "note",
)  # fmt: skip
_SETTINGS_KEPT = (CIRCLE_UNIT, "instrument.name", "instrument.vertical_zero")


def for_method(source: Source, method: Method) -> Source:
    """The source itself, unless it is an instrument's and the method has columns for set-ups."""
    has_columns = {field.key for field in method.columns} >= {*SURVEY_HEADER}
    if not has_columns or not any(sheet.survey for sheet in source.sheets):
        return source
    source = replace(source, remarks=[r for r in source.remarks if r not in source.sky_remarks])
    every_fact = [*source.facts, *(fact for sheet in source.sheets for fact in sheet.facts)]
    facts = {fact.cells[0]: fact for fact in reversed(every_fact)}
    sets = direction_sets(source, facts[CIRCLE_UNIT].cells[1] if CIRCLE_UNIT in facts else "deg")
    stations = counted(len({own.station for own in sets}), "station")
    source.remark(f"The file has {counted(len(sets), 'set')} at {stations}.")
    _remark_on_checks(source, sets)
    known = known_points(source, sets)
    sheet = Sheet(_HEADER, _lines(sets), [facts[key] for key in _SETTINGS_KEPT if key in facts])
    if known:
        keys = ("east", "north", "height")
        lines = [
            Line(0, (point, *(f"{own[key]:.4f}" if key in own else "" for key in keys)))
            for point, own in known.items()
        ]
        sheet.tables[POINTS.key] = Sheet(("name", *keys), lines)
    return replace(source, sheets=[sheet], facts=[])


def _lines(sets: Sequence[DirectionSet]) -> list[Line]:
    """A set's first row says where the instrument stands, and how high."""
    lines = []
    height = ""
    for own in sets:
        for k, pointing in enumerate(own.pointings):
            # A blank would let the height of the set-up before hold on.
            before, height = height, pointing.cells["instrument_height"] or (height and "0")
            cells = pointing.cells | {"at": "", "set": "", "instrument_height": ""}
            if k == 0:
                cells |= {"at": own.station, "set": str(own.number)}
            if k == 0 or height != before:
                cells["instrument_height"] = height
            lines.append(Line(pointing.number, [cells.get(key, "") for key in _HEADER]))
    return lines


def _remark_on_checks(source: Source, sets: Sequence[DirectionSet]) -> None:
    """A collector stores a check on an old point under a new number, with the old one in its
    code. Only the observer knows whether the code means that."""
    stations = {own.station for own in sets}
    known = stations | source.points.keys()
    same = {
        pointing.mark: word
        for own in sets
        for pointing in own.pointings
        for word in re.split("[ ,;]+", pointing.cells["note"])[2:]
        if word in known and word not in (pointing.mark, own.station)
    }
    if same:
        pairs = sorted(same.items(), key=lambda pair: pair[0] not in stations)
        listed = shorten("; ".join(f"{new}={old}" for new, old in pairs), 400, placeholder=" …")
        source.remark(
            "Some points have another's name in their code. If they are checks on it, rename "
            f"them, so that they close the figure: {listed}"
        )
