"""What the pages of tides and of soundings are both made from, and made into."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Any

from starpair.exchange.coast.clock_readings import moment
from starpair.exchange.coast.columns import Columns
from starpair.exchange.row_conversion import Reading, stored
from starpair.notation.constants import Array
from starpair.notation.printing import Units


@dataclass(frozen=True)
class TimedLines:
    """Each line's instant in seconds from 1970, and its clock's offset from UTC. The pages' clock
    keeps the first line's offset."""

    columns: Columns
    utc_s: Array
    offsets_s: Array

    def time(self, k: int, utc_s: float | None = None) -> dt.datetime:
        """As line `k` has it, with its offset where that is not the page's."""
        offset_s = float(self.offsets_s[k])
        shown_s = (self.utc_s[k] if utc_s is None else utc_s) + offset_s
        return moment(shown_s, None if offset_s == self.offsets_s[0] else offset_s)

    def as_typed(self, key: str, *texts: str) -> dict[str, Any]:
        """The key of a row, as if these texts were typed into its box."""
        own = next(column for column in self.columns.table.columns if column.key == key)
        return stored(own, texts, Units())


@dataclass
class CoastPage:
    """`texts` are settings by their place in the book. `heights` are those of a series."""

    date: dt.date
    readings: list[Reading]
    texts: dict[str, str] = field(default_factory=dict)
    heights: list[Any] = field(default_factory=list)
