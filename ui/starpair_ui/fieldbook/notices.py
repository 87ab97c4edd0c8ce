"""The list of what is wrong on the page, what it still needs, and what it takes for granted."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from starpair.diagnosis.causes import CauseNotice
from starpair.errors import Notice
from starpair.notation.printing import counted
from starpair.reduction.results import Assumption, Reduction
from starpair.report import wording
from starpair_ui.look import theme

_MOST_SHOWN = 40
_MOST_UNFINISHED = 3
_MARGINS_PX = 24  # the frame, the padding and a scroll bar
_SIGNS = {"error": "✕", "warning": "!", "needs": "…"}


def _row_needs(notices: Sequence[Notice]) -> str:
    """One line for a row, in which missing fields that follow each other make a list."""
    text = notices[0].message
    for before, notice in pairwise(notices):
        listed = before.code == notice.code == "missing" and notice.detail
        text += f", {notice.detail}" if listed else f"; {notice.message}"
    return text


def _in_order(notices: Sequence[Notice], row: int) -> list[Notice]:
    """Troubles first, those nearest the row in hand foremost; then what a few rows still need."""

    def distance(notice: Notice) -> int:
        return 0 if notice.row is None else abs(notice.row - row)

    troubles = sorted(
        (n for n in notices if n.level != "needs"), key=lambda n: (n.level != "error", distance(n))
    )
    by_row = defaultdict(list)
    for notice in notices:
        if notice.level == "needs":
            by_row[notice.table, notice.row].append(notice)
    needs = [
        replace(own[0], message=_row_needs(own))
        for own in sorted(by_row.values(), key=lambda own: distance(own[0]))
    ]
    shown = troubles[:_MOST_SHOWN] + needs[:_MOST_UNFINISHED]
    if len(needs) > _MOST_UNFINISHED:
        more = counted(len(needs) - _MOST_UNFINISHED, "more row")
        shown.append(Notice("missing", f"{more} not yet complete", "needs"))
    return shown


def _causes_in_brief(notices: Sequence[Notice]) -> list[Notice]:
    """The banner spells the likely causes out, so one line stands for them here."""
    causes = [notice for notice in notices if isinstance(notice, CauseNotice)]
    brief = [replace(n, message="the readings do not fit; see the likely mistake") for n in causes]
    return [*brief[:1], *(notice for notice in notices if notice not in causes)]


class NoticeList(QListWidget):
    """Enter or a click on a line leads to the place that it is about."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.notices: list[Notice] = []
        self.assumptions: Sequence[Assumption] = ()
        self._theme, self._most_lines = theme.current(), 6
        self.hide()
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("Remarks")
        self.itemActivated.connect(self._choose)
        self.itemClicked.connect(self._choose)

    def show_notices(self, reduction: Reduction, row: int) -> None:
        shown, colours = _in_order(_causes_in_brief(reduction.notices), row), theme.current()
        wanted = shown, reduction.assumptions, colours
        if wanted == (self.notices, self.assumptions, self._theme):
            return
        self.notices, self.assumptions, self._theme = wanted
        self.clear()
        for notice in shown:
            text = f"{_SIGNS[notice.level]}  {wording.notice_text(notice)}"
            self._add(text, colours.dim if notice.level == "needs" else colours.warning, notice)
        for each in self.assumptions:
            place = Notice.needs(each.code, each.message, key=each.key, table=each.table)
            self._add(f"Assumed: {each.message}", colours.dim, place)
        self._fit()

    def set_most_lines(self, lines: int) -> None:
        self._most_lines = lines
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def _fit(self) -> None:
        """As high as its lines, up to a limit; empty, it takes no room at all."""
        self.setVisible(self.count() > 0)
        metrics, lines = self.fontMetrics(), 0
        room = QRect(0, 0, self.width() - _MARGINS_PX, 0)
        for k in range(min(self.count(), self._most_lines)):
            text = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, self.item(k).text())
            lines += round(text.height() / metrics.height())
        self.setFixedHeight(min(lines, self._most_lines) * (metrics.height() + 1) + 6)

    def _add(self, text: str, colour: str, leads_to: Notice) -> None:
        item = QListWidgetItem(text, self)
        item.setForeground(QColor(colour))
        item.setData(Qt.ItemDataRole.UserRole, leads_to)

    def _choose(self, item: QListWidgetItem) -> None:
        if notice := item.data(Qt.ItemDataRole.UserRole):
            self.chosen.emit(notice)
