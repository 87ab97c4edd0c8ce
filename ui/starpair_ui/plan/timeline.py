"""The night's programme as a strip of time, with a lane for each method."""

import math

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from starpair.notation.constants import DAY_S
from starpair.notation.printing import clock_minutes
from starpair.observing.session import Session
from starpair.planning.programme import Programme
from starpair.planning.programme_item import ProgrammeItem
from starpair_ui.look import theme as themes
from starpair_ui.look.theme import Theme

_MARGIN_S = 1500.0
_HOUR_S = 3600
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Home: -9999, Qt.Key.Key_End: 9999}


class Timeline(QWidget):
    """A proposal is an outline, a prepared pair is filled, a begun one is hatched, and a pin is
    a dot. The ground is plain where the sky is dark."""

    chosen = Signal(object)
    entered = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._programme: Programme | None = None
        self._current: ProgrammeItem | None = None
        self._span_s = (0.0, 1.0)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("The night's programme")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(300, self.fontMetrics().height() + 40)

    def show_programme(self, programme: Programme | None, current: ProgrammeItem | None) -> None:
        self._programme, self._current = programme, current
        if programme:
            sky, items = programme.sky, [*programme.items, *filter(None, [current])]
            times_s = [time_s for item in items for time_s in (item.start_s, item.end_s)]
            times_s = times_s + list(sky.window_s() or ()) or list(sky.minutes_s[[0, -1]])
            self._span_s = min(times_s) - _MARGIN_S, max(times_s) + _MARGIN_S
        self.update()

    def box(self, item: ProgrammeItem) -> QRectF:
        recipes = self._programme.recipes if self._programme else []
        known = item.recipe in recipes
        lane, lanes = (recipes.index(item.recipe), len(recipes)) if known else (0, 1)
        height = (self._ground().height() - 8) / lanes
        left, right = self._x(item.start_s), self._x(item.end_s)
        return QRectF(left, 5 + lane * height, max(right - left, 3.0), height - 2)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        items = self._programme.items if self._programme else ()
        if items and (step := _STEPS.get(Qt.Key(event.key()))):
            now_s = self._current.start_s if self._current else -math.inf
            in_order = items if step > 0 else items[::-1]
            ahead = [item for item in in_order if (item.start_s - now_s) * step > 1]
            if ahead:
                self.chosen.emit(ahead[min(abs(step), len(ahead)) - 1])
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.entered.emit()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._programme and self._programme.items:
            at = event.position()
            self.chosen.emit(
                min(
                    self._programme.items,
                    key=lambda i: (self.box(i).center() - at).manhattanLength(),
                )
            )

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, ground = themes.current(), self._ground()
        with QPainter(self) as painter:
            if self._programme:
                self._paint_night(painter, self._programme, theme)
                for item in self._programme.items:
                    self._paint_item(painter, item, theme)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            if self._programme and self._current:
                painter.setPen(QPen(QColor(theme.warning), 2))
                painter.drawRect(self.box(self._current).adjusted(-2, -2, 3, 3))
            focused = self.hasFocus()
            painter.setPen(QPen(QColor(theme.accent if focused else theme.line), 1 + focused))
            painter.drawRect(ground.adjusted(1, 1, -1, 0))

    def _ground(self) -> QRectF:
        return QRectF(0, 0, self.width(), self.height() - self.fontMetrics().height() - 2)

    def _x(self, time_s: float) -> float:
        first_s, last_s = self._span_s
        return (time_s - first_s) / (last_s - first_s) * self.width()

    def _paint_night(self, painter: QPainter, programme: Programme, theme: Theme) -> None:
        sky, ground, metrics = programme.sky, self._ground(), self.fontMetrics()
        painter.fillRect(ground, QColor(theme.selection))
        if sky.dark_s:
            left, right = map(self._x, sky.dark_s)
            painter.fillRect(QRectF(left, 0, right - left, ground.height()), QColor(theme.base))
        first_s, last_s = (float(sky.reading_s(time_s)) for time_s in self._span_s)
        room = metrics.horizontalAdvance("00:00") + 14
        every = math.ceil(room * (last_s - first_s) / _HOUR_S / self.width())
        for hour in range(math.ceil(first_s / _HOUR_S), math.floor(last_s / _HOUR_S) + 1):
            x = self._x(self._span_s[0] + hour * _HOUR_S - first_s)
            painter.setPen(QColor(theme.line))
            painter.drawLine(QPointF(x, 0), QPointF(x, ground.bottom() + 2))
            if hour % every == 0 and room / 2 < x < self.width() - room / 2:
                painter.setPen(QColor(theme.dim))
                under = QRectF(x - room / 2, ground.bottom() + 2, room, metrics.height())
                painter.drawText(under, Qt.AlignmentFlag.AlignCenter, clock_minutes(hour * _HOUR_S))
        now_s = (self._session.now_mjd() - sky.night.noon_mjd) * DAY_S + sky.noon_s
        if self._span_s[0] < now_s < self._span_s[1]:
            x = self._x(float(sky.night.time_s(self._session.now_mjd())))
            painter.setPen(QPen(QColor(theme.text), 2, Qt.PenStyle.DashLine))
            painter.drawLine(QPointF(x, 0), QPointF(x, ground.bottom()))

    def _paint_item(self, painter: QPainter, item: ProgrammeItem, theme: Theme) -> None:
        box, accent = self.box(item), QColor(theme.accent)
        painter.setPen(accent)
        painter.setBrush(accent if item.in_book and not item.in_book.begun else QColor(theme.base))
        painter.drawRect(box)
        painter.setBrush(accent)
        if item.in_book and item.in_book.begun:
            painter.fillRect(box, QBrush(accent, Qt.BrushStyle.BDiagPattern))
        elif item.pinned:
            painter.drawEllipse(box.center(), 3, 3)
