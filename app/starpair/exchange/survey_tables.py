"""A person's table of survey readings: its lengths' units, and the layouts of field books."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from starpair.exchange import column_headings
from starpair.exchange.circle_units import is_bare
from starpair.exchange.column_headings import heading_qualifiers, is_length, squeezed, words_of
from starpair.exchange.questions import LEAVE_OUT, Answer, Asker, readings_of
from starpair.exchange.source_tables import Line, Sheet, Source, skipped_line
from starpair.notation.numbers import quoted, unit_conversion
from starpair.reduction.method import Table

_INTERMEDIATE = ("is", "ifs", "intermediate", "intermediatesight", "intersight")
# Counts, and figures worked out from the readings, do not change what the readings mean.
_NO_BEARING = re.compile(
    "no|nr|number|id|line|row|leg|north|northing|east|easting|n|e|x|y|rl|reduced|elev|elevation|"
    "residuals?|mean|sum|total|check|chainage|vd"
)
_OF_LEVELLING = re.compile("rise|fall|hi|hpc|hc|collimation|height|level|dist|distance|length")


def settled_roles(source: Source, sheet: Sheet, roles: Sequence[str]) -> list[str]:
    """An angle is turned from a backsight; without one it can only be a circle reading."""
    old, new = ("horizontal", "angle") if "backsight" in roles else ("angle", "horizontal")
    if old not in roles or new in roles or (new == "angle" and _always_blank(sheet, roles)):
        return list(roles)
    meant = "angles clockwise from the backsight" if new == "angle" else "circle readings"
    source.remark(f"{quoted(sheet.header[roles.index(old)])} is taken to hold {meant}.")
    return [new if role == old else role for role in roles]


def _always_blank(sheet: Sheet, roles: Sequence[str]) -> bool:
    return not sheet.cells(roles.index("backsight"))


def ask_about_figures(
    sheet: Sheet, table: Table, roles: Sequence[str], asker: Asker, settled: Collection[int]
) -> None:
    """Ask about each column of figures that has no role, unless it is `settled`."""
    free = [own for own in table.columns if own.key not in roles]
    measured = [own for own in free if own.kind.name in ("number", "circle", "angle", "azimuth")]
    levelled = {"back", "fore"} <= set(roles)
    for k, heading in enumerate(sheet.header):
        if roles[k] or k in settled or heading == LEAVE_OUT:
            continue
        words, cells = words_of(heading), sheet.cells(k)
        figures = [cell for cell in cells if re.match(r"[+−-]?[.,]?[0-9]+(?![0-9]*:)", cell)]
        harmless = any(_NO_BEARING.fullmatch(word) for word in words)
        harmless = harmless or (levelled and any(map(_OF_LEVELLING.fullmatch, words)))
        counts = cells == [str(n + 1) for n in range(len(cells))] and len(cells) > 2
        if 2 * len(figures) > len(cells) and not harmless and not counts:
            name = f"The column {quoted(heading)}" if heading else "A column without a heading"
            asks = f"{name} holds figures, such as {quoted(figures[0])}. What is it?"
            asker.column(k, asks, [answer for own in measured for answer in readings_of(own)])


def with_length_unit(
    sheet: Sheet, table: Table, roles: Sequence[str], unit: str, asker: Asker
) -> Sheet:
    """Lengths whose heading names no unit get the `unit` that stands above the table. If none
    does, they are metres, unless other columns are in feet."""
    fields = column_headings.roles(table)
    units = {
        k: heading_qualifiers(sheet.header[k], fields[role], table).said.get("unit", "")
        for k, role in enumerate(roles)
        if role and is_length(fields[role])
    }
    in_feet = any(
        re.search("f(?:ee|oo)?t", own) and unit_conversion(own, "m") for own in units.values()
    )
    named = {roles[k] for k, own in units.items() if own}
    header = list(sheet.header)
    for k in (k for k in units if roles[k] not in named and any(map(is_bare, sheet.cells(k)))):
        if unit:
            header[k] = f"{header[k]} ({unit})"
        elif in_feet:
            asks = f"Other lengths are in feet, but {quoted(header[k])} names no unit. Which is it?"
            asker.column(k, asks, readings_of(fields[roles[k]]))
    return replace(sheet, header=header)


def ask_which_distance(sheet: Sheet, roles: Sequence[str], asker: Asker) -> None:
    """Beside a zenith distance, a plain "Dist" may be sloping or level."""
    if {"distance", "vertical"} <= set(roles) and "slope_distance" not in roles:
        k = roles.index("distance")
        name = squeezed(sheet.header[k])
        if name in ("dist", "length", "strecke") and not asker.answer(asker.column_subject(k)):
            unit = "".join(re.findall(r" ?[(\[].*", sheet.header[k]))
            answers = [
                Answer(f"slope_distance{unit}", "Slope distances"),
                Answer(f"distance{unit}", "Level distances"),
            ]
            asker.column(
                k, f"Does {quoted(sheet.header[k])} hold slope or level distances?", answers
            )


def without_computed(source: Source, sheet: Sheet, roles: Sequence[str]) -> Sheet:
    """Without the cells that were worked out from others in their row."""
    lines = []
    for line in sheet.lines:
        cells = list(line.cells)
        filled = {role for role, cell in zip(roles, cells, strict=False) if cell}
        for role, basis in (
            ("distance", {"slope_distance", "vertical"}),
            ("difference", {"back", "fore"}),
            ("angle", {"horizontal"}),
        ):
            if {role, *basis} <= filled:
                k = roles.index(role)
                cells[k] = ""
                source.remark(f"{quoted(sheet.header[k])} is left out where the readings give it.")
        lines.append(Line(line.number, cells))
    return replace(sheet, lines=lines)


def from_level_book(source: Source, sheet: Sheet, roles: list[str]) -> tuple[Sheet, list[str]]:
    """A level book has a line for each point: the backsight stands with the point on which it was
    read, and the foresight with the next. Returns a line for each foresight or intermediate one."""
    if "to" in roles or any(roles.count(key) != 1 for key in ("from", "back", "fore")):
        return sheet, roles
    point, back, fore = (roles.index(key) for key in ("from", "back", "fore"))
    between = [k for k, heading in enumerate(sheet.header) if squeezed(heading) in _INTERMEDIATE]
    lines, start = [], ("", "")
    for line in sheet.lines:
        cells = [*line.cells, *[""] * len(roles)][: len(roles)]
        cells = [cell if cell.strip("-–—") else "" for cell in cells]
        name, reading = cells[point] or f"line {line.number}", cells[back]
        if name.lower().rstrip(":") in ("sum", "total", "totals", "σ"):
            source.skipped.append(skipped_line(line, "a sum, not a reading"))
            continue
        sight = cells[fore] or next((cells[k] for k in between if cells[k]), "")
        if sight:
            cells[point], cells[back], cells[fore] = *start, sight
            lines.append(
                Line(line.number, [*("" if k in between else c for k, c in enumerate(cells)), name])
            )
        elif not reading:
            source.skipped.append(skipped_line(line, "no readings in it"))
        start = (name, reading) if reading else start
    source.remark("Each backsight is joined to the foresights and intermediate sights below it.")
    return replace(sheet, header=[*sheet.header, "to"], lines=lines), [*roles, "to"]
