"""Recognising what is no table of readings, so that it is refused and not guessed at as CSV."""

import re
from collections.abc import Sequence

from starpair.exchange.column_headings import heading_count
from starpair.exchange.point_names import celestial
from starpair.exchange.source_tables import Sheet, Source

# What the opening of a well-known kind of file looks like.
_OPENINGS = {
    "a PDF document": r"\A%PDF-",
    "a GPX track": r"\A<(?s:.*)<gpx\b|\A<gpx\b",
    "LandXML": r"\A<(?s:.*)<LandXML\b|\A<LandXML\b",
    "XML or HTML": r"\A<(\?xml|!DOCTYPE|!--|\w+( [^>]*)?>\s*<)",
    "a DXF drawing": r"^ *0 *\r?\n *SECTION *\r?\n *2 *\r?$",
    "RINEX": r"RINEX VERSION / TYPE",
    "an NMEA log": r"^\$G[A-Z]{4},.*\*[0-9A-F]{2}",
    "JSON": r'\A(\[\s*)?\{\s*"',
}
_NUMBER = re.compile(r"[+−-]?[0-9]{1,9}([.,][0-9]{1,17})?( ?(gon|g|mil|deg|°))?")
# How a record in fixed positions opens: a keyword and a gap, or a numbered type such as 09F1.
_PADDED = re.compile(r"^[A-Z]{2,8} {3,}[^ ]|^[0-9]{2}[A-Z][A-Z0-9]")
_DECIMAL = re.compile(r"-?[0-9]+[.,][0-9]+")
_TIME_OR_ANGLE = re.compile(r"(?<![0-9.])[0-9]{1,3}(:|[°ºhd] ?|[ -])[0-9]{1,2}[ :′'’m.-]+[0-9]")
_AXIS = re.compile(r"(north(ing)?|east(ing)?|lat(itude)?|lon(g|gitude)?|[nexy])(\W.*)?", re.I)
_BESIDE_AXES = re.compile(
    r"(p|pt|point|no|nr|number|id|name|station|code|d|desc|description"
    r"|[zh]|el|elev|elevation|height)([\W_].*)?|",
    re.I,
)
_ROWS_TRIED = 200
# Without a star, a time or a sexagesimal angle to go by, a wider row is taken for an instrument's
# record. This many hold a point, a face, and a time and two angles in three cells each.
_MOST_PLAIN_CELLS = 12
_SHARE_OF_NUMBERS = 0.7  # of the rows, in one column of such a table; the rest may be mistyped
_GON_IN_TURN, _MIL_IN_TURN = 400, 6400
_Rows = Sequence[Sequence[str]]


def foreign_kind(text: str) -> str:
    """What a file is, if its opening shows it to be of a kind that is not read."""
    head = text[:2000].lstrip("\ufeff \t\r\n")
    return next((kind for kind, form in _OPENINGS.items() if re.search(form, head, re.M)), "")


def is_coordinate_list(sheet: Sheet) -> bool:
    """By its headings, or else by numbers that no circle shows where the angles would stand."""
    others = [heading for heading in sheet.header if not _AXIS.fullmatch(heading)]
    if len(sheet.header) - len(others) >= 2 and all(map(_BESIDE_AXES.fullmatch, others)):
        return True
    rows = _rows(sheet)
    if _has_known_header(sheet) or _has_observations(rows):
        return False
    beyond = 0
    for row in rows:
        values = [float(cell.replace(",", ".")) for cell in row if _DECIMAL.fullmatch(cell)]
        # Two numbers may be readings in mils; with a third they are more likely coordinates.
        limit = _GON_IN_TURN if len(values) > 2 else _MIL_IN_TURN
        beyond += len(values) > 1 and max(map(abs, values[:2])) > limit
    return 2 * beyond > len(rows)


def is_table(source: Source) -> bool:
    """Whether what was cut into cells has known headings, or else like rows of readings."""
    if any(map(_has_known_header, source.sheets)):
        return True
    sheet = source.sheets[0]
    rows, width = _rows(sheet), len(sheet.header)
    # Records of many lengths are no table, and neither are records padded to fixed positions.
    misfits = min(len(source.skipped), len(rows)) + sum(2 * len(row) <= width for row in rows)
    padded = sum(_PADDED.search(row[0]) is not None for row in rows)
    if 2 * misfits >= len(rows) or 2 * padded > len(rows):
        return False
    if _has_observations(rows):
        return True
    filled = sum(bool(cell) for row in rows for cell in row)
    numbered = (sum(_is_number(row, k) for row in rows) for k in range(width))
    enough = _SHARE_OF_NUMBERS * len(rows)
    return filled <= _MOST_PLAIN_CELLS * len(rows) and max(numbered, default=0) >= enough


def _is_number(row: Sequence[str], column: int) -> bool:
    return column < len(row) and _NUMBER.fullmatch(row[column]) is not None


def _rows(sheet: Sheet) -> _Rows:
    return [line.cells for line in sheet.lines[:_ROWS_TRIED]]


def _has_known_header(sheet: Sheet) -> bool:
    return heading_count(sheet.header) >= 2


def _has_observations(rows: _Rows) -> bool:
    """Whether a fair share of the rows have a time, a sexagesimal angle or a star's name.

    The rows on marks may have none of them.
    """
    for shows in (_TIME_OR_ANGLE.search, celestial):
        found = sum(any(len(cell) < 60 and shows(cell) for cell in row) for row in rows)
        if 4 * found >= len(rows):
            return True
    return False
