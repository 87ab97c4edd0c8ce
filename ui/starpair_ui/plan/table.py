"""The list of pairs. It may hold a hundred thousand, so rows are worked out only when seen."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QTableView

from starpair.notation.printing import clock_minutes
from starpair.planning.plan import Plan
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.programme_text import sigma_text
from starpair_ui.look import theme as themes
from starpair_ui.widgets.basics import tidy_table

_HEADER = ("Clock", "Stars", "Mag", "z", "Scatter", "Remarks")
_Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
_NUDGES = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Minus: -1, Qt.Key.Key_Plus: 1}


def standing(plan: Plan, item: ProgrammeItem) -> list[str]:
    """An item's place in the programme, and what speaks against it."""
    own, words = plan.holding(item), item.cautions.words
    if own is None:
        return ["dropped", *words] if any(map(item.same_as, plan.dropped)) else words
    if own.in_book:
        return ["begun" if own.in_book.begun else "in the book", *words]
    return ["pinned" if own.pinned else "proposed", *words]


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.plan: Plan | None = None
        self.items: Sequence[ProgrammeItem] = ()
        self.cells: dict[int, list[str]] = {}

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.items)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return len(_HEADER)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        return _HEADER[section] if across and role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: _Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.ForegroundRole and self.items[index.row()].cautions:
            return QColor(themes.current().dim)
        if role != Qt.ItemDataRole.DisplayRole or self.plan is None:
            return None
        if index.row() not in self.cells:
            self.cells[index.row()] = _cells(self.plan, self.items[index.row()])
        return self.cells[index.row()][index.column()]


def _cells(plan: Plan, item: ProgrammeItem) -> list[str]:
    sky, units = plan.sky, plan.sky.setup.units
    name, size_rad = units.axis_unit
    heights = (f"{p.zenith_distance_rad / size_rad:.0f}{'°' * (name == '°')}" for p in item.stars)
    faintest = max(p.star.magnitude for p in item.stars)
    return [
        clock_minutes(sky.reading_s(item.pointings[0].time_s)),
        ", ".join(p.star.name for p in item.stars),
        "" if item.recipe.by_day else f"{faintest:.1f}",
        ", ".join(dict.fromkeys(heights)),
        sigma_text(item.recipe, item.sigma_rad, units),
        ", ".join(standing(plan, item)),
    ]


class PairTable(QTableView):
    """`nudged` asks for a zenith distance that many arcminutes greater."""

    chosen = Signal(object)
    entered_pair = Signal()
    nudged = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._model, self._quiet = _Model(), False
        self.setModel(self._model)
        tidy_table(self)
        self.setAccessibleName("Pairs")
        self.horizontalHeader().setResizeContentsPrecision(20)
        self.selectionModel().currentRowChanged.connect(self._moved)

    @property
    def items(self) -> Sequence[ProgrammeItem]:
        return self._model.items

    def show_items(self, plan: Plan | None, items: Sequence[ProgrammeItem]) -> None:
        self._model.beginResetModel()
        self._model.plan, self._model.items, self._model.cells = plan, items, {}
        self._model.endResetModel()
        self.fit()

    def fit(self) -> None:
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        for column in range(len(_HEADER) - 1):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, self.columnWidth(column) + (14 if column == 1 else 4))

    def point_at(self, row: int | None) -> None:
        """Mark a row, or none, without saying so."""
        self._quiet = True
        if row is None:
            self.clearSelection()
        else:
            self.selectRow(row)
            self.scrollTo(self._model.index(row, 0))
        self._quiet = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.entered_pair.emit()
        elif key in _NUDGES:
            fine = event.modifiers() & Qt.KeyboardModifier.ShiftModifier and key != Qt.Key.Key_Plus
            self.nudged.emit(_NUDGES[key] * (1 if fine else 5))
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self.selectRow(0 if key == Qt.Key.Key_Home else len(self.items) - 1)
        else:
            super().keyPressEvent(event)

    def _moved(self, current: QModelIndex) -> None:
        if current.isValid() and not self._quiet:
            self.chosen.emit(self.items[current.row()])

    def focusInEvent(self, event: QFocusEvent) -> None:
        # Taking the focus may make the first row current, which is not the observer's choice.
        self._quiet = True
        super().focusInEvent(event)
        self._quiet = False
