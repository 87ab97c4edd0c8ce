"""Entries that can also be filled without typing: from a list, or from a calendar."""

import datetime as dt
from collections.abc import Callable, Sequence

from PySide6.QtCore import QDate, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QTextCharFormat,
)
from PySide6.QtWidgets import QCalendarWidget, QToolButton

from starpair.errors import InputError
from starpair.notation.numbers import parse_date
from starpair_ui.look import theme
from starpair_ui.look.red_filter import RedFilter
from starpair_ui.widgets.entry import Entry, Suggest

_SIGN_PX = 20


class _PickingEntry(Entry):
    """A click on the sign at its right, or Alt+↓, opens the picker."""

    def __init__(
        self, suggest: Suggest | None = None, stands: Callable[[str], bool] | None = None
    ) -> None:
        super().__init__(suggest, stands)
        self.setTextMargins(0, 0, _SIGN_PX - 6, 0)

    def pick(self) -> None:
        raise NotImplementedError

    def draw_sign(self, painter: QPainter) -> None:
        """About the origin."""
        raise NotImplementedError

    def opens_at(self, x_px: float) -> bool:
        return x_px > self.width() - _SIGN_PX - 4

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.pick()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if event.button() == Qt.MouseButton.LeftButton and self.opens_at(event.position().x()):
            self.pick()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self.width() - _SIGN_PX // 2 - 2, self.height() // 2)
            painter.setPen(QColor(theme.current().dim))
            self.draw_sign(painter)


class ListEntry(_PickingEntry):
    """`options` gives the whole list; `suggest` what is offered while typing. A click anywhere
    opens the list, unless it is an `open_list`, beside which other text is just as usual."""

    def __init__(
        self,
        options: Callable[[], Sequence[str]],
        suggest: Suggest | None = None,
        stands: Callable[[str], bool] | None = None,
        open_list: bool = False,
    ) -> None:
        super().__init__(suggest, stands)
        self._options, self._open_list = options, open_list
        self.setToolTip("Type, or choose from the list (Alt+↓)")

    def opens_at(self, x_px: float) -> bool:
        return not self._open_list or super().opens_at(x_px)

    def pick(self) -> None:
        was_open, options = self.suggestions is not None, list(self._options())
        self.withdraw()
        if options and not was_open:
            now = self.text() or self.placeholderText()
            self.selectAll()
            self.show_list(options, options.index(now) if now in options else -1)

    def draw_sign(self, painter: QPainter) -> None:
        painter.setBrush(painter.pen().color())
        painter.drawPolygon([QPointF(-3.5, -2), QPointF(3.5, -2), QPointF(0, 2.5)])


class DateEntry(_PickingEntry):
    def __init__(self) -> None:
        super().__init__()
        self.calendar: Calendar | None = None
        self.setToolTip("Type year-month-day, or open the calendar (Alt+↓)")

    def minimumSizeHint(self) -> QSize:
        width_px = self.fontMetrics().horizontalAdvance("0000-00-00") + 2 * _SIGN_PX
        return QSize(width_px, super().minimumSizeHint().height())

    def pick(self) -> None:
        try:
            date = parse_date(self.text() or self.placeholderText())
        except InputError:
            date = dt.date.today()
        self.calendar = Calendar(self, date)

    def take(self, date: QDate) -> None:
        self.setText(date.toString(Qt.DateFormat.ISODate))
        self.entered.emit()

    def draw_sign(self, painter: QPainter) -> None:
        painter.drawRect(QRectF(-5.5, -4.5, 11, 10))
        painter.fillRect(QRectF(-5.5, -4.5, 11, 3), painter.pen().color())
        for x, y in ((-3, 0), (1, 0), (-3, 3), (1, 3)):
            painter.fillRect(QRectF(x, y, 2, 1), painter.pen().color())


class Calendar(QCalendarWidget):
    """Pops up under an entry. The arrows and PgUp and PgDown move; Enter or a click chooses."""

    def __init__(self, entry: DateEntry, date: dt.date) -> None:
        super().__init__(entry)
        self._entry = entry
        self.setWindowFlags(Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        self.setSelectedDate(QDate(date.year, date.month, date.day))
        for day in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            self.setWeekdayTextFormat(day, QTextCharFormat())
        for name, sign in (("qt_calendar_prevmonth", "◂"), ("qt_calendar_nextmonth", "▸")):
            if arrow := self.findChild(QToolButton, name):  # Qt's own arrows are green
                arrow.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
                arrow.setText(sign)
        self.clicked.connect(self._choose)
        self.activated.connect(self._choose)
        self.ensurePolished()
        self.resize(self.sizeHint() + QSize(24, 24))  # the hint leaves out the style's padding
        room, at = entry.screen().availableGeometry(), entry.mapToGlobal(entry.rect().bottomLeft())
        if at.y() + self.height() > room.bottom():
            at.setY(at.y() - entry.height() - self.height())
        self.move(min(at.x(), room.right() - self.width()), at.y())
        RedFilter(self)
        self.show()
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.close()
        else:
            super().keyPressEvent(event)

    def _choose(self, date: QDate) -> None:
        self.close()
        self._entry.take(date)
