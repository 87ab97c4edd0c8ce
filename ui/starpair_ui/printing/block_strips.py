"""Breaking each kind of a document's blocks into strips."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from starpair.reduction import blocks
from starpair_ui.printing.drawings import PAINTERS
from starpair_ui.printing.layout import Strip, facts_strips, figure_strip, grid_strips, text_strip
from starpair_ui.printing.lettering import BODY, MM, SMALL
from starpair_ui.printing.plot import paint_plot


def strips_of(block: blocks.Block, width: float, page_height: float) -> Iterator[Strip]:
    match block:
        case blocks.Heading(text, level):
            size, before = {1: (140, 0), 2: (100, 150)}.get(level, (BODY, 120))
            yield replace(
                text_strip(text, width, size, before, bold=True), clings=True, joined=block.joined
            )
        case blocks.Paragraph(text, style):
            size = SMALL if style == "small" else BODY
            indent = 4 * MM if style == "formula" else 0
            for line in text.split("\n"):
                yield text_strip(line, width, size, 40, style == "strong", indent)
        case blocks.Facts():
            yield from facts_strips(block, width)
        case blocks.Grid():
            yield from grid_strips(block, width)
        case blocks.Plot():
            yield figure_strip(partial(paint_plot, block), width, 95 if block.square else 55)
        case blocks.Drawing(painter, subject, height_mm):
            yield figure_strip(partial(PAINTERS[painter], subject), width, height_mm)
        case blocks.ChartPages(chart, scale):
            from starpair.station.chart.model import Chart
            from starpair_ui.printing.chart_sheets import chart_strips

            assert isinstance(chart, Chart)
            yield from chart_strips(chart, scale, width, page_height)
        case blocks.PageBreak():
            yield Strip(0, lambda painter, theme: None, clings=True, new_page=True)
