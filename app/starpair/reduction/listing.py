"""How to list singles that are things in their own right, such as soundings or high waters, and
no repeated determinations of one value. They have no residuals, and may run to thousands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from starpair.notation.printing import number_text
from starpair.reduction.blocks import Grid
from starpair.reduction.results import Single

DOUBTFUL = "doubtful"


@dataclass(frozen=True)
class ListedColumn:
    """`key` is one of a single's `extra`, or empty for its value. The field book shows the column
    `beside` that of the readings with this key, and not at all without one."""

    title: str
    key: str = ""
    decimals: int = 2
    beside: str = ""

    def text(self, single: Single) -> str:
        value = single.extra.get(self.key) if self.key else single.value
        return number_text(value, self.decimals)


@dataclass(frozen=True)
class Listing:
    """`title` names them all and `label` heads their labels. `is_printed` says of one that the
    page's readings or working show it already."""

    title: str
    label: str
    columns: tuple[ListedColumn, ...]
    is_printed: Callable[[Single], bool]

    def filled(self, singles: Sequence[Single]) -> list[ListedColumn]:
        """The columns that any of them has a value for."""
        return [column for column in self.columns if any(map(column.text, singles))]

    def grid(self, singles: Sequence[Single]) -> Grid:
        columns = self.filled(singles)
        header = [self.label, *(column.title for column in columns)]
        rows = [[single.label, *(column.text(single) for column in columns)] for single in singles]
        if any(single.flagged for single in singles):
            header.append("")
            for row, single in zip(rows, singles, strict=True):
                row.append(DOUBTFUL if single.flagged else "")
        return Grid(header, rows)
