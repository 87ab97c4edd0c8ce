"""Make the pictures in docs/pictures from the real window.

    .venv/bin/python scripts/make_pictures.py

It needs no display, and touches none of the user's books or settings.
"""

import datetime as dt
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import starpair_data
from starpair_ui.widgets.jobs import Jobs
from starpair_ui.window.main_window import FIELD_BOOK, PLAN, RESULTS, MainWindow

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"


def wait_while(busy: Callable[[], bool]) -> None:
    QTest.qWait(200)
    while busy():
        QTest.qWait(50)


def take_pictures(window: MainWindow) -> None:
    def take(name: str) -> None:
        QTest.qWait(1500)  # figures are drawn once the window is idle
        window.grab().save(str(PICTURES / f"{name}.png"))

    def example(name: str, page: int = 0, row: int = 0) -> None:
        window.open_example(starpair_data.EXAMPLES / f"{name}.toml")
        window.session.go_to(page, row)

    take("start")
    example("hamburg-1905-time", row=4)
    take("field-book")
    example("gurten-1945-azimuth")
    window.show_tab(RESULTS)
    take("results")
    example("simulated-2026-whole-survey")
    window.show_tab(RESULTS)
    results = window.results.widget
    wait_while(lambda: results.jobs.busy)
    (chart,) = results.contents.findItems("The chart", Qt.MatchFlag.MatchContains)
    results.contents.setCurrentItem(chart)
    wait_while(lambda: any(jobs.busy for jobs in results.findChildren(Jobs)))
    take("whole-survey")
    example("hamburg-1904-equal-altitudes", page=1, row=1)
    window.print_preview()
    wait_while(lambda: window.results.widget.preview.jobs.busy)
    take("sheet")
    window.show_tab(PLAN)
    plan = window.plan.widget
    plan.set_date(dt.date(1904, 7, 12))
    wait_while(lambda: plan.jobs.busy)
    take("plan")
    window.show_tab(FIELD_BOOK)
    window.appearance.choose(mode="night")
    window.showNormal()
    take("night")


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(STARPAIR_HOME=home, QT_QPA_PLATFORM="offscreen")
        _app, window = QApplication([]), MainWindow()
        window.resize(1366, 740)
        window.show()
        take_pictures(window)
        window.close()


if __name__ == "__main__":
    main()
