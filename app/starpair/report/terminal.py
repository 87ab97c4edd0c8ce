"""A book's results as plain text."""

from collections.abc import Iterator

from starpair.diagnosis.causes import CauseNotice
from starpair.reduction.blocks import Grid
from starpair.reduction.listing import Listing
from starpair.reduction.reducer import ReducedPage
from starpair.report import magnetic_sets, wording
from starpair.report.coast_values import combines_pages
from starpair.report.many_values import stated_results, tabled_results, thinned_notices
from starpair.report.station_sheet import coast_lines, is_survey_only, station_lines
from starpair.station.book_reduction import BookReduction

_MOST_LISTED = 60  # a fortnight's high and low waters


def results_text(reduced: BookReduction) -> str:
    setup = reduced.setup
    lines = [setup.title or setup.station.name or "Field book"]
    if setup.simulated:
        lines.append("(simulated)")
    for page in reduced.pages:
        date = f", {page.date_text}" if page.date_text else ""
        lines += ["", f"Page {page.number}{date}: {page.listed_title}"]
        lines += [f"  {line}".rstrip() for line in _page_lines(page)]
    groups = [] if is_survey_only(reduced) else station_lines(reduced)
    if combines_pages(reduced):
        groups += coast_lines(reduced)
    for title, values in groups:
        width = max(len(name) for name, _ in values)
        lines += ["", title, *(f"  {name:{width}}  {text}" for name, text in values)]
    lines += _magnetic_lines(reduced)
    lines += _network_lines(reduced)
    lines += [f"! {wording.notice_text(notice)}" for notice in reduced.all_notices]
    # A name must not be able to send control codes to the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)


def _page_lines(page: ReducedPage) -> Iterator[str]:
    units, reduction = page.setup.units, page.reduction
    yield from _single_lines(page) if page.listing is None else _listed_lines(page, page.listing)
    for result in stated_results(page):
        detail = wording.result_detail(result, units)
        yield f"{result.label}: {result.text(units)}" + (f"  ({detail})" if detail else "")
        if result.without_flagged:
            yield f"  without the flagged readings: {result.without_flagged.text(units)}"
    if grid := tabled_results(reduction.results, units):
        yield from _grid_lines(grid)
    for assumption in reduction.assumptions:
        yield f"Assumed: {assumption.message}"
    for notice in thinned_notices(page):
        is_cause = isinstance(notice, CauseNotice)
        yield f"! Likely cause: {notice}" if is_cause else f"! {wording.notice_text(notice)}"


def _single_lines(page: ReducedPage) -> Iterator[str]:
    singles, units = page.reduction.singles, page.setup.units
    width = max((len(single.label) for single in singles), default=0)
    for single in singles:
        value = wording.single_value_text(single, units)
        residual = wording.residual_text(single, units)
        yield f"  {single.label:{width}}  {value}  {residual:>9}  {wording.single_state(single)}"


def _listed_lines(page: ReducedPage, listing: Listing) -> Iterator[str]:
    singles = page.reduction.singles
    if len(singles) > _MOST_LISTED:
        doubtful = sum(single.flagged for single in singles)
        count = f"{len(singles):,}" + (f", of which {doubtful:,} doubtful" if doubtful else "")
        yield f"{listing.title}: {count}; --json lists them all"
    elif singles:
        yield from _grid_lines(listing.grid(singles))


def _magnetic_lines(reduced: BookReduction) -> Iterator[str]:
    if values := magnetic_sets.set_values(reduced):
        yield from ("", magnetic_sets.TITLE)
        yield from _grid_lines(magnetic_sets.sets_grid(values, reduced.setup.units))
        yield f"  {magnetic_sets.model_note(values)}"


def _network_lines(reduced: BookReduction) -> Iterator[str]:
    if reduced.network is None:
        return
    from starpair.report.network_sheet import titled_tables
    from starpair.report.network_tables import network_facts

    yield from ("", "The network")
    yield from (f"  {name}: {text}" for name, text in network_facts(reduced.network))
    for title, grid, _ in titled_tables(reduced.network, reduced.setup.units):
        yield from ("", title, *_grid_lines(grid))


def _grid_lines(grid: Grid) -> Iterator[str]:
    rows = [grid.header, *grid.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            cell.ljust(width) if k < grid.text_columns else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        yield f"  {'  '.join(cells)}".rstrip()
