"""The certificate stays one page, and the labels of its plan stay apart."""

import math
import random
from dataclasses import replace
from itertools import combinations

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QRectF

import starpair_data
from starpair.cli.main import main
from starpair.errors import Notice
from starpair.report import sheets
from starpair.report.document import PAPERS_MM
from starpair.report.doubts import doubts
from starpair.report.station_plan import Sight
from starpair.station.book_reduction import reduce_book
from starpair_ui.printing.pages import Pages
from starpair_ui.printing.station_plan import place_labels
from support.books import example, example_path
from support.marks import book_with_marks


def on_one_page(reduced):
    document = sheets.certificate(reduced)
    assert [len(Pages(document, paper)) for paper in PAPERS_MM] == [1] * len(PAPERS_MM)
    return repr(document.blocks)


def test_every_examples_certificate_is_one_page_and_in_no_doubt():
    for path in starpair_data.EXAMPLES.glob("*.toml"):
        reduced = reduce_book(example(path.stem))
        has_a_real_blunder = path.stem == "moewe-1903-ship"
        has_a_weak_fix = path.stem == "simulated-2026-soundings"
        text = on_one_page(reduced)
        assert ("IN DOUBT" in text) == (has_a_real_blunder or has_a_weak_fix), path.stem
        assert ("danger circle" in text) == has_a_weak_fix
        assert has_a_weak_fix or all(doubt.page_index is None for doubt in doubts(reduced))


@pytest.mark.parametrize("count", [3, 40])
def test_many_marks_long_names_and_every_warning_still_make_one_page(count):
    marks = {f"WATER TOWER WEST OF THE MILL {k}": 9.0 * k for k in range(count)}
    book = book_with_marks(marks, projection="2056", name="Long " * 90, observer="WM " * 90)
    reduced = reduce_book(book)
    assert ("more results" in on_one_page(reduced)) == (count == 40)
    codes = [*(f"new-{k}" for k in range(20)), "limb-assumed", "misfit", "likely-cause"]
    page = reduced.pages[0]
    notices = [Notice(code, f"{code} " + "and so on " * 60) for code in codes]
    reduced.pages[0] = replace(page, reduction=page.reduction.with_notices(notices))
    text = on_one_page(reduced)
    assert all(words in text for words in (*codes[-3:], "further warnings", "Drawing"))


def test_the_command_prints_the_certificate_alone(tmp_path):
    path, book = tmp_path / "certificate.pdf", example_path("gurten-1945-07-18")
    assert main(["sheet", str(book), "--certificate", "-o", str(path)]) == 0
    (page,) = PdfReader(path).pages
    text = " ".join(page.extract_text().split())
    for words in ("Gurten-Ost", "1945-07-18", "Bamberg", "9° 32′", "True north", "Checked by"):
        assert words in text


@pytest.mark.parametrize(("count", "spread_deg"), [(1, 1), (3, 2), (8, 360), (30, 40)])
def test_labels_never_collide(count, spread_deg):
    draw, room = random.Random(count), QRectF(-1500, -1100, 3000, 2200)
    marks = [
        Sight(math.radians(draw.uniform(0, spread_deg)), (f"Mark {k}", "123° 27′ 24″", "2 km"))
        for k in range(count)
    ]
    norths = [Sight(0.0, ("True north",)), Sight(0.004, ("Grid north", "0° 13′ 45″ east"))]
    boxes = [label.box for label in place_labels(norths, marks, 750, room)]
    assert len(boxes) >= min(count, 8) + 2 and all(map(room.contains, boxes))
    assert not any(a.intersects(b) for a, b in combinations(boxes, 2))
