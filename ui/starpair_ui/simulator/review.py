"""After observing: the result beside the truth, and how well the threads were timed."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from starpair.book.setup import PersonalEquation
from starpair.notation import printing
from starpair.observing import practice_review
from starpair.observing.practice import Practice
from starpair.report import wording
from starpair.simulation import comparison
from starpair.simulation.chronometer import BEAT_S
from starpair.simulation.personal_equation import (
    FEWEST_TO_ADOPT,
    LATEST_S,
    Timing,
    personal_equation_s,
)
from starpair.station.personal_equation import personal_equation_text
from starpair_ui.look import theme
from starpair_ui.simulator.controls import CONTROLS, key_names
from starpair_ui.widgets.basics import TextTable, button, column, label, panel, row
from starpair_ui.widgets.key_caps import KeyCap

_STRIP_S = 5.0
# Takes a personal equation into the book at a path or, for None, into the next new one.
Adopt = Callable[[PersonalEquation, Path | None], object]


class Strip(QWidget):
    """A chronograph's tape, a length for each thread: the beats above, the observer's press
    below, and the instant of the crossing as a dashed line through both."""

    def __init__(self, timings: Sequence[Timing]) -> None:
        super().__init__()
        self.timings = timings
        self.setAccessibleName("Chronograph strip")

    @property
    def _pitch(self) -> int:
        return self.fontMetrics().height() + 8

    def minimumSizeHint(self) -> QSize:
        return QSize(300, self._pitch * len(self.timings))

    def paintEvent(self, event: QPaintEvent) -> None:
        look, metrics = theme.current(), self.fontMetrics()
        left = metrics.horizontalAdvance("HIP 100000 00:00:00 ")
        width = self.width() - left - metrics.horizontalAdvance(" +0.00 s ")
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for number, timing in enumerate(self.timings):
                line = QRectF(0, number * self._pitch, self.width(), self._pitch - 3)
                if line.intersects(QRectF(event.rect())):
                    tape = QRectF(left, line.top(), width, line.height())
                    self._draw_length(painter, timing, line, tape, look)

    def _draw_length(
        self, painter: QPainter, timing: Timing, line: QRectF, tape: QRectF, look: theme.Theme
    ) -> None:
        crossing_s = timing.reading_s - timing.lag_s
        start_s = math.floor(crossing_s) - 2

        def upright(reading_s: float, top: float, bottom: float) -> None:
            x = tape.left() + (reading_s - start_s) / _STRIP_S * tape.width()
            painter.drawLine(*(QPointF(x, tape.top() + f * tape.height()) for f in (top, bottom)))

        middle = Qt.AlignmentFlag.AlignVCenter
        painter.fillRect(tape, QColor(look.base))
        painter.setPen(QColor(look.text))
        painter.drawText(line, middle, timing.star[:11])
        before = QRectF(0, line.top(), tape.left() - 5, line.height())
        painter.drawText(before, middle | Qt.AlignmentFlag.AlignRight, printing.clock_text(start_s))
        lag = f"{printing.signed(timing.lag_s)} s"
        painter.drawText(line, middle | Qt.AlignmentFlag.AlignRight, lag)
        painter.setPen(QPen(QColor(look.dim), 1))
        painter.drawLine(
            QPointF(tape.left(), tape.center().y()), QPointF(tape.right(), tape.center().y())
        )
        for beat in range(round(_STRIP_S / BEAT_S) + 1):
            upright(start_s + beat * BEAT_S, 0.3 if beat % 2 else 0.1, 0.5)
        painter.setPen(QPen(QColor(look.text), 1, Qt.PenStyle.DashLine))
        upright(crossing_s, 0.0, 1.0)
        painter.setPen(QPen(QColor(look.east), 3))
        upright(timing.reading_s, 0.55, 0.95)


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> TextTable:
    """As tall as its rows, so that only the page scrolls."""
    table = TextTable()
    table.fill(header, rows)
    table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    table.setFixedHeight(table.verticalHeader().defaultSectionSize() * (len(rows) + 1) + 6)
    return table


class Leaf(QWidget):
    """A page that scrolls by the arrow keys, and from which Escape leads back."""

    def __init__(self, title: str, parts: Sequence[QWidget], back: Callable[[], None]) -> None:
        super().__init__()
        content, scroll = QWidget(), QScrollArea()
        content.setLayout(column(*parts, None))
        scroll.setWidget(content)
        scroll.setWidgetResizable(True)
        self.setFocusProxy(scroll)
        self._back = back
        top = row(label(title, "title"), None, button("Back  Esc", back))
        self.setLayout(column(top, (scroll, 1)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._back()
        else:
            super().keyPressEvent(event)


def _error_text(found: comparison.Comparison, units: printing.Units) -> str:
    text = found.result.quantity.residual_text(found.error, units)
    if interval := wording.interval_text(found.result, units):
        text += f", {'within' if found.covered else 'outside'} the {interval}"
    return text


def _adoption(practice: Practice, real_book: Path | None, adopt: Adopt) -> QWidget:
    personal = practice_review.adoptable_personal_equation(practice)
    if personal is None:
        text = f"Time at least {FEWEST_TO_ADOPT} threads to adopt it for real nights."
        return label(text, "hint", wrap=True)
    text = f"For real nights: {personal_equation_text(personal)}."
    buttons = [button("Keep for the next new book", partial(adopt, personal, None), "Alt+K")]
    if real_book:
        text += f" Adopting ends the practice and opens “{real_book.stem}” again."
        buttons.insert(0, button("Adopt", partial(adopt, personal, real_book), "Alt+A"))
    return panel(column(label(text, wrap=True), row(*buttons, None), margin=6), "card")


def review_parts(practice: Practice, real_book: Path | None, adopt: Adopt) -> list[QWidget]:
    """`real_book` is the one that was open before the practice."""
    units, lines = practice.session.setup.units, []
    for found in practice_review.comparisons(practice):
        quantity = found.result.quantity
        lines += [
            [found.result.label, found.result.text(units)],
            ["", wording.result_detail(found.result, units)],
            ["    the truth", quantity.text(found.truth, units)],
            ["    your error", _error_text(found, units)],
        ]
    parts: list[QWidget] = [
        _table(["", "Value"], [line for line in lines if line[1]])
        if lines
        else label("The book gives no result yet, so the truth stays hidden.", wrap=True)
    ]
    if timings := practice_review.booked_timings(practice):
        lag_s, scatter_s = personal_equation_s(timings)
        text = f"Personal equation {printing.signed(lag_s)} s ({'late' if lag_s > 0 else 'early'})"
        if scatter_s is not None:
            text += f"; scatter ± {scatter_s:.2f} s over {len(timings)} threads"
        legend = "Above the line, the beats; below it, your time; dashed, the star on the thread."
        parts += [
            label(text, "heading", wrap=True),
            _adoption(practice, real_book, adopt),
            label(legend, "hint", wrap=True),
            Strip(timings),
        ]
    if count := practice_review.unjudged_count(practice):
        text = (
            f"Times that say nothing of your reaction: {count}. Such a time is more than "
            f"{LATEST_S:.0f} s from the crossing, of a very slow star, or from an earlier sitting."
        )
        parts.append(label(text, "hint", wrap=True))
    if lines:
        errors = comparison.hidden_errors(practice.world, practice.companion)
        parts.append(_table(["What was hidden", "Value"], errors))
    return parts


def key_parts() -> list[QWidget]:
    grid = QGridLayout()
    grid.setColumnStretch(1, 1)
    for number, control in enumerate(CONTROLS):
        elsewhere = f" ({control.anywhere} from the field book)" if control.anywhere else ""
        grid.addLayout(row(*map(KeyCap, key_names(control)), None, spacing=3), number, 0)
        grid.addWidget(label(control.meaning + elsewhere, wrap=True), number, 1)
    mouse = (
        "With the mouse, drag the field for the slow motions, turn the wheel over a scale for "
        "its screw, and click a circle to clamp it or the level to centre it."
    )
    return [panel(grid), label(mouse, wrap=True)]
