"""A read-only table of thousands of rows, of which only those in view are put into words."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QTableView

from starpair_ui.widgets.basics import tidy_table

_Index = QModelIndex | QPersistentModelIndex
_ROWS_MEASURED = 40
_ROOT = QModelIndex()
_SHOWN = int(Qt.ItemDataRole.DisplayRole)


class _Texts(QAbstractTableModel):
    header: Sequence[str] = ()
    count = 0
    cells: Callable[[int], Sequence[str]]

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return self.count

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.header)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        return self.cells(index.row())[index.column()] if role == _SHOWN else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> str | None:
        is_title = role == _SHOWN and orientation == Qt.Orientation.Horizontal
        return self.header[section] if is_title else None


class LongTable(QTableView):
    """`moved` carries the number of the row that has become the current one."""

    moved = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.texts = _Texts(self)
        self.setModel(self.texts)
        self.setAccessibleName(name)
        tidy_table(self)
        self.selectionModel().currentRowChanged.connect(self._tell_row)

    @property
    def row(self) -> int | None:
        return self.currentIndex().row() if self.currentIndex().isValid() else None

    def fill(
        self, header: Sequence[str], items: Sequence[Any], cells: Callable[[Any], Sequence[str]]
    ) -> None:
        """`cells` gives the texts of an item's row."""
        texts = self.texts
        texts.beginResetModel()
        texts.header, texts.count = header, len(items)
        texts.cells = cache(lambda row: cells(items[row]))
        texts.endResetModel()
        measured = [header, *map(texts.cells, range(min(len(items), _ROWS_MEASURED)))]
        for k, column in enumerate(zip(*measured, strict=True)):
            self.setColumnWidth(k, max(map(self.fontMetrics().horizontalAdvance, column)) + 20)

    def _tell_row(self, index: QModelIndex) -> None:
        if index.isValid():
            self.moved.emit(index.row())
