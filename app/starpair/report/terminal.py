"""A book's results as plain text."""

from collections.abc import Iterator

from starpair.diagnosis.causes import CauseNotice
from starpair.reduction.blocks import Grid
from starpair.reduction.reducer import ReducedPage
from starpair.report import magnetic_sets, wording
from starpair.report.station_sheet import is_survey_only, station_lines
from starpair.station.book_reduction import BookReduction


def results_text(reduced: BookReduction) -> str:
    setup = reduced.setup
    lines = [setup.title or setup.station.name or "Field book"]
    if setup.simulated:
        lines.append("(simulated)")
    for page in reduced.pages:
        date = f", {page.date_text}" if page.date_text else ""
        lines += ["", f"Page {page.number}{date}: {page.title}"]
        lines += [f"  {line}".rstrip() for line in _page_lines(page)]
    for title, values in [] if is_survey_only(reduced) else station_lines(reduced):
        width = max(len(name) for name, _ in values)
        lines += ["", title, *(f"  {name:{width}}  {text}" for name, text in values)]
    lines += _magnetic_lines(reduced)
    lines += _network_lines(reduced)
    lines += [f"! {wording.notice_text(notice)}" for notice in reduced.all_notices]
    # A name must not be able to send control codes to the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)


def _page_lines(page: ReducedPage) -> Iterator[str]:
    units, reduction = page.setup.units, page.reduction
    width = max((len(single.label) for single in reduction.singles), default=0)
    for single in reduction.singles:
        value, residual = (
            wording.single_value_text(single, units),
            wording.residual_text(single, units),
        )
        yield f"  {single.label:{width}}  {value}  {residual:>9}  {wording.single_state(single)}"
    for result in reduction.results:
        detail = wording.result_detail(result, units)
        yield f"{result.label}: {result.text(units)}" + (f"  ({detail})" if detail else "")
        if result.without_flagged:
            yield f"  without the flagged readings: {result.without_flagged.text(units)}"
    for assumption in reduction.assumptions:
        yield f"Assumed: {assumption.message}"
    for notice in reduction.notices:
        is_cause = isinstance(notice, CauseNotice)
        yield f"! Likely cause: {notice}" if is_cause else f"! {wording.notice_text(notice)}"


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
