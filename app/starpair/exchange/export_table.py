"""A table whose columns each have one type and one unit, before it is given a file format."""

import datetime as dt
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from starpair import __version__
from starpair.station.book_reduction import BookReduction

# XML cannot hold most of these, and a line break would cut a row of ECSV in two.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\x85\u2028\u2029\ud800-\udfff\ufffe\uffff]+")
_FIRST_UTC = dt.datetime(1962, 1, 1)  # earlier instants are in Universal Time


class Heading(NamedTuple):
    """`type` is str, float, int, bool or datetime; `unit` is spelt as astropy reads it."""

    name: str
    type: type = str
    unit: str = ""


Record = dict[Heading, Any]
INSTANT = Heading("instant", dt.datetime)
SIMULATED = Heading("simulated", bool)
PAGE, METHOD, DATE = Heading("page", int), Heading("method"), Heading("date")
WARNINGS = Heading("warnings")


@dataclass(frozen=True)
class ExportTable:
    """A missing cell is None. `about` holds what is true of the whole table."""

    name: str
    columns: dict[Heading, list[Any]]
    about: dict[str, str | bool]

    @property
    def time_scale(self) -> str:
        instants = [instant for instant in self.columns[INSTANT] if instant]
        return "ut1" if instants and max(instants) < _FIRST_UTC else "utc"


def export_table(
    name: str,
    records: Sequence[Record],
    reduced: BookReduction,
    first: Sequence[Heading],
    last: Sequence[Heading],
    notes: Mapping[str, str],
) -> ExportTable:
    """The columns `first` and `last` are always there; between them stand the records' own."""
    named = dict.fromkeys(heading for record in records for heading in record)
    between = [heading for heading in named if heading not in (*first, *last)]
    columns: dict[Heading, list[Any]] = {}
    for heading in (*first, *between, *last):
        columns[_unique(heading, columns)] = [_cell(record.get(heading)) for record in records]
    setup = reduced.setup
    # In every row, so that it outlasts cutting the table up or joining it to another.
    columns[SIMULATED] = [setup.simulated] * len(records)
    texts = {
        "title": setup.title,
        "station": setup.station.name,
        "observer": setup.station.observer,
        "creator": f"Starpair {__version__}",
        "places": reduced.places,
        **notes,
    }
    about = {key: _cell(text) for key, text in texts.items() if _cell(text)}
    return ExportTable(name, columns, {"simulated": setup.simulated, **about})


def _unique(heading: Heading, taken: Iterable[Heading]) -> Heading:
    """Two methods may use one key for values in different units."""
    names = {other.name for other in taken}
    suffix = re.sub(r"\W", "_", heading.unit or heading.type.__name__)
    while heading.name in names:
        heading = heading._replace(name=f"{heading.name}_{suffix}")
    return heading


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return _UNPRINTABLE.sub(" ", value).strip() or None
    return None if isinstance(value, float) and not math.isfinite(value) else value
