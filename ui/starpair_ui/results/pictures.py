"""The two pictures beside an answer: a bar for each source of its error, and the station's plan."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from starpair.notation.printing import Units
from starpair.reduction.results import Result
from starpair.report import remedies
from starpair.report.station_plan import StationPlan
from starpair_ui.look import theme as themes
from starpair_ui.printing.lettering import SMALL
from starpair_ui.printing.station_plan import paint_station_plan

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_GAP_PX = 8


class ErrorBars(QWidget):
    """`bars` has each source's name, its share of the whole error, its size and its basis."""

    def __init__(self, result: Result, units: Units) -> None:
        super().__init__()
        self.bars = [
            (
                line.source.label,
                line.sigma / (result.total_sigma or line.sigma),
                result.quantity.sigma_text(line.sigma, units),
                line.basis,
            )
            for line in remedies.sources(result)
        ]
        self.setAccessibleName("; ".join(f"{name} {size}" for name, _, size, _ in self.bars))
        self.setToolTip("\n".join(f"{name}: {basis}" for name, _, _, basis in self.bars))
        self.setMinimumHeight(len(self.bars) * (self.fontMetrics().height() + 6))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, metrics = themes.current(), self.fontMetrics()
        pitch = self.height() / max(len(self.bars), 1)
        names = max((metrics.horizontalAdvance(bar[0]) for bar in self.bars), default=0) + _GAP_PX
        sizes = max((metrics.horizontalAdvance(bar[2]) for bar in self.bars), default=0) + _GAP_PX
        bases = max((metrics.horizontalAdvance(bar[3]) for bar in self.bars), default=0) + _GAP_PX
        room = max(self.width() - names - sizes, 0)
        track = min(max(room - bases - 1, room * 0.2), room * 0.4)  # the bars yield to the words
        with QPainter(self) as painter:
            for number, (name, share, size, basis) in enumerate(self.bars):
                line = QRectF(0, number * pitch, self.width(), pitch)
                bar = QRectF(names, line.top() + pitch * 0.2, max(share * track, 1), pitch * 0.6)
                painter.fillRect(bar, QColor(theme.line if number else theme.accent))
                painter.setPen(QColor(theme.text))
                painter.drawText(line, _LEFT, name)
                line.setLeft(names + track + _GAP_PX)
                painter.drawText(line, _LEFT, size)
                line.setLeft(line.left() + sizes)
                painter.setPen(QColor(theme.dim))
                shown = metrics.elidedText(basis, Qt.TextElideMode.ElideRight, int(line.width()))
                painter.drawText(line, _LEFT, shown)


class PlanView(QWidget):
    """The certificate's plan, scaled so that its type is the window's small type."""

    def __init__(self) -> None:
        super().__init__()
        self.plan: StationPlan | None = None
        self.setAccessibleName("Plan of the station")
        self.setMinimumHeight(280)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)

    def show_plan(self, plan: StationPlan | None) -> None:
        self.plan = plan
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.plan is None:
            return
        # In a small window the type shrinks, since the ring and its labels need this many ems.
        type_px = min(self.font().pixelSize() - 1, self.width() / 30, self.height() / 25)
        scale = type_px / SMALL
        with QPainter(self) as painter:
            painter.scale(scale, scale)
            box = QRectF(0, 0, self.width() / scale, self.height() / scale)
            paint_station_plan(self.plan, painter, box, themes.current())
