import math

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QColor, QImage, QPainter

from starpair.notation.constants import DEGREE
from starpair.notation.printing import Units
from starpair.reduction.blocks import Drawing, Paragraph, Plot, Series
from starpair.report.document import Document
from starpair_ui.look.theme import PAPER
from starpair_ui.printing.pages import Pages
from starpair_ui.widgets.ticks import angle_ticks, date_ticks, number_ticks
from support.drawn_network import lattice


def printed(tmp_path, *blocks):
    """The text of a page, which must hold no picture."""
    Pages(Document("", blocks)).write_pdf(tmp_path / "page.pdf")
    page = PdfReader(tmp_path / "page.pdf").pages[0]
    assert not page.images
    return " ".join(page.extract_text().split())


def labels(ticks):
    return [tick.label for tick in ticks]


def test_ticks_are_round_and_labelled_in_full():
    assert labels(number_ticks(-0.25, 0.25, 5)) == ["−0.2", "−0.1", "0.0", "0.1", "0.2"]
    assert labels(number_ticks(0.6, 2.4, 8, whole=True)) == ["1", "2"]
    assert labels(angle_ticks((-15 * DEGREE, 15 * DEGREE), Units(), 4)) == ["350°", "0°", "10°"]
    # MJD 51544 is 1 January 2000.
    assert labels(date_ticks(51543.7, 51544.3, 3)) == [
        "18:00\n1999-12-31",
        "00:00\n2000-01-01",
        "06:00",
    ]
    assert date_ticks(51540, 51910, 3) == [
        (51544, "2000-01"),
        (51726, "2000-07"),
        (51910, "2001-01"),
    ]


@pytest.mark.parametrize("kind", [{}, {"square": True}, {"dates": True}, {"zero_line": True}])
@pytest.mark.parametrize("values", [[], [16673.5], [5.0, 5.0 + 1e-15], [1.0, math.nan, 3e4]])
def test_any_plot_prints_as_lines_and_text(tmp_path, kind, values):
    series = [Series(values, values, "line", "the $line$"), Series(values, values, "crosses")]
    text = printed(tmp_path, Plot("Title", "across", "upward", series, **kind))
    assert all(word in text for word in ("Title", "across", "upward", "the $line$"))


def bold_pixels(plot):
    pages = Pages(Document("", [plot]))
    image = QImage(600, 400, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.scale(0.1, 0.1)
        pages.paint(painter, 0, PAPER)
    ink = QColor(PAPER.east).rgb()
    return [(x, y) for x in range(600) for y in range(400) if image.pixel(x, y) == ink]


def test_a_line_does_not_bridge_a_gap():
    broken = Series([0.0, 1.0, 1.5, 2.0, 3.0], [1.0, 1.0, math.nan, 1.0, 1.0], "bold")
    xs = {x for x, _ in bold_pixels(Plot("", "", "", [broken]))}
    assert len(xs) / (max(xs) - min(xs)) == pytest.approx(2 / 3, abs=0.02)


def test_a_square_plot_has_one_scale_with_north_up_and_east_to_the_right():
    corner = Series([0.0, 0.0, 2.0], [1.0, 0.0, 0.0], "bold")  # an L, twice as wide as tall
    red = bold_pixels(Plot("", "", "", [corner], square=True))
    xs, ys = zip(*red, strict=True)
    assert (max(xs) - min(xs)) / (max(ys) - min(ys)) == pytest.approx(2, rel=0.02)
    assert all(x < min(xs) + 4 or y > max(ys) - 4 for x, y in red)


def test_a_pdf_can_be_searched_for_words_that_have_ligatures(tmp_path):
    assert "field deflection offset" in printed(tmp_path, Paragraph("field deflection offset"))


def test_a_network_is_printed_as_vectors_with_its_names_and_both_scales(tmp_path):
    network = lattice(3, flagged=[("1-1", "2-1")])
    text = printed(tmp_path, Drawing("network", network, 120.0))
    assert all(f"{east}-{north}" in text for east in range(3) for north in range(3))
    assert "flagged" in text and "50 m 20 mm in the standard ellipses" in text
