"""The buttons under the form, with which the mouse does what the keys do."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QBoxLayout, QPushButton, QWidget

from starpair.reduction.method import Goal, Method, Need
from starpair_ui.widgets.basics import button, column, row
from starpair_ui.widgets.key_clock import KeyClock


class RowActions(Protocol):
    """What the buttons need of the field book's workspace."""

    def stamp(self) -> None: ...
    def step_row(self, way: int) -> None: ...
    def leave_row(self) -> None: ...
    def unfold(self) -> None: ...
    def toggle_where(self) -> None: ...


class RowButtons(QWidget):
    """None takes the focus, so the box in hand stays in hand. Their keys are bound elsewhere."""

    def __init__(self, view: RowActions, strike: Callable[[], None], keys: KeyClock) -> None:
        super().__init__()
        self._view, self._keys = view, keys
        self.stamp = button("Stamp  F9", lambda: None, role="primary")
        self.stamp.setToolTip(
            "Stamps the time as the button goes down (F9, or Space in an empty time box)"
        )
        self.stamp.pressed.connect(self._stamp)
        self.previous = button("Back  PgUp", partial(view.step_row, -1))
        self.next = button("Next row  PgDown", view.leave_row)
        self.strike = button("Strike out  F8", strike)
        self.more = button("More  F5", view.unfold)
        self.more.setCheckable(True)
        self.where = button("Where is it now?  Ctrl+W", view.toggle_where)
        self.previous.setToolTip("The row before (PgUp)")
        self.strike.setToolTip("Strike the row out, or restore it (F8)")
        self.more.setToolTip("Show or fold the columns that are rarely needed (F5)")
        for each in (self.stamp, self.previous, self.next, self.strike, self.more, self.where):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        first = row((self.stamp, 1), self.previous, self.next, spacing=4)
        second = row((self.where, 1), self.strike, self.more, spacing=4)
        self._lines = column(first, second, spacing=4)
        self.setLayout(self._lines)

    @property
    def one_line_px(self) -> int:
        """The width that they need side by side, with a margin."""
        return sum(each.sizeHint().width() + 8 for each in self.findChildren(QPushButton))

    def set_on_one_line(self, wanted: bool) -> None:
        way = QBoxLayout.Direction
        self._lines.setDirection(way.LeftToRight if wanted else way.TopToBottom)

    def minimumSizeHint(self) -> QSize:
        """One line must not hold the window open: it gives way to two."""
        return QSize(0, super().minimumSizeHint().height())

    def show_for(self, method: Method | None, unfolded: bool, only_reads: bool = False) -> None:
        """With `only_reads`, the stamp key reads a connected instrument and takes no time."""
        self.setVisible(method is not None)
        has_clock = method and method.needs & (Need.CLOCK | Need.SKY)
        is_timed = bool(has_clock and method and any(c.kind.is_time for c in method.columns))
        self.stamp.setEnabled(is_timed or only_reads)
        self.more.setChecked(unfolded)
        self.where.setVisible(method is None or method.goal is not Goal.COAST)

    def _stamp(self) -> None:
        # A button that is held counts as pressed anew when the pointer slips off it and back.
        if not self._keys.pointer_moving:
            self._view.stamp()
