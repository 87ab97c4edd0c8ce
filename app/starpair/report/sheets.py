"""Putting the certificate, page sheets and the station summary together as documents."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.errors import InputError
from starpair.reduction.blocks import Block, ChartPages, PageBreak
from starpair.reduction.reducer import ReducedPage
from starpair.report.certificate import certificate_blocks
from starpair.report.document import Document, footer_for
from starpair.report.page_sheet import page_blocks
from starpair.report.station_sheet import is_survey_only, station_blocks, summary_title
from starpair.station.book_reduction import BookReduction


def _document(book: Book, title: str, sheets: Sequence[Sequence[Block]]) -> Document:
    setup = book_setup(book.head)
    name = setup.station.name or setup.title
    blocks = [block for sheet in sheets for block in (PageBreak(), *sheet)]
    footer = footer_for(name)
    stamp = "SIMULATED: practice readings" if setup.simulated else ""
    return Document(title, blocks[1:], footer, stamp)


def page_sheet(book: Book, page: ReducedPage) -> Document:
    return _document(
        book, ", ".join(filter(None, (page.title, page.date_text))), [page_blocks(book, page)]
    )


def station_sheet(reduced: BookReduction) -> Document:
    title = "The network" if is_survey_only(reduced) else summary_title(reduced)
    return _document(reduced.book, title, _summaries(reduced))


def _summaries(reduced: BookReduction) -> list[list[Block]]:
    """The station's sheet and the network's, as far as the book has either."""
    sheets = [] if is_survey_only(reduced) else [station_blocks(reduced)]
    if reduced.network:
        from starpair.report.network_sheet import network_blocks

        sheets.append(network_blocks(reduced, reduced.network))
    return sheets


def certificate(reduced: BookReduction) -> Document:
    return _document(reduced.book, "Certificate of results", [certificate_blocks(reduced)])


def chart_sheet(
    reduced: BookReduction,
    scale: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Document:
    """At 1:`scale`, or as large as fits on a page. Raises InputError if nothing can be drawn."""
    from starpair.report.chart_texts import why_empty

    if not (chart := reduced.built_chart(progress)):
        raise InputError(f"there is nothing to chart: {why_empty(chart)}")
    width_m, height_m = chart.bounds_m[1] - chart.bounds_m[0]
    document = _document(reduced.book, "Working chart", [[ChartPages(chart, scale)]])
    return replace(document, landscape=bool(width_m > height_m))


def all_sheets(reduced: BookReduction) -> Document:
    """The certificate, every page's sheet, the summary, then the chart if there is one."""
    sheets = [page_blocks(reduced.book, page) for page in reduced.pages]
    title = reduced.setup.title or "Reduction sheets"
    sheets += _summaries(reduced)
    if reduced.chart:
        sheets.append([ChartPages(reduced.chart)])
    return _document(reduced.book, title, [certificate_blocks(reduced), *sheets])
