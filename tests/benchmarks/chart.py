"""A chart of 50,000 soundings must draw in under 2 s of CPU time, from the reduced book."""

import os
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtWidgets import QApplication

from starpair.book.book import Book
from starpair.report.sheets import chart_sheet
from starpair.station.book_reduction import reduce_book
from starpair_ui.printing.pages import Pages
from support.sounded_bay import sounded_book, tracks_m


@contextmanager
def timed(label):
    started = time.process_time()
    yield
    print(f"{label}: {time.process_time() - started:.2f} s")


def measure(folder):
    text = sounded_book(tracks_m(94, 500, cross_lines=6), noise_m=0.05).text
    with timed(f"Open ten pages of soundings ({len(text) / 1e6:.1f} MB)"):
        book = Book.from_text(text)
        rows = sum(len(page.data["readings"]) for page in book.pages)
    with timed(f"Reduce their {rows} rows"):
        reduced = reduce_book(book)
    with timed("Draw the chart, in all and with its imports"):
        with timed("  projection, triangles and contours"):
            chart = reduced.chart
        with timed("  thinning and painting"):
            from starpair_ui.results.chart_canvas import ChartCanvas

            canvas = ChartCanvas()
            canvas.setStyleSheet("font-size: 14px")
            canvas.resize(1040, 580)
            canvas.show_chart(chart, keep_view=False)
            canvas.grab()
    print(f"{len(chart)} soundings, {len(canvas.picture.figures)} figures shown")
    for zoom in (1.5, 3, 10):
        with timed(f"Zoom in by {zoom} more"):
            canvas.zoom(zoom)
            canvas.grab()
    with timed("Write the PDF"):
        Pages(chart_sheet(reduced)).write_pdf(folder / "chart.pdf")
    print(f"{(folder / 'chart.pdf').stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    app = QApplication([])
    with tempfile.TemporaryDirectory() as name:
        measure(Path(name))
