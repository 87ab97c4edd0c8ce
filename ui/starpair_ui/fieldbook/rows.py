"""The rows so far, each with its single value and residual."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QSignalBlocker,
    QSize,
    Qt,
)
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QTableView

from starpair.notation.fields import Field
from starpair.notation.printing import Units
from starpair.reduction.listing import DOUBTFUL, ListedColumn
from starpair.reduction.method import Table
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Single
from starpair.report import wording
from starpair_ui.fieldbook.column_widths import fit_columns, on_two_lines, widest_cells
from starpair_ui.fieldbook.row_columns import Column, Computed, row_columns, title_of
from starpair_ui.look import theme
from starpair_ui.widgets.basics import tidy_table

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_HEADER_STYLE = "* {{ font-size: {size}px }} QHeaderView::section {{ padding: 3px 0 3px {left}px }}"
_ROOT = QModelIndex()


def _only_day(page: ReducedPage, table: Table, rows: Sequence[Mapping[str, Any]]) -> str:
    """The page's date as its stamps begin. It is left off them until the page runs past it."""
    day, units = f"{page.date_text} ", page.setup.units
    dated = [column for column in table.columns if column.kind.name == "dated"]
    last = [text for row in rows[-2:] for column in dated for text in column.texts(row, units)]
    return day if all(text.startswith(day) for text in last) else ""


class RowsModel(QAbstractTableModel):
    """The last line is the row not yet begun. Texts are made only for the cells in view."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[Mapping[str, Any]] = ()
        self.columns: list[Column] = []
        self.is_tight = False  # the titles then take two lines
        self._units, self._day = Units(), ""
        self._texts: dict[int, tuple[Mapping[str, Any], dict[str, list[str]]]] = {}
        self._singles: dict[int, Single] = {}
        self._marks: dict[int, str] = {}
        self._struck: set[int] = set()

    def show(
        self, page: ReducedPage, table: Table, rows: Sequence[Mapping[str, Any]], in_use: set[str]
    ) -> None:
        singles = [s for s in page.reduction.singles if s.rows] if table.key == "readings" else []
        columns = row_columns(table, rows, in_use, singles, page.listing)
        day = _only_day(page, table, rows)
        reshaped = columns != self.columns or len(rows) != len(self.rows)
        if columns != self.columns or (page.setup.units, day) != (self._units, self._day):
            self._texts.clear()
        if reshaped:
            self.beginResetModel()
        self.rows, self.columns, self._units = rows, columns, page.setup.units
        self._singles, self._day = {single.rows[-1]: single for single in singles}, day
        notices = [n for n in page.reduction.notices if n.table == table.key and n.row is not None]
        self._marks = {n.row or 0: "…" for n in notices if n.level == "needs"}
        self._marks |= {n.row or 0: "!" for n in notices if n.level != "needs"}
        self._struck = (
            {row.index for row in page.page.tables[table.key] if not row.use}
            if page.page
            else set()
        )
        if reshaped:
            self.endResetModel()
        else:
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows), len(columns) - 1))

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self.rows) + 1 if self.columns else 0

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            title = title_of(self.columns[section])
            return on_two_lines(title) if self.is_tight else title
        return None

    def items(self, row: int, section: int) -> list[str]:
        """A cell's texts: one, or those of a list such as a star's thread times."""
        column = self.columns[section]
        if isinstance(column, Field) and row < len(self.rows):
            return self._written(row)[column.key]
        return [self.text(row, section)]

    def _written(self, row: int) -> dict[str, list[str]]:
        """Kept from one entry to the next, since an entry changes one row of all in view."""
        raw = self.rows[row]
        if row not in self._texts or self._texts[row][0] != raw:
            fields = (column for column in self.columns if isinstance(column, Field))
            texts = {field.key: self._shown(field, raw) for field in fields}
            self._texts[row] = raw, texts
        return self._texts[row][1]

    def _shown(self, field: Field, raw: Mapping[str, Any]) -> list[str]:
        texts = [text or "–" for text in field.texts(raw, self._units)]
        if field.kind.name == "dated":
            return [text.removeprefix(self._day) for text in texts]
        # One angle of a fix says nothing alone, so the two are never cut short.
        return [", ".join(texts)] if field.kind.name == "sextant" else texts

    def text(self, row: int, section: int) -> str:
        column, single = self.columns[section], self._singles.get(row)
        if row == len(self.rows):
            return "new" if section == 0 else ""
        if isinstance(column, Field):
            return ", ".join(self.items(row, section))
        if column is Computed.ROW:
            return f"{row + 1} {self._marks.get(row, '')}"
        if single is None:
            return ""
        if isinstance(column, ListedColumn):
            return column.text(single)
        if column is Computed.STATE:
            return DOUBTFUL if single.flagged else ""
        describe = wording.single_value_text if column is Computed.VALUE else wording.residual_text
        return describe(single, self._units)

    def look(self, row: int) -> tuple[str, bool]:
        """A row's colour, and whether it is struck out."""
        colours, struck = theme.current(), row in self._struck
        if struck or row == len(self.rows):
            return colours.dim, struck
        return colours.warning if self._marks.get(row) == "!" else colours.text, False

    def data(self, index: _Index, role: int = 0) -> Any:
        shown = role in (_Role.DisplayRole, _Role.ToolTipRole)
        text = self.text(index.row(), index.column()) if shown else None
        # A tooltip would take a user's text for markup.
        return f"<p>{escape(text)}</p>" if text and role == _Role.ToolTipRole else text


class RowsView(QTableView):
    """Paints its cells itself: the stock way asks the model seven questions for each of them,
    which is most of the time that an entry may take."""

    def __init__(self) -> None:
        super().__init__()
        self.rows = RowsModel()
        self.setModel(self.rows)
        tidy_table(self)
        self.horizontalHeader().setMinimumSectionSize(10)
        self._fit = fit_columns(self.font(), [], [], 0)
        self._longest: list[list[list[str]]] = []  # by column, the cells that set its width
        self._measured: set[tuple[int, tuple[str, ...]]] = set()  # as (column, cell)
        self._fitted: object = None
        self.setAccessibleName("Rows")
        # Or every widget behind the table is painted again with each entry.
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def sizeHint(self) -> QSize:
        """It takes what room is left, and claims none from the form or the result."""
        return self.minimumSize()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, header, last = theme.current(), self.horizontalHeader(), self.rows.rowCount() - 1
        indent_px = self._fit.padding_px // 2
        lefts = [header.sectionViewportPosition(c) + indent_px for c in range(header.count())]
        width, height = self.viewport().width(), self.verticalHeader().defaultSectionSize()
        font, bottom = QFont(self._fit.font), self.rowAt(self.viewport().height())
        metrics = QFontMetrics(font)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(colours.base))
            for row in range(max(self.rowAt(0), 0), (last if bottom < 0 else bottom) + 1):
                top = self.rowViewportPosition(row)
                if row == self.currentIndex().row():
                    painter.fillRect(0, top, width, height, QColor(colours.selection))
                colour, struck = self.rows.look(row)
                font.setStrikeOut(struck)
                painter.setFont(font)
                painter.setPen(QColor(colour))
                baseline = top + (height + metrics.ascent() - metrics.descent()) // 2
                for column, left in enumerate(lefts):
                    painter.drawText(left, baseline, self.painted_text(row, column))

    def painted_text(self, row: int, column: int) -> str:
        return self._fit.text(column, self.rows.items(row, column))

    def show_rows(
        self,
        page: ReducedPage,
        table: Table,
        rows: Sequence[Mapping[str, Any]],
        in_use: set[str],
        index: int,
        afresh: bool,
    ) -> None:
        columns = self.rows.columns
        with QSignalBlocker(self.selectionModel()):
            self.rows.show(page, table, rows, in_use)
            self._fit_columns(index, shrink=afresh or columns != self.rows.columns)
            self.setCurrentIndex(self.rows.index(index, 0))
        self.scrollTo(self.currentIndex())
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _fit_columns(self, around: int, shrink: bool) -> None:
        """Wide enough for the rows near one; they only grow while a page is being written."""
        rows, reach = self.rows, 100 if shrink else 1
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        near = range(max(around - reach, 0), min(around + reach + 1, rows.rowCount()))
        kept = [[] for _ in rows.columns] if shrink else self._longest
        if shrink:
            self._measured.clear()
        metrics, self._longest = self.fontMetrics(), []
        for column, cells in enumerate(kept):
            texts = dict.fromkeys(tuple(rows.items(row, column)) for row in near)
            fresh = [list(cell) for cell in texts if (column, cell) not in self._measured]
            self._measured.update((column, cell) for cell in texts)
            self._longest.append(widest_cells(metrics, [*cells, *fresh]) if fresh else cells)
        self._share_width()

    def _share_width(self) -> None:
        rows, header, room = self.rows, self.horizontalHeader(), self.viewport().width()
        titles = list(map(title_of, rows.columns))
        wanted = titles, self._longest, room, self.font()
        if not titles or len(titles) != len(self._longest):
            return  # the model is being changed, and this is called again after it
        if wanted != self._fitted:
            self._fitted = wanted
            self._fit = fit = fit_columns(self.font(), titles, self._longest, room)
            rows.is_tight = fit.is_tight
            sheet = _HEADER_STYLE.format(size=fit.font.pixelSize(), left=fit.padding_px // 2)
            if sheet != header.styleSheet():
                header.setStyleSheet(sheet)
            rows.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(titles) - 1)
        for column, width in enumerate(self._fit.widths_px):
            self.setColumnWidth(column, width)
