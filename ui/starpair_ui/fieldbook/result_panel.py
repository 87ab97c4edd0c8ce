"""The running result, its error budget, and a small plot of the residuals."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy, QWidget

from starpair.book.setup import PersonalEquation
from starpair.notation.printing import Units, in_sentence
from starpair.reduction.quantities import CLOCK_CORRECTION, LATITUDE, LONGITUDE
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result, Single
from starpair.report import wording
from starpair.station.personal_equation import personal_equation_text
from starpair_ui.look import theme
from starpair_ui.widgets.basics import button, column, label, row

_MOST_FURTHER_RESULTS = 4
_MOST_SOURCES = 4  # the sheet and Results have the whole budget
PERSONAL_KEY = "Ctrl+L"


def _short(result: Result) -> str:
    return result.subject or result.quantity.symbol or in_sentence(result.label)


def _budget_text(result: Result, units: Units) -> str:
    *sources, _together = wording.budget_rows(result, units)
    parts = [
        f"{in_sentence(source)} {effect.removeprefix('± ')}"
        for source, effect, _ in sources[:_MOST_SOURCES]
    ]
    if smaller := sources[_MOST_SOURCES:]:
        parts.append(f"{len(smaller)} smaller")
    return f"Budget of {_short(result)}: {' · '.join(parts)}"


def _detail_text(result: Result, units: Units) -> str:
    parts = wording.interval_text(result, units), wording.result_detail(result, units)
    return wording.sentence("; ".join(filter(None, parts)))


def _main_results(results: Sequence[Result]) -> Sequence[Result]:
    """What the page is for: the first result, or both coordinates of a position."""
    found = {result.quantity for result in results[:2]}
    is_position = found in ({LATITUDE, LONGITUDE}, {LATITUDE, CLOCK_CORRECTION})
    return results[: 2 if is_position else 1]


class ResidualStrip(QWidget):
    """Each single's residual in book order. Blunders are crosses at the edge, so that they do
    not flatten the rest; struck-out ones are rings."""

    def __init__(self) -> None:
        super().__init__()
        self._singles: Sequence[Single] = ()
        self._units = Units()
        self.setMinimumSize(150, 64)

    def show_singles(self, singles: Sequence[Single], units: Units) -> None:
        self._singles, self._units = [s for s in singles if s.residual is not None], units
        self.setVisible(len(self._singles) > 1)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        good = [s.residual or 0.0 for s in self._singles if s.used and not s.flagged]
        if not good:
            return
        colours, middle = theme.current(), sum(good) / len(good)
        reach = max(abs(value - middle) for value in good) or 1e-9
        text_height = self.fontMetrics().height()
        frame = QRectF(self.rect()).adjusted(1, text_height + 1, -1, -1)
        with QPainter(self) as painter:
            painter.setPen(QColor(colours.dim))
            scale = self._singles[0].quantity.sigma_text(reach, self._units)
            caption = f"residuals, to {scale}"
            fits = self.fontMetrics().horizontalAdvance(caption) <= self.width()
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignRight, caption if fits else scale)
            painter.setPen(QColor(colours.line))
            painter.drawRect(frame)
            painter.drawLine(
                QPointF(frame.left(), frame.center().y()),
                QPointF(frame.right(), frame.center().y()),
            )
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            dots = []
            for k, single in enumerate(self._singles):
                height = max(min(((single.residual or 0.0) - middle) / reach * 0.8, 1), -1)
                x = frame.left() + frame.width() * (k + 0.5) / len(self._singles)
                y = frame.center().y() - height * (frame.height() / 2 - 4)
                if single.flagged:
                    painter.setPen(QPen(QColor(colours.warning), 2))
                    painter.drawLine(QPointF(x - 3, y - 3), QPointF(x + 3, y + 3))
                    painter.drawLine(QPointF(x - 3, y + 3), QPointF(x + 3, y - 3))
                elif single.used:
                    dots.append(QPointF(x, y))
                else:
                    painter.setPen(QColor(colours.dim))
                    painter.drawEllipse(QPointF(x, y), 2.5, 2.5)
            size = 6 if len(dots) < 40 else 3
            painter.setPen(QPen(QColor(colours.accent), size, c=Qt.PenCapStyle.RoundCap))
            painter.drawPoints(dots)


class ResultPanel(QFrame):
    adopt_wanted = Signal()
    personal_equation_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.name = label(role="hint", wrap=True)
        self.value = label(role="result", wrap=True)
        self.detail = label(wrap=True)
        self.second_name = label(role="hint", wrap=True)
        self.second_value = label(role="result", wrap=True)
        self.second_detail = label(wrap=True)
        self._brief = False
        self.without = label(role="warning", wrap=True)
        self.further = label(wrap=True)
        self.budget = label(role="hint", wrap=True)
        self.strip = ResidualStrip()
        self.adopt = button("Adopt into the instrument", self.adopt_wanted.emit, "Ctrl+D")
        self.adopt.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        first = self.name, self.value, self.detail
        second = self.second_name, self.second_value, self.second_detail
        texts = column(*first, *second, self.without, self.further, None, spacing=2)
        top = row((texts, 3), (self.strip, 1))
        self.personal = label(wrap=True)
        self._adopt_personal = button(f"Adopt  {PERSONAL_KEY}", self.personal_equation_wanted.emit)
        budget, offer = (
            row((self.budget, 1), self.adopt),
            row((self.personal, 1), self._adopt_personal),
        )
        self.setLayout(column(top, budget, offer, margin=8, spacing=2))

    @property
    def _details(self) -> tuple[QLabel, ...]:
        return self.detail, self.second_detail, self.further, self.budget

    def set_brief(self, brief: bool) -> None:
        """Beside the simulator there is room for the values alone."""
        self._brief = brief
        for widget in self._details:
            widget.setVisible(bool(widget.text()) and not brief)

    def show_page(
        self, page: ReducedPage, adoptable: bool, personal: PersonalEquation | None
    ) -> None:
        units = page.setup.units
        results = [result for result in page.reduction.results if not result.quantity.in_table]
        main = _main_results(results)
        first, second = (*main, None, None)[:2]
        clean = [
            f"{_short(r)} = {r.without_flagged.text(units)}"
            for r in results[:2]
            if r.without_flagged
        ]
        further = [
            f"{r.label}: {r.text(units)}" for r in results[len(main) :][:_MOST_FURTHER_RESULTS]
        ]
        if not first and page.method:
            further = [page.method.summary]
        if page.method:
            further += [": ".join(fact) for fact in wording.bulk_facts(page)]
        budgets = [_budget_text(result, units) for result in results[:2] if result.budget]
        offer = personal and personal_equation_text(personal)
        texts = {
            self.name: first.label if first else page.title,
            self.detail: _detail_text(first, units) if first else "",
            self.second_name: second.label if second else "",
            self.second_value: second.text(units) if second else "",
            self.second_detail: _detail_text(second, units) if second else "",
            self.personal: f"Your personal equation at this known station: {offer}"
            if offer
            else "",
            self.value: first.text(units) if first else "No result yet",
            self.without: f"Without the flagged readings: {';  '.join(clean)}" if clean else "",
            self.further: "\n".join(further),
            self.budget: "\n".join(budgets),
        }
        for widget, text in texts.items():
            widget.setText(text)
            widget.setVisible(bool(text) and not (self._brief and widget in self._details))
        self.strip.show_singles(page.reduction.singles, units)
        self.adopt.setVisible(adoptable)
        self._adopt_personal.setVisible(personal is not None)
