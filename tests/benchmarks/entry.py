"""From Enter to the repainted result, the save with its fsync included.

    python tests/benchmarks/entry.py

The real window, 1366 × 740, on the display if there is one. For each method, 40 entries are
typed into a page of 100 rows, in a book of that one page and in a book of 100 such pages. Last,
the zone is made wrong, and Enter is pressed while the search for that mistake is running.
"""

import os
import statistics
import tempfile
import time
from pathlib import Path

from large_books import SOURCES, large_book
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from starpair.book.storage import save_book
from starpair_ui.window.main_window import MainWindow


def let_the_search_run(search):
    while not (search.jobs.busy or search.finished):
        QTest.qWait(5)
    time.sleep(0.02)


def entry_times_ms(window, path, book, searching=False):
    save_book(book, path)
    window.open_book(path)
    view, found = window.field_book, []
    for number in range(41):
        view.go(0, 50 + number)
        QTest.qWait(10)
        box = next(
            b
            for b in view.form.shown
            if b.field.key in ("times", "time", "micrometer", "horizontal", "vertical")
        )
        box.focus()
        QTest.keyClick(box.entries[0], Qt.Key.Key_End)
        QTest.keyClicks(box.entries[0], "1")
        QApplication.processEvents()
        if searching:
            let_the_search_run(view.search)
        before, start = window.session.book, time.perf_counter()
        QTest.keyClick(box.entries[0], Qt.Key.Key_Return)
        QApplication.processEvents()
        QApplication.processEvents()
        found.append((time.perf_counter() - start) * 1000)
        assert window.session.book is not before and not window.session.trouble
    return sorted(found[1:])  # the first also files an earlier copy of the book


def main():
    if "DISPLAY" not in os.environ:
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["STARPAIR_HOME"] = folder
        app = QApplication([])
        window = MainWindow()
        window.start()
        window.resize(1366, 740)
        QTest.qWaitForWindowActive(window)
        print(f"{'ms, median and 95 %':26}{'1 page':>14}{'100 pages':>14}   ({app.platformName()})")
        for method in (*SOURCES, "directions"):
            cells = []
            for pages in (1, 100):
                path = Path(folder) / f"{method}-{pages}.toml"
                found = entry_times_ms(window, path, large_book(method, 100, pages))
                cells.append(f"{statistics.median(found):8.1f}{found[-2]:6.1f}")
            print(f"{method:26}{''.join(cells)}")
        wrong = large_book("position", 100, 1).updated(("clock",), {"utc_offset": "+05:00"})
        found = entry_times_ms(window, Path(folder) / "wrong.toml", wrong, searching=True)
        print(f"{'position, while searching':26}{statistics.median(found):8.1f}{found[-2]:6.1f}")
        window.close()


if __name__ == "__main__":
    main()
