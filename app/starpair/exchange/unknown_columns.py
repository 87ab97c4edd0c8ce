"""Columns that feed nothing: whether they can be left out, or must be asked about."""

import re
from collections.abc import Collection, Sequence

from starpair.errors import InputError
from starpair.exchange import column_headings
from starpair.exchange.circle_units import is_bare
from starpair.exchange.questions import LEAVE_OUT, Answer, Asker, readings_of
from starpair.exchange.source_tables import Sheet
from starpair.notation.numbers import quoted
from starpair.reduction.method import Table

_LINES_TRIED = 40
_TIME = re.compile(r"(?:\S+[ T])?[0-2]?[0-9](?::[0-5][0-9]|h ?[0-9]).*")
_ANGLE = re.compile(
    r"[NS+−-]? ?[0-9]{1,3}(?: ?[°º].*|[ :-][0-9]{1,2}[ :-][0-9]{1,2}(?:[.,][0-9]+)?(?: ?[NSEW])?"
    r"|[.,][0-9]+ ?(?:gon|grad|mil))"
)
_DECIMAL = re.compile(r"[+−-]?[0-9]{1,3}[.,]([0-9]+)")
_LIMB = re.compile(r"(?:left|right|upper|lower|leading|trailing)(?: limb| edge)?", re.I)
# Lengths, and figures worked out from the readings, do not change what the readings mean.
_NO_BEARING = re.compile(
    "dist|distance|sd|hd|vd|slope|north|northing|east|easting|x|y|height|ht|hi|hr|prism|m|ft|"
    "mag|magnitude|residuals?|res|diff|difference|sigma|std|ppm|scale|strecke"
)
_OF_ANGLES = re.compile("angle|bearing|azimuth|az|gon|deg|degrees|dms|mil|time")


def ask_about_unknown(
    sheet: Sheet, table: Table, roles: Sequence[str], asker: Asker, settled: Collection[int]
) -> None:
    """Ask about each column without a role that holds angles, times or limbs, unless
    it is `settled`."""
    fields = column_headings.roles(table)
    free = [own for own in table.columns if own.key not in roles]
    lacks_circle = any(own.required and own.kind.name == "circle" for own in free)
    lacks_circle = lacks_circle and "angle" not in roles
    for k, heading in enumerate(sheet.header):
        if roles[k] or k in settled or heading == LEAVE_OUT:
            continue
        if asker.answer(asker.column_subject(k)) and not column_headings.role_of(heading, table):
            known = ", ".join(fields)
            raise InputError(f"{quoted(heading)} is no column of this method; it has {known}")
        # A known heading without a role is another method's, or repeats what a column has.
        role = column_headings.role_of(heading, table)
        lacking = (role == "angle" and lacks_circle) or (role == "vertical" and role not in roles)
        if column_headings.is_sky_heading(heading) and not lacking:
            continue
        if role == "vertical" and not fields[role].required and is_bare([*sheet.cells(k), ""][0]):
            continue  # an elevation in metres, where no vertical reading is needed
        holds = _what_it_holds(heading, sheet.cells(k)[:_LINES_TRIED], lacks_circle)
        if not holds:
            continue
        answers: list[Answer] = []
        for own in sorted(table.columns, key=lambda own: own.key in roles):
            fits = {"times": own.kind.is_time, "limbs": own.key == "limb"}.get(holds)
            if fits or (fits is None and (own.kind.name == "circle" or own.kind.is_time)):
                answers += readings_of(fields[own.key])
        name = f"The column {quoted(heading)}" if heading else "This column has no heading, and"
        example = quoted(sheet.cells(k)[0])
        asker.column(k, f"{name} seems to hold {holds}, such as {example}. What is it?", answers)


def _what_it_holds(heading: str, cells: Sequence[str], lacks_circle: bool) -> str:
    def mostly(pattern: re.Pattern[str]) -> bool:
        return 2 * sum(pattern.fullmatch(cell[:60]) is not None for cell in cells) > len(cells)

    for pattern, holds in ((_TIME, "times"), (_ANGLE, "angles"), (_LIMB, "limbs")):
        if mostly(pattern):
            return holds
    words = set(re.findall(r"[^\W\d_]+", heading.casefold()))
    if not mostly(_DECIMAL) or any(map(_NO_BEARING.fullmatch, words)):
        return ""
    # Lengths are written to the millimetre, and angles to four decimals or more.
    fine = any((match := _DECIMAL.fullmatch(cell)) and len(match[1]) > 3 for cell in cells)
    return "angles" if fine or lacks_circle or any(map(_OF_ANGLES.fullmatch, words)) else ""
