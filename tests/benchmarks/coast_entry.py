"""From Enter to the repainted result on long pages of tides and soundings, and how long the
window goes without repainting while it opens a book of 50,000 soundings.

    python tests/benchmarks/coast_entry.py
"""

import datetime as dt
import math
import os
import statistics
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from starpair.book.book import Book
from starpair.book.storage import save_book
from starpair_ui.window.main_window import MainWindow

START = dt.datetime(2026, 6, 1, 6)
MARKS = {
    "Beacon": {"latitude": 54.1808970, "longitude": 7.8816208},
    "Church": {"latitude": 54.1791016, "longitude": 7.9000000},
    "Mill": {"latitude": 54.1817952, "longitude": 7.9199112},
}
ENTRIES = 15


def tide_page(rows):
    readings = [
        {
            "at": str(START + dt.timedelta(minutes=10 * k)),
            "height": round(2 + math.cos(k / 6 / 12.42 * math.tau), 2),
        }
        for k in range(rows)
    ]
    return {"method": "tide-gauge", "date": START.date(), "datum": 0.5, "readings": readings}


def sounding_page(rows, number=0):
    """Lines of 50 soundings a second apart, with a sextant fix at every seventh."""
    readings = []
    for k in range(rows):
        line, step = divmod(number * rows + k, 50)
        time = START + dt.timedelta(seconds=number * rows + k)
        row = {"line": line + 1, "time": str(time), "depth": round(5 + step / 20, 2)}
        if step % 7 == 0:
            row["angles"] = [round(45 + line / 100 - step / 100, 3), round(45 - step / 100, 3)]
        readings.append(row)
    readings[0]["marks"] = list(MARKS)
    return {"method": "soundings", "date": START.date(), "readings": readings}


def saved(path, *pages):
    book = Book.new(marks=MARKS)
    for page in pages:
        book = book.with_page(page)
    save_book(book, path)
    return path


def entry_times_ms(window, path, key):
    """The median of the entries, and of the picture that follows at the clock's next tick."""
    window.open_book(path)
    view, entries, pictures = window.field_book, [], []
    for number in range(ENTRIES):
        view.go(len(window.session.book.pages) - 1, 50 + number)
        QTest.qWait(10)
        entry = view.form.boxes[key].entries[0]
        view.form.boxes[key].focus()
        QTest.keyClick(entry, Qt.Key.Key_End)
        QTest.keyClicks(entry, "1")
        QApplication.processEvents()
        start = time.perf_counter()
        QTest.keyClick(entry, Qt.Key.Key_Return)
        QApplication.processEvents()
        entered = time.perf_counter()
        view.clock.tick()
        QApplication.processEvents()
        entries.append(entered - start)
        pictures.append(time.perf_counter() - entered)
    return 1000 * statistics.median(entries), 1000 * statistics.median(pictures)


def opening_s(window, path):
    """In all, and the longest pause."""
    beats, timer = [time.perf_counter()], QTimer(interval=20)
    timer.timeout.connect(lambda: beats.append(time.perf_counter()))
    timer.start()
    window.open_book(path)
    timer.stop()
    beats.append(time.perf_counter())
    return beats[-1] - beats[0], max(later - earlier for earlier, later in pairwise(beats))


def main():
    if "DISPLAY" not in os.environ:
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as name:
        os.environ["STARPAIR_HOME"], folder = name, Path(name)
        _app, window = QApplication([]), MainWindow()
        window.start()
        window.resize(1366, 740)
        for rows in (100, 5000):
            books = {"height": [tide_page(rows)], "depth": [tide_page(100), sounding_page(rows)]}
            for key, pages in books.items():
                path = saved(folder / f"{key}-{rows}.toml", *pages)
                entry_ms, picture_ms = entry_times_ms(window, path, key)
                print(
                    f"A {key} among {rows:4} rows: {entry_ms:4.0f} ms; picture {picture_ms:.0f} ms"
                )
        pages = [sounding_page(5000, number) for number in range(10)]
        whole_s, pause_s = opening_s(window, saved(folder / "large.toml", tide_page(100), *pages))
        print(f"Opening 50,000 soundings: {whole_s:.1f} s; longest pause {pause_s:.1f} s")
        window.close()


if __name__ == "__main__":
    main()
