"""A book's results as plain text."""

from collections.abc import Iterator

from starpair.diagnosis.causes import CauseNotice
from starpair.reduction.reducer import ReducedPage
from starpair.report import wording
from starpair.report.station_sheet import final_values
from starpair.station.book_reduction import BookReduction


def results_text(reduced: BookReduction) -> str:
    setup = reduced.setup
    lines = [setup.title or setup.station.name or "Field book"]
    if setup.simulated:
        lines.append("(simulated)")
    for page in reduced.pages:
        lines += ["", f"Page {page.number}, {page.date_text}: {page.title}"]
        lines += [f"  {line}".rstrip() for line in _page_lines(page)]
    for title, values in final_values(reduced.station, setup.units) if reduced.station else ():
        width = max(len(name) for name, _ in values)
        lines += ["", title, *(f"  {name:{width}}  {text}" for name, text in values)]
    lines += [f"! {wording.notice_text(notice)}" for notice in reduced.notices]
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
