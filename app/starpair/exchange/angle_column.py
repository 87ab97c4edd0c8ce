"""Whether a column headed "angle" holds circle readings, or angles from a mark to a star.

Observers use the word for both, so the rows decide: a circle is also read on the mark alone,
while an angle belongs to a mark and a star together.
"""

from collections.abc import Sequence

from starpair.exchange import survey_tables
from starpair.exchange.column_headings import is_survey, words_of
from starpair.exchange.column_headings import roles as fields_of
from starpair.exchange.point_names import Renaming, celestial, renaming_for
from starpair.exchange.source_tables import Sheet, Source
from starpair.reduction.method import Table

_ANGLE, _CIRCLE = "angle", "horizontal"


def settled(
    source: Source, sheet: Sheet, table: Table, roles: Sequence[str], renamings: Sequence[Renaming]
) -> list[str]:
    """The roles, with that of such a column put right."""
    if source.exact or not {_ANGLE, _CIRCLE} <= fields_of(table).keys():
        return list(roles)
    # An angle to the left runs counter-clockwise, so it is left out rather than misread.
    roles = [
        "" if role == _ANGLE and "left" in words_of(heading) else role
        for heading, role in zip(sheet.header, roles, strict=True)
    ]
    if is_survey(table):
        return survey_tables.settled_roles(source, sheet, roles)
    rows = [
        {role: cell for role, cell in zip(roles, line.cells, strict=False) if cell.strip()}
        for line in sheet.lines
    ]
    if _ANGLE in roles and _CIRCLE in roles:
        # Beside the circle readings of the same row, an angle is only computed from them.
        computed = any({_ANGLE, _CIRCLE} <= row.keys() for row in rows)
        return _changed(roles, _ANGLE, "") if computed else roles
    if _ANGLE in roles and any(_ANGLE in row and _on_mark(row, renamings) for row in rows):
        source.remark("The angles are taken as circle readings, since a mark has its own.")
        return _changed(roles, _ANGLE, _CIRCLE)
    headings = [
        heading for heading, role in zip(sheet.header, roles, strict=True) if role == _CIRCLE
    ]
    called_angle = any(_ANGLE in words_of(heading) for heading in headings)
    read = [row for row in rows if _CIRCLE in row]
    with_both = any({"star", "mark"} <= row.keys() for row in read)
    if called_angle and with_both and not any(_on_mark(row, renamings) for row in read):
        roles = _changed(roles, _CIRCLE, _ANGLE)
    if _ANGLE in roles:
        source.remark("The angles are taken as clockwise from the mark to the star.")
    return roles


def _on_mark(row: dict[str, str], renamings: Sequence[Renaming]) -> bool:
    name, code = row.get("target") or row.get("star", ""), row.get("code", "")
    if not name:
        return "mark" in row
    rule = renaming_for(name, code, renamings)
    return "mark" not in row and not (celestial(rule.new if rule else name) or celestial(code))


def _changed(roles: Sequence[str], old: str, new: str) -> list[str]:
    return [new if role == old else role for role in roles]
