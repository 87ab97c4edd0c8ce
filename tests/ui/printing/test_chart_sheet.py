"""The printed chart, measured in the PDF."""

import math
import re
from itertools import combinations

import numpy as np
import pytest
from pypdf import PdfReader

from starpair.cli.main import main
from starpair.reduction.blocks import ChartPages
from starpair.report import sheets
from starpair.station.book_reduction import reduce_book
from starpair_ui.printing.pages import Pages
from support.books import example, example_path
from support.sounded_bay import GEOD, MARKS_M, place_deg, sounded_book, tracks_m

SIMULATED = "simulated-2026-soundings"


def text_of(page):
    return " ".join(page.extract_text().split())


def triangles_mm(page):
    """The middles of the closed, equilateral triangles that are drawn."""
    path, found = [], []

    def follow(operator, numbers, matrix, _):
        if operator == b"m":
            path.clear()
        if operator in (b"m", b"l"):
            path.append(np.array([*map(float, numbers), 1]) @ np.reshape(matrix, (3, 2)))
        if operator == b"h" and len(corners := np.unique(path, axis=0)) == 3:
            found.append(corners.mean(axis=0) * 25.4 / 72)

    page.extract_text(visitor_operand_before=follow)
    return found


@pytest.mark.parametrize(
    ("middle", "paper", "scale", "printed"),
    [((-16.8, 179.998), "A4", None, 12_500), ((80.0, -70.0), "Letter", 20_000, 20_000)],
)
def test_the_scale_is_true_on_paper(qapp, tmp_path, middle, paper, scale, printed):
    reduced = reduce_book(sounded_book(tracks_m(4, 5), middle_deg=middle))
    Pages(sheets.chart_sheet(reduced, scale), paper).write_pdf(tmp_path / "chart.pdf")
    (page,) = PdfReader(tmp_path / "chart.pdf").pages
    assert page.mediabox.width > page.mediabox.height and not page.images
    assert int(re.search(r"Scale 1:([\d ]+) at", text_of(page))[1].replace(" ", "")) == printed
    marks_mm = sorted(triangles_mm(page), key=lambda at: at[0])[:3]  # the fourth is the key's
    marks_deg = [place_deg(middle, *at_m)[::-1] for at_m in MARKS_M.values()]
    for first, second in combinations(range(3), 2):
        azimuth_deg, _, geodesic_m = GEOD.inv(*marks_deg[first], *marks_deg[second])
        right_mm, up_mm = marks_mm[second] - marks_mm[first]
        # At 80°, Mercator itself is 0.06 % larger at the marks than in the middle.
        assert math.hypot(right_mm, up_mm) == pytest.approx(geodesic_m * 1000 / printed, abs=0.07)
        assert math.degrees(math.atan2(right_mm, up_mm)) == pytest.approx(azimuth_deg, abs=0.1)


def test_the_command_prints_several_sheets_and_each_warns(qapp, tmp_path):
    path = tmp_path / "chart.pdf"
    command = ["sheet", str(example_path(SIMULATED)), "-o", str(path), "--chart"]
    assert main([*command, "--scale", "1:12500"]) == 0
    texts = [text_of(page) for page in PdfReader(path).pages]
    assert len(texts) > 1
    for number, text in enumerate(texts, 1):
        assert "NOT FOR NAVIGATION" in text and f"Sheet {number} of {len(texts)}" in text
        assert "Practice bay" in text and "dries 0.9 m (page 2, row 1)" in text


@pytest.mark.parametrize(
    ("name", "flags", "cause"),
    [
        (SIMULATED, ["--chart", "--scale", "large"], "is no scale"),
        (SIMULATED, ["--scale", "5000"], "needs --chart"),
        ("heligoland-1894-soundings", ["--chart"], "no position for 13 soundings"),
        ("hamburg-1904-equal-altitudes", ["--chart"], "no soundings"),
    ],
)
def test_the_command_says_why_it_cannot(tmp_path, capsys, name, flags, cause):
    assert main(["sheet", str(example_path(name)), "-o", str(tmp_path / "c.pdf"), *flags]) == 1
    assert cause in capsys.readouterr().err and not (tmp_path / "c.pdf").exists()


def test_all_sheets_end_with_the_chart():
    assert isinstance(sheets.all_sheets(reduce_book(example(SIMULATED))).blocks[-1], ChartPages)
