"""Sharing a table's width among its columns, so that none is cut off.

A cell is a list of texts. If room is short, a long list shows its first items and counts the
rest; then the titles take two lines and the columns close up; last, the type gets smaller.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetrics

Cell = list[str]
_ROOMY_PX, _TIGHT_PX = 14, 8  # between two columns
_SMALLEST_TYPE_PX = 10  # below this the table scrolls sideways
_WIDEST_CHARACTERS = 24  # of a note or a name; no reading is so long


@dataclass(frozen=True)
class ColumnFit:
    widths_px: list[int]
    font: QFont
    padding_px: int
    is_tight: bool
    _texts: dict[tuple[int, str], str] = field(default_factory=dict)  # measuring text is slow

    def text(self, column: int, cell: Cell) -> str:
        """What a column has room to show of a cell."""
        key = column, "\n".join(cell)
        if key not in self._texts:
            room_px = self.widths_px[column] - self.padding_px
            self._texts[key] = _fitted_text(QFontMetrics(self.font), cell, room_px)
        return self._texts[key]


def on_two_lines(title: str) -> str:
    return title.replace(" ", "\n", 1)


def _first_items(cell: Cell, count: int) -> str:
    text = ", ".join(cell[:count])
    return f"{text} (+{len(cell) - count})" if count < len(cell) else text


def _fitted_text(metrics: QFontMetrics, cell: Cell, room_px: int) -> str:
    """As many whole items as there is room for."""
    for count in range(len(cell), 0, -1):
        if metrics.horizontalAdvance(text := _first_items(cell, count)) <= room_px:
            return text
    return metrics.elidedText(_first_items(cell, 1), Qt.TextElideMode.ElideRight, room_px)


def _least_px(metrics: QFontMetrics, cell: Cell) -> int:
    return metrics.horizontalAdvance(_first_items(cell, 1)[:_WIDEST_CHARACTERS])


def _whole_px(metrics: QFontMetrics, cell: Cell) -> int:
    return metrics.horizontalAdvance(", ".join(cell))


def widest_cells(metrics: QFontMetrics, cells: Sequence[Cell]) -> list[Cell]:
    """The widest when shortened, and the widest when whole."""
    if all(len(cell) <= 1 for cell in cells):
        return [max(cells, key=lambda cell: _whole_px(metrics, cell))]
    return [
        max(cells, key=lambda cell: _least_px(metrics, cell)),
        max(cells, key=lambda cell: _whole_px(metrics, cell)),
    ]


def fit_columns(
    font: QFont, titles: Sequence[str], cells: Sequence[Sequence[Cell]], room_px: int
) -> ColumnFit:
    """`cells` has the `widest_cells` of each column."""
    size_px = font.pixelSize()
    smaller = [(size, True) for size in range(size_px - 1, _SMALLEST_TYPE_PX - 1, -1)]
    for size, is_tight in [(size_px, False), (size_px, True), *smaller]:
        sized = QFont(font)
        if size != size_px:
            sized.setPixelSize(size)
        metrics, padding_px = QFontMetrics(sized), _TIGHT_PX if is_tight else _ROOMY_PX
        least = [
            max(
                metrics.size(0, on_two_lines(title) if is_tight else title).width(),
                *(_least_px(metrics, cell) for cell in own),
            )
            + padding_px
            for title, own in zip(titles, cells, strict=True)
        ]
        if sum(least) <= room_px:
            break
    whole = [max(_whole_px(metrics, cell) for cell in own) + padding_px for own in cells]
    return ColumnFit(_widened(least, whole, room_px), sized, padding_px, is_tight)


def _widened(least_px: list[int], whole_px: list[int], room_px: int) -> list[int]:
    """What is left goes to the lists, first to those that need least to be whole."""
    widths, left_px = list(least_px), max(room_px - sum(least_px), 0)
    for k in sorted(range(len(widths)), key=lambda k: whole_px[k] - least_px[k]):
        more_px = min(max(whole_px[k] - least_px[k], 0), left_px)
        widths[k] += more_px
        left_px -= more_px
    return widths
