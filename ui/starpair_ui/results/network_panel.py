"""Adjusts the network off the interface thread while it is in view, and shows no stale one."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget

from starpair.station.book_reduction import BookReduction
from starpair.station.network.results import Network
from starpair_ui.results.network_texts import page_remarks
from starpair_ui.results.network_view import NetworkView
from starpair_ui.widgets.basics import button, column, label, panel, row
from starpair_ui.widgets.jobs import JobBar, Jobs


class NetworkPanel(QStackedWidget):
    def __init__(self) -> None:
        super().__init__()
        self.view, self.jobs = NetworkView(), Jobs(self)
        self._reduced: BookReduction | None = None
        self._same_book = False
        self.message = label(role="heading", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._again = button("Adjust again", self._start, "Alt+A")
        parts = self.message, JobBar(self.jobs), row(None, self._again, None)
        self._waiting = panel(column(None, *parts, None, margin=40), "clear")
        self.addWidget(self._waiting)
        self.addWidget(self.view)
        self.jobs.busy_changed.connect(self._tell_busy)
        self.jobs.failed.connect(self._tell_failure)

    def show_book(self, reduced: BookReduction) -> None:
        before = self._reduced
        if before and before.book is reduced.book and before.places == reduced.places:
            return
        self.withdraw()
        self._reduced = reduced
        if self.isVisible():
            self._start()

    def withdraw(self, another_book: bool = False) -> None:
        self.jobs.cancel()
        self._reduced = None
        self._same_book &= not another_book
        self.message.setText("")
        self._again.hide()
        self.setCurrentWidget(self._waiting)

    def showEvent(self, event: QShowEvent) -> None:
        if self.currentWidget() is self._waiting and not self.jobs.busy:
            self._start()
        super().showEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self.jobs.cancel()  # it would take the processor from the field book's entries

    def _start(self) -> None:
        if reduced := self._reduced:
            self.jobs.start(reduced.adjusted_network, self._show)

    def _tell_busy(self, busy: bool) -> None:
        self.message.setText("Adjusting the network…" if busy else "The adjustment was stopped.")
        self._again.setVisible(not busy)

    def _tell_failure(self, why: str) -> None:
        self.message.setText(f"The network could not be adjusted: {why}")

    def _show(self, network: Network | None) -> None:
        if self._reduced is None:
            return
        if network is None or not network.points:
            reasons = [text for text, _ in page_remarks(self._reduced)[:3]]
            self.message.setText("\n".join(["There are no readings to adjust yet.", *reasons]))
            self._again.hide()
            return
        self.view.show_network(network, self._reduced, self._same_book)
        self._same_book = True
        self.setCurrentWidget(self.view)
