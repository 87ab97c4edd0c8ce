"""A topic of Results for each page of a tide gauge."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from starpair.reduction.blocks import Grid, Heading
from starpair.reduction.reducer import ReducedPage
from starpair.report import wording
from starpair.report.coast_values import gauge_of
from starpair.report.many_values import stated_results, thinned_notices
from starpair.station.book_reduction import BookReduction
from starpair_ui.results.overview import Section, Topic


def gauge_topics(reduced: BookReduction) -> Iterator[Topic]:
    named = [(page, gauge.name) for page in reduced.pages if (gauge := gauge_of(page))]
    pages_of = Counter(name.casefold() for _, name in named)
    for page, name in named:
        title = f"Tide at {name}" + (
            f", page {page.number}" if pages_of[name.casefold()] > 1 else ""
        )
        sections, tables = partial(_sections, title, page), partial(_tables, page)
        note = "Heights are staff readings, and times are by the page's clock. Not for navigation."
        yield Topic(title, sections, page.reduction.plots, {}, note, tables)


def _sections(title: str, page: ReducedPage) -> list[Section]:
    lines = [
        (r.label, r.text(page.setup.units) + (f"  ({r.remark})" if r.remark else ""))
        for r in stated_results(page)
    ]
    remarks = [("", wording.notice_text(notice)) for notice in thinned_notices(page)]
    assumed = [(wording.sentence(each.message), "") for each in page.reduction.assumptions]
    sections = [("Remarks", remarks), (title, lines), ("Taken for granted", assumed)]
    return [(heading, lines) for heading, lines in sections if lines]


def _tables(page: ReducedPage) -> dict[str, Grid]:
    """Those of the sheet's working, each under its heading, and the high and low waters."""
    tables, title = {}, ""
    for block in page.reduction.working():
        if isinstance(block, Heading):
            title = block.text
        elif isinstance(block, Grid):
            tables[title] = block
    if page.listing and page.reduction.singles:
        tables[page.listing.title] = page.listing.grid(page.reduction.singles)
    return tables
