"""What a sheet's headings and cells say of how its columns are to be read."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from starpair.exchange import column_headings, notations
from starpair.exchange.circle_units import is_bare
from starpair.exchange.qualifiers import is_arc, is_clock_reading, qualifiers, words_matter
from starpair.exchange.questions import Answer, Asker, readings_of
from starpair.exchange.source_tables import Sheet, Source
from starpair.notation.fields import Field
from starpair.notation.numbers import quoted
from starpair.reduction.method import Table

Rewrite = Callable[[str], str]
_SETTINGS = {
    "zero": "instrument.vertical_zero",
    "sense": "instrument.circle_sense",
    "keeps": "clock.keeps",
    "zone": "clock.utc_offset",
}
# Decimal hours pass for minutes and seconds one time in three, and three of them one in twenty.
_ENOUGH_TO_CONFIRM = 3


@dataclass
class Meanings:
    """`rewrites` are applied in turn to each value of a role. `settings` are texts by their place
    in the book. `local_time` is the column whose heading says so, and `faces` has the face of
    each column that holds only one. `limb` is the Sun's, if the headings name it."""

    rewrites: dict[str, list[Rewrite]] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    local_time: int | None = None
    limb: str = ""
    faces: dict[int, str] = field(default_factory=dict)


def column_meanings(
    source: Source,
    sheet: Sheet,
    table: Table,
    roles: Sequence[str],
    asker: Asker,
    named_by_user: Collection[int] = (),
) -> Meanings:
    """Questions go to `asker`. The headings of columns `named_by_user` raise none."""
    fields, meanings = column_headings.roles(table), Meanings()
    for role in dict.fromkeys(filter(None, roles)):
        own = fields[role]
        columns = [k for k, key in enumerate(roles) if key == role]
        said: dict[str, str] = {}
        for k in columns:
            heading = sheet.header[k]
            found = column_headings.heading_qualifiers(heading, own, table)
            if asker.answer(asker.column_subject(k)):
                # What the answer leaves open stays as the file has it: the zone, say.
                written = column_headings.heading_qualifiers(asker.written_heading(k), own, table)
                kept = {a: v for a, v in written.said.items() if a != "unit"}
                found = found._replace(said=kept | found.said)
            differing = [v for a, v in found.said.items() if a != "face" and said.get(a, v) != v]
            unknown = [*found.unknown, *differing]
            if (
                role == "horizontal"
                and len(columns) == 1
                and not found.said.keys() & {"face", "limb", "sense"}
            ):
                # Alone, it may be an angle to the left, face left or the left limb.
                unknown += ["left"] * column_headings.words_of(heading).count("left")
            if unknown and words_matter(own) and k not in named_by_user and sheet.cells(k):
                asks = f"{quoted(unknown[0])} in the heading {quoted(heading)} is not understood."
                asker.column(k, f"{asks} What does the column hold?", readings_of(own))
            said = found.said | said
            if "face" in found.said:
                meanings.faces[k] = found.said["face"]
        if is_clock_reading(own) and "unit" not in said and len(columns) == 1:
            said |= _time_notation(source, sheet, columns[0], own, asker)
        if is_arc(own) and said.get("unit") == "dms" and len(columns) != 3:
            said |= _angle_notation(source, sheet, columns[0], own, asker)
        if role == "angle" and said.pop("sense", "") == "counter-clockwise":
            said["negated"] = "yes"
        meanings.rewrites[role] = _rewrites(own, said)
        meanings.settings |= {
            key: said[aspect] for aspect, key in _SETTINGS.items() if aspect in said
        }
        if "limb" in said and said["limb"] not in meanings.limb:
            meanings.limb = f"{meanings.limb} {said['limb']}".strip()
        if "local" in said and not said.keys() & {"zone", "keeps"}:
            meanings.local_time = columns[0]
    return meanings


def length_rewrites(
    sheet: Sheet, table: Table, roles: Sequence[str], unit: str
) -> dict[str, list[Rewrite]]:
    """The lengths of a further table are in their heading's unit, or else in `unit`."""
    fields, found = column_headings.roles(table), {}
    for heading, role in zip(sheet.header, roles, strict=True):
        if role and column_headings.is_length(fields[role]):
            said, unknown = column_headings.heading_qualifiers(heading, fields[role], table)
            # An unknown word goes into the cell, which then reports it.
            own = " ".join(unknown) or said.get("unit", unit)
            found[role] = _rewrites(fields[role], {"unit": own})
    return found


def _rewrites(own: Field, said: Mapping[str, str]) -> list[Rewrite]:
    unit = said.get("unit", "")
    steps: list[Rewrite] = []
    if unit == "hh.mmss" or (unit == "ddd.mmss" and own.kind.name != "circle"):
        steps.append(notations.spaced)
    elif unit == "ddd.mmss":  # with one point it is a unit of the book, and stays as written
        steps.append(lambda text: text if _has_one_point(text) else notations.spaced(text))
    elif unit == "packed":
        steps.append(notations.spaced)
    elif is_clock_reading(own) and unit in ("hours", "days"):
        steps.append(partial(notations.clock_time, hours_per_unit=24 if unit == "days" else 1))
    elif unit == "rad" or (unit in ("gon", "mil") and own.kind.name != "circle"):
        steps.append(partial(notations.in_degrees, unit=unit))
    elif own.kind.name == "number" and unit:
        steps.append(lambda text: f"{text} {unit}" if is_bare(text) else text)
    if "half" in said:
        steps.append(notations.HalfOfDay(said["half"]))
    if "order" in said:
        steps.append(partial(notations.iso_date, first=said["order"]))
    if "negated" in said or said.get("side") == "reversed":
        steps.append(notations.negated)
    elif said.get("side") in ("S", "W"):
        steps.append(lambda text: f"{text} {said['side']}" if text[-1:] not in "NSEW" else text)
    return steps


def _has_one_point(text: str) -> bool:
    return re.fullmatch(r"[+-]?[0-9]{1,4}(?:[.,][0-9]*)?", text) is not None


def _time_notation(
    source: Source, sheet: Sheet, column: int, own: Field, asker: Asker
) -> dict[str, str]:
    """The notation of times that are all written as numbers, which no heading explains."""
    cells, heading = sheet.cells(column), sheet.header[column]
    if not cells or not all(re.fullmatch("[0-9][0-9.,]{3,20}", cell) for cell in cells):
        return {}
    packed = all(
        notations.could_be_packed(cell) and int(notations.spaced(cell).split()[0]) <= 24
        for cell in cells
    )
    # A spreadsheet drops closing zeros, so only the longest need show all four digits.
    with_seconds = any(re.search(r"[0-9]{4}|\..*\.", cell) for cell in cells)
    no_hours = all(not _has_one_point(cell) for cell in cells)
    days = all(re.match("0[.,]", cell) for cell in cells)
    if packed and with_seconds and not days and (no_hours or len(set(cells)) >= _ENOUGH_TO_CONFIRM):
        source.remark(
            f"The times are taken as HH.MMSS, which all of them fit: {cells[0]} is "
            f"{notations.spaced(cells[0]).replace(' ', ':')}."
        )
        return {"unit": "hh.mmss"}
    if all(is_bare(cell) and notations.number_of(cell) <= 24 for cell in cells):
        name = heading if column_headings.is_heading(heading) else own.key
        answers = [
            Answer(f"{name} (HH.MMSS)", "Hours, minutes and seconds as HH.MMSS"),
            Answer(f"{name} (decimal hours)", "Decimal hours"),
            Answer(f"{name} (day fraction)", "Fractions of a day"),
        ]
        fitting = [a for a, fits in zip(answers, (packed, True, days), strict=True) if fits]
        asker.column(column, f"How are times such as {quoted(cells[0])} written?", fitting)
    return {}


def _angle_notation(
    source: Source, sheet: Sheet, column: int, own: Field, asker: Asker
) -> dict[str, str]:
    """Plain numbers under a heading that promises degrees, minutes and seconds."""
    cells = sheet.cells(column)
    numbers = [cell for cell in cells if re.fullmatch("[+-]?[0-9][0-9.,]{0,20}", cell)]
    if len(numbers) < len(cells) or all(cell.isdigit() and len(cell) < 4 for cell in cells):
        return {}
    if all(map(notations.could_be_packed, numbers)):
        shown = max(numbers, key=len)
        source.remark(
            f"{quoted(sheet.header[column])} is taken as ddd.mmss: {shown} is "
            f"{notations.spaced(shown)}."
        )
        return {"unit": "packed"}
    asks = f"{quoted(sheet.header[column])} holds plain numbers. What is their unit?"
    asker.column(column, asks, readings_of(own))
    return {}


def says_only_how(text: str, own: Field) -> bool:
    """Whether the text is nothing but a unit, notation or the like for this field."""
    found = qualifiers(text, own)
    return bool(found.said) and not found.unknown and not re.match(r"[0-9]+[ :.]", text)
