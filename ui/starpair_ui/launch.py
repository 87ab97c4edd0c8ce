"""The two ways in from the command line. Qt is imported only once it is known to work."""

import os
from pathlib import Path

from starpair.report.document import Document
from starpair_ui.system_check import require_qt


def open_window(book: Path | None = None) -> int:
    require_qt()
    from PySide6.QtWidgets import QApplication

    from starpair_ui.window.main_window import MainWindow

    app = QApplication(["starpair"])
    app.setApplicationName("Starpair")
    app.setDesktopFileName("starpair")
    window = MainWindow()
    window.status.catch_faults()
    window.start(book)
    return app.exec()


def write_pdf(document: Document, path: Path, paper: str = "A4") -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    require_qt()
    from PySide6.QtWidgets import QApplication

    from starpair_ui.printing.pages import Pages

    _app = QApplication.instance() or QApplication(["starpair"])
    Pages(document, paper).write_pdf(path)
