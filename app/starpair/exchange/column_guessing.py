"""What the columns are when there is no heading to go by, as with pasted cells."""

import re
from collections.abc import Sequence

from starpair.errors import InputError
from starpair.exchange import column_headings
from starpair.exchange.night_splitting import split_moment
from starpair.exchange.source_tables import Line
from starpair.notation.fields import Field
from starpair.notation.numbers import parse_date
from starpair.notation.printing import Units
from starpair.reduction.method import Table

_LINES_TRIED = 40
_SHARE_THAT_MUST_FIT = 0.7


def guess_roles(lines: Sequence[Line], width: int, table: Table) -> list[str]:
    """Each column, from the left, becomes the method's first free one that its cells fit."""
    fields = column_headings.roles(table)
    free = [
        column_headings.DATE,
        *(f for f in table.columns if f.key not in ("mark", "date", "set") and not f.replaces),
    ]
    free = [fields["target"] if f.key == "star" else f for f in free]
    found = []
    for k in range(width):
        cells = [c for line in lines[:_LINES_TRIED] for c in line.cells[k : k + 1] if c]
        needed = _SHARE_THAT_MUST_FIT * len(cells)
        fitting = (f for f in free if cells and sum(_fits(c, f) for c in cells) >= needed)
        field = next(fitting, None)
        if field is None and k == 0 and cells:  # point numbers
            field = fields.get("target")
        if field in free:
            free.remove(field)
        found.append(field.key if field else "")
    return found


def _fits(cell: str, field: Field) -> bool:
    kind = field.kind
    whole_number = re.fullmatch("[0-9]{1,6}", cell) is not None
    if kind.name == "labels":
        return whole_number
    if kind.name == "text" and field is not column_headings.DATE:
        return re.search(r"[^\W\d]{2}|^[^\W\d]", cell) is not None and not _is_measure(cell)
    if kind.name == "circle" and (whole_number or re.fullmatch("[0-2]?[0-9]:.*", cell)):
        return False
    try:
        if field is column_headings.DATE:
            return bool(parse_date(cell))
        items = [split_moment(item.strip()).time for item in cell.split(";")]
        return kind.read(items if kind.many else cell, Units(circle_unit="deg")) is not None
    except InputError:
        return kind.name == "circle" and re.fullmatch(r"[0-9]{3,4}[.,][0-9]+", cell) is not None


def _is_measure(cell: str) -> bool:
    return re.fullmatch(r"[0-9:., ]+(gon|mil|deg|[AP]M)", cell, re.I) is not None
