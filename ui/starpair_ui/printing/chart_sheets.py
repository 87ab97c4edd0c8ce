"""The working chart on paper: one page, or several at a scale that needs them."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from starpair.report.chart_texts import chart_title, true_latitude
from starpair.station.chart.model import Chart
from starpair.station.chart.scales import fitting_scale, scale_text, sheet_middles_m
from starpair_ui.look.theme import Theme
from starpair_ui.printing.chart_border import BORDER
from starpair_ui.printing.chart_picture import ChartPicture
from starpair_ui.printing.chart_title import paint_title
from starpair_ui.printing.layout import Strip
from starpair_ui.printing.lettering import MM
from starpair_ui.printing.plan_view import Placing
from starpair_ui.printing.sketch import Sketch

_TITLE_WIDTH, _TITLE_HEIGHT, _GAP = 58 * MM, 50 * MM, 2 * MM


def chart_boxes(box: QRectF, title_beside: bool) -> tuple[QRectF, QRectF]:
    """The field inside the border, and the title block."""
    if title_beside:
        title = box.adjusted(box.width() - _TITLE_WIDTH, 0, 0, 0)
        framed = box.adjusted(0, 0, -_TITLE_WIDTH - _GAP, 0)
    else:
        title = box.adjusted(0, box.height() - _TITLE_HEIGHT, 0, 0)
        framed = box.adjusted(0, 0, 0, -_TITLE_HEIGHT - _GAP)
    return framed.adjusted(BORDER, BORDER, -BORDER, -BORDER), title


def chart_strips(chart: Chart, scale: int | None, width: float, height: float) -> Iterator[Strip]:
    """Each fills a page. Raises InputError if the scale needs too many."""
    field, title_box = chart_boxes(QRectF(0, 0, width, height), title_beside=width > height)
    field_mm = field.width() / MM, field.height() / MM
    scale = scale or fitting_scale(chart, field_mm)
    middles_m, title = sheet_middles_m(chart, field_mm, scale), chart_title(chart)

    def paint(
        picture: ChartPicture, words: str, bar: float, painter: QPainter, theme: Theme
    ) -> None:
        picture.paint(painter, theme)
        paint_title(Sketch(painter, theme), title_box, title, words, bar)

    for number, (east_m, north_m) in enumerate(middles_m, 1):
        placing = Placing(field, east_m, north_m, 1000 * MM / scale)
        words = f"Scale {scale_text(scale)} at {true_latitude(chart)}, if printed at full size. "
        words += "Mercator, WGS 84."
        if len(middles_m) > 1:
            words += f" Sheet {number} of {len(middles_m)}, in rows from the north-west."
        bar = placing.scale * chart.projection.stretch(north_m)
        yield Strip(height, partial(paint, ChartPicture(chart, placing), words, bar), new_page=True)
