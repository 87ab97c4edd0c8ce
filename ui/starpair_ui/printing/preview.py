"""Print preview. It paints the very pages that are printed, in red on black at night."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLocale, QRectF, Qt
from PySide6.QtGui import QColor, QHideEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QApplication,
    QComboBox,
    QDialog,
    QProgressDialog,
    QWidget,
)

from starpair.folders import books_folder
from starpair.notation.printing import counted
from starpair.report.document import PAPERS_MM, Document
from starpair_ui.look import theme as themes
from starpair_ui.look.red_filter import darken
from starpair_ui.printing.pages import Pages
from starpair_ui.widgets.basics import ask, button, column, label, row, run_dialog, share_key
from starpair_ui.widgets.files import choose_to_save
from starpair_ui.widgets.jobs import Jobs, Progress

_GAP_PX = 12
_WIDEST_PX = 980
# Held while a thread measures text, which Qt cannot do once the application is gone.
_LAYING_OUT = threading.Lock()


class PagesView(QAbstractScrollArea):
    """The pages one below the other; the arrow and page keys scroll."""

    def __init__(self) -> None:
        super().__init__()
        self.pages: Pages | None = None
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

    def show_pages(self, pages: Pages | None) -> None:
        self.pages = pages
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.pages is None:
            return
        screen = themes.current()
        ink = replace(screen, base=screen.window) if screen.is_night else themes.PAPER
        scale, pitch = self._geometry(self.pages)
        top = self.verticalScrollBar().value()
        last = min(int((top + self.viewport().height()) / pitch), len(self.pages) - 1)
        with QPainter(self.viewport()) as painter:
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            for index in range(int(top / pitch), last + 1):
                painter.resetTransform()
                left = (self.viewport().width() - self.pages.width * scale) / 2
                painter.translate(left, _GAP_PX + index * pitch - top)
                painter.scale(scale, scale)
                sheet = QRectF(0, 0, self.pages.width, self.pages.height)
                painter.fillRect(sheet.adjusted(-8, -8, 8, 8), QColor(screen.line))
                painter.fillRect(sheet, QColor(ink.base))
                self.pages.paint(painter, index, ink)

    def _geometry(self, pages: Pages) -> tuple[float, float]:
        scale = max(min(self.viewport().width() - 2 * _GAP_PX, _WIDEST_PX), 50) / pages.width
        return scale, pages.height * scale + _GAP_PX

    def _fit(self) -> None:
        if self.pages is not None:
            bar, visible = self.verticalScrollBar(), self.viewport().height()
            bar.setRange(
                0,
                max(round(self._geometry(self.pages)[1] * len(self.pages)) + _GAP_PX - visible, 0),
            )
            bar.setPageStep(visible)
            bar.setSingleStep(50)
        self.viewport().update()


class Preview(QWidget):
    """The pages, with the choice of paper and the ways to print them. Further controls can be
    inserted at the start of `controls`.

    The pages are made in a thread. Meanwhile there are none, so that old ones cannot be printed.
    """

    def __init__(self) -> None:
        super().__init__()
        self._proposal = books_folder() / "sheet.pdf"
        self._make: Callable[[Progress], Document] | None = None
        self._when_ready: Callable[[], None] | None = None
        self.jobs = Jobs(self)
        self.jobs.failed.connect(self._report)
        if app := QApplication.instance():
            app.aboutToQuit.connect(self._finish)
        self.view = PagesView()
        self._count = label(role="hint", wrap=True)
        self.paper = QComboBox()
        self.paper.addItems(list(PAPERS_MM))
        letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
        self.paper.setCurrentText("Letter" if letter else "A4")
        self.paper.currentTextChanged.connect(self._lay_out)
        self.controls = row(
            (self._count, 1),
            self.paper,
            button("Save PDF…", self.save_pdf, "Ctrl+Shift+P"),
            button("Print…", self.print_pages, "Ctrl+Return", "primary"),
        )
        self.setLayout(column(self.controls, (self.view, 1)))
        self.setFocusProxy(self.view)

    def show_document(self, document: Document, proposal: Path | None = None) -> None:
        """`proposal` is where to offer to save the PDF."""
        self.prepare(lambda progress: document, proposal)

    def prepare(self, make: Callable[[Progress], Document], proposal: Path | None = None) -> None:
        """Show the document that `make` returns. It runs in a thread, and may touch no widget."""
        self.clear()
        self._make, self._proposal = make, proposal or self._proposal
        self._lay_out()

    def clear(self) -> None:
        self.jobs.cancel()
        self._make = self._when_ready = None
        self.view.show_pages(None)
        self._count.clear()

    def showEvent(self, event: QShowEvent) -> None:
        if self.view.pages is None and not self.jobs.busy:
            self._lay_out()

    def hideEvent(self, event: QHideEvent) -> None:
        """Python runs one thread at a time, so work on unseen pages would slow an entry."""
        self.jobs.cancel()
        self._when_ready = None

    def save_pdf(self) -> None:
        if (pages := self.view.pages) is None:
            self._when_ready = self.save_pdf
            return
        path = choose_to_save(self, "Save as PDF", self._proposal, "PDF (*.pdf)")
        if path and self._with_progress(lambda progress: pages.write_pdf(path, progress)):
            self._count.setText(f"Saved {path.name}")

    def print_pages(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        if (pages := self.view.pages) is None:
            self._when_ready = self.print_pages
            return
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        pages.set_up(printer)
        printer.setFullPage(True)
        printer.setDocName(pages.document.title)
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, len(pages))
        if run_dialog(dialog):
            indices = range(max(printer.fromPage() - 1, 0), printer.toPage() or len(pages))
            if not self._with_progress(lambda progress: pages.print_on(printer, indices, progress)):
                printer.abort()

    def _lay_out(self) -> None:
        make, paper = self._make, self.paper.currentText()
        if make is None:
            return

        def work(progress: Progress) -> Pages:
            document = make(progress)
            with _LAYING_OUT:
                return Pages(document, paper, progress)

        self.view.show_pages(None)
        self._count.setText("Preparing the pages…")
        self.jobs.start(work, self._show)

    def _show(self, pages: Pages) -> None:
        self._count.setText(counted(len(pages), "page"))
        self.view.show_pages(pages)
        asked, self._when_ready = self._when_ready, None
        if asked:
            asked()

    def _report(self, why: str) -> None:
        self._count.setText(f"The pages could not be prepared: {why}")

    def _finish(self) -> None:
        self.jobs.cancel()
        with _LAYING_OUT:
            self._make = None

    def _with_progress(self, work: Callable[[Callable[[float], None]], None]) -> bool:
        dialog = QProgressDialog("Printing…", "Cancel", 0, 100, self, minimumDuration=400)
        dialog.setWindowModality(Qt.WindowModality.WindowModal)
        darken(dialog)

        def progress(fraction: float) -> None:
            dialog.setValue(round(fraction * 99))
            if dialog.wasCanceled():
                raise CancelledError

        try:
            work(progress)
        except CancelledError:
            return False
        except OSError as error:
            dialog.reset()
            ask(self, str(error))
            return False
        finally:
            dialog.reset()
            dialog.deleteLater()
        return True


class PreviewDialog(QDialog):
    """A preview in a window of its own."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        proposal: Path | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(document.title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.preview = Preview()
        self.preview.controls.addWidget(button("Close  Esc", self.reject))
        self.preview.show_document(document, proposal)
        self.setLayout(column(self.preview, margin=8))
        self.resize(960, min(self.screen().availableGeometry().height() - 60, 1000))
        darken(self)
        share_key(self, "F12")
        self.preview.setFocus()
