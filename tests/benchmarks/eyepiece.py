"""How long one frame takes: the sky worked out, and the eyepiece and the whole bench painted.

python tests/benchmarks/eyepiece.py
"""

import datetime as dt
import os
import sys
import time

import numpy as np
from PySide6.QtWidgets import QApplication

from starpair.methods.registry import METHODS
from starpair.observing.session import Session
from starpair.simulation import practice_books, programmes
from starpair_ui.look.style import apply_look
from starpair_ui.simulator.panel import SimulatorPanel

LIMIT_MS = 16
FRAMES = 300


def frame_times_ms(method):
    now = [0.0]
    panel = SimulatorPanel(Session(), lambda: now[0])
    panel.resize(600, 680)
    panel.show()
    blank = programmes.new_programme(
        METHODS, method, programmes.USUAL_SITE, dt.date(2025, 3, 10), 1
    )
    panel.begin(practice_books.concealed(METHODS, blank, 1))
    panel.session.go_to(0, 1)
    panel.practice.set_circles()
    panel.practice.skip()
    now[0] += 15
    QApplication.processEvents()
    times_ms = []
    for _ in range(FRAMES):
        now[0] += 0.02
        start = time.perf_counter()
        panel.bench.draw()
        panel.bench.repaint()
        times_ms.append(1000 * (time.perf_counter() - start))
    assert panel.bench.eyepiece.view.images, "there was no star to draw"
    panel.close()
    return times_ms


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _app = QApplication([])
    apply_look()
    slowest_ms = 0.0
    for method in ("zinger", "talcott", "vertical-transit", "meridian-finder"):
        median, high = np.percentile(frame_times_ms(method), (50, 99))
        print(f"{method:18} median {median:5.1f} ms, 99th percentile {high:5.1f} ms")
        slowest_ms = max(slowest_ms, high)
    return int(slowest_ms >= LIMIT_MS)


if __name__ == "__main__":
    sys.exit(main())
