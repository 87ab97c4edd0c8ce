"""The list of what is wrong on the page, and of what it still needs."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from starpair.errors import Notice
from starpair.notation.printing import counted
from starpair.report import wording
from starpair_ui.look import theme

_MOST_SHOWN = 40
_MOST_UNFINISHED = 3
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


class NoticeList(QListWidget):
    """Enter or a click on a line leads to the place that it is about."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.notices: list[Notice] = []
        self._theme = theme.current()
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("Remarks")
        self.itemActivated.connect(self._choose)
        self.itemClicked.connect(self._choose)

    def show_notices(self, notices: Sequence[Notice], row: int) -> None:
        shown, colours = _in_order(notices, row), theme.current()
        if (shown, colours) == (self.notices, self._theme) and self.count():
            return
        self.notices, self._theme = shown, colours
        self.clear()
        for notice in shown:
            item = QListWidgetItem(f"{_SIGNS[notice.level]}  {wording.notice_text(notice)}", self)
            item.setForeground(QColor(colours.dim if notice.level == "needs" else colours.warning))
        if not shown:
            QListWidgetItem("Nothing to remark.", self).setForeground(QColor(colours.dim))

    def _choose(self, item: QListWidgetItem) -> None:
        if self.notices:
            self.chosen.emit(self.notices[self.row(item)])
